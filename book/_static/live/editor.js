// The box of Python, and what its code prints. The controls write into it, but the reader's last edit is kept in the tab.
import { part, say } from "./elements.js";

const KEY = "quantum-beating-edit";
const OUTPUT_KEPT = 20_000; // characters, so that a loop which prints cannot fill the page

/** @typedef {{code: string, isShown: boolean}} Edit */

/** @returns {Edit} */
function loadEdit() {
  const none = { code: "", isShown: false };
  try {
    return JSON.parse(sessionStorage.getItem(KEY) ?? "null") ?? none;
  } catch {
    return none;
  }
}

/** @param {Edit} edit */
function saveEdit(edit) {
  try {
    sessionStorage.setItem(KEY, JSON.stringify(edit));
  } catch {
    // A browser may refuse to store anything. The edit then lasts as long as the page.
  }
}

export class Editor {
  #box = /** @type {HTMLTextAreaElement} */ (part("code"));
  #edit = loadEdit();
  #wasEditing = this.#edit.isShown;

  /** @param {(code: string) => void} run */
  constructor(run) {
    const runThis = () => {
      this.#refresh();
      run(this.#box.value);
    };
    part("run").addEventListener("click", runThis);
    part("restore").addEventListener("click", () => {
      this.show(this.#edit.code);
      this.#box.focus();
    });
    this.#box.addEventListener("input", () => {
      this.#edit.code = this.#box.value;
      this.#refresh();
    });
    this.#box.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) runThis();
    });
  }

  /** After a reload, show the edit again if it was there before. It does not run by itself. */
  resume() {
    if (!this.#wasEditing) return;
    this.show(this.#edit.code);
    part("code-title").append(", which has not run since the page was loaded");
  }

  /** @param {string} code */
  show(code) {
    this.#box.value = code;
    this.#refresh();
  }

  /** @param {string} text */
  print(text) {
    say("output", (part("output").textContent + text).slice(-OUTPUT_KEPT));
  }

  #refresh() {
    const { code } = this.#edit;
    this.#edit.isShown = code !== "" && code === this.#box.value;
    saveEdit(this.#edit);
    this.#box.rows = this.#box.value.split("\n").length + 1;
    part("restore").hidden = code === "" || this.#edit.isShown;
    part("code-title").textContent = this.#edit.isShown ? "Your code" : "The same run in Python";
  }
}
