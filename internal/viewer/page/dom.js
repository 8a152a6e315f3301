// Elements and numbers. Text only ever enters the page as text nodes.

/** @import {Energy, Overview} from "./types.js" */

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {NoInfer<Partial<HTMLElementTagNameMap[Tag]>>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** @param {string} text */
export const hint = (text) => make("p", { className: "hint" }, text);

/** @param {string} text @param {() => void} onclick */
export const link = (text, onclick) => make("button", { className: "link", onclick }, text);

/** @param {string} tag @param {(Node | string)[]} cells */
export const row = (tag, cells) => make("tr", {}, ...cells.map((cell) => make(/** @type {"td"} */ (tag), {}, cell)));

/**
 * An entry of a legend.
 * @param {string} label
 * @param {string} colour any CSS background
 * @param {string} [shape] a class of .swatch
 */
export function key(label, colour, shape = "") {
  const swatch = make("span", { className: `swatch ${shape}` });
  swatch.style.setProperty("--colour", colour);
  return make("span", { className: "key" }, swatch, label);
}

/** @param {string} id @param {[label: string, value: string, remark: string][]} tiles */
export function showTiles(id, tiles) {
  byId(id).replaceChildren(...tiles.map(([label, value, remark]) => make("div", { className: "card" }, hint(label), make("strong", {}, value), hint(remark))));
}

/**
 * Marks the button of a switch that has the value.
 * @param {string} id @param {string} value @param {(value: string) => void} choose
 */
export function showSwitch(id, value, choose) {
  for (const button of byId(id).querySelectorAll("button")) {
    button.ariaPressed = String(button.value === value);
    button.onclick = () => choose(button.value);
  }
}

/** Asking the browser each time would make it lay the page out again. @type {Record<string, string>} */
const colours = {};

/** @param {string} name of a variable of style.css */
export const colour = (name) => (colours[`${document.documentElement.dataset.theme} ${name}`] ??= getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim());

/** @param {string} name of a variable of style.css @param {number} opacity */
export const tint = (name, opacity) => `color-mix(in srgb, ${colour(name)} ${100 * opacity}%, transparent)`;

/** @param {Overview} run @param {string} name */
export const fateColour = (run, name) => colour(run.fates.some((fate) => fate.name === name) ? name : "soft");

/** @param {{name: string}} fate */
export const isLoss = ({ name }) => name !== "delivered" && name !== "pending";

/** The levels at which a store switches its sensor, in its unit. @param {Energy} energy */
export const powerLevels = (energy) => [
  { name: "brown-out", at: energy.brown_out / energy.per_unit, ink: colour("no_energy") },
  { name: "turn-on", at: energy.turn_on / energy.per_unit, ink: colour("energy") },
].filter(({ at }) => at > 0 && !energy.unlimited);

/** @param {number} n */
export const count = (n) => n.toLocaleString("en-US");

/** @param {number} n @param {string} noun */
export const plural = (n, noun) => `${count(n)} ${noun}${n === 1 ? "" : "s"}`;

/** @param {number | null | undefined} x */
export const fixed = (x, decimals = 4) => (Number.isFinite(x) ? Number(x).toFixed(decimals) : "n/a");

/** @param {number} x */
export const short = (x) => x.toLocaleString("en-US", { maximumSignificantDigits: 3 });

/** Joules get the prefix that suits them. @param {Energy} energy @param {number} units of the ledger */
export function energyText(energy, units) {
  if (!energy.joules_per_unit) return `${short(units / energy.per_unit)} ${energy.unit}`;
  const joules = Number((units * energy.joules_per_unit).toPrecision(4));
  const step = joules > 0 ? clamp(Math.floor(Math.log10(joules) / 3), -3, 1) : 0;
  return `${(joules / 1000 ** step).toLocaleString("en-US", { maximumSignificantDigits: 4 })} ${["n", "µ", "m", "", "k"][step + 3]}J`;
}

/** @param {number} part @param {number} whole */
export const percent = (part, whole) => (whole === 0 ? "n/a" : part > 0 && part < whole / 2000 ? "<0.1%" : `${fixed((100 * part) / whole, 1)}%`);

/** @param {string} noun @param {number} first @param {number} last */
export const range = (noun, first, last) => (first === last ? `${noun} ${first}` : `${noun}s ${first} to ${last}`);

/** @param {string} ids as in "1-5,9,20-" */
export const idRanges = (ids, most = Infinity) => ids.split(",").filter(Boolean).map((written) => {
  const [first, last = first] = written.split("-");
  return { first: Number(first), last: Math.min(most, last === "" ? Infinity : Number(last)) };
}).filter(({ first, last }) => first <= last);

/** @param {string} note as Go words it */
export const sentence = (note) => `${note.charAt(0).toUpperCase()}${note.slice(1)}.`;

/** @param {number} x @param {number} least @param {number} most */
export const clamp = (x, least, most) => Math.max(least, Math.min(most, x));

/** @param {(number | null)[]} values too many to spread into Math.max */
export const largest = (values) => values.reduce((/** @type {number} */ most, x) => Math.max(most, x ?? 0), 0);

/** @param {string} base64 */
export const bytesOf = (base64) => Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
