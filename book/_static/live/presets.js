// The buttons of the presets, and their hints. The presets themselves are in presets.json.
import { make, part } from "./elements.js";
import { PRESETS } from "./manifest.js";
import { PARAMETERS, agreeOn } from "./parameters.js";

/** @import { Values } from "./parameters.js" */

export const OPENING = "trapped";

/**
 * The name of the preset that has just these values, if any has.
 * @param {Values} values
 */
export function presetWith(values) {
  const names = Object.keys(PARAMETERS);
  return Object.keys(PRESETS).find((preset) => names.every((name) => agreeOn(name, values, PRESETS[preset].values)));
}

export class PresetButtons {
  /** @type {Map<string, HTMLButtonElement>} */
  #buttons = new Map();
  #generalHint = part("hint").textContent;
  /** @type {string | undefined} */
  #introduced;

  /** @param {(values: Values) => void} chosen */
  constructor(chosen) {
    for (const [name, { label, figure, values }] of Object.entries(PRESETS)) {
      const button = make("button", { type: "button", onclick: () => chosen(values) }, label ?? values.sigma);
      if (figure) button.title = button.ariaLabel = `σ = ${values.sigma}, as in Fig. ${figure}`;
      part(figure ? "paper" : "stories").append(button);
      this.#buttons.set(name, button);
    }
  }

  /** @param {string | undefined} preset The one that a reader has chosen. Its hint stays while the controls move. */
  introduce(preset) {
    this.#introduced = preset;
    const [row, button] = [part("presets"), this.#buttons.get(preset ?? "")];
    // On a phone the buttons are one long row. This moves the row, and never the page.
    if (button) row.scrollLeft = button.offsetLeft - (row.clientWidth - button.offsetWidth) / 2;
  }

  /** @param {string | undefined} preset The one whose run is shown. */
  press(preset) {
    for (const [name, button] of this.#buttons) button.ariaPressed = String(name === preset);
    if (!this.#introduced) {
      part("hint").textContent = this.#generalHint;
      return;
    }
    const { label, figure, values, hint } = PRESETS[this.#introduced];
    const title = label ?? `Fig. ${figure}, σ = ${values.sigma}`;
    const lead = preset === this.#introduced ? make("b", {}, `${title}. `) : `You began with “${title}”, of which we said: `;
    part("hint").replaceChildren(lead, hint);
  }
}
