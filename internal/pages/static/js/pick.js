// Lets the user pick a point or a box on a viewer's image, by pointer or by keyboard.
import { make, t } from "./common.js";
import { imageOf, pointAt } from "./zoom.js";

/** @typedef {{x: number, y: number, width: number, height: number}} Box */

/**
 * Lays a sheet over a viewer until something is picked on it. Escape and the Cancel button give null.
 * @template T
 * @param {OpenSeadragon.Viewer} viewer
 * @param {string} hint
 * @param {(sheet: HTMLElement, finish: (picked: T) => void) => void} listen sets up picking by pointer
 * @param {() => T} pickByEnter gives what the Enter key picks
 * @returns {Promise<T | null>}
 */
function pick(viewer, hint, listen, pickByEnter) {
  return new Promise((resolve) => {
    const cancelButton = make("button", { type: "button", className: "quiet" }, t("Cancel"));
    const note = make("p", { className: "hint", role: "status" }, hint, " ", cancelButton);
    const sheet = make("div", { className: "sheet" });

    /** @param {T | null} picked */
    function finish(picked) {
      sheet.remove();
      note.remove();
      viewer.element.removeEventListener("keydown", onKey, true);
      resolve(picked);
    }

    /** @param {KeyboardEvent} event */
    function onKey(event) {
      if (event.key === "Escape") {
        event.preventDefault();
        finish(null);
      } else if (event.key === "Enter" && event.target === viewer.canvas) {
        event.preventDefault();
        finish(pickByEnter());
      }
    }

    cancelButton.addEventListener("click", () => finish(null));
    viewer.element.addEventListener("keydown", onKey, true);
    viewer.element.append(sheet, note);
    viewer.canvas.focus({ preventScroll: true });
    listen(sheet, finish);
  });
}

/**
 * Lets the user click a point, and move and zoom meanwhile. Enter picks the middle of the view.
 * @param {OpenSeadragon.Viewer} viewer
 * @param {string} hint
 * @returns {Promise<OpenSeadragon.Point | null>} in the viewport's coordinates
 */
export async function pickPoint(viewer, hint) {
  /** @type {(point: OpenSeadragon.Point) => void} */
  let finishWith;

  /** @param {OpenSeadragon.CanvasClickEvent} event */
  function onClick(event) {
    // A click would otherwise zoom. One that is not quick is the end of a drag.
    event.preventDefaultAction = true;
    // OpenSeadragon has already taken a mirrored view out of this position.
    if (event.quick) finishWith(viewer.viewport.pointFromPixel(event.position, true));
  }

  /**
   * @param {HTMLElement} sheet
   * @param {(point: OpenSeadragon.Point) => void} finish
   */
  function listen(sheet, finish) {
    sheet.classList.add("crosshair");
    finishWith = finish;
    viewer.addHandler("canvas-click", onClick);
  }

  const point = await pick(viewer, hint, listen, () => viewer.viewport.getCenter());
  viewer.removeHandler("canvas-click", onClick);
  return point;
}

/**
 * Lets the user drag a box. Enter picks all that is in view.
 * @param {OpenSeadragon.Viewer} viewer
 * @returns {Promise<Box | null>} in the image's pixels
 */
export function pickBox(viewer) {
  const size = viewer.viewport.getContainerSize();
  return pick(
    viewer,
    t("Drag a box on the image, or press Enter for all that is in view."),
    (sheet, finish) => listenForDrag(viewer, sheet, finish),
    () => toImageBox(viewer, { x: 0, y: 0, width: size.x, height: size.y }),
  );
}

/**
 * @param {OpenSeadragon.Viewer} viewer
 * @param {HTMLElement} sheet
 * @param {(box: Box | null) => void} finish
 */
function listenForDrag(viewer, sheet, finish) {
  const outline = make("div", { className: "outline", hidden: true });
  sheet.append(outline);
  /** @type {PointerEvent | null} */
  let start = null;

  sheet.addEventListener("pointerdown", (event) => {
    start = event;
    sheet.setPointerCapture(event.pointerId);
  });

  sheet.addEventListener("pointermove", (event) => {
    if (!start) return;
    const { x, y, width, height } = boxBetween(start, event);
    Object.assign(outline.style, { left: `${x}px`, top: `${y}px`, width: `${width}px`, height: `${height}px` });
    outline.hidden = false;
  });

  sheet.addEventListener("pointerup", (event) => {
    if (!start) return;
    const box = toImageBox(viewer, boxBetween(start, event));
    start = null;
    outline.hidden = true;
    if (box) finish(box);
  });
}

/**
 * @param {PointerEvent} a
 * @param {PointerEvent} b
 * @returns {Box} in the pixels of the viewer's element
 */
function boxBetween(a, b) {
  return {
    x: Math.min(a.offsetX, b.offsetX),
    y: Math.min(a.offsetY, b.offsetY),
    width: Math.abs(a.offsetX - b.offsetX),
    height: Math.abs(a.offsetY - b.offsetY),
  };
}

/**
 * Finds the part of the image under a box on the screen, or null if there is next to none.
 * The image may be turned or mirrored, so all four corners count.
 * @param {OpenSeadragon.Viewer} viewer
 * @param {Box} onScreen
 * @returns {Box | null}
 */
function toImageBox(viewer, onScreen) {
  const image = imageOf(viewer);
  const size = image.getContentSize();
  const xs = [];
  const ys = [];
  for (const x of [onScreen.x, onScreen.x + onScreen.width]) {
    for (const y of [onScreen.y, onScreen.y + onScreen.height]) {
      const corner = image.viewportToImageCoordinates(pointAt(viewer, x, y));
      xs.push(toPixel(corner.x, size.x));
      ys.push(toPixel(corner.y, size.y));
    }
  }

  const x = Math.min(...xs);
  const y = Math.min(...ys);
  const width = Math.max(...xs) - x;
  const height = Math.max(...ys) - y;
  return width > 1 && height > 1 ? { x, y, width, height } : null;
}

/**
 * Rounds a coordinate, and keeps it within the image.
 * @param {number} value
 * @param {number} limit
 */
function toPixel(value, limit) {
  return Math.round(Math.min(Math.max(value, 0), limit));
}
