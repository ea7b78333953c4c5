// The box of Python, and what its code prints. The controls write into it, but every edit of the reader's is kept.
import { part, say } from "./elements.js";
import { recall, remember } from "./tab.js";

const OUTPUT_KEPT = 20_000; // characters, so that a loop which prints cannot fill the page
const REFRESH = 50; // ms. A loop can print far more often than the page can show it
const CUT = "(The lines before these are left out, since this box keeps only the end of a long output.)\n";

export class Editor {
  #box = /** @type {HTMLTextAreaElement} */ (part("code"));
  /** @type {string[]} The latest first. Typing into what the controls have written begins another. */
  #edits = recall("edits", []);
  /** Whether the box holds the first of them. */
  #isOwn = false;
  /** What it held of them when the page was left. */
  #left = recall("editing", false) ? this.#edits[0] : undefined;
  /** @type {string | undefined} The code that the pictures were last asked to show. */
  #asked;
  /** What the code has printed since the output was last refreshed. */
  #unshown = "";

  /** @param {(code: string) => void} run */
  constructor(run) {
    part("run").addEventListener("click", () => run(this.code));
    part("restore").addEventListener("click", () => this.#bringBack());
    this.#box.addEventListener("input", () => {
      this.#edits.splice(0, this.#isOwn ? 1 : 0, this.code);
      this.#refresh(true);
    });
    this.#box.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey) && !event.repeat) run(this.code);
    });
  }

  get code() {
    return this.#box.value;
  }

  /** Whether it holds something else than what was last run. */
  get isAhead() {
    return this.code !== this.#asked;
  }

  /** After a reload, show the edit again if it was there before. */
  resume() {
    if (this.#left !== undefined) this.showEdit(this.#left);
  }

  /** @param {string} code That which the controls stand for. */
  showWritten(code) {
    this.#box.value = this.#asked = code;
    this.#edits = this.#edits.filter((edit) => edit.trim());
    this.#refresh(false);
  }

  /** @param {string} code That of the reader, which is about to run. */
  showRunning(code) {
    this.#asked = code;
    this.showEdit(code);
  }

  /** @param {string} code */
  showEdit(code) {
    if (this.code !== code) this.#box.value = code; // which would lose the cursor, and what Ctrl+Z can undo
    this.#edits = [code, ...this.#edits.filter((edit) => edit !== code)];
    this.#refresh(true);
  }

  /** @param {string} text */
  print(text) {
    if (!this.#unshown) setTimeout(() => this.showPrinted(), REFRESH);
    this.#unshown += text;
  }

  showPrinted() {
    if (!this.#unshown) return;
    const all = part("output").textContent + this.#unshown;
    this.#unshown = "";
    if (all.length <= CUT.length + OUTPUT_KEPT) return say("output", all);
    const end = all.slice(-OUTPUT_KEPT);
    const lineBreak = end.slice(0, -1).indexOf("\n");
    say("output", CUT + (lineBreak < 0 ? `…${end.slice(1)}` : end.slice(lineBreak + 1)));
  }

  /** Each in its turn. */
  #bringBack() {
    if (this.#isOwn) this.#edits.push(...this.#edits.splice(0, 1));
    this.#box.value = this.#edits[0];
    const hadFocus = document.activeElement === part("restore");
    this.#refresh(true);
    if (hadFocus && part("restore").hidden) this.#box.focus();
  }

  /** @param {boolean} isOwn */
  #refresh(isOwn) {
    this.#isOwn = isOwn;
    remember("edits", this.#edits);
    remember("editing", isOwn);
    this.#box.rows = this.code.split("\n").length + 1;
    part("restore").hidden = this.#edits.length <= (isOwn ? 1 : 0);
    part("restore").textContent = isOwn ? "Bring back an earlier edit" : "Bring back my edit";
    part("code-title").textContent = isOwn ? "Your code" : "The same run in Python";
    part("unrun").hidden = !this.isAhead;
  }
}
