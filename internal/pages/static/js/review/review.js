// The page on which a curator proposes, corrects and accepts the boxes round a transcription's characters.
import { delegate, find, findAll, make, Refusal, sitePrefix, t } from "../common.js";
import { pickBox } from "../pick.js";
import { openViewer } from "../zoom.js";
import {
  acceptOtherLeaves,
  carryToLaterLeaves,
  countAcceptable,
  describeAlbum,
  mayReplaceDrafts,
  proposeForLaterLeaves,
  proposeIfWritten,
} from "./album.js";
import { byPosition, characters, data, leaves, positionsOf, shownLeaf } from "./data.js";
import { flowsAcrossColumns, withGap, withProposal, withSkip } from "./geometry.js";
import { forgetKept, keep, recoverKept } from "./kept.js";
import { bindKeys } from "./keys.js";
import { dragged, Overlay } from "./overlay.js";
import { prepareText, say, showChosen, showCounts, showLeaves, showStart, showStates, warn } from "./panel.js";
import { carry, isStale, propose, save } from "./server.js";
import { addressOf, controls, defaultStart, place, settingsFor } from "./settings.js";
import { Work } from "./work.js";

/** @import { Box, Boxes } from "./data.js" */

const parameters = new URLSearchParams(location.search);
const page = find("#review");
page.hidden = false;
if (location.hash === "#review") page.scrollIntoView();

const work = new Work(data.boxes);
const viewer = await openImage();
const overlay = new Overlay(viewer, work);

let isBusy = false;
/** Is set once the work is safe, and the page is about to be left or loaded again. */
let isLeaving = false;
/** Until this is set, the tab may hold work from an earlier visit that must not be forgotten. */
let hasRecovered = false;
/**
 * The boxes that the page proposed by itself on arriving. Leaving them untouched loses no work.
 * @type {Boxes | null}
 */
let unaskedBoxes = null;
/** The rubbing from which boxes were last taken, and from which the next leaf's then are. */
let source = "";

async function openImage() {
  try {
    return await openViewer(find(".canvas"), find(".stage").dataset.service ?? "");
  } catch (error) {
    warn(error instanceof Error ? error.message : String(error));
    throw error;
  }
}

const chosenBox = () => (overlay.chosen === null ? undefined : work.boxes.get(overlay.chosen));
const doubtfulPositions = () => positionsOf(work.boxes).filter((position) => work.stateOf(position) === "doubtful");
const hasUnsavedWork = () => work.boxes !== unaskedBoxes && work.unsavedChanges().length > 0;
const findSources = () => /** @type {HTMLSelectElement} */ (find("#source"));
const acceptsDoubtful = () => Boolean(document.querySelector("#with-doubtful:checked"));

/** Brings everything on the page up to date. */
function show() {
  const isUnsaved = work.unsavedChanges().length > 0;
  const needsSaving = isUnsaved || shownLeaf.caution !== "";
  const hasBox = Boolean(chosenBox());
  /** @type {Record<string, boolean>} */
  const isOffered = {
    doubtful: doubtfulPositions().length > 0,
    right: Boolean(chosenBox()?.doubtful),
    gap: hasBox,
    skipped: hasBox,
    remove: hasBox,
    draw: overlay.chosen !== null,
    clear: work.boxes.size > 0,
    undo: work.canUndo,
    redo: work.canRedo,
    "no-region": place.region !== null,
    "previous-leaf": data.shown > 0,
    "next-leaf": data.shown < leaves.length - 1,
    remaining: data.shown < leaves.length - 1,
    "carry-remaining": data.shown < leaves.length - 1,
    accept: work.boxes.size > 0 && (needsSaving || shownLeaf.accepted < shownLeaf.count),
    "accept-next": work.boxes.size > 0 && data.shown < leaves.length - 1,
    "accept-album": isUnsaved || leaves.some((leaf) => countAcceptable(leaf, acceptsDoubtful()) > 0),
    save: needsSaving,
    withdraw: shownLeaf.accepted > 0,
  };
  for (const button of findAll("[data-action]", page)) {
    button.toggleAttribute("disabled", isOffered[button.dataset.action ?? ""] === false);
  }

  page.classList.toggle("unboxed", work.boxes.size === 0);
  overlay.region = place.region;
  overlay.draw();
  showStates(work);
  showCounts(work, { isUnsaved, runsOn: controls.runsOn.checked });
}

