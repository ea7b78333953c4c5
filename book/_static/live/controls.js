// A field for each parameter, and a slider for most. Only those that make the run what it is are in view.
import { make, part } from "./elements.js";
import { PARAMETERS, applies, complete, isNumber, telling } from "./parameters.js";

/** @import { Values } from "./parameters.js" */

/**
 * @typedef {object} Row
 * @property {HTMLElement} element
 * @property {HTMLInputElement | HTMLSelectElement} field
 * @property {HTMLInputElement} [slider]
 */

const UNIFORM_STEPS = "2000"; // offered when a method is chosen that needs steps

/**
 * A typed number as the address and the code need it. Anything else, the ambiguous 1,000 too, is left to the package.
 * @param {string} typed
 */
function tidy(typed) {
  const text = typed.trim().replaceAll("−", "-");
  const pointed = text.replace(",", ".");
  return isNumber(pointed) && !/^[-+]?[1-9]\d{0,2},\d{3}$/.test(text) ? pointed : text;
}

export class Controls {
  /** @type {Values} */
  #values = {};
  /** @type {Map<string, Row>} */
  #rows = new Map();
  #changed;

  /** @param {(values: Values) => void} changed Called whenever the reader changes a value. */
  constructor(changed) {
    this.#changed = changed;
    for (const name of Object.keys(PARAMETERS)) this.#rows.set(name, this.#makeRow(name));
    part("controls").addEventListener("submit", (event) => event.preventDefault());
  }

  /**
   * Take the values of another run, and choose the controls that are in view.
   * @param {Values} values
   */
  show(values) {
    this.#fill(values);
    this.#arrange();
  }

  /** A uniform grid keeps the length of its steps. */
  doubleTheTime() {
    const all = complete(this.#values);
    const names = ["t_end", "steps"].filter((name) => isNumber(all[name]));
    this.#change(Object.fromEntries(names.map((name) => [name, String(2 * Number(all[name]))])));
  }

  /** @param {Values} values */
  #fill(values) {
    this.#values = values;
    const all = complete(values);
    for (const [name, { field, slider }] of this.#rows) {
      field.value = all[name];
      if (slider && isNumber(all[name])) slider.value = all[name];
    }
  }

  #arrange() {
    const focused = document.activeElement;
    const inView = telling(this.#values).filter((name) => name !== "start" && PARAMETERS[name].group !== "accuracy");
    for (const [name, { element }] of this.#rows) {
      element.hidden = !applies(name, this.#values);
      part(inView.includes(name) ? "first" : "more").append(element);
    }
    if (focused instanceof HTMLElement) focused.focus({ preventScroll: true }); // moving it has taken the focus away
  }

  /**
   * @param {string} name
   * @returns {Row}
   */
  #makeRow(name) {
    const { label, help, blank, choices, slider: range } = PARAMETERS[name];
    const id = `live-${name}`;
    const field = choices
      ? make("select", { id }, ...Object.entries(choices).map(([value, text]) => make("option", { value }, text)))
      : make("input", { id, type: "text", placeholder: blank ?? "", maxLength: 40, spellcheck: false });
    field.addEventListener("change", () => this.#set(name, tidy(field.value)));
    const element = make("div", { className: "live-control" }, make("label", { htmlFor: id }, label), field);
    if (help) element.append(make("span", { className: "live-small" }, help));
    if (!range) return { element, field };
    const [min, max, step] = range.map(String);
    const slider = make("input", { id: `${id}-slider`, type: "range", min, max, step, ariaLabel: label });
    slider.addEventListener("input", () => this.#set(name, slider.value));
    field.before(slider);
    return { element, field, slider };
  }

  /**
   * @param {string} name
   * @param {string} text If it is empty, the default holds.
   */
  #set(name, text) {
    const changes = { [name]: text };
    if (name === "method") changes.steps = text === "adaptive" ? "" : (this.#values.steps ?? UNIFORM_STEPS);
    this.#change(changes);
    if (name === "start") this.#arrange();
  }

  /** @param {Values} changes */
  #change(changes) {
    const values = { ...this.#values, ...changes };
    const given = Object.entries(values).filter(([name, value]) => value !== "" && applies(name, values));
    this.#fill(Object.fromEntries(given));
    this.#changed(this.#values);
  }
}
