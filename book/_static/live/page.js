// Whenever the state changes, the presets, the controls, the editor and the pictures follow it from here.
import { Controls } from "./controls.js";
import { Editor } from "./editor.js";
import { part } from "./elements.js";
import { followLinksInPlace, pressOnce } from "./gestures.js";
import { inForce } from "./parameters.js";
import { keepPlace } from "./place.js";
import { OPENING, PresetButtons, presetWith } from "./presets.js";
import { pythonFor } from "./python_source.js";
import { Runner } from "./runner.js";
import { State } from "./state.js";

part("page").hidden = false;
const state = new State(follow);
const controls = new Controls((changes) => state.move(changes));
const presets = new PresetButtons((values) => state.choose(values));
const editor = new Editor((code) => state.runCode(code));
const runner = new Runner(controls, editor);
/** @type {Promise<void> | undefined} */
let loadingPreset;

/** @param {import("./state.js").Change} change */
function follow({ afresh = false, leftOut = false, unrun }) {
  const { code } = state.asked;
  const values = inForce(state.asked.values);
  const preset = code === undefined ? presetWith(values) : undefined;
  controls.show(state.asked.values, afresh);
  if (afresh) {
    presets.introduce(preset);
    runner.pictures.changeReel();
  }
  const top = part("controls").getBoundingClientRect().top;
  presets.press(preset);
  // The hint above the controls may have gained a line. A slider must stay under the finger that drags it.
  if (!afresh) scrollBy({ top: part("controls").getBoundingClientRect().top - top, behavior: "instant" });
  part("left-out").hidden = !leftOut;
  if (code !== undefined) {
    editor.showRunning(code);
    runner.runCode(code, () => state.confirmCode());
    return;
  }
  editor.showWritten(pythonFor(values));
  if (unrun !== undefined) editor.showEdit(unrun);
  if (preset) loadingPreset = runner.showStored(preset);
  else runner.solve(values);
}

function runAgain() {
  const { values, code } = state.asked;
  if (code === undefined) runner.solve(inForce(values));
  else state.runCode(editor.code);
}

/** @param {import("./state.js").Asked | undefined} entry That of the history, as it was when the page began to load. */
export async function open(entry) {
  state.open(entry);
  if (!loadingPreset) runner.showMeanwhile(OPENING);
  editor.resume();
  keepPlace(Boolean(entry));
  await loadingPreset; // a stored run has the network to itself
  runner.solver.warmUp();
}

part("stop").addEventListener("click", () => (runner.status.isBusy ? runner.stop() : runAgain()));
part("stop-code").addEventListener("click", () => runner.stop());
part("longer").addEventListener("click", () => controls.doubleTheTime());
pressOnce(part("page"));
followLinksInPlace();
