// Changes to boxes. None of these functions alters what it is given.
import { characters, positionsOf } from "./data.js";

/** @import { Box, Boxes, Size } from "./data.js" */

/**
 * @typedef {object} Rules
 * @property {Size} size that of the image
 * @property {boolean} flows the later columns follow too
 * @property {boolean} runsOn the text goes on in another image
 */

/**
 * Rounds a box to pixels, and pushes it into the image.
 * @param {Box} box
 * @param {Size} size
 * @returns {Box}
 */
export function keepWithin(box, size) {
  const width = clamp(box.width, 1, size.width);
  const height = clamp(box.height, 1, size.height);
  return { ...box, x: clamp(box.x, 0, size.width - width), y: clamp(box.y, 0, size.height - height), width, height };
}

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
export function clamp(value, least, most) {
  return Math.round(Math.min(Math.max(value, least), most));
}

/** @param {Box} box */
export function centreOf(box) {
  return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
}

/**
 * @param {Box} box
 * @param {{x: number, y: number}} point
 */
export function holds(box, { x, y }) {
  return x >= box.x && x <= box.x + box.width && y >= box.y && y <= box.y + box.height;
}

/**
 * Follows a clockwise turn of the image, which had this size before.
 * @param {Box} box
 * @param {Size} size
 * @param {number} degrees
 * @returns {Box}
 */
export function turn(box, size, degrees) {
  if (degrees <= 0) return box;
  const turned = { ...box, x: size.height - box.y - box.height, y: box.x, width: box.height, height: box.width };
  return turn(turned, { width: size.height, height: size.width }, degrees - 90);
}

/**
 * @param {Box} from
 * @param {Box} to
 */
function stepBetween(from, to) {
  return { x: centreOf(to).x - centreOf(from).x, y: centreOf(to).y - centreOf(from).y };
}

/**
 * Says which way the writing runs from one box to the next, or gives "" where a new column begins.
 * @param {Box | undefined} from
 * @param {Box | undefined} to
 */
function directionOf(from, to) {
  if (!from || !to) return "";
  const step = stepBetween(from, to);
  const leeway = 0.6 * Math.max(from.width, from.height, to.width, to.height);
  if (step.y > Math.abs(step.x) && Math.abs(step.x) < leeway) return "down";
  if (Math.abs(step.y) < leeway) return step.x < 0 ? "left" : "right";
  return "";
}

/**
 * Finds the ends of the column, or the row of a heading, that a box is in.
 * @param {Box[]} ordered
 * @param {number} index
 */
function columnAround(ordered, index) {
  const arriving = directionOf(ordered[index - 1], ordered[index]);
  const leaving = directionOf(ordered[index], ordered[index + 1]);
  const direction = arriving === "down" ? arriving : leaving || arriving || "down";

  let first = index;
  while (directionOf(ordered[first - 1], ordered[first]) === direction) first--;
  let last = index;
  while (directionOf(ordered[last], ordered[last + 1]) === direction) last++;
  return { first, last };
}

/** @param {number[]} values */
function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) / 2)];
}

/**
 * Gives the usual size of a column's boxes, and the usual step from one to the next.
 * @param {Box[]} ordered
 * @param {number} index of a box in the column
 */
function measureColumn(ordered, index) {
  const { first, last } = columnAround(ordered, index);
  const column = ordered.slice(first, last + 1);
  const width = median(column.map((box) => box.width));
  const height = median(column.map((box) => box.height));
  const steps = column.slice(1).map((box, i) => stepBetween(column[i], box));
  if (steps.length === 0) return { width, height, step: { x: 0, y: 1.2 * Math.max(width, height) } };
  return { width, height, step: { x: median(steps.map(({ x }) => x)), y: median(steps.map(({ y }) => y)) } };
}

/**
 * Guesses at a box one place after another in its column, or one place before.
 * @param {Box[]} ordered
 * @param {number} index
 * @param {1 | -1} places
 * @returns {Box}
 */
function boxBeside(ordered, index, places) {
  const { width, height, step } = measureColumn(ordered, index);
  const centre = centreOf(ordered[index]);
  return { x: centre.x + places * step.x - width / 2, y: centre.y + places * step.y - height / 2, width, height, doubtful: true };
}

/**
 * Puts boxes in the text's order, and finds the part that follows a gap or a skip at a position.
 * @param {Boxes} boxes
 * @param {number} position
 * @param {Rules} rules
 */
function following(boxes, position, rules) {
  const positions = positionsOf(boxes);
  const ordered = positions.map((each) => /** @type {Box} */ (boxes.get(each)));
  const first = positions.indexOf(position);
  const last = rules.flows ? ordered.length - 1 : columnAround(ordered, first).last;
  return { positions, ordered, first, last };
}

/**
 * Takes a character's box to be round an empty place. It and those after it each get the next one's box.
 * @param {Boxes} boxes
 * @param {number} position
 * @param {Rules} rules
 * @returns {Boxes}
 */
export function withGap(boxes, position, rules) {
  const { positions, ordered, first, last } = following(boxes, position, rules);
  const changed = new Map(boxes);
  for (let i = first; i < last; i++) changed.set(positions[i], ordered[i + 1]);

  if (rules.flows && rules.runsOn) {
    changed.delete(positions[last]);
  } else {
    changed.set(positions[last], keepWithin(boxBeside(ordered, last, 1), rules.size));
  }
  return changed;
}

/**
 * Takes a character's box to be round the next one. Those after it each get the box before their own,
 * and it gets a new box if there is a free place before.
 * @param {Boxes} boxes
 * @param {number} position
 * @param {Rules} rules
 * @returns {Boxes}
 */
export function withSkip(boxes, position, rules) {
  const { positions, ordered, first, last } = following(boxes, position, rules);
  const changed = new Map(boxes);
  for (let i = first; i < last; i++) changed.set(positions[i + 1], ordered[i]);

  const next = positions[last] + 1;
  const nextIsHere = next < characters.length && (rules.flows || characters[next].line === characters[positions[last]].line);
  if (nextIsHere && !boxes.has(next)) changed.set(next, ordered[last]);

  const guess = boxBeside(ordered, first, -1);
  const isOnImage = holds({ x: 0, y: 0, ...rules.size }, centreOf(guess));
  const isTaken = ordered.some((box) => holds(box, centreOf(guess)) || holds(guess, centreOf(box)));
  if (isOnImage && !isTaken) {
    changed.set(position, keepWithin(guess, rules.size));
  } else {
    changed.delete(position);
  }
  return changed;
}

/**
 * Reports whether the text's lines are not the image's columns, so that what leaves one column belongs in the next.
 * @param {Boxes} boxes
 */
export function flowsAcrossColumns(boxes) {
  const positions = positionsOf(boxes);
  let balance = 0;
  for (const [i, position] of positions.slice(1).entries()) {
    const before = positions[i];
    if (directionOf(boxes.get(before), boxes.get(position))) continue;
    balance += characters[before].line === characters[position].line ? 1 : -1;
  }
  return balance > 0;
}

/**
 * Puts proposed boxes in the place of those that were in their region.
 * @param {Boxes} boxes
 * @param {Boxes} proposed
 * @param {Box | null} region null for the whole image
 * @returns {Boxes}
 */
export function withProposal(boxes, proposed, region) {
  const kept = [...boxes].filter(([, box]) => region && !holds(region, centreOf(box)));
  return new Map([...kept, ...proposed]);
}
