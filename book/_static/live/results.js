// What the solver has found. Each panel names the run that it belongs to, and is faded once a newer one is asked for.
import { chart, colour } from "./chart.js";
import { DensityView } from "./density.js";
import { make, part, rounded, say, sentence } from "./elements.js";

const PANELS = ["intensities", "density", "verdict"];
const OUTPUT_KEPT = 20_000; // characters, so that a loop which prints cannot fill the page

export class Results {
  #newest = 0;
  #drawn = 0; // the run whose intensities are shown
  #wanted = false; // whether the newest run is still awaited
  #density = new DensityView();
  #curves = chart(part("curves"), {
    height: 240,
    x: "time t",
    y: "intensity |q|²",
    range: (_, low, high) => [0, 1.05 * high || 1],
    series: ["left", "right"].map((side) => ({ stroke: colour(side), width: 2 })),
  });

  /**
   * Make way for a new run, and return the function that hears of it.
   * @param {string} owner Its parameters, in words.
   * @returns {(kind: string, data: any) => void}
   */
  begin(owner) {
    const run = ++this.#newest;
    for (const name of PANELS) part(name).classList.add("live-old");
    for (const name of ["error", "output"]) say(name, "");
    part("verdict").hidden = true;
    this.#withdrawFile();
    this.#setState("busy", "Solving…");
    return (kind, data) => {
      if (!this.#wanted) return;
      // While a slider is dragged, every answer is already out of date. It is still the best there is to show.
      if (kind === "intensities" && run >= this.#drawn) this.#showIntensities(run, owner, data);
      else if (run === this.#newest) this.#hear(owner, kind, data);
    };
  }

  stop() {
    this.#setState("stopped", "Stopped. Change a value, or run again.");
  }

  /**
   * @param {string} owner
   * @param {string} kind
   * @param {any} data
   */
  #hear(owner, kind, data) {
    if (kind === "progress") {
      part("status").textContent = data.text;
    } else if (kind === "output") {
      say("output", (part("output").textContent + data.text).slice(-OUTPUT_KEPT));
    } else if (kind === "density") {
      this.#claim("density", owner);
      this.#density.show(data);
      part("too-quick").hidden = !data.quick;
    } else if (kind === "verdict") {
      this.#claim("verdict", owner);
      say("headline", data.headline);
      say("reason", data.reason);
      const error = data.error_estimate === null ? "not known" : rounded(data.error_estimate, 2);
      say("estimate", `The estimated error of the charges is ${error}.`);
      say("remarks", data.message);
    } else if (kind === "csv") {
      const href = URL.createObjectURL(new Blob([data.text], { type: "text/csv" }));
      part("download").replaceChildren(make("a", { download: "charges.csv", href }, "Download charges.csv"));
    } else if (kind === "error") {
      say("error", data.message);
      this.#setState("failed", "This run could not be made.");
    } else if (kind === "finished") {
      if (part("density").classList.contains("live-old")) part("density").hidden = true;
      const verdict = part("verdict").hidden ? "" : part("headline").textContent;
      this.#setState("done", `Done. ${verdict}`);
    }
  }

  /**
   * @param {number} run
   * @param {string} owner
   * @param {{t: number[], left: number[], right: number[], rough: boolean, stopped: string}} intensities
   */
  #showIntensities(run, owner, { t, left, right, rough, stopped }) {
    this.#drawn = run;
    this.#claim("intensities", rough ? `${owner} (a quick sketch)` : owner);
    this.#curves.setData([t, left, right]);
    say("stopped", stopped && `${sentence(stopped)} This is the solution so far.`);
  }

  /**
   * @param {string} name
   * @param {string} owner
   */
  #claim(name, owner) {
    const panel = part(name);
    panel.hidden = false;
    panel.classList.remove("live-old");
    const pieces = `For ${owner}.`.split(/(?<=,) /).flatMap((piece) => [make("span", {}, piece), " "]);
    panel.querySelector(".live-owner")?.replaceChildren(...pieces);
  }

  /**
   * @param {"busy" | "done" | "failed" | "stopped"} state
   * @param {string} text
   */
  #setState(state, text) {
    this.#wanted = state === "busy";
    part("results").dataset.state = state;
    part("status").textContent = text;
    part("stop").textContent = this.#wanted ? "Stop" : "Run again";
  }

  get busy() {
    return this.#wanted;
  }

  #withdrawFile() {
    const link = part("download").querySelector("a");
    if (link) URL.revokeObjectURL(link.href);
    link?.remove();
  }
}
