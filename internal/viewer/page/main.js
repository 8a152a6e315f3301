// Loads what the state asks for, and draws it.

import { drawChanges } from "./cards.js";
import { byId, clamp, make, plural, range, sentence } from "./dom.js";
import { explain, keepsQuestion } from "./explain.js";
import { drawMap } from "./map.js";
import { drawNetwork } from "./network.js";
import { drawRound } from "./round.js";
import { drawSensor } from "./sensor.js";
import { drawCopy, drawSettings } from "./settings.js";
import { heldFrom, loadOverview, loadRound, loadSensor, loadSite } from "./source.js";
import { go, onChange, state } from "./state.js";
import { drawTimeline } from "./timeline.js";
import { drawTransport } from "./transport.js";

/** @import {Overview} from "./types.js" */

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

function drawTheme() {
  const isDark = state.theme ? state.theme === "dark" : systemIsDark.matches;
  document.documentElement.dataset.theme = isDark ? "dark" : "light";
  Object.assign(byId("theme"), { textContent: isDark ? "Light" : "Dark", onclick: () => go({ theme: isDark ? "light" : "dark" }) });
}

/** A message that starts with a key of the scenario keeps that key's spelling. @param {Error} error */
const problemText = ({ message }) => (/^[a-z]+ /.test(message) ? sentence(message) : message);

/** @param {unknown} error null for none */
function report(error) {
  Object.assign(byId("problem"), { hidden: !error, textContent: error instanceof Error ? problemText(error) : "" });
}

/** @param {Overview} run */
function drawHeader(run) {
  const title = run.title || "Trace";
  document.title = `${title} · ehnet`;
  byId("title").textContent = title;
  const facts = [plural(run.sensors, "sensor"), run.protocol, range("round", run.rounds.first, run.rounds.last), run.seed && `seed ${run.seed}`];
  byId("subtitle").textContent = facts.filter(Boolean).join("  ·  ");
  byId("run-id").textContent = [run.run_id && `Run ${run.run_id}`, plural(run.events, "event")].filter(Boolean).join(", ");
  const [first = "", ...more] = run.notes.map(sentence);
  byId("notes").hidden = first === "";
  byId("notes").replaceChildren(make("summary", {}, more.length > 0 ? make("b", {}, `${run.notes.length} notes. `) : "", first), more.join("\n"));
  drawChanges(run);
  drawSettings(run);
  drawCopy(run);
}

/** @param {Overview} run */
function drawPanel(run) {
  if (!run.knobs || (!keepsQuestion(run) && state.panel === "explain")) state.panel = "";
  Object.assign(byId("edit"), { hidden: !run.knobs, ariaPressed: String(state.panel === "edit"), onclick: () => go({ panel: state.panel === "edit" ? "" : "edit" }) });
  Object.assign(byId("explain"), { hidden: !run.knobs, onclick: () => explain(run, 0) });
  byId("close-panel").onclick = () => go({ panel: "" });
  for (const [id, isShown] of Object.entries({ panel: state.panel !== "", settings: state.panel === "edit", explanation: state.panel === "explain" })) byId(id).hidden = !isShown;
}

/** @type {{run: Overview, settings: Record<string, string>} | null} */
let loaded = null;

/** Settings that are refused leave the last run on the screen, under the reason. */
async function currentRun() {
  const { settings } = state;
  let problem = null;
  if (JSON.stringify(loaded?.settings) !== JSON.stringify(settings)) {
    const before = loaded;
    try {
      loaded = { run: await loadOverview(settings), settings };
    } catch (error) {
      problem = error;
      loaded ??= { run: await loadOverview({}), settings: {} };
      state.settings = loaded.settings;
    }
    if (loaded !== before) drawHeader(loaded.run);
  }
  return { run: /** @type {NonNullable<typeof loaded>} */ (loaded).run, problem };
}

/** @param {string} shown */
function showView(shown) {
  for (const view of ["network", "round", "sensor", "timeline", "map"]) byId(view).hidden = view !== shown;
  byId("tip").hidden = true;
}

async function drawState() {
  drawTheme();
  const { run, problem } = await currentRun();
  state.round = clamp(state.round || heldFrom(run, run.measured.first, 1) || run.detail.last, run.rounds.first, run.rounds.last);
  state.sensor = clamp(state.sensor || (run.table[0]?.node ?? 1), 1, run.sensors);
  drawTransport(run, report);
  drawPanel(run);

  const { view, round, sensor } = state;
  const [roundShown, block] = [view === "round" && (await loadRound(run, round)), view === "sensor" && (await loadSensor(run, sensor, round))];
  if (view !== state.view || round !== state.round || sensor !== state.sensor) return; // another drawing is due
  report(problem);
  showView(view);
  if (roundShown) drawRound(run, roundShown);
  else if (block) drawSensor(run, block, await loadSite(run));
  else if (view === "map") await drawMap(run);
  else if (view === "timeline") await drawTimeline(run);
  else drawNetwork(run);
}

// One drawing runs at a time, and all the changes made meanwhile share the next.
let drawing = Promise.resolve();
let isDue = false;

function draw() {
  if (!isDue) {
    isDue = true;
    document.body.ariaBusy = "true";
    drawing = drawing.then(async () => {
      isDue = false;
      await drawState().catch((error) => {
        showView("");
        report(error);
      });
      document.body.ariaBusy = String(isDue);
    });
  }
  return drawing;
}

onChange(draw);
addEventListener("resize", draw);
// A legend that wraps, or a note that opens, takes room from a canvas that is drawn already.
const resized = new ResizeObserver((entries) => entries.some(({ target: c }) => c.clientHeight > 0 && Math.round(c.clientHeight * devicePixelRatio) !== Reflect.get(c, "height")) && draw());
for (const canvas of document.querySelectorAll(".grows canvas")) resized.observe(canvas);
systemIsDark.addEventListener("change", draw);
draw();
