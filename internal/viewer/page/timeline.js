// The timeline view: which sensors, which stretch of time, and which slot it shows.

import { byId, idRanges, plural, range, sentence } from "./dom.js";
import { go, state } from "./state.js";
import { Library, lengthOf } from "./timeline-data.js";
import { bounded, glide, listen, padded, pan, zoom } from "./timeline-moves.js";
import { drawPicked, pickedIn } from "./timeline-pick.js";
import { drawScene, roundsIn } from "./timeline-scene.js";
import { decimalsFor, lengthText, parseWindow, roundAt, startOf, timeOf, timeText, wholeRun } from "./timeline-time.js";

/** @import {Camera} from "./timeline-moves.js" */
/** @import {Picked} from "./timeline-pick.js" */
/** @import {Actions} from "./timeline-scene.js" */
/** @import {TimedRound} from "./timeline-types.js" */
/** @import {Interval, Overview} from "./types.js" */

const usualLanes = 5;
const slotsAroundPick = 40;
const restMs = 80; // of a move, before anything is read

/** @type {Library} */
let library;
/** What the state asks for. @type {{nodes: number[], window: Interval, round: TimedRound | undefined, picked: Picked | undefined}} */
let wanted;
/** The window on the screen, on its way to the wanted one; null to be there at once. @type {Interval | null} */
let shown = null;
let [lastPick, complaint, dueFrame, dueRead] = ["", "", 0, 0];

const input = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (byId(id));

/** A window as the address has it. @param {Interval} time */
function written(time) {
  const [from, to] = bounded(time, wholeRun(library.clock));
  const decimals = decimalsFor((to - from) / 1e4);
  return { from: String(Number(from.toFixed(decimals))), to: String(Number(to.toFixed(decimals))) };
}

/** @type {Camera} */
const camera = {
  wanted: () => wanted.window,
  whole: () => wholeRun(library.clock),
  moveTo(time, glides = true) {
    const { clock } = library;
    wanted.window = bounded(time, wholeRun(clock));
    if (!glides) shown = null;
    const { first, last } = roundsIn(clock, wanted.window);
    // The other views follow, unless that would let go of a slot.
    const stays = state.frame > 0 || (first <= state.round && state.round <= last);
    go({ ...(stays ? {} : { round: roundAt(clock, (wanted.window[0] + wanted.window[1]) / 2) }), ...written(time) });
  },
};

/** @type {Actions} */
const actions = {
  zoomTo: (time) => camera.moveTo(padded(time, 0.04)),
  open: (rounds) => (lengthOf(rounds) > 1 ? actions.zoomTo(timeOf(library.clock, rounds)) : go({ round: rounds.first, frame: 0, slot: 0, from: "", to: "" })),
  pick: (round, frame, slot, sensor = state.sensor) => go({ round, frame, slot, sensor, ...written(wanted.window) }),
  openSensor: (sensor) => go({ view: "sensor", sensor }),
};

/** The time in which the state's round was on the air. @returns {Interval} */
function airTime() {
  const whole = timeOf(library.clock, { first: state.round, last: state.round });
  const end = wanted.round?.frames.findLast(({ time }) => time)?.time?.[1] ?? 0;
  return end > whole[0] ? [whole[0], end] : whole;
}

/** The picked frame, or else the one in the middle of the screen, or the round's first. */
function frameTime() {
  const [frames, middle] = [wanted.round?.frames ?? [], (wanted.window[0] + wanted.window[1]) / 2];
  return (wanted.picked?.frame ?? frames.find(({ time }) => time && time[0] <= middle && middle <= time[1]) ?? frames[0])?.time ?? airTime();
}

/** The picked slot, or else the busy one nearest to the middle of the screen. */
function slotTime() {
  const distance = (/** @type {Interval} */ time) => Math.abs(time[0] + time[1] - wanted.window[0] - wanted.window[1]);
  const times = (wanted.round?.frames ?? []).flatMap(({ busy }) => busy.flatMap(({ time }) => (time ? [time] : [])));
  return wanted.picked?.time ?? times.sort((a, b) => distance(a) - distance(b))[0] ?? airTime();
}

