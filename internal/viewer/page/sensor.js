// The sensor view: its energy over time, and the story of one reading.

import { datedRange } from "./calendar.js";
import { blank, label } from "./chart.js";
import { byId, colour, count, fateColour, key, largest, make, powerLevels, range, tint } from "./dom.js";
import { groupOf } from "./groups.js";
import { cellAt } from "./heat.js";
import { RoundsChart } from "./rounds.js";
import { heldFrom } from "./source.js";
import { drawStanding } from "./standing.js";
import { go, state } from "./state.js";

/** @import {Block, Energy, Overview, Site, Story} from "./types.js" */
/** @import {Chart} from "./chart.js" */

const lanePx = 22;
const mostButtons = 32;
// A round's tries take a moment of its minute. They are drawn spread out, so that each shows.
const [roundStart, triesEnd] = [-0.35, 0.4];

/** @param {Overview} run @param {Block} block @param {Site} site */
export function drawSensor(run, block, site) {
  const energy = groupOf(run, state.sensor)?.energy ?? run.energy;
  drawStanding(run, site);
  drawHistory(run, block, energy);
  drawStory(run, block.stories.find((story) => story.round === state.round));
  drawWholeRun(run, energy);
}

/** What the sensor sent in a story's round, be it for older readings. @param {Story} story */
const sentIn = (story) => story.sent ?? story.attempts;

/** @param {Story} story @param {number} index */
const timeOfTry = (story, index) => story.round + roundStart + ((triesEnd - roundStart) * (index + 1)) / (sentIn(story).length + 0.5);

/** @param {Overview} run @param {Block} block @param {Energy} energy */
function drawHistory(run, block, energy) {
  const { stories } = block;
  const shown = (/** @type {number | null} */ units) => (units === null ? null : units / energy.per_unit);
  // The axis follows this sensor: one that lives near empty would vanish under a large capacity.
  const peak = 1.1 * largest([2 * energy.per_try, energy.turn_on, 1, ...stories.map((story) => story.stored)]) / energy.per_unit;
  const hasEnergy = stories.some((story) => story.stored !== null);
  const yAxis = hasEnergy ? { min: 0, max: peak, title: `Energy (${energy.unit})` } : { min: 0, max: 1.1 * largest([1, ...stories.map((s) => sentIn(s).length)]), title: "Tries", whole: true };
  const chart = new RoundsChart("history", run, block, yAxis, { lanesPx: 2 * lanePx + 8, sensor: state.sensor });
  const [ink, green, soft] = [colour("ink"), colour("energy"), colour("soft")];
  const [triesY, fateY] = [chart.bottom + 8, chart.bottom + 8 + lanePx];
  label(chart.pen, "Tries", chart.left - 6, triesY + 8, "right");
  label(chart.pen, "Fate", chart.left - 6, fateY + 8, "right");
  const spellKeys = drawSpells(chart, block);
  chart.mark();

  const level = /** @type {[number, number | null][]} */ ([]);
  const stepTo = (/** @type {number} */ x, /** @type {number | null} */ units) => level.push([x, level.at(-1)?.[1] ?? null], [x, shown(units)]);
  const markPx = Math.min(22, (chart.x(1) - chart.x(0)) * 0.8);
  const mostTries = largest([1, ...stories.map((story) => sentIn(story).length)]);
  const fates = new Set(stories.map((story) => story.fate));
  for (const story of stories) {
    const [{ round, harvested }, attempts] = [story, sentIn(story)];
    const [left, half] = [chart.x(round) - markPx / 2, markPx / 2 / (chart.x(1) - chart.x(0))];
    if (harvested) chart.bar(round - half, round + half, Math.min(peak, harvested / energy.per_unit), green, 0.3);
    if (!hasEnergy) chart.bar(round - half, round + half, attempts.length, soft);
    stepTo(round + roundStart, story.stored);
    attempts.forEach((attempt, i) => stepTo(timeOfTry(story, i), attempt.stored));
    // Digits side by side would read as one number.
    if (markPx < 16) chart.box(left, triesY + 16, markPx, (-16 * attempts.length) / mostTries, soft);
    else if (attempts.length > 0) label(chart.pen, String(attempts.length), chart.x(round), triesY + 8, "center", ink);
    if (story.fate !== "no_reading") chart.box(left, fateY, markPx, 16, fateColour(run, story.fate));
  }
  level.push([block.last + 0.5, level.at(-1)?.[1] ?? null]);
  const levelKeys = hasEnergy ? drawLevels(chart, energy) : [];
  // Beside a real store, a try is too small to show.
  const cost = hasEnergy && !energy.joules_per_unit ? shown(energy.per_try || null) : null;
  chart.line([[block.first - 0.5, cost], [block.last + 0.5, cost]], soft, { dashed: true, widthPx: 1 });
  chart.line(level, green, { widthPx: 1.5 });
  for (const story of stories) {
    sentIn(story).forEach(({ stored, received, cancelled }, i) => stored !== null && chart.dot(timeOfTry(story, i), stored / energy.per_unit, cancelled ? soft : colour(received ? "delivered" : "collided")));
  }

  byId("history-title").textContent = `Sensor ${state.sensor} in ${range("round", block.first, block.last)}`;
  byId("history-legend").replaceChildren(
    ...(hasEnergy ? [key("stored", green, "line"), key("harvest", tint("energy", 0.3)), key("try, received", colour("delivered"), "dot"), key("try, not received", colour("collided"), "dot")] : []),
    ...(hasEnergy && stories.some((story) => sentIn(story).some((sent) => sent.cancelled)) ? [key("copy, cancelled", soft, "dot")] : []),
    ...(cost ? [key("cost of a try", soft, "dash")] : []),
    ...levelKeys, ...spellKeys,
    make("strong", {}, "Fate:"), ...[...run.fates.map((fate) => fate.name), "unknown"].filter((name) => fates.has(name)).map((name) => key(name, fateColour(run, name))));
  chart.point((x) => {
    const story = stories.find((s) => s.round === Math.round(x));
    return story ? { lines: [...story.sentences.slice(0, 2), `Tries in this round: ${sentIn(story).length}`], click: () => go({ round: story.round }) } : null;
  });
}

