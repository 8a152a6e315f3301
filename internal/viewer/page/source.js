// Where documents come from: the server, or the file that holds the page.

import { bytesOf, clamp, range } from "./dom.js";

/** @import {Clock, Lanes} from "./timeline-types.js" */
/** @import {Overview, Round, Block, Site, Readout, Explanation} from "./types.js" */

const packed = document.getElementById("documents")?.textContent;

/** @type {Promise<Record<string, any>> | null} */
const embedded = packed ? new Response(new Blob([bytesOf(packed)]).stream().pipeThrough(new DecompressionStream("gzip"))).json() : null;

/** @param {string} path @param {RequestInit} [request] */
async function ask(path, request) {
  const response = await fetch(`api/${path}`, request).catch(() => {
    throw new Error("the viewer does not answer; start 'ehnet view' again");
  });
  if (!response.ok) throw new Error((await response.text()).trim());
  return response.json();
}

/**
 * @param {Record<string, string>} settings changes to the scenario, which is then run again
 * @returns {Promise<Overview>}
 */
export async function loadOverview(settings) {
  if (embedded) return (await embedded).overview;
  if (Object.keys(settings).length === 0) return ask("overview");
  return ask("run", { method: "POST", body: JSON.stringify(settings) });
}

/** The last answer of each kind, which stepping asks for again and again. */
const last = Object.fromEntries(["round", "sensor", "site", "period"].map((kind) => [kind, { path: "", answer: Promise.resolve() }]));

/** @param {keyof typeof last} kind @param {Overview} run @param {string} query @returns {Promise<any>} */
function askOnce(kind, run, query) {
  const path = `${kind}?run=${encodeURIComponent(run.run_id)}&${query}`;
  if (last[kind].path !== path) {
    last[kind] = { path, answer: ask(path) };
    last[kind].answer.catch(() => (last[kind].path = ""));
  }
  return last[kind].answer;
}

/**
 * The nearest round that has its slots and stories, from one on in a direction; 0 if there is none.
 * @param {Overview} run @param {number} round @param {number} direction 1 or -1
 */
export function heldFrom({ held }, round, direction) {
  const span = direction > 0 ? held.find(({ last }) => last >= round) : held.findLast(({ first }) => first <= round);
  return span ? clamp(round, span.first, span.last) : 0;
}

/** @param {Overview} run @param {string} what */
function notInFile(run, what) {
  return new Error(`${what} is not in this file, which has the slots and stories of ${run.held.map(({ first, last }) => range("round", first, last)).join(", ")}`);
}

/** @param {Overview} run @param {number} round @returns {Promise<Round>} */
export async function loadRound(run, round) {
  if (!embedded) return askOnce("round", run, `round=${round}`);
  return (await embedded)[`round/${round}`] ?? Promise.reject(notInFile(run, `round ${round}`));
}

/** @param {Overview} run @returns {Promise<Clock>} */
export const loadClock = async (run) => (embedded ? (await embedded).clock : ask(`clock?run=${encodeURIComponent(run.run_id)}`));

/** @param {Overview} run @param {{first: number, last: number}} span @param {number[]} nodes @param {AbortSignal} signal @returns {Promise<Lanes>} */
export const loadLanes = (run, { first, last }, nodes, signal) => ask(`timeline?run=${encodeURIComponent(run.run_id)}&first=${first}&last=${last}&nodes=${nodes}`, { signal });

/** All the lanes that a file has; null with a server. @param {Overview} run @returns {Promise<Lanes[] | null>} */
export async function storedLanes(run) {
  const file = await embedded;
  if (!file) return null;
  const held = run.held.map(({ first, last }, i) => ({ ...file[`lanes/${i}`], rounds: Array.from({ length: last - first + 1 }, (_, k) => file[`round/${first + k}`]).filter(Boolean) }));
  return held.concat(file["lanes/run"] ?? []);
}

/** @type {{run: Overview, node: number, block: Block} | null} */
let shown = null;

/**
 * The stories of a sensor in the block of rounds around one.
 * @param {Overview} run @param {number} node @param {number} round
 * @returns {Promise<Block>}
 */
export async function loadSensor(run, node, round) {
  const holdsRound = (/** @type {Block} */ block) => block.first <= round && round <= block.last;
  if (embedded) return (await embedded)[`sensor/${node}`]?.find(holdsRound) ?? Promise.reject(notInFile(run, `round ${round} of sensor ${node}`));
  if (shown?.run !== run || shown.node !== node || !holdsRound(shown.block)) {
    shown = { run, node, block: await askOnce("sensor", run, `node=${node}&round=${round}`) };
  }
  return shown.block;
}

/** @param {Overview} run @returns {Promise<Site>} */
export const loadSite = async (run) => (embedded ? (await embedded).site : askOnce("site", run, ""));

/** A gauge in the map's period that holds a round. @param {Overview} run @param {Site} site @param {string} gauge @param {number} round @returns {Promise<Readout>} */
export async function loadPeriod(run, site, gauge, round) {
  const first = round - ((round - run.rounds.first) % site.period_rounds);
  return embedded ? (await embedded)[`period/${gauge}/${first}`] : askOnce("period", run, `gauge=${gauge}&round=${first}`);
}

/** @param {{run: string, node: number, metric: string}} question @param {AbortSignal} signal @returns {Promise<Explanation>} */
export const askWhy = (question, signal) => ask("explain", { method: "POST", body: JSON.stringify(question), signal });