function keepUnsavedWork() {
  if (isLeaving) return;
  if (hasUnsavedWork()) {
    keep(work.unsavedChanges());
  } else if (hasRecovered) {
    forgetKept();
  }
}

/**
 * Does one thing at a time, and says why if it fails.
 * @param {() => unknown} action
 */
async function perform(action) {
  if (isBusy) return;
  say();
  try {
    const outcome = action();
    if (outcome instanceof Promise) {
      isBusy = true;
      page.ariaBusy = "true";
      await outcome;
    }
  } catch (error) {
    explain(error);
  }
  isBusy = false;
  page.ariaBusy = "false";
  keepUnsavedWork();
  show();
}

/** @param {unknown} error */
function explain(error) {
  if (!(error instanceof Refusal)) {
    warn(t("The server cannot be reached. Your changes are still here, so try again."));
  } else if (error.status === 401) {
    const next = new URLSearchParams({ next: addressOf(shownLeaf) });
    const link = make("a", { href: `${sitePrefix}/sign-in?${next}`, id: "sign-in-again" }, t("Sign in"));
    link.addEventListener("click", () => (isLeaving = hasUnsavedWork() && keep(work.unsavedChanges())));
    warn(t("You have been signed out. Your changes will be here when you have signed in again."), " ", link);
  } else {
    warn(error.faults.map((fault) => fault.detail).join(" "));
  }
}

/** @param {number | null} position */
function choose(position) {
  overlay.chosen = position;
  showChosen(position);
  show();
}

/**
 * Chooses a character, and shows its box or else the nearest one before it.
 * @param {number} position
 */
function goTo(position) {
  choose(position);
  const box = work.boxes.get(positionsOf(work.boxes).findLast((boxed) => boxed <= position) ?? position);
  if (box) overlay.reveal(box);
}

/** @param {number} step */
function stepThroughText(step) {
  const position = overlay.chosen === null ? (positionsOf(work.boxes)[0] ?? place.start) : overlay.chosen + step;
  if (position >= 0 && position < characters.length) goTo(position);
}

function goToNextDoubtful() {
  const doubtful = doubtfulPositions();
  if (doubtful.length > 0) goTo(doubtful.find((position) => position > (overlay.chosen ?? -1)) ?? doubtful[0]);
}

/**
 * Gives the chosen character a box, or none. A box that the curator has placed is no longer in doubt.
 * @param {Box | null} box
 * @param {string} [gesture]
 */
function placeChosen(box, gesture) {
  if (overlay.chosen !== null) work.changeSome([[overlay.chosen, box && { ...box, doubtful: false }]], gesture);
}

function confirmChosen() {
  const box = chosenBox();
  if (box?.doubtful) placeChosen(box);
  goToNextDoubtful();
}

/**
 * @param {{x: number, y: number}} arrow
 * @param {boolean} resizes
 */
function nudge(arrow, resizes) {
  const box = chosenBox();
  if (!box) return false;
  const grip = resizes ? { across: 1, down: 1 } : { across: 0, down: 0 };
  const by = { x: arrow.x * overlay.nudge, y: arrow.y * overlay.nudge };
  perform(() => placeChosen(dragged(box, grip, by), `nudging ${overlay.chosen}`));
  return true;
}

/** @param {typeof withGap} shift */
function shiftFromChosen(shift) {
  if (overlay.chosen === null || !chosenBox()) return;
  const size = { width: shownLeaf.width, height: shownLeaf.height };
  work.change(shift(work.boxes, overlay.chosen, { size, flows: controls.flows.checked, runsOn: controls.runsOn.checked }));
}

function pickOnImage() {
  page.scrollIntoView();
  return pickBox(viewer);
}

async function drawChosen() {
  const position = overlay.chosen;
  if (position === null) return;
  const box = await pickOnImage();
  if (box) work.changeSome([[position, box]]);
}

/** @param {number} start */
function startAt(start) {
  place.start = start;
  showStart(start);
}

