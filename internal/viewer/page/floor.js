// Where the map puts things: the ground under the sensors, and the zoom.

import { label, ticks } from "./chart.js";
import { clamp, colour, count, idRanges, largest } from "./dom.js";
import { extent } from "./gauge.js";
import { hasGroups } from "./groups.js";
import { go, state } from "./state.js";

/** @import {Overview, Site} from "./types.js" */

/** @typedef {{xs: number[], ys: number[], headings: {name: string, y: number}[]}} Plan y points up */

const [marginPx, mostCellPx, mostRadiusPx, mostZoom, mostBlocks] = [34, 64, 11, 200, 12];

/** Every third number of a list of points. @param {number[]} points @param {number} axis */
export const along = (points, axis) => points.filter((_, i) => i % 3 === axis);

/** Rows of ids, with a block for each of a few groups. @param {Overview} run @param {number} sensors @param {number} aspect @returns {Plan} */
function gridOf(run, sensors, aspect) {
  const rough = Math.sqrt(sensors * aspect);
  const columns = Math.min(sensors, 10 * Math.max(1, Math.round(rough / 10)));
  const plan = /** @type {Plan} */ ({ xs: Array(sensors).fill(0), ys: Array(sensors).fill(0), headings: [] });
  let y = 0;
  for (const { name, ids } of hasGroups(run) && run.groups.length <= mostBlocks ? run.groups : [{ name: "", ids: "1-" }]) {
    plan.headings.push({ name, y: y + 0.5 });
    let n = 0;
    for (const { first, last } of idRanges(ids, sensors)) {
      for (let id = Math.max(1, first); id <= last; id++, n++) [plan.xs[id - 1], plan.ys[id - 1]] = [n % columns, y - Math.floor(n / columns)];
    }
    y -= Math.ceil(n / columns) + Math.max(0.8, rough / 35);
  }
  return plan;
}

export class Floor {
  /** @param {Overview} run @param {Site} site @param {{pen: CanvasRenderingContext2D, width: number, height: number}} surface */
  constructor(run, site, { pen, width, height }) {
    const [isGrid, sensors] = [site.layout === "grid", site.gauges[0].values.length];
    this.pen = pen;
    this.width = width;
    this.height = height;
    this.layout = site.layout;
    this.plan = isGrid ? gridOf(run, sensors, width / height) : { xs: along(site.sensors, 0), ys: along(site.sensors, 1), headings: [] };
    const [[left, right], [bottom, top]] = [[...this.plan.xs, ...along(site.gateways, 0)], [...this.plan.ys, ...along(site.gateways, 1)]].map(extent);
    const fit = Math.min(isGrid ? mostCellPx : 1e4, (width - 3 * marginPx) / (right - left), (height - 2 * marginPx) / (top - bottom));
    const [zoom, x, y] = state.zoom.split(",").map(Number);
    const isZoomed = zoom > 1 && Number.isFinite(x + y);
    this.zoom = isZoomed ? Math.min(zoom, mostZoom) : 1;
    this.centre = isZoomed ? [clamp(x, left, right), clamp(y, bottom, top)] : [(left + right) / 2, (bottom + top) / 2];
    this.unitPx = fit * this.zoom;
    // Sensors along one line have no area to share.
    const apart = Math.max(Math.sqrt(((right - left) * (top - bottom)) / sensors), Math.max(right - left, top - bottom) / sensors);
    this.radiusPx = isGrid ? 0.46 * this.unitPx : clamp((site.layout === "distances" ? 0.22 : 0.34) * apart * fit * Math.sqrt(this.zoom), 1.5, mostRadiusPx);
  }

  /** @param {number} x */
  x(x) {
    return this.width / 2 + (x - this.centre[0]) * this.unitPx;
  }

  /** @param {number} y */
  y(y) {
    return this.height / 2 - (y - this.centre[1]) * this.unitPx;
  }

  /** Keeps what is under the pointer in its place. @param {WheelEvent} event */
  onWheel(event) {
    event.preventDefault();
    const zoom = clamp(this.zoom * 2 ** (-Math.sign(event.deltaY) / 2), 1, mostZoom);
    const pull = (1 - this.zoom / zoom) / this.unitPx;
    const centre = [this.centre[0] + pull * (event.offsetX - this.width / 2), this.centre[1] - pull * (event.offsetY - this.height / 2)];
    go({ zoom: zoom > 1.01 ? [zoom, ...centre].map((x) => x.toFixed(3)).join(",") : "" });
  }

  /** Draws lines a round number of metres apart, or the names of the groups. */
  draw() {
    const { pen, width, height, centre, unitPx } = this;
    for (const { name, y } of this.plan.headings) label(pen, name, this.x(-0.46), this.y(y) - 8, "left", colour("ink"));
    if (this.layout === "grid") return;
    const longPx = Math.max(width, height);
    const marks = (/** @type {number} */ middle) => ticks({ min: middle - longPx / 2 / unitPx, max: middle + longPx / 2 / unitPx, title: "" }, longPx / 42);
    const metres = (/** @type {number} */ m) => `${count(m)} m`;
    pen.strokeStyle = colour("line");
    pen.beginPath();
    if (this.layout === "distances") {
      const farthest = largest(this.plan.xs.map((x, i) => Math.hypot(x, this.plan.ys[i])));
      for (const m of marks(Math.hypot(centre[0], centre[1])).filter((at, i, all) => at > 0 && (all[i - 1] ?? 0) < 0.999 * farthest)) {
        pen.moveTo(this.x(m), this.y(0));
        pen.arc(this.x(0), this.y(0), m * unitPx, 0, 2 * Math.PI);
        label(pen, metres(m), this.x(m) + this.radiusPx + 3, this.y(0), "left");
      }
    } else {
      for (const m of marks(centre[0]).filter((at) => this.x(at) > marginPx && this.x(at) < width - 20)) {
        pen.rect(Math.round(this.x(m)) + 0.5, 0, 0, height - 16);
        label(pen, metres(m), this.x(m), height - 7, "center");
      }
      for (const m of marks(centre[1]).filter((at) => this.y(at) > 14 && this.y(at) < height - 16)) {
        pen.rect(0, Math.round(this.y(m)) + 0.5, width, 0);
        label(pen, metres(m), 0, this.y(m) - 7, "left");
      }
    }
    pen.stroke();
  }
}
