// Dates, for a run that has a calendar. They are the site's own, so all is in UTC.

import { range } from "./dom.js";

/** @import {Calendar, Overview, Span} from "./types.js" */
/** @import {Axis, Tick} from "./chart.js" */

const [minuteMs, dayMs] = [60e3, 86400e3];
const months = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const weekdays = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];

/** @param {Date} date */
const dayText = (date) => `${date.getUTCDate()} ${months[date.getUTCMonth()]}`;

/** @param {Date} date */
const timeText = (date) => [date.getUTCHours(), date.getUTCMinutes()].map((n) => String(n).padStart(2, "0")).join(":");

/** As a story writes it. @param {Date} date */
export const dateText = (date) => `${weekdays[date.getUTCDay()]} ${dayText(date)} ${date.getUTCFullYear()} ${timeText(date)}`;

/** @param {Calendar} calendar @param {number} round */
const dateOf = (calendar, round) => new Date(calendar.start_ms + (round - 1) * calendar.round_ms);

/** Rounds, with the date of the first. @param {Overview} run @param {string} noun @param {number} first @param {number} last */
export const datedRange = (run, noun, first, last) => range(noun, first, last) + (run.calendar ? ` (${dateText(dateOf(run.calendar, first))})` : "");

/** @param {Calendar} calendar @param {Span} span @param {number} most @returns {Tick[]} */
export function dateTicks(calendar, span, most) {
  const [from, to] = [dateOf(calendar, span.first), dateOf(calendar, span.last)];
  const roughMs = (+to - +from) / Math.max(1, most);
  const tick = (/** @type {number} */ ms, /** @type {string} */ text) => ({ value: 1 + (ms - calendar.start_ms) / calendar.round_ms, text });
  const ticks = [];
  const stepMs = [1, 5, 15, 30, 60, 120, 180, 360, 720, 1440, 2880, 10080, 20160].map((minutes) => minutes * minuteMs).find((ms) => ms >= roughMs);
  if (stepMs) {
    const mondayMs = 4 * dayMs; // the first of 1970
    for (let ms = mondayMs + Math.ceil((+from - mondayMs) / stepMs) * stepMs; ms <= +to; ms += stepMs) {
      ticks.push(tick(ms, ms % dayMs === 0 ? dayText(new Date(ms)) : timeText(new Date(ms))));
    }
    return ticks;
  }
  const step = [1, 2, 3, 6].find((n) => n * 31 * dayMs >= roughMs) ?? 12 * Math.ceil(roughMs / (366 * dayMs));
  for (let month = 0, ms; (ms = Date.UTC(from.getUTCFullYear(), month)) <= +to; month += step) {
    if (ms >= +from) ticks.push(tick(ms, month % 12 === 0 ? String(new Date(ms).getUTCFullYear()) : months[month % 12]));
  }
  return ticks;
}

/** An axis on which each round is one unit wide. @param {Overview} run @param {Span} span @returns {Axis} */
export function roundAxis({ calendar }, span) {
  const axis = { min: span.first - 0.5, max: span.last + 0.5, title: "Round", whole: true };
  if (!calendar || (span.last - span.first) * calendar.round_ms < 5 * minuteMs) return axis;
  return { ...axis, title: `Date, from ${dateText(dateOf(calendar, span.first))}`, ticks: (most) => dateTicks(calendar, span, most) };
}
