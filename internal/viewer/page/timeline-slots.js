// Lanes from close by: every query, slot, try and answer at its own time.

import { label } from "./chart.js";
import { colour, count, plural } from "./dom.js";
import { faultLines } from "./faults.js";
import { fills, kindOf, slotLines, stackOf } from "./strips.js";
import { levelText } from "./timeline-plot.js";
import { lengthText, roundAt, startOf, timeText, whenText } from "./timeline-time.js";

/** @import {Scene} from "./timeline-scene.js" */
/** @import {Row, Rows} from "./timeline-plot.js" */
/** @import {Lane, Lanes, Step, TimedRound} from "./timeline-types.js" */
/** @import {Frame, Interval, Slot, Try} from "./types.js" */

/** @typedef {{round: TimedRound, frame: Frame, slot: Slot, time: Interval, sent: Try}} Sending */

const glyphs = { answer: "l-5 -8 h10 z", fate: "m0 -5 l5 5 l-5 5 l-5 -5 z", reading: "m-3 0 a3 3 0 1 0 6 0 a3 3 0 1 0 -6 0", note: "m-2.5 -2.5 h5 v5 h-5 z" };
export const framesPx = 16;

/** The tries of some sensors in a round. @param {TimedRound} round @param {(node: number) => boolean} isWanted @returns {Sending[]} */
export const sendingsOf = (round, isWanted) => round.frames.flatMap((frame) => frame.busy.flatMap((slot) =>
  slot.tries.flatMap((sent) => (slot.time && isWanted(sent.node) ? [{ round, frame, slot, time: slot.time, sent }] : []))));

/** The legend's name for a try, and its colour. @param {Try} sent */
function lookOf(sent) {
  if (sent.cancelled || sent.received === null) return { name: "other", fill: "pending" };
  const kind = !sent.received ? (sent.drowned ? "drowned" : "collided") : sent.control ? "control" : sent.duplicate ? "duplicate" : sent.late ? "late" : "successful";
  return { name: kind, fill: fills[kind] };
}

/** What can be read on a colour, in either theme. @param {string} fill */
const inkOn = (fill) => (["captured", "duplicate"].includes(fill) ? "#000" : colour({ empty: "soft", pending: "ink" }[fill] ?? "card"));

/** @param {Scene} scene @param {Row} row @param {TimedRound} round */
export function drawFrames(scene, row, round) {
  const { plot } = scene;
  const [top, slots] = [{ y: row.y, height: framesPx - 2 }, { y: row.y + framesPx, height: row.height - framesPx }];
  for (const frame of round.frames) {
    const { time, query_time: query } = frame;
    if (!time || !plot.shows(time)) continue;
    const name = `Round ${round.round}, frame ${frame.frame}`;
    const size = (query ? "" : "at least ") + plural(frame.slots, "slot") + (frame.channels ? ` on ${frame.channels} channels` : "");
    plot.bar(time, top, "wash");
    plot.caption([query?.[1] ?? time[0], time[1]], top, [` ${name}: ${size}`, ` Frame ${frame.frame}: ${size}`, ` Frame ${frame.frame}`, ` ${frame.frame}`], colour("ink"));
    plot.target(time, top, () => ({
      lines: [`${name}: ${size}`, whenText(scene.clock, time), ...(query ? [`The query ${query[1] > query[0] ? `took ${lengthText(query[1] - query[0])}` : "took no time"}, with ${plural(frame.backlog, "sensor")} waiting.`] : [])],
      click: () => scene.zoomTo(time),
    }));
    drawSlots(scene, slots, round, frame);
    if (query) {
      plot.bar(query, plot.widthPx(time) > 12 ? row : top, "ink");
      plot.caption(query, top, ["query"]);
      if (plot.widthPx(time) > 12) plot.bar([query[0], query[0]], { y: row.y + row.height, height: plot.height }, "soft", { opacity: 0.25, leastPx: 1 });
      plot.drawn.add("query");
    }
  }
}

