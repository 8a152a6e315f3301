// Playing and stepping, by buttons and keys.

import { byId, clamp, isLoss, link, make, range, showSwitch } from "./dom.js";
import { heldFrom, loadRound, loadSensor, loadSite } from "./source.js";
import { go, state } from "./state.js";
import { timelineKeys } from "./timeline.js";

/** @import {Overview} from "./types.js" */

/** @type {Record<string, number>} */
const beatMs = { slot: 120, frame: 500, round: 500, map: 250 };
const mostBlocksSearched = 50;

/** @type {Overview} */
let run;
/** @type {(error: unknown) => void} */
let report;
/** @type {symbol | null} Names the loop that is playing, so that one which was stopped ends. */
let playing = null;

/** Steps wait their turn: each starts from where the last one ended. */
let queue = Promise.resolve(true);

/** @param {() => Promise<boolean>} move resolves to false if there was nowhere to go */
function enqueue(move) {
  queue = queue.then(move).catch((error) => {
    report(error);
    return false;
  });
  return queue;
}

/** @param {number} direction 1 or -1 */
async function step(direction) {
  if (state.view === "map") {
    const [from, length] = [state.round, (await loadSite(run)).period_rounds];
    await go({ round: clamp(from + direction * length, run.rounds.first, run.rounds.last), over: "period" });
    return state.round !== from;
  }
  const needsSlots = state.step !== "round" || ["round", "sensor", "timeline"].includes(state.view);
  const next = needsSlots ? heldFrom(run, state.round + direction, direction) : state.round + direction;
  const hasNext = run.rounds.first <= next && next <= run.rounds.last;
  const view = state.view === "timeline" ? "timeline" : "round";
  if (state.step === "round") {
    if (hasNext) await go({ round: next });
    return hasNext;
  }
  const bySlot = state.step === "slot";
  const { frames } = await loadRound(run, state.round);
  const index = frames.findIndex((frame) => frame.frame === state.frame);
  const slot = state.slot + direction;
  if (bySlot && index >= 0 && slot >= 1 && slot <= frames[index].slots) {
    await go({ view, slot });
    return true;
  }
  let [round, frame] = [state.round, frames[index + direction]];
  if (!frame) {
    if (!hasNext) return false;
    round = next;
    frame = /** @type {typeof frame} */ ((await loadRound(run, next)).frames.at(direction > 0 ? 0 : -1));
  }
  // A step by frame shows all of it, and so ends on its last slot.
  await go({ view, round, frame: frame?.frame ?? 0, slot: bySlot && direction > 0 ? 1 : (frame?.slots ?? 0) });
  return true;
}

/** @param {number} direction */
async function stepToLoss(direction) {
  const causes = run.fates.filter(isLoss).map((fate) => fate.name);
  let round = state.round + direction;
  for (let blocks = 0; blocks < mostBlocksSearched && heldFrom(run, round, direction); blocks++) {
    const block = await loadSensor(run, state.sensor, heldFrom(run, round, direction));
    const losses = block.stories.filter((story) => causes.includes(story.fate) && (story.round - state.round) * direction > 0);
    const nearest = losses.at(direction > 0 ? 0 : -1);
    if (nearest) {
      await go({ view: state.view === "timeline" ? "timeline" : "sensor", round: nearest.round });
      return true;
    }
    round = direction > 0 ? block.last + 1 : block.first - 1;
  }
  throw new Error(`sensor ${state.sensor} has no loss between here and round ${round - direction}`);
}

/** @param {boolean} wanted */
async function play(wanted) {
  const loop = Symbol();
  playing = wanted ? loop : null;
  byId("play").textContent = wanted ? "Pause" : "Play";
  while (playing === loop) {
    const beat = new Promise((resolve) => setTimeout(resolve, beatMs[state.view === "map" ? "map" : state.step]));
    if (!(await enqueue(() => step(1))) && playing === loop) play(false);
    await beat;
  }
}

