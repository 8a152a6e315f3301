// One sensor's whole run, beside the network's.

import { surface } from "./chart.js";
import { byId, colour, count, hint, largest, make, plural, range, row } from "./dom.js";
import { explain } from "./explain.js";
import { extent, gaugeText } from "./gauge.js";
import { groupOf } from "./groups.js";
import { heldFrom } from "./source.js";
import { go, state } from "./state.js";

/** @import {Gauge, Overview, Site} from "./types.js" */

/** A file holds the stories of only some rounds. @param {Overview} run @param {number} sensor */
export const openSensor = (run, sensor) => go({ view: "sensor", sensor, round: heldFrom(run, state.round, 1) || run.detail.last });

/** The share of the other sensors that do better. @param {Gauge} gauge @param {number} own */
function outdoneBy({ values, better }, own) {
  const others = values.filter((x) => x !== null);
  return others.filter((x) => (x - own) * better > 0).length / (others.length - 1);
}

/** A histogram of all sensors, from the least value to the greatest, with this one marked. @param {Gauge} gauge @param {number | null} own */
function drawSpread(gauge, own) {
  const { pen, width, height } = surface(`spread-${gauge.name}`);
  const [[low, high], bars] = [extent(gauge.values), Array(Math.max(1, Math.floor(width / 4))).fill(0)];
  const barOf = (/** @type {number} */ x) => Math.round((bars.length - 1) * (high > low ? (x - low) / (high - low) : 0.5));
  for (const x of gauge.values) if (x !== null) bars[barOf(x)]++;
  Object.assign(pen, { fillStyle: colour(gauge.colour), globalAlpha: 0.6 });
  const most = largest(bars);
  bars.forEach((n, i) => n > 0 && pen.fillRect(4 * i, height, 3, -Math.max(1.5, ((height - 4) * n) / most)));
  Object.assign(pen, { fillStyle: colour("ink"), globalAlpha: 1 });
  if (own !== null) pen.fillRect(4 * barOf(own), 0, 3, height);
}

/** @param {Overview} run @param {Site} site */
export function drawStanding(run, site) {
  const { sensor } = state;
  const [totals, group] = [run.table.find((r) => r.node === sensor), groupOf(run, sensor)?.name];
  byId("standing-title").textContent = `Sensor ${sensor}`;
  Object.assign(byId("explain-sensor"), { hidden: !run.knobs, onclick: () => explain(run, sensor) });
  byId("sensor-lanes").onclick = () => go({ view: "timeline", lanes: String(sensor) });
  if (!totals) {
    byId("standing").replaceChildren(hint("The page has no totals of this sensor."));
    return;
  }
  const pending = totals.fates[totals.fates.length - 1];
  const rows = site.gauges.map((gauge) => {
    const own = gauge.values[sensor - 1];
    const share = own === null ? NaN : outdoneBy(gauge, own);
    const standsOut = own !== null && ((gauge.network ?? own) - own) * gauge.better > (gauge.margin ?? 0);
    const cells = [gauge.label, gaugeText(gauge, own), gaugeText(gauge, gauge.network), make("canvas", { id: `spread-${gauge.name}` }), Number.isNaN(share) ? "" : `${Math.floor(100 * share)}%`];
    return Object.assign(row("td", cells), { title: gauge.meaning, className: standsOut ? "stands-out" : "" });
  });
  byId("standing").replaceChildren(
    hint(`${group ? `Group ${group}. ` : ""}In ${range("round", run.measured.first, run.measured.last)} it delivered ${count(totals.fates[0])} of ${plural(totals.readings, "reading")}${pending > 0 ? `; ${count(pending)} pending` : ""}.`),
    make("table", {}, make("thead", {}, row("th", ["", "This", "Network", "All sensors", "Worse than"])), make("tbody", {}, ...rows)),
    hint("A marked row is worse than the network’s by a fifth, or by 3 dB. That can be chance, or a result of another row: Explain finds the causes."));
  for (const gauge of site.gauges) drawSpread(gauge, gauge.values[sensor - 1]);
}