/** @param {() => Interval} find needs the round's slots @param {number} margin */
async function closeIn(find, margin) {
  await library.read({ first: state.round, last: state.round }, wanted.nodes).catch(refuse);
  wanted.round = library.round(state.round, wanted.nodes);
  camera.moveTo(padded(find(), margin));
}

/** @type {Record<string, () => void>} */
const zooms = {
  in: () => zoom(camera, 1 / 2), out: () => zoom(camera, 2), run: () => camera.moveTo(padded(camera.whole(), 0.005)),
  round: () => closeIn(airTime, 0.03), frame: () => closeIn(frameTime, 0.03), slot: () => closeIn(slotTime, 1),
};

/** @type {Record<string, () => unknown>} */
export const timelineKeys = {
  "+": zooms.in, "=": zooms.in, "-": zooms.out, 0: zooms.run, a: () => pan(camera, -0.25), d: () => pan(camera, 0.25),
  escape: () => go({ frame: 0, slot: 0, ...written(wanted.window) }),
};

/** @param {Library} library @param {string} typed as in 3,17,40-42 */
function parseSensors({ run, clock }, typed) {
  const ids = typed.trim().replace(/\s*-\s*/g, "-").replace(/[\s,;]+/g, ",");
  const ranges = idRanges(ids);
  if (!/^(\d+(-\d*)?(,|$))+$/.test(ids) || ranges.length < ids.split(",").filter(Boolean).length) throw new Error("write sensors as in 3,17,40-42");
  const nodes = new Set();
  for (const { first, last } of ranges) {
    for (let node = first; node === first || node <= (last === Infinity ? run.sensors : last); node++) {
      if (node < 1 || node > run.sensors) throw new Error(`there is no sensor ${node}: the network has sensors 1 to ${run.sensors}`);
      if (nodes.add(node).size > clock.most_lanes) throw new Error(`the timeline has room for ${clock.most_lanes} sensors`);
    }
  }
  return /** @type {number[]} */ ([...nodes]);
}

/** The state's sensor and the senders of the picked slot; then those that met the sensor, and those that met any other. @param {Overview} run @param {TimedRound | undefined} round */
function usualSensors(run, round) {
  const slots = round?.frames.flatMap(({ busy }) => busy.map(({ tries }) => tries.map(({ node }) => node))) ?? [];
  const met = [pickedIn(round)?.busy?.tries.map(({ node }) => node) ?? [], ...slots.filter((nodes) => nodes.includes(state.sensor)), ...slots.filter((nodes) => nodes.length > 1), ...slots];
  return [...new Set([state.sensor, ...met.flat(), ...run.table.slice(0, usualLanes).map(({ node }) => node)])].slice(0, usualLanes);
}

/** Shows a reason beside the fields, until the next change. @param {unknown} error */
function refuse(error) {
  complaint = sentence(/** @type {Error} */ (error).message);
  drawStatus(0);
}

/** @param {number} columnRounds */
function drawStatus(columnRounds) {
  const all = roundsIn(library.clock, wanted.window);
  const visible = lengthOf(all) > 3 ? all : roundsIn(library.clock, padded(wanted.window, -0.04)); // a margin is no part of the round before
  const facts = [lengthText(wanted.window[1] - wanted.window[0]), range("round", visible.first, visible.last),
    columnRounds > 0 && `${columnRounds === 1 ? "a round" : plural(columnRounds, "round")} to a column`,
    columnRounds > 0 && library.isFile && library.isClose(visible) && "this file lacks their slots", library.lacks(all, wanted.nodes) && "reading…"];
  Object.assign(byId("lanes-status"), { textContent: complaint || facts.filter(Boolean).join(" · "), className: complaint ? "refused" : "hint" });
}

function drawTools() {
  const [from, to] = wanted.window;
  const [start, end] = [from, to].map((time) => timeText(library.clock, time, decimalsFor((to - from) / 200)));
  const fields = { "lanes-sensors": state.lanes, "lanes-time": `${start} to ${library.clock.epoch_ms === null ? end : end.replace(start.slice(0, 11), "")}` };
  for (const [id, value] of Object.entries(fields)) if (document.activeElement !== input(id)) input(id).value = value;
}

