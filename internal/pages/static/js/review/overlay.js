// Draws the boxes over the image, and lets the pointer choose, move and resize them. One canvas has them all.
import { find, make } from "../common.js";
import { characters, shownLeaf } from "./data.js";
import { centreOf, clamp, holds, keepWithin } from "./geometry.js";

/** @import { Box, State } from "./data.js" */
/** @import { Work } from "./work.js" */

/** @typedef {{across: number, down: number}} Grip each is -1 or 1 for an edge that moves; both are 0 to move the whole box */

// These lengths are in the screen's pixels.
const smallestLabelled = 28;
const smallestToJudge = 36;
const gripReach = { mouse: 9, touch: 22 };

/** A box is shown with about this many characters' room round it. */
const viewInCharacters = 7;

export class Overlay {
  /** @type {number | null} */
  chosen = null;
  /** @type {Box | null} */
  region = null;
  /** @type {(position: number | null) => void} */
  onChoose = () => {};
  /** @type {(box: Box) => void} */
  onPlace = () => {};

  #viewer;
  #work;
  #canvas = make("canvas", { className: "boxes" });
  /** @type {Record<State, string>} */
  #colours;
  #font = getComputedStyle(find("#text")).fontFamily;
  /** @type {{grip: Grip, from: OpenSeadragon.Point, start: Box, box: Box} | null} */
  #drag = null;

  /**
   * @param {OpenSeadragon.Viewer} viewer
   * @param {Work} work
   */
  constructor(viewer, work) {
    this.#viewer = viewer;
    this.#work = work;
    const style = getComputedStyle(viewer.element);
    this.#colours = {
      accepted: style.getPropertyValue("--accepted"),
      draft: style.getPropertyValue("--draft"),
      doubtful: style.getPropertyValue("--doubtful"),
    };

