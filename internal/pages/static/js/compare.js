// Two impressions: side by side, overlaid, blinking, or as their difference.
import { find, findAll, make, showToast, t } from "./common.js";
import {
  askForAlignment,
  boundsOf,
  formatPlacement,
  fromMatrix,
  fromPlacement,
  parsePlacement,
  placeByPoints,
} from "./compare/alignment.js";
import { bindBlink, setBlinking } from "./compare/blink.js";
import { Difference } from "./compare/difference.js";
import { findMatchingLeaf, keepInLeafLinks, secondIsAlbum, showCurrentLeaves } from "./compare/leaves.js";
import { Pair } from "./compare/pair.js";
import { pickPoint } from "./pick.js";
import { bindTools, ignoreTurningKeys, imageOf, openViewer, rectangleOf, showPressed, viewOf, writeToAddress } from "./zoom.js";

/** The ways of showing one image over the other. With none of them, the two are side by side. */
const modes = ["overlay", "blink", "difference"];

const theatre = find("#theatre");
const statusLine = find(".alignment");
/** @type {HTMLInputElement} */
const wipe = find(".wipe");
const panes = findAll(".pane");
const [firstID, secondID] = panes.map((pane) => pane.dataset.picture ?? "");
const parameters = new URLSearchParams(location.search);

// The status line and the tools take their room before the viewers measure theirs.
statusLine.hidden = false;
find(".tools").hidden = false;
const [first, second] = await Promise.all(panes.map(openPane));
const pair = new Pair(first, second);
const difference = new Difference(pair, find(".difference"));

let mode = modes.find((name) => parameters.has(name)) ?? "";
let isInverted = parameters.has("invert");
/** Is null unless the two have been aligned by hand. */
let handPlacement = parsePlacement(parameters.get("align") ?? "");
/** Counts the reader's attempts at aligning, so that a late answer does not undo a newer one. */
let attempts = 0;
/** Ends once no points are being picked. */
let pointPicking = Promise.resolve();

/** @param {HTMLElement} pane */
async function openPane(pane) {
  pane.replaceChildren();
  const viewer = await openViewer(pane, pane.dataset.service ?? "");
  // The other side would not follow a turn.
  ignoreTurningKeys(viewer);
  return viewer;
}

function switches() {
  return { ...Object.fromEntries(modes.map((name) => [name, name === mode])), invert: isInverted };
}

function applySwitches() {
  theatre.classList.toggle("stacked", mode !== "");
  theatre.classList.toggle("overlaid", mode === "overlay");
  theatre.classList.toggle("inverted", isInverted);
  theatre.style.setProperty("--wipe", `${wipe.value}%`);
  wipe.hidden = mode !== "overlay";
  find(".legend").hidden = mode !== "difference";
  setBlinking(mode === "blink");
  difference.show(mode === "difference").catch(() => showToast(t("The image could not be loaded. Reload the page.")));
  showPressed(switches());
  keepInLeafLinks(switches());
}

function saveView() {
  writeToAddress({ xywh: viewOf(first), ...switches(), align: handPlacement ? formatPlacement(handPlacement) : "" });
}

/** @param {string} name */
async function toggleMode(name) {
  // Points are being picked, side by side.
  if (!pair.isLinked) return;
  const wasWhole = isWhole();
  mode = mode === name ? "" : name;
  applySwitches();
  await takeNewSize();
  if (wasWhole) first.viewport.goHome(true);
  saveView();
}

function isWhole() {
  return Math.abs(first.viewport.getZoom() / first.viewport.getHomeZoom() - 1) < 0.1;
}

/** Waits for the viewers to notice that the panes have been resized, which they do in the next frame. */
async function takeNewSize() {
  first.forceResize();
  await new Promise(requestAnimationFrame);
  await new Promise(requestAnimationFrame);
}

function toggleInverted() {
  isInverted = !isInverted;
  applySwitches();
  saveView();
}

/**
 * Says how the two are aligned, and offers what else can be done.
 * @param {"working" | "automatic" | "by-hand" | "none" | "error"} state
 * @param {string} text
 */
function showStatus(state, text) {
  theatre.dataset.alignment = state;
  statusLine.classList.toggle("failed", state === "none" || state === "error");
  find("[role=status]", statusLine).textContent = text;
  find("[data-automatic]").hidden = state !== "by-hand" && state !== "error";
  find("[data-seek]").hidden = state !== "none" || !secondIsAlbum;
}

/**
 * Runs an attempt at aligning, and shows its error unless a newer one has begun.
 * @param {(isCurrent: () => boolean) => Promise<void>} work
 */
async function attempt(work) {
  const number = ++attempts;
  const isCurrent = () => number === attempts;
  try {
    await work(isCurrent);
  } catch (error) {
    if (isCurrent()) showStatus("error", /** @type {Error} */ (error).message);
  }
}

