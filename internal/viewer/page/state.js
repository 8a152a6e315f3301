// What the page shows. It all lives in the URL's fragment, so a link brings it back.

const defaults = {
  view: "network",
  round: 0, // 0: the first that is measured
  frame: 0, // 0: no slot is picked
  slot: 0,
  sensor: 0, // 0: the first in the trace
  lanes: "", // the timeline's sensors, as in 3,17,40-42; none: a few around the sensor
  from: "", // the timeline's window in seconds; none: the round's frames
  to: "",
  step: "round",
  heat: "energy",
  sort: "delivery", // a column; a leading minus sorts downwards
  gauge: "", // what colours the map; none: the first in which the sensors differ
  over: "run", // or the period that holds the round
  zoom: "", // the map's, with the x and y of its centre
  panel: "",
  theme: "", // the system's
};

/** @typedef {typeof defaults & {settings: Record<string, string>}} State */

/** @type {Record<string, string[]>} */
const choices = { view: ["network", "round", "sensor", "timeline", "map"], over: ["run", "period"], panel: ["edit", "explain"], step: ["slot", "frame", "round"], heat: ["energy", "fate"], theme: ["light", "dark"] };

const settingPrefix = "set.";

/** @returns {State} */
function fromURL() {
  const read = { ...defaults, settings: /** @type {Record<string, string>} */ ({}) };
  for (const [name, value] of new URLSearchParams(location.hash.slice(1))) {
    if (name.startsWith(settingPrefix)) {
      read.settings[name.slice(settingPrefix.length)] = value;
    } else if (typeof Reflect.get(defaults, name) === "number") {
      Reflect.set(read, name, /^\d{1,15}$/.test(value) ? Number(value) : 0);
    } else if (Object.hasOwn(defaults, name) && (choices[name]?.includes(value) ?? true)) {
      Reflect.set(read, name, value);
    }
  }
  return read;
}

export const state = fromURL();

function toURL() {
  const changed = Object.entries(defaults).filter(([name, value]) => Reflect.get(state, name) !== value);
  const pairs = [
    ...changed.map(([name]) => [name, String(Reflect.get(state, name))]),
    ...Object.entries(state.settings).map(([name, value]) => [settingPrefix + name, value]),
  ];
  return `#${new URLSearchParams(pairs)}`;
}

/** @type {() => Promise<void>} */
let redraw = async () => {};

/** @param {() => Promise<void>} draw called whenever the state has changed */
export function onChange(draw) {
  redraw = draw;
  addEventListener("hashchange", () => {
    clearTimeout(pendingURL);
    Object.assign(state, fromURL());
    draw();
  });
}

// Browsers refuse a page that rewrites its address many times a second.
const quietMs = 200;
let pendingURL = 0;
let wroteAtMs = -Infinity;

function writeURL() {
  wroteAtMs = performance.now();
  history.replaceState(null, "", toURL());
}

/**
 * Changes the state. Another view or run is a step in the browser's history.
 * @param {Partial<State>} changes
 */
export function go(changes) {
  const isJump = (changes.view ?? state.view) !== state.view || changes.settings !== undefined;
  clearTimeout(pendingURL);
  if (isJump) writeURL();
  if (changes.round !== undefined && changes.round !== state.round) Object.assign(state, { frame: 0, slot: 0, from: "", to: "" });
  if (changes.round !== undefined && state.view === "map" && !isJump) state.over = "period";
  Object.assign(state, changes);
  if (isJump) {
    history.pushState(null, "", toURL());
    scrollTo(0, 0);
  } else if (performance.now() - wroteAtMs > 2 * quietMs) {
    writeURL();
  } else {
    pendingURL = setTimeout(writeURL, quietMs);
  }
  return redraw();
}
