// What the timeline has read, and what it reads next. It draws from what is at hand meanwhile.

import { clamp } from "./dom.js";
import { loadClock, loadLanes, storedLanes } from "./source.js";

/** @import {Lanes, Clock} from "./timeline-types.js" */
/** @import {Overview, Span} from "./types.js" */

const mostKept = 8;

/** @param {Span} span */
export const lengthOf = ({ first, last }) => last - first + 1;

/** @param {Span} a @param {Span} b */
const shared = (a, b) => Math.max(0, Math.min(a.last, b.last) - Math.max(a.first, b.first) + 1);

export class Library {
  /** The newest first. @type {(Lanes & {nodes?: number[]})[]} */
  #kept;
  /** @type {{span: Span, nodes: string, stop: AbortController, done: Promise<void>} | null} */
  #reading = null;

  /** @param {Overview} run */
  static async open(run) {
    return new Library(run, await loadClock(run), await storedLanes(run));
  }

  /** @param {Overview} run @param {Clock} clock @param {Lanes[] | null} stored all that a file has; null with a server */
  constructor(run, clock, stored) {
    this.run = run;
    this.clock = clock;
    this.isFile = stored !== null;
    this.#kept = stored ?? [];
  }

  /** Whether the rounds are few enough to be drawn slot by slot. @param {Span} span */
  isClose(span) {
    return lengthOf(span) <= this.clock.slot_rounds;
  }

  /** Columns are fine enough while a third of them are on the screen. @param {Span} span @param {number[]} nodes */
  #enough(span, nodes) {
    return this.#kept.find((lanes) => shared(lanes, span) === lengthOf(span) && nodes.every((node) => lanes.nodes?.includes(node) ?? true) &&
      (this.isClose(span) ? lanes.rounds : lanes.column_rounds === 1 || lengthOf(lanes) <= 3 * lengthOf(span) + 4));
  }

  /** What to draw: enough, or else the finest that fills a good part of the screen. @param {Span} span @param {number[]} nodes @returns {Lanes | undefined} */
  best(span, nodes) {
    const touching = this.#kept.filter((lanes) => shared(lanes, span) > 0);
    const fair = touching.filter((lanes) => 2 * shared(lanes, span) >= lengthOf(span) || (lanes.rounds && this.isClose(span)));
    return this.#enough(span, nodes) ?? fair.toSorted((a, b) => a.column_rounds - b.column_rounds)[0] ?? touching.toSorted((a, b) => shared(b, span) - shared(a, span))[0];
  }

  /** @param {number} number @param {number[]} nodes */
  round(number, nodes) {
    return this.#enough({ first: number, last: number }, nodes)?.rounds?.find(({ round }) => round === number);
  }

  /** @param {Span} span @param {number[]} nodes */
  lacks(span, nodes) {
    return !this.isFile && !this.#enough(span, nodes);
  }

  /** Reads a margin too, for the next move, and gives up a reading that has become needless. @param {Span} span @param {number[]} nodes */
  async read(span, nodes) {
    if (!this.lacks(span, nodes)) return;
    const { rounds } = this.run;
    const room = this.isClose(span) ? (this.clock.slot_rounds - lengthOf(span)) / 2 : Infinity;
    const margin = Math.floor(Math.min(room, 2 + lengthOf(span) / 2));
    const wider = { first: clamp(span.first - margin, rounds.first, rounds.last), last: clamp(span.last + margin, rounds.first, rounds.last) };
    const before = this.#reading;
    if (before?.nodes === String(nodes) && shared(before.span, span) === lengthOf(span) && lengthOf(before.span) <= lengthOf(wider)) return before.done;
    before?.stop.abort();
    const stop = new AbortController();
    const done = loadLanes(this.run, wider, nodes, stop.signal).then((lanes) => {
      // The whole run takes longest to read again.
      const whole = this.#kept.find((old) => lengthOf(old) === lengthOf(rounds));
      this.#kept = [{ ...lanes, nodes }, ...this.#kept.filter((old, i) => i < mostKept || old === whole)];
    }, (error) => (stop.signal.aborted ? undefined : Promise.reject(error))).finally(() => {
      if (this.#reading?.stop === stop) this.#reading = null;
    });
    this.#reading = { span: wider, nodes: String(nodes), stop, done };
    return done;
  }
}