/** Draws, and goes on until the window has arrived and all that it shows has been read. @param {number} [sinceMs] */
function paint(sinceMs = 16) {
  cancelAnimationFrame(dueFrame);
  if (state.view !== "timeline") return;
  shown = glide(shown ?? wanted.window, wanted.window, sinceMs);
  drawStatus(drawScene(library, shown, wanted.nodes, wanted.picked, actions));
  const [isGliding, nowMs] = [shown !== wanted.window, performance.now()];
  if (isGliding) dueFrame = requestAnimationFrame(() => paint(performance.now() - nowMs));
  byId("lanes").ariaBusy = String(isGliding || library.lacks(roundsIn(library.clock, shown), wanted.nodes));
}

/** @param {Overview} run */
async function readWanted(run) {
  const here = { first: state.round, last: state.round };
  /** @type {number[]} */
  let nodes = [];
  try {
    nodes = state.lanes ? parseSensors(library, state.lanes) : [];
  } catch (error) {
    complaint = sentence(/** @type {Error} */ (error).message);
  }
  if (nodes.length === 0) {
    await library.read(here, []);
    nodes = usualSensors(run, library.round(here.first, []));
    go({ lanes: String(nodes) });
  }
  // The round's own slots are waited for only if the window, or a pick, hangs on them.
  if (!hasWindow() || state.frame > 0) await library.read(here, nodes);
  return nodes;
}

const hasWindow = () => state.from !== "" && Number.isFinite(Number(state.to) - Number(state.from)) && Number(state.to) > Number(state.from);

/** A round is shown whole, unless its picked slot would be too thin. @returns {Interval} */
function wantedWindow() {
  if (hasWindow()) return [Number(state.from), Number(state.to)];
  const [[start, end], slot] = [airTime(), wanted.picked?.time];
  const reach = slot ? slotsAroundPick * (slot[1] - slot[0]) : Infinity;
  if (!slot || end - start < 4 * reach) return padded([start, end], 0.03);
  const from = Math.max(start - reach / 20, slot[0] - reach);
  return [from, from + 2 * reach];
}

/** @param {Overview} run */
export async function drawTimeline(run) {
  if (library?.run !== run) [library, shown] = [await Library.open(run), null];
  complaint = "";
  const nodes = await readWanted(run);
  const round = library.round(state.round, nodes);
  wanted = { nodes, round, picked: pickedIn(round), window: wanted?.window };
  wanted.window = bounded(wantedWindow(), wholeRun(library.clock));

  const [pick, time] = [String([state.round, state.frame, state.slot]), wanted.picked?.time];
  if (lastPick && pick !== lastPick && time && (time[1] < wanted.window[0] || time[0] > wanted.window[1])) { // a step has left the screen
    pan(camera, ((time[0] + time[1]) / 2 - wanted.window[0]) / (wanted.window[1] - wanted.window[0]) - 0.5);
  }
  lastPick = pick;
  drawTools();
  drawPicked(library, wanted.picked, nodes);
  paint();
  clearTimeout(dueRead);
  const visible = roundsIn(library.clock, wanted.window);
  if (library.lacks(visible, nodes)) dueRead = setTimeout(() => library.read(visible, nodes).then(() => go({}), refuse), restMs);
}

/** @param {string} id @param {(typed: string) => void} take throws to refuse */
function onEnter(id, take) {
  input(id).onchange = () => {
    try {
      take(input(id).value);
      input(id).blur();
    } catch (error) {
      refuse(error);
    }
  };
  input(id).onfocus = () => input(id).select();
}

listen(camera);
addEventListener("scroll", () => wanted && paint());
for (const button of byId("lanes-zoom").querySelectorAll("button")) button.onclick = zooms[button.value];
onEnter("lanes-sensors", (typed) => go({ lanes: typed.trim() && parseSensors(library, typed) && typed.trim() }));
onEnter("lanes-time", (typed) => camera.moveTo(parseWindow(library.clock, typed, Math.max(wanted.window[0], startOf(library.clock, library.run.rounds.first)))));
