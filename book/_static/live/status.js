// How the newest run stands, and its verdict. A screen reader hears of its start and its end, and of nothing between.
import { make, part, say } from "./elements.js";
import { greatest, rounded } from "./numbers.js";

/** @import { Run } from "./run.js" */

/** @typedef {"busy" | "done" | "failed" | "stopped"} State */

const VISIBLE_ERROR = 0.01; // as a share of the largest charge

/**
 * @param {number | null} error
 * @param {Run["curves"]} curves
 */
function errorInWords(error, curves) {
  const lead = "The estimated error of the charges q is";
  if (error === null) return `${lead} not known.`;
  const largest = Math.sqrt(greatest([...(curves?.left ?? []), ...(curves?.right ?? [])]));
  if (!(error > VISIBLE_ERROR * largest)) return `${lead} ${rounded(error, 2)}.`;
  const percent = rounded((100 * error) / largest, 1);
  return `${lead} ${rounded(error, 2)}. That is ${percent}% of the largest, so do not trust the details of these curves.`;
}

export class Status {
  /** @type {State} */
  #state = "done";
  #isOfCode = false;

  get isBusy() {
    return this.#state === "busy";
  }

  /** @param {Run} run */
  begin(run) {
    this.#isOfCode = run.origin === "code";
    for (const name of ["error", "code-error", "output"]) say(name, "");
    this.#set("busy", { stored: "Loading…", values: "Working…", code: "Running your code…" }[run.origin]);
  }

  /** Take away what was said of the run before. */
  clearVerdict() {
    part("verdict").hidden = true;
    const link = part("download").querySelector("a");
    if (link) URL.revokeObjectURL(link.href);
    link?.remove();
  }

  /** @param {string} text */
  progress(text) {
    part("progress").textContent = text;
  }

  /**
   * @param {import("./run.js").Verdict} verdict
   * @param {Run["curves"]} curves
   */
  showVerdict({ details, remarks, error_estimate: error }, curves) {
    say("reason", details);
    say("remarks", remarks);
    say("estimate", errorInWords(error, curves));
    part("verdict").hidden = false;
  }

  /** @param {string} href */
  offerFile(href) {
    part("download").replaceChildren(make("a", { download: "charges.csv", href }, "Download charges.csv"));
  }

  /** @param {Run} run */
  finish({ verdict }) {
    if (!verdict) return this.#set("done", "Your code has made no solution, so the pictures stay as they were.");
    const outcome = verdict.outcome && verdict.outcome !== "undecided" ? `Verdict: ${verdict.outcome}. ` : "";
    this.#set("done", outcome + verdict.headline.replaceAll(" = ", "\u00a0=\u00a0"));
    if (this.#isOfCode) part("code-status").textContent += " Its pictures are above.";
  }

  stop() {
    this.#set("stopped", "Stopped. Change a value, or run again.");
  }

  /**
   * An error stands beside what has caused it: the controls, or the code.
   * @param {string} text
   */
  fail(text) {
    say(this.#isOfCode ? "code-error" : "error", text);
    if (this.isBusy) this.#set("failed", this.#isOfCode ? "Your code has failed." : "This run could not be made.");
  }

  /**
   * @param {State} state
   * @param {string} text
   */
  #set(state, text) {
    if (this.isBusy) this.progress("");
    this.#state = state;
    part("results").dataset.state = state;
    if (part("status").textContent !== text) part("status").textContent = text;
    part("stop").textContent = this.isBusy ? "Stop" : "Run again";
    part("code-status").textContent = this.#isOfCode ? text : "";
    part("stop-code").hidden = !(this.#isOfCode && this.isBusy);
  }
}