/** @type {Record<string, () => unknown>} */
const keys = {
  " ": () => play(!playing),
  arrowleft: () => enqueue(() => step(-1)),
  arrowright: () => enqueue(() => step(1)),
  p: () => enqueue(() => stepToLoss(-1)),
  n: () => enqueue(() => stepToLoss(1)),
  s: () => go({ step: "slot" }),
  f: () => go({ step: "frame" }),
  r: () => go({ step: "round" }),
  1: () => go({ view: "network" }),
  2: () => go({ view: "round" }),
  3: () => go({ view: "sensor" }),
  4: () => go({ view: "timeline" }),
  5: () => go({ view: "map" }),
};

/** @param {KeyboardEvent} event */
function onKey(event) {
  const action = { ...keys, ...(state.view === "timeline" && timelineKeys) }[event.key.toLowerCase()];
  const isTyping = /** @type {Element} */ (event.target).matches("input:not([type=range]), select");
  if (!action || isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
}

/** @param {string} id @param {number} value @param {number} min @param {number} max @param {(value: number) => void} choose */
function showNumber(id, value, min, max, choose) {
  const input = /** @type {HTMLInputElement} */ (byId(id));
  Object.assign(input, { min, max, value });
  input[input.type === "range" ? "oninput" : "onchange"] = () => choose(clamp(Math.round(input.valueAsNumber) || min, min, max));
}

/** A view of the whole run would show little of one round. @param {number} round @param {number} [sensor] */
const visit = (round, sensor = state.sensor) => go({ view: ["sensor", "timeline"].includes(state.view) ? state.view : "round", round, sensor, from: "", to: "" });

/** Offers the rounds of note, and says which rounds a file holds. */
function drawHighlights() {
  const highlights = run.highlights.filter(({ round }) => heldFrom(run, round, 1) === round).toSorted((a, b) => a.round - b.round);
  const menu = /** @type {HTMLSelectElement} */ (byId("highlights"));
  menu.replaceChildren(make("option", { hidden: true }, "Go to…"), ...highlights.map(({ round, what }) => make("option", {}, `Round ${round}: ${what}`)));
  menu.onchange = () => {
    const { round, node } = highlights[menu.selectedIndex - 1];
    menu.selectedIndex = 0;
    menu.blur(); // or it would keep the keys
    visit(round, node);
  };
  menu.hidden = highlights.length === 0;
  byId("held").hidden = run.held[0].first === run.rounds.first && run.held[0].last === run.rounds.last;
  byId("held").replaceChildren("This file has an overview of the whole run, and the slots and stories of ", ...run.held.flatMap(({ first, last }, i) => {
    const within = highlights.filter(({ round }) => first <= round && round <= last);
    const reasons = within.length > 0 ? ` (${within.map(({ what }) => what).join("; ")})` : "";
    return [link(range("round", first, last), () => visit(within[0]?.round ?? first, within[0]?.node)), reasons + (i < run.held.length - 1 ? ", " : ".")];
  }));
}

/** @param {Overview} shown @param {(error: unknown) => void} onError */
export function drawTransport(shown, onError) {
  const isNew = run !== shown;
  [run, report] = [shown, onError];
  if (isNew) drawHighlights();
  document.onkeydown = onKey;
  for (const [id, key] of Object.entries({ play: " ", back: "arrowleft", forward: "arrowright", "previous-loss": "p", "next-loss": "n" })) byId(id).onclick = keys[key];
  showSwitch("views", state.view, (view) => go({ view }));
  byId("steps").hidden = state.view === "map"; // it steps by its periods
  showSwitch("steps", state.step, (unit) => go({ step: unit }));
  for (const id of ["scrub", "round-number"]) showNumber(id, state.round, run.rounds.first, run.rounds.last, (round) => go({ round }));
  showNumber("sensor-number", state.sensor, 1, run.sensors, (sensor) => go({ view: "sensor", sensor }));
}
