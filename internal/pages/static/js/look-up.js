// Finds the record that a link leads to, as its name is typed.
import { all, api, make, on, one, root, t } from "./common.js";

const list = make("ul", { className: "suggestions", id: "suggestions", role: "listbox", ariaLabel: t("Suggestions") });
const box = ".look-up > [role=combobox]";

/** @param {HTMLElement} input */
function close(input) {
  list.remove();
  input.ariaExpanded = "false";
  for (const name of ["aria-activedescendant", "aria-controls"]) input.removeAttribute(name);
}

/** @param {HTMLInputElement} input */
async function suggest(input) {
  const typed = input.value;
  const kinds = input.parentElement?.dataset.lists?.split(" ") ?? [];
  const form = one("#record");
  /** @type {HTMLInputElement} */
  const held = one("[type=hidden]", input.parentElement ?? form);
  // The image of a region or a highlight is one of its rubbing's.
  const rubbing = form.dataset.list === "rubbings" ? form.dataset.id && `id:${form.dataset.id}` : form.querySelector("[data-key=rubbing] [type=hidden]")?.getAttribute("value");
  /** @type {{id: string, [key: string]: any}[][]} */
  const found = await Promise.all(kinds.map(async (kind) => {
    const query = new URLSearchParams({ q: held.value ? "" : typed, limit: "8", sort: "newest", ...(kind === "images" && rubbing ? { rubbing } : {}) });
    return (await api(`/${kind}?${query}`)).items;
  }));
  if (typed !== input.value || document.activeElement !== input) return;
  list.replaceChildren(...found.flat().map((record, i) => {
    const name = record.formatted ?? record.title ?? record.file_name;
    const option = make("li", { role: "option", id: `suggestion-${i}` }, name, " ", make("span", { className: "note" }, record.accession_no ?? record.id));
    option.onclick = (event) => {
      event.preventDefault();
      [held.value, input.value] = [`id:${record.id}`, name];
      close(input);
      held.dispatchEvent(new Event("input", { bubbles: true }));
    };
    return option;
  }));
  if (kinds[0] !== "images") {
    const fresh = `${root}/staff/${kinds[0]}/new?${new URLSearchParams({ title: held.value ? "" : typed })}`;
    list.append(make("li", { role: "option", id: "suggestion-new", className: "note", onclick: () => open(fresh) }, t("Make a new one in another tab…")));
  }
  if (list.children.length === 0) return close(input);
  input.after(list);
  input.ariaExpanded = "true";
  input.setAttribute("aria-controls", list.id);
}

list.onmousedown = (event) => event.preventDefault(); // the field keeps the focus
on("focusin", box, (input) => suggest(/** @type {HTMLInputElement} */ (input)));
on("input", box, (input) => {
  one("[type=hidden]", input.parentElement ?? document).setAttribute("value", "");
  suggest(/** @type {HTMLInputElement} */ (input));
});
on("focusout", box, (element) => {
  const input = /** @type {HTMLInputElement} */ (element);
  /** @type {HTMLInputElement} */
  const held = one("[type=hidden]", input.parentElement ?? document);
  // What was typed and not picked may be an id or a number. If not, the server says so.
  held.value ||= input.value;
  close(input);
});
on("keydown", box, (input, event) => {
  const options = list.isConnected ? all("li", list) : [];
  const at = options.findIndex((option) => option.ariaSelected === "true");
  if (event.isComposing || options.length === 0) return;
  if (event.key === "Escape") return close(input);
  if (event.key === "Enter") options[Math.max(at, 0)].click();
  else if (event.key === "ArrowDown" || event.key === "ArrowUp") {
    const next = event.key === "ArrowDown" ? (at + 1) % options.length : (Math.max(at, 0) + options.length - 1) % options.length;
    for (const [i, option] of options.entries()) option.ariaSelected = String(i === next);
    input.setAttribute("aria-activedescendant", options[next].id);
  } else return;
  event.preventDefault();
});
