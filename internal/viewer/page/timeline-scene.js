// One picture of the timeline: its axis, its lanes and their legend.

import { label } from "./chart.js";
import { byId, clamp, colour, count, key, make, plural, tint } from "./dom.js";
import { drawFaults, faultsIn, faultsPx } from "./faults.js";
import { fills, stackOf } from "./strips.js";
import { drawCenterColumns, drawSensorColumns, drawSpells, placesOf } from "./timeline-columns.js";
import { Plot, rowsOf } from "./timeline-plot.js";
import { drawDoings, drawFrames, drawPick, framesPx, sendingsOf } from "./timeline-slots.js";
import { roundAt, startOf, timeOf, timeText, timeTicks, wholeRun } from "./timeline-time.js";

/** @import {Library} from "./timeline-data.js" */
/** @import {Picked} from "./timeline-pick.js" */
/** @import {Row} from "./timeline-plot.js" */
/** @import {Clock, Lanes, TimedRound} from "./timeline-types.js" */
/** @import {Fault, Interval, Overview, Span} from "./types.js" */

/**
 * @typedef {object} Actions
 * @property {(time: Interval) => void} zoomTo
 * @property {(rounds: Span) => void} open
 * @property {(round: number, frame: number, slot: number, sensor?: number) => void} pick
 * @property {(node: number) => void} openSensor
 */

/**
 * @typedef {Actions & {run: Overview, clock: Clock, plot: Plot, visible: Span, faults: Fault[], nodes: number[], rounds: TimedRound[],
 *   picked: Picked | undefined, scales: Record<string, number>}} Scene
 */

export const stripPx = 12;
const lanePx = { least: 50, most: 104 };
const pickedCardPx = 150;

/** @param {Clock} clock @param {Interval} shown @returns {Span} */
export const roundsIn = (clock, [from, to]) => ({ first: roundAt(clock, from), last: roundAt(clock, to - (to - from) / 1e4) });

/** The whole run as a strip with the window on it, and under that the window's own times. @param {Library} library @param {Interval} shown @param {Fault[]} faults */
function drawAxis({ run, clock }, shown, faults) {
  Object.assign(byId("lanes-axis").style, { height: `${stripPx + 24 + faultsPx(run.faults)}px`, top: `${document.querySelector("header")?.offsetHeight}px` });
  const strip = { y: 1, height: stripPx - 2 };
  const whole = new Plot("lanes-axis", wholeRun(clock));
  whole.bar(whole.shown, strip, "grid");
  for (const fault of run.faults) whole.bar(timeOf(clock, fault), { y: strip.y + 3, height: strip.height - 6 }, "fault", { opacity: 0.6 });
  whole.bar(shown, { y: 0, height: stripPx }, "ink", { opacity: whole.widthPx(shown) > 12 ? 0.22 : 1, leastPx: 3, gapPx: 0 });
  whole.target(whole.shown, { y: 0, height: stripPx }, (time) => ({ lines: [`Round ${roundAt(clock, time)}`, timeText(clock, time, 0), "Click or drag to go there."] }));
  const { pen, left, right, height } = whole;
  label(pen, "Whole run", 0, stripPx / 2, "left");

  const x = (/** @type {number} */ time) => left + ((time - shown[0]) / (shown[1] - shown[0])) * (right - left);
  const marks = timeTicks(clock, shown, right - left);
  for (const { value, text } of marks) label(pen, text, x(value), stripPx + 13, "center");
  if (clock.epoch_ms !== null) label(pen, timeText(clock, Math.max(0, shown[0])).slice(0, 10), 0, stripPx + 13, "left", colour("ink"));
  drawFaults(pen, faults, { left, right, top: height, bottom: height }, (round) => x(startOf(clock, round)));
  return marks;
}

