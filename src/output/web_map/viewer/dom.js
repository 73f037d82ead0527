// Makes and finds elements. Text only ever goes into the page as text, never as markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {(Node | string)[]} children
 */
export function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/**
 * An element of controls.html.
 * @template {HTMLElement} Type
 * @param {string} id
 * @param {new () => Type} type
 */
export function byId(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`The page has no ${id}.`);
  return found;
}

/** @param {string} text */
export function smallPrint(text) {
  const paragraph = element("p", text);
  paragraph.className = "small";
  return paragraph;
}

/**
 * An item of a list of choices.
 * @param {string} name
 * @param {string} description
 * @param {() => void} choose
 */
export function choice(name, description, choose) {
  const aside = element("span", description);
  aside.className = "small";
  const button = element("button", name, " ", aside);
  button.type = "button";
  button.addEventListener("click", choose);
  return element("li", button);
}

/**
 * Clears a canvas, and gives it as many pixels as the screen has. Drawing is then in CSS pixels.
 * @param {HTMLCanvasElement} canvas
 * @param {number} width
 * @param {number} height
 */
export function freshContext(canvas, width, height) {
  // More than two are slow to fill, and look no better.
  const density = Math.min(window.devicePixelRatio, 2);
  canvas.width = Math.round(width * density);
  canvas.height = Math.round(height * density);

  const context = canvas.getContext("2d");
  if (!context) throw new Error("This browser cannot draw.");
  context.scale(density, density);
  context.lineJoin = "round";
  return context;
}