/** @param {Scene} scene @param {Row} row @param {TimedRound} round @param {Frame} frame */
function drawSlots(scene, row, round, frame) {
  const { plot } = scene;
  const [stack, channels] = [stackOf(frame), frame.channels ?? 1];
  const rowOf = (/** @type {number} */ slot) => ({ y: row.y + (((slot - 1) % stack) * row.height) / stack, height: row.height / stack - (stack > 1 ? 1 : 0) });
  const draw = (/** @type {number} */ number, /** @type {Interval} */ time, /** @type {Slot | undefined} */ busy) => {
    const kind = busy ? kindOf(busy) : "empty";
    plot.bar(time, rowOf(number), fills[kind], { leastPx: 0.5 });
    plot.caption(time, rowOf(number), [`slot ${number}: ${kind}`, `${number}`], inkOn(fills[kind]));
    if (busy?.jammed) plot.bar(time, { y: rowOf(number).y + rowOf(number).height - 3, height: 3 }, "fault", { leastPx: 0.5 });
    plot.drawn.add(kind).add(busy?.jammed ? "jammed" : kind);
    plot.target(time, rowOf(number), () => ({
      lines: slotLines(frame, number, busy, true).toSpliced(1, 0, whenText(scene.clock, time)), click: () => scene.pick(round.round, frame.frame, number),
    }));
  };
  for (const lull of frame.lulls?.filter(({ time }) => plot.shows(time)) ?? []) {
    const [start, end] = lull.time;
    const turns = Math.ceil((lull.last - lull.first + 1) / channels);
    const turnS = (end - start) / turns;
    if (turnS < 3 * (plot.timeAt(1) - plot.timeAt(0))) {
      plot.bar(lull.time, row, "empty", { leastPx: 0, gapPx: 0 });
      plot.target(lull.time, row, () => ({ lines: [`Frame ${frame.frame}: ${plural(lull.last - lull.first + 1, "empty slot")}`, whenText(scene.clock, lull.time)], click: () => scene.zoomTo(lull.time) }));
      continue;
    }
    for (let turn = Math.max(0, Math.floor((plot.shown[0] - start) / turnS)); turn < turns && start + turn * turnS < plot.shown[1]; turn++) {
      for (let depth = 0; depth < stack; depth++) draw(lull.first + turn * channels + depth, [start + turn * turnS, start + (turn + 1) * turnS], undefined);
    }
  }
  const taken = new Set(stack > 1 && scene.run.has_slots ? frame.busy.map(({ slot }) => slot) : []);
  for (const busy of frame.busy) {
    if (!busy.time || !plot.shows(busy.time)) continue;
    const first = busy.slot - ((busy.slot - 1) % stack);
    for (let beside = first; taken.size > 0 && beside < first + stack; beside++) {
      if (!taken.has(beside)) draw(beside, busy.time, undefined);
      taken.add(beside);
    }
    draw(busy.slot, busy.time, busy);
  }
}

/** Each value holds until the next. @param {Step[]} steps @param {number} end @returns {{time: Interval, value: number}[]} */
const held = (steps, end) => steps.map(([at, value], i) => ({ time: [at, steps[i + 1]?.[0] ?? end], value }));

