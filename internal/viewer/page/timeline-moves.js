// Moving along the timeline by wheel, drag and keys, and gliding to where a move ends.

import { byId, clamp } from "./dom.js";
import { leftPx, rightPx } from "./timeline-plot.js";
import { stripPx } from "./timeline-scene.js";

/** @import {Interval} from "./types.js" */

/**
 * @typedef {object} Camera
 * @property {() => Interval} wanted the window
 * @property {() => Interval} whole
 * @property {(time: Interval, glides?: boolean) => void} moveTo
 */

const shortestS = 5e-5;
const leastDragPx = 4;
const glideMs = 45; // in which it covers two thirds of the way
const wantsCalm = matchMedia("(prefers-reduced-motion: reduce)");

/** @param {Interval} time @param {number} share of its length, on each side @returns {Interval} */
export const padded = ([from, to], share) => [from - share * (to - from), to + share * (to - from)];

/** Keeps a window near the run, and long enough to draw. @param {Interval} time @param {Interval} whole @returns {Interval} */
export function bounded([from, to], [start, end]) {
  const length = clamp(to - from, shortestS, Math.max(shortestS, 1.02 * (end - start)));
  const slack = Math.min(length / 2, (1.02 * (end - start) - length) / 2 + 0.01 * (end - start));
  const left = clamp((from + to - length) / 2, start - slack, end + slack - length);
  return [left, left + length];
}

/** @param {Camera} camera @param {number} factor of the window's length @param {number} [share] of the window, the place that stays still */
export function zoom(camera, factor, share = 0.5) {
  const [from, to] = camera.wanted();
  const length = Math.max(shortestS, (to - from) * factor);
  const left = from + share * (to - from - length);
  camera.moveTo([left, left + length]);
}

/** @param {Camera} camera @param {number} share of the window */
export function pan(camera, share, glides = true) {
  const [from, to] = camera.wanted();
  camera.moveTo([from + share * (to - from), to + share * (to - from)], glides);
}

/** One step of a glide, in which lengths change by ratios and the still point of a zoom stays still. @param {Interval} at @param {Interval} goal @param {number} ms @returns {Interval} */
export function glide(at, goal, ms) {
  const [length, goalLength] = [at[1] - at[0], goal[1] - goal[0]];
  const isThere = Math.abs(at[0] - goal[0]) + Math.abs(at[1] - goal[1]) < goalLength / 500;
  if (isThere || wantsCalm.matches || at[1] < goal[0] || goal[1] < at[0]) return goal;
  const [share, ratio] = [1 - Math.exp(-ms / glideMs), goalLength / length];
  const way = Math.abs(ratio - 1) < 1e-3 ? share : (ratio ** share - 1) / (ratio - 1);
  return [at[0] + way * (goal[0] - at[0]), at[1] + way * (goal[1] - at[1])];
}

/** @param {HTMLElement} canvas @param {Camera} camera */
function follow(canvas, camera) {
  const shareOf = (/** @type {MouseEvent} */ event) => (event.clientX - canvas.getBoundingClientRect().left - leftPx) / (canvas.clientWidth - leftPx - rightPx);
  canvas.addEventListener("wheel", (event) => {
    const share = shareOf(event);
    if (share < 0 || share > 1) return; // beside the plot, the page scrolls
    event.preventDefault();
    const scale = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
    if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) pan(camera, (scale * event.deltaX) / canvas.clientWidth, false);
    else zoom(camera, Math.exp(clamp(scale * event.deltaY * (event.ctrlKey ? 0.012 : 0.004), -1, 1)), share);
  }, { passive: false });

  let hasDragged = false;
  canvas.onpointerdown = (down) => {
    if (down.button !== 0) return;
    const [[from, to], [start, end], began] = [camera.wanted(), camera.whole(), shareOf(down)];
    const isOnStrip = canvas.id === "lanes-axis" && down.offsetY <= stripPx && began >= 0;
    const mark = byId("lanes-mark");
    const move = (/** @type {PointerEvent} */ event) => {
      if (!(hasDragged ||= isOnStrip || Math.abs(event.clientX - down.clientX) > leastDragPx)) return;
      byId("tip").hidden = true;
      const shift = isOnStrip ? start + shareOf(event) * (end - start) - (from + to) / 2 : (began - shareOf(event)) * (to - from);
      if (isOnStrip || !down.shiftKey) return camera.moveTo([from + shift, to + shift], false);
      mark.hidden = false;
      Object.assign(mark.style, { left: `${Math.min(down.clientX, event.clientX) - canvas.getBoundingClientRect().left}px`, width: `${Math.abs(event.clientX - down.clientX)}px` });
    };
    hasDragged = false;
    canvas.setPointerCapture(down.pointerId);
    move(down);
    canvas.onpointermove = move;
    canvas.onpointerup = canvas.onpointercancel = (up) => {
      const [a, b] = [began, shareOf(up)].map((share) => from + share * (to - from));
      if (!mark.hidden && up.type === "pointerup") camera.moveTo([Math.min(a, b), Math.max(a, b)]);
      mark.hidden = true;
      canvas.onpointermove = canvas.onpointerup = canvas.onpointercancel = null;
    };
  };
  canvas.addEventListener("click", (event) => hasDragged && event.stopImmediatePropagation(), { capture: true });
}

/** @param {Camera} camera */
export function listen(camera) {
  for (const id of ["lanes", "lanes-axis"]) follow(byId(id), camera);
}
