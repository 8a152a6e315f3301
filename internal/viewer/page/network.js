// The network view: its parts, the causes of loss and the energy histogram.

import { drawCards } from "./cards.js";
import { Chart, blank } from "./chart.js";
import { byId, colour, count, fateColour, fixed, hint, isLoss, key, largest, link, make, percent, plural, powerLevels, sentence, short, tint } from "./dom.js";
import { drawGroups } from "./groups.js";
import { drawHeat } from "./heat.js";
import { drawSeries } from "./series.js";
import { openSensor } from "./standing.js";
import { go } from "./state.js";
import { drawTable } from "./table.js";

/** @import {Overview} from "./types.js" */

// More causes leave no room for their meanings, which are then under the pointer.
const mostExplained = 3;

/** @param {Overview} run */
export function drawNetwork(run) {
  drawCards(run);
  Object.assign(byId("no-analysis"), { hidden: run.analysis !== null, textContent: sentence(run.no_analysis) });
  drawLosses(run);
  drawHeat(run);
  for (const name of /** @type {const} */ (["delivery", "efficiency"])) drawSeries(run, name, name, (round) => go({ view: "round", round }));
  drawHistogram(run);
  drawGroups(run);
  drawTable(run);
}

/** @param {Overview} run */
function drawLosses(run) {
  const { before, total } = run;
  const fates = run.fates.map((fate, i) => ({ ...fate, was: before?.fates[i].count ?? 0 })).filter((fate) => fate.name !== "delivered" && fate.count + fate.was > 0);
  const lost = fates.filter(isLoss).reduce((sum, fate) => sum + fate.count, 0);
  const most = largest(fates.map((fate) => fate.count));
  const buttons = fates.sort((a, b) => +isLoss(b) - +isLoss(a) || b.count - a.count).map(({ name, meaning, count: readings, example, was }) => {
    const meter = make("div", { className: "meter" });
    meter.style.setProperty("--colour", fateColour(run, name));
    meter.style.setProperty("--share", readings > 0 ? `max(3px, ${(100 * readings) / most}%)` : "0px");
    const onclick = () => example && go({ view: "sensor", sensor: example.node, round: example.round });
    const numbers = [count(readings), total.readings >= lost && percent(readings, total.readings)].filter(Boolean).join(" · ");
    return make("button", { className: "fate", value: name, onclick, disabled: !example, title: `The sensor ${meaning}.` }, make("strong", {}, name),
      make("span", {}, before ? make("span", { className: "hint" }, `was ${percent(was, before.readings)}`) : "", numbers), meter, fates.length > mostExplained ? "" : hint(`The sensor ${meaning}.`));
  });
  byId("fates").replaceChildren(...buttons);
  byId("worst-served").replaceChildren(...(run.worst_served.length > 0 ? ["Lowest delivery: sensor"] : []), ...run.worst_served.map((sensor) => link(String(sensor), () => openSensor(run, sensor))));
  byId("losses").hidden = fates.length === 0;
  byId("fates-hint").textContent = (lost > 0 ? `${count(lost)} of ${plural(total.readings, "reading")}.` : "No reading was lost.") + " Click for a story.";
}

/** @param {Overview} run */
function drawHistogram(run) {
  const legend = byId("histogram-legend");
  const samples = run.histogram.reduce((sum, n) => sum + n, 0);
  if (samples === 0) {
    legend.replaceChildren();
    blank("histogram", run.energy.unlimited ? "Energy is unlimited." : "The trace has no harvests.");
    return;
  }
  const measured = run.histogram.map((n) => (100 * n) / samples);
  const predicted = (run.analysis?.histogram ?? []).map((chance) => 100 * chance);
  const width = run.bar_units / run.scale.per_unit;
  const bars = Math.max(measured.length, predicted.length, Math.ceil(run.scale.capacity / run.bar_units));
  const chart = new Chart("histogram",
    { min: 0, max: bars * width, title: `Stored energy (${run.scale.unit})` },
    { min: 0, max: 1.08 * largest([...measured, ...predicted]), title: "Share (%)" });
  measured.forEach((share, i) => chart.bar((i + 0.06) * width, (i + 0.94) * width, share, tint("energy", 0.6)));
  chart.line(predicted.flatMap((share, i) => /** @type {[number, number][]} */ ([[i * width, share], [(i + 1) * width, share]])), colour("ink"), { widthPx: 1.5 });
  legend.replaceChildren(key("measured", tint("energy", 0.6)), run.analysis ? key("analysis", colour("ink"), "line") : "");
  // The levels are marked only if all stores share them.
  const stores = run.groups.map((group) => group.energy).filter((energy) => !energy.unlimited);
  if (!run.scale.relative && stores.every((e) => e.brown_out === run.energy.brown_out && e.turn_on === run.energy.turn_on)) {
    for (const { name, at, ink } of powerLevels(run.energy)) {
      chart.line([[at, 0], [at, chart.yAxis.max]], ink, { dashed: true, widthPx: 1.25 });
      legend.append(key(name, ink, "dash"));
    }
  }
  chart.point((x) => {
    const i = Math.floor(x / width);
    const lines = [`${short(i * width)} to ${i < bars - 1 ? "under " : ""}${short((i + 1) * width)} ${run.scale.unit}`, `measured ${fixed(measured[i] ?? 0, 2)}%`];
    return { lines: run.analysis ? [...lines, `analysis ${fixed(predicted[i] ?? 0, 2)}%`] : lines };
  });
}
