// The heat map of sensors by rounds.

import { datedRange } from "./calendar.js";
import { byId, bytesOf, clamp, colour, fateColour, key, make, plural, range, short, showSwitch } from "./dom.js";
import { bandPx, drawBands, groupOf, hasGroups } from "./groups.js";
import { rampOf, shadesOf, swatches } from "./ramp.js";
import { RoundsChart } from "./rounds.js";
import { go, state } from "./state.js";

/** @import {Overview} from "./types.js" */

/** @type {WeakMap<Overview, {stored: Uint8Array, fates: Uint8Array}>} */
const decoded = new WeakMap();

/** @param {Overview} run */
function cellsOf(run) {
  const cells = decoded.get(run) ?? { stored: bytesOf(run.heat.stored), fates: bytesOf(run.heat.fates) };
  decoded.set(run, cells);
  return cells;
}

/**
 * What a cell covers and holds.
 * @param {Overview} run @param {number} row @param {number} column
 */
export function cellAt(run, row, column) {
  const { heat } = run;
  const i = row * heat.columns + column;
  const { stored, fates } = cellsOf(run);
  const [round, sensor] = [run.rounds.first + column * heat.column_rounds, 1 + row * heat.row_sensors];
  return {
    rounds: { first: round, last: Math.min(run.rounds.last, round + heat.column_rounds - 1) },
    sensors: { first: sensor, last: Math.min(run.sensors, sensor + heat.row_sensors - 1) },
    stored: stored[i] ? (((stored[i] - 1) / 254) * heat.top) / run.scale.per_unit : null,
    reading: fates[i] ? { fate: run.fates[fates[i] - 1].name, round: round + Math.floor(heat.places[i] / heat.row_sensors), sensor: sensor + (heat.places[i] % heat.row_sensors) } : null,
  };
}

/** The colour of each byte, as the canvas stores it. @param {Overview} run @param {boolean} byFate */
function palette(run, byFate) {
  const pen = swatches(256);
  (byFate ? run.fates.map((fate) => fateColour(run, fate.name)) : shadesOf("energy", 255)).forEach((fill, i) => {
    pen.fillStyle = fill;
    pen.fillRect(1 + i, 0, 1, 1);
  });
  return new Uint32Array(pen.getImageData(0, 0, 256, 1).data.buffer);
}

/** A pixel for each cell. @param {Overview} run @param {boolean} byFate */
function picture(run, byFate) {
  const image = new ImageData(Math.max(1, run.heat.columns), Math.max(1, run.heat.rows));
  const [pixels, colours] = [new Uint32Array(image.data.buffer), palette(run, byFate)];
  cellsOf(run)[byFate ? "fates" : "stored"].forEach((byte, i) => (pixels[i] = colours[byte]));
  const canvas = make("canvas", { width: image.width, height: image.height });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

/** @param {Overview} run */
export function drawHeat(run) {
  const { heat } = run;
  const hasEnergy = run.histogram.length > 0;
  const byFate = state.heat === "fate" || !hasEnergy;
  showSwitch("heat-modes", byFate ? "fate" : "energy", (mode) => go({ heat: mode }));
  byId("heat-modes").hidden = !hasEnergy;

  const chart = new RoundsChart("heat", run, run.rounds, { min: 0.5, max: run.sensors + 0.5, title: "Sensor id", whole: true, downwards: true }, { marginPx: hasGroups(run) ? bandPx : 0 });
  const { pen, left, top } = chart;
  pen.save();
  pen.beginPath();
  pen.rect(left, top, chart.right - left, chart.bottom - top);
  pen.clip();
  pen.clearRect(left, top, chart.right - left, chart.bottom - top);
  pen.imageSmoothingEnabled = false; // a blend of two fates would look like a third
  pen.drawImage(picture(run, byFate), left, top,
    chart.x(run.rounds.first - 0.5 + heat.columns * heat.column_rounds) - left, chart.y(0.5 + heat.rows * heat.row_sensors) - top);
  pen.restore();
  if (hasGroups(run)) drawBands(run, chart);
  chart.mark(false);

  const cell = [heat.row_sensors > 1 ? plural(heat.row_sensors, "sensor") : "", heat.column_rounds > 1 ? plural(heat.column_rounds, "round") : ""].filter(Boolean);
  const scale = key(`${short(heat.top / run.scale.per_unit)} ${run.scale.unit}`, `linear-gradient(90deg, ${rampOf("energy")})`, "ramp");
  scale.prepend("0");
  const mains = run.groups.some((group) => group.energy.unlimited) ? [key("unlimited", colour("card"), "outline")] : [];
  const fates = run.fates.filter((_, i) => cellsOf(run).fates.includes(1 + i));
  byId("heat-legend").replaceChildren(
    ...(byFate ? [...fates.map(({ name }) => key(name, fateColour(run, name))), key("no reading", colour("card"), "outline")] : [scale, ...mains]),
    cell.length > 0 ? `A cell is the ${byFate ? "first reading" : "mean"} of ${cell.join(" and ")}.` : "Click a cell for its story.",
    run.has_delivery && run.total.readings === run.total.delivered ? make("b", {}, "No reading was lost.") : "");

  chart.point((x, y) => {
    const [round, sensor] = [Math.round(x), clamp(Math.round(y), 1, run.sensors)];
    const { rounds, sensors, stored, reading } = cellAt(run, Math.floor((sensor - 1) / heat.row_sensors), Math.floor((round - run.rounds.first) / heat.column_rounds));
    const lines = [`${range("Sensor", sensors.first, sensors.last)}, ${datedRange(run, "round", rounds.first, rounds.last)}`];
    const group = groupOf(run, sensor)?.name;
    if (group) lines.push(`group ${group}`);
    if (stored !== null) lines.push(`about ${stored.toLocaleString("en-US", { maximumSignificantDigits: 2 })} ${run.scale.unit} stored`);
    lines.push(reading ? `round ${reading.round}: ${reading.fate}` : "no reading");
    return { lines, click: () => go({ view: "sensor", sensor: reading?.sensor ?? sensor, round: reading?.round ?? round }) };
  });
}
