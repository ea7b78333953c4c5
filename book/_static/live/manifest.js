// What the build has written into the page: where Python's files are, and the contents of presets.json.
import { part } from "./elements.js";

/**
 * @typedef {object} Preset
 * @property {import("./parameters.js").Values} values
 * @property {string} hint What to look for, and what to try.
 * @property {string} [label] What happens in it. The paper's runs have a figure in place of this.
 * @property {number} [figure]
 */

/** @type {{files: Record<string, import("./download.js").Source>, presets: Record<string, Preset>}} */
const manifest = JSON.parse(part("manifest").textContent ?? "");

export const { files: PYTHON_FILES, presets: PRESETS } = manifest;