/** @param {Boxes} boxes */
function takeBoxes(boxes) {
  work.change(boxes);
  controls.flows.checked = flowsAcrossColumns(boxes);
}

async function proposeHere() {
  say(t("Looking for the characters…"));
  const proposed = await propose(shownLeaf, settingsFor(shownLeaf));
  takeBoxes(withProposal(work.boxes, proposed, place.region));
  source = "";
  page.scrollIntoView();
  if (doubtfulPositions().length > 0) {
    say(t("Boxes proposed: %d. Check them, the doubtful ones first.", proposed.size));
  } else {
    say(t("Boxes proposed: %d. Check that each is on its character.", proposed.size));
  }
}

/**
 * @param {string} from a rubbing
 * @param {number} skip
 */
async function carryFrom(from, skip = 0) {
  say(t("Aligning the two impressions…"));
  const offer = await carry(shownLeaf, from, skip);
  const goOn = make("button", { className: "quiet", hidden: offer.untried === 0 }, t("Try more of its images"));
  goOn.addEventListener("click", () => perform(() => carryFrom(from, offer.tried)));
  if (offer.aligned.length === 0) {
    warn(t("The pictures do not align. Images tried: %d of %d.", offer.tried, offer.tried + offer.untried), " ", goOn);
    return;
  }
  if (offer.items.length === 0) {
    warn(t("The pictures align, but none of its boxes is both on this image and in this transcription."), " ", goOn);
    return;
  }
  takeBoxes(byPosition(offer.items));
  source = from;
  findSources().value = from;
  page.scrollIntoView();
  const sentences = [t("Boxes taken: %d.", offer.items.length)];
  if (offer.outside > 0) sentences.push(t("Outside this image: %d.", offer.outside));
  if (offer.unmatched > 0) sentences.push(t("Not in this text: %d.", offer.unmatched));
  say(sentences.join(" "));
}

/**
 * Saves the boxes. If something has changed under them, the page is loaded again, and lays the changes over what it finds.
 * @param {(position: number) => boolean} isAccepted
 */
async function saveHere(isAccepted) {
  try {
    work.markSaved(await save(shownLeaf, work.boxes, isAccepted));
  } catch (error) {
    isLeaving = isStale(error) && keep(work.unsavedChanges());
    if (isLeaving) location.reload();
    throw error;
  }
  page.querySelector("#caution")?.remove();
  showLeaves(addressOf);
}

async function saveDraft() {
  await saveHere((position) => work.stateOf(position) === "accepted");
  say(t("Saved. The public does not see a box until it is accepted."));
}

async function acceptAll() {
  await saveHere(() => true);
  const isPublic = !page.querySelector("#obstacles");
  say(isPublic ? t("Accepted. The public sees these boxes now.") : t("Accepted, but not public yet: see the notice."));
}

async function acceptAndGoOn() {
  await acceptAll();
  const next = leaves[data.shown + 1];
  const hasTextLeft = shownLeaf.end < characters.length;
  isLeaving = true;
  forgetKept();
  if (next.count > 0 || !hasTextLeft) {
    location.assign(addressOf(next));
  } else {
    location.assign(addressOf(next, source ? { take: source } : { propose: "1" }));
  }
}

async function acceptAlbum() {
  const withDoubtful = acceptsDoubtful();
  if (!confirm(t("Accept the drafts on every leaf, also on those that you have not looked at?"))) return;
  if (work.unsavedChanges().length > 0 || countAcceptable(shownLeaf, withDoubtful) > 0) {
    await saveHere((position) => withDoubtful || work.stateOf(position) !== "doubtful");
  }
  show();
  await acceptOtherLeaves(withDoubtful, () => showLeaves(addressOf));
  const isPublic = !page.querySelector("#obstacles");
  say(describeAlbum(), " ", isPublic ? "" : t("Accepted, but not public yet: see the notice."));
}

async function withdraw() {
  await saveHere(() => false);
  say(t("Withdrawn. The boxes are kept as a draft."));
}