/** @param {Scene} scene @param {Rows} rows @param {number} node @param {Lane} lane @param {Lanes} lanes @param {Sending[]} sendings the sensor's */
export function drawDoings(scene, rows, node, lane, lanes, sendings) {
  const { plot, clock } = scene;
  const rounds = scene.rounds.map((round) => round.lanes?.[node] ?? {});
  const first = scene.rounds[0].round;
  /** @type {Interval} */
  const all = [startOf(clock, first), startOf(clock, first + rounds.length)];
  const waiting = first > lanes.first ? (lane.columns[first - lanes.first - 1].queue ?? 0) : lane.waiting;
  const levels = held(rounds.flatMap((round) => round.levels ?? []), all[1]);
  const queue = held([[all[0], waiting], ...rounds.flatMap((round) => round.queue ?? [])], all[1]);
  plot.store(rows.store, lane, scene.rounds.flatMap(({ round }, i) => {
    const steps = held(rounds[i].levels ?? [], startOf(clock, round + 1));
    // A real store changes all the time, but is booked only when the next round begins. The paper's gets its harvest at once.
    const next = scene.run.energy.joules_per_unit ? lanes.rounds?.[round + 1 - lanes.first]?.lanes?.[node]?.levels?.[0] : undefined;
    return steps.map(({ time, value }, k) => ({ time, low: value, high: value, rise: next && k === steps.length - 1 && time[1] > time[0] ? next[1] - value : 0 }));
  }));
  plot.target(all, rows, (time) => {
    const at = (/** @type {typeof levels} */ steps) => steps.findLast((step) => step.time[0] <= time);
    const [round, level] = [roundAt(clock, time), at(levels)];
    const { dark, offline } = lane.columns[round - lanes.first] ?? {};
    return { lines: [`Sensor ${node}, round ${round}${dark ? ": dark" : offline ? ": offline" : ""}`, whenText(scene.clock, [time, time]),
      ...(level ? [`stored ${levelText(lane, level.value, level.value / 1e6)} at ${timeText(clock, level.time[0])}`] : []), ...(clock.has_queues ? [`${plural(at(queue)?.value ?? 0, "reading")} waiting`] : []), ...faultLines(scene.faults, round)] };
  });

  const middle = { y: rows.radio.y + rows.radio.height / 2 - 0.5, height: 1 };
  for (const { round } of clock.has_tries ? scene.rounds : []) {
    const { dark, offline } = lane.columns[round - lanes.first];
    if (!dark && !offline) plot.bar([startOf(clock, round), startOf(clock, round + 1)], middle, "soft", { opacity: 0.6, gapPx: 0 });
    plot.drawn.add("asleep");
  }
  for (const time of rounds.flatMap((round) => round.listens ?? [])) {
    plot.bar(time, { y: rows.radio.y + 2, height: rows.radio.height - 4 }, "ink");
    plot.target(time, rows.radio, () => ({ lines: [`Sensor ${node} listens for a query`, whenText(scene.clock, time)] }));
  }
  for (const { time, value } of queue.filter((step) => step.value > 0 && plot.shows(step.time))) {
    plot.bar(time, rows.queue, "soft", { opacity: Math.min(0.55, 0.12 + 0.08 * value), leastPx: 0, gapPx: 0 });
    plot.caption(time, rows.queue, [`  ${count(value)} waiting`, `  ${value}`], colour("ink"));
    plot.drawn.add("waiting");
  }
  drawMarks(scene, rows.queue, node, rounds.flatMap((round) => round.marks ?? []));
  for (const sending of sendings) drawTry(scene, rows, sending);
}

/** @param {Scene} scene @param {Row} row @param {number} node @param {{at: number, kind: string, text: string}[]} marks */
function drawMarks(scene, row, node, marks) {
  const { plot } = scene;
  for (const { at, kind } of marks.filter((mark) => plot.shows([mark.at, mark.at]))) {
    const isFate = !["reading", "note", "power"].includes(kind);
    plot.glyph(at, row.y + row.height / 2, isFate ? glyphs.fate : kind === "reading" ? glyphs.reading : glyphs.note, isFate ? kind : "ink", !isFate);
    plot.drawn.add(isFate ? `fate ${kind}` : kind === "reading" ? kind : "note");
    const together = () => marks.filter((mark) => Math.abs(plot.x(mark.at) - plot.x(at)) < 4 && plot.shows([mark.at, mark.at]));
    plot.target([at, at], row, () => ({ lines: [`Sensor ${node} ${whenText(scene.clock, [at, at])}`, ...together().slice(0, 8).map(({ text }) => text)] }));
  }
}

/** @param {Sending} sending */
export const wordsOf = ({ round, frame, slot, sent }) => round.lanes?.[sent.node]?.tries?.find((told) => told.frame === frame.frame && told.slot === slot.slot)?.text;

