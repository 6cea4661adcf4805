// Outlines characters on a viewer's image, with one drawing however many there are.
import { fullWidthOf, pointAt, rectangleOf } from "./zoom.js";

/** @typedef {number[]} Region x, y, width and height, in the full image's pixels */
/** @typedef {"found" | "pointed" | "chosen"} Kind */

const svgNamespace = "http://www.w3.org/2000/svg";
/** An outline stands this many pixels of the screen off its box, so that it hides no stroke at any zoom. */
const gap = 5;
/** A character can be read if it takes this many pixels of the screen. */
const legibleSide = 40;
/** A view of one character has room for this many on each side. */
const marginInCharacters = 2;

export class LitStone {
  /** @param {OpenSeadragon.Viewer} viewer */
  constructor(viewer) {
    this.viewer = viewer;
    /** @type {Record<Kind, Region[]>} */
    this.lit = { found: [], pointed: [], chosen: [] };

    const drawing = document.createElementNS(svgNamespace, "svg");
    drawing.classList.add("outlines");
    drawing.ariaHidden = "true";
    this.paths = /** @type {Kind[]} */ (Object.keys(this.lit)).map((kind) => {
      const path = drawing.appendChild(document.createElementNS(svgNamespace, "path"));
      path.classList.add(kind);
      return { kind, path };
    });
    viewer.element.append(drawing);
    viewer.addHandler("update-viewport", () => this.draw());
  }

  /**
   * @param {Kind} kind
   * @param {Region[]} regions
   */
  light(kind, regions) {
    this.lit[kind] = regions;
    this.draw();
  }

  draw() {
    for (const { kind, path } of this.paths) {
      path.setAttribute("d", this.lit[kind].map((region) => `M${this.cornersOf(region).join("L")}Z`).join(""));
    }
  }

  /** Gives the pixels of the screen that one of the image takes. */
  scale() {
    const { viewport } = this.viewer;
    return viewport.getZoom(true) * viewport.getContainerSize().x / fullWidthOf(this.viewer);
  }

  /**
   * Gives the corners of a region's outline in the viewer's element, however the view is turned or mirrored.
   * @param {Region} region
   */
  cornersOf([x, y, width, height]) {
    const { viewport } = this.viewer;
    const imageWidth = fullWidthOf(this.viewer);
    const off = gap / this.scale();
    const [left, top, right, bottom] = [x - off, y - off, x + width + off, y + height + off].map((value) => value / imageWidth);
    return [[left, top], [right, top], [right, bottom], [left, bottom]].map(([cornerX, cornerY]) => {
      const pixel = viewport.pixelFromPoint(new OpenSeadragon.Point(cornerX, cornerY), true);
      return [viewport.getFlip() ? viewport.getContainerSize().x - pixel.x : pixel.x, pixel.y];
    });
  }

  /**
   * Finds the character at a point of the viewer's element. A thin one, such as 一, is taken as a square.
   * @template {{region: Region}} T
   * @param {T[]} characters of two that are as near, the first is taken
   * @param {{x: number, y: number}} pixel
   * @returns {T | null}
   */
  characterAt(characters, pixel) {
    const point = pointAt(this.viewer, pixel.x, pixel.y).times(fullWidthOf(this.viewer));
    let nearest = null;
    let least = Infinity;
    for (const character of characters) {
      const [x, y, width, height] = character.region;
      const distance = Math.max(Math.abs(x + width / 2 - point.x), Math.abs(y + height / 2 - point.y));
      if (distance <= Math.max(width, height) / 2 && distance < least) {
        nearest = character;
        least = distance;
      }
    }
    return nearest;
  }

  /**
   * @param {string} xywh
   * @param {boolean} atOnce
   */
  goTo(xywh, atOnce = false) {
    const view = rectangleOf(this.viewer, xywh);
    if (view) this.viewer.viewport.fitBoundsWithConstraints(view, atOnce);
  }

  /**
   * Moves the view no more than it takes to read a character.
   * @param {Region} region
   */
  bringIntoView(region) {
    const [x, y, width, height] = region;
    const side = Math.max(width, height);
    const middle = new OpenSeadragon.Point(x + width / 2, y + height / 2);
    const size = this.viewer.viewport.getContainerSize();
    const onScreen = side * this.scale();
    if (onScreen < legibleSide || onScreen > Math.min(size.x, size.y)) {
      const half = side * (marginInCharacters + 0.5);
      this.goTo([middle.x - half, middle.y - half, 2 * half, 2 * half].join());
    } else if (this.cornersOf(region).some(([left, top]) => left < 0 || top < 0 || left > size.x || top > size.y)) {
      this.viewer.viewport.panTo(middle.divide(fullWidthOf(this.viewer)));
    }
  }
}
