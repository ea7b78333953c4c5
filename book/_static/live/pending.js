// A button that acts on the run which the controls, or the code, name. It waits until that run's curves are whole.
import { part, say } from "./elements.js";

/** @import { Run } from "./run.js" */

/** @param {string} text The answer to a press of such a button. */
export function tell(text) {
  say("keeping", text);
  part("keeping").scrollIntoView({ block: "nearest" });
}

export class PendingAction {
  /** @type {Run | undefined} */
  #awaited;
  #done;
  #act;

  /**
   * @param {string} done What becomes of the run, such as "kept".
   * @param {(run: Run) => void} act
   */
  constructor(done, act) {
    this.#done = done;
    this.#act = act;
  }

  /** @param {Run} run */
  request(run) {
    this.#awaited = undefined;
    if (run.isWhole) {
      say("keeping", "");
      this.#act(run);
    } else if (run.hasEnded) {
      tell(`The run for ${run.words} was not finished, and so cannot be ${this.#done}.`);
    } else {
      this.#awaited = run;
      tell(`The run for ${run.words} will be ${this.#done} once it is finished.`);
    }
  }

  /** @param {Run} run More of it has arrived, or no more will. */
  update(run) {
    if (run !== this.#awaited) return;
    if (run.isWhole) return this.request(run);
    if (!run.hasEnded) return;
    this.#awaited = undefined;
    say("keeping", `The run for ${run.words} was not finished, and so not ${this.#done}.`);
  }
}
