// A canvas with time along it, and the marks that every kind of lane is made of.

import { label, point, surface } from "./chart.js";
import { clamp, colour } from "./dom.js";

/** @import {Target} from "./chart.js" */
/** @import {Lane} from "./timeline-types.js" */
/** @import {Interval} from "./types.js" */

/** @typedef {{y: number, height: number}} Row in pixels */
/** @typedef {Row & {store: Row, radio: Row, queue: Row}} Rows of a sensor's lane */

export const [leftPx, rightPx] = [104, 96];
const reachPx = 3;

/** @param {number} y @param {number} height @returns {Rows} */
export const rowsOf = (y, height) => ({
  y, height, store: { y: y + 5, height: height - 38 }, radio: { y: y + height - 29, height: 14 }, queue: { y: y + height - 13, height: 11 },
});

export class Plot {
  /** @type {{left: number, right: number, row: Row, describe: (time: number) => Target}[]} */
  #targets = [];
  /** @type {Record<string, string>} */
  #inks = {};
  /** The names of what was drawn, for the legend. @type {Set<string>} */
  drawn = new Set();

  /** @param {string} id @param {Interval} shown */
  constructor(id, shown) {
    const { pen, width, height } = surface(id);
    this.pen = pen;
    this.shown = shown;
    this.height = height;
    this.left = leftPx;
    this.right = Math.max(leftPx + 1, width - rightPx);
    point(id, (x, y) => this.#find(x, y));
  }

  /** A thin mark is in reach from beside it, unless the pointer is right on another. @param {number} x @param {number} y */
  #find(x, y) {
    const inReach = this.#targets.filter(({ left, right, row }) => left - reachPx <= x && x <= right + reachPx && row.y <= y && y <= row.y + row.height);
    const under = inReach.findLast(({ left, right }) => left <= x && x <= right);
    const top = inReach.at(-1);
    return (under && under.row.height === top?.row.height ? under : top)?.describe(this.timeAt(x)) ?? null;
  }

  /** @param {number} time */
  x(time) {
    const [from, to] = this.shown;
    return clamp(this.left + ((time - from) / (to - from)) * (this.right - this.left), this.left, this.right);
  }

  /** @param {number} x */
  timeAt(x) {
    return this.shown[0] + ((x - this.left) / (this.right - this.left)) * (this.shown[1] - this.shown[0]);
  }

  /** @param {Interval} time */
  shows([from, to]) {
    return to >= this.shown[0] && from <= this.shown[1];
  }

  /** @param {Interval} time */
  widthPx([from, to]) {
    return this.x(to) - this.x(from);
  }

  /** One that is wide enough leaves a gap before the next. @param {Interval} time @param {Row} row @param {string} name of a colour */
  bar(time, { y, height }, name, { opacity = 1, leastPx = 1.5, gapPx = 1 } = {}) {
    if (!this.shows(time)) return;
    const widthPx = this.widthPx(time);
    this.pen.fillStyle = this.#inks[name] ??= colour(name);
    this.pen.globalAlpha = opacity;
    this.pen.fillRect(this.x(time[0]), y, widthPx > 5 ? widthPx - gapPx : Math.max(leastPx, widthPx), height);
    this.pen.globalAlpha = 1;
  }

  /** Writes the first text that fits. @param {Interval} time @param {Row} row @param {string[]} texts */
  caption(time, { y, height }, texts, ink = colour("card")) {
    const roomPx = this.widthPx(time) - 6;
    const text = roomPx > 5 && height >= 10 && texts.find((one) => this.pen.measureText(one).width <= roomPx);
    if (text) label(this.pen, text, this.x(time[0]) + 3, y + height / 2 + 0.5, "left", ink);
  }

  /** @param {number} time @param {number} y @param {string} path about the origin @param {string} name of a colour */
  glyph(time, y, path, name, isHollow = false) {
    if (!this.shows([time, time])) return;
    const { pen } = this;
    const shape = new Path2D(`M${this.x(time)} ${y} ${path}`);
    Object.assign(pen, { fillStyle: colour(isHollow ? "card" : name), strokeStyle: colour(isHollow ? name : "card"), lineWidth: isHollow ? 1.25 : 0.75 });
    pen.fill(shape);
    pen.stroke(shape);
  }

