// The round view: its frames, its backlog, one slot's senders, and its readings.

import { dateText } from "./calendar.js";
import { Chart, blank } from "./chart.js";
import { byId, colour, count, fateColour, fixed, hint, key, largest, link, make, percent, plural, row, short, showTiles } from "./dom.js";
import { go, state } from "./state.js";
import { answerText, drawStrips, kindOf, outcomeText, placeText, ratioName, sirText } from "./strips.js";

/** @import {Overview, Round, Slot, Try} from "./types.js" */

const mostChips = 200;
const mostSenderRows = 100;

/** @param {Overview} run @param {Round} round */
export function drawRound(run, round) {
  const slots = round.frames.reduce((sum, frame) => sum + frame.slots, 0);
  const busy = round.frames.flatMap((frame) => frame.busy);
  const having = (/** @type {string} */ outcome) => busy.filter((slot) => slot.outcome === outcome).length;
  const [duplicates, drowned, captured, late, control] = ["duplicate", "drowned", "captured", "late", "control"].map((kind) => busy.filter((slot) => kindOf(slot) === kind).length);
  const jammed = busy.filter((slot) => slot.jammed).length;
  const remarks = (/** @type {unknown[]} */ ...parts) => parts.filter(Boolean).join(", ");
  const readings = Object.values(round.readings).reduce((sum, nodes) => sum + nodes.length, 0);
  const delivered = round.readings.delivered?.length ?? 0;
  const isComplete = run.has_slots && round.whole;
  const isKnown = run.has_delivery && round.whole && !(run.has_buffers && round.readings.unknown);
  const phase = round.round <= run.warmup ? "in the warm-up" : "measured";
  showTiles("round-tiles", [
    ["Round", String(round.round), remarks(round.date && dateText(new Date(round.date)), round.whole ? phase : "only its start is shown")],
    ["Delivery probability", isKnown ? fixed(delivered / readings) : "n/a", `${count(delivered)} of ${plural(readings, "reading")}${run.has_buffers ? " taken in it, sooner or later" : ""}`],
    ["Time efficiency", isComplete && run.has_efficiency ? fixed(round.arrivals / slots) : "n/a", remarks(`${plural(round.arrivals, "reading")} in ${plural(slots, "slot")}`,
      `${count(captured)} captured`, late && `${count(late)} late`, control && `${count(control)} control`, duplicates && plural(duplicates, "duplicate"))],
    ["Frames", count(round.frames.length), round.center_down ? "the fusion center is down" :
      remarks(`${percent(having("collided") - drowned, slots)} of their slots collided`, drowned && `${percent(drowned, slots)} drowned`, jammed && `${count(jammed)} jammed`)],
  ]);
  drawStrips(round, isComplete);
  byId("to-timeline").onclick = () => go({ view: "timeline", lanes: "", from: "", to: "", sensor: pickedSender(round) });
  drawBacklog(round);
  drawSlot(run, round, isComplete);
  drawReadings(run, round);
}

/** The state's sensor, unless the picked slot has only others. @param {Round} round */
function pickedSender(round) {
  const senders = round.frames.find((f) => f.frame === state.frame)?.busy.find((slot) => slot.slot === state.slot)?.tries.map((sent) => sent.node) ?? [];
  return senders.includes(state.sensor) ? state.sensor : (senders[0] ?? state.sensor);
}

/** @param {Round} round */
function drawBacklog(round) {
  const frames = round.frames.filter((frame) => frame.announced > 0);
  const legend = byId("backlog-legend");
  if (frames.length === 0) {
    legend.replaceChildren();
    blank("backlog", "There is no query in this round.");
    return;
  }
  const chart = new Chart("backlog",
    { min: 0.5, max: frames[frames.length - 1].frame + 0.5, title: "Frame", whole: true },
    { min: 0, max: 1.1 * largest([1, ...frames.flatMap((f) => [f.backlog, f.estimate])]), title: "Sensors waiting", whole: true });
  if (state.frame > 0) chart.band(state.frame - 0.5, state.frame + 0.5, colour("accent"));
  const [bars, ink] = [colour("pending"), colour("ink")];
  for (const f of frames) chart.bar(f.frame - 0.32, f.frame + 0.32, f.backlog, bars);
  chart.line(frames.map((f) => [f.frame, f.estimate]), ink, { widthPx: 1.25 });
  for (const f of frames) if (f.estimate !== null && frames.length <= 60) chart.dot(f.frame, f.estimate, ink);
  legend.replaceChildren(key("true", bars), frames.some((f) => f.estimate !== null) ? key("estimated", ink, "dot") : "The protocol makes no estimate.");
  chart.point((x) => {
    const f = frames.find((frame) => frame.frame === Math.round(x));
    if (!f) return null;
    const lines = [`Frame ${f.frame}: ${plural(f.announced, "slot")}`, `true backlog ${count(f.backlog)}`];
    return { lines: f.estimate === null ? lines : [...lines, `estimated ${fixed(f.estimate, 2)}`], click: () => go({ frame: f.frame, slot: 1 }) };
  });
}

