// Words for the values that each sensor has.

import { fixed } from "./dom.js";

/** @import {Gauge} from "./types.js" */

/** @param {Gauge} gauge @param {number | null | undefined} value */
export function gaugeText({ unit }, value) {
  if (value === null || value === undefined) return "n/a";
  if (unit === "") return fixed(value);
  const number = value.toLocaleString("en-US", Math.abs(value) < 1000 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 });
  return unit === "%" ? `${number}%` : `${number} ${unit === "transmissions" ? "tries" : unit}`;
}

/** The least and the greatest of those that are defined. @param {(number | null)[]} values */
export const extent = (values) => values.reduce(([low, high], x) => (x === null ? [low, high] : [Math.min(low, x), Math.max(high, x)]), [Infinity, -Infinity]);
