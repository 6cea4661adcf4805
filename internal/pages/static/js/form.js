// The forms that are made from the schema: repeatable groups, parts by collection, checks and regions.
import { all, api, make, move, on, one, root, say, t } from "./common.js";
import { drawOnImage } from "./draw.js";
import "./look-up.js";
import { enhancePickers } from "./pickers.js";

/** @type {HTMLFormElement} */
const form = one("#record");
let unsaved = "unsaved" in form.dataset;
/** @param {HTMLElement} element */
const entryOf = (element) => /** @type {HTMLElement} */ (element.closest("[data-entry]"));

enhancePickers(form);
form.addEventListener("input", () => (unsaved = true));
addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

on("click", "[data-add]", (button) => {
  const group = /** @type {HTMLElement} */ (button.parentElement);
  /** @type {HTMLTemplateElement} */
  const blank = one(":scope > template", group);
  const entry = one(":scope > ol", group).appendChild(document.importNode(one("li", blank.content), true));
  enhancePickers(entry);
  one("input:not([type=hidden]), textarea, select:not([hidden])", entry).focus();
  unsaved = true;
});
on("click", "[data-remove]", (button) => {
  one(":scope > [data-add]", /** @type {HTMLElement} */ (entryOf(button).closest("[data-key]"))).focus();
  entryOf(button).remove();
  unsaved = true;
});
on("click", "[data-move]", (button) => {
  move(entryOf(button), Number(button.dataset.move));
  unsaved = true;
});

/** Names each control by where it is now, such as inscriptions.1.authors.0.name. */
form.addEventListener("submit", (event) => {
  for (const control of all("[data-key] [name]", form)) {
    const path = [];
    for (let outer = control.parentElement; outer && outer !== form; outer = outer.parentElement) {
      if (outer.dataset.key) path.unshift(outer.dataset.key);
      if ("entry" in outer.dataset) path.unshift([...(outer.parentElement?.children ?? [])].indexOf(outer));
    }
    control.setAttribute("name", path.join("."));
  }
  if (event.submitter?.getAttribute("name") === "preview" || "checked" in form.dataset) return void (unsaved &&= !("checked" in form.dataset));
  // A page of errors from an ended session or a lost connection would take the typing with it.
  event.preventDefault();
  api("/matches", { names: [] }).then(
    () => setTimeout(() => ((form.dataset.checked = ""), form.requestSubmit())),
    () => say(t("Not saved: the server cannot be reached, or you are signed out. Sign in in another tab, then save again.")),
  );
});

/** A specialist part is offered by its collection, and stays where it has something in it. */
function offerParts() {
  const parts = form.querySelector("[data-key=collection] [name] :checked")?.getAttribute("data-parts")?.split(" ") ?? [];
  for (const section of all("[data-specialist]", form)) {
    section.hidden = !parts.includes(section.dataset.key ?? "") && !section.matches(".filled, [open]");
  }
}
offerParts();
on("change", "[data-key=collection]", offerParts);

on("input", "#record > .first [name=accession_no], #record [name=seal_no]", async (element) => {
  const input = /** @type {HTMLInputElement} */ (element);
  const typed = input.value;
  await new Promise((resolve) => setTimeout(resolve, 250));
  if (typed !== input.value) return;
  /** @type {{id: string, title: string}[]} */
  const found = typed.trim() ? (await api(`/${form.dataset.list}?${new URLSearchParams({ [input.name]: typed })}`)).items : [];
  const other = found.find((record) => record.id !== form.dataset.id);
  if (typed !== input.value) return;
  input.parentElement?.querySelector(".failure")?.remove();
  input.ariaInvalid = String(Boolean(other));
  if (other) {
    input.after(make("span", { className: "failure", role: "alert" }, t("This number is taken:"), " ", make("a", { href: `${root}/${form.dataset.list}/${other.id}`, target: "_blank" }, other.title)));
  }
});

on("click", "[data-draw]", async (button) => {
  const choices = all("#pictures option").map((option) => /** @type {HTMLOptionElement} */ (option.cloneNode(true)));
  if (choices.length === 0) return say(t("Save the rubbing and upload an image first."));
  const drawn = await drawOnImage(choices);
  if (!drawn) return;
  for (const [key, value] of Object.entries({ ...drawn.box, image: drawn.choice.dataset.image, page: drawn.choice.dataset.page })) {
    for (const input of all(`[data-key=${key}] input`, button.parentElement ?? form)) Object.assign(input, { value });
  }
  unsaved = true;
});

document.querySelector("[aria-invalid=true]")?.scrollIntoView({ block: "center" });
