// Groups of sensors: their table, and their bands on the heat map.

import { label } from "./chart.js";
import { byId, colour, count, energyText, fateColour, fixed, idRanges, isLoss, key, make, percent, row } from "./dom.js";

/** @import {Group, Overview} from "./types.js" */
/** @import {Chart} from "./chart.js" */

const mostRows = 200;

/** @param {Overview} run */
export const hasGroups = (run) => run.groups.some((group) => group.name !== "");

/** Only a run in joules counts dark rounds. @param {Overview} run */
export const hasDark = (run) => run.has_power && run.energy.joules_per_unit > 0;

/** @param {Overview} run @param {Group} group */
const rangesOf = (run, group) => idRanges(group.ids, run.sensors);

/** @param {Overview} run @param {number} sensor */
export const groupOf = (run, sensor) => run.groups.find((group) => rangesOf(run, group).some(({ first, last }) => first <= sensor && sensor <= last));

/** @param {Overview} run */
export function drawGroups(run) {
  byId("groups-card").hidden = !hasGroups(run);
  const rounds = run.measured.last - run.measured.first + 1;
  const darkOnly = (/** @type {string} */ cell) => (hasDark(run) ? [cell] : []);
  const rows = run.groups.slice(0, mostRows).map((group, i) => {
    const { readings, fates, tries, dark_rounds: dark, mean_stored: stored } = run.group_totals[i];
    const sensors = rangesOf(run, group).reduce((sum, { first, last }) => sum + last - first + 1, 0);
    const worst = Math.max(...fates.filter((_, f) => isLoss(run.fates[f])));
    const cause = run.fates[fates.indexOf(worst, 1)].name;
    return row("td", [
      group.name, count(sensors), run.has_delivery ? fixed(fates[0] / readings) : "n/a", count(readings), count(tries),
      worst > 0 ? key(`${cause} ${percent(worst, readings)}`, fateColour(run, cause)) : "none", ...darkOnly(percent(dark, sensors * rounds)),
      stored === null ? "n/a" : energyText(group.energy, stored), group.energy.unlimited ? "unlimited" : energyText(group.energy, group.energy.capacity),
    ]);
  });
  const heads = ["Group", "Sensors", "Delivery probability", "Readings", "Tries", "Main loss", ...darkOnly("Time dark"), "Mean stored", "Capacity"];
  byId("groups").replaceChildren(make("thead", {}, row("th", heads)), make("tbody", {}, ...rows));
  byId("groups-hint").textContent = rows.length < run.groups.length ? `The first ${rows.length} of ${count(run.groups.length)}.` : "";
}

export const bandPx = 70;

/** Names each run of ids that has the room, to the right of the plot. @param {Overview} run @param {Chart} chart */
export function drawBands(run, chart) {
  const [card, soft, ink] = [colour("card"), colour("soft"), colour("ink")];
  // A line between groups would hide a thin one.
  const isRoomy = run.groups.every((group) => rangesOf(run, group).every(({ first, last }) => chart.y(last + 0.5) - chart.y(first - 0.5) >= 11));
  for (const group of run.groups) {
    for (const { first, last } of rangesOf(run, group)) {
      const [top, bottom] = [chart.y(first - 0.5), chart.y(last + 0.5)];
      if (bottom - top < 5) continue;
      for (const y of isRoomy ? [top, bottom] : []) if (y > chart.top + 1 && y < chart.bottom - 1) chart.box(chart.left, y - 1, chart.right - chart.left, 2, card);
      chart.box(chart.right + 4, top + 1.5, 2, bottom - top - 3, soft);
      const letters = [...group.name];
      if (bottom - top >= 11) label(chart.pen, letters.length > 11 ? `${letters.slice(0, 10).join("")}…` : group.name, chart.right + 10, (top + bottom) / 2, "left", ink);
    }
  }
}
