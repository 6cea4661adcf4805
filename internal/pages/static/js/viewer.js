// Puts deep zoom in the place of the picture that zooms by links.

const stage = /** @type {HTMLElement} */ (document.getElementById("stage"));
/** @param {string} selector */
const part = (selector) => /** @type {HTMLElement} */ (stage.querySelector(selector));

part(".deep").hidden = false;
const viewer = OpenSeadragon({
  element: part(".canvas"),
  tileSources: `${stage.dataset.service}/info.json`,
  drawer: "canvas",
  showNavigationControl: false,
  maxZoomPixelRatio: 4,
  animationTime: 0.6,
  visibilityRatio: 0.7,
});
viewer.addOnceHandler("tile-loaded", () => part(".still").remove());
viewer.addOnceHandler("open-failed", () => part(".deep").remove());

/** @type {Record<string, () => void>} */
const actions = {
  in: () => viewer.viewport.zoomBy(2).applyConstraints(),
  out: () => viewer.viewport.zoomBy(0.5).applyConstraints(),
  actual: () => viewer.viewport.zoomTo(viewer.viewport.imageToViewportZoom(1)),
  whole: () => viewer.viewport.goHome(),
};
for (const [name, action] of Object.entries(actions)) {
  part(`[data-action="${name}"]`).addEventListener("click", action);
}
