// The runs that a reader has kept, to compare the next ones with, and their legend.
import { make, part } from "./elements.js";
import { rounded } from "./numbers.js";

/** @import { Run } from "./run.js" */

/**
 * @typedef {object} Style
 * @property {string} border How CSS draws it.
 * @property {number[]} dashes How a canvas does.
 * @typedef {Style & {run: Run, note: HTMLElement, values: HTMLElement}} Kept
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
  all = [];
  /** @type {Run | undefined} */
  #offered;
  #button = /** @type {HTMLButtonElement} */ (part("keep"));
  #changed;

  /** @param {() => void} changed */
  constructor(changed) {
    this.#changed = changed;
    this.#button.addEventListener("click", () => this.#keep());
  }

  /** @param {Run} run The one whose curves are shown. */
  offer(run) {
    this.#offered = run;
    const isKept = othersThan(run, this.all).length < this.all.length;
    const isFull = this.all.length === STYLES.length;
    this.#button.disabled = isKept || isFull || !run.isWhole;
    this.#button.title = isFull ? "Forget one of the kept runs first" : "It stays as pale curves under the next runs";
  }

  /**
   * Give each one's verdict, which may come after it was kept, and its intensities at a time.
   * @param {number | undefined} time
   */
  read(time) {
    for (const { run, note, values } of this.all) {
      const reading = run.read(time);
      note.textContent = run.verdict?.headline ?? "";
      values.textContent = reading ? `${rounded(reading.left)}\n${rounded(reading.right)}` : "";
    }
  }

  #keep() {
    const style = STYLES.find(({ border }) => !this.all.some((kept) => kept.border === border));
    if (!style || !this.#offered) return;
    this.#set([...this.all, { ...style, run: this.#offered, note: make("span", {}), values: make("b", {}) }]);
  }

  /** @param {Kept[]} all */
  #set(all) {
    this.all = all;
    part("kept").replaceChildren(...all.map((kept) => this.#entry(kept)));
    this.#changed();
  }

  /** @param {Kept} kept */
  #entry(kept) {
    const sample = make("span", { className: "live-sample" });
    sample.style.borderStyle = kept.border;
    const forget = make("button", { type: "button", ariaLabel: `Forget the run for ${kept.run.words}` }, "Forget");
    forget.addEventListener("click", () => {
      this.#set(this.all.filter((other) => other !== kept));
      this.#button.focus();
    });
    return make("li", {}, sample, kept.values, make("span", {}, `Kept: ${kept.run.words}. `, kept.note), forget);
  }
}
