// Colours what only one impression has. It works on what the two viewers have drawn, so it is as fine as the zoom.
import { make } from "../common.js";
import { apply, inverse } from "./matrix.js";
import { canvasOf } from "./pair.js";
import { loadTones, readGreys } from "./tones.js";

/** @typedef {import("./tones.js").Tones} Tones */
/** @typedef {import("./tones.js").Greys} Greys */
/** @typedef {import("./pair.js").Pair} Pair */

/**
 * For each corner of a mesh over the view: where it is on a viewer's canvas, and the threshold there.
 * @typedef {{x: number, y: number, threshold: number}[][]} Mesh
 */

// Orange and sky blue stay apart in every common kind of colour blindness.
const firstColour = [255, 166, 0];
const secondColour = [86, 180, 255];
const bothColour = [120, 116, 110];
const groundColour = [23, 21, 19];
/** Where only one image reaches, nothing can be compared, and its strokes are this faint. */
const aloneShare = 0.35;

const maxPixels = 900_000;
const meshStep = 32;
/** Strokes may be this share of their width fatter or thinner on each side, and still count as the same. */
const tolerance = 0.25;

export class Difference {
  /** @type {Tones[]} */
  #tones = [];
  #isScheduled = false;
  #workCanvas = make("canvas");

  /**
   * @param {Pair} pair
   * @param {HTMLCanvasElement} canvas
   */
  constructor(pair, canvas) {
    this.pair = pair;
    this.canvas = canvas;
    for (const viewer of pair.viewers) viewer.addHandler("update-viewport", () => this.#schedule());
  }

  /** @param {boolean} isOn */
  async show(isOn) {
    this.canvas.hidden = !isOn;
    if (isOn && this.#tones.length === 0) {
      this.#tones = await Promise.all(this.pair.viewers.map(loadTones));
    }
    this.#schedule();
  }

  #schedule() {
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    requestAnimationFrame(() => {
      this.#isScheduled = false;
      if (!this.canvas.hidden && this.#tones.length > 0) this.#draw();
    });
  }

  #draw() {
    const pane = this.pair.first.viewport.getContainerSize();
    const scale = Math.min(devicePixelRatio, Math.sqrt(maxPixels / (pane.x * pane.y)));
    const width = Math.ceil(pane.x * scale);
    const height = Math.ceil(pane.y * scale);

    const [first, second] = this.pair.viewers.map((viewer, side) => {
      const drawn = readGreys(canvasOf(viewer), width, height, this.#workCanvas);
      return findStrokes(drawn, this.#mesh(side, drawn, scale), this.#tones[side].contrast);
    });
    const strokeWidth = Math.max(this.#tones[0].strokeWidth, this.#tones[1].strokeWidth * this.pair.alignment.placement.width);
    const radius = Math.ceil(tolerance * strokeWidth * this.pair.first.viewport.getZoom(true) * width);

    Object.assign(this.canvas, { width, height });
    this.canvas.getContext("2d")?.putImageData(paint(first, second, width, radius), 0, 0);
  }

  /**
   * @param {number} side
   * @param {Greys} drawn
   * @param {number} scale from the pane's pixels to those of the difference
   * @returns {Mesh}
   */
  #mesh(side, { width, height }, scale) {
    const { pair } = this;
    const fromScreen = inverse(pair.drawn[0]);
    const toImage = pair.toImages()[side];
    const pane = pair.viewers[side].viewport.getContainerSize();

    const mesh = [];
    for (let y = 0; y < height + meshStep; y += meshStep) {
      const row = [];
      for (let x = 0; x < width + meshStep; x += meshStep) {
        const onFirst = apply(fromScreen, { x: x / scale, y: y / scale });
        const place = side === 0 ? onFirst : pair.placeOnSecond(onFirst);
        const onScreen = apply(pair.drawn[side], place);
        const onImage = apply(toImage, place);
        const threshold = this.#tones[side].thresholdAt(onImage.x, onImage.y);
        row.push({ x: (onScreen.x * width) / pane.x, y: (onScreen.y * height) / pane.y, threshold });
      }
      mesh.push(row);
    }
    return mesh;
  }
}

/**
 * Gives for each pixel of the view how surely it is a stroke, from 0 to 1, or NaN where the image does not reach.
 * @param {Greys} drawn
 * @param {Mesh} mesh
 * @param {number} contrast
 */
function findStrokes({ width, height, greys }, mesh, contrast) {
  const strokes = new Float32Array(greys.length);
  for (let y = 0; y < height; y++) {
    const above = mesh[Math.floor(y / meshStep)];
    const below = mesh[Math.floor(y / meshStep) + 1];
    const line = above.map((corner, i) => between(corner, below[i], ((y % meshStep) + 0.5) / meshStep));
    for (let x = 0; x < width; x++) {
      const left = line[Math.floor(x / meshStep)];
      const right = line[Math.floor(x / meshStep) + 1];
      const share = ((x % meshStep) + 0.5) / meshStep;
      const column = Math.floor(left.x + share * (right.x - left.x));
      const row = Math.floor(left.y + share * (right.y - left.y));
      const isInside = column >= 0 && column < width && row >= 0 && row < height;
      const grey = isInside ? greys[row * width + column] : NaN;
      const threshold = left.threshold + share * (right.threshold - left.threshold);
      strokes[y * width + x] = Math.min(Math.max(0.5 + (2 * (grey - threshold)) / contrast, 0), 1);
    }
  }
  return strokes;
}

/**
 * @param {Mesh[0][0]} a
 * @param {Mesh[0][0]} b
 * @param {number} share
 */
function between(a, b, share) {
  return {
    x: a.x + share * (b.x - a.x),
    y: a.y + share * (b.y - a.y),
    threshold: a.threshold + share * (b.threshold - a.threshold),
  };
}

/**
 * Marks the pixels that have even a faint stroke within a radius.
 * @param {Float32Array} strokes
 * @param {number} width
 * @param {number} radius
 */
function nearStrokes(strokes, width, radius) {
  // Each pixel gets the number of steps to the nearest stroke, in one pass forwards and one backwards.
  const steps = new Float32Array(strokes.length);
  for (let i = 0; i < steps.length; i++) {
    const left = i % width > 0 ? steps[i - 1] : Infinity;
    const above = i >= width ? steps[i - width] : Infinity;
    steps[i] = strokes[i] > 0.3 ? 0 : Math.min(left, above) + 1;
  }
  const near = new Uint8Array(strokes.length);
  for (let i = steps.length - 1; i >= 0; i--) {
    const right = (i + 1) % width > 0 ? steps[i + 1] : Infinity;
    const below = i + width < steps.length ? steps[i + width] : Infinity;
    steps[i] = Math.min(steps[i], right + 1, below + 1);
    near[i] = steps[i] <= radius ? 1 : 0;
  }
  return near;
}

/**
 * @param {Float32Array} first
 * @param {Float32Array} second
 * @param {number} width
 * @param {number} radius
 */
function paint(first, second, width, radius) {
  const nearFirst = nearStrokes(first, width, radius);
  const nearSecond = nearStrokes(second, width, radius);
  const picture = new ImageData(width, first.length / width);
  const { data } = picture;

  for (let i = 0; i < first.length; i++) {
    let strength = Math.max(first[i], second[i]);
    let colour = bothColour;
    if (Number.isNaN(strength)) {
      strength = aloneShare * (first[i] || second[i] || 0);
    } else if (!nearSecond[i] && first[i] > 0.3) {
      colour = firstColour;
    } else if (!nearFirst[i] && second[i] > 0.3) {
      colour = secondColour;
    }
    for (let channel = 0; channel < 3; channel++) {
      data[4 * i + channel] = groundColour[channel] + strength * (colour[channel] - groundColour[channel]);
    }
    data[4 * i + 3] = 255;
  }
  return picture;
}
