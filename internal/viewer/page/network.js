// The network view: both metrics, the causes of loss and the energy histogram.

import { datedRange } from "./calendar.js";
import { Chart, blank, label } from "./chart.js";
import { byId, clamp, colour, count, fateColour, fixed, hint, isLoss, key, largest, make, percent, plural, powerLevels, range, row, sentence, short, showTiles, tint } from "./dom.js";
import { drawGroups } from "./groups.js";
import { drawHeat } from "./heat.js";
import { RoundsChart } from "./rounds.js";
import { go } from "./state.js";
import { drawTable } from "./table.js";

/** @import {Counts, Overview} from "./types.js" */

const metrics = {
  delivery: { metric: "delivery_probability", label: "Delivery probability", whole: (/** @type {number} */ n) => `of ${plural(n, "reading")}`, title: "Delivered / readings" },
  efficiency: { metric: "time_efficiency", label: "Time efficiency", whole: (/** @type {number} */ n) => `in ${plural(n, "slot")}`, title: "New readings / all slots" },
};

/** @param {Overview} run */
export function drawNetwork(run) {
  const { total } = run;
  /** @param {keyof typeof metrics} name @returns {[string, string, string]} */
  const headline = (name) => {
    const measured = run.metrics.find((m) => m.name === metrics[name].metric);
    const remarks = [measured?.interval, run.analysis && `analysis ${fixed(run.analysis.steady[name])}`];
    return [metrics[name].label, measured?.text ?? "n/a", remarks.filter(Boolean).join(" · ")];
  };
  const featured = run.metrics.filter((m) => m.featured && !Object.values(metrics).some(({ metric }) => metric === m.name));
  showTiles("tiles", [
    headline("delivery"),
    headline("efficiency"),
    ["Readings", count(total.readings), `in ${range("round", run.measured.first, run.measured.last)}`],
    ["Slots", count(total.slots), `${percent(total.collided, total.slots)} collided, ${percent(total.captured, total.slots)} captured${total.duplicates > 0 ? `, ${plural(total.duplicates, "duplicate")}` : ""}`],
    ...featured.map((m) => /** @type {[string, string, string]} */ ([m.name.startsWith("custom.") ? m.name : m.label, m.text, m.interval])),
  ]);
  byId("metrics").replaceChildren(
    make("thead", {}, row("th", ["Metric", "Value", "95% interval", "Name"])),
    make("tbody", {}, ...run.metrics.map((m) => Object.assign(row("td", [m.label, m.text, m.interval, m.name]), { title: m.meaning }))));
  Object.assign(byId("no-analysis"), { hidden: run.analysis !== null, textContent: sentence(run.no_analysis) });
  drawLosses(run); // first: the charts beside it take its height
  drawMetric(run, "delivery");
  drawMetric(run, "efficiency");
  drawHeat(run);
  drawHistogram(run);
  drawGroups(run);
  drawTable(run);
}

