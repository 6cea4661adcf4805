// The small helps that any page may have.
import { all, copy, on, one } from "./common.js";

for (const button of all("[data-copy]")) button.hidden = false;
on("click", "[data-copy]", (button) => copy(one(button.dataset.copy ?? "").textContent));

on("click", "[data-confirm]", (button, event) => {
  if (!confirm(button.dataset.confirm)) event.preventDefault();
});

on("change", "[data-all]", (box) => {
  for (const other of /** @type {HTMLInputElement[]} */ (all("input[name=id]", box.closest("form") ?? document))) {
    other.checked = /** @type {HTMLInputElement} */ (box).checked;
  }
});

for (const time of /** @type {HTMLTimeElement[]} */ (all("time"))) {
  time.textContent = new Date(time.dateTime).toLocaleString(document.documentElement.lang, { dateStyle: "medium", timeStyle: "short" });
}
