// Axes, marks and tooltips on a canvas.

import { byId, clamp, colour, make } from "./dom.js";

/**
 * @typedef {{value: number, text: string}} Tick
 * @typedef {{min: number, max: number, title: string, whole?: boolean, downwards?: boolean, ticks?: (most: number) => Tick[]}} Axis
 * @typedef {{lines: string[], click?: () => void}} Target
 * @typedef {{headPx?: number, lanesPx?: number, marginPx?: number}} Room above the plot, between it and its x axis, and to its right
 */

/**
 * Clears a canvas and fits it to its place on the screen.
 * @param {string} id
 */
export function surface(id) {
  const canvas = /** @type {HTMLCanvasElement} */ (byId(id));
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = `11px ${getComputedStyle(canvas).fontFamily}`;
  pen.textBaseline = "middle";
  point(id, () => null);
  return { pen, width, height };
}

/**
 * @param {CanvasRenderingContext2D} pen @param {string} text @param {number} x @param {number} y
 * @param {CanvasTextAlign} align
 */
export function label(pen, text, x, y, align, ink = colour("soft")) {
  pen.fillStyle = ink;
  pen.textAlign = align;
  pen.fillText(text, x, y);
}

/** @param {string} id @param {string} text in place of a chart that has nothing to show */
export function blank(id, text) {
  const { pen, width, height } = surface(id);
  label(pen, text, width / 2, height / 2, "center");
}

/**
 * Says what lies under the pointer, and what a click there does.
 * @param {string} id @param {(x: number, y: number) => Target | null} find
 */
export function point(id, find) {
  const canvas = byId(id);
  const tip = byId("tip");
  canvas.onmousemove = (event) => {
    const target = find(event.offsetX, event.offsetY);
    canvas.style.cursor = target?.click ? "pointer" : "";
    tip.hidden = !target;
    tip.replaceChildren(...(target?.lines ?? []).map((line) => make("div", {}, line)));
    const fitsRight = event.clientX + tip.offsetWidth + 28 < innerWidth;
    tip.style.left = `${fitsRight ? event.clientX + 14 : Math.max(0, event.clientX - 14 - tip.offsetWidth)}px`;
    tip.style.top = `${clamp(event.clientY + 14, 0, innerHeight - tip.offsetHeight - 8)}px`;
  };
  canvas.onmouseleave = () => (tip.hidden = true);
  canvas.onclick = (event) => {
    tip.hidden = true;
    find(event.offsetX, event.offsetY)?.click?.();
  };
}

/** Round numbers along an axis. @param {Axis} axis @param {number} most */
export function ticks(axis, most) {
  const rough = Math.max((axis.max - axis.min) / Math.max(1, most), axis.whole ? 1 : Number.MIN_VALUE);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.ceil(axis.min / step - 1e-9);
  return Array.from({ length: Math.floor(axis.max / step + 1e-9) - first + 1 }, (_, i) => (first + i) * step + 0);
}

/** @param {number} value */
const tickText = (value) => value.toLocaleString("en-US", { maximumSignificantDigits: 12 });

export class Chart {
  /**
   * Draws the axes.
   * @param {string} id @param {Axis} xAxis @param {Axis} yAxis
   * @param {Room} [room]
   */
  constructor(id, xAxis, yAxis, { lanesPx = 0, marginPx = 0, headPx = 0 } = {}) {
    const { pen, width, height } = surface(id);
    this.id = id;
    this.pen = pen;
    this.xAxis = xAxis;
    this.yAxis = yAxis;
    this.top = Math.max(8, headPx + 1);
    this.bottom = height - 36 - lanesPx;
    this.floor = height - 36;
    const yTicks = ticks(yAxis, (this.bottom - this.top) / 22);
    this.left = Math.max(lanesPx > 0 ? 58 : 0, 28 + Math.max(...yTicks.map((value) => pen.measureText(tickText(value)).width)));
    const lastTickPx = pen.measureText(tickText(Math.round(xAxis.max))).width;
    this.right = width - Math.max(8, marginPx, lastTickPx / 2 + 1);

    const grid = colour("grid");
    for (const value of yTicks) {
      this.box(this.left, Math.round(this.y(value)), this.right - this.left, 1, grid);
      label(pen, tickText(value), this.left - 6, this.y(value), "right");
    }
    const plotPx = this.right - this.left;
    for (const { value, text } of xAxis.ticks?.(plotPx / 52) ?? ticks(xAxis, plotPx / (lastTickPx + 30)).map((at) => ({ value: at, text: tickText(at) }))) {
      this.box(Math.round(this.x(value)), this.floor, 1, 4, colour("soft"));
      label(pen, text, this.x(value), this.floor + 12, "center");
    }
    this.box(this.left, this.floor, this.right - this.left, 1, colour("soft"));
    label(pen, xAxis.title, (this.left + this.right) / 2, height - 7, "center");
    pen.save();
    pen.rotate(-Math.PI / 2);
    label(pen, yAxis.title, -(this.top + this.bottom) / 2, 7, "center");
    pen.restore();
  }

