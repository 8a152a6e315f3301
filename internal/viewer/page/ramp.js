// Shades of one colour, from near the card's to near the ink's. They read without any sense of hue.

import { colour, make } from "./dom.js";

/** The stops of a gradient. @param {string} name of a variable of style.css */
export function rampOf(name) {
  const mixed = (/** @type {number} */ percent, /** @type {string} */ other) => `color-mix(in oklab, ${colour(name)} ${percent}%, ${colour(other)})`;
  return name === "soft" ? [mixed(10, "card"), colour("ink")] : [mixed(10, "card"), colour(name), mixed(48, "ink")];
}

/** A row of pixels, to paint and to read back. @param {number} width */
export const swatches = (width) => /** @type {CanvasRenderingContext2D} */ (make("canvas", { width, height: 1 }).getContext("2d", { willReadFrequently: true }));

/** @param {string} name @param {number} count */
export function shadesOf(name, count) {
  const pen = swatches(count);
  const gradient = pen.createLinearGradient(0, 0, count, 0);
  rampOf(name).forEach((stop, i, stops) => gradient.addColorStop(i / (stops.length - 1), stop));
  pen.fillStyle = gradient;
  pen.fillRect(0, 0, count, 1);
  const { data } = pen.getImageData(0, 0, count, 1);
  return Array.from({ length: count }, (_, i) => `rgb(${data.slice(4 * i, 4 * i + 3)})`);
}
