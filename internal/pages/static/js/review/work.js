// The boxes as the curator has them now, beside those that are saved.
import { byPosition } from "./data.js";

/** @import { Box, Boxes, State, StoredBox } from "./data.js" */

const mostUndos = 200;

/**
 * @param {Box | undefined} a
 * @param {Box | undefined} b
 */
function inSamePlace(a, b) {
  return a?.x === b?.x && a?.y === b?.y && a?.width === b?.width && a?.height === b?.height;
}

export class Work {
  /** @type {Boxes} */
  #saved = new Map();
  /** @type {Set<number>} */
  #accepted = new Set();
  /** @type {Boxes[]} */
  #undos = [];
  /** @type {Boxes[]} */
  #redos = [];
  #lastGesture = "";

  /** @param {StoredBox[]} stored */
  constructor(stored) {
    /** @type {Boxes} */
    this.boxes = new Map();
    this.markSaved(stored);
  }

  /** @param {StoredBox[]} stored */
  markSaved(stored) {
    this.#saved = byPosition(stored);
    this.#accepted = new Set(stored.filter((box) => box.accepted).map((box) => box.position));
    this.#lastGesture = "";
    this.boxes = this.#saved;
  }

  /**
   * @param {Boxes} boxes
   * @param {string} gesture changes in a row that name the same one are undone together
   */
  change(boxes, gesture = "") {
    if (!gesture || gesture !== this.#lastGesture) this.#undos.push(this.boxes);
    if (this.#undos.length > mostUndos) this.#undos.shift();
    this.#redos = [];
    this.#lastGesture = gesture;
    this.boxes = boxes;
  }

  /**
   * Changes some boxes, and removes those that are given as null.
   * @param {[number, Box | null][]} changes
   * @param {string} gesture
   */
  changeSome(changes, gesture = "") {
    const boxes = new Map(this.boxes);
    for (const [position, box] of changes) {
      if (box) {
        boxes.set(position, box);
      } else {
        boxes.delete(position);
      }
    }
    this.change(boxes, gesture);
  }

  get canUndo() {
    return this.#undos.length > 0;
  }

  get canRedo() {
    return this.#redos.length > 0;
  }

  undo() {
    this.#step(this.#undos, this.#redos);
  }

  redo() {
    this.#step(this.#redos, this.#undos);
  }

  /**
   * @param {Boxes[]} from
   * @param {Boxes[]} to
   */
  #step(from, to) {
    const boxes = from.pop();
    if (!boxes) return;
    to.push(this.boxes);
    this.#lastGesture = "";
    this.boxes = boxes;
  }

  /**
   * A box that has been moved is a draft again, until it is accepted again.
   * @param {number} position of a character that has a box
   * @returns {State}
   */
  stateOf(position) {
    const box = this.boxes.get(position);
    if (this.#accepted.has(position) && inSamePlace(box, this.#saved.get(position))) return "accepted";
    return box?.doubtful ? "doubtful" : "draft";
  }

  /**
   * Lists the boxes that differ from the saved ones, with null for one that has been removed.
   * @returns {[number, Box | null][]}
   */
  unsavedChanges() {
    /** @type {[number, Box | null][]} */
    const changes = [];
    for (const position of new Set([...this.boxes.keys(), ...this.#saved.keys()])) {
      const box = this.boxes.get(position);
      const saved = this.#saved.get(position);
      if (!inSamePlace(box, saved) || Boolean(box?.doubtful) !== Boolean(saved?.doubtful)) changes.push([position, box ?? null]);
    }
    return changes;
  }
}
