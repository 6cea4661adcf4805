// Ties the transcriptions to the stone: pointing at a character in either lights it in both.
import { find, findAll, sitePrefix } from "./common.js";
import { LitStone } from "./lit-stone.js";
import { LitText } from "./lit-text.js";
import { writeToAddress } from "./zoom.js";

/** @typedef {import("./lit-stone.js").Region} Region */
/** @typedef {{text: number, position: number}} Place A character, by the number of its transcription. */

/**
 * @type {{
 *   texts: {id: string, units: string, boxes: number[][]}[],
 *   matches: number[][],
 *   found: Record<number, {pieces: Region[], view: Region}>,
 *   chosen: number[] | null,
 *   view: string,
 *   hitIsMatch: boolean,
 * }} as reader/lightingscript.go describes it
 */
const told = JSON.parse(find("#lighting").textContent);

const panel = find(".passages");
/** @type {HTMLInputElement} */
const vertical = find("#vertical");

// The mark that shows the place without scripts would stay when another is chosen.
const hit = told.chosen && document.getElementById("hit");
if (hit && told.hitIsMatch) hit.removeAttribute("id");
else if (hit) hit.replaceWith(...hit.childNodes);

const texts = findAll("[data-boxed]").map((element, i) => new LitText(element, told.texts[i].units));
/** The characters that are on the shown picture. */
const onStone = told.texts.flatMap(({ boxes }, text) => boxes.map(([position, ...region]) => ({ text, position, region })));
const matches = told.matches.map(([text, position, last]) => ({ text, position, last }));

/** @type {LitStone} */
let stone;
/** @type {Record<"pointed" | "chosen", (Place & {last?: number}) | null>} */
const lit = { pointed: null, chosen: null };

/**
 * Orders two characters as the page does.
 * @param {Place} a
 * @param {Place} b
 */
function compare(a, b) {
  return a.text - b.text || a.position - b.position;
}

/**
 * Is undefined for a character on another picture.
 * @param {Place} place
 */
function regionOf(place) {
  return onStone.find((other) => compare(other, place) === 0)?.region;
}

/** @param {Place} place */
function nameOf({ text, position }) {
  return `${told.texts[text].id}.${position}`;
}

function outlineText() {
  for (const light of findAll(".light", panel)) light.remove();
  for (const [kind, place] of Object.entries(lit)) {
    if (place) texts[place.text].outline(kind, place.position, place.last ?? place.position);
  }
}

/** @param {Place | null} place */
function point(place) {
  if (place && lit.pointed ? compare(place, lit.pointed) === 0 : place === lit.pointed) return;
  lit.pointed = place;
  const region = place && regionOf(place);
  stone.light("pointed", region ? [region] : []);
  outlineText();
}

/**
 * Lights what is chosen, and offers its concordance.
 * @param {Place | null} place
 * @param {number} match its place among the matches, or -1 for a single character
 */
function showChosen(place, match = -1) {
  lit.chosen = match < 0 ? place : matches[match];
  const region = place && regionOf(place);
  stone.light("chosen", told.found[match]?.pieces ?? (region ? [region] : []));
  outlineText();
  if (matches.length > 0) find("#match-number").textContent = match < 0 ? "–" : String(match + 1);

  /** @type {HTMLAnchorElement} */
  const concordance = find("#concordance");
  find("#pointing-hint").hidden = Boolean(place);
  find("#chosen-character").replaceChildren(place ? texts[place.text].rangeOf(place.position).cloneContents() : "");
  concordance.hidden = !place || texts[place.text].characters[place.position].isLost;
  if (!place) return;
  concordance.href = `${sitePrefix}/characters/${encodeURIComponent(texts[place.text].textAt(place.position))}`;
  texts[place.text].scrollTo(place.position, panel);
}

/**
 * Chooses a character or a match, and turns to its leaf if it is on another.
 * @param {Place} place
 * @param {number} match
 */