/** @param {Scene} scene @param {Rows} rows @param {Sending} sending */
function drawTry(scene, { radio }, sending) {
  const { plot } = scene;
  const { round, frame, slot, time, sent } = sending;
  const { name, fill } = lookOf(sent);
  plot.bar(time, radio, fill, { leastPx: 2.5 });
  const [place, channel] = [sent.control ? "control" : `slot ${slot.slot}`, slot.channel ? `, channel ${slot.channel}` : ""];
  plot.caption(time, radio, [place + channel, place, slot.channel ? `ch ${slot.channel}` : `${slot.slot}`], inkOn(fill));
  const describe = () => ({ lines: [`Sensor ${sent.node} ${whenText(scene.clock, time)}`, wordsOf(sending) ?? ""], click: () => scene.pick(round.round, frame.frame, slot.slot, sent.node) });
  if (sent.answered && !sent.cancelled && (plot.widthPx(time) > 2 || sent.late)) {
    const isMissed = Boolean(sent.ack_lost || sent.silent);
    if (sent.late) plot.bar([time[1], sent.answered], { y: radio.y, height: 1.5 }, fill);
    plot.glyph(sent.answered, radio.y + 1, glyphs.answer, sent.received ? "delivered" : "collided", isMissed);
    plot.target([sent.answered, sent.answered], { y: radio.y - 8, height: 8 }, describe);
    if (plot.shows([sent.answered, sent.answered])) plot.drawn.add(isMissed ? "unheard" : sent.received ? "ACK" : "NACK");
  }
  if (plot.shows(time)) plot.drawn.add(name);
  plot.target(time, radio, describe);
}

/** How a try bears on the picked one, if it does. @param {Sending} other @param {Sending} picked */
function relation(other, picked) {
  if (other.sent === picked.sent) return "picked";
  if (other.slot === picked.slot) return "interferer";
  const [a, b] = [other, picked].map(({ sent, round }) => (sent.control ? NaN : (sent.reading ?? round.round)));
  if (other.sent.node === picked.sent.node && a === b) return other.frame === picked.frame ? "copy" : "same reading";
  const freed = other.frame === picked.frame && other.sent.received && picked.sent.freed_by?.includes(other.slot.slot);
  return freed && picked.slot.tries.some(({ node }) => node === other.sent.node) ? "freed it" : "";
}

/** Lights up the senders of the picked slot, or what bears on the picked try. @param {Scene} scene @param {Sending[]} sendings @param {Map<number, Rows>} rowsOf @param {Row} center */
export function drawPick({ plot, picked }, sendings, rowsOf, center) {
  if (!picked) return;
  const { pen } = plot;
  const inSlot = sendings.filter(({ round, frame, slot }) => round.round === picked.round.round && frame.frame === picked.frame.frame && slot.slot === picked.number);
  const own = inSlot.find(({ sent }) => sent.node === picked.sent?.node);
  let written = { y: 0, right: 0 };
  for (const other of own ? sendings : inSlot) {
    const [name, row] = [own ? relation(other, own) : "sender", rowsOf.get(other.sent.node)?.radio];
    if (!name || !row || !plot.shows(other.time)) continue;
    const [x, widthPx] = [plot.x(other.time[0]), Math.max(2.5, plot.widthPx(other.time) - 1)];
    Object.assign(pen, { strokeStyle: colour("ink"), lineWidth: other === own ? 2.5 : 1.25 }).strokeRect(x - 1.5, row.y - 1.5, widthPx + 3, row.height + 3);
    const right = Math.max(x + widthPx - 5, plot.left + pen.measureText(name).width);
    if (other === own || (written.y === row.y && right - pen.measureText(name).width < written.right + 6)) continue;
    Object.assign(pen, { strokeStyle: colour("card"), lineWidth: 3, lineJoin: "round", textAlign: "right" }).strokeText(name, right, row.y - 8);
    label(pen, name, right, row.y - 8, "right", colour("ink"));
    written = { y: row.y, right };
  }
  const [answered, row] = [own?.sent.answered, rowsOf.get(own?.sent.node ?? 0)?.radio];
  if (own && answered && row && !own.sent.cancelled) {
    const from = center.y + center.height;
    plot.bar([answered, answered], { y: from, height: row.y - 7 - from }, own.sent.received ? "delivered" : "collided");
    const word = own.sent.silent ? "answer withheld" : own.sent.ack_lost ? "ACK, lost" : own.sent.received ? "ACK" : "NACK";
    if (plot.shows([answered, answered])) label(pen, word, plot.x(answered) + 8, row.y - 7, "left", colour("ink"));
  }
}
