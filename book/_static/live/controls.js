// The controls of all parameters. Only those that make the run what it is are in view.
import { Control } from "./control.js";
import { make, part } from "./elements.js";
import { PARAMETERS, applies, complete, inForce, isNumber, telling } from "./parameters.js";
import { namedIn } from "./wording.js";

/** @import { Values } from "./parameters.js" */

const UNIFORM_STEPS = "2000"; // offered when a method is chosen that needs steps

export class Controls {
  /** @type {Values} As they were last shown. */
  #values = {};
  /** @type {Map<string, Control>} */
  #controls = new Map();
  #changed;
  /** @type {string | undefined} The first that was changed since a run was last accepted. */
  #suspect;
  /** @type {Control | undefined} The one that was changed last. */
  #inUse;
  #refusal = "";
  /** It repeats the status beneath the control in use, if the status was off the screen. */
  #echo = make("p", { id: "live-echo", ariaHidden: "true" });

  /** @param {(changes: Values) => void} changed */
  constructor(changed) {
    this.#changed = changed;
    for (const name of Object.keys(PARAMETERS)) this.#controls.set(name, new Control(name, (text) => this.#set(name, text)));
    part("controls").addEventListener("submit", (event) => event.preventDefault());
    part("controls").addEventListener("change", ({ target }) => {
      const isLeft = target instanceof HTMLInputElement && target.type === "text" && target !== document.activeElement;
      if (!isLeft) this.#echo.scrollIntoView({ block: "nearest" });
    });
  }

  /**
   * @param {Values} values
   * @param {boolean} afresh Whether they are those of another run altogether.
   */
  show(values, afresh) {
    const isOtherStart = complete(values).start !== complete(this.#values).start;
    this.#values = values;
    this.#refusal = "";
    for (const [name, control] of this.#controls) {
      control.show(complete(values)[name], afresh);
      control.element.hidden = !applies(name, values);
    }
    if (afresh) {
      this.#suspect = this.#inUse = undefined;
      this.#echo.remove();
    }
    if (afresh || isOtherStart) this.#arrange();
  }

  /** A uniform grid keeps the length of its steps. */
  doubleTheTime() {
    const all = complete(inForce(this.#values));
    const names = ["t_end", "steps"].filter((name) => isNumber(all[name]));
    this.#suspect ??= "t_end";
    this.#inUse = undefined;
    const changes = Object.fromEntries(names.map((name) => [name, String(2 * Number(all[name]))]));
    for (const name of names) this.#controls.get(name)?.show(changes[name], true); // over whatever was typed there
    this.#changed(changes);
  }

  /** @param {string} text How the run stands. */
  echo(text) {
    this.#echo.textContent = `${text} ${this.#refusal}`.trim();
  }

  /** The package has taken the values. */
  accept() {
    this.#suspect = undefined;
  }

  /**
   * Put the package's refusal beneath the control that has caused it.
   * @param {string} message In the package's words.
   * @param {string} worded In those of the controls.
   * @returns {boolean} Whether there is such a control.
   */
  blame(message, worded) {
    const { blamed, mentioned } = namedIn(message);
    const name = [blamed, this.#suspect, mentioned].find((each) => each && applies(each, this.#values));
    const control = this.#controls.get(name ?? "");
    if (!control) return false;
    control.complain(worded);
    control.element.closest("details")?.setAttribute("open", "");
    if (!this.#inUse || this.#inUse === control) {
      control.reveal();
    } else {
      this.#refusal = worded; // a reader at another control is told there, and is not carried away from it
      this.#inUse.element.append(this.#echo);
    }
    return true;
  }

  #arrange() {
    const focused = document.activeElement;
    const inView = telling(this.#values).filter((name) => name !== "start" && PARAMETERS[name].group !== "accuracy");
    for (const [name, { element }] of this.#controls) part(inView.includes(name) ? "first" : "more").append(element);
    if (focused instanceof HTMLElement) focused.focus({ preventScroll: true }); // moving it has taken the focus away
  }

  /**
   * @param {string} name
   * @param {string} text
   */
  #set(name, text) {
    const changes = { [name]: text };
    if (name === "method" && !this.#values.steps) changes.steps = UNIFORM_STEPS;
    if (!part("controls").querySelector("[aria-invalid]")) this.#suspect = name;
    this.#inUse = this.#controls.get(name);
    const status = part("status").getBoundingClientRect();
    if (status.top < 0 || status.bottom > innerHeight) this.#inUse?.element.append(this.#echo);
    this.#changed(changes);
  }
}