/** Says why a stretch of the lanes is bare. @param {Plot} plot @param {Interval} time @param {string} why */
function drawGap(plot, time, why) {
  const row = { y: 0, height: plot.height };
  plot.bar(time, row, "page", { gapPx: 0 });
  plot.caption(time, { y: 0, height: 40 }, [why], colour("soft"));
  plot.target(time, row, () => ({ lines: [why] }));
}

/** @param {Scene} scene @param {Span[]} known @param {string} why the other rounds are bare */
function drawGaps({ plot, clock, visible }, known, why) {
  let first = visible.first;
  for (const span of [...known, { first: visible.last + 1, last: Infinity }]) {
    if (span.first > first && first <= visible.last) drawGap(plot, timeOf(clock, { first, last: span.first - 1 }), why);
    first = Math.max(first, span.last + 1);
  }
}

/** @param {Scene} scene @param {Row} row @param {string} name @param {string} remark */
function drawName({ plot }, { y }, name, remark) {
  const { pen } = plot;
  pen.fillStyle = colour("line");
  pen.fillRect(0, y, plot.right, 1);
  label(pen, name, 0, y + 14, "left", colour("ink"));
  label(pen, remark.length > 17 ? `${remark.slice(0, 16)}…` : remark, 0, y + 28, "left");
}

/** @param {Scene} scene @param {Lanes | undefined} lanes @param {Row} center @param {number} heightPx of a sensor's lane @param {string} lack why a lane has nothing */
function drawLanes(scene, lanes, center, heightPx, lack) {
  const { plot, rounds } = scene;
  const places = lanes ? placesOf(scene, lanes) : [];
  const inner = { y: center.y + 4, height: center.height - 8 };
  drawName(scene, center, "Fusion center", scene.run.has_slots ? "" : "filtered");
  for (const round of rounds) drawFrames(scene, inner, round);
  const mostSlots = lanes && rounds.length === 0 ? drawCenterColumns(scene, places, inner, lanes) : 0;
  if (mostSlots > 0) ["up to", plural(Math.ceil(mostSlots), "slot"), "a round"].forEach((text, i) => label(plot.pen, text, plot.right + 6, inner.y + 5 + 12 * i, "left"));

  const rows = new Map(scene.nodes.map((node, i) => [node, rowsOf(center.height + i * heightPx, heightPx)]));
  const topPx = byId("lanes").getBoundingClientRect().top;
  const sendings = rounds.flatMap((round) => sendingsOf(round, (node) => rows.has(node)));
  for (const [node, row] of rows) {
    if (topPx + row.y > innerHeight + lanePx.most || topPx + row.y < -2 * lanePx.most) continue; // a scroll draws again
    const lane = lanes?.sensors[node];
    drawName(scene, row, `Sensor ${node}`, lane?.group ?? "");
    plot.nameTarget(row, { lines: [`Open sensor ${node}`], click: () => scene.openSensor(node) });
    if (!lanes || !lane) {
      plot.caption(plot.shown, row, [lack], colour("soft"));
      continue;
    }
    drawSpells(scene, places, row, lane);
    if (rounds.length > 0) drawDoings(scene, row, node, lane, lanes, sendings.filter(({ sent }) => sent.node === node));
    else drawSensorColumns(scene, places, row, node, lane, lanes);
  }
  drawPick(scene, sendings, rows, inner);
}

