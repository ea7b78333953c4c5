// How the newest run stands, and its verdict. A screen reader hears of its start and its end, and of nothing between.
import { make, part, say } from "./elements.js";
import { rounded } from "./numbers.js";

/** @import { Run } from "./run.js" */

/** @typedef {"busy" | "done" | "failed" | "stopped"} State */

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
    this.#set("busy", { stored: "Loading…", values: "Solving…", code: "Running your code…" }[run.origin]);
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

  /** @param {import("./run.js").Verdict} verdict */
  showVerdict({ details, remarks, error_estimate: error }) {
    say("reason", details);
    say("remarks", remarks);
    say("estimate", `The estimated error of the charges is ${error === null ? "not known" : rounded(error, 2)}.`);
    part("verdict").hidden = false;
  }

  /** @param {string} href */
  offerFile(href) {
    part("download").replaceChildren(make("a", { download: "charges.csv", href }, "Download charges.csv"));
  }

  /** @param {Run} run */
  finish({ verdict }) {
    this.#set("done", verdict?.headline ?? "Your code has made no solution, so the pictures stay as they were.");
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
