// Builds elements. Text only ever becomes a text node, so a caller's name cannot become markup.

/** @typedef {Node | string | number | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: never) => unknown)>} Attributes */

/**
 * Makes an element. A function named like `onclick` becomes a listener, `true` an empty
 * attribute, and `false`, null or undefined no attribute or child at all.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes | null} [attributes]
 * @param {...(Child | Child[])} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function h(tag, attributes, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (typeof value === 'function') element.addEventListener(name.slice(2), /** @type {EventListener} */ (value));
    else if (present(value)) element.setAttribute(name, value === true ? '' : String(value));
  }
  fill(element, ...children);
  return element;
}

/**
 * Replaces an element's children. The keyboard's focus passes to the new element
 * that has the same `data-key`, so that a live update does not lose the user's place.
 * @param {Element} element
 * @param {...(Child | Child[])} children
 */
export function fill(element, ...children) {
  const key = element.contains(document.activeElement) && document.activeElement?.getAttribute('data-key');
  element.replaceChildren(...children.flat().filter(present).map((child) => (child instanceof Node ? child : String(child))));
  const heir = key && element.querySelector(`[data-key="${CSS.escape(key)}"]`);
  if (heir instanceof HTMLElement) heir.focus({ preventScroll: true });
}

/** @param {unknown} value */
function present(value) {
  return value !== false && value !== null && value !== undefined;
}

/**
 * Loads a style sheet once, and resolves when it has applied or failed.
 * @param {string} href
 * @returns {Promise<unknown>}
 */
export function loadStyle(href) {
  if (document.querySelector(`link[href="${href}"]`)) return Promise.resolve();
  return new Promise((done) => document.head.append(h('link', { rel: 'stylesheet', href, onload: done, onerror: done })));
}

/**
 * Tells the user of a failure, for ten seconds or until it is clicked.
 * @param {unknown} problem
 */
export function toast(problem) {
  const note = h('div', { class: 'toast' }, problem instanceof Error ? problem.message : String(problem));
  note.onclick = () => note.remove();
  document.getElementById('toasts')?.append(note);
  setTimeout(() => note.remove(), 10_000);
}

/** @type {WeakMap<Element, string>} */
const drawn = new WeakMap();

/**
 * Fills an element only if its data differs from last time. Replacing a button for no
 * reason would swallow a click that is under way.
 * @param {Element} element
 * @param {unknown} data
 * @param {() => Child | Child[]} draw
 */
export function redraw(element, data, draw) {
  const state = JSON.stringify([data]);
  if (drawn.get(element) === state) return;
  drawn.set(element, state);
  fill(element, draw());
}
