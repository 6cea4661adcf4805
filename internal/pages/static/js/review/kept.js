// Keeps unsaved changes in the tab, so that they outlast leaving the page, signing in again and a refused save.
import { sitePrefix, t } from "../common.js";
import { characters, data, shownLeaf } from "./data.js";
import { keepWithin, turn } from "./geometry.js";

/** @import { Box, Leaf } from "./data.js" */
/** @typedef {[number, Box | null][]} Changes */

/**
 * @typedef {object} Kept
 * @property {Changes} changes
 * @property {string[]} characters the text that they were made for
 * @property {Leaf} leaf as it was then
 */

const key = ["tapian-boxes", sitePrefix, data.user, data.transcription, shownLeaf.image, shownLeaf.page].join(" ");
const texts = characters.map((character) => character.text);

/**
 * Returns false if the browser has no room for them.
 * @param {Changes} changes
 */
export function keep(changes) {
  try {
    sessionStorage.setItem(key, JSON.stringify({ changes, characters: texts, leaf: shownLeaf }));
    return true;
  } catch {
    return false;
  }
}

export function forgetKept() {
  sessionStorage.removeItem(key);
}

/**
 * Gives the changes that were kept, fitted to the text and the image as they are now, and what to say of them.
 * @returns {Promise<{changes: Changes, message: string} | null>}
 */
export async function recoverKept() {
  /** @type {Kept | null} */
  const kept = JSON.parse(sessionStorage.getItem(key) ?? "null");
  if (!kept) return null;

  const sentences = [];
  let { changes } = kept;
  if (kept.leaf.version !== shownLeaf.version) sentences.push(t("Other boxes have been saved here meanwhile."));
  if (kept.characters.join(" ") !== texts.join(" ")) {
    sentences.push(t("The transcription has been changed meanwhile."));
    changes = await followText(changes, kept.characters);
  }
  if (kept.leaf.id !== shownLeaf.id) {
    sentences.push(t("The image has been turned meanwhile."));
    const degrees = (shownLeaf.rotation - kept.leaf.rotation + 360) % 360;
    changes = changes.map(([position, box]) => [position, box && keepWithin(turn(box, kept.leaf, degrees), shownLeaf)]);
  }

  if (changes.length > 0) {
    sentences.push(t("Your unsaved changes are back. Check them and save, or press Undo to drop them."));
  } else {
    sentences.push(t("Nothing was saved. Check the boxes, and try again."));
  }
  return { changes, message: sentences.join(" ") };
}

/**
 * @param {Changes} changes
 * @param {string[]} formerCharacters
 * @returns {Promise<Changes>}
 */
async function followText(changes, formerCharacters) {
  const response = await fetch(`${location.pathname}/follow`, {
    method: "POST",
    body: JSON.stringify({ transcription: data.transcription, characters: formerCharacters }),
  });
  /** @type {number[]} */
  const formerPositions = await response.json();

  const byFormerPosition = new Map(changes);
  /** @type {Changes} */
  const followed = [];
  for (const [position, former] of formerPositions.entries()) {
    const box = byFormerPosition.get(former);
    if (box !== undefined) followed.push([position, box]);
  }
  return followed;
}
