// How the second image lies on the first. All places are in the first viewer's coordinates, in which its image is 1 wide.
import { sitePrefix, sleep } from "../common.js";
import { apply, chain, identity, inverse, rotation, scaling, translation } from "./matrix.js";

/**
 * Where a viewer lays the second image. That is all that a viewer can do: move, turn and zoom it.
 * @typedef {object} Placement
 * @property {number} x of its centre
 * @property {number} y of its centre
 * @property {number} width
 * @property {number} degrees
 */

/**
 * A place, and how far the paper there strays from the matrix.
 * @typedef {{at: OpenSeadragon.Point, stray: OpenSeadragon.Point}} Tie
 */

/**
 * @typedef {object} Alignment
 * @property {Placement} placement
 * @property {import("./matrix.js").Matrix} stretch leads from a place on the first to the same on the placed second
 * @property {Tie[]} ties
 */

/** @typedef {{matrix: number[] | null, ties?: number[][]}} Answer */
/** @typedef {{width: number, height: number}} Size */

/** Two points that are closer than this give no trustworthy angle. */
const minPointDistance = 0.01;
const attemptsWhileBusy = 6;

/**
 * Asks the server to align two images, and asks again while it is busy.
 * @param {string} first
 * @param {string} second
 * @returns {Promise<Answer>}
 */
export async function askForAlignment(first, second) {
  const address = `${sitePrefix}/api/v1/images/${first}/alignment?with=${second}&ties=true`;
  for (let attempt = 1; ; attempt++) {
    const response = await fetch(address, { headers: { "Accept-Language": document.documentElement.lang } });
    if (response.ok) return response.json();
    if (response.status !== 503 || attempt === attemptsWhileBusy) throw new Error((await response.json()).detail);
    await sleep(1000 * (Number(response.headers.get("Retry-After")) || 2));
  }
}

/**
 * Splits the server's matrix into a placement and the stretch that is left over.
 * @param {number[]} matrix
 * @param {number[][]} ties
 * @param {Size} first the full image's
 * @param {Size} second
 * @returns {Alignment}
 */
export function fromMatrix(matrix, ties, first, second) {
  const toSecond = chain(scaling(first.width), matrix);
  const toFirst = inverse(toSecond);
  const places = ties.map(([x, y]) => new OpenSeadragon.Point(x, y).divide(first.width));

  // The placement is right in the middle of what both show.
  const middle = places.length > 0 ? meanOf(places) : new OpenSeadragon.Point(0.5, first.height / first.width / 2);
  const anchor = apply(toSecond, middle);
  const across = apply(toFirst, { x: anchor.x + 1, y: anchor.y }).minus(middle);
  const down = apply(toFirst, { x: anchor.x, y: anchor.y + 1 }).minus(middle);
  const step = new OpenSeadragon.Point(across.x + down.y, across.y - down.x).divide(2);
  const zoom = Math.hypot(step.x, step.y);
  const degrees = degreesOf(step);
  const place = chain(translation(-anchor.x, -anchor.y), scaling(zoom), rotation(degrees), translation(middle.x, middle.y));

  const centre = apply(place, { x: second.width / 2, y: second.height / 2 });
  return {
    placement: { x: centre.x, y: centre.y, width: zoom * second.width, degrees },
    stretch: chain(toSecond, place),
    ties: ties.map(([, , x, y], i) => ({ at: places[i], stray: apply(toFirst, { x, y }).minus(places[i]) })),
  };
}

/**
 * @param {Placement} placement
 * @returns {Alignment}
 */
export function fromPlacement(placement) {
  return { placement, stretch: identity, ties: [] };
}

/**
 * Turns, zooms and moves the second image so that its points b1 and b2 lie on the first's a1 and a2.
 * It returns null if the points are too close together.
 * @param {Placement} placement the one under which they were picked
 * @param {OpenSeadragon.Point[]} points
 * @returns {Placement | null}
 */
export function placeByPoints({ x, y, width, degrees }, [a1, b1, a2, b2]) {
  if (Math.min(a1.distanceTo(a2), b1.distanceTo(b2)) <= minPointDistance) return null;

  const zoom = a1.distanceTo(a2) / b1.distanceTo(b2);
  const turn = degreesOf(a2.minus(a1)) - degreesOf(b2.minus(b1));
  const centre = a1.plus(new OpenSeadragon.Point(x, y).minus(b1).rotate(turn).times(zoom));
  return { x: centre.x, y: centre.y, width: width * zoom, degrees: degrees + turn };
}

/**
 * Says how far the paper strays from the matrix about a place, from the ties that are near it.
 * @param {Tie[]} ties
 * @param {{x: number, y: number}} place
 * @param {number} radius within which ties count about alike
 */
export function strayAt(ties, place, radius) {
  let x = 0;
  let y = 0;
  let total = 0;
  for (const { at, stray } of ties) {
    const squared = (at.x - place.x) ** 2 + (at.y - place.y) ** 2 + radius ** 2;
    const weight = 1 / (squared * squared * squared);
    x += weight * stray.x;
    y += weight * stray.y;
    total += weight;
  }
  return new OpenSeadragon.Point(x, y).divide(total || 1);
}

/**
 * Gives the box round the ties, or null if there are none.
 * @param {Tie[]} ties
 */
export function boundsOf(ties) {
  if (ties.length === 0) return null;
  const xs = ties.map(({ at }) => at.x);
  const ys = ties.map(({ at }) => at.y);
  const left = Math.min(...xs);
  const top = Math.min(...ys);
  return new OpenSeadragon.Rect(left, top, Math.max(...xs) - left, Math.max(...ys) - top);
}

/**
 * Gives about the distance between neighbouring ties.
 * @param {Tie[]} ties
 */
export function spacingOf(ties) {
  const bounds = boundsOf(ties);
  return bounds ? Math.sqrt((bounds.width * bounds.height) / ties.length) + 1e-4 : 1;
}

/**
 * @param {string} text
 * @returns {Placement | null}
 */
export function parsePlacement(text) {
  const numbers = text.split(",").map(Number);
  if (numbers.length !== 4 || !numbers.every(Number.isFinite)) return null;
  const [x, y, width, degrees] = numbers;
  return width > 0 ? { x, y, width, degrees } : null;
}

/** @param {Placement} placement */
export function formatPlacement({ x, y, width, degrees }) {
  return [x, y, width, degrees].map((number) => number.toFixed(5)).join();
}

/** @param {OpenSeadragon.Point[]} points */
function meanOf(points) {
  return points.reduce((sum, point) => sum.plus(point)).divide(points.length);
}

/** @param {OpenSeadragon.Point} step */
function degreesOf({ x, y }) {
  return (Math.atan2(y, x) * 180) / Math.PI;
}
