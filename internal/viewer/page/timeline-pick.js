// The slot or try that is picked on the timeline, in words.

import { byId, hint, make, plural } from "./dom.js";
import { senderTable } from "./round.js";
import { go, state } from "./state.js";
import { outcomeText, placeText } from "./strips.js";
import { wordsOf } from "./timeline-slots.js";
import { whenText } from "./timeline-time.js";

/** @import {Library} from "./timeline-data.js" */
/** @import {TimedRound} from "./timeline-types.js" */
/** @import {Frame, Interval, Slot, Try} from "./types.js" */

/** @typedef {{round: TimedRound, frame: Frame, number: number, busy: Slot | undefined, sent: Try | undefined, time: Interval | undefined}} Picked */

/** @param {Frame} frame @param {number} number @returns {Interval | undefined} */
function slotTime({ busy, lulls, channels = 1 }, number) {
  const turnOf = (/** @type {number} */ slot) => Math.floor((slot - 1) / channels);
  const lull = lulls?.find(({ first, last }) => first <= number && number <= last);
  if (!lull) return busy.find(({ slot }) => turnOf(slot) === turnOf(number))?.time;
  const turnS = (lull.time[1] - lull.time[0]) / (turnOf(lull.last) - turnOf(lull.first) + 1);
  const start = lull.time[0] + (turnOf(number) - turnOf(lull.first)) * turnS;
  return [start, start + turnS];
}

/** The state's slot. A try is picked if the state's sensor sent in it. @param {TimedRound | undefined} round @returns {Picked | undefined} */
export function pickedIn(round) {
  const frame = round?.frames.find((f) => f.frame === state.frame);
  if (!round || !frame || state.slot < 1 || state.slot > frame.slots) return undefined;
  const busy = frame.busy.find(({ slot }) => slot === state.slot);
  return { round, frame, number: state.slot, busy, sent: busy?.tries.find(({ node }) => node === state.sensor), time: slotTime(frame, state.slot) };
}

/** @param {Library} library @param {Picked | undefined} picked @param {number[]} nodes */
export function drawPicked({ run, clock }, picked, nodes) {
  const card = byId("picked");
  if (!picked) {
    card.replaceChildren(hint("Click a try or a slot for its facts. The wheel or + and − zoom; a drag or A and D move; a drag with Shift marks what to zoom to; 0 shows the whole run."));
    return;
  }
  const { round, frame, number, busy, sent, time } = picked;
  const button = (/** @type {string} */ text, /** @type {Partial<typeof state>} */ changes, className = "") => make("button", { className, onclick: () => go(changes) }, text);
  const absent = (busy?.tries ?? []).map(({ node }) => node).filter((node) => !nodes.includes(node)).slice(0, clock.most_lanes - nodes.length);
  const who = sent && nodes.includes(sent.node) ? "interferer" : "sender";
  const words = busy && sent && time && wordsOf({ round, frame, slot: busy, time, sent });
  const title = `Round ${round.round}, ${placeText(frame, number).toLowerCase()}: ${outcomeText(busy, run.has_slots && round.whole)}`;
  card.replaceChildren(
    make("div", {},
      make("h2", {}, title, " ", make("span", { className: "hint" }, time ? whenText(clock, time) : "")),
      words ? make("p", {}, words) : "",
      make("div", { className: "chips" },
        absent.length > 0 ? button(`Add ${absent.length === 1 ? `the lane of ${who} ${absent[0]}` : `the lanes of ${plural(absent.length, who)}`}`, { lanes: String([...nodes, ...absent]) }, "primary") : "",
        sent && !sent.control ? button("Story of this reading", { view: "sensor", round: sent.reading ?? round.round }) : "",
        button("Open in the round view", { view: "round" }), button("Let go", { frame: 0, slot: 0 }))),
    busy ? senderTable(run, busy, ({ node }) => go({ sensor: node, lanes: String(nodes.includes(node) || nodes.length === clock.most_lanes ? nodes : [...nodes, node]) })) : "");
}
