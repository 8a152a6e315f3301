// A round's frames as strips of slots.

import { label, point, surface } from "./chart.js";
import { byId, colour, count, fixed, key, plural } from "./dom.js";
import { go, state } from "./state.js";

/** @import {Frame, Round, Slot, Try} from "./types.js" */

/** @typedef {{frame: Frame, slot: number, busy: Slot | undefined, x: number, y: number}} Cell */

/** @type {Record<string, string>} */
export const fills = {
  empty: "empty", successful: "delivered", captured: "captured", late: "late", control: "control", duplicate: "duplicate", collided: "collided", drowned: "noise", unknown: "soft",
};

const cell = { widthPx: 13, heightPx: 22, gapPx: 2, rowPx: 28 };
// A longer round is shown a page at a time: the one that holds the picked slot.
const pageSlots = 4000;
// With more frames than this, as in tree splitting, they follow each other on a line.
const mostLabelledFrames = 24;
// A frame over more channels than this is shown as one line, in the order of its slots.
const mostStackedChannels = 16;
const mostListedSenders = 12;
const channelsPx = 40;

/** How many rows a frame's slots take. @param {Frame} frame */
export const stackOf = ({ channels = 1 }) => (channels <= mostStackedChannels ? channels : 1);

/** @param {Round} round @param {number} widthPx */
function layOut(round, widthPx) {
  const picked = round.frames.reduce((sum, f) => sum + (f.frame < state.frame ? f.slots : f.frame === state.frame ? Math.min(f.slots, state.slot) : 0), 0);
  const skipped = Math.floor(Math.max(0, picked - 1) / pageSlots) * pageSlots;
  const labelled = round.frames.length <= mostLabelledFrames;
  const leftPx = (labelled ? 128 : 76) + (round.frames.some((frame) => stackOf(frame) > 1) ? channelsPx : 0);
  const cells = /** @type {Cell[]} */ ([]);
  const labels = /** @type {{frame: Frame, y: number}[]} */ ([]);
  const channels = /** @type {{text: string, x: number, y: number}[]} */ ([]);
  let [x, y, before, linePx] = [Infinity, 3, 0, 0];
  for (const frame of round.frames) {
    const [from, to] = [Math.max(1, skipped - before + 1), Math.min(frame.slots, skipped + pageSlots - before)];
    before += frame.slots;
    const busy = new Map(from <= to ? frame.busy.map((slot) => [slot.slot, slot]) : []);
    const stack = stackOf(frame);
    for (let slot = from; slot <= to; slot++) {
      const depth = (slot - 1) % stack;
      if (slot === from) x = labelled ? Infinity : x + 5;
      if (x + cell.widthPx + 3 > widthPx) {
        const isApart = cells.length > 0 && (stack > 1 || (labelled && slot === from));
        [x, y, linePx] = [leftPx, y + linePx + (isApart ? 8 : 0), 0];
        if (slot === from || !labelled) labels.push({ frame, y });
      }
      if (x === leftPx && stack > 1) channels.push({ text: `ch ${depth + 1}`, x: x - 5, y: y + depth * cell.rowPx });
      cells.push({ frame, slot, busy: busy.get(slot), x, y: y + depth * cell.rowPx });
      linePx = Math.max(linePx, stack * cell.rowPx);
      if (depth === stack - 1) x += cell.widthPx + cell.gapPx;
    }
  }
  return { cells, labels, channels, labelled, skipped, total: before, heightPx: y + Math.max(linePx, cell.rowPx) + 8 };
}

/** @param {Try} sent */
export const sirText = (sent) => (sent.sir_db === null ? "" : `${fixed(sent.sir_db, 2)} dB`);

/** @param {Try} sent */
function receptionText(sent) {
  if (sent.cancelled) return "copy, cancelled";
  if (sent.received === null) return "unknown";
  if (!sent.received) return sent.drowned ? "drowned" : "not received";
  return (sent.duplicate ? "duplicate" : "received") + (sent.late ? ` after slot ${sent.freed_after}, in step ${sent.freed_nth} of the cancellation` : "");
}

/** @param {Try} sent */
export const answerText = (sent) => [
  sent.control && "control", sent.reading && `of round ${sent.reading}`, sent.payload && `payload ${sent.payload}`, receptionText(sent),
  !sent.cancelled && sent.gateway && `${sent.received ? "" : "nearest at "}gateway ${sent.gateway}`, !sent.cancelled && sent.silent && "answer withheld", sent.ack_lost && "ACK lost",
].filter(Boolean).join(", ");

/** @param {Slot} busy */
export const ratioName = (busy) => (busy.noise ? "SINR" : "SIR");

