// Tells strokes from ground all over one image, whatever its ink and its lighting.
// That is learnt once from the whole image, since a view of part of one stroke does not show it.
import { make } from "../common.js";
import { imageOf } from "../zoom.js";

/** The number of blocks along the longer side. Each has its own threshold. */
const blocksAlong = 24;
/** This size is stored with every image. */
const previewSide = 1600;

/** @typedef {{width: number, height: number, greys: Float32Array}} Greys */

/**
 * @typedef {object} Tones
 * @property {(x: number, y: number) => number} thresholdAt gives the grey of the strokes' edges, where the image is 1 wide
 * @property {number} contrast is about how much paler the strokes are than the ground, and is negative if they are darker
 * @property {number} strokeWidth is a share of the image's width
 */

/**
 * Reads a picture at some size. It is mostly the green, in which red ink is dark. Where it is transparent, the grey is NaN.
 * @param {CanvasImageSource} picture
 * @param {number} width
 * @param {number} height
 * @param {HTMLCanvasElement} canvas to work on
 * @returns {Greys}
 */
export function readGreys(picture, width, height, canvas = make("canvas")) {
  Object.assign(canvas, { width, height });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", { willReadFrequently: true }));
  context.drawImage(picture, 0, 0, width, height);
  const { data } = context.getImageData(0, 0, width, height);

  const greys = new Float32Array(width * height);
  for (let i = 0; i < greys.length; i++) {
    greys[i] = data[4 * i + 3] < 128 ? NaN : 0.2 * data[4 * i] + 0.7 * data[4 * i + 1] + 0.1 * data[4 * i + 2];
  }
  return { width, height, greys };
}

/**
 * @param {OpenSeadragon.Viewer} viewer
 * @returns {Promise<Tones>}
 */
export async function loadTones(viewer) {
  const { x, y } = imageOf(viewer).getContentSize();
  const size = Math.max(x, y) > previewSide ? `!${previewSide},${previewSide}` : "max";
  const preview = make("img", { src: `${viewer.element.getAttribute("data-service")}/full/${size}/0/default.jpg` });
  await preview.decode();
  const picture = readGreys(preview, preview.naturalWidth, preview.naturalHeight);
  const thresholdAt = findThresholds(picture);
  return { thresholdAt, ...measureStrokes(picture, thresholdAt) };
}

/**
 * Finds the grey at the steepest edges round each place. A blank block takes it from those that have edges.
 * @param {Greys} picture
 */
function findThresholds({ width, height, greys }) {
  const side = Math.max(width, height) / blocksAlong;
  const sums = new Float64Array(blocksAlong ** 2);
  const weights = new Float64Array(blocksAlong ** 2);
  for (let y = 1; y < height - 1; y++) {
    for (let x = 1; x < width - 1; x++) {
      const i = y * width + x;
      const steepness = (greys[i + 1] - greys[i - 1]) ** 2 + (greys[i + width] - greys[i - width]) ** 2;
      const block = Math.floor(y / side) * blocksAlong + Math.floor(x / side);
      // Squaring it again keeps the grain from counting.
      sums[block] += steepness * steepness * greys[i];
      weights[block] += steepness * steepness;
    }
  }
  discountSharpBlocks(sums, weights, width / side, height / side);

  /**
   * @param {number} x
   * @param {number} y
   */
  return (x, y) => {
    const column = (x * width) / side - 0.5;
    const row = (y * width) / side - 0.5;
    let sum = 0;
    let total = 0;
    for (let block = 0; block < weights.length; block++) {
      const squared = 2 + ((block % blocksAlong) - column) ** 2 + (Math.floor(block / blocksAlong) - row) ** 2;
      const nearness = 1 / (squared * squared * squared);
      sum += nearness * sums[block];
      total += nearness * weights[block];
    }
    return sum / (total || 1);
  };
}

/**
 * Takes the weight from blocks whose edges are much steeper than those in the middle of the image.
 * They show a ruler or a colour bar, whose greys say nothing of faint ink beside them.
 * @param {Float64Array} sums
 * @param {Float64Array} weights
 * @param {number} columns
 * @param {number} rows
 */
function discountSharpBlocks(sums, weights, columns, rows) {
  const middle = weights.filter((_, block) => {
    const across = (block % blocksAlong) + 0.5 - columns / 2;
    const down = Math.floor(block / blocksAlong) + 0.5 - rows / 2;
    return Math.abs(across) <= 0.25 * columns + 0.5 && Math.abs(down) <= 0.25 * rows + 0.5;
  });
  const usual = middle.sort()[Math.floor(middle.length * 0.8)];
  for (let block = 0; block < weights.length; block++) {
    const discount = usual > 0 ? Math.min((usual / weights[block]) ** 2, 1) : 1;
    sums[block] *= discount;
    weights[block] *= discount;
  }
}

/**
 * Measures the middle of the image. The strokes are whichever of the pale and the dark comes in shorter runs.
 * @param {Greys} picture
 * @param {Tones["thresholdAt"]} thresholdAt
 */
function measureStrokes({ width, height, greys }, thresholdAt) {
  const dark = { length: 0, sum: 0, runs: /** @type {number[]} */ ([]) };
  const pale = { length: 0, sum: 0, runs: /** @type {number[]} */ ([]) };
  const left = Math.floor(width * 0.2);
  for (let y = Math.floor(height * 0.2); y < height * 0.8; y += Math.ceil(height / 100)) {
    let threshold = 0;
    let kind = dark;
    let run = 0;
    for (let x = left; x < width * 0.8; x++) {
      if ((x - left) % 32 === 0) threshold = thresholdAt((x + 16) / width, y / width);
      const above = greys[y * width + x] - threshold;
      const kindHere = above > 0 ? pale : dark;
      if (kindHere !== kind) {
        kind.runs.push(run);
        run = 0;
      }
      kind = kindHere;
      kind.length++;
      kind.sum += Math.abs(above);
      run++;
    }
    kind.runs.push(run);
  }

  const strokes = usualRun(pale.runs) <= usualRun(dark.runs) ? pale : dark;
  const contrast = Math.max(pale.sum / (pale.length || 1) + dark.sum / (dark.length || 1), 8);
  return { contrast: strokes === pale ? contrast : -contrast, strokeWidth: usualRun(strokes.runs) / width };
}

/**
 * Gives the median of the runs that are more than specks.
 * @param {number[]} runs
 */
function usualRun(runs) {
  const sorted = runs.filter((run) => run > 1).sort((a, b) => a - b);
  return sorted[Math.floor(sorted.length / 2)] ?? 1;
}
