// The density on the line: a map over time and position, and a film of its rows.
import { chart, colour } from "./chart.js";
import { make, part, rounded } from "./elements.js";

/** @typedef {{t: number[], x: number[], rows: number[][], a: number}} Density Means over even cells, a row per time. */

const FRAME_TIME = 80; // ms
const MAGMA = ["#000004", "#1d1147", "#51127c", "#832681", "#b73779", "#e75263", "#fc8961", "#fec488", "#fcfdbf"];
const SHADES = 256;

/** The book's colour map, as four bytes for each shade. */
function palette() {
  const pen = /** @type {CanvasRenderingContext2D} */ (make("canvas", { width: SHADES, height: 1 }).getContext("2d"));
  const gradient = pen.createLinearGradient(0, 0, SHADES, 0);
  MAGMA.forEach((stop, index) => gradient.addColorStop(index / (MAGMA.length - 1), stop));
  pen.fillStyle = gradient;
  pen.fillRect(0, 0, SHADES, 1);
  return pen.getImageData(0, 0, SHADES, 1).data;
}

/**
 * A pixel for each value. The shade follows the square root, so that the faint waves show beside the peaks.
 * @param {Density} density
 * @param {number} peak
 */
function paint({ t, x, rows }, peak) {
  const [image, shades] = [new ImageData(t.length, x.length), palette()];
  rows.forEach((row, column) =>
    row.forEach((value, place) => {
      const shade = 4 * Math.round((SHADES - 1) * Math.sqrt(value / peak));
      image.data.set(shades.subarray(shade, shade + 4), 4 * ((x.length - 1 - place) * t.length + column));
    }),
  );
  const canvas = make("canvas", { width: t.length, height: x.length });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

export class DensityView {
  /** @type {Density} */
  #density = { t: [], x: [0, 1], rows: [], a: 0 };
  #peak = 1;
  #picture = make("canvas", {});
  #moment = /** @type {HTMLInputElement} */ (part("moment"));
  #needle = make("div", { className: "live-needle" });
  /** @type {ReturnType<typeof setInterval> | undefined} */
  #timer;

  #map = chart(part("map"), {
    height: 190,
    x: "time t",
    y: "position x",
    range: () => [this.#density.x[0], this.#density.x[this.#density.x.length - 1]],
    series: [{}],
    draw: ({ ctx, bbox }) => ctx.drawImage(this.#picture, bbox.left, bbox.top, bbox.width, bbox.height),
  });

  #film = chart(part("film"), {
    height: 170,
    x: "position x",
    y: "density",
    range: () => [0, 1.05 * this.#peak],
    series: ["left", "right"].map((side) => ({ stroke: colour(side), fill: colour(`${side}-fill`), width: 1.5 })),
  });

  constructor() {
    this.#map.over.append(this.#needle);
    part("play").addEventListener("click", () => this.#play(this.#timer === undefined));
    this.#moment.addEventListener("pointerdown", () => this.#play(false));
    this.#moment.addEventListener("input", () => {
      this.#play(false);
      this.#showFrame();
    });
    this.#play(!matchMedia("(prefers-reduced-motion: reduce)").matches);
  }

  /** @param {Density} density */
  show(density) {
    this.#density = density;
    this.#peak = Math.max(...density.rows.map((row) => Math.max(...row))) || 1;
    this.#picture = paint(density, this.#peak);
    this.#map.setData([density.t, density.t.map(() => null)]);
    const bar = make("span", { className: "live-bar" });
    bar.style.background = `linear-gradient(to right, ${MAGMA.join()})`;
    part("scale").replaceChildren("0", bar, `${rounded(this.#peak, 2)}, on a square-root scale`);
    this.#moment.max = String(density.t.length - 1);
    this.#showFrame();
  }

  /** @param {boolean} on */
  #play(on) {
    clearInterval(this.#timer);
    this.#timer = on ? setInterval(() => this.#nextFrame(), FRAME_TIME) : undefined;
    part("play").textContent = on ? "Pause" : "Play";
  }

  #nextFrame() {
    if (part("density").hidden) return;
    this.#moment.valueAsNumber = (this.#moment.valueAsNumber + 1) % this.#density.t.length;
    this.#showFrame();
  }

  #showFrame() {
    const { t, x, rows } = this.#density;
    const frame = this.#moment.valueAsNumber;
    const middle = x.findIndex((position) => position >= 0);
    const left = rows[frame].map((value, place) => (place <= middle ? value : null));
    const right = rows[frame].map((value, place) => (place >= middle ? value : null));
    this.#film.setData([x, left, right]);
    this.#needle.style.left = `${(100 * frame) / (t.length - 1)}%`;
    this.#moment.ariaValueText = part("clock").textContent = `t = ${rounded(t[frame])}`;
  }
}
