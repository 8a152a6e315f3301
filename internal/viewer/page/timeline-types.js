// The documents of the timeline. Times are in seconds since the run began, and levels in their lane's unit.

/** @import {Interval, Round, Span} from "./types.js" */

/**
 * @typedef {{starts: [round: number, time: number][], traced: Span[], epoch_ms: number | null, has_queues: boolean, has_tries: boolean, most_lanes: number, slot_rounds: number}} Clock
 * @typedef {{tries?: number, received?: number, collided?: number, drowned?: number, delivered?: number, lost?: number, cause?: string, dark?: number, offline?: number, queue?: number, levels?: [number, number]}} Column
 * @typedef {{group?: string, unit: string, brown_out?: number, turn_on?: number, waiting: number, columns: Column[]}} Lane
 * @typedef {[time: number, value: number]} Step
 * @typedef {{levels?: Step[], queue?: Step[], listens?: Interval[], marks?: {at: number, kind: string, text: string}[], tries?: {frame: number, slot: number, text: string}[]}} Doings
 * @typedef {Round & {lanes?: Record<number, Doings>}} TimedRound
 * @typedef {Span & {column_rounds: number, center: {slots: number, successful: number, collided: number, drowned: number}[], sensors: Record<number, Lane>, rounds?: TimedRound[]}} Lanes
 */

export {};
