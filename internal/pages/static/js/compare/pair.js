// Two viewers that move together. A viewer can only move, turn and zoom its image,
// so the rest of an alignment is a CSS transform of the second one's canvas.
import { find } from "../common.js";
import { imageOf } from "../zoom.js";
import { fromPlacement, spacingOf, strayAt } from "./alignment.js";
import { apply, chain, inverse, rotation, scaling, toCSS, translation } from "./matrix.js";

/** @typedef {import("./alignment.js").Alignment} Alignment */

/** Far beyond the images, a perspective would ask for any margin at all. */
const maxMargin = 1.4;
const roundingError = 1e-9;

/**
 * Gives the matrix from a viewer's coordinates to the pixels of its element.
 * @param {OpenSeadragon.Viewer} viewer
 */
function toScreen({ viewport }) {
  const view = viewport.getBoundsNoRotate(true);
  return chain(translation(-view.x, -view.y), scaling(viewport.getContainerSize().x / view.width));
}

/**
 * @param {OpenSeadragon.Viewer} viewer
 * @returns {HTMLCanvasElement}
 */
export function canvasOf(viewer) {
  return find("canvas", viewer.canvas);
}

export class Pair {
  /** Is set while each viewer follows the other. */
  isLinked = true;
  /** How much more the second viewer shows than the first, so that its canvas fills the pane when it is stretched. */
  #margin = 1;
  #tieSpacing = 1;
  /**
   * The view that one viewer was last given by the other.
   * @type {{viewer: OpenSeadragon.Viewer, zoom: number, centre: OpenSeadragon.Point} | null}
   */
  #given = null;

  /**
   * @param {OpenSeadragon.Viewer} first
   * @param {OpenSeadragon.Viewer} second
   */
  constructor(first, second) {
    this.first = first;
    this.second = second;
    this.viewers = [first, second];
    /** For each viewer, the matrix from its coordinates to its pixels when it last drew. */
    this.drawn = this.viewers.map(toScreen);

    // Until they are aligned, the second lies over the middle of the first, at the same width.
    const { x, y } = imageOf(first).getBounds().getCenter();
    this.alignment = fromPlacement({ x, y, width: 1, degrees: 0 });

    this.viewers.forEach((viewer, i) => {
      viewer.addHandler("animation", () => {
        if (!this.#hasOnlyFollowed(viewer)) this.follow(viewer);
      });
      viewer.addHandler("update-viewport", () => {
        this.drawn[i] = toScreen(viewer);
        this.#stretchCanvas();
      });
    });
    // A change of mode resizes both, and each would keep the view in its own way.
    first.addHandler("after-resize", () => requestAnimationFrame(() => this.follow(first)));
  }

  /** @param {Alignment} alignment */
  align(alignment) {
    this.alignment = alignment;
    this.#tieSpacing = spacingOf(alignment.ties);

    const { x, y, width, degrees } = alignment.placement;
    const image = imageOf(this.second);
    const size = image.getContentSize();
    image.setWidth(width, true);
    image.setPosition(new OpenSeadragon.Point(x - width / 2, y - (width * size.y) / size.x / 2), true);
    image.setRotation(degrees, true);
    this.link(true);
  }

  /** @param {boolean} isLinked */
  link(isLinked) {
    this.isLinked = isLinked;
    this.follow(this.first);
    this.#stretchCanvas();
  }

  /**
   * Gives the other viewer this one's view.
   * @param {OpenSeadragon.Viewer} leader
   */
  follow(leader) {
    if (!this.isLinked) return;
    const stretch = this.#stretchInView();
    const centre = leader.viewport.getCenter(true);
    const zoom = leader.viewport.getZoom(true);

    if (leader === this.first) {
      this.#margin = this.#marginFor(stretch);
      this.second.viewport.zoomTo(zoom / this.#margin, undefined, true);
      this.second.viewport.panTo(apply(stretch, centre), true);
    } else {
      this.first.viewport.zoomTo(zoom * this.#margin, undefined, true);
      this.first.viewport.panTo(apply(inverse(stretch), centre), true);
    }
    const follower = leader === this.first ? this.second : this.first;
    this.#given = { viewer: follower, zoom: follower.viewport.getZoom(true), centre: follower.viewport.getCenter(true) };
  }

  /**
   * A viewer reports a frame later that it has followed. If it then led in turn, it would stop the other in the middle of a movement.
   * @param {OpenSeadragon.Viewer} viewer
   */
  #hasOnlyFollowed(viewer) {
    if (this.#given?.viewer !== viewer) return false;
    const zoomChange = Math.abs(viewer.viewport.getZoom(true) / this.#given.zoom - 1);
    return zoomChange < roundingError && viewer.viewport.getCenter(true).distanceTo(this.#given.centre) < roundingError;
  }

  /**
   * Finds where the second viewer has what the first has at some place.
   * @param {OpenSeadragon.Point} place
   */
  placeOnSecond(place) {
    const { stretch, ties } = this.alignment;
    return apply(stretch, place.plus(strayAt(ties, place, this.#tieSpacing)));
  }

  /** Gives the matrices from each viewer's coordinates to those of its own image, in which that is 1 wide. */
  toImages() {
    const { x, y, width, degrees } = this.alignment.placement;
    const size = imageOf(this.second).getContentSize();
    return [scaling(1), chain(translation(-x, -y), rotation(-degrees), scaling(1 / width), translation(0.5, size.y / size.x / 2))];
  }

  /** Gives the stretch, shifted by as much as the paper strays in what is in view. Single strokes then lie on each other. */
  #stretchInView() {
    const view = this.first.viewport.getBoundsNoRotate(true);
    const radius = Math.max(this.#tieSpacing, view.width / 2, view.height / 2);
    const stray = strayAt(this.alignment.ties, view.getCenter(), radius);
    return chain(translation(stray.x, stray.y), this.alignment.stretch);
  }

  /** @param {import("./matrix.js").Matrix} stretch */
  #marginFor(stretch) {
    const view = this.first.viewport.getBoundsNoRotate(true);
    const centre = apply(stretch, view.getCenter());
    const corners = [view.getTopLeft(), view.getTopRight(), view.getBottomLeft(), view.getBottomRight()];
    const reaches = corners.map((corner) => apply(stretch, corner).minus(centre));
    const margins = reaches.map(({ x, y }) => 2 * Math.max(Math.abs(x) / view.width, Math.abs(y) / view.height));
    return Math.min(Math.max(...margins), maxMargin);
  }

  #stretchCanvas() {
    const [toFirstScreen, toSecondScreen] = this.drawn;
    const transform = chain(inverse(toSecondScreen), inverse(this.#stretchInView()), toFirstScreen);
    canvasOf(this.second).style.transform = this.isLinked ? toCSS(transform) : "";
  }
}
