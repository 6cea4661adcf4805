// Turns the list of a code into pickers that depend on each other, with free text where that is allowed.
import { all, make, t } from "./common.js";

const other = "\u0001"; // no code has a control character

/** @param {ParentNode} within */
export function enhancePickers(within) {
  for (const select of /** @type {HTMLSelectElement[]} */ (all(".picker > select[name]", within))) {
    if (select.matches("[data-free], [data-under]") || select.querySelector("[data-parent]")) cascade(select);
  }
}

/** The named select stays, hidden, and holds the value. @param {HTMLSelectElement} select */
function cascade(select) {
  const options = [...select.options].filter((option) => option.value && !("typed" in option.dataset));
  const typed = select.querySelector("[data-typed]") ?? select.appendChild(make("option"));
  /** @type {HTMLSelectElement | null | undefined} */
  const above = select.dataset.under ? select.closest(".fields")?.querySelector(`[data-key=${select.dataset.under}] select[name]`) : null;
  const label = select.ariaLabel;
  const shown = make("span", { className: "picker" });

  /** @param {string} value */
  function set(value) {
    const isCode = value === "" || options.some((option) => option.value === value);
    typed.textContent = isCode ? other : value;
    select.value = value.trim();
    if (!isCode) /** @type {HTMLOptionElement} */ (typed).selected = true;
    select.dispatchEvent(new Event("change", { bubbles: true }));
  }

  /** @param {boolean} free @param {number} [focus] the level to give the focus to */
  function draw(free, focus) {
    /** @type {string[]} */
    const path = [];
    for (let key = free ? "" : select.value; key && key !== above?.value; key = options.find((option) => option.value === key)?.dataset.parent ?? "") path.unshift(key);
    // A code from under another parent is shown by its whole path.
    const strays = path.length > 0 && !options.find((option) => option.value === path[0])?.dataset.parent;
    const parents = [strays ? "" : above?.value ?? "", ...path];
    shown.replaceChildren();
    for (const [level, parent] of parents.entries()) {
      const children = options.filter((option) => (option.dataset.parent ?? "") === parent);
      if (children.length === 0 && level > 0) break;
      const picker = make("select", { ariaLabel: label }, new Option(), ...children.map((option) => new Option(option.text.trim(), option.value)));
      if (level === 0 && "free" in select.dataset) picker.append(new Option(t("Other…"), other));
      picker.value = free ? other : path[level] ?? "";
      picker.onchange = () => {
        set(picker.value === other ? "" : picker.value || (level > 0 ? parent : ""));
        draw(picker.value === other, picker.value === other ? 1 : level);
      };
      shown.append(picker);
    }
    if (free) shown.append(make("input", { value: select.value, ariaLabel: label, oninput: (/** @type {Event} */ event) => set(/** @type {HTMLInputElement} */ (event.target).value) }));
    if (focus !== undefined) /** @type {HTMLElement} */ (shown.children[focus])?.focus();
  }

  const isFree = () => select.value !== "" && !options.some((option) => option.value === select.value);
  above?.addEventListener("change", () => draw(isFree()));
  select.hidden = true;
  select.before(shown);
  draw(isFree());
}