/** @param {Overview} run @param {keyof typeof metrics} name */
function drawMetric(run, name) {
  const legend = byId(`${name}-legend`);
  if (!run[`has_${name}`]) {
    legend.replaceChildren();
    blank(name, "The trace is filtered, and lacks the events for this.");
    return;
  }
  const { whole, title } = metrics[name];
  const { series, point_rounds: width } = run;
  const firstOf = (/** @type {number} */ i) => run.rounds.first + i * width;
  const lastOf = (/** @type {number} */ i) => Math.min(run.rounds.last, firstOf(i + 1) - 1);
  const middleOf = (/** @type {number} */ i) => (firstOf(i) + lastOf(i)) / 2;
  /** A ratio of totals, as the metric itself is. @param {Counts[]} points */
  const ratio = (points) => points.reduce((sum, c) => sum + c[name][0], 0) / points.reduce((sum, c) => sum + c[name][1], 0);
  const soFar = name === "delivery" && run.is_inventory;
  const reach = soFar ? 0 : Math.floor(series.length / 200);
  // With cancellation or several gateways, a slot can bring more than one reading.
  const peak = largest(series.map((c) => ratio([c])).filter(Number.isFinite));

  const chart = new RoundsChart(name, run, run.rounds, { min: 0, max: peak > 1 ? 1.05 * peak : 1, title });
  if (chart.band(0, run.warmup + 0.5, colour("soft"), 0.1) > 50) label(chart.pen, "warm-up", chart.left + 5, chart.bottom - 9, "left");
  const [ink, points] = [tint("delivered", reach > 0 ? 0.25 : 1), series.map((c, i) => /** @type {[number, number]} */ ([middleOf(i), ratio([c])]))];
  chart.line(points, ink, { widthPx: 1.25 });
  if (points.length <= 40) for (const [x, y] of points) chart.dot(x, y, ink, 2.5);
  const keys = [key(soFar ? "arrived so far" : width > 1 ? `${count(width)} rounds` : "each round", ink, "line")];
  if (reach > 0) {
    // Near the ends the window narrows, so that it does not smear a cold start.
    const around = (/** @type {number} */ i, near = Math.min(reach, i)) => series.slice(i - near, i + near + 1);
    chart.line(series.map((_, i) => [middleOf(i), ratio(around(i))]), colour("delivered"), { widthPx: 1.5 });
    keys.push(key(`${count((2 * reach + 1) * width)} rounds`, colour("delivered"), "line"));
  }
  if (run.analysis) {
    chart.line(run.analysis.series.map((m, i) => [middleOf(i), m[name]]), colour("ink"), { dashed: true, widthPx: 1.25 });
    keys.push(key("analysis", colour("ink"), "dash"));
  }
  legend.replaceChildren(...keys, name === "delivery" && run.has_buffers && !soFar ? "By the round of taking." : "");
  chart.mark();
  chart.point((x) => {
    const round = clamp(Math.round(x), run.rounds.first, run.rounds.last);
    const i = Math.floor((round - run.rounds.first) / width);
    const lines = [datedRange(run, "Round", firstOf(i), lastOf(i)), `${fixed(ratio([series[i]]))}: ${count(series[i][name][0])} ${whole(series[i][name][1])}`];
    if (run.analysis?.series[i]) lines.push(`analysis ${fixed(run.analysis.series[i][name])}`);
    return { lines, click: () => go({ view: "round", round }) };
  });
}

/** @param {Overview} run */
function drawLosses(run) {
  const losses = run.fates.filter((fate) => isLoss(fate) && fate.count > 0).sort((a, b) => b.count - a.count);
  const lost = losses.reduce((sum, fate) => sum + fate.count, 0);
  const pending = run.fates.filter((fate) => fate.name === "pending" && fate.count > 0);
  const buttons = [...losses, ...pending].map(({ name, meaning, count: readings, example }) => {
    const meter = make("div", { className: "meter" });
    meter.style.setProperty("--colour", fateColour(run, name));
    meter.style.setProperty("--share", `max(3px, ${(100 * readings) / Math.max(lost, run.total.readings)}%)`);
    const onclick = () => example && go({ view: "sensor", sensor: example.node, round: example.round });
    const share = run.total.readings >= lost ? ` · ${percent(readings, run.total.readings)}` : "";
    return make("button", { className: "fate", value: name, onclick, disabled: !example },
      make("strong", {}, name), make("span", {}, count(readings) + share), meter, hint(`The sensor ${meaning}.`));
  });
  const summary = hint((lost > 0 ? `${plural(lost, "reading")} lost in all.` : "The trace has no lost reading.") + (pending.length > 0 ? " Pending ones are neither lost nor delivered." : ""));
  summary.classList.add("total");
  byId("fates").replaceChildren(...buttons, summary);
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
    { min: 0, max: 1.08 * largest([...measured, ...predicted]), title: "Share of sensor-rounds (%)" });
  measured.forEach((share, i) => chart.bar((i + 0.06) * width, (i + 0.94) * width, share, tint("energy", 0.6)));
  chart.line(predicted.flatMap((share, i) => /** @type {[number, number][]} */ ([[i * width, share], [(i + 1) * width, share]])), colour("ink"), { widthPx: 1.5 });
  legend.replaceChildren(key("measured", tint("energy", 0.6)), run.analysis ? key("Markov chain, steady state", colour("ink"), "line") : "");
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
