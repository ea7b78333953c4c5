// A run, and what has arrived of it. The messages come from quantum_beating.live.session, or were stored by the build.
import { greatest, nearest, rounded } from "./numbers.js";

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

export const SIDES = /** @type {const} */ (["left", "right"]);
const VISIBLE_ERROR = 0.01; // as a share of the largest charge

let count = 0;

export class Run {
  /** A later run has a greater one. */
  number = ++count;
  /** @type {Curves | undefined} */
  curves;
  /** @type {Verdict | undefined} */
  verdict;
  hasFailed = false;
  /** Whether the page no longer waits for it: it is finished, has failed, was stopped, or has made way. */
  hasEnded = false;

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

  /** @param {Run} stored As JSON has kept it. */
  static from({ origin, words, fullWords, curves, verdict }) {
    return Object.assign(new Run(origin, words, fullWords), { curves, verdict });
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

  /** A warning, if its error could be seen. */
  get doubt() {
    const error = this.verdict?.error_estimate;
    if (!error || !this.curves) return "";
    const share = error / Math.sqrt(greatest([...this.curves.left, ...this.curves.right]));
    if (!(share > VISIBLE_ERROR)) return "";
    return `The error may be ${rounded(100 * share, 1)}% of the largest charge, so do not trust the details.`;
  }

  /** What stands beneath its pictures. */
  get caption() {
    const name = this.origin === "stored" ? `Stored with the book, for ${this.words}.` : `For ${this.words}.`;
    return `${name} ${this.doubt}`.trim();
  }

  /** What came of it, and every warning about it. This goes wherever its curves go. */
  get summary() {
    if (!this.isWhole) return "Not finished.";
    if (!this.verdict) return "Its error has not been estimated.";
    const { headline, remarks, error_estimate: error } = this.verdict;
    return [headline, remarks, error === null ? "Its error is not known." : this.doubt].filter(Boolean).join(" ");
  }

  /** @param {Points & {end: number, fresh: boolean}} growth It is fresh if it is the first of a solve. */
  grow({ t, left, right, end, fresh }) {
    const old = fresh || !this.curves ? { t: [], left: [], right: [] } : this.curves;
    this.curves = { t: [...old.t, ...t], left: [...old.left, ...left], right: [...old.right, ...right], end };
  }
}
