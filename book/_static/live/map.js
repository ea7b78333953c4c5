// The density on the line, as a map over time and position.
import { chart, redraw } from "./chart.js";
import { contextOf, make, part } from "./elements.js";
import { greatest, rounded } from "./numbers.js";

/** @import { Pen } from "./chart.js" */
/** @import { Film } from "./run.js" */

const HEIGHT = 200; // pixels
const MAGMA = ["#000004", "#1d1147", "#51127c", "#832681", "#b73779", "#e75263", "#fc8961", "#fec488", "#fcfdbf"];
const SHADES = 256;

/** The book's colour map, as four bytes for each shade. */
function palette() {
  const pen = contextOf(make("canvas", { width: SHADES, height: 1 }));
  const gradient = pen.createLinearGradient(0, 0, SHADES, 0);
  MAGMA.forEach((stop, index) => gradient.addColorStop(index / (MAGMA.length - 1), stop));
  pen.fillStyle = gradient;
  pen.fillRect(0, 0, SHADES, 1);
  return pen.getImageData(0, 0, SHADES, 1).data;
}

/**
 * A pixel for each value. The shade follows the square root, so that the faint waves show beside the peaks.
 * @param {number[][]} density
 * @param {number} peak
 */
function paint(density, peak) {
  const [width, height] = [density.length, density[0].length];
  const [image, shades] = [new ImageData(width, height), palette()];
  density.forEach((row, column) =>
    row.forEach((value, place) => {
      const shade = 4 * Math.round((SHADES - 1) * Math.sqrt(value / peak));
      image.data.set(shades.subarray(shade, shade + 4), 4 * ((height - 1 - place) * width + column));
    }),
  );
  const canvas = make("canvas", { width, height });
  contextOf(canvas).putImageData(image, 0, 0);
  return canvas;
}

export class MapView {
  #times = [0, 1];
  #extent = 1;
  #picture = make("canvas", {});

  plot = chart(part("map"), {
    height: HEIGHT,
    x: "time t",
    y: "position x",
    xRange: () => [0, this.#times[this.#times.length - 1]],
    yRange: () => [-this.#extent, this.#extent],
    draw: (pen) => this.#draw(pen),
  });

  /** @param {Film} film */
  show({ t, extent, density }) {
    if (!density) return;
    const peak = greatest(density.map(greatest)) || 1;
    this.#times = t;
    this.#extent = extent;
    this.#picture = paint(density, peak);
    const bar = make("span", { className: "live-shades" });
    bar.style.background = `linear-gradient(to right, ${MAGMA.join()})`;
    part("scale").replaceChildren("0", bar, `${rounded(peak, 2)}, on a square-root scale`);
    redraw(this.plot);
  }

  /** @param {Pen} pen */
  #draw(pen) {
    const column = pen.x(this.#times[1]); // each is centred on its time
    pen.context.drawImage(this.#picture, -column / 2, 0, column * this.#times.length, pen.height);
  }
}