/** Returns their entries of the legend. @param {Chart} chart @param {Energy} energy */
function drawLevels(chart, energy) {
  return powerLevels(energy).map(({ name, at, ink }) => {
    chart.line([[chart.xAxis.min, at], [chart.xAxis.max, at]], ink, { dashed: true, widthPx: 1.25 });
    return key(name, ink, "dash");
  });
}

/** Returns their entries of the legend. @param {Chart} chart @param {Block} block */
function drawSpells(chart, block) {
  return Object.entries({ dark: "no_energy", offline: "offline" }).flatMap(([name, fill]) => {
    const spells = block.spells.filter((spell) => spell.state === name);
    for (const { first, last } of spells) chart.band(first - 0.5, last + 0.5, colour(fill), 0.18);
    return spells.length > 0 ? [key(name, tint(fill, 0.3))] : [];
  });
}

/** @param {Overview} run @param {Story | undefined} story */
function drawStory(run, story) {
  const card = byId("story");
  const [verdict, ...rest] = story?.sentences ?? ["The trace ends before this round."];
  card.style.setProperty("--colour", fateColour(run, story?.fate ?? ""));
  const buttons = (story?.attempts ?? []).filter((_, i, all) => i < mostButtons / 2 || i >= all.length - mostButtons / 2).map(({ try: number, round, frame, slot }) =>
    make("button", { onclick: () => go({ view: "round", round, frame, slot }), disabled: heldFrom(run, round, 1) !== round },
      `Show try ${number}: ${round === story?.round ? "" : `round ${round}, `}frame ${frame}, slot ${slot}`));
  buttons.at(-1)?.classList.add("primary");
  card.replaceChildren(make("h2", {}, verdict), ...rest.map((text) => make("p", {}, text)), make("div", { className: "chips" }, ...buttons));
}

/** @param {Overview} run @param {Energy} energy */
function drawWholeRun(run, energy) {
  const row = Math.floor((state.sensor - 1) / run.heat.row_sensors);
  const cells = row < run.heat.rows ? Array.from({ length: run.heat.columns }, (_, column) => cellAt(run, row, column)) : [];
  const caption = byId("whole-hint");
  if (energy.unlimited || !cells.some((cell) => cell.stored !== null)) {
    caption.textContent = "";
    blank("whole", energy.unlimited ? "Energy is unlimited." : "The trace has no harvests of this sensor.");
    return;
  }
  const { sensors } = cells[0];
  const meanOf = [run.heat.row_sensors > 1 ? range("sensor", sensors.first, sensors.last) : "", run.heat.column_rounds > 1 ? `each ${count(run.heat.column_rounds)} rounds` : ""].filter(Boolean);
  caption.textContent = `${meanOf.length > 0 ? `The mean of ${meanOf.join(" over ")}. ` : ""}Click to go there.`;
  // A row of one sensor goes back to that sensor's unit. One of several may mix stores.
  const isOwn = !run.scale.relative || run.heat.row_sensors === 1;
  const factor = run.scale.relative && isOwn ? energy.capacity / energy.per_unit / 100 : 1;
  const chart = new RoundsChart("whole", run, run.rounds, { min: 0, max: (factor * run.heat.top) / run.scale.per_unit, title: `Stored (${isOwn ? energy.unit : run.scale.unit})` }, { sensor: state.sensor });
  if (isOwn) drawLevels(chart, energy);
  chart.mark();
  chart.line(cells.map(({ rounds, stored }) => [(rounds.first + rounds.last) / 2, stored === null ? null : factor * stored]), colour("energy"), { widthPx: 1.25 });
  chart.point((x) => ({ lines: [datedRange(run, "Round", Math.round(x), Math.round(x))], click: () => go({ round: Math.round(x) }) }));
}
