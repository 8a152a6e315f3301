// Lanes from afar: each column sums up one round or several.

import { label } from "./chart.js";
import { count, plural, range } from "./dom.js";
import { faultLines } from "./faults.js";
import { levelText } from "./timeline-plot.js";
import { timeOf, timeText } from "./timeline-time.js";

/** @import {Scene} from "./timeline-scene.js" */
/** @import {Row, Rows} from "./timeline-plot.js" */
/** @import {Column, Lane, Lanes} from "./timeline-types.js" */
/** @import {Interval, Span} from "./types.js" */

/** @typedef {{index: number, rounds: Span, time: Interval}} Place */

/** The columns that are on the screen. @param {Scene} scene @param {Lanes} lanes @returns {Place[]} */
export function placesOf({ clock, visible }, lanes) {
  const indexOf = (/** @type {number} */ round) => Math.floor((round - lanes.first) / lanes.column_rounds);
  const [from, to] = [Math.max(0, indexOf(visible.first)), Math.min(lanes.center.length - 1, indexOf(visible.last))];
  return Array.from({ length: to - from + 1 }, (_, i) => {
    const first = lanes.first + (from + i) * lanes.column_rounds;
    const rounds = { first, last: Math.min(lanes.last, first + lanes.column_rounds - 1) };
    return { index: from + i, rounds, time: timeOf(clock, rounds) };
  });
}

/** Parts of a whole, from the row's floor up. @param {Scene} scene @param {Place} place @param {Row} row @param {[name: string, share: number][]} parts */
function stack({ plot }, { time }, row, parts) {
  let y = row.y + row.height;
  for (const [name, share] of parts.filter((part) => part[1] > 0)) {
    y -= share * row.height;
    plot.bar(time, { y, height: share * row.height }, name, { leastPx: 1 });
  }
}

/** @param {Scene} scene @param {Place} place @param {Row} row @param {string} who @param {() => (string | 0 | undefined)[]} facts */
function explain(scene, { rounds, time }, row, who, facts) {
  scene.plot.target(time, row, () => ({
    lines: [`${who}, ${range("round", rounds.first, rounds.last)}`, `from ${timeText(scene.clock, time[0], time[1] - time[0] < 10 ? 3 : 0)}`,
      ...facts().flatMap((fact) => fact || []), ...faultLines(scene.faults, rounds.last), "Click to look closer."],
    click: () => scene.open(rounds),
  }));
}

/** @param {Scene} scene @param {Place[]} places @param {Row} row @param {Lanes} lanes */
export function drawCenterColumns(scene, places, row, lanes) {
  const perRound = (/** @type {Place} */ { rounds }) => 1 / (rounds.last - rounds.first + 1); // the last column may be short
  const most = Math.max(0, ...places.map((place) => lanes.center[place.index].slots * perRound(place)));
  for (const place of most > 0 ? places : []) {
    const { slots, successful, collided, drowned } = lanes.center[place.index];
    const [empty, scale] = [slots - successful - collided, perRound(place) / most];
    stack(scene, place, row, [["delivered", successful * scale], ["collided", (collided - drowned) * scale], ["noise", drowned * scale], ["empty", empty * scale]]);
    explain(scene, place, row, "Fusion center", () => [plural(slots, "slot"), `${count(successful)} successful, ${count(collided - drowned)} collided, ${count(drowned)} drowned, ${count(empty)} empty`]);
    if (drowned > 0) scene.plot.drawn.add("drowned");
  }
  for (const name of most > 0 ? ["successful", "collided", "empty"] : []) scene.plot.drawn.add(name);
  return most;
}

/** Shades the lane where its sensor is dark or offline, the more the longer. @param {Scene} scene @param {Place[]} places @param {Row} row @param {Lane} lane */
export function drawSpells({ plot }, places, row, lane) {
  for (const [field, name] of /** @type {const} */ ([["dark", "no_energy"], ["offline", "offline"]])) {
    for (const { index, rounds, time } of places) {
      const share = (lane.columns[index][field] ?? 0) / (rounds.last - rounds.first + 1);
      if (share > 0) plot.bar(time, row, name, { opacity: 0.08 + 0.16 * share, leastPx: 0, gapPx: 0 });
      if (share > 0) plot.drawn.add(field);
    }
  }
}

/** @param {Lane} lane @param {Column} column */
const columnFacts = (lane, { tries = 0, received = 0, collided = 0, drowned = 0, delivered, lost, cause, dark, offline, queue, levels }) => [
  `${count(tries)} ${tries === 1 ? "try" : "tries"}${tries ? `: ${count(received)} received, ${count(collided)} collided, ${count(drowned)} drowned` : ""}`,
  delivered && `${plural(delivered, "reading")} delivered`, lost && `${plural(lost, "reading")} lost, ${lost > 1 ? "most often " : ""}to ${cause}`,
  queue && `up to ${plural(queue, "reading")} kept for a later round`, dark && `dark in ${plural(dark, "round")}`, offline && `offline in ${plural(offline, "round")}`,
  levels && `stored ${[...new Set(levels)].map((level) => levelText(lane, level, levels[1] - levels[0])).join(" to ")}`,
];

/** @param {Scene} scene @param {Place[]} places @param {Rows} rows @param {number} node @param {Lane} lane @param {Lanes} lanes */
export function drawSensorColumns(scene, places, rows, node, lane, lanes) {
  const { plot } = scene;
  // Lanes share these scales, so that they can be compared.
  const most = (/** @type {"tries" | "queue"} */ field) => (scene.scales[field] ??= scene.nodes.reduce((top, id) =>
    Math.max(top, ...places.map(({ index }) => lanes.sensors[id]?.columns[index][field] ?? 0)), 1));
  const queuePx = scene.run.has_buffers && scene.clock.has_queues ? 6 : 0;
  const fateRow = { y: rows.y + rows.height - 8 - queuePx, height: 6 };
  const tryRow = { y: rows.radio.y - 2, height: fateRow.y - rows.radio.y };
  if (node === scene.nodes[0] && scene.clock.has_tries) label(plot.pen, `tries, up to ${count(most("tries"))}`, plot.right + 6, tryRow.y + tryRow.height - 7, "left");
  if (node === scene.nodes[0]) label(plot.pen, queuePx ? "fates, queue" : "fates", plot.right + 6, fateRow.y + 2, "left");
  plot.store({ y: rows.store.y, height: rows.store.height - 2 }, lane, places.flatMap(({ index, time }) => {
    const { levels } = lane.columns[index];
    return levels ? [{ time, low: levels[0], high: levels[1] }] : [];
  }));
  for (const place of places) {
    const column = lane.columns[place.index];
    const { tries = 0, received = 0, collided = 0, drowned = 0, delivered = 0, lost = 0, cause = "", queue = 0 } = column;
    const [judged, fates] = [received + collided + drowned, delivered + lost];
    const top = Math.max(most("tries"), judged);
    stack(scene, place, tryRow, [["delivered", received / top], ["collided", collided / top], ["noise", drowned / top], ["pending", (tries - judged) / top]]);
    stack(scene, place, fateRow, [["delivered", delivered / fates], [cause, lost / fates]]);
    stack(scene, place, { y: fateRow.y + 7, height: queuePx }, [["soft", queue / most("queue")]]);
    const drawn = { successful: received, collided, drowned, other: tries > judged, "fate delivered": delivered, [`fate ${cause}`]: lost, kept: queue };
    for (const [name, amount] of Object.entries(drawn)) if (amount) plot.drawn.add(name);
    explain(scene, place, rows, `Sensor ${node}`, () => columnFacts(lane, column));
  }
}