function choose(place, match = -1) {
  const region = regionOf(place);
  if (!region) {
    // The address keeps the reading aids, and the server finds the leaf.
    const address = new URL(location.href);
    for (const name of ["image", "xywh", "passage"]) address.searchParams.delete(name);
    address.searchParams.set("at", nameOf(place));
    address.hash = "";
    location.assign(address);
    return;
  }

  showChosen(place, match);
  if (match < 0) stone.bringIntoView(region);
  else stone.goTo(told.found[match].view.join());
  writeToAddress({ at: nameOf(place), image: find(".stage").dataset.image ?? "", xywh: "", passage: "" });
  find("#theatre").scrollIntoView({ block: "nearest" });
}

/** Leaves nothing chosen. */
export function clearChoice() {
  showChosen(null);
  writeToAddress({ at: "" });
}

/**
 * Goes to the match after or before what is chosen, and round at the end.
 * @param {number} step 1 or -1
 */
function stepToMatch(step) {
  const from = lit.chosen ?? (onStone[0] && { text: onStone[0].text, position: onStone[0].position - 0.5 });
  const isBeyond = (/** @type {Place} */ match) => !from || compare(match, from) * step > 0;
  let next = step > 0 ? matches.findIndex(isBeyond) : matches.findLastIndex(isBeyond);
  if (next < 0) next = step > 0 ? 0 : matches.length - 1;
  choose(matches[next], next);
}

/**
 * @param {MouseEvent} event
 * @returns {Place | null}
 */
function placeInText(event) {
  const text = texts.findIndex(({ paragraph }) => event.target instanceof Node && paragraph.contains(event.target));
  const position = text < 0 ? -1 : texts[text].positionAt(event);
  return position < 0 ? null : { text, position };
}

/**
 * Gives the character that an arrow key leads to, or null for any other key.
 * @param {string} key
 * @returns {Place | null}
 */
function placeAfterKey(key) {
  const keys = vertical.checked
    ? ["ArrowDown", "ArrowUp", "ArrowLeft", "ArrowRight"]
    : ["ArrowRight", "ArrowLeft", "ArrowDown", "ArrowUp"];
  const [onward, back, nextLine] = keys;
  if (!keys.includes(key)) return null;
  const from = lit.pointed ?? lit.chosen;
  if (!from) return onStone[0] ?? { text: 0, position: texts[0].boxedAfter(-1, 1) };

  const step = key === onward || key === nextLine ? 1 : -1;
  const text = texts[from.text];
  const isAlongLine = key === onward || key === back;
  const position = isAlongLine ? text.boxedAfter(from.position, step) : text.inNextLine(from.position, step, vertical.checked);
  if (position >= 0) return { text: from.text, position };

  const other = texts[from.text + step];
  return other ? { text: from.text + step, position: other.boxedAfter(step > 0 ? -1 : other.characters.length, step) } : null;
}

