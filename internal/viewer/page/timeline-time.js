// The timeline's axis: from rounds to seconds and back, and times as they are read and typed.

import { dateTicks } from "./calendar.js";
import { ticks } from "./chart.js";
import { clamp } from "./dom.js";

/** @import {Tick} from "./chart.js" */
/** @import {Clock} from "./timeline-types.js" */
/** @import {Interval, Span} from "./types.js" */

/** @type {Record<string, number>} */
const unitS = { us: 1e-6, µs: 1e-6, ms: 1e-3, s: 1, min: 60, h: 3600, d: 86400 };

/** Looks a value up in one column of the clock's starts, and reads the other. @param {Clock} clock @param {number} value @param {0 | 1} given */
function convert({ starts }, value, given) {
  let [low, high] = [0, starts.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (starts[middle][given] <= value) low = middle;
    else high = middle;
  }
  const [a, b] = [starts[low], starts[high]];
  return a[1 - given] + ((value - a[given]) * (b[1 - given] - a[1 - given])) / (b[given] - a[given]);
}

/** @param {Clock} clock @param {number} round */
export const startOf = (clock, round) => convert(clock, round, 0);

/** @param {Clock} clock @param {Span} span @returns {Interval} */
export const timeOf = (clock, span) => [startOf(clock, span.first), startOf(clock, span.last + 1)];

/** @param {Clock} clock @returns {Interval} */
export const wholeRun = ({ starts }) => [starts[0][1], starts[starts.length - 1][1]];

/** The nearest of the run's rounds. @param {Clock} clock @param {number} time */
export const roundAt = (clock, time) => clamp(Math.floor(convert(clock, time, 1) + 1e-9), clock.starts[0][0], clock.starts[clock.starts.length - 1][0] - 1);

/** As many as tell apart times that are a step apart. @param {number} stepS */
export const decimalsFor = (stepS) => clamp(Math.ceil(-Math.log10(stepS) - 1e-6), 0, 8);

/** A date if the run has a calendar, and else seconds. @param {Clock} clock @param {number} time */
export function timeText({ epoch_ms }, time, decimals = 6) {
  if (epoch_ms === null) return `${(Number(time.toFixed(decimals)) + 0).toFixed(decimals)} s`;
  const rounded = Number((time + (epoch_ms % 1000) / 1000).toFixed(decimals));
  const whole = Math.floor(rounded);
  const date = new Date(epoch_ms - (epoch_ms % 1000) + whole * 1000);
  return date.toISOString().slice(0, 19).replace("T", " ") + (rounded - whole).toFixed(decimals).slice(1);
}

/** @param {number} seconds */
export function lengthText(seconds) {
  const unit = ["d", "h", "min", "s", "ms"].find((name) => seconds >= (unitS[name] > 1 ? 2 : 0.9995) * unitS[name]) ?? "µs";
  return `${Number((seconds / unitS[unit]).toPrecision(4))} ${unit}`;
}

/** @param {Clock} clock @param {Interval} time */
export const whenText = (clock, [from, to]) => `at ${timeText(clock, from)}${to > from ? `, for ${lengthText(to - from)}` : ""}`;

/** @param {Clock} clock @param {Interval} shown @param {number} widthPx @returns {Tick[]} */
export function timeTicks(clock, [from, to], widthPx) {
  const roughS = ((to - from) * 110) / widthPx;
  if (clock.epoch_ms !== null && roughS > 30) return dateTicks({ start_ms: clock.epoch_ms + 1000, round_ms: 1000 }, { first: from, last: to }, widthPx / 70);
  const stepS = clock.epoch_ms !== null && roughS > 10 ? 30 : 1; // a clock has no use for steps of 20 or 50 seconds
  const values = ticks({ min: from / stepS, max: to / stepS, title: "", whole: stepS > 1 }, widthPx / 110).map((value) => value * stepS);
  const decimals = decimalsFor(values.length > 1 ? 1.01 * (values[1] - values[0]) : roughS);
  return values.map((value) => ({ value, text: timeText(clock, value, decimals).replace(/^\d{4}-\S+ /, "") }));
}

/** @param {Clock} clock @param {string} typed @param {number} near gives the day to a time that has none */
function parseTime(clock, typed, near) {
  const [, round] = /^round (\d+)$/.exec(typed) ?? [];
  if (round) return startOf(clock, Number(round));
  const [, amount, unit = "s"] = /^(-?\d*\.?\d+) ?(us|µs|ms|s|min|h|d)?$/.exec(typed) ?? [];
  if (amount) return Number(amount) * unitS[unit];
  const [date, day, hours = "0", minutes = "0", seconds = "0"] = /^(\d{4}-\d\d-\d\d)?[ t]?(?:([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?)?$/.exec(typed) ?? [];
  if (!date || clock.epoch_ms === null) return NaN;
  const midnightMs = Date.parse(`${day ?? timeText(clock, near).slice(0, 10)}T00:00Z`);
  return (midnightMs - clock.epoch_ms) / 1000 + 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds);
}

/** One time stands for the second that begins then. @param {Clock} clock @param {string} typed @param {number} near @returns {Interval} */
export function parseWindow(clock, typed, near) {
  const [first, second, ...more] = typed.trim().toLowerCase().split(/\s+to\s+/);
  const from = parseTime(clock, first, near);
  const to = second === undefined ? from + 1 : parseTime(clock, second, from || near);
  if (Number.isNaN(from + to) || more.length > 0) {
    const date = clock.epoch_ms === null ? "" : `, ${timeText(clock, near, 0)}`;
    throw new Error(`that is no time; write 90.5, 15min, round 7${date}, or two of them with “to” between`);
  }
  if (to <= from) throw new Error("the second time must be later than the first");
  const [start, end] = wholeRun(clock);
  if (to <= start || from >= end) throw new Error(`the trace lasts from ${timeText(clock, start, 0)} to ${timeText(clock, end, 0)}`);
  return second === undefined ? [from - 0.02, to + 0.02] : [from, to];
}
