// The digitizer's desk: gathers files, shows where each will go, and sends them.
import { callAPI, delegate, find, showToast, t } from "./common.js";
import { chosenFiles, droppedFiles, isSideFile, withoutStrayPDFs } from "./files.js";
import { isUnsent, Plan } from "./plan.js";
import { PlanView } from "./plan-view.js";
import { interruptedUploads, sendFile } from "./send.js";

/** @import { Scan } from "./files.js" */
/** @import { Item, Match } from "./plan.js" */

const maxInterruptedShown = 8;

const batch = find("#batch");
/** @type {HTMLFormElement} */
const form = find("#send");
/** @type {HTMLInputElement} */
const stubsCheckbox = find("#stubs");
/** @type {HTMLInputElement} */
const replaceCheckbox = find("#replace-all");
/** @type {HTMLSelectElement} */
const collectionSelect = find("#collection");
/** @type {HTMLInputElement} */
const searchInput = find("#find-file");
/** @type {HTMLProgressElement} */
const progress = find("#progress");

/** The place for all files, if the page was opened from a rubbing, a seal or an image. */
const given = {
  rubbing: batch.dataset.rubbing ?? "",
  seal: batch.dataset.seal ?? "",
  // "true" names no image. It is for the plain form, which replaces by file name.
  replace: batch.dataset.replace === "true" ? "" : batch.dataset.replace ?? "",
};
const fixedPlace = given.replace || given.seal;

const plan = new Plan();
const view = new PlanView(find(".plan"), { fixedPlace, makesStubs: () => stubsCheckbox.checked, correct });
let isSending = false;
/** The corrections under way. Sending waits for them, since pressing Send is also what ends the typing of one. */
let correcting = Promise.resolve();

/** @param {Item} item */
function needsStub(item) {
  return stubsCheckbox.checked && !item.match.rubbing && item.match.new_accession_no !== "";
}

/** @param {Item} item */
function goesToInbox(item) {
  return !fixedPlace && !item.match.rubbing && !needsStub(item);
}

function summary() {
  const sent = plan.count((item) => item.state === "sent");
  const failed = plan.count((item) => item.state === "failed");
  if (isSending || sent + failed > 0) return t("%d of %d sent; %d failed.", sent, plan.items.length, failed);

  const waiting = plan.count(goesToInbox);
  return t("%d matched; %d go to the inbox.", plan.items.length - waiting, waiting);
}

function updateControls() {
  const unsent = plan.count(isUnsent);
  form.hidden = plan.items.length === 0;
  find("#start").textContent = unsent === 1 ? t("Send the file") : t("Send %d files", unsent);
  find("#start").toggleAttribute("disabled", isSending);
  find("#start").hidden = unsent === 0 && !isSending;
  for (const control of [find("#clear"), stubsCheckbox, replaceCheckbox]) control.toggleAttribute("disabled", isSending);
  find("#summary").textContent = summary();
  find("#sending").hidden = !isSending;
  find("#to-inbox").hidden = isSending || plan.count((item) => item.state === "sent" && goesToInbox(item)) === 0;
}

/** Offers only the choices that bear on these files. */
function updateChoices() {
  const unsent = fixedPlace ? [] : plan.items.filter(isUnsent);
  const unmatched = unsent.filter((item) => !item.match.rubbing);
  const missing = new Set(unmatched.map((item) => item.match.new_accession_no.toLowerCase()).filter(Boolean));
  find("#stubs-choice").hidden = missing.size === 0 || !batch.hasAttribute("data-curator");
  find("#stubs-choice span").textContent = t("Make the missing rubbings as restricted stubs (%d)", missing.size);

  const namesakes = unsent.filter((item) => item.match.namesake).length;
  find("#replace-choice").hidden = namesakes < 2;
  find("#replace-choice span").textContent = t("Replace the images that have the same file names (%d)", namesakes);

  // Beside the empty choice there may be only the account's one collection.
  const hasChoice = collectionSelect.options.length > 2;
  if (!hasChoice) collectionSelect.selectedIndex = collectionSelect.options.length - 1;
  find("#collection-choice").hidden = unmatched.length === 0 || !hasChoice;
  collectionSelect.required = hasChoice && unmatched.some(needsStub);
}

function redraw() {
  view.draw(plan.groups(), searchInput.value);
  updateChoices();
  updateControls();
}

/** Proposes the collection of the matched files for the others, if they are all of one. */
function proposeCollection() {
  const matched = plan.items.filter((item) => item.match.rubbing);
  const collections = [...new Set(matched.map((item) => item.match.collection))];
  if (collectionSelect.value === "" && collections.length === 1) collectionSelect.value = collections[0];
}

/** @param {Scan[]} files */
async function addFiles(files) {
  const masters = files.filter((scan) => !isSideFile(scan));
  const scans = withoutStrayPDFs(masters);
  const notices = [];
  if (masters.length < files.length) {
    notices.push(t("%d files that are not images were left out.", files.length - masters.length));
  }
  if (scans.length < masters.length) {
    notices.push(t("%d PDF files among the images were left out. If they are scans, add them by themselves.", masters.length - scans.length));
  }
  if (notices.length > 0) showToast(notices.join(" "));
  if (given.replace && plan.items.length + scans.length > 1) {
    showToast(t("A re-scan is one file."));
    return;
  }

  try {
    await plan.add(scans, given.rubbing);
  } catch (error) {
    showToast(/** @type {Error} */ (error).message);
  }
  // No other staff would see what an admin leaves in no collection.
  if (batch.hasAttribute("data-admin")) proposeCollection();
  redraw();
  if (!isSending) find("#start").scrollIntoView({ block: "center" });
}

