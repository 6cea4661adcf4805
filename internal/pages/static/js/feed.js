// Keeps a list of images current while any of them is being processed.
import { all, one } from "./common.js";

const feed = one("#feed");
let due = false;
document.addEventListener("uploaded", () => (due = true));

/** Reports whether replacing the list now would spoil what someone is doing in it. */
const inUse = () =>
  document.querySelector("dialog[open], .dragged") || feed.querySelector(":checked, input:focus, button:focus-visible") ||
  /** @type {HTMLInputElement[]} */ (all("input[name=accession_no]", feed)).some((input) => input.value);

async function refresh() {
  due = false;
  const response = await fetch(feed.dataset.source ?? "", { redirect: "error" });
  if (!response.ok) return;
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  if (inUse()) due = true;
  else feed.replaceChildren(...(page.getElementById("feed") ?? page.body).childNodes);
}

for (;;) {
  await new Promise((resolve) => setTimeout(resolve, 900));
  if ((due || feed.querySelector("[data-unready]")) && !document.hidden) await refresh().catch(() => (due = true));
}
