// The network's metrics, as cards and as a table, and how a rerun changed them.

import { byId, count, fixed, hint, link, make, percent, plural, range, row } from "./dom.js";
import { go } from "./state.js";

/** @import {Measure, Overview} from "./types.js" */

const leastCards = 5;

/** @param {Overview} run @param {Measure} m */
function metricCard(run, m) {
  const analytic = { delivery_probability: run.analysis?.steady.delivery, time_efficiency: run.analysis?.steady.efficiency }[m.name];
  const changed = run.before?.metrics[m.name];
  const card = make("div", { className: "card", title: m.meaning }, hint(m.name.startsWith("custom.") ? m.name : m.label), make("strong", {}, m.text));
  const remarks = [m.interval && `95%: ${m.interval}`, analytic && `analysis ${fixed(analytic)}`].filter(Boolean);
  card.append(...(remarks.length > 0 || m.bound ? remarks : ["in this one run"]).map((remark) => hint(String(remark))));
  if (m.bound) card.append(make("p", { className: "hint" }, make("span", { className: `badge ${m.met ? "" : "strong"}` }, m.met ? "met" : "missed"), ` ${m.bound}`));
  if (changed) card.append(make("p", { className: "change" }, make("span", {}, `was ${changed.was} `), make("b", {}, changed.verdict === "the same" ? changed.verdict : `${changed.change} ${changed.verdict}`)));
  return card;
}

/** @param {Overview} run */
export function drawCards(run) {
  const { total, before } = run;
  const cards = run.metrics.filter((m) => m.featured).map((m) => metricCard(run, m));
  const fillers = [
    ["Readings", count(total.readings), `in ${range("round", run.measured.first, run.measured.last)}`],
    ["Slots", count(total.slots), `${percent(total.collided, total.slots)} collided, ${percent(total.captured, total.slots)} captured${total.duplicates > 0 ? `, ${plural(total.duplicates, "duplicate")}` : ""}`],
  ].slice(0, Math.max(0, leastCards - cards.length));
  byId("tiles").replaceChildren(...cards, ...fillers.map(([label, value, remark]) => make("div", { className: "card" }, hint(label), make("strong", {}, value), hint(remark))));

  const changes = (/** @type {Measure} */ { name }) => (before ? /** @type {const} */ (["was", "change", "verdict"]).map((part) => before.metrics[name]?.[part] ?? "") : []);
  byId("metrics").replaceChildren(
    make("thead", {}, row("th", ["Metric", "Value", "95% interval", ...(before ? ["Before", "Change, with 95% interval", ""] : []), "Name"])),
    make("tbody", {}, ...run.metrics.map((m) => Object.assign(row("td", [m.label, m.text, m.interval, ...changes(m), m.name]), { title: m.meaning }))));
}

/** Says how the run differs from the scenario as it was opened. @param {Overview} run */
export function drawChanges({ before }) {
  const settings = (before?.settings ?? []).map(({ path, values }) => `${path}: ${values.map((value) => value || "not set").join(" → ")}`);
  byId("changes").hidden = !before;
  byId("changes").replaceChildren(make("b", {}, "Changed: "), `${settings.join("; ") || "only what is expected"}. `, link("Undo", () => go({ settings: {} })));
}