/**
 * @param {Item[]} items
 * @param {string} number
 */
function correct(items, number) {
  correcting = correcting.then(async () => {
    try {
      await plan.correct(items, number);
      showToast(describeCorrection(items.find(isUnsent)?.match, number));
    } catch (error) {
      showToast(/** @type {Error} */ (error).message);
    }
    redraw();
  });
}

/**
 * @param {Match | undefined} match
 * @param {string} number
 */
function describeCorrection(match, number) {
  if (match?.rubbing) return `→ ${match.accession_no} ${match.title}`;
  return number ? t("No rubbing has the number %s.", number) : `→ ${t("Inbox")}`;
}

/**
 * Makes the missing rubbing of a file, and gives it to all of its files.
 * @param {Match} match
 */
async function makeStub({ new_accession_no: number, new_title: title }) {
  const fields = { accession_no: number, title: title || number, collection: collectionSelect.value };
  const stub = await callAPI("/rubbings", fields);
  for (const { match } of plan.items) {
    if (match.rubbing || match.new_accession_no.toLowerCase() !== number.toLowerCase()) continue;
    Object.assign(match, { rubbing: stub.id, accession_no: stub.accession_no, title: stub.title, candidates: [] });
  }
}

/**
 * Gives the fields that say where a file goes.
 * @param {Item} item
 * @returns {Record<string, string>}
 */
function destinationOf(item) {
  if (given.replace) return { replace: given.replace };
  if (given.seal) return { seal: given.seal };
  if (!item.match.rubbing) return { collection: collectionSelect.value };
  return { rubbing: `id:${item.match.rubbing}`, replace: item.replaces ? "true" : "" };
}

/**
 * @param {Item} item
 * @param {Record<string, string>} batchFields what was filled in once for all files
 */
async function sendItem(item, batchFields) {
  const { file, path, match } = item;
  /**
   * @param {number} bytes
   * @param {string} note
   */
  const showProgress = (bytes, note) => {
    progress.max = file.size;
    progress.value = bytes;
    find("#sending span").textContent = `${path} ${note}`;
  };

  item.state = "sending";
  showProgress(0, "");
  try {
    if (!fixedPlace && needsStub(item)) await makeStub(match);
    const fields = { ...batchFields, path, type: match.type, range: match.range, ...destinationOf(item) };
    const image = await sendFile(file, fields, showProgress);
    item.state = "sent";
    item.outcome = image === match.namesake ? t("Already there as %s.", image) : t("Stored as %s.", image);
    document.dispatchEvent(new Event("uploaded"));
  } catch (error) {
    item.state = "failed";
    item.outcome = /** @type {Error} */ (error).message;
  }
  view.update(item);
}

async function sendAll() {
  const batchFields = /** @type {Record<string, string>} */ (Object.fromEntries(new FormData(form)));
  for (const item of plan.items) {
    if (item.state === "failed") item.state = "waiting";
  }
  find("#interrupted").hidden = true;

  isSending = true;
  updateControls();
  // Files go one at a time, so that they keep the order of their names even after leaves that were arranged by hand.
  // The loop also reaches those that are added meanwhile.
  for (const item of plan.items) {
    await correcting;
    if (item.state !== "waiting") continue;
    await sendItem(item, batchFields);
    updateControls();
  }
  isSending = false;
  redraw();
}

function clearList() {
  plan.items = [];
  stubsCheckbox.checked = false;
  replaceCheckbox.checked = false;
  searchInput.value = "";
  redraw();
}

/** @param {HTMLInputElement} input */
async function addChosenFiles(input) {
  await addFiles(chosenFiles(input));
  // Otherwise the browser would tell of no change when the same files are chosen again.
  input.value = "";
}

function showInterruptedUploads() {
  const names = interruptedUploads().slice(0, maxInterruptedShown);
  const notice = find("#interrupted");
  notice.hidden = names.length === 0;
  notice.textContent = t(
    "These uploads were interrupted. Choose the files again, and they go on where they stopped: %s",
    names.join("、"),
  );
}

// With this script the plain form is not needed, so it folds away unless it has a refusal to show.
batch.hidden = false;
find("#single").toggleAttribute("open", document.querySelector("#single .faults") !== null);
showInterruptedUploads();

form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (!isSending) sendAll();
});
find("#clear").addEventListener("click", clearList);
delegate("change", "#files, #folder", addChosenFiles);

stubsCheckbox.addEventListener("change", () => {
  if (stubsCheckbox.checked) proposeCollection();
  redraw();
});
replaceCheckbox.addEventListener("change", () => {
  for (const item of plan.items) item.replaces = replaceCheckbox.checked && item.match.namesake !== "";
  redraw();
});
searchInput.addEventListener("input", redraw);
searchInput.addEventListener("keydown", (event) => {
  if (event.key === "Enter") event.preventDefault();
});

// Files may be dropped anywhere on the page.
document.addEventListener("dragover", (event) => {
  event.preventDefault();
  find(".drop").classList.add("over");
});
document.addEventListener("dragleave", () => find(".drop").classList.remove("over"));
document.addEventListener("drop", async (event) => {
  event.preventDefault();
  find(".drop").classList.remove("over");
  addFiles(await droppedFiles(event));
});

addEventListener("beforeunload", (event) => {
  if (isSending) event.preventDefault();
});