/** @param {KeyboardEvent} event */
function onKeyInText(event) {
  if (event.target !== panel || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (event.key === "Enter" && lit.pointed) choose(lit.pointed);
  if (event.key === "Escape") clearChoice();
  const place = placeAfterKey(event.key);
  if (!place) return;

  event.preventDefault();
  point(place);
  texts[place.text].scrollTo(place.position, panel);
  const region = regionOf(place);
  if (region) stone.bringIntoView(region);
}

/**
 * Lights the character that a mouse or a pen is over.
 * @param {HTMLElement} element
 * @param {(event: PointerEvent) => Place | null} placeOf
 */
function followPointer(element, placeOf) {
  element.addEventListener("pointermove", (event) => {
    if (event.pointerType === "touch" || event.buttons) return;
    const place = placeOf(event);
    element.classList.toggle("is-pointing", Boolean(place));
    point(place);
  });
  for (const type of ["pointerleave", "blur"]) element.addEventListener(type, () => point(null));
}

function listenToText() {
  followPointer(panel, placeInText);
  panel.addEventListener("keydown", onKeyInText);
  panel.addEventListener("click", (event) => {
    // A click that ends a selection is meant for copying.
    const place = getSelection()?.toString() ? null : placeInText(event);
    if (!place) return;
    event.stopPropagation(); // The passage round it would be chosen too.
    choose(place);
  });
  panel.setAttribute("aria-describedby", "pointing-keys");

  const observer = new ResizeObserver(outlineText);
  for (const { paragraph } of texts) observer.observe(paragraph);
  vertical.addEventListener("change", () => {
    writeToAddress({ vertical: vertical.checked });
    scrollToPlace();
  });

  for (const [id, step] of Object.entries({ "previous-match": -1, "next-match": 1 })) {
    document.getElementById(id)?.addEventListener("click", (event) => {
      event.preventDefault();
      stepToMatch(step);
    });
  }
}

/** @param {OpenSeadragon.Viewer} viewer */
function listenToStone(viewer) {
  /** @param {{x: number, y: number}} pixel */
  function placeAt(pixel) {
    // Where two transcriptions have boxes on one character, the one that is being read keeps the turn.
    return stone.characterAt(onStone.filter(({ text }) => text === lit.chosen?.text), pixel) ?? stone.characterAt(onStone, pixel);
  }
  const placeInMiddle = () => placeAt(viewer.viewport.getContainerSize().divide(2));

  /** @param {MouseEvent} event */
  function placeUnder({ clientX, clientY }) {
    const origin = viewer.canvas.getBoundingClientRect();
    return placeAt({ x: clientX - origin.x, y: clientY - origin.y });
  }

  followPointer(viewer.canvas, placeUnder);
  viewer.addHandler("canvas-click", (event) => {
    // A click that is not quick is the end of a drag. One beside the characters zooms.
    // The event's own position is mirrored with the view, so the browser's is taken.
    const place = event.quick && event.originalEvent instanceof MouseEvent && placeUnder(event.originalEvent);
    if (!place) return;
    event.preventDefaultAction = true;
    choose(place);
  });

  // The keyboard moves the stone, and so points at what is in the middle.
  viewer.canvas.addEventListener("keydown", (event) => {
    if (event.key.startsWith("Arrow")) viewer.addOnceHandler("animation-finish", () => point(placeInMiddle()));
    const place = event.key === "Enter" && !event.defaultPrevented && placeInMiddle();
    if (place) choose(place);
  });
}

/** Scrolls the text to what is chosen, or else to the shown leaf's part. */
function scrollToPlace() {
  const place = lit.chosen ?? onStone[0];
  if (place) texts[place.text].scrollTo(place.position, panel);
}

/** Greys the text that comes before and after the shown leaf's part, in browsers that can. */
function greyOtherLeaves() {
  if (!globalThis.Highlight || !document.querySelector(".strip")) return;
  const ranges = [];
  for (const [i, text] of texts.entries()) {
    const { boxes } = told.texts[i];
    if (boxes.length === 0) continue;
    const [first] = boxes[0];
    const [last] = boxes[boxes.length - 1];
    if (first > 0) ranges.push(text.rangeOf(0, first - 1));
    if (last < text.characters.length - 1) ranges.push(text.rangeOf(last + 1, text.characters.length - 1));
  }
  CSS.highlights.set("elsewhere", new Highlight(...ranges));
}

/** @param {Place} place */
function openAtChoice(place) {
  const match = matches.findIndex((other) => compare(other, place) === 0);
  showChosen(place, match);
  if (told.view !== new URLSearchParams(location.search).get("xywh")) stone.goTo(told.view, true);
  writeToAddress({ at: nameOf(place), passage: "" });
  find("#theatre").scrollIntoView({ block: "nearest" });

  // After a turn of the leaf, the keyboard goes on where it was.
  const cameFromThisRubbing = document.referrer.split("?")[0] === location.origin + location.pathname;
  if (cameFromThisRubbing) (match < 0 ? panel : find("#next-match")).focus({ preventScroll: true });
}

/** @param {OpenSeadragon.Viewer} viewer */
export function startLighting(viewer) {
  stone = new LitStone(viewer);
  stone.light("found", Object.values(told.found).flatMap(({ pieces }) => pieces));
  if (new URLSearchParams(location.search).has("vertical")) vertical.checked = true;
  listenToText();
  listenToStone(viewer);
  greyOtherLeaves();

  const thumbnail = document.querySelector(".strip [aria-current]");
  thumbnail?.parentElement?.scrollBy(thumbnail.getBoundingClientRect().x - innerWidth / 2, 0);
  if (told.chosen) {
    openAtChoice({ text: told.chosen[0], position: told.chosen[1] });
    return;
  }
  showChosen(null);
  if (!document.querySelector(".reading #hit, .reading [aria-current]")) scrollToPlace();
}