  /** Later ones lie on top. @param {Interval} time @param {Row} row @param {(time: number) => Target} describe */
  target(time, row, describe) {
    if (this.shows(time)) this.#targets.push({ left: this.x(time[0]), right: this.x(time[1]), row, describe });
  }

  /** The lane's name, left of the plot. @param {Row} row @param {Target} target */
  nameTarget(row, target) {
    this.#targets.push({ left: 0, right: this.left - 3 * reachPx, row, describe: () => target });
  }

  /**
   * Draws a store on a scale of its own, on which the smallest change on the screen can be seen.
   * @param {Row} row @param {Lane} lane @param {{time: Interval, low: number, high: number, rise?: number}[]} spells
   */
  store(row, lane, spells) {
    const points = spells.filter(({ time }) => this.shows(time)).flatMap(({ time: [from, to], low, high, rise = 0 }) => [from, to].map((end) => {
      const time = clamp(end, ...this.shown);
      const risen = rise && (rise * (time - from)) / (to - from);
      return { x: this.x(time), low: low + risen, high: high + risen };
    }));
    if (points.length === 0) return;
    const high = points.reduce((most, at) => Math.max(most, at.high), 0);
    let low = points.reduce((least, at) => Math.min(least, at.low), high);
    if (high - low < high * 1e-7) low = high; // less than a label could tell apart
    const floor = lane.brown_out ?? 0;
    if (lane.unit === "transmissions" || (low > floor && low - floor < high - low)) low = floor;
    const y = (/** @type {number} */ level) => row.y + row.height * (high > low ? (high - level) / (high - low) : high > 0 ? 0.5 : 1);
    const { pen } = this;
    for (const [name, level, ink] of /** @type {const} */ ([["brown-out", lane.brown_out, "no_energy"], ["turn-on", lane.turn_on, "energy"]])) {
      if (!level || level < low || level > high) continue;
      Object.assign(pen, { strokeStyle: colour(ink), lineWidth: 1 }).setLineDash([5, 4]);
      pen.stroke(new Path2D(`M${this.left} ${y(level)} H${this.right}`));
      pen.setLineDash([]);
      this.drawn.add(name);
    }
    // A band from each spell's lowest to its highest, which is a line where they are the same.
    const [upper, lower] = [points.map((at) => [at.x, y(at.high)]), points.map((at) => [at.x, y(at.low)]).reverse()];
    const fill = (/** @type {number[][]} */ outline, /** @type {number} */ opacity) => {
      Object.assign(pen, { fillStyle: colour("energy"), strokeStyle: colour("energy"), lineWidth: 1.25, globalAlpha: opacity }).beginPath();
      for (const [px, py] of outline) pen.lineTo(px, py);
      pen.fill();
      pen.globalAlpha = 1;
    };
    fill([...upper, [lower[0][0], row.y + row.height], [upper[0][0], row.y + row.height]], 0.1);
    fill([...upper, ...lower], 0.45);
    pen.stroke();
    this.drawn.add("stored");
    label(pen, levelText(lane, high, high - low), this.right + 6, y(high) + 2, "left");
    if (high > low && row.height >= 10) label(pen, levelText(lane, low, high - low), this.right + 6, Math.max(y(low), y(high) + 14), "left");
  }
}

/** With the digits that a change shows in. @param {Lane} lane @param {number} level */
export function levelText({ unit }, level, change = 0) {
  const digits = change > 0 && level > 0 ? clamp(Math.floor(Math.log10(level)) - Math.floor(Math.log10(change)) + 2, 3, 9) : 4;
  return `${Number(level.toPrecision(digits))} ${unit === "transmissions" ? (level === 1 ? "try’s worth" : "tries’ worth") : unit}`;
}
