// The runs that a reader has kept, to compare the next ones with, and their legend.
import { make, part, phrases, say } from "./elements.js";
import { rounded } from "./numbers.js";
import { PendingAction, tell } from "./pending.js";
import { Run, SIDES } from "./run.js";
import { recall, remember } from "./tab.js";

/**
 * @typedef {object} Style
 * @property {string} border How CSS draws it.
 * @property {number[]} dashes How a canvas does.
 * @typedef {Style & {run: Run}} Kept
 */

/** @type {Style[]} More than these could not be told apart. */
const STYLES = [
  { border: "solid", dashes: [] },
  { border: "dashed", dashes: [7, 5] },
  { border: "dotted", dashes: [2, 4] },
];

/**
 * A run that is shown again is a new object, so it is known by its words.
 * @param {Run} run
 * @param {Kept[]} kept
 */
export function othersThan(run, kept) {
  return kept.filter((other) => other.run.words !== run.words);
}

export class KeptRuns {
  /** @type {Kept[]} */
  all = recall("kept", /** @type {Kept[]} */ ([])).map((kept) => ({ ...kept, run: Run.from(kept.run) }));
  /** @type {Run | undefined} The one that the controls, or the code, name. */
  #named;
  #keeping = new PendingAction("kept", (run) => this.#keep(run));
  #changed;

  /** @param {() => void} changed */
  constructor(changed) {
    this.#changed = changed;
    part("keep").addEventListener("click", () => this.#request());
    this.#list();
  }

  /** @param {Run} run */
  expect(run) {
    this.#named = run;
    this.#offer();
  }

  /** @param {Run} run More of it has arrived, or no more will. */
  update(run) {
    const twin = this.all.find((kept) => kept.run.words === run.words);
    if (twin && run.verdict) {
      twin.run = run;
      this.#set(this.all);
    }
    this.#keeping.update(run);
  }

  /** @param {number | undefined} time At which to give each one's intensities. */
  read(time) {
    part("kept").querySelectorAll("b").forEach((values, n) => {
      const reading = this.all[n].run.read(time);
      const keys = reading ? SIDES.map((side) => make("span", { className: `live-key live-${side}` }, rounded(reading[side]))) : [];
      values.replaceChildren(...keys);
    });
  }

  get #isKept() {
    return this.all.some(({ run }) => run.words === this.#named?.words);
  }

  /** The button keeps the focus, which one that is really disabled would lose. */
  #offer() {
    part("keep").ariaDisabled = String(this.#isKept);
  }

  get #freeStyle() {
    return STYLES.find(({ border }) => !this.all.some((kept) => kept.border === border));
  }

  #request() {
    if (!this.#named || this.#isKept) return;
    if (this.#freeStyle) this.#keeping.request(this.#named);
    else tell(`Only ${STYLES.length} runs can be kept. Forget one of them first.`);
  }

  /** @param {Run} run */
  #keep(run) {
    const style = this.#freeStyle;
    if (style) this.#set([...this.all, { ...style, run }]);
  }

  /** @param {Kept[]} all */
  #set(all) {
    this.all = all;
    remember("kept", all);
    this.#list();
    this.#offer();
    this.#changed();
  }

  #list() {
    part("kept").replaceChildren(...this.all.map((kept) => this.#entry(kept)));
  }

  /** @param {Kept} kept */
  #entry(kept) {
    const sample = make("span", { className: "live-sample" });
    sample.style.borderStyle = kept.border;
    const forget = make("button", { type: "button", ariaLabel: `Forget the run for ${kept.run.words}` }, "Forget");
    forget.addEventListener("click", () => {
      say("keeping", "");
      this.#set(this.all.filter((other) => other !== kept));
      part("keep").focus();
    });
    const words = make("div", {}, ...phrases(`Kept: ${kept.run.words}. ${kept.run.summary}`));
    return make("li", {}, sample, make("b", {}), words, forget);
  }
}