    viewer.canvas.append(this.#canvas);
    viewer.addHandler("update-viewport", () => this.draw());
    viewer.addHandler("canvas-press", (event) => this.#press(event.position, event.pointerType));
    viewer.addHandler("canvas-drag", (event) => this.#dragTo(event));
    viewer.addHandler("canvas-drag-end", (event) => this.#drop(event));
    viewer.addHandler("canvas-pinch", () => (this.#drag = null));
    viewer.addHandler("canvas-click", (event) => {
      // A click would otherwise zoom. One that is not quick is the end of a drag.
      event.preventDefaultAction = true;
      if (event.quick) this.onChoose(this.#positionAt(event.position));
    });
    viewer.canvas.addEventListener("pointermove", (event) => this.#showCursor(event));
  }

  /** Says where the image's corner is on the screen, and how large one of its pixels is. */
  #view() {
    const { viewport } = this.#viewer;
    const corner = viewport.pixelFromPoint(new OpenSeadragon.Point(0, 0), true);
    // In the viewport's coordinates, the image is 1 wide.
    const scale = (viewport.getZoom(true) * viewport.getContainerSize().x) / shownLeaf.width;
    return { corner, scale };
  }

  /** How many of the image's pixels one key press moves a box: about two of the screen's. */
  get nudge() {
    return Math.max(1, Math.round(2 / this.#view().scale));
  }

  /** @param {Box} box */
  #onScreen({ x, y, width, height }, { corner, scale } = this.#view()) {
    return { x: corner.x + x * scale, y: corner.y + y * scale, width: width * scale, height: height * scale };
  }

  #chosenBox() {
    return this.chosen === null ? undefined : this.#work.boxes.get(this.chosen);
  }

  /**
   * Brings a box into view, at a size at which it can be judged.
   * @param {Box} box
   */
  reveal(box) {
    const { viewport } = this.#viewer;
    const size = viewport.getContainerSize();
    const shown = this.#onScreen(box);
    const centre = new OpenSeadragon.Point(centreOf(box).x, centreOf(box).y).divide(shownLeaf.width);
    if (Math.max(shown.width, shown.height) < smallestToJudge) {
      const side = (viewInCharacters * Math.max(box.width, box.height)) / shownLeaf.width;
      viewport.fitBounds(new OpenSeadragon.Rect(centre.x - side / 2, centre.y - side / 2, side, side));
    } else if (shown.x < 0 || shown.y < 0 || shown.x + shown.width > size.x || shown.y + shown.height > size.y) {
      viewport.panTo(centre);
    }
  }

  draw() {
    const size = this.#viewer.viewport.getContainerSize();
    const context = this.#clear(size);
    const view = this.#view();
    if (this.region) drawRegion(context, this.#onScreen(this.region, view), size);

    const visible = [];
    for (const [position, stored] of this.#work.boxes) {
      const box = this.#onScreen(position === this.chosen ? (this.#drag?.box ?? stored) : stored, view);
      const isVisible = box.x < size.x && box.y < size.y && box.x + box.width > 0 && box.y + box.height > 0;
      if (isVisible) visible.push({ position, box, state: this.#work.stateOf(position) });
    }
    for (const { box, state } of visible) drawBox(context, box, this.#colours[state], state === "doubtful");

    // Labels have one size, since setting a font for each would be slow.
    const sides = visible.map(({ box }) => Math.max(box.width, box.height)).sort((a, b) => a - b);
    const usualSide = sides[Math.floor(sides.length / 2)];
    const fontSize = clamp(usualSide / 4, 13, 22);
    context.font = `${fontSize}px ${this.#font}`;
    for (const { position, box, state } of visible) {
      const isChosen = position === this.chosen;
      if (isChosen) drawGrips(context, box);
      const label = characters[position].text + (state === "doubtful" ? "?" : "");
      if (usualSide >= smallestLabelled || isChosen) drawLabel(context, box, label, fontSize, this.#colours[state]);
    }
  }

  /** @param {OpenSeadragon.Point} size */
  #clear(size) {
    const width = Math.round(size.x * devicePixelRatio);
    const height = Math.round(size.y * devicePixelRatio);
    if (this.#canvas.width !== width || this.#canvas.height !== height) Object.assign(this.#canvas, { width, height });

    const context = /** @type {CanvasRenderingContext2D} */ (this.#canvas.getContext("2d"));
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, size.x, size.y);
    context.textBaseline = "middle";
    return context;
  }

  /**
   * Finds the box under a point of the screen. Of several, it takes the one whose centre is nearest.
   * @param {OpenSeadragon.Point} point
   */
  #positionAt(point) {
    const { corner, scale } = this.#view();
    const onImage = point.minus(corner).divide(scale);
    /** @param {[number, Box]} entry */
    const distance = ([, box]) => Math.hypot(centreOf(box).x - onImage.x, centreOf(box).y - onImage.y);
    const under = [...this.#work.boxes].filter(([, box]) => holds(box, onImage));
    return under.sort((a, b) => distance(a) - distance(b))[0]?.[0] ?? null;
  }

  /**
   * Only the chosen box can be gripped, so that a drag anywhere else still moves the image.
   * @param {{x: number, y: number}} point
   * @param {string} pointerType
   * @returns {Grip | null}
   */
  #gripAt(point, pointerType) {
    const chosen = this.#chosenBox();
    if (!chosen) return null;
    const box = this.#onScreen(chosen);
    const reach = pointerType === "touch" ? gripReach.touch : gripReach.mouse;
    const around = { x: box.x - reach, y: box.y - reach, width: box.width + 2 * reach, height: box.height + 2 * reach };
    if (!holds(around, point)) return null;
    return { across: edgeNear(point.x - box.x, box.width, reach), down: edgeNear(point.y - box.y, box.height, reach) };
  }

  /** @param {PointerEvent} event */
  #showCursor(event) {
    const grip = this.#gripAt({ x: event.offsetX, y: event.offsetY }, event.pointerType);
    const compass = grip && `${["n", "", "s"][grip.down + 1]}${["w", "", "e"][grip.across + 1]}`;
    const inside = grip ? "move" : "";
    this.#viewer.canvas.style.cursor = compass ? `${compass}-resize` : inside;
  }

  /**
   * @param {OpenSeadragon.Point} point
   * @param {string} pointerType
   */
  #press(point, pointerType) {
    const grip = this.#gripAt(point, pointerType);
    const box = this.#chosenBox();
    this.#drag = grip && box ? { grip, from: point, start: box, box } : null;
  }

  /** @param {OpenSeadragon.CanvasDragEvent} event */
  #dragTo(event) {
    if (!this.#drag) return;
    event.preventDefaultAction = true;
    const { grip, from, start } = this.#drag;
    const moved = event.position.minus(from).divide(this.#view().scale);
    this.#drag.box = dragged(start, grip, moved);
    this.draw();
  }

  /** @param {{preventDefaultAction?: boolean}} event */
  #drop(event) {
    if (!this.#drag) return;
    // The image would otherwise glide on.
    event.preventDefaultAction = true;
    const { box } = this.#drag;
    this.#drag = null;
    this.onPlace(box);
    this.draw();
  }
}

/**
 * Says which end of a side an offset is near: -1, 1, or 0 for neither. The middle of even a small box is left for moving it.
 * @param {number} offset
 * @param {number} length
 * @param {number} reach
 */
function edgeNear(offset, length, reach) {
  const inside = Math.min(reach, length / 4);
  if (offset < inside) return -1;
  return offset > length - inside ? 1 : 0;
}

/**
 * Moves a box or some of its edges by so many of the image's pixels.
 * @param {Box} box
 * @param {Grip} grip
 * @param {{x: number, y: number}} by
 * @returns {Box}
 */
export function dragged(box, { across, down }, by) {
  if (across === 0 && down === 0) return keepWithin({ ...box, x: box.x + by.x, y: box.y + by.y }, shownLeaf);

  let { x: left, y: top } = box;
  let right = left + box.width;
  let bottom = top + box.height;
  if (across < 0) left = clamp(left + by.x, 0, right - 1);
  if (across > 0) right = clamp(right + by.x, left + 1, shownLeaf.width);
  if (down < 0) top = clamp(top + by.y, 0, bottom - 1);
  if (down > 0) bottom = clamp(bottom + by.y, top + 1, shownLeaf.height);
  return { x: left, y: top, width: right - left, height: bottom - top };
}

/**
 * Dims all that is outside the region.
 * @param {CanvasRenderingContext2D} context
 * @param {Box} region
 * @param {OpenSeadragon.Point} size
 */
function drawRegion(context, { x, y, width, height }, size) {
  context.fillStyle = "rgb(0 0 0 / 45%)";
  context.fillRect(0, 0, size.x, size.y);
  context.clearRect(x, y, width, height);
  context.lineWidth = 2;
  context.strokeStyle = "#e2604a";
  context.strokeRect(x, y, width, height);
}

/**
 * A dark line lies under the coloured one, so that it shows on white paper too.
 * @param {CanvasRenderingContext2D} context
 * @param {Box} box
 * @param {string} colour
 * @param {boolean} isDoubtful
 */
function drawBox(context, box, colour, isDoubtful) {
  const [x, y, width, height] = [box.x, box.y, box.width, box.height].map(Math.round);
  const thickness = isDoubtful ? 3 : 1;
  if (width >= smallestLabelled) {
    context.lineWidth = thickness + 2;
    context.strokeStyle = "rgb(0 0 0 / 55%)";
    context.strokeRect(x + 0.5, y + 0.5, width, height);
  }
  context.lineWidth = thickness;
  context.strokeStyle = colour;
  context.strokeRect(x + 0.5, y + 0.5, width, height);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Box} box
 */
function drawGrips(context, { x, y, width, height }) {
  context.lineWidth = 3;
  context.strokeStyle = "#ff6a4d";
  context.strokeRect(x, y, width, height);
  context.fillStyle = "#fff";
  for (const across of [x, x + width]) {
    for (const down of [y, y + height]) {
      context.strokeRect(across - 4, down - 4, 8, 8);
      context.fillRect(across - 4, down - 4, 8, 8);
    }
  }
}

/**
 * A label sits on the box's upper right corner like a tab, where it hides few strokes.
 * @param {CanvasRenderingContext2D} context
 * @param {Box} box
 * @param {string} label
 * @param {number} fontSize
 * @param {string} colour
 */
function drawLabel(context, box, label, fontSize, colour) {
  const width = Math.min(context.measureText(label).width, 3 * fontSize);
  const left = Math.round(box.x + box.width - width - 5);
  const above = box.y - fontSize / 4;
  // At the top of the view it comes down into the box.
  const middle = Math.round(Math.min(Math.max(above, fontSize / 2), box.y + box.height / 2));
  context.fillStyle = colour;
  context.fillRect(left - 1, middle - fontSize / 2 - 1, width + 2, fontSize + 2);
  context.fillStyle = "#000";
  context.fillText(label, left, middle + 1, width);
}