async function proposeRemaining() {
  if (!mayReplaceDrafts()) return;
  if (work.boxes.size === 0) takeBoxes(await proposeIfWritten(shownLeaf, settingsFor(shownLeaf)));
  await saveDraft();
  show();
  await proposeForLaterLeaves(shownLeaf.count > 0 ? shownLeaf.end : place.start, settingsFor, () => showLeaves(addressOf));
}

async function carryToRemaining() {
  if (!mayReplaceDrafts()) return;
  if (work.boxes.size === 0) await carryFrom(findSources().value);
  if (work.unsavedChanges().length > 0) await saveDraft();
  show();
  await carryToLaterLeaves(findSources().value, () => showLeaves(addressOf));
}

/** @type {Record<string, () => unknown>} */
const actions = {
  in: () => viewer.viewport.zoomBy(2).applyConstraints(),
  out: () => viewer.viewport.zoomBy(0.5).applyConstraints(),
  whole: () => viewer.viewport.goHome(),

  previous: () => stepThroughText(-1),
  next: () => stepThroughText(1),
  doubtful: goToNextDoubtful,
  none: () => choose(null),
  right: confirmChosen,
  gap: () => shiftFromChosen(withGap),
  skipped: () => shiftFromChosen(withSkip),
  draw: drawChosen,
  remove: () => chosenBox() && placeChosen(null),
  clear: () => work.change(new Map()),
  undo: () => work.undo(),
  redo: () => work.redo(),

  region: async () => (place.region = (await pickOnImage()) ?? place.region),
  "no-region": () => (place.region = null),
  start: () => startAt(overlay.chosen ?? place.start),
  propose: proposeHere,
  carry: () => carryFrom(findSources().value),
  "carry-remaining": carryToRemaining,
  remaining: proposeRemaining,

  "previous-leaf": () => location.assign(addressOf(leaves[data.shown - 1])),
  "next-leaf": () => location.assign(addressOf(leaves[data.shown + 1])),
  save: saveDraft,
  accept: acceptAll,
  "accept-next": acceptAndGoOn,
  "accept-album": acceptAlbum,
  withdraw,
};

/** @param {HTMLSelectElement} select */
function openChosenLeaf(select) {
  const leaf = leaves[Number(select.value)];
  // The curator may yet decide to stay.
  select.value = String(data.shown);
  location.assign(addressOf(leaf));
}

/** @param {HTMLSelectElement} select */
function openChosenTranscription(select) {
  const query = new URLSearchParams({ transcription: select.value });
  select.value = data.transcription;
  location.assign(`${location.pathname}?${query}#review`);
}

/** Takes up unsaved work, or else does what the page before has asked for. */
async function begin() {
  const kept = await recoverKept();
  hasRecovered = true;
  if (kept) {
    if (kept.changes.length > 0) work.changeSome(kept.changes);
    controls.flows.checked = flowsAcrossColumns(work.boxes);
    warn(kept.message);
    return;
  }

  const from = parameters.get("take");
  if (work.boxes.size > 0) return;
  if (from) await carryFrom(from);
  if (parameters.has("propose")) await proposeHere();
  unaskedBoxes = work.boxes;
}

overlay.onChoose = choose;
overlay.onPlace = (box) => perform(() => placeChosen(box));
prepareText(goTo);
bindKeys(viewer, { isBusy: () => isBusy, act: (action) => perform(actions[action]), nudge });
delegate("click", "#review [data-action]", (button) => perform(actions[button.dataset.action ?? ""]));
delegate("change", "#leaf", openChosenLeaf);
delegate("change", "#transcription", openChosenTranscription);
delegate("change", "#with-doubtful", show);
delegate("change", "#run-on", () => perform(() => startAt(defaultStart())));
delegate("change", "#run-on, #direction, #same-region", () => showLeaves(addressOf));
addEventListener("beforeunload", (event) => {
  const isProposingLeaves = !find("#progress").hidden;
  if (!isLeaving && (hasUnsavedWork() || isProposingLeaves)) event.preventDefault();
});
// A page that the Back button has brought back may be out of date.
addEventListener("pageshow", (event) => event.persisted && location.reload());

history.replaceState(null, "", addressOf(shownLeaf));
controls.flows.checked = flowsAcrossColumns(work.boxes);
showLeaves(addressOf);
showStart(place.start);
choose(null);
await perform(begin);
