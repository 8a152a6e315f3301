// The documents that package viewer sends. Energy is in ledger units.

/**
 * @typedef {{first: number, last: number}} Span
 * @typedef {{node: number, round: number}} Reading
 * @typedef {{readings: number, delivered: number, slots: number, successful: number, captured: number, collided: number, duplicates: number, delivery: Sample, efficiency: Sample}} Counts
 * @typedef {[part: number, whole: number]} Sample
 * @typedef {{name: string, label: string, meaning: string, value: number | null, text: string, interval: string, expected: boolean, bound: string, met: boolean, featured: boolean}} Measure
 * @typedef {{was: string, change: string, verdict: string}} Change
 * @typedef {{settings: {path: string, values: string[]}[], metrics: Record<string, Change | undefined>, fates: Fate[], readings: number, series: Counts[] | null}} Before
 * @typedef {{delivery: number | null, efficiency: number | null}} Metrics
 * @typedef {{name: string, meaning: string, count: number, example: Reading | null}} Fate
 * @typedef {{readings: number, fates: number[], tries: number, dark_rounds: number, mean_stored: number | null}} Tally
 * @typedef {Tally & {node: number, group: number}} SensorRow
 * @typedef {{path: string, name: string, value: string, allowed: string, doc: string, choices: string[] | null, unit?: string, for?: string[] | null}} Knob
 * @typedef {{unlimited: boolean, per_try: number, capacity: number, joules_per_unit: number, brown_out: number, turn_on: number, unit: string, per_unit: number}} Energy
 * @typedef {{name: string, ids: string, energy: Energy}} Group
 * @typedef {{relative: boolean, capacity: number, unit: string, per_unit: number}} Scale
 * @typedef {Span & {index: number, name: string, what: string, ids: string}} Fault
 * @typedef {{start_ms: number, round_ms: number}} Calendar
 */

/**
 * @typedef {object} Heat
 * @property {number} rows
 * @property {number} columns
 * @property {number} row_sensors
 * @property {number} column_rounds
 * @property {number} top
 * @property {string} stored base64, a byte for each cell
 * @property {string} fates likewise
 * @property {number[]} places
 */

/**
 * @typedef {object} Overview
 * @property {string} title
 * @property {string} run_id
 * @property {string} seed
 * @property {string} protocol
 * @property {number} sensors
 * @property {number} warmup
 * @property {number} events
 * @property {number | null} threshold_db
 * @property {boolean} capture_off
 * @property {boolean} has_buffers
 * @property {number | null} tx_power_dbm
 * @property {Energy} energy of the largest store
 * @property {Group[]} groups
 * @property {Tally[]} group_totals
 * @property {Scale} scale of the histogram and the heat map
 * @property {Calendar | null} calendar
 * @property {boolean} has_power
 * @property {string[]} notes
 * @property {string} yaml
 * @property {Knob[] | null} knobs
 * @property {Before | null} before
 * @property {Span} rounds
 * @property {Span} measured
 * @property {Span} detail
 * @property {Span[]} held
 * @property {{round: number, what: string, node?: number}[]} highlights
 * @property {Fault[]} faults
 * @property {boolean} has_delivery
 * @property {boolean} has_efficiency
 * @property {boolean} has_slots
 * @property {Measure[]} metrics
 * @property {Counts} total
 * @property {Fate[]} fates delivered, each cause, and pending
 * @property {Counts[]} series
 * @property {boolean} is_inventory
 * @property {number} point_rounds
 * @property {number[]} histogram
 * @property {number} bar_units
 * @property {Heat} heat
 * @property {SensorRow[]} table
 * @property {number[]} worst_served
 * @property {{steady: Metrics, series: Metrics[], histogram: number[]} | null} analysis
 * @property {string} no_analysis
 */

/**
 * @typedef {{node: number, gain: number | null, sir_db: number | null, received: boolean | null, drowned?: boolean, duplicate?: boolean, ack_lost?: boolean} & Wider} Try
 * @typedef {{reading?: number, control?: boolean, payload?: string, gateway?: number, silent?: boolean, cancelled?: boolean, late?: boolean, freed_after?: number, freed_nth?: number, freed_by?: number[], answered?: number}} Wider
 * @typedef {{slot: number, outcome: string, senders: number, tries: Try[], noise?: number, jammed?: boolean, drowned?: boolean, late?: boolean, channel?: number, time?: Interval}} Slot
 * @typedef {{frame: number, slots: number, announced: number, estimate: number | null, backlog: number, busy: Slot[], notes: string[], channels?: number, payload?: string, schedule?: string, slot_length?: number} & FrameTimes} Frame
 * @typedef {{time?: Interval, query_time?: Interval, lulls?: (Span & {time: Interval})[]}} FrameTimes
 * @typedef {[from: number, to: number]} Interval in seconds
 * @typedef {{round: number, whole: boolean, center_down?: boolean, date?: string, arrivals: number, frames: Frame[], readings: Record<string, number[]>}} Round
 * @typedef {{try: number, round: number, frame: number, slot: number, stored: number | null, received: boolean | null, cancelled?: boolean}} Attempt
 * @typedef {{round: number, fate: string, harvested: number | null, stored: number | null, attempts: Attempt[], sent?: Attempt[], sentences: string[]}} Story
 * @typedef {Span & {stories: Story[], spells: (Span & {state: string})[]}} Block
 */

/**
 * @typedef {Span & {values: (number | null)[], network: number | null}} Readout
 * @typedef {Readout & {name: string, metric: string, label: string, meaning: string, unit: string, colour: string, better: number, plays: boolean, margin: number | null, top: number}} Gauge
 * @typedef {{layout: "positions" | "distances" | "grid", note: string, sensors: number[], gateways: number[], gauges: Gauge[], period_rounds: number}} Site
 * @typedef {{name: string, change: number | null, change_ci95: [number, number] | null, effect: string, sentence: string}} Factor
 * @typedef {{summary: string, replications: number, factors: Factor[], notes: string[], warnings: string[]}} Explanation
 */

export {};