/** Lists what is on the screen. @param {Scene} scene */
function drawLegend({ plot, run, rounds, scales }) {
  const entry = (/** @type {string} */ name, /** @type {string} */ fill, shape = "", words = name) => (plot.drawn.has(name) ? [key(words, fill, shape)] : []);
  const groups = {
    Radio: [
      entry("query", colour("ink"), "", "query, listening"), entry("asleep", colour("soft"), "line"),
      ...Object.entries(fills).map(([kind, fill]) => entry(kind, colour(fill), "", kind === "successful" ? "received" : kind)),
      entry("other", colour("pending"), "", "cancelled or unknown"), entry("jammed", colour("fault"), "jammed", "jammer on"),
      entry("ACK", colour("delivered"), "answer"), entry("NACK", colour("collided"), "answer"), entry("unheard", colour("ink"), "unheard", "answer lost or withheld"),
    ],
    Readings: [
      entry("reading", colour("card"), "dot outline", "due"), entry("waiting", tint("soft", 0.3), "", "queue"), entry("kept", colour("soft"), "", `queue, up to ${count(scales.queue ?? 0)}`),
      ...run.fates.map(({ name }) => entry(`fate ${name}`, colour(name), rounds.length > 0 ? "diamond" : "", name)), entry("note", colour("card"), "outline"),
    ],
    Energy: [
      entry("stored", colour("energy"), "line"), entry("brown-out", colour("no_energy"), "dash"), entry("turn-on", colour("energy"), "dash"),
      entry("dark", tint("no_energy", 0.3)), entry("offline", tint("offline", 0.3)),
    ],
  };
  byId("lanes-legend").replaceChildren(...Object.entries(groups).flatMap(([name, entries]) => (entries.flat().length > 0 ? [make("strong", {}, name), ...entries.flat()] : [])));
}

/**
 * Returns the rounds that a column sums up: 0 if slots are drawn, or nothing is.
 * @param {Library} library @param {Interval} shown @param {number[]} nodes @param {Picked | undefined} picked @param {Actions} actions
 */
export function drawScene(library, shown, nodes, picked, actions) {
  const { run, clock } = library;
  const visible = roundsIn(clock, shown);
  const faults = faultsIn(run, visible);
  const marks = drawAxis(library, shown, faults);
  const lanes = library.best(visible, nodes);
  const rounds = (library.isClose(visible) && lanes?.rounds?.filter(({ round }) => visible.first <= round && round <= visible.last)) || [];

  const stack = rounds.reduce((most, { frames }) => frames.reduce((deepest, frame) => Math.max(deepest, stackOf(frame)), most), 1);
  const center = { y: 0, height: 8 + framesPx + clamp(15 * stack, 24, 96) };
  const roomPx = innerHeight - (byId("lanes-tools").getBoundingClientRect().top + scrollY) - 76 - byId("lanes-axis").clientHeight - center.height - pickedCardPx;
  const heightPx = clamp(Math.floor(roomPx / nodes.length), lanePx.least, lanePx.most);
  byId("lanes").style.height = `${center.height + nodes.length * heightPx}px`;

  const plot = new Plot("lanes", shown);
  /** @type {Scene} */
  const scene = { ...actions, run, clock, plot, visible, faults, nodes, rounds, picked, scales: {} };
  for (const { value } of marks) plot.bar([value, value], { y: 0, height: plot.height }, "grid", { leastPx: 1 });
  if (picked?.time) plot.bar(picked.time, { y: 0, height: plot.height }, "ink", { opacity: 0.12, gapPx: 0 });
  const isReading = library.lacks(visible, nodes);
  drawLanes(scene, lanes, center, heightPx, isReading ? "Reading…" : `This ${library.isFile ? "file" : "trace"} does not have it.`);
  drawFaults(plot.pen, faults, { left: plot.left, right: plot.right, top: 0, bottom: plot.height }, (round) => plot.x(startOf(clock, round)));
  for (const { round, frames } of rounds.filter(({ whole }) => !whole)) {
    drawGap(plot, [frames.findLast(({ time }) => time)?.time?.[1] ?? startOf(clock, round), startOf(clock, round + 1)], "The trace stops here, or the round has more events than are read.");
  }
  if (lanes) drawGaps(scene, [lanes], isReading ? "Reading…" : "This file lacks the slots of these rounds.");
  drawGaps(scene, clock.traced, "The trace leaves these rounds out.");
  drawLegend(scene);
  return rounds.length === 0 ? (lanes?.column_rounds ?? 0) : 0;
}