/** @param {Overview} run @param {number} gain */
const powerText = (run, gain) => (run.tx_power_dbm === null ? short(gain) : `${fixed(run.tx_power_dbm + 10 * Math.log10(gain), 1)} dBm`);

/** The strongest first. @param {Overview} run @param {Slot} busy @param {(sent: Try) => void} choose */
export function senderTable(run, busy, choose) {
  const rows = busy.tries.toSorted((a, b) => (b.gain ?? 0) - (a.gain ?? 0)).slice(0, mostSenderRows).map((sent) => row("td", [
    link(`sensor ${sent.node}`, () => choose(sent)), sent.gain === null ? "" : powerText(run, sent.gain), sirText(sent) || "–", answerText(sent),
  ]));
  return make("table", {}, make("thead", {}, row("th", ["Sender", run.tx_power_dbm === null ? "Gain" : "Power", ratioName(busy), "Packet"])), make("tbody", {}, ...rows));
}

/** @param {Overview} run @param {Round} round @param {boolean} isComplete */
function drawSlot(run, round, isComplete) {
  const frame = round.frames.find((f) => f.frame === state.frame);
  const card = byId("slot");
  if (!frame || state.slot < 1 || state.slot > frame.slots) {
    card.replaceChildren(make("h2", {}, "Slot"), hint("Click a slot, or step by slot, to see who sent in it."));
    return;
  }
  const busy = frame.busy.find((slot) => slot.slot === state.slot);
  card.replaceChildren(make("h2", {}, `${placeText(frame, state.slot)}: ${outcomeText(busy, isComplete)}`));
  if (busy) {
    card.append(senderTable(run, busy, (sent) => go({ view: "sensor", sensor: sent.node, round: sent.reading ?? round.round })));
    if (busy.senders > Math.min(busy.tries.length, mostSenderRows)) card.append(hint(`${plural(busy.senders, "sensor")} sent in all.`));
    const freedBy = [...new Set(busy.tries.flatMap((sent) => sent.freed_by ?? []))];
    if (freedBy.length > 0) card.append(hint(`Cancelling what was decoded in ${freedBy.length > 1 ? "slots" : "slot"} ${freedBy.join(", ")} freed it: follow the arrows.`));
    if (busy.noise) card.append(hint(`The noise${busy.jammed ? ", with the jammer," : ""} is ${run.tx_power_dbm === null ? "as strong as a gain of" : "at"} ${powerText(run, busy.noise)}.`));
    if (run.threshold_db !== null) card.append(hint(`${busy.noise ? "Reception" : "Capture"} takes an ${ratioName(busy)} of ${run.threshold_db} dB.`));
    if (run.capture_off) card.append(hint("Capture is off."));
  }
  if (!busy && isComplete) card.append(hint("Nobody sent in it."));
  const query = [frame.payload && `payload ${frame.payload}`, frame.schedule && `a schedule of ${plural(frame.schedule.length / 2, "byte")}`, frame.slot_length && `slots of ${short(frame.slot_length / 1e6)} ms`].filter(Boolean);
  if (query.length > 0) card.append(hint(`The frame’s query had ${query.join(", ")}.`));
  card.append(...frame.notes.slice(0, mostSenderRows).map((note) => hint(`The fusion center noted: ${note}`)));
}

/** @param {Overview} run @param {Round} round */
function drawReadings(run, round) {
  // Losses come first: they are what one looks for.
  const fates = [...run.fates.slice(1), run.fates[0]].filter((fate) => round.readings[fate.name]);
  byId("readings").replaceChildren(...fates.flatMap(({ name, meaning }) => {
    const nodes = round.readings[name];
    const chips = nodes.slice(0, mostChips).map((sensor) => make("button", { onclick: () => go({ view: "sensor", sensor }) }, String(sensor)));
    const heading = key(`${count(nodes.length)} ${name}`, fateColour(run, name));
    heading.append(hint(meaning));
    return [heading, make("div", { className: "chips" }, ...chips, nodes.length > chips.length ? hint(`and ${count(nodes.length - chips.length)} more`) : "")];
  }));
}
