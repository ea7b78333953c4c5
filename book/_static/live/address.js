// The address holds a run. Anyone can write one, so only numbers and known names are taken from it.
import { PRESETS } from "./manifest.js";
import { PARAMETERS, applies, isNumber } from "./parameters.js";
import { presetWith } from "./presets.js";

/** @import { Values } from "./parameters.js" */

const DELAY = 150; // ms; browsers refuse to change the address as often as a slider moves
const GESTURE = 1000; // ms; changes that follow each other more quickly, as in a drag, are one step for Back
// Release 1.2 numbered its presets, from 1.
const NUMBERED = [
  "sigma=0&alpha=0.7071&tol=1e-6",
  "sigma=0.3&tol=1e-6",
  "sigma=0.6&tol=1e-6",
  "sigma=0.7&tol=1e-6",
  "sigma=0.8&tol=1e-6",
  "sigma=0.9&tol=1e-5",
  "sigma=0.98&tol=1e-5",
  "sigma=0&alpha=0.7071&t_end=12000&a=12&omega=0.006&drive1=0.0577&drive2=-0.0577&tol=1e-6",
  "sigma=0.3&pulse=1.5&tol=1e-6",
  "start=packet&sigma=0.5&t_end=120&tol=1e-6",
];

/** @type {{timer: ReturnType<typeof setTimeout>, values: Values, replaces: string} | undefined} */
let pending;
let changedAt = -Infinity;

/**
 * @param {string} name
 * @param {string} value
 */
function belongs(name, value) {
  if (!Object.hasOwn(PARAMETERS, name)) return false;
  const { choices, initial } = PARAMETERS[name];
  return choices && !isNumber(initial) ? Object.hasOwn(choices, value) : isNumber(value);
}

/** @param {string} text */
function pairsIn(text) {
  return [...new URLSearchParams(text.replaceAll("+", "%2B"))]; // in 1e+3 the plus is no space
}

/**
 * @param {string} name Or a number.
 * @returns {Values | undefined}
 */
function valuesOfPreset(name) {
  if (Object.hasOwn(PRESETS, name)) return PRESETS[name].values;
  const numbered = NUMBERED.find((_, index) => String(index + 1) === name);
  return numbered ? Object.fromEntries(pairsIn(numbered)) : undefined;
}

/** Whether the address names a run, and not a place on the page. */
export function namesRun() {
  return location.hash.includes("=");
}

/** The values in the address, or else those of its preset, and whether anything was left out. */
export function readAddress() {
  forgetPending(); // it was meant for the address before
  changedAt = -Infinity;
  const pairs = pairsIn(location.hash.slice(1));
  const ofPreset = valuesOfPreset(pairs.find(([name]) => name === "preset")?.[1] ?? "");
  if (ofPreset) return { values: ofPreset, leftOut: pairs.length > 1 };
  const known = Object.fromEntries(pairs.filter(([name, value]) => belongs(name, value)));
  const values = Object.fromEntries(Object.entries(known).filter(([name]) => applies(name, known)));
  return { values, leftOut: pairs.length > Object.keys(values).length };
}

/** @param {Values} values */
function addressOf(values) {
  const preset = presetWith(values);
  if (preset) return `#preset=${preset}`;
  const pairs = Object.entries(values).filter(([name, value]) => belongs(name, value));
  return `#${pairs.map((pair) => pair.join("=")).join("&") || `sigma=${PARAMETERS.sigma.initial}`}`;
}

function forgetPending() {
  clearTimeout(pending?.timer);
  pending = undefined;
}

function writePending() {
  // Back changes the address a moment before the page hears of it. The address that it has led to must stay.
  if (pending?.replaces === location.hash) history.replaceState(null, "", addressOf(pending.values));
  forgetPending();
}

/**
 * Change the address, without a step for the Back button.
 * @param {Values} values
 */
export function amendAddress(values) {
  forgetPending();
  pending = { timer: setTimeout(writePending, DELAY), values, replaces: location.hash };
}

/**
 * Go to a new address, from which Back returns.
 * @param {Values} values
 */
export function pushAddress(values) {
  writePending();
  changedAt = -Infinity;
  if (location.hash !== addressOf(values)) history.pushState(null, "", addressOf(values));
}

/**
 * Follow a control, so that Back undoes one move of it.
 * @param {Values} values
 */
export function moveAddress(values) {
  if (performance.now() - changedAt < GESTURE) amendAddress(values);
  else pushAddress(values);
  changedAt = performance.now();
}

/**
 * No address holds code. But the tab's history does, so that Back can return to it.
 * @param {string} code
 */
export function pushCode(code) {
  writePending();
  changedAt = -Infinity;
  if (codeInHistory() === undefined) history.pushState({ code }, "", location.pathname);
  else history.replaceState({ code }, "");
}

/** @returns {string | undefined} */
export function codeInHistory() {
  return history.state?.code;
}