/** @param {Frame} frame @param {number} slot */
export const placeText = (frame, slot) => `Frame ${frame.frame}, slot ${slot}${frame.channels ? ` (channel ${((slot - 1) % frame.channels) + 1})` : ""}`;

/** The outcome, or what is more exactly true of it. @param {Slot} busy */
export function kindOf(busy) {
  const received = busy.tries.filter((sent) => sent.received);
  if (received.length > 0 && received.every((sent) => sent.control || sent.duplicate)) return received.some((sent) => sent.control) ? "control" : "duplicate";
  return busy.late ? "late" : busy.drowned ? "drowned" : busy.outcome;
}

/** @param {Frame} frame @param {number} slot @param {Slot | undefined} busy @param {boolean} isComplete */
export function slotLines(frame, slot, busy, isComplete) {
  const tries = busy?.tries ?? [];
  const lines = tries.slice(0, mostListedSenders).map((sent) => `sensor ${sent.node}: ${!busy || sent.sir_db === null ? "" : `${ratioName(busy)} ${sirText(sent)}, `}${answerText(sent)}`);
  const more = Math.max(busy?.senders ?? 0, tries.length) - lines.length;
  return [`${placeText(frame, slot)}: ${outcomeText(busy, isComplete)}`, ...lines, ...(more > 0 ? [`${plural(more, "more sender")}`] : [])];
}

/** @param {Slot | undefined} busy @param {boolean} isComplete whether the trace has every slot that was not empty */
export const outcomeText = (busy, isComplete) => (busy ? kindOf(busy) + (busy.jammed ? ", jammer on" : "") : isComplete ? "empty" : "nothing in the trace");

/** Whether a slot has a control packet that its colour does not show. @param {Slot} busy */
const hasLostControl = (busy) => kindOf(busy) !== "control" && busy.tries.some((sent) => sent.control);

/**
 * Marks tell the outcomes apart without colour. A slot that is still to come is shorter, and keeps its colour.
 * @param {CanvasRenderingContext2D} pen @param {Cell} at @param {Record<string, string>} inks @param {boolean} isToCome
 */
function drawCell(pen, { busy, x, y: top }, inks, isToCome) {
  const insetPx = isToCome ? 4 : 0;
  const [widthPx, heightPx, y] = [cell.widthPx, cell.heightPx - 2 * insetPx, top + insetPx];
  pen.fillStyle = inks.control;
  if (busy && hasLostControl(busy)) pen.fillRect(x, y - 3, widthPx, 2);
  const kind = busy ? kindOf(busy) : "empty";
  pen.fillStyle = inks.jammed;
  if (busy?.jammed) pen.fillRect(x, y + heightPx + 1, widthPx, 3);
  pen.fillStyle = inks[kind];
  pen.beginPath();
  pen.roundRect(x, y, widthPx, heightPx, 2);
  pen.fill();
  pen.fillStyle = pen.strokeStyle = inks.mark;
  pen.beginPath();
  const nth = busy?.tries.reduce((least, sent) => Math.min(least, sent.freed_nth ?? least), Infinity) ?? Infinity;
  if (nth < Infinity) {
    Object.assign(pen, { fillStyle: kind === "late" ? "#fff" : "#000", textAlign: "center" }).fillText(String(nth), x + widthPx / 2, y + heightPx / 2 + 0.5, widthPx - 1);
  } else if (kind === "captured") {
    pen.arc(x + widthPx / 2, y + heightPx / 2, 2.5, 0, 2 * Math.PI);
    pen.fill();
  } else if (kind === "control") {
    pen.fillRect(x + 3, y + 4, widthPx - 6, 2);
  } else if (kind === "duplicate") {
    pen.fillRect(x + 3, y + heightPx / 2 - 1, widthPx - 6, 2);
  } else if (kind === "drowned") {
    pen.fillRect(x + widthPx / 2 - 1, y + heightPx / 2 - 5, 2, 10);
  } else if (kind === "collided") {
    pen.moveTo(x + 3, y + heightPx / 2 + 4);
    pen.lineTo(x + widthPx - 3, y + heightPx / 2 - 4);
    pen.stroke();
  }
}

