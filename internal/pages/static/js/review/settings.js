// The choices that a proposal is made with, and the addresses that pass them on to the other leaves.
import { find } from "../common.js";
import { characters, data, leaves, shownLeaf } from "./data.js";
import { keepWithin } from "./geometry.js";
import { endOfLeavesBefore } from "./panel.js";

/** @import { Box, Leaf } from "./data.js" */
/** @import { Settings } from "./server.js" */

const parameters = new URLSearchParams(location.search);

/** @type {Record<"runsOn" | "direction" | "sameRegion" | "flows", HTMLInputElement>} */
export const controls = {
  runsOn: find("#run-on"),
  direction: find("#direction"),
  sameRegion: find("#same-region"),
  flows: find("#flow"),
};

controls.runsOn.checked = parameters.has("run_on") ? parameters.get("run_on") === "1" : leaves.length > 1;
controls.direction.value = parameters.get("direction") ?? "";
controls.sameRegion.checked = parameters.has("region");

/** Where on this leaf, and from which character, boxes are to be proposed. */
export const place = {
  region: shownLeaf.region ?? regionFromShares(parameters.get("region") ?? "", shownLeaf),
  start: defaultStart(),
};

/** A leaf starts after the leaves before it, unless its own boxes have been accepted or nothing of the text is left. */
export function defaultStart() {
  const end = endOfLeavesBefore() ?? characters.length;
  const follows = controls.runsOn.checked && shownLeaf.accepted === 0 && end < characters.length;
  return follows ? end : shownLeaf.start;
}

/** Gives the region as shares of the image's sides if the later leaves are to have it, since scans differ in size. */
function sharedRegion() {
  if (!place.region || !controls.sameRegion.checked) return "";
  const { x, y, width, height } = place.region;
  const shares = [x / shownLeaf.width, y / shownLeaf.height, width / shownLeaf.width, height / shownLeaf.height];
  return shares.map((share) => share.toFixed(4)).join();
}

/**
 * @param {string} shares
 * @param {Leaf} leaf
 * @returns {Box | null}
 */
function regionFromShares(shares, leaf) {
  const [x, y, width, height] = shares.split(",").map(Number);
  if (!(x >= 0 && y >= 0 && width > 0 && height > 0)) return null;
  return keepWithin({ x: x * leaf.width, y: y * leaf.height, width: width * leaf.width, height: height * leaf.height }, leaf);
}

/**
 * @param {Leaf} leaf
 * @returns {Settings}
 */
export function settingsFor(leaf) {
  const region = leaf === shownLeaf ? place.region : (leaf.region ?? regionFromShares(sharedRegion(), leaf));
  return { start: place.start, region, runsOn: controls.runsOn.checked, direction: controls.direction.value };
}

/**
 * @param {Leaf} leaf
 * @param {Record<string, string>} more parameters
 */
export function addressOf(leaf, more = {}) {
  const all = {
    transcription: data.transcription,
    image: leaf.id,
    run_on: controls.runsOn.checked ? "1" : "0",
    direction: controls.direction.value,
    region: sharedRegion(),
    ...more,
  };
  return `${location.pathname}?${new URLSearchParams(Object.entries(all).filter(([, value]) => value))}#review`;
}
