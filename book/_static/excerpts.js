/* global Search */
// The search knows only the spellings of the text, and quotes the pages before their formulas are set. Give it those
// spellings, and plain text in place of the TeX.
{
  /** @type {Record<string, string>} */
  const SIGNS = {
    alpha: "α", beta: "β", gamma: "γ", Delta: "Δ", varepsilon: "ε", eta: "η", kappa: "κ", lambda: "λ", xi: "ξ",
    pi: "π", rho: "ρ", sigma: "σ", phi: "φ", chi: "χ", psi: "ψ", omega: "ω", le: "≤", ge: "≥", pm: "±", times: "×",
  };

  /**
   * A formula that takes more than a line of signs is left out.
   * @param {string} formula
   */
  const plain = (formula) => {
    const text = formula.trim().slice(2, -2).replace(/\\([A-Za-z]+)/g, (command, name) => SIGNS[name] ?? command);
    return /[\\{}]/.test(text) ? "[formula]" : text;
  };

  addEventListener("DOMContentLoaded", () => {
    if (typeof Search === "undefined") return;
    const query = Search.query;
    Search.query = (words) => query(words.replace(/schroe?dinger/gi, "Schrödinger").replace(/\bioniz/gi, "ionis"));
    const textOf = Search.htmlToText;
    Search.htmlToText = (html, anchor) => {
      const page = new DOMParser().parseFromString(html, "text/html");
      for (const fold of page.querySelectorAll("summary, details .cell_input")) fold.remove();
      for (const formula of page.querySelectorAll(".math")) formula.replaceWith(plain(formula.textContent ?? ""));
      return textOf(page.documentElement.outerHTML, anchor);
    };
  }, { capture: true }); // so that this comes before the search begins
}
