// Connects the address, the presets, the controls and the editor to the runs that they ask for.
import { amendAddress, codeInHistory, moveAddress, namesRun, pushAddress, pushCode, readAddress } from "./address.js";
import { Controls } from "./controls.js";
import { Editor } from "./editor.js";
import { part } from "./elements.js";
import { PRESETS } from "./manifest.js";
import { OPENING, PresetButtons, presetWith } from "./presets.js";
import { pythonFor } from "./python.js";
import { Runner } from "./runner.js";

/** @import { Values } from "./parameters.js" */

part("page").hidden = false;
const runner = new Runner((text) => editor.print(text));
const controls = new Controls((values) => {
  moveAddress(values);
  runValues(values);
});
const presets = new PresetButtons((values) => {
  pushAddress(values);
  turnTo(values);
});
const editor = new Editor((code) => {
  pushCode(code);
  runCode(code);
});
let runAgain = () => {};

/**
 * Show the stored run if there is one, and else solve.
 * @param {Values} values
 */
async function runValues(values) {
  const preset = presetWith(values);
  presets.press(preset);
  editor.show(pythonFor(values));
  part("left-out").hidden = true;
  runAgain = () => runner.solve(values);
  if (preset) await runner.showStored(preset);
  else runner.solve(values);
}

/** @param {string} code */
function runCode(code) {
  presets.press(undefined);
  runAgain = () => runner.runCode(code);
  runAgain();
}

/**
 * Begin afresh with other values: their controls, their hint, and their film from its start.
 * @param {Values} values
 */
function turnTo(values) {
  controls.show(values);
  presets.introduce(presetWith(values));
  runner.pictures.changeReel();
  return runValues(values);
}

/** @param {{values: Values, leftOut: boolean}} address */
function turnToAddress({ values, leftOut }) {
  amendAddress(values);
  const shown = turnTo(values);
  part("left-out").hidden = !leftOut;
  return shown;
}

function followHistory() {
  const code = codeInHistory();
  if (code !== undefined) {
    editor.show(code);
    runCode(code);
  } else if (namesRun()) {
    turnToAddress(readAddress());
  }
}

async function open() {
  const address = namesRun() ? readAddress() : { values: PRESETS[OPENING].values, leftOut: false };
  if (!presetWith(address.values)) runner.showMeanwhile(OPENING);
  const shown = turnToAddress(address);
  editor.resume();
  await shown; // a stored run has the network to itself
  runner.solver.warmUp();
}

part("stop").addEventListener("click", () => (runner.status.isBusy ? runner.stop() : runAgain()));
part("stop-code").addEventListener("click", () => runner.stop());
part("longer").addEventListener("click", () => controls.doubleTheTime());
addEventListener("hashchange", followHistory);
open();
