// A run, and what has arrived of it. The messages come from quantum_beating.live.session, or were stored by the build.
import { nearest } from "./numbers.js";

/** @typedef {{t: number[], left: number[], right: number[]}} Points The two intensities. */

/**
 * The message "curves". While a run is solved, each "growth" adds to its points.
 * @typedef {object} Marks
 * @property {number} end The final time.
 * @property {Points} [readings] At even times. Only a run that has ended has these.
 * @property {number | null} [floor] The foot of a logarithmic axis, if the run needs one.
 * @property {[number, number][]} [pulses] When each begins and ends.
 * @typedef {Points & Marks} Curves
 */

/**
 * The message "film", unless that says why it is `lacking`. Each list has a row for each frame.
 * @typedef {object} Film
 * @property {number[]} t
 * @property {boolean} averaged Whether many frames show the mean over swings that are too quick for them.
 * @property {number} a The wells lie at ±a.
 * @property {[number, number][]} strengths Negative attracts.
 * @property {[number, number][]} shares Of the mass, at each well.
 * @property {number} reach Mass within this distance of a well is at that well.
 * @property {number} extent The pictures span the positions ±extent.
 * @property {number[][] | null} density Means over even cells. There is none in space.
 */

/**
 * The message "verdict".
 * @typedef {object} Verdict
 * @property {string | null} outcome
 * @property {string} headline
 * @property {string} details
 * @property {string} remarks
 * @property {number | null} error_estimate
 * @property {number | null} last_crossing
 */

let count = 0;

export class Run {
  /** A later run has a greater one. */
  number = ++count;
  /** @type {Curves | undefined} */
  curves;
  /** @type {Verdict | undefined} */
  verdict;

  /**
   * @param {"values" | "stored" | "code"} origin
   * @param {string} words Its parameters, or what else tells it from other runs.
   * @param {string} [fullWords] With all that is needed to make it again.
   */
  constructor(origin, words, fullWords = words) {
    this.origin = origin;
    this.words = words;
    this.fullWords = fullWords;
  }

  get isWhole() {
    return Boolean(this.curves?.readings);
  }

  /**
   * The intensities at the nearest time at which they are known, if the run has ended and has reached this one.
   * @param {number | undefined} time
   */
  read(time) {
    const { readings, end = 0 } = this.curves ?? {};
    if (!readings || time === undefined || time > end) return undefined;
    const n = nearest(readings.t, time);
    return { t: readings.t[n], left: readings.left[n], right: readings.right[n] };
  }

  /** What stands beneath its pictures. */
  get caption() {
    return this.origin === "stored" ? `Stored with the book, for ${this.words}.` : `For ${this.words}.`;
  }

  /** @param {Points & {end: number, fresh: boolean}} growth It is fresh if it is the first of a solve. */
  grow({ t, left, right, end, fresh }) {
    const old = fresh || !this.curves ? { t: [], left: [], right: [] } : this.curves;
    this.curves = { t: [...old.t, ...t], left: [...old.left, ...left], right: [...old.right, ...right], end };
  }
}
