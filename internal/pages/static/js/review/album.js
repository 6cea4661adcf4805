// Proposes and saves drafts for the later leaves of an album, one after another, since each begins where the last ended.
import { find, t } from "../common.js";
import { characters, data, leaves } from "./data.js";
import { say } from "./panel.js";
import { isBlank, propose, save } from "./server.js";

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
 * A leaf with accepted boxes is left as it is, and the text goes on from its end.
 * @param {number} start the position at which the next leaf begins
 * @param {(leaf: Leaf) => Settings} settingsFor
 * @param {() => void} onLeaf is called after each
 */
export async function proposeForLaterLeaves(start, settingsFor, onLeaf) {
  /** @type {HTMLProgressElement} */
  const bar = find("#progress progress");
  let isStopped = false;
  find("#stop").onclick = () => (isStopped = true);
  find("#progress").hidden = false;
  bar.max = laterLeaves.length;

  let drafted = 0;
  try {
    for (const [i, leaf] of laterLeaves.entries()) {
      if (isStopped) break;
      bar.value = i;
      say(t("Leaf %d of %d. Keep this page open.", data.shown + i + 2, leaves.length));
      if (leaf.accepted === 0) {
        const boxes = await proposeIfWritten(leaf, { ...settingsFor(leaf), start });
        if (boxes.size > 0 || leaf.count > 0) await save(leaf, boxes, () => false);
        if (boxes.size > 0) drafted++;
      }
      if (leaf.count > 0) start = leaf.end;
      onLeaf();
    }
  } finally {
    find("#progress").hidden = true;
  }

  const left = characters.length - start;
  const ending = left > 0 ? t("Characters still to be placed: %d.", left) : t("The text has reached its end.");
  say(t("Later leaves given drafts: %d.", drafted), " ", ending);
}
