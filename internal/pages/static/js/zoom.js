// What the viewers share: making one, reading and writing its view, and its toolbar.
import { copyText, find, t } from "./common.js";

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

/**
 * Switches off the keys R and F, for which OpenSeadragon turns and mirrors the view.
 * @param {OpenSeadragon.Viewer} viewer
 */
export function ignoreTurningKeys(viewer) {
  viewer.addHandler("canvas-key", (event) => {
    if (["KeyR", "KeyF"].includes(/** @type {KeyboardEvent} */ (event.originalEvent).code)) event.preventDefaultAction = true;
  });
}

/** @param {OpenSeadragon.Viewer} viewer */
export function imageOf(viewer) {
  return viewer.world.getItemAt(0);
}

/**
 * Gives the width of the full image, in whose pixels regions are measured even while a reduced one is shown.
 * @param {OpenSeadragon.Viewer} viewer
 */
export function fullWidthOf(viewer) {
  return Number(viewer.element.getAttribute("data-full-width")) || imageOf(viewer).getContentSize().x;
}

/**
 * Finds the viewport's point under a point of the viewer's element. OpenSeadragon leaves mirroring out of this.
 * @param {OpenSeadragon.Viewer} viewer
 * @param {number} x
 * @param {number} y
 */
export function pointAt(viewer, x, y) {
  const { viewport } = viewer;
  const unmirroredX = viewport.getFlip() ? viewport.getContainerSize().x - x : x;
  return viewport.pointFromPixel(new OpenSeadragon.Point(unmirroredX, y), true);
}

/**
 * Gives the view as x,y,w,h in the image's pixels, before rotation.
 * @param {OpenSeadragon.Viewer} viewer
 */
export function viewOf(viewer) {
  // In the viewport's coordinates, the image is 1 wide.
  const imageWidth = fullWidthOf(viewer);
  const view = viewer.viewport.getBoundsNoRotate();
  return [view.x, view.y, view.width, view.height].map((value) => Math.round(value * imageWidth)).join();
}

/**
 * Is the inverse of viewOf. It returns the viewport's rectangle, or null for a text that is not one.
 * @param {OpenSeadragon.Viewer} viewer
 * @param {string} xywh
 */
export function rectangleOf(viewer, xywh) {
  const imageWidth = fullWidthOf(viewer);
  const [x, y, width, height] = xywh.split(",").map((value) => Number(value) / imageWidth);
  const isRectangle = Number.isFinite(x) && Number.isFinite(y) && width > 0 && height > 0;
  return isRectangle ? new OpenSeadragon.Rect(x, y, width, height) : null;
}

/**
 * Writes settings into the address, so that it reopens this view. One that is off or empty is taken out.
 * @param {Record<string, string | boolean>} settings
 */
export function writeToAddress(settings) {
  const address = new URL(location.href);
  for (const [name, value] of Object.entries(settings)) {
    if (value) {
      address.searchParams.set(name, value === true ? "1" : value);
    } else {
      address.searchParams.delete(name);
    }
  }
  // Commas are allowed in an address, and are easier to read.
  history.replaceState(null, "", address.href.replaceAll("%2C", ","));
}

/**
 * Shows which of a toolbar's switches are on.
 * @param {Record<string, boolean>} switches by the data-action of their buttons
 */
export function showPressed(switches) {
  for (const [action, isOn] of Object.entries(switches)) find(`[data-action=${action}]`).ariaPressed = String(isOn);
}

/** @param {HTMLElement} theatre */
function toggleFullScreen(theatre) {
  if (document.fullscreenElement) {
    document.exitFullscreen();
  } else if (theatre.requestFullscreen) {
    theatre.requestFullscreen();
  } else {
    // iPhones have no full screen for a page, so the theatre fills the window there.
    theatre.classList.toggle("filling");
  }
}

/**
 * Binds the buttons of a toolbar, by their data-action.
 * @param {OpenSeadragon.Viewer} viewer
 * @param {() => void} saveView writes the view into the address
 * @param {Record<string, () => unknown>} ownActions those beyond what every viewer has
 */
export function bindTools(viewer, saveView, ownActions) {
  const theatre = find("#theatre");
  const actions = {
    in: () => viewer.viewport.zoomBy(2).applyConstraints(),
    out: () => viewer.viewport.zoomBy(0.5).applyConstraints(),
    whole: () => viewer.viewport.goHome(),
    screen: () => toggleFullScreen(theatre),
    link() {
      saveView();
      copyText(location.href);
    },
    ...ownActions,
  };
  for (const [name, action] of Object.entries(actions)) {
    find(`[data-action="${name}"]`, theatre).addEventListener("click", action);
  }
}
