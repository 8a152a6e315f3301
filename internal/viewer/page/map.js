// The map of sensors and gateways, coloured by a gauge.

import { datedRange } from "./calendar.js";
import { blank, label, point, surface } from "./chart.js";
import { byId, clamp, colour, count, key, link, make, range, row, sentence, showSwitch, tint } from "./dom.js";
import { faultsIn } from "./faults.js";
import { Floor } from "./floor.js";
import { extent, gaugeText } from "./gauge.js";
import { groupOf } from "./groups.js";
import { rampOf, shadesOf } from "./ramp.js";
import { drawSeries } from "./series.js";
import { loadPeriod, loadSite } from "./source.js";
import { openSensor } from "./standing.js";
import { go, state } from "./state.js";

/** @import {Gauge, Overview, Readout, Site} from "./types.js" */

const [shades, mostListed, mostRinged] = [48, 12, 5];

/** The whole run spreads its colours over its values. A period keeps to the gauge's own ends, if it has any. @param {Gauge} gauge @param {Readout} shown */
function rangeOf(gauge, shown) {
  const [low, high] = extent(gauge === shown ? gauge.values : [...gauge.values, ...shown.values]);
  if (gauge === shown && low < high) return [low, high];
  return [Math.min(0, low), gauge.top || Math.max(0, high) || 1];
}

/** @param {Overview} run */
export async function drawMap(run) {
  const site = await loadSite(run);
  const gauge = site.gauges.find(({ name }) => name === state.gauge) ?? site.gauges.find(({ values }) => extent(values)[0] < extent(values)[1]) ?? site.gauges[0];
  const shown = gauge?.plays && state.over === "period" ? await loadPeriod(run, site, gauge.name, state.round) : gauge;
  drawSeries(run, "delivery", "map-time", (round) => go({ round, over: "period" }));
  if (!gauge) return blank("map-sensors", "The trace is filtered, and lacks the events for a map.");

  const menu = /** @type {HTMLSelectElement} */ (byId("map-gauge"));
  if (menu.options.length !== site.gauges.length || site.gauges.some(({ name }, i) => menu.options[i].value !== name)) { // playing must not close it
    menu.replaceChildren(...site.gauges.map(({ name, label: text }) => make("option", { value: name }, text)));
  }
  menu.value = gauge.name;
  menu.onchange = () => {
    menu.blur(); // or it would keep the keys
    go({ gauge: menu.value });
  };
  showSwitch("map-over", gauge === shown ? "run" : "period", (over) => go({ over }));
  Object.assign(byId("map-over").children[1], { disabled: !gauge.plays });
  Object.assign(byId("map-fit"), { hidden: !state.zoom, onclick: () => go({ zoom: "" }) });
  const faults = gauge === shown ? [] : faultsIn(run, shown).slice(0, 3).map(({ name }) => name);
  byId("map-title").textContent = [datedRange(run, "Round", shown.first, shown.last), ...faults].join(" · ");

  const worstFirst = shown.values.flatMap((value, i) => (value === null ? [] : [{ sensor: i + 1, value }])).sort((a, b) => (a.value - b.value) * gauge.better);
  const worst = worstFirst.filter(({ value }) => value !== worstFirst.at(-1)?.value).slice(0, mostListed);
  byId("map-meaning").textContent = gauge.meaning + (gauge !== shown && run.has_buffers ? " In a period, a reading counts when it meets its fate." : "");
  byId("map-worst").replaceChildren(make("tbody", {},
    Object.assign(row("td", ["Network", "", gaugeText(gauge, shown.network)]), { className: "stands-out" }),
    ...worst.map(({ sensor, value }) => row("td", [link(`sensor ${sensor}`, () => openSensor(run, sensor)), groupOf(run, sensor)?.name ?? "", gaugeText(gauge, value)]))));
  if (worst.length === 0) byId("map-worst").append(make("caption", { className: "hint" }, "All have the same value."));
  // A ring would single out one of many that are as bad.
  const ringed = worst.slice(0, mostRinged).filter(({ value }) => value !== worstFirst[mostRinged]?.value);
  drawSensors(run, site, gauge, shown, ringed.map(({ sensor }) => sensor));
}

