// The film, the intensities and the map. Each names the run that it shows, and fades once a newer one is asked for.
import { Clock } from "./clock.js";
import { CurvesPlot } from "./curves.js";
import { part, say, setCaption } from "./elements.js";
import { FilmView } from "./film.js";
import { KeptRuns } from "./kept.js";
import { MapView } from "./map.js";
import { rounded } from "./numbers.js";
import { PendingAction } from "./pending.js";
import { savePicture } from "./picture.js";
import { SIDES } from "./run.js";

/** @import { Film, Run } from "./run.js" */

const CURVES_HEIGHT = 250; // pixels

export class Pictures {
  #clock = new Clock();
  #film = new FilmView();
  #map = new MapView();
  #curves = new CurvesPlot(part("curves"), CURVES_HEIGHT, (plot) => this.#clock.attach(plot));
  #kept = new KeptRuns(() => this.#drawCurves());
  #saving = new PendingAction("saved", (run) => savePicture(run, this.#kept.all));
  /** @type {Run | undefined} */
  #wanted;
  /** @type {Run | undefined} */
  #ofCurves;
  /** @type {Run | undefined} */
  #ofFilm;
  #mustRewind = false;

  constructor() {
    this.#clock.attach(this.#map.plot);
    this.#clock.pointByKeys(part("curves"), () => this.#curves.end);
    this.#clock.addEventListener("change", () => {
      this.#film.showFrame(this.#clock.frame);
      this.#read();
    });
    part("save").addEventListener("click", () => this.#wanted && this.#saving.request(this.#wanted));
  }

  /** @param {Run} run */
  expect(run) {
    this.#wanted = run;
    this.#kept.expect(run);
    this.#label();
  }

  /** @param {Run} run No more of it is awaited. */
  end(run) {
    run.hasEnded = true;
    this.#kept.update(run);
    this.#saving.update(run);
  }

  /** Hold the film until that of the next run has come, and play that from its start. */
  changeReel() {
    this.#mustRewind = true;
    this.#clock.pause();
  }

  /**
   * While a slider is dragged, every answer is already out of date. It is still the best there is to show.
   * @param {Run} run
   */
  showCurves(run) {
    this.#kept.update(run);
    this.#saving.update(run);
    if (run.number < (this.#ofCurves?.number ?? 0)) return;
    this.#ofCurves = run;
    this.#drawCurves();
    this.#label();
  }

  /**
   * @param {Run} run
   * @param {Film | {lacking: string}} film
   */
  showFilm(run, film) {
    if (run.number < (this.#ofFilm?.number ?? 0)) return;
    this.#ofFilm = run;
    const isLacking = "lacking" in film;
    say("no-film", isLacking ? `This run has no film. ${film.lacking}` : "");
    part("screen").hidden = isLacking;
    part("density").hidden = isLacking || !film.density;
    part("in-space").hidden = isLacking || Boolean(film.density);
    part("too-quick").hidden = isLacking || !film.averaged;
    if (!isLacking) {
      this.#film.show(film);
      this.#map.show(film);
    }
    this.#clock.setFrames(isLacking ? [] : film.t);
    if (this.#mustRewind && run === this.#wanted) {
      this.#mustRewind = false;
      this.#clock.rewind();
    }
    this.#label();
  }

  #drawCurves() {
    if (!this.#ofCurves) return;
    this.#curves.show(this.#ofCurves, this.#kept.all);
    this.#read();
  }

  #label() {
    const shown = { intensities: this.#ofCurves, particle: this.#ofFilm, density: this.#ofFilm };
    for (const [name, run] of Object.entries(shown)) {
      part(name).classList.toggle("live-old", run !== this.#wanted);
      if (run) setCaption(name, run.isWhole ? run.caption : `${run.caption} Not finished.`);
    }
  }

  /** Give the intensities where the reader points, or else where the film has paused. */
  #read() {
    const { pointed, moment, isPlaying } = this.#clock;
    const time = pointed ?? (isPlaying ? undefined : moment);
    const reading = this.#ofCurves?.read(time);
    part("reading-time").textContent = reading ? `at t = ${rounded(reading.t, 5)}` : "(point to read)";
    for (const side of SIDES) part(`reading-${side}`).textContent = reading ? rounded(reading[side]) : "";
    this.#kept.read(time);
    if (pointed === undefined) return;
    const spoken = reading ? SIDES.map((side) => `, ${side} well ${rounded(reading[side])}`).join("") : "";
    const [ariaValueNow, ariaValueMax] = [pointed, this.#curves.end].map(String);
    Object.assign(part("curves"), { ariaValueNow, ariaValueMax, ariaValueText: `t = ${rounded(pointed, 5)}${spoken}` });
  }
}
