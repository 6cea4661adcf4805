// What every script uses: finding and making elements, messages, and the API.

/** The path under which the site is served, or "". */
export const sitePrefix = document.documentElement.dataset.root ?? "";

/** @type {Record<string, string>} */
const translations = JSON.parse(document.getElementById("messages")?.textContent ?? "{}");

/**
 * Translates an English message, and fills in its %s and %d in turn.
 * @param {string} english
 * @param {...(string | number)} values
 */
export function t(english, ...values) {
  const message = translations[english] ?? english;
  return message.replace(/%[sd]/g, () => String(values.shift()));
}

/**
 * Finds an element that the page is known to have.
 * @template {Element} [T=HTMLElement]
 * @param {string} selector
 * @param {ParentNode} within
 * @returns {T}
 */
export function find(selector, within = document) {
  return /** @type {T} */ (within.querySelector(selector));
}

/**
 * @template {Element} [T=HTMLElement]
 * @param {string} selector
 * @param {ParentNode} within
 * @returns {T[]}
 */
export function findAll(selector, within = document) {
  return /** @type {T[]} */ ([...within.querySelectorAll(selector)]);
}

/**
 * Finds the element that this one is known to be in, or to be.
 * @template {Element} [T=HTMLElement]
 * @param {string} selector
 * @param {Element} element
 * @returns {T}
 */
export function findAround(selector, element) {
  return /** @type {T} */ (element.closest(selector));
}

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
 * Handles an event on any element that matches, even one that is added later.
 * @template {keyof DocumentEventMap} K
 * @template {HTMLElement} [T=HTMLElement]
 * @param {K} type
 * @param {string} selector
 * @param {(element: T, event: DocumentEventMap[K]) => void} handle
 */
export function delegate(type, selector, handle) {
  document.addEventListener(type, (event) => {
    if (!(event.target instanceof Element)) return;
    const element = event.target.closest(selector);
    if (element instanceof HTMLElement) handle(/** @type {T} */ (element), event);
  });
}

/**
 * Moves an item one place among its siblings. It is the neighbour that moves, so that the item keeps the focus.
 * @param {HTMLElement} item
 * @param {number} step -1 for earlier, 1 for later
 */
export function moveItem(item, step) {
  if (step < 0 && item.previousElementSibling) item.after(item.previousElementSibling);
  if (step > 0 && item.nextElementSibling) item.before(item.nextElementSibling);
}

/** @param {number} milliseconds */
export function sleep(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

const toastMilliseconds = 5000;
let toastTimer = 0;

/**
 * Shows a short message, which screen readers read out.
 * @param {string} text
 */
export function showToast(text) {
  const toast = find(".toast");
  // In full screen, nothing outside the full-screen element is seen.
  (document.fullscreenElement ?? document.body).append(toast);
  toast.textContent = text;

  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => toast.replaceChildren(), toastMilliseconds);
}

/** @param {string} text */
export async function copyText(text) {
  try {
    await navigator.clipboard.writeText(text);
    showToast(t("Copied."));
  } catch {
    // Browsers offer the clipboard only over HTTPS and on localhost.
    prompt(t("Copy this:"), text);
  }
}

/** The API's answer to a request that it has refused. */
export class Refusal extends Error {
  /** @param {{status: number, detail: string, errors: {field?: string, detail: string}[]}} problem */
  constructor(problem) {
    super(problem.detail);
    this.status = problem.status;
    this.faults = problem.errors;
  }
}

/**
 * Calls the API, and throws its own wording if it refuses.
 * @param {string} path
 * @param {object} [body]
 * @param {string} [method] a POST if there is a body
 * @returns {Promise<any>}
 */
export async function callAPI(path, body, method = body ? "POST" : "GET") {
  const response = await fetch(`${sitePrefix}/api/v1${path}`, {
    method,
    headers: { "Accept-Language": document.documentElement.lang },
    body: JSON.stringify(body),
  });
  const answer = await response.json();
  if (!response.ok) throw new Refusal(answer);
  return answer;
}