  /** @param {number} value */
  x(value) {
    return this.left + ((value - this.xAxis.min) / (this.xAxis.max - this.xAxis.min)) * (this.right - this.left);
  }

  /** @param {number} value */
  y(value) {
    const share = (value - this.yAxis.min) / (this.yAxis.max - this.yAxis.min);
    return this.top + (this.yAxis.downwards ? share : 1 - share) * (this.bottom - this.top);
  }

  /** In pixels. @param {number} x @param {number} y @param {number} width @param {number} height @param {string} fill */
  box(x, y, width, height, fill, opacity = 1) {
    this.pen.fillStyle = fill;
    this.pen.globalAlpha = opacity;
    this.pen.fillRect(x, y, width, height);
    this.pen.globalAlpha = 1;
  }

  /** A bar from the x axis. @param {number} from @param {number} to @param {number} value @param {string} fill */
  bar(from, to, value, fill, opacity = 1) {
    this.box(this.x(from), this.y(value), Math.max(1, this.x(to) - this.x(from)), this.bottom - this.y(value), fill, opacity);
  }

  /** @param {number} x @param {number} y @param {string} fill */
  dot(x, y, fill, radiusPx = 3) {
    this.pen.fillStyle = fill;
    this.pen.beginPath();
    this.pen.arc(this.x(x), this.y(y), radiusPx, 0, 2 * Math.PI);
    this.pen.fill();
  }

  /**
   * A line, which breaks where a value is missing.
   * @param {[number, number | null][]} points @param {string} ink
   * @param {{widthPx?: number, dashed?: boolean, opacity?: number}} [style]
   */
  line(points, ink, { widthPx = 1.75, dashed = false, opacity = 1 } = {}) {
    const { pen } = this;
    pen.save();
    Object.assign(pen, { strokeStyle: ink, lineWidth: widthPx, globalAlpha: opacity, lineJoin: "round", lineCap: dashed ? "butt" : "round" });
    pen.setLineDash(dashed ? [5, 4] : []);
    pen.beginPath();
    let joined = false;
    for (const [x, y] of points) {
      if (y === null || !Number.isFinite(y)) {
        joined = false;
        continue;
      }
      if (!joined) pen.moveTo(this.x(x) - 0.01, this.y(y)); // a point on its own still shows
      pen.lineTo(this.x(x), this.y(y));
      joined = true;
    }
    pen.stroke();
    pen.restore();
  }

  /** Shades a stretch of the x axis. @param {number} from @param {number} to @param {string} fill */
  band(from, to, fill, opacity = 0.12) {
    const [left, right] = [from, to].map((value) => clamp(this.x(value), this.left, this.right));
    if (to > this.xAxis.min && from < this.xAxis.max) this.box(left, this.top, Math.max(1.5, right - left), this.floor - this.top, fill, opacity);
    return right - left;
  }

  /** @param {(x: number, y: number) => Target | null} find in the axes' units */
  point(find) {
    const { xAxis, yAxis } = this;
    point(this.id, (x, y) => {
      if (x < this.left || x >= this.right || y < this.top || y >= this.floor) return null;
      const down = (y - this.top) / (this.bottom - this.top);
      const across = (x - this.left) / (this.right - this.left);
      return find(xAxis.min + across * (xAxis.max - xAxis.min), yAxis.min + (yAxis.downwards ? down : 1 - down) * (yAxis.max - yAxis.min));
    });
  }
}
