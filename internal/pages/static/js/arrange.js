// Puts the images of the light table, and the highlights, in order: by dragging or by their arrows.
import { make, move, on, say, t } from "./common.js";
import { drawOnImage } from "./draw.js";

/** @param {HTMLElement} element */
const itemOf = (element) => /** @type {HTMLElement} */ (element.closest("[data-id]"));
/** @param {HTMLElement} element */
const formOf = (element) => /** @type {HTMLFormElement} */ (element.closest("form"));

/** Saves go one after another, so that the last order wins. */
let saving = Promise.resolve();

/** @param {HTMLFormElement} form */
function saveOrder(form) {
  const body = new URLSearchParams([["action", "arrange"], ...new FormData(form).getAll("order").map((id) => ["order", String(id)])]);
  saving = saving.then(async () => {
    const response = await fetch(form.getAttribute("action") ?? "", { method: "POST", body, redirect: "manual" }).catch(() => null);
    say(response?.type === "opaqueredirect" ? t("The order is saved.") : t("The order could not be saved. Reload the page and try again."));
  });
}

on("click", "[data-arrange] [data-move]", (button) => {
  const step = Number(button.dataset.move);
  if (step > 0 && !itemOf(button).nextElementSibling?.matches("[draggable=true]")) return;
  move(itemOf(button), step);
  saveOrder(formOf(button));
});

/** @type {HTMLElement | null} */
let dragged = null;
const movable = "[data-arrange] li[draggable=true]";
on("dragstart", movable, (item) => (dragged = item).classList.add("dragged"));
on("dragover", movable, (item, event) => {
  if (!dragged) return;
  event.preventDefault();
  if (item.compareDocumentPosition(dragged) & Node.DOCUMENT_POSITION_FOLLOWING) item.before(dragged);
  else if (item !== dragged) item.after(dragged);
});
on("drop", movable, (_, event) => event.preventDefault());
on("dragend", movable, (item) => {
  item.classList.remove("dragged");
  dragged = null;
  saveOrder(formOf(item));
});

on("click", "[data-detail]", async (button) => {
  const drawn = await drawOnImage([new Option("", button.dataset.detail)]);
  if (!drawn) return;
  for (const [name, value] of Object.entries({ ...drawn.box, action: `detail:${itemOf(button).dataset.id}` })) {
    formOf(button).append(make("input", { type: "hidden", name, value: String(value) }));
  }
  formOf(button).submit();
});
