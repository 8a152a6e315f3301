// Delivery probability and time efficiency, round by round.

import { datedRange } from "./calendar.js";
import { blank, label } from "./chart.js";
import { byId, clamp, colour, count, fixed, key, largest, plural, tint } from "./dom.js";
import { RoundsChart } from "./rounds.js";

/** @import {Counts, Overview} from "./types.js" */

const metrics = {
  delivery: { whole: (/** @type {number} */ n) => `of ${plural(n, "reading")}`, title: "Delivered" },
  efficiency: { whole: (/** @type {number} */ n) => `in ${plural(n, "slot")}`, title: "Readings per slot" },
};

/** @param {Overview} run @param {keyof typeof metrics} name @param {string} id of the canvas @param {(round: number) => void} choose */
export function drawSeries(run, name, id, choose) {
  const legend = byId(`${id}-legend`);
  if (!run[`has_${name}`]) {
    legend.replaceChildren();
    blank(id, "The trace is filtered, and lacks the events for this.");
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
  /** Near the ends the window narrows, so that it does not smear a cold start. @param {Counts[]} points @param {number} most @returns {[number, number][]} */
  const smoothed = (points, most) => points.map((_, i) => [middleOf(i), ratio(points.slice(i - Math.min(most, i), i + Math.min(most, i) + 1))]);
  const [points, before] = [smoothed(series, 0), smoothed(run.before?.series ?? [], reach)];

  // With cancellation or several gateways, a slot can bring more than one reading. Near 1, the axis leaves out 0.
  const values = [...points, ...before].map(([, y]) => y).filter(Number.isFinite);
  const [peak, shortfall] = [largest(values), largest(values.map((y) => 1 - y))];
  const chart = new RoundsChart(id, run, run.rounds, { min: shortfall < 0.4 ? 1 - Math.max(0.01, 1.1 * shortfall) : 0, max: peak > 1 ? 1.05 * peak : 1, title });
  if (chart.band(0, run.warmup + 0.5, colour("soft"), 0.1) > 54) label(chart.pen, "warm-up", chart.left + 5, chart.bottom - 9, "left");
  const [ink, faint] = [colour("delivered"), tint("delivered", reach > 0 ? 0.25 : 1)];
  chart.line(points, faint, { widthPx: 1.25 });
  if (points.length <= 40) for (const [x, y] of points) chart.dot(x, y, ink, 2.5);
  const keys = [key(soFar ? "arrived so far" : width > 1 ? `${count(width)} rounds` : "each round", faint, "line")];
  chart.line(before, colour("soft"), { widthPx: 1 });
  if (reach > 0) {
    chart.line(smoothed(series, reach), ink, { widthPx: 1.5 });
    keys.push(key(`${count((2 * reach + 1) * width)} rounds`, ink, "line"));
  }
  if (before.length > 0) keys.push(key("before", colour("soft"), "line"));
  if (run.analysis) {
    chart.line(run.analysis.series.map((m, i) => [middleOf(i), m[name]]), colour("ink"), { dashed: true, widthPx: 1.25 });
    keys.push(key("analysis", colour("ink"), "dash"));
  }
  legend.replaceChildren(...keys);
  chart.mark();
  chart.point((x) => {
    const round = clamp(Math.round(x), run.rounds.first, run.rounds.last);
    const i = Math.floor((round - run.rounds.first) / width);
    const lines = [datedRange(run, "Round", firstOf(i), lastOf(i)), `${fixed(ratio([series[i]]))}: ${count(series[i][name][0])} ${whole(series[i][name][1])}`];
    if (name === "delivery" && run.has_buffers && !soFar) lines[1] += " taken then, sooner or later";
    if (run.before?.series?.[i]) lines.push(`before ${fixed(ratio([run.before.series[i]]))}`);
    if (run.analysis?.series[i]) lines.push(`analysis ${fixed(run.analysis.series[i][name])}`);
    return { lines, click: () => choose(round) };
  });
}
