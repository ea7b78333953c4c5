// Axes by uPlot, which follow the width of their box and the book's theme, and a pen to draw within them.
import { make } from "./elements.js";
import { rounded } from "./numbers.js";
import uPlot from "./uPlot.esm.js";

document.head.append(make("link", { rel: "stylesheet", href: new URL("uPlot.min.css", import.meta.url).href }));

const FONT_SIZE = 13; // pixels
export const FONT_FAMILY = "system-ui, sans-serif";
/** @type {uPlot.AlignedData} The pen draws everything, since uPlot's series must all share their times. */
const NO_DATA = [[0, 1], [null, null]];

/**
 * @typedef {object} Layout
 * @property {number} height
 * @property {string} x The label of the horizontal axis.
 * @property {string} y
 * @property {() => [number, number]} xRange
 * @property {() => [number, number]} yRange
 * @property {boolean} [logarithmic] Whether the vertical axis is.
 * @property {(value: number) => boolean} [hasTick] Which values of the vertical axis may be marked.
 * @property {(pen: Pen) => void} draw
 */

/** @typedef {{colour: string, width: number, dashes?: number[], fill?: string}} Line Colours are those of live.css. */

/** Draws within the axes of a chart. It counts in the pixels of CSS, from their upper left corner. */
export class Pen {
  /** @param {uPlot} plot */
  constructor(plot) {
    this.plot = plot;
    this.context = plot.ctx;
    this.width = plot.bbox.width / uPlot.pxRatio;
    this.height = plot.bbox.height / uPlot.pxRatio;
  }

  /** @param {number} value */
  x(value) {
    return this.plot.valToPos(value, "x");
  }

  /** @param {number} value */
  y(value) {
    return this.plot.valToPos(value, "y");
  }

  /** @param {string} name */
  colour(name) {
    return colourOf(this.plot.root, name);
  }

  /**
   * @param {number[][]} points
   * @param {Line} line
   */
  line(points, line) {
    drawLine(this.context, this.plot.root, points, line);
  }

  /**
   * @param {number} x
   * @param {number} y
   * @param {number} width
   * @param {number} height
   * @param {string} colour
   */
  block(x, y, width, height, colour) {
    this.context.fillStyle = this.colour(colour);
    this.context.fillRect(x, y, width, height);
  }

  /**
   * @param {string} text
   * @param {number} x
   * @param {number} y Of its top.
   * @param {"left" | "right"} align
   */
  write(text, x, y, align, colour = "ink") {
    Object.assign(this.context, { font: `${FONT_SIZE}px ${FONT_FAMILY}`, textAlign: align, textBaseline: "top" });
    Object.assign(this.context, { strokeStyle: this.colour("ground"), fillStyle: this.colour(colour), lineWidth: 3 });
    this.context.lineJoin = "round";
    this.context.strokeText(text, x, y); // a margin, which keeps it legible on a curve
    this.context.fillText(text, x, y);
  }

  /**
   * From now on, draw only between two places.
   * @param {number} left
   * @param {number} right
   */
  clip(left, right) {
    this.context.beginPath();
    this.context.rect(left, 0, right - left, this.height);
    this.context.clip();
  }

  /** @param {(pen: Pen) => void} draw */
  use(draw) {
    const { context, plot } = this;
    context.save();
    context.translate(plot.bbox.left, plot.bbox.top);
    context.scale(uPlot.pxRatio, uPlot.pxRatio);
    this.clip(0, this.width);
    draw(this);
    context.restore();
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Element} element Whose colours are used.
 * @param {number[][]} points
 * @param {Line} line
 */
export function drawLine(context, element, points, { colour, width, dashes = [], fill }) {
  context.save();
  context.beginPath();
  for (const [x, y] of points) context.lineTo(x, y);
  if (fill) {
    context.fillStyle = colourOf(element, fill);
    context.fill();
  }
  Object.assign(context, { strokeStyle: colourOf(element, colour), lineWidth: width, lineJoin: "round" });
  context.setLineDash(dashes);
  context.stroke();
  context.restore();
}

/**
 * A colour of live.css.
 * @param {Element} element
 * @param {string} name
 */
export function colourOf(element, name) {
  return getComputedStyle(element).getPropertyValue(`--live-${name}`);
}

/**
 * @param {HTMLElement} box
 * @param {string} label
 * @param {number} size In pixels, for the numbers.
 * @param {(value: number) => boolean} hasTick
 * @returns {uPlot.Axis}
 */
function axis(box, label, size, hasTick = () => true) {
  /** @type {uPlot.Axis.Filter} */
  const filter = (_, ticks) => ticks.map((tick) => (hasTick(tick) ? tick : null));
  const line = { stroke: () => colourOf(box, "grid"), width: 1, filter };
  const font = `${FONT_SIZE}px ${FONT_FAMILY}`;
  return {
    label,
    size,
    filter,
    values: (_, ticks) => ticks.map((tick) => (tick === null ? "" : rounded(tick, 8))),
    font,
    labelFont: font,
    labelSize: 18,
    stroke: () => colourOf(box, "ink"),
    grid: line,
    ticks: { ...line, size: 5 },
  };
}

/**
 * @param {HTMLElement} box
 * @param {Layout} layout
 */
export function chart(box, { height, x, y, xRange, yRange, logarithmic, hasTick, draw }) {
  /** @type {uPlot.Options} */
  const options = {
    width: box.clientWidth || 300,
    height,
    padding: [8, 26, 0, 0],
    legend: { show: false },
    cursor: { show: false },
    scales: { x: { time: false, range: xRange }, y: { range: yRange, distr: logarithmic ? 3 : 1 } },
    axes: [axis(box, x, 24), axis(box, y, 52, hasTick)],
    series: [{}, {}],
    hooks: { draw: [(plot) => new Pen(plot).use(draw)] },
  };
  const plot = new uPlot(options, NO_DATA, box);
  const resizing = new ResizeObserver(() => box.clientWidth && plot.setSize({ width: box.clientWidth, height }));
  const theming = new MutationObserver(() => plot.redraw(false));
  resizing.observe(box);
  theming.observe(document.documentElement, { attributeFilter: ["data-theme"] });
  plot.hooks.destroy = [() => resizing.disconnect(), () => theming.disconnect()];
  return plot;
}

/**
 * Ask for the ranges anew, and draw.
 * @param {uPlot} plot
 */
export function redraw(plot) {
  plot.setData(NO_DATA);
}
