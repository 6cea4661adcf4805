// What every script uses: finding and making elements, messages, and the API.

/** The path prefix of the site. */
export const root = document.documentElement.dataset.root ?? "";

/** @type {Record<string, string>} */
const messages = JSON.parse(document.getElementById("messages")?.textContent ?? "{}");

/**
 * Translates an English message, and fills in its %s and %d in turn.
 * @param {string} english
 * @param {...(string | number)} values
 */
export const t = (english, ...values) => (messages[english] ?? english).replace(/%[sd]/g, () => String(values.shift()));

/**
 * Finds an element that the page is known to have.
 * @template {Element} [T=HTMLElement]
 * @param {string} selector
 * @param {ParentNode} within
 * @returns {T}
 */
export const one = (selector, within = document) => /** @type {T} */ (within.querySelector(selector));

/**
 * @template {Element} [T=HTMLElement]
 * @param {string} selector
 * @param {ParentNode} within
 * @returns {T[]}
 */
export const all = (selector, within = document) => /** @type {T[]} */ ([...within.querySelectorAll(selector)]);

/**
 * Makes an element. Strings among its children are text, never markup.
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, unknown>} properties
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function make(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  element.append(...children);
  return element;
}

/**
 * Handles an event on any element that matches, now or later.
 * @template {keyof DocumentEventMap} K
 * @param {K} type
 * @param {string} selector
 * @param {(element: HTMLElement, event: DocumentEventMap[K]) => void} handle
 */
export function on(type, selector, handle) {
  document.addEventListener(type, (event) => {
    const element = event.target instanceof Element && event.target.closest(selector);
    if (element instanceof HTMLElement) handle(element, event);
  });
}

let hiding = 0;

/** Shows a short message, which screen readers read out. @param {string} text */
export function say(text) {
  const toast = one(".toast");
  (document.fullscreenElement ?? document.body).append(toast);
  toast.textContent = text;
  clearTimeout(hiding);
  hiding = setTimeout(() => (toast.textContent = ""), 5000);
}

/** Browsers offer the clipboard only over HTTPS and on localhost. @param {string} text */
export async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    say(t("Copied."));
  } catch {
    prompt(t("Copy this:"), text);
  }
}

/**
 * Calls the API, and throws its own wording if it refuses.
 * @param {string} path
 * @param {object} [body] makes it a POST
 * @returns {Promise<any>}
 */
export async function api(path, body) {
  const headers = { "Accept-Language": document.documentElement.lang };
  const response = await fetch(`${root}/api/v1${path}`, body ? { method: "POST", headers, body: JSON.stringify(body) } : { headers });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.detail);
  return answer;
}

/** Moves an item among its siblings, and keeps the focus where it was. @param {HTMLElement} item @param {number} step */
export function move(item, step) {
  if (step < 0 && item.previousElementSibling) item.after(item.previousElementSibling);
  if (step > 0 && item.nextElementSibling) item.before(item.nextElementSibling);
}
