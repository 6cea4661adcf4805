// Choosing the leaves of two albums.
import { findAll } from "../common.js";
import { askForAlignment } from "./alignment.js";

/** @type {HTMLAnchorElement[]} */
const secondLeaves = findAll('[data-leaves="b"] a');

export const secondIsAlbum = secondLeaves.length > 1;

/** Scrolls each strip of leaves to the one that is shown. */
export function showCurrentLeaves() {
  for (const leaf of findAll("[data-leaves] [aria-current]")) {
    const strip = /** @type {HTMLElement} */ (leaf.parentElement);
    strip.scrollLeft = leaf.offsetLeft - (strip.clientWidth - leaf.clientWidth) / 2;
  }
}

/**
 * Makes the links to other leaves keep the way of looking.
 * @param {Record<string, boolean>} switches
 */
export function keepInLeafLinks(switches) {
  for (const link of /** @type {HTMLAnchorElement[]} */ (findAll("a[data-leaf]"))) {
    const address = new URL(link.href);
    for (const [name, isOn] of Object.entries(switches)) {
      address.searchParams.delete(name);
      if (isOn) address.searchParams.set(name, "1");
    }
    link.href = address.href;
  }
}

/**
 * Tries the other leaves of the second album, the nearest first. It gives the link to the one that aligns, or null.
 * @param {string} first the picture to align them with
 * @param {(number: number) => boolean} proceed is told each leaf's number before it is tried, and may stop the search
 */
export async function findMatchingLeaf(first, proceed) {
  const current = secondLeaves.findIndex((leaf) => leaf.hasAttribute("aria-current"));
  const others = [...secondLeaves.keys()].filter((i) => i !== current);
  others.sort((i, j) => Math.abs(i - current) - Math.abs(j - current));

  for (const i of others) {
    if (!proceed(i + 1)) return null;
    const leaf = secondLeaves[i].dataset.leaf ?? "";
    // Both sides may be the same album.
    if (leaf === first) continue;
    const { matrix } = await askForAlignment(first, leaf);
    if (matrix) return secondLeaves[i];
  }
  return null;
}
