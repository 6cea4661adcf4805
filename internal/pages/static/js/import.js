// The import page: a file is previewed before it can be imported, and both show their progress.
import { all, one, say, t } from "./common.js";

/** @type {HTMLFormElement} */
const form = one("#import");
/** @type {HTMLProgressElement} */
const bar = one("progress", form);
const commit = one("#commit");
const report = one("#report");

/** Reads a line for each percent done, an empty line, and the report. @param {FormData} body */
async function send(body) {
  const response = await fetch(form.action, { method: "POST", body, headers: { Accept: "text/plain" } });
  if (!response.ok || !response.body) throw new Error(response.statusText);
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let text = "";
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    text += part.value;
    const percent = /(\d+)\n$/.exec(text.slice(-5));
    if (percent) bar.value = Number(percent[1]);
  }
  return text.replace(/^(\d+\n)*/, "");
}

/** @param {boolean} busy */
function wait(busy) {
  bar.removeAttribute("value");
  bar.hidden = !busy;
  for (const button of all("button", form)) button.toggleAttribute("disabled", busy);
}

commit.hidden = true;
form.addEventListener("input", () => (commit.hidden = true));
// A browser tells of no change when a mended file of the same name is chosen.
one("[type=file]", form).addEventListener("click", (event) => {
  /** @type {HTMLInputElement} */ (event.target).value = "";
  commit.hidden = true;
});
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const body = new FormData(form, event.submitter);
  wait(true);
  try {
    report.innerHTML = await send(body);
    commit.hidden = !one("[data-sound]", report);
  } catch {
    say(t("No answer came. Check that you are signed in, choose the file again, and preview it to see what has gone in."));
  }
  wait(false);
});
