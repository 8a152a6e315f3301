// The scenario's faults, as named bands on any chart over time.

import { colour, idRanges, range } from "./dom.js";

/** @import {Fault, Overview, Span} from "./types.js" */

/** @typedef {{left: number, right: number, top: number, bottom: number}} Plot in pixels */

const lanePx = 15;
const mostLanes = 3;

/** @param {Span} a @param {Span} b */
const overlap = (a, b) => a.first <= b.last && b.first <= a.last;

/**
 * The faults within some rounds; given a sensor, only those that can strike it.
 * @param {Overview} run @param {Span} span
 */
export const faultsIn = (run, span, sensor = 0) => run.faults.filter((fault) =>
  overlap(fault, span) && (!sensor || !fault.ids || idRanges(fault.ids).some(({ first, last }) => first <= sensor && sensor <= last)));

/** Lines for a tooltip. @param {Fault[]} faults @param {number} round */
export const faultLines = (faults, round) => faults.filter((fault) => fault.first <= round && round <= fault.last).slice(0, 5)
  .map((fault) => `faults[${fault.index}]: ${fault.what}, ${range("round", fault.first, fault.last)}`);

/** Faults that overlap get lanes of their own, while there are any. @param {Fault[]} faults */
function inLanes(faults) {
  const lanes = /** @type {Fault[][]} */ ([]);
  for (const fault of faults.toSorted((a, b) => a.first - b.first)) {
    const free = lanes.findIndex((lane) => lane[lane.length - 1].last < fault.first);
    (lanes[free >= 0 ? free : Math.min(lanes.length, mostLanes - 1)] ??= []).push(fault);
  }
  return lanes;
}

/** The room that the names need above a plot. @param {Fault[]} faults */
export const faultsPx = (faults) => lanePx * inLanes(faults).length;

/** @param {CanvasRenderingContext2D} pen @param {string} name @param {number} roomPx */
function fitted(pen, name, roomPx) {
  const kind = name.split(":")[0];
  const cuts = Array.from({ length: Math.max(0, kind.length - 2) }, (_, i) => `${kind.slice(0, kind.length - 1 - i).trimEnd()}…`);
  return [name, kind, ...cuts].find((text) => pen.measureText(text).width <= roomPx) ?? "";
}

/**
 * Draws the bands down a plot, and their names in the faultsPx above it.
 * @param {CanvasRenderingContext2D} pen @param {Fault[]} faults @param {Plot} plot
 * @param {(round: number) => number} startPx where a round begins
 * @param {boolean} [isTinted] false over colours that must stay true
 */
export function drawFaults(pen, faults, plot, startPx, isTinted = true) {
  const edge = (/** @type {number} */ round) => Math.round(Math.max(plot.left, Math.min(plot.right, startPx(round))));
  pen.save();
  Object.assign(pen, { fillStyle: colour("fault"), textAlign: "left", textBaseline: "middle" });
  inLanes(faults).forEach((lane, depth) => {
    const y = plot.top - depth * lanePx;
    let usedPx = 0;
    lane.forEach((fault, i) => {
      const left = edge(fault.first);
      const width = Math.max(2, edge(fault.last + 1) - left);
      pen.globalAlpha = isTinted ? 0.08 : 0;
      pen.fillRect(left, plot.top, width, plot.bottom - plot.top);
      pen.globalAlpha = isTinted ? 0.35 : 0.9;
      for (const x of [left, left + width - 1]) pen.fillRect(x, y, 1, plot.bottom - y);
      pen.globalAlpha = 1;
      pen.fillRect(left, y - 3, width, 3);
      // A name may be wider than its band: it takes the room up to the next, and moves left at the plot's end.
      const end = lane[i + 1] ? edge(lane[i + 1].first) - 4 : plot.right;
      const name = fitted(pen, fault.name, end - (lane[i + 1] ? left : usedPx));
      const x = Math.min(left, end - pen.measureText(name).width);
      pen.fillText(name, x, y - 9);
      usedPx = x + pen.measureText(name).width + 4;
    });
  });
  pen.restore();
}
