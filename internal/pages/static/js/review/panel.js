// What the review page says beside the image: the text, the leaves, the counts and messages.
import { find, make, t } from "../common.js";
import { characters, data, leaves, positionsOf, shownLeaf } from "./data.js";

/** @import { Leaf } from "./data.js" */
/** @import { Work } from "./work.js" */

const text = find("#text");
const spans = characters.map((character) => make("span", {}, character.text));
/** Comparing with these is much quicker than asking each span. */
let shownStates = characters.map(() => "");

/**
 * Lays out the text, whose characters can then be pointed at.
 * @param {(position: number) => void} choose
 */
export function prepareText(choose) {
  for (const [position, { before = "" }] of characters.entries()) text.append(before, spans[position]);
  text.addEventListener("click", (event) => {
    const position = spans.findIndex((span) => span === event.target);
    if (position >= 0) choose(position);
  });
}

/**
 * Colours each character by its box, or as one that is on another leaf.
 * @param {Work} work
 */
export function showStates(work) {
  const states = characters.map(() => "");
  for (const leaf of leaves) {
    if (leaf !== shownLeaf) states.fill("elsewhere", leaf.start, leaf.end);
  }
  for (const position of work.boxes.keys()) states[position] = work.stateOf(position);

  for (const [position, span] of spans.entries()) {
    if (shownStates[position] !== states[position]) span.dataset.state = states[position];
  }
  shownStates = states;
}

/**
 * Scrolls a list, but not the page, so that an item is in sight.
 * @param {HTMLElement} list
 * @param {HTMLElement} item
 */
function scrollWithin(list, item) {
  const isInSight = item.offsetTop >= list.scrollTop && item.offsetTop + item.offsetHeight <= list.scrollTop + list.clientHeight;
  if (!isInSight) list.scrollTop = item.offsetTop - list.clientHeight / 3;
}

/** @param {number | null} position */
export function showChosen(position) {
  text.querySelector("[aria-current]")?.removeAttribute("aria-current");
  const startButton = find("[data-action=start]");
  startButton.hidden = position === null;
  find("#chosen").textContent = position === null ? "" : characters[position].text;
  if (position === null) return;

  startButton.textContent = t("Start at %s", characters[position].text);
  spans[position].ariaCurrent = "true";
  scrollWithin(text, spans[position]);
}

/** @param {number} start */
export function showStart(start) {
  const opening = characters.slice(start, start + 4).map((character) => character.text);
  find("#start").textContent = t("From %s…, character %d of %d", opening.join(""), start + 1, characters.length);
  text.querySelector(".first")?.classList.remove("first");
  spans[start].classList.add("first");
  scrollWithin(text, spans[start]);
}

/** @param {Leaf} leaf */
function stateOfLeaf(leaf) {
  if (leaf.count === 0) return "";
  if (leaf.doubtful > 0 || leaf.caution) return "doubtful";
  return leaf.accepted === leaf.count ? "accepted" : "draft";
}

/** @param {(leaf: Leaf) => string} addressOf */
export function showLeaves(addressOf) {
  const list = document.getElementById("leaves");
  if (!list) return;
  const links = leaves.map((leaf, i) => {
    const title = `${leaf.name} · ${t("Boxes: %d, accepted: %d", leaf.count, leaf.accepted)}`;
    const link = make("a", { href: addressOf(leaf), title, ariaCurrent: leaf === shownLeaf ? "true" : null }, String(i + 1));
    link.dataset.state = stateOfLeaf(leaf);
    return link;
  });
  list.replaceChildren(...links);
  scrollWithin(list, links[data.shown]);
  const done = leaves.filter((leaf) => stateOfLeaf(leaf) === "accepted");
  find("#album-heading").textContent = t("Leaves done: %d of %d", done.length, leaves.length);
}

/** Gives the position after the last character that is boxed on the leaves before this one, if any is. */
export function endOfLeavesBefore() {
  return leaves.slice(0, data.shown).findLast((leaf) => leaf.count > 0)?.end;
}

/**
 * Warns where the boxes do not join those of the neighbouring leaves.
 * @param {number[]} positions
 */
function joinWarnings(positions) {
  const warnings = [];
  const left = positions[0] - (endOfLeavesBefore() ?? positions[0]);
  if (left > 0) warnings.push(t("Characters left out since the leaf before: %d.", left));
  if (left < 0) warnings.push(t("This leaf begins before the end of the last."));
  const next = leaves[data.shown + 1];
  const end = positions[positions.length - 1] + 1;
  if (next?.count > 0 && next.start !== end) warnings.push(t("The next leaf does not begin where this one ends."));
  return warnings;
}

/**
 * @param {Work} work
 * @param {{isUnsaved: boolean, runsOn: boolean}} page
 */
export function showCounts(work, { isUnsaved, runsOn }) {
  const positions = positionsOf(work.boxes);
  const states = positions.map((position) => work.stateOf(position));
  const parts = [t("Boxes: %d, accepted: %d", positions.length, states.filter((state) => state === "accepted").length)];
  const doubtful = states.filter((state) => state === "doubtful").length;
  if (doubtful > 0) parts.push(t("%d doubtful", doubtful));
  const unboxed = positions[positions.length - 1] - positions[0] + 1 - positions.length;
  if (unboxed > 0) parts.push(t("%d without a box", unboxed));
  if (isUnsaved) parts.push(t("Not saved yet"));

  const warnings = runsOn && positions.length > 0 ? joinWarnings(positions) : [];
  find("#counts").replaceChildren(parts.join(" · "), " ", make("span", { className: "failure" }, warnings.join(" ")));
}

/** @param {...(Node | string)} parts */
export function say(...parts) {
  find("#message").replaceChildren(...parts);
}

/** @param {...(Node | string)} parts */
export function warn(...parts) {
  say(make("span", { className: "failure" }, ...parts));
}
