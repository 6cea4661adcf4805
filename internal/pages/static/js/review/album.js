// Work on many leaves of an album, one after another: making drafts for the later ones, and accepting the drafts of all.
import { find, t } from "../common.js";
import { byPosition, characters, data, leaves, shownLeaf } from "./data.js";
import { say } from "./panel.js";
import { carry, isBlank, load, propose, save } from "./server.js";

/** @import { Boxes, Leaf } from "./data.js" */
/** @import { Settings } from "./server.js" */

const laterLeaves = leaves.slice(data.shown + 1);

/** Asks before drafts are replaced, which someone may have corrected. */
export function mayReplaceDrafts() {
  const drafts = laterLeaves.filter((leaf) => leaf.count > 0 && leaf.accepted === 0).length;
  return drafts === 0 || confirm(t("Later leaves with drafts: %d. Replace those? The history keeps them.", drafts));
}

/**
 * Gives no boxes for a leaf without writing, or one after the text's end.
 * @param {Leaf} leaf
 * @param {Settings} settings
 * @returns {Promise<Boxes>}
 */
export async function proposeIfWritten(leaf, settings) {
  if (settings.start >= characters.length) return new Map();
  try {
    return await propose(leaf, { ...settings, runsOn: true });
  } catch (error) {
    if (isBlank(error)) return new Map();
    throw error;
  }
}

/**
 * Works through some leaves under a progress bar, until the curator stops it.
 * @param {Leaf[]} chosen
 * @param {(leaf: Leaf) => Promise<void>} workOn
 */
async function forEachLeaf(chosen, workOn) {
  /** @type {HTMLProgressElement} */
  const bar = find("#progress progress");
  let isStopped = false;
  find("#stop").onclick = () => (isStopped = true);
  find("#progress").hidden = false;
  bar.max = chosen.length;

  try {
    for (const [i, leaf] of chosen.entries()) {
      if (isStopped) break;
      bar.value = i;
      say(t("Leaf %d of %d. Keep this page open.", leaves.indexOf(leaf) + 1, leaves.length));
      await workOn(leaf);
    }
  } finally {
    find("#progress").hidden = true;
  }
}

/**
 * Each leaf begins where the last ended. One with accepted boxes is left as it is, and the text goes on from its end.
 * @param {number} start the position at which the next leaf begins
 * @param {(leaf: Leaf) => Settings} settingsFor
 * @param {() => void} onLeaf is called after each
 */
export async function proposeForLaterLeaves(start, settingsFor, onLeaf) {
  let drafted = 0;
  await forEachLeaf(laterLeaves, async (leaf) => {
    if (leaf.accepted === 0) {
      const boxes = await proposeIfWritten(leaf, { ...settingsFor(leaf), start });
      if (boxes.size > 0 || leaf.count > 0) await save(leaf, boxes, () => false);
      if (boxes.size > 0) drafted++;
    }
    if (leaf.count > 0) start = leaf.end;
    onLeaf();
  });

  const left = characters.length - start;
  const ending = left > 0 ? t("Characters still to be placed: %d.", left) : t("The text has reached its end.");
  say(t("Later leaves given drafts: %d.", drafted), " ", ending);
}

/**
 * A leaf that has accepted boxes, or that aligns with none of the other impression's likeliest pictures, is left as it is.
 * @param {string} source a rubbing
 * @param {() => void} onLeaf is called after each
 */
export async function carryToLaterLeaves(source, onLeaf) {
  let drafted = 0;
  /** @type {number[]} */
  const passedOver = [];
  await forEachLeaf(laterLeaves, async (leaf) => {
    if (leaf.accepted > 0) return;
    const { items } = await carry(leaf, source, 0);
    if (items.length === 0) {
      passedOver.push(leaves.indexOf(leaf) + 1);
      return;
    }
    await save(leaf, byPosition(items), () => false);
    drafted++;
    onLeaf();
  });

  const ending = passedOver.length > 0 ? t("No boxes were found for these leaves: %s.", passedOver.join(", ")) : "";
  say(t("Later leaves given drafts: %d.", drafted), " ", ending);
}

/**
 * Counts the saved boxes of a leaf that accepting the whole album would accept.
 * @param {Leaf} leaf
 * @param {boolean} withDoubtful
 */
export function countAcceptable(leaf, withDoubtful) {
  return leaf.count - leaf.accepted - (withDoubtful ? 0 : leaf.doubtful);
}

/**
 * Accepts the saved drafts of every leaf but the shown one. The server refuses a leaf that has changed since the page was loaded.
 * @param {boolean} withDoubtful
 * @param {() => void} onLeaf is called after each
 */
export async function acceptOtherLeaves(withDoubtful, onLeaf) {
  const waiting = leaves.filter((leaf) => leaf !== shownLeaf && countAcceptable(leaf, withDoubtful) > 0);
  await forEachLeaf(waiting, async (leaf) => {
    const boxes = await load(leaf);
    await save(leaf, boxes, (position) => withDoubtful || !boxes.get(position)?.doubtful);
    onLeaf();
  });
}

/** Says how much of the album is accepted, and how much is still in doubt. */
export function describeAlbum() {
  /** @param {"count" | "accepted" | "doubtful"} field */
  const total = (field) => leaves.reduce((sum, leaf) => sum + leaf[field], 0);
  const sentences = [t("Accepted on all the leaves: %d of %d boxes.", total("accepted"), total("count"))];
  if (total("doubtful") > 0) sentences.push(t("Doubtful ones left to check: %d, on the yellow leaves.", total("doubtful")));
  return sentences.join(" ");
}
