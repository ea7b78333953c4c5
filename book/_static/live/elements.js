// Finding and making elements. Text enters the page only as text, and never as markup.

/**
 * The element whose id is `live-` and this name.
 * @param {string} name
 * @returns {HTMLElement}
 */
export function part(name) {
  const element = document.getElementById(`live-${name}`);
  if (!element) throw new Error(`the page has no element live-${name}`);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** @param {HTMLCanvasElement} canvas */
export function contextOf(canvas) {
  return /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
}

/**
 * Fill an element with a text, and hide it if there is none.
 * @param {string} name
 * @param {string} text
 */
export function say(name, text) {
  Object.assign(part(name), { textContent: text, hidden: !text });
}

/**
 * A text in pieces, so that a line breaks between two parameters, and not within one.
 * @param {string} text
 */
export function phrases(text) {
  return text.split(/(?<=[,.]) /).flatMap((piece) => [make("span", { className: "live-phrase" }, piece), " "]);
}

/**
 * Name the run that a panel shows.
 * @param {string} name
 * @param {string} caption
 */
export function setCaption(name, caption) {
  part(name).querySelector(".live-owner")?.replaceChildren(...phrases(caption));
}
