// What the viewers share: making one, reading and writing its view, and picking on its image.
import { copy, make, one, t } from "./common.js";

/** @typedef {{x: number, y: number, width: number, height: number}} Box in the image's pixels */

/**
 * Resolves once the image is open.
 * @param {HTMLElement} element
 * @param {string} service
 * @returns {Promise<OpenSeadragon.Viewer>}
 */
export function openViewer(element, service) {
  const viewer = OpenSeadragon({
    element,
    tileSources: `${service}/info.json`,
    drawer: "canvas",
    showNavigationControl: false,
    maxZoomPixelRatio: 4,
    minZoomImageRatio: 0.5,
    animationTime: matchMedia("(prefers-reduced-motion)").matches ? 0 : 0.6,
    visibilityRatio: 0.5,
  });
  viewer.canvas.setAttribute("role", "application");
  viewer.canvas.ariaLabel = t("The image. Arrow keys move it; plus and minus zoom.");
  return new Promise((resolve, reject) => {
    viewer.addOnceHandler("open", () => resolve(viewer));
    viewer.addOnceHandler("open-failed", () => reject(new Error(t("The image could not be loaded. Reload the page."))));
  });
}

/** @param {OpenSeadragon.Viewer} viewer */
export const imageOf = (viewer) => viewer.world.getItemAt(0);

/** The viewport's point under a point of the element. OpenSeadragon leaves mirroring out of this. @param {OpenSeadragon.Viewer} viewer @param {number} x @param {number} y */
export function pointAt(viewer, x, y) {
  const across = viewer.viewport.getFlip() ? viewer.viewport.getContainerSize().x - x : x;
  return viewer.viewport.pointFromPixel(new OpenSeadragon.Point(across, y), true);
}

/** The view as x,y,w,h in the image's pixels, before rotation. @param {OpenSeadragon.Viewer} viewer */
export function viewOf(viewer) {
  const view = viewer.viewport.getBoundsNoRotate();
  return [view.x, view.y, view.width, view.height].map((value) => Math.round(value * imageOf(viewer).getContentSize().x)).join();
}

/** The inverse of viewOf. It returns the viewport's rectangle, or null for nonsense. @param {OpenSeadragon.Viewer} viewer @param {string} xywh */
export function rectangleOf(viewer, xywh) {
  const [x, y, width, height] = xywh.split(",").map((value) => Number(value) / imageOf(viewer).getContentSize().x);
  return Number.isFinite(x + y) && width > 0 && height > 0 ? new OpenSeadragon.Rect(x, y, width, height) : null;
}

/** Writes settings into the address, so that it reopens this view. @param {Record<string, string | number | false>} settings */
export function remember(settings) {
  const address = new URL(location.href);
  for (const [name, value] of Object.entries(settings)) {
    if (value) address.searchParams.set(name, String(value));
    else address.searchParams.delete(name);
  }
  history.replaceState(null, "", address.href.replaceAll("%2C", ","));
}

/**
 * Binds the buttons of a toolbar: those that every viewer has, and more.
 * @param {OpenSeadragon.Viewer} viewer
 * @param {() => void} save writes the view into the address
 * @param {Record<string, () => unknown>} more
 */
export function bindTools(viewer, save, more) {
  const theatre = one("#theatre");
  const actions = {
    in: () => viewer.viewport.zoomBy(2).applyConstraints(),
    out: () => viewer.viewport.zoomBy(0.5).applyConstraints(),
    whole: () => viewer.viewport.goHome(),
    link: () => (save(), copy(location.href)),
    // iPhones have no full screen for a page, so the theatre fills the window there.
    screen: () => (document.fullscreenElement ? document.exitFullscreen() : theatre.requestFullscreen?.() ?? theatre.classList.toggle("filling")),
    ...more,
  };
  for (const [name, action] of Object.entries(actions)) one(`[data-action="${name}"]`, theatre).addEventListener("click", action);
}

/**
 * Lays a sheet over a viewer until something is picked on it. Enter calls
 * byKey, so that the keyboard can pick too, and Escape gives null.
 * @template T
 * @param {OpenSeadragon.Viewer} viewer
 * @param {string} hint
 * @param {(sheet: HTMLElement, done: (picked: T) => void) => void} listen
 * @param {() => T} byKey
 * @returns {Promise<T | null>}
 */
export function pick(viewer, hint, listen, byKey) {
  return new Promise((resolve) => {
    const cancel = make("button", { type: "button", className: "quiet", onclick: () => done(null) }, t("Cancel"));
    const note = make("p", { className: "hint", role: "status" }, hint, " ", cancel);
    const sheet = make("div", { className: "sheet" });
    /** @param {KeyboardEvent} event */
    const onKey = (event) => {
      if (event.key !== "Escape" && (event.key !== "Enter" || event.target !== viewer.canvas)) return;
      event.preventDefault();
      done(event.key === "Enter" ? byKey() : null);
    };
    /** @param {T | null} picked */
    function done(picked) {
      sheet.remove();
      note.remove();
      viewer.element.removeEventListener("keydown", onKey, true);
      resolve(picked);
    }
    viewer.element.addEventListener("keydown", onKey, true);
    viewer.element.append(sheet, note);
    viewer.canvas.focus({ preventScroll: true });
    listen(sheet, done);
  });
}

/**
 * Lets the user drag a box on the image.
 * @param {OpenSeadragon.Viewer} viewer
 * @returns {Promise<Box | null>}
 */
export function pickBox(viewer) {
  const image = imageOf(viewer);
  /** @param {number} left @param {number} top @param {number} right @param {number} bottom @returns {Box | null} */
  const boxOf = (left, top, right, bottom) => {
    const corners = [[left, top], [right, top], [left, bottom], [right, bottom]].map(([x, y]) => image.viewportToImageCoordinates(pointAt(viewer, x, y)));
    /** @param {"x" | "y"} axis */
    const span = (axis) => [Math.min, Math.max].map((end) => Math.round(Math.min(Math.max(end(...corners.map((c) => c[axis])), 0), image.getContentSize()[axis])));
    const [[x, xEnd], [y, yEnd]] = [span("x"), span("y")];
    return xEnd - x > 1 && yEnd - y > 1 ? { x, y, width: xEnd - x, height: yEnd - y } : null;
  };
  const size = viewer.viewport.getContainerSize();
  return pick(viewer, t("Drag a box on the image, or press Enter for all that is in view."), (sheet, done) => {
    const outline = sheet.appendChild(make("div", { className: "outline", hidden: true }));
    sheet.onpointerdown = (start) => {
      sheet.setPointerCapture(start.pointerId);
      sheet.onpointermove = (now) => {
        const [left, top] = [Math.min(start.offsetX, now.offsetX), Math.min(start.offsetY, now.offsetY)];
        outline.hidden = false;
        Object.assign(outline.style, { left: `${left}px`, top: `${top}px`, width: `${Math.abs(now.offsetX - start.offsetX)}px`, height: `${Math.abs(now.offsetY - start.offsetY)}px` });
      };
      sheet.onpointerup = (end) => {
        const box = boxOf(start.offsetX, start.offsetY, end.offsetX, end.offsetY);
        sheet.onpointermove = sheet.onpointerup = null;
        outline.hidden = true;
        if (box) done(box);
      };
    };
  }, () => boxOf(0, 0, size.x, size.y));
}
