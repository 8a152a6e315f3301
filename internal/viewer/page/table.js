// The sortable table of sensors.

import { byId, count, energyText, fixed, isLoss, link, make, row } from "./dom.js";
import { hasDark, hasGroups } from "./groups.js";
import { openSensor } from "./standing.js";
import { go, state } from "./state.js";

/** @import {Overview, SensorRow} from "./types.js" */

/** @typedef {{name: string, title: string, value: (row: SensorRow) => number, show: (value: number) => string | Node}} Column */

const mostRows = 500;

/** @param {Overview} run @returns {Column[]} */
function columnsOf(run) {
  /** @type {Column[]} */
  const columns = [
    { name: "sensor", title: "Sensor", value: (r) => r.node, show: (sensor) => link(String(sensor), () => openSensor(run, sensor)) },
    { name: "delivery", title: "Delivery probability", value: (r) => (run.has_delivery ? r.fates[0] / r.readings : NaN), show: fixed },
    { name: "readings", title: "Readings", value: (r) => r.readings, show: count },
  ];
  if (hasGroups(run)) columns.splice(1, 0, { name: "group", title: "Group", value: (r) => r.group, show: (i) => run.groups[i]?.name ?? "" });
  run.fates.forEach(({ name, count: readings }, i) => {
    const title = isLoss({ name }) ? `Lost: ${name}` : name[0].toUpperCase() + name.slice(1);
    if (i === 0 || readings > 0) columns.push({ name, title, value: (r) => r.fates[i], show: count });
  });
  columns.push({ name: "tries", title: "Tries", value: (r) => r.tries, show: count });
  if (hasDark(run)) columns.push({ name: "dark", title: "Rounds dark", value: (r) => r.dark_rounds, show: count });
  if (run.histogram.length > 0 && run.energy.joules_per_unit > 0) {
    columns.push({ name: "stored", title: "Mean stored", value: (r) => r.mean_stored ?? NaN, show: (x) => (Number.isNaN(x) ? "n/a" : energyText(run.energy, x)) });
  } else if (run.histogram.length > 0) {
    columns.push({ name: "stored", title: `Mean stored (${run.energy.unit})`, value: (r) => (r.mean_stored ?? NaN) / run.energy.per_unit, show: (x) => fixed(x, 2) });
  }
  return columns;
}

/** @type {{run: Overview, sort: string} | null} */
let drawn = null;

/** @param {Overview} run */
export function drawTable(run) {
  if (drawn?.run === run && drawn.sort === state.sort) return; // playing must not reset its scroll position
  drawn = { run, sort: state.sort };

  const columns = columnsOf(run);
  const sign = state.sort.startsWith("-") ? -1 : 1;
  const by = columns.find((column) => column.name === state.sort.replace(/^-/, "")) ?? columns[0];
  const rank = (/** @type {SensorRow} */ r) => (Number.isNaN(by.value(r)) ? Number.MAX_VALUE : sign * by.value(r));
  const rows = run.table.toSorted((a, b) => rank(a) - rank(b) || a.node - b.node).slice(0, mostRows);

  const heads = columns.map((column) => {
    const onclick = () => go({ sort: column === by && sign > 0 ? `-${column.name}` : column.name });
    return make("th", { ariaSort: column === by ? (sign > 0 ? "ascending" : "descending") : null }, make("button", { value: column.name, onclick }, column.title));
  });
  byId("table").replaceChildren(
    make("thead", {}, make("tr", {}, ...heads)),
    make("tbody", {}, ...rows.map((r) => row("td", columns.map((column) => column.show(column.value(r)))))));
  const part = rows.length < run.table.length ? `The first ${count(rows.length)} of ${count(run.table.length)} in this order. ` : "";
  byId("table-hint").textContent = `${part}Click a heading to sort.`;
}