/** @param {() => boolean} isCurrent */
async function alignAutomatically(isCurrent) {
  showStatus("working", t("Aligning…"));
  const { matrix, ties } = await askForAlignment(firstID, secondID);
  // Points that are being picked would be spoilt if the image moved under them.
  await pointPicking;
  if (!isCurrent()) return;
  if (!matrix) {
    showStatus("none", t("These two could not be aligned automatically. If they show the same strokes, align them by two points."));
    return;
  }

  const [firstSize, secondSize] = panes.map(({ dataset }) => ({ width: Number(dataset.fullWidth), height: Number(dataset.fullHeight) }));
  handPlacement = null;
  pair.align(fromMatrix(matrix, ties ?? [], firstSize, secondSize));
  showStatus("automatic", t("Aligned automatically."));
  showSmallOverlap();
  saveView();
}

/** Zooms in on what both show, if that is a small part of the first and the reader has not chosen a view. */
function showSmallOverlap() {
  const shared = boundsOf(pair.alignment.ties);
  const whole = imageOf(first).getBounds();
  const isHome = !parameters.has("xywh") && isWhole();
  if (!shared || !isHome || shared.width * shared.height > 0.2 * whole.width * whole.height) return;

  const { x, y, width, height } = shared;
  first.viewport.fitBounds(new OpenSeadragon.Rect(x - width / 4, y - height / 4, 1.5 * width, 1.5 * height));
}

/** @param {() => boolean} isCurrent */
async function seekLeaf(isCurrent) {
  const leaf = await findMatchingLeaf(firstID, (number) => {
    if (isCurrent()) showStatus("working", t("Looking at leaf %d…", number));
    return isCurrent();
  });
  if (!isCurrent()) return;
  if (leaf) {
    location.assign(leaf.href);
  } else {
    showStatus("none", t("No leaf of the second aligns with this one. An album may be cut and mounted differently: try two points."));
  }
}

/**
 * Has two points picked on each image, in turns. It returns null if the reader cancels.
 * @returns {Promise<OpenSeadragon.Point[] | null>}
 */
async function pickPointPairs() {
  const steps = [
    { viewer: first, hint: t("Pick a point, such as the tip of a stroke.") },
    { viewer: second, hint: t("Pick the same point here.") },
    { viewer: first, hint: t("Pick a second point, far from the first.") },
    { viewer: second, hint: t("Pick the same point here.") },
  ];
  const points = [];
  for (const { viewer, hint } of steps) {
    const point = await pickPoint(viewer, hint);
    if (!point) return null;
    viewer.addOverlay(make("div", { className: "pin" }), point, OpenSeadragon.Placement.CENTER);
    points.push(point);
  }
  return points;
}

async function alignByPoints() {
  // Points are picked with the two side by side, each moving by itself.
  const formerMode = mode;
  mode = "";
  applySwitches();
  pair.link(false);

  const points = await pickPointPairs();
  for (const viewer of pair.viewers) viewer.clearOverlays();
  const placement = points && placeByPoints(pair.alignment.placement, points);
  if (placement) placeByHand(placement);
  if (points && !placement) showToast(t("The points are too close together. Try again."));

  mode = formerMode;
  pair.link(true);
  applySwitches();
  saveView();
}

/** @param {import("./compare/alignment.js").Placement} placement */
function placeByHand(placement) {
  attempts++;
  handPlacement = placement;
  pair.align(fromPlacement(placement));
  showStatus("by-hand", t("Aligned by two points."));
}

async function restoreView() {
  applySwitches();
  await takeNewSize();

  const view = rectangleOf(first, parameters.get("xywh") ?? "");
  if (view) {
    first.viewport.fitBounds(view, true);
  } else {
    first.viewport.goHome(true);
  }
  if (handPlacement) {
    placeByHand(handPlacement);
  } else {
    pair.align(pair.alignment);
    attempt(alignAutomatically);
  }
  theatre.dataset.ready = "true";
}

bindTools(first, saveView, {
  ...Object.fromEntries(modes.map((name) => [name, () => toggleMode(name)])),
  invert: toggleInverted,
  align() {
    // The link is cut while points are being picked, so a second press does nothing.
    if (pair.isLinked) pointPicking = alignByPoints();
  },
});
bindBlink(pair.viewers);
find("[data-automatic]").addEventListener("click", () => attempt(alignAutomatically));
find("[data-seek]").addEventListener("click", () => attempt(seekLeaf));
wipe.addEventListener("input", applySwitches);
for (const viewer of pair.viewers) viewer.addHandler("animation-finish", saveView);
showCurrentLeaves();
restoreView();
