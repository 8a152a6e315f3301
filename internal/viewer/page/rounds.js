// A chart over rounds: with dates, the faults, and the round that the page is at.

import { roundAxis } from "./calendar.js";
import { Chart } from "./chart.js";
import { colour } from "./dom.js";
import { drawFaults, faultLines, faultsIn, faultsPx } from "./faults.js";
import { state } from "./state.js";

/** @import {Overview, Span} from "./types.js" */
/** @import {Axis, Room, Target} from "./chart.js" */

export class RoundsChart extends Chart {
  /**
   * @param {string} id @param {Overview} run @param {Span} span @param {Axis} yAxis
   * @param {Room & {sensor?: number}} [options] with a sensor, only the faults that can strike it show
   */
  constructor(id, run, span, yAxis, options = {}) {
    const faults = faultsIn(run, span, options.sensor);
    super(id, roundAxis(run, span), yAxis, { ...options, headPx: faultsPx(faults) });
    this.faults = faults;
  }

  /** Draws the faults and the cursor. @param {boolean} [isTinted] false over colours that must stay true */
  mark(isTinted = true) {
    const [{ pen, left, right, top, floor }, x] = [this, this.x(state.round)];
    drawFaults(pen, this.faults, { left, right, top, bottom: floor }, (round) => this.x(round - 0.5), isTinted);
    this.box(x - 0.75, top, 1.5, floor - top, colour("ink"), 0.55);
    pen.fillStyle = colour("ink");
    pen.fill(new Path2D(`M${x} ${floor - 1} l-4 6 h8 z`));
  }

  /** @override @param {(x: number, y: number) => Target | null} find */
  point(find) {
    super.point((x, y) => {
      const target = find(x, y);
      return target && { ...target, lines: [...target.lines, ...faultLines(this.faults, Math.round(x))] };
    });
  }
}
