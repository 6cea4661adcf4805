// What the review page asks of the API.
import { callAPI, Refusal, sleep } from "../common.js";
import { byPosition, characters, data, positionsOf } from "./data.js";

/** @import { Box, Boxes, Leaf, StoredBox } from "./data.js" */

/**
 * @typedef {object} Settings
 * @property {number} start the position of the first character to look for
 * @property {Box | null} region
 * @property {boolean} runsOn
 * @property {string} direction
 */

/** No image is given more characters than this, so more of a text that runs on need not be sent. */
const mostOnOneLeaf = 5000;
const triesWhileBusy = 5;
const busyMilliseconds = 2000;

/**
 * Posts, and tries again while the server is busy with other images.
 * @param {string} path
 * @param {object} body
 */
async function postPatiently(path, body) {
  for (let tries = 1; ; tries++) {
    try {
      return await callAPI(path, body);
    } catch (error) {
      const isBusy = error instanceof Refusal && error.status === 503;
      if (!isBusy || tries === triesWhileBusy) throw error;
      await sleep(busyMilliseconds);
    }
  }
}

/**
 * @param {Leaf} leaf
 * @param {Settings} settings
 * @returns {Promise<Boxes>}
 */
export async function propose(leaf, { start, region, runsOn, direction }) {
  const wanted = characters.slice(start, runsOn ? start + mostOnOneLeaf : undefined);
  const startsLine = characters[start - 1]?.line !== characters[start].line;
  // Spaces at the start of a line are empty places at the head of a column.
  const text = wanted.map(({ before = "", text }, i) => (i > 0 || startsLine ? before + text : text)).join("");

  /** @type {{items: Box[]}} */
  const { items } = await postPatiently(`/images/${leaf.image}/characters/propose`, {
    text,
    region: region && [region.x, region.y, region.width, region.height].join(),
    page: leaf.page,
    run_on: runsOn,
    direction,
  });
  return byPosition(items.slice(0, wanted.length).map((box, i) => ({ ...box, position: start + i })));
}

/**
 * Asks for the boxes of another impression.
 * @param {Leaf} leaf
 * @param {string} source
 * @param {number} skip how many of its pictures have been tried
 * @returns {Promise<{aligned: string[], items: StoredBox[], outside: number, unmatched: number, tried: number, untried: number}>}
 */
export function carry(leaf, source, skip) {
  const body = { source, transcription: data.transcription, page: leaf.page, skip };
  return postPatiently(`/images/${leaf.image}/characters/carry`, body);
}

/**
 * Reads the boxes that are saved on a leaf.
 * @param {Leaf} leaf
 * @returns {Promise<Boxes>}
 */
export async function load(leaf) {
  const query = new URLSearchParams({ transcription: data.transcription, image: leaf.image });
  /** @type {{items: {page: number, boxes: StoredBox[]}[]}} */
  const { items } = await callAPI(`/rubbings/${data.rubbing}/characters?${query}`);
  return byPosition(items.find((set) => set.page === leaf.page)?.boxes ?? []);
}

/**
 * Saves a leaf's boxes, notes on the leaf what it now has, and returns them as they are stored.
 * @param {Leaf} leaf
 * @param {Boxes} boxes
 * @param {(position: number) => boolean} isAccepted
 */
export async function save(leaf, boxes, isAccepted) {
  const sent = positionsOf(boxes).map((position) => {
    const box = boxes.get(position);
    const accepted = isAccepted(position);
    return { ...box, position, character: characters[position].text, accepted, doubtful: Boolean(box?.doubtful) && !accepted };
  });
  const { image, page, version } = leaf;
  const body = { transcription: data.transcription, image, page, version, picture: leaf.id, boxes: sent };

  /** @type {{version: number, boxes: StoredBox[]}} */
  const stored = await callAPI(`/rubbings/${data.rubbing}/characters`, body, "PUT");
  leaf.version = stored.version;
  leaf.caution = "";
  leaf.count = stored.boxes.length;
  leaf.accepted = stored.boxes.filter((box) => box.accepted).length;
  leaf.doubtful = stored.boxes.filter((box) => box.doubtful).length;
  leaf.start = stored.boxes[0]?.position ?? 0;
  leaf.end = (stored.boxes.at(-1)?.position ?? -1) + 1;
  return stored.boxes;
}

/**
 * Reports whether a save was refused because the boxes, the text or the image have changed since the page was loaded.
 * @param {unknown} error
 */
export function isStale(error) {
  if (!(error instanceof Refusal)) return false;
  return error.status === 409 || error.status === 412 || error.faults.some(({ field }) => field?.startsWith("boxes."));
}

/**
 * Reports whether a proposal was refused because the image shows no writing, as a cover does.
 * @param {unknown} error
 */
export function isBlank(error) {
  return error instanceof Refusal && error.status === 400 && error.faults[0].field === "region";
}
