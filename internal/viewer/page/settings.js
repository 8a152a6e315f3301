// The form that changes the scenario and runs it again, and the button that copies it.

import { byId, hint, make } from "./dom.js";
import { go, state } from "./state.js";

/** @import {Knob, Overview} from "./types.js" */

const sections = ["protocol", "sensors", "channel", "radio", "timing"];

/** A key's section, and its path within that. An item of a list is a section of its own. @param {string} path */
function split(path) {
  const parts = path.split(".");
  const depth = Math.min(parts.length - 1, ["groups", "faults", "gateways"].includes(parts[0]) ? 2 : 1);
  return [parts.slice(0, depth).join(".") || "the run", parts.slice(depth).join(".")];
}

/** @param {Knob} knob */
function field({ path: name, name: short, value: bare, unit = "", choices, doc, allowed }) {
  const value = bare + unit;
  const control = choices
    ? make("select", { name }, ...[...new Set([value, ...choices])].map((choice) => make("option", { value: choice }, choice || "not set")))
    : make("input", { name, value, placeholder: "not set", spellcheck: false });
  const showHelp = () => byId("settings-help").replaceChildren(make("b", {}, name), hint(doc), choices || !allowed ? "" : hint(`It takes ${allowed}.`));
  const label = make("label", { title: doc, className: name in state.settings || short in state.settings ? "changed" : "" }, make("span", {}, split(name)[1]), control);
  control.onfocus = showHelp;
  control.oninput = () => label.classList.add("changed");
  return { name, value, control, label, words: `${name} ${doc}`.toLowerCase() };
}

/** A key that the form does not list. @param {string} name @returns {Knob} */
const byPath = (name) => ({ path: name, name, value: state.settings[name] ?? "", choices: null, doc: "", allowed: "" });

/** @param {Overview} run */
export function drawSettings(run) {
  const [form, list, search, submit] = [byId("settings"), byId("settings-list"), /** @type {HTMLInputElement} */ (byId("settings-search")), byId("settings-run")];
  const protocol = run.knobs?.find(({ path }) => path === "protocol.name")?.value ?? "";
  const knobs = (run.knobs ?? []).filter((knob) => knob.for?.includes(protocol) ?? true);
  const unlisted = Object.keys(state.settings).filter((name) => name.includes(".") && !knobs.some((knob) => knob.path === name));
  const fields = [...knobs, ...unlisted.map(byPath)].map(field);
  const rank = (/** @type {string} */ section) => (sections.includes(section) ? sections.indexOf(section) : sections.length);
  const wasOpen = [...list.querySelectorAll("details[open] summary")].map((summary) => summary.textContent);
  const folds = [...new Set(fields.map(({ name }) => split(name)[0]))].sort((a, b) => rank(a) - rank(b)).map((section, i) => {
    const members = fields.filter(({ name }) => split(name)[0] === section);
    return { members, fold: make("details", { open: wasOpen.length > 0 ? wasOpen.includes(section) : i < 2 }, make("summary", {}, section), ...members.map(({ label }) => label)) };
  });
  const other = make("div", {});
  let typed = /** @type {typeof fields} */ ([]);
  list.replaceChildren(other, ...folds.map(({ fold }) => fold));

  search.oninput = () => {
    const wanted = search.value.trim();
    for (const { label, words } of fields) label.hidden = !wanted.toLowerCase().split(/\s+/).every((word) => words.includes(word));
    for (const { members, fold } of folds) Object.assign(fold, { hidden: members.every(({ label }) => label.hidden), open: fold.open || wanted !== "" });
    const isFound = folds.some(({ fold }) => !fold.hidden);
    typed = isFound || !wanted.includes(".") ? [] : [field(byPath(wanted))];
    other.replaceChildren(...typed.map(({ label }) => label), isFound ? "" : hint("The list has no such key. A whole path reaches any other, as in sensors.positions.16.x; a list counts from 0."));
  };
  search.dispatchEvent(new Event("input"));

  form.onsubmit = async (event) => {
    event.preventDefault();
    const edited = [...fields, ...typed].filter(({ control, value }) => control.value.trim() !== value);
    // Another protocol starts from its own defaults.
    const isStale = (/** @type {string} */ name) => name.startsWith("protocol.") && edited.some((f) => f.name === "protocol.name");
    const kept = Object.entries(state.settings).filter(([name]) => !isStale(name));
    const all = Object.entries(Object.fromEntries([...kept, ...edited.map(({ name, control }) => [name, control.value.trim()])]));
    Object.assign(submit, { disabled: true, textContent: "Running…" });
    await go({ settings: Object.fromEntries(all.filter(([, value]) => value !== "")) });
    Object.assign(submit, { disabled: false, textContent: "Run again" });
  };
}

/** @param {Overview} run */
export function drawCopy(run) {
  const button = byId("copy");
  button.hidden = run.yaml === "";
  button.onclick = async () => {
    try {
      await navigator.clipboard.writeText(run.yaml);
      button.textContent = "Copied";
    } catch { // the browser keeps its clipboard from this page
      make("a", { href: URL.createObjectURL(new Blob([run.yaml])), download: "scenario.yaml" }).click();
      button.textContent = "Saved as a file";
    }
    setTimeout(() => (button.textContent = "Copy YAML"), 1500);
  };
}
