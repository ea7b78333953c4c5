// Gets a run from Python or from the stored ones, and passes what arrives to the pictures and the status.
import { download } from "./download.js";
import { part, say } from "./elements.js";
import { PRESETS } from "./manifest.js";
import { Pictures } from "./pictures.js";
import { Run } from "./run.js";
import { Solver } from "./solver.js";
import { Status } from "./status.js";
import { recall, remember } from "./tab.js";
import { describe, inOurWords } from "./wording.js";

/** @import { Values } from "./parameters.js" */

export class Runner {
  pictures = new Pictures();
  status = new Status((text) => this.#controls.echo(text));
  solver = new Solver({
    loading: (text) => (part("loading").textContent = text),
    broken: (text) => {
      part("loading").textContent = "";
      this.status.showError(`${text} Press “Run again” to try once more.`);
      if (this.#awaited && this.#awaited.origin !== "stored") this.#end(Object.assign(this.#awaited, { hasFailed: true }));
    },
  });
  /** @type {Run | undefined} The run that the page waits for. */
  #awaited;
  /** How often code has run in this tab. A kept run is known by that number. */
  #codeRuns = recall("code-runs", 0);
  #controls;
  #editor;

  /**
   * Each hears of the runs that it has asked for.
   * @param {import("./controls.js").Controls} controls
   * @param {import("./editor.js").Editor} editor
   */
  constructor(controls, editor) {
    this.#controls = controls;
    this.#editor = editor;
  }

  /** @param {Values} values */
  solve(values) {
    const run = this.#begin(runWith(values, "values"));
    this.solver.ask({ request: { values }, hear: (kind, data) => this.#hear(run, kind, data) });
  }

  /**
   * @param {string} code
   * @param {() => void} drawn Called if it ends, and has made a run.
   */
  runCode(code, drawn) {
    remember("code-runs", ++this.#codeRuns);
    const run = this.#begin(new Run("code", `run ${this.#codeRuns} of your code`));
    /** @type {(kind: string, data: any) => void} */
    const hear = (kind, data) => {
      if (kind === "verdict" && run === this.#awaited) drawn();
      this.#hear(run, kind, data);
    };
    this.solver.ask({ request: { code }, hear });
  }

  /** @param {string} preset */
  async showStored(preset) {
    this.solver.cancel();
    await this.#load(preset, this.#begin(runWith(PRESETS[preset].values, "stored")));
  }

  /**
   * Fill the pictures until those of the next run arrive. They are faded, and say which run they show.
   * @param {string} preset
   */
  showMeanwhile(preset) {
    return this.#load(preset, Object.assign(runWith(PRESETS[preset].values, "stored"), { number: 0 }));
  }

  stop() {
    this.solver.cancel();
    this.#giveUp();
    this.status.stop();
  }

  #giveUp() {
    this.#editor.showPrinted();
    if (this.#awaited) this.pictures.end(this.#awaited);
    this.#awaited = undefined;
  }

  /** @param {Run} run */
  #begin(run) {
    say("keeping", "");
    this.#giveUp();
    this.#awaited = run;
    this.status.begin(run);
    if (run.origin !== "code") this.#makeWayFor(run); // code may draw nothing
    return run;
  }

  /** @param {Run} run */
  #makeWayFor(run) {
    this.pictures.expect(run);
    this.status.clearVerdict();
    part("from-code").hidden = run.origin !== "code";
    part("longer").hidden = run.origin === "code"; // which has its own final time
  }

  /**
   * @param {string} preset
   * @param {Run} run
   */
  async #load(preset, run) {
    const name = `${preset}.json`;
    let messages;
    try {
      const file = await download(name, { address: `stored/${name}` });
      messages = JSON.parse(new TextDecoder().decode(file));
    } catch (error) {
      const cause = error instanceof SyntaxError ? `The file ${name} did not arrive whole.` : Object(error).message;
      messages = { error: { text: `${cause} Press “Run again” to solve this run here.` } };
    }
    for (const [kind, data] of Object.entries(messages)) this.#hear(run, kind, data);
    if (run === this.#awaited && run.isWhole) this.status.offerFile(new URL(`stored/${preset}.csv`, import.meta.url).href);
    this.#hear(run, "finished", {});
  }

  /**
   * @param {Run} run
   * @param {string} kind
   * @param {any} data
   */
  #hear(run, kind, data) {
    const isAwaited = run === this.#awaited;
    if (kind === "growth" || kind === "curves") {
      if (isAwaited && run.origin === "code") this.#makeWayFor(run);
      if (isAwaited) this.#controls.accept();
      if (kind === "growth") run.grow(data);
      else run.curves = data;
      this.pictures.showCurves(run);
    } else if (kind === "film") {
      this.pictures.showFilm(run, data.lacking ? { lacking: worded(run, data.lacking) } : data);
    } else if (kind === "verdict") {
      run.verdict = { ...data, remarks: worded(run, data.remarks) };
      this.pictures.showCurves(run); // which now have their last crossing
    }
    if (isAwaited) this.#report(run, kind, data);
  }

  /**
   * @param {Run} run
   * @param {string} kind
   * @param {any} data
   */
  #report(run, kind, data) {
    if (kind === "progress") {
      this.status.progress(data.text);
    } else if (kind === "output" && run.origin === "code") {
      this.#editor.print(data.text);
    } else if (kind === "verdict") {
      this.status.showVerdict(run);
    } else if (kind === "csv") {
      this.status.offerFile(URL.createObjectURL(new Blob([data.text], { type: "text/csv" })));
    } else if (kind === "error") {
      run.hasFailed = true;
      const isPlaced = run.origin === "values" && this.#controls.blame(data.text, inOurWords(data.text));
      if (!isPlaced) this.status.showError(worded(run, data.text));
    } else if (kind === "finished") {
      this.#end(run);
    }
  }

  /** @param {Run} run */
  #end(run) {
    this.#giveUp();
    this.status.finish(run);
    const isBusyBelow = run.hasFailed || !part("output").hidden || this.#editor.isAhead;
    if (run.origin === "code" && run.verdict && !isBusyBelow) part("stage").scrollIntoView();
  }
}

/**
 * @param {Values} values
 * @param {"values" | "stored"} origin
 */
function runWith(values, origin) {
  return new Run(origin, describe(values), describe(values, { inFull: true }));
}

/**
 * A message in the words of whoever has asked: those of the controls, or of Python.
 * @param {Run} run
 * @param {string} text
 */
function worded(run, text) {
  return run.origin === "values" ? inOurWords(text) : text;
}