/** @param {Overview} run @param {Site} site @param {Gauge} gauge @param {Readout} shown @param {number[]} ringed */
function drawSensors(run, site, gauge, shown, ringed) {
  const floor = new Floor(run, site, surface("map-sensors"));
  const { pen, radiusPx: r } = floor;
  const [xs, ys] = [floor.plan.xs.map((x) => floor.x(x)), floor.plan.ys.map((y) => floor.y(y))];
  const [low, high] = rangeOf(gauge, shown);
  const shadeOf = (/** @type {number | null} */ value) => (value === null ? 0 : 1 + Math.round((shades - 1) * clamp((value - low) / (high - low), 0, 1)));
  const outline = (/** @type {number} */ i, /** @type {number} */ px) => {
    pen.beginPath();
    if (site.layout === "grid") pen.roundRect(xs[i] - px, ys[i] - px, 2 * px, 2 * px, px > 5 ? px / 4 : 0);
    else pen.arc(xs[i], ys[i], px, 0, 2 * Math.PI);
  };
  floor.draw();

  const fills = [colour("card"), ...shadesOf(gauge.colour, shades)];
  const byShade = fills.map(() => /** @type {number[]} */ ([]));
  shown.values.forEach((value, i) => xs[i] > -r && xs[i] < floor.width + r && ys[i] > -r && ys[i] < floor.height + r && byShade[shadeOf(value)].push(i));
  const hasIds = r >= Math.max(7, 3 * String(xs.length).length);
  if (r < 13) pen.font = pen.font.replace("11px", "9px");
  // Where sensors overlap, the worse lies on top.
  for (const shade of [0, ...fills.slice(1).map((_, i) => (gauge.better > 0 ? shades - i : 1 + i))]) {
    pen.strokeStyle = shade > 0 && site.layout !== "grid" ? tint("soft", 0.5) : colour("line");
    for (const i of byShade[shade]) {
      outline(i, r);
      if (hasIds || i === byShade[shade][0]) pen.fillStyle = fills[shade];
      pen.fill();
      if (r > 6 || (r > 2 && shade < shades / 4)) pen.stroke(); // or it would fade into the card
      if (hasIds) label(pen, String(i + 1), xs[i], ys[i] + 0.5, "center", colour(shade > 0.42 * shades ? "card" : "ink"));
    }
  }
  Object.assign(pen, { strokeStyle: colour("ink"), lineWidth: 2 });
  for (const sensor of ringed) {
    outline(sensor - 1, site.layout === "grid" ? Math.max(3, r) : r + 2.5);
    pen.stroke();
  }
  const gateways = Array.from({ length: site.gateways.length / 3 }, (_, i) => [floor.x(site.gateways[3 * i]), floor.y(site.gateways[3 * i + 1])]);
  Object.assign(pen, { fillStyle: colour("ink"), strokeStyle: colour("card"), lineWidth: 3 });
  for (const [x, y] of gateways) for (const paint of [pen.stroke, pen.fill]) Reflect.apply(paint, pen, [new Path2D(`M${x} ${y - 10} l9 16 h-18 z`)]);

  const scale = key(gaugeText(gauge, high), `linear-gradient(90deg, ${rampOf(gauge.colour)})`, "ramp");
  scale.prepend(gaugeText(gauge, low));
  byId("map-legend").replaceChildren(scale, byShade[0].length > 0 ? key("no value", colour("card"), "outline") : "",
    ringed.length > 0 ? key("the worst", colour("ink"), "ring") : "", gateways.length > 0 ? key("gateway", colour("ink"), "triangle") : "");
  byId("map-note").textContent = `${sentence(site.note)} Click a sensor to open it, and scroll to zoom.`;

  const place = (/** @type {number[]} */ points, /** @type {number} */ i) => (site.layout === "positions" ? [["x", "y", "z"].map((axis, n) => `${axis} ${count(points[3 * i + n])} m`).join(", ")] : []);
  byId("map-sensors").onwheel = (event) => floor.onWheel(event);
  point("map-sensors", (x, y) => {
    const away = xs.map((_, i) => Math.hypot(xs[i] - x, ys[i] - y));
    const nearest = away.reduce((least, px) => Math.min(least, px), Infinity);
    const gateway = gateways.findIndex(([gx, gy]) => Math.hypot(gx - x, gy - y) < Math.min(9, nearest));
    if (gateway >= 0) return { lines: [`Gateway ${gateway + 1}`, ...place(site.gateways, gateway)] };
    if (nearest > 1.3 * r + 4) return null;
    const stacked = away.flatMap((px, i) => (px === nearest ? [i] : [])).sort((a, b) => ((shown.values[a] ?? 0) - (shown.values[b] ?? 0)) * gauge.better);
    const [i, group] = [stacked[0], groupOf(run, stacked[0] + 1)?.name];
    const lines = [`Sensor ${i + 1}${group ? `, of group ${group}` : ""}`, `${gauge.label}: ${gaugeText(gauge, shown.values[i])} in ${range("round", shown.first, shown.last)}`, ...place(site.sensors, i)];
    return { lines: stacked.length > 1 ? [...lines, `the worst of ${count(stacked.length)} at this spot`] : lines, click: () => openSensor(run, i + 1) };
  });
}
