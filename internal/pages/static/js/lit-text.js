// Finds and outlines the characters of a transcription. The text stays plain: no character gets an element of its own.
import { findAround, make } from "./common.js";

/** A pointer may be this many pixels off a character, which covers the space between two lines. */
const reach = 8;

export class LitText {
  /**
   * @param {HTMLElement} element holds the transcription and nothing else
   * @param {string} units a letter for each UTF-16 unit, as reader/lightingscript.go describes them
   */
  constructor(element, units) {
    this.element = element;
    this.paragraph = findAround("p", element);
    // The outlines stand outside the paragraph, or each move of the pointer would have all of it laid out again.
    this.lights = make("div", { className: "lights" });
    this.paragraph.before(this.lights);
    /** Each character has its units, by its position. */
    this.characters = [...units.matchAll(/[blu]-*/g)].map(({ 0: letters, index }) => ({
      start: index,
      end: index + letters.length,
      isBoxed: letters[0] !== "u",
      isLost: letters[0] === "l",
    }));

    /** @type {{node: Node, start: number, text: string}[]} The runs of text, and the glyphs that stand for descriptions. */
    this.runs = [];
    const walker = document.createTreeWalker(element, NodeFilter.SHOW_ELEMENT | NodeFilter.SHOW_TEXT);
    let start = 0;
    while (walker.nextNode()) {
      const node = walker.currentNode;
      const text = node instanceof HTMLImageElement ? node.alt : node.nodeValue;
      if (!text) continue;
      this.runs.push({ node, start, text });
      start += text.length;
    }
    this.text = this.runs.map((run) => run.text).join("");
  }

  /** @param {number} position */
  textAt(position) {
    return this.text.slice(this.characters[position].start, this.characters[position].end);
  }

  /**
   * @param {number} first a position
   * @param {number} last
   */
  rangeOf(first, last = first) {
    const { start } = this.characters[first];
    const { end } = this.characters[last];
    const from = this.runs.findLast((run) => run.start <= start) ?? this.runs[0];
    const to = this.runs.findLast((run) => run.start < end) ?? from;

    const range = new Range();
    if (from.node instanceof Text) range.setStart(from.node, start - from.start);
    else range.setStartBefore(from.node);
    if (to.node instanceof Text) range.setEnd(to.node, end - to.start);
    else range.setEndAfter(to.node);
    return range;
  }

  /**
   * Gives the places of some characters in the window. There are several where they run over a line's end.
   * @param {number} first
   * @param {number} last
   */
  rectanglesOf(first, last = first) {
    return [...this.rangeOf(first, last).getClientRects()].filter(({ width, height }) => width > 0 && height > 0);
  }

  /**
   * Gives the position of the boxed character under a pointer, or -1.
   * @param {MouseEvent} event
   */
  positionAt(event) {
    const unit = this.unitNear(event);
    if (unit < 0) return -1;

    // A caret stands between two characters, and either may be the one.
    const after = this.characters.findLastIndex(({ start }) => start <= unit);
    const distance = (/** @type {number} */ position) =>
      position < 0 ? Infinity : Math.min(...this.rectanglesOf(position).map((box) => distanceTo(box, event)));
    const nearer = distance(after - 1) < distance(after) ? after - 1 : after;
    return distance(nearer) <= reach && this.characters[nearer].isBoxed ? nearer : -1;
  }

  /**
   * Gives the unit at which a click would put the caret, or -1 if that is not in this text.
   * @param {MouseEvent} event
   */
  unitNear({ target, clientX, clientY }) {
    const glyph = this.runs.find(({ node }) => node === target);
    if (glyph) return glyph.start;

    // Safari has only the older of these two methods.
    const caret = document.caretPositionFromPoint?.(clientX, clientY);
    const older = caret ? null : document.caretRangeFromPoint?.(clientX, clientY);
    const node = caret?.offsetNode ?? older?.startContainer;
    const offset = caret?.offset ?? older?.startOffset ?? 0;
    const run = this.runs.find((other) => other.node === node);
    return run ? run.start + offset : -1;
  }

  /**
   * Gives the next position that has a box, or -1.
   * @param {number} position
   * @param {number} step 1 or -1
   */
  boxedAfter(position, step) {
    for (let next = position + step; this.characters[next]; next += step) {
      if (this.characters[next].isBoxed) return next;
    }
    return -1;
  }

  /**
   * Gives the boxed character that is nearest in the next line, or -1.
   * @param {number} position
   * @param {number} step 1 or -1
   * @param {boolean} isVertical
   */
  inNextLine(position, step, isVertical) {
    const placeOf = (/** @type {number} */ at) => {
      const [{ x, y, width, height }] = this.rectanglesOf(at);
      return isVertical ? { line: x, along: y, size: width } : { line: y, along: x, size: height };
    };
    const from = placeOf(position);
    let best = { position: -1, line: from.line, distance: Infinity };
    for (let next = this.boxedAfter(position, step); next >= 0; next = this.boxedAfter(next, step)) {
      const { line, along } = placeOf(next);
      if (Math.abs(line - from.line) < from.size / 2) continue;
      if (best.position >= 0 && Math.abs(line - best.line) >= from.size / 2) break;
      const distance = Math.abs(along - from.along);
      if (distance < best.distance) best = { position: next, line, distance };
    }
    return best.position;
  }

  /**
   * Lays outlines over some characters.
   * @param {string} kind
   * @param {number} first
   * @param {number} last
   */
  outline(kind, first, last) {
    const origin = this.lights.getBoundingClientRect();
    const lights = this.rectanglesOf(first, last).map(({ x, y, width, height }) => {
      const light = make("span", { className: `light ${kind}` });
      Object.assign(light.style, { left: `${x - origin.x}px`, top: `${y - origin.y}px`, width: `${width}px`, height: `${height}px` });
      return light;
    });
    this.lights.append(...lights);
  }

  /**
   * Scrolls a panel, and nothing round it, so that a character is in sight.
   * @param {number} position
   * @param {HTMLElement} panel
   */
  scrollTo(position, panel) {
    const box = this.rangeOf(position).getBoundingClientRect();
    const frame = panel.getBoundingClientRect();
    if (box.top < frame.top || box.bottom > frame.top + panel.clientHeight) panel.scrollTop += box.y - frame.y - frame.height / 3;
    if (box.left < frame.left || box.right > frame.right) panel.scrollLeft += box.x - frame.x - frame.width / 2;
  }
}

/**
 * @param {DOMRect} box
 * @param {MouseEvent} event
 */
function distanceTo(box, { clientX, clientY }) {
  return Math.hypot(Math.max(box.left - clientX, clientX - box.right, 0), Math.max(box.top - clientY, clientY - box.bottom, 0));
}
