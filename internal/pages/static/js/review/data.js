// What the server has told the review page.
import { find } from "../common.js";

/** @typedef {{x: number, y: number, width: number, height: number, doubtful?: boolean}} Box */
/** @typedef {Box & {position: number, accepted?: boolean}} StoredBox */
/** @typedef {ReadonlyMap<number, Box>} Boxes by the positions of their characters */
/** @typedef {{width: number, height: number}} Size */
/** @typedef {"accepted" | "draft" | "doubtful"} State */

/**
 * @typedef {object} Character
 * @property {string} text
 * @property {string} [before] the punctuation, spaces and notes since the character before
 * @property {number} line
 */

/**
 * @typedef {object} Leaf a picture, and what is saved on it
 * @property {string} id
 * @property {string} image
 * @property {number} page
 * @property {number} width
 * @property {number} height
 * @property {number} rotation
 * @property {string} name
 * @property {Box | null} region that of the inscription
 * @property {number} version
 * @property {number} count
 * @property {number} accepted
 * @property {number} doubtful
 * @property {number} start the position of the first box
 * @property {number} end the position after the last box
 * @property {string} caution is set while boxes that a re-scan has only scaled wait to be checked
 */

/**
 * @type {{user: string, rubbing: string, transcription: string, characters: Character[], leaves: Leaf[], shown: number,
 *   boxes: StoredBox[]}}
 */
export const data = JSON.parse(find("#review-data").textContent);

export const { characters, leaves } = data;
export const shownLeaf = leaves[data.shown];

/**
 * @param {StoredBox[]} stored
 * @returns {Boxes}
 */
export function byPosition(stored) {
  return new Map(stored.map(({ position, x, y, width, height, doubtful }) => [position, { x, y, width, height, doubtful }]));
}

/**
 * Gives the positions that have boxes, in the text's order.
 * @param {Boxes} boxes
 */
export function positionsOf(boxes) {
  return [...boxes.keys()].sort((a, b) => a - b);
}
