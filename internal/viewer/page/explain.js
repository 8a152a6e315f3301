// The panel that asks for root causes, of the network or of one sensor.

import { byId, hint, largest, make, plural, sentence } from "./dom.js";
import { askWhy, loadSite } from "./source.js";
import { go, state } from "./state.js";

/** @import {Explanation, Factor, Overview} from "./types.js" */

/** @type {{run: Overview, request: AbortController} | null} The server stops the runs of a request that is dropped. */
let asked = null;

/** @param {Factor} factor @param {(change: number) => string} at where a change lies on the bar */
function factorRow({ name, change, change_ci95: ci, effect, sentence: text }, at) {
  const bar = make("div", { className: `effect ${effect}` });
  const ends = { zero: 0, from: Math.min(0, change ?? 0), to: Math.max(0, change ?? 0), low: ci?.[0] ?? change ?? 0, high: ci?.[1] ?? change ?? 0 };
  for (const [end, value] of Object.entries(ends)) bar.style.setProperty(`--${end}`, at(value));
  return make("li", {}, make("b", {}, name), bar, make("p", {}, text));
}

/** @param {Explanation} answer */
function show(answer) {
  const ends = answer.factors.flatMap(({ change, change_ci95: ci }) => [change ?? 0, ...(ci ?? [])]);
  const [left, right] = [largest(ends.map((x) => -x)), largest(ends)];
  const at = (/** @type {number} */ change) => `${(100 * (change + left)) / (left + right || 1)}%`;
  byId("answer").replaceChildren(
    make("p", { className: "lead" }, answer.summary),
    hint(`These are means over ${plural(answer.replications, "run")}, and so differ from the one on this page. A bar is the change without that factor, and its line the 95% interval.`),
    make("ol", {}, ...answer.factors.map((factor) => factorRow(factor, at))),
    ...answer.notes.map(hint), ...answer.warnings.map((warning) => make("p", { className: "notice" }, sentence(warning))));
}

/** Opens the panel and starts the runs. @param {Overview} run @param {number} node 0 for the network */
export async function explain(run, node, metric = "delivery_probability") {
  asked?.request.abort();
  asked = { run, request: new AbortController() };
  const { signal } = asked.request;
  byId("explain-title").textContent = node ? `What holds sensor ${node} back?` : "What holds the network back?";
  byId("answer").replaceChildren(make("progress", {}), hint("Running the scenario again and again, with one thing taken away at a time…"));
  const menu = /** @type {HTMLSelectElement} */ (byId("explain-metric"));
  Object.assign(menu, { disabled: true, onchange: () => explain(run, node, menu.value) });
  await go({ panel: "explain" });
  try {
    const choices = node ? (await loadSite(run)).gauges.filter((gauge) => gauge.metric).map((gauge) => ({ name: gauge.metric, label: gauge.label })) : run.metrics.filter((m) => m.value !== null || m.featured);
    menu.replaceChildren(...choices.map(({ name, label }) => make("option", { value: name, selected: name === metric }, label)));
    show(await askWhy({ run: run.run_id, node, metric }, signal));
  } catch (error) {
    if (signal.aborted) return;
    byId("answer").replaceChildren(make("p", { className: "notice problem" }, error instanceof Error ? error.message : ""));
  }
  menu.disabled = false;
}

/** Drops a question whose panel is closed, or whose run is gone. Reports whether one is left. @param {Overview} run */
export function keepsQuestion(run) {
  if (state.panel !== "explain" || asked?.run !== run) {
    asked?.request.abort();
    asked = null;
  }
  return asked !== null;
}
