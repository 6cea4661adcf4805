// The digitizer's desk: gathers files, shows where each will go, and sends them.
import { all, api, make, one, say, t } from "./common.js";
import { interrupted, send } from "./send.js";

/**
 * @typedef {{rubbing: string, accession_no: string, title: string, type: string, range: string, namesake: string}} Match
 * @typedef {{file: File, match: Match, row: HTMLElement, state: "waiting" | "sending" | "sent" | "failed"}} Item
 */

const batch = one("#batch");
/** @type {HTMLFormElement} */
const form = one("#send");
/** @type {Item[]} */
let items = [];
let running = false;
const { rubbing, seal, accession } = batch.dataset;
const replace = batch.dataset.replace === "true" ? "" : batch.dataset.replace;

batch.hidden = false;
/** @type {HTMLDetailsElement} */ (one("#single")).open = Boolean(document.querySelector("#single .faults"));

const names = interrupted();
one("#interrupted").hidden = names.length === 0;
one("#interrupted").textContent = t("These uploads were interrupted. Choose the files again, and they go on where they stopped: %s", names.slice(0, 8).join("、"));

/** @param {Item["state"]} state */
const count = (state) => items.filter((item) => item.state === state).length;

function summarize() {
  const due = count("waiting") + count("failed");
  form.hidden = items.length === 0;
  Object.assign(one("#start"), { textContent: t("Send %d files", due), disabled: running || due === 0 });
  Object.assign(one("#clear"), { disabled: running });
  one("#summary").textContent = count("sent") + count("failed") > 0 || running
    ? t("%d of %d sent; %d failed.", count("sent"), items.length, count("failed"))
    : t("%d matched; %d go to the inbox.", items.filter((item) => destination(item.match)).length, items.filter((item) => !destination(item.match)).length);
}

/** @param {Match} match @returns {Record<string, string> | null} */
function destination(match) {
  if (replace) return { replace };
  if (seal) return { seal };
  return rubbing || match.rubbing ? { rubbing: `id:${rubbing || match.rubbing}` } : null;
}

/** @param {File} file @param {Match} match */
function rowFor(file, match) {
  const fixed = replace || seal || (rubbing && accession);
  const place = fixed || (match.rubbing ? `${match.accession_no} ${match.title} ${match.type} ${match.range}` : t("No match: it will wait in the inbox."));
  const row = make("li", {},
    make("span", { className: "grow" }, make("strong", {}, file.name), make("span", { className: "note" }, ` ${(file.size / 1e6).toFixed(1)} MB`), make("br"),
      make("span", { className: destination(match) ? "note" : "failure note" }, `→ ${place}`)),
    make("span", { className: "outcome note" }), make("progress", { max: file.size, value: 0, hidden: true, ariaLabel: file.name }));
  if (!replace && (match.namesake || rubbing)) {
    const warning = match.namesake ? t("The rubbing has a file of this name. Replace it if this one differs.") : t("Replace the image that has the same file name");
    row.firstElementChild?.append(make("label", { className: `check note ${match.namesake && "failure"}` }, make("input", { type: "checkbox" }), warning));
  }
  return row;
}

/** @param {File[]} files */
async function add(files) {
  const key = (/** @type {File} */ file) => [file.name, file.size, file.lastModified].join();
  const known = new Set(items.map((item) => key(item.file)));
  // Scanners' side files and the system's own are in every folder.
  const scans = files.filter((file) => !/^\.|^(thumbs\.db|desktop\.ini)$|\.(xmp|txt|md5|xml|csv|xlsx?)$/i.test(file.name));
  if (scans.length < files.length) say(t("%d files that are not images were left out.", files.length - scans.length));
  const fresh = scans.filter((file) => !known.has(key(file))).sort((a, b) => a.name.localeCompare(b.name, undefined, { numeric: true }));
  if (replace && fresh.length + items.length > 1) return say(t("A re-scan is one file."));
  try {
    for (let i = 0; i < fresh.length; i += 500) {
      const some = fresh.slice(i, i + 500);
      /** @type {Match[]} */
      const matches = (await api("/matches", { names: some.map((file) => file.name) })).items;
      for (const [j, file] of some.entries()) {
        items.push({ file, match: matches[j], row: one(".plan").appendChild(rowFor(file, matches[j])), state: "waiting" });
      }
    }
  } catch (error) {
    say(String(error));
  }
  summarize();
}

/** @param {FileSystemEntry} entry @returns {Promise<File[]>} */
async function filesIn(entry) {
  if (entry.isFile) return [await new Promise((resolve, reject) => /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject))];
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const files = [];
  // A folder is given a hundred entries at a time.
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const entries = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (entries.length === 0) return files;
    for (const inner of entries) files.push(...(await filesIn(inner)));
  }
}

/** @param {Item} item @param {Record<string, string>} shared */
async function sendItem(item, shared) {
  const { file, match, row } = item;
  /** @type {HTMLProgressElement} */
  const bar = one("progress", row);
  const outcome = one(".outcome", row);
  item.state = "sending";
  bar.hidden = outcome.classList.toggle("failure", false);
  try {
    const fields = { ...shared, type: match.type, range: match.range, replace: row.querySelector(":checked") ? "true" : "", ...destination(match) };
    const image = await send(file, fields, (bytes, note) => ((bar.value = bytes), (outcome.textContent = note)));
    outcome.textContent = image === match.namesake ? t("Already there as %s.", image) : t("Stored as %s.", image);
    item.state = "sent";
    document.dispatchEvent(new Event("uploaded"));
  } catch (error) {
    outcome.textContent = /** @type {Error} */ (error).message;
    outcome.classList.add("failure");
    item.state = "failed";
  }
  bar.hidden = true;
  summarize();
}

form.onsubmit = async (event) => {
  event.preventDefault();
  const shared = /** @type {Record<string, string>} */ (Object.fromEntries(new FormData(form)));
  for (const item of items) if (item.state === "failed") item.state = "waiting";
  running = one("#interrupted").hidden = true;
  summarize();
  // One at a time, so that a rubbing's images keep the order of their names.
  for (let item; (item = items.find((other) => other.state === "waiting")); ) await sendItem(item, shared);
  running = false;
  summarize();
};

one("#clear").onclick = () => {
  items = [];
  one(".plan").replaceChildren();
  summarize();
};
for (const input of /** @type {HTMLInputElement[]} */ (all("#files, #folder"))) {
  input.onchange = () => add([...(input.files ?? [])]).then(() => (input.value = ""));
}
document.addEventListener("dragover", (event) => (event.preventDefault(), one(".drop").classList.add("over")));
document.addEventListener("dragleave", () => one(".drop").classList.remove("over"));
document.addEventListener("drop", async (event) => {
  event.preventDefault();
  one(".drop").classList.remove("over");
  const dropped = [...(event.dataTransfer?.items ?? [])].filter((item) => item.kind === "file").map((item) => {
    const entry = item.webkitGetAsEntry();
    return entry ? filesIn(entry) : [/** @type {File} */ (item.getAsFile())];
  });
  add((await Promise.all(dropped)).flat());
});
addEventListener("beforeunload", (event) => running && event.preventDefault());