/** Outlines the other copies of a slot's packets, and draws an arrow from each slot whose packet freed another. @param {CanvasRenderingContext2D} pen @param {Cell} picked @param {Cell[]} cells */
function drawTies(pen, picked, cells) {
  const senders = new Set(picked.busy?.tries.filter((sent) => !sent.control).map((sent) => `${sent.node} ${sent.reading}`));
  const frees = (/** @type {Cell} */ from, /** @type {Cell} */ to) => to.busy?.tries.some((sent) => sent.freed_by?.includes(from.slot));
  Object.assign(pen, { strokeStyle: colour("ink"), fillStyle: colour("ink"), lineWidth: 1.25 });
  for (const at of cells) {
    if (at === picked || at.frame !== picked.frame || !at.busy?.tries.some((sent) => !sent.control && senders.has(`${sent.node} ${sent.reading}`))) continue;
    pen.setLineDash([3, 2]);
    pen.strokeRect(at.x - 1, at.y - 1, cell.widthPx + 2, cell.heightPx + 2);
    pen.setLineDash([]);
    for (const [from, to] of [[at, picked], [picked, at]].filter(([a, b]) => frees(a, b))) {
      const [x0, y0, x1, y1] = [from.x + cell.widthPx / 2, from.y + cell.heightPx + 1, to.x + cell.widthPx / 2, to.y + cell.heightPx + 1];
      const lowPx = Math.max(y0, y1) + 12;
      pen.stroke(new Path2D(`M${x0} ${y0} C${x0} ${lowPx} ${x1} ${lowPx + 4} ${x1} ${y1 + 4}`));
      pen.fill(new Path2D(`M${x1} ${y1 - 1} l4 7 h-8 z`));
    }
  }
}

/** @param {Round} round @param {boolean} isComplete */
export function drawStrips(round, isComplete) {
  const box = byId("strips-box");
  const { cells, labels, channels, labelled, skipped, total, heightPx } = layOut(round, box.clientWidth - 16); // less a scroll bar
  byId("strips").style.height = `${heightPx}px`;
  const { pen } = surface("strips");
  const inks = { ...Object.fromEntries(Object.entries(fills).map(([outcome, fill]) => [outcome, colour(fill)])), mark: colour("card"), jammed: colour("fault") };
  const noFrame = round.center_down ? "The fusion center is down in this round." : isComplete ? "The fusion center opened no frame in this round." : "The trace has no frame of this round.";
  if (cells.length === 0) label(pen, noFrame, 0, 14, "left");
  for (const { frame, y } of labels) {
    label(pen, `Frame ${frame.frame}`, 0, y + cell.heightPx / 2, "left", colour("ink"));
    const length = frame.slots < frame.announced ? `${count(frame.slots)} of ${count(frame.announced)}` : plural(frame.slots, "slot");
    if (labelled) label(pen, length, 118, y + cell.heightPx / 2, "right");
  }
  for (const { text, x, y } of channels) label(pen, text, x, y + cell.heightPx / 2, "right");
  pen.lineWidth = 1.5;
  let picked = null;
  for (const at of cells) {
    drawCell(pen, at, inks, picked !== null);
    if (at.frame.frame === state.frame && at.slot === state.slot) picked = at;
  }
  if (picked) {
    drawTies(pen, picked, cells);
    Object.assign(pen, { strokeStyle: colour("ink"), lineWidth: 2 });
    pen.strokeRect(picked.x - 1, picked.y - 1, cell.widthPx + 2, cell.heightPx + 2);
    if (picked.y < box.scrollTop || picked.y + cell.rowPx > box.scrollTop + box.clientHeight) box.scrollTop = picked.y - box.clientHeight / 2;
  }

  const busy = round.frames.flatMap((frame) => frame.busy);
  const listed = new Set(["empty", "successful", "captured", "collided", isComplete ? "" : "unknown", ...busy.map(kindOf)]);
  const outcomes = Object.keys(fills).filter((outcome) => listed.has(outcome));
  byId("strips-legend").replaceChildren(
    ...outcomes.map((outcome) => key({ empty: outcomeText(undefined, isComplete), late: "late (numbers give the order of cancellation)" }[outcome] ?? outcome, colour(fills[outcome]), outcome)),
    busy.some(hasLostControl) ? key("with a control packet", colour("control"), "jammed") : "",
    busy.some((slot) => slot.jammed) ? key("jammer on", colour("fault"), "jammed") : "",
    total > pageSlots ? `Slots ${count(skipped + 1)} to ${count(skipped + cells.length)} of ${count(total)}; step on for the rest.` : "Point at a slot for its senders.");
  point("strips", (x, y) => {
    const at = cells.find((c) => x >= c.x - 1 && x <= c.x + cell.widthPx + 1 && y >= c.y && y <= c.y + cell.heightPx);
    return at ? { lines: slotLines(at.frame, at.slot, at.busy, isComplete), click: () => go({ frame: at.frame.frame, slot: at.slot }) } : null;
  });
}
