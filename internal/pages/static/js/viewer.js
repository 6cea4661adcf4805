// Puts deep zoom, with its reading aids, in the place of the picture that zooms by links.
import { delegate, find, findAll, make, showToast, t } from "./common.js";
import { pickBox } from "./pick.js";
import { bindTools, fullWidthOf, openViewer, rectangleOf, showPressed, viewOf, writeToAddress } from "./zoom.js";

/** The scale bar takes the longest of these lengths, in centimetres, that fits in maxScalePixels. */
const scaleLengths = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200];
const maxScalePixels = 150;

const stage = find(".stage");
const parameters = new URLSearchParams(location.search);
const [viewer, lighting] = await Promise.all([
  replaceStill(),
  // Only a rubbing with character boxes loads this.
  document.getElementById("lighting") ? import("./lighting.js") : null,
]);
const { viewport } = viewer;

const switches = { invert: parameters.has("invert"), mirror: parameters.has("mirror") };
/** @type {Record<"rotate" | "brightness" | "contrast", HTMLInputElement>} */
const sliders = {
  rotate: find("#adjust [name=rotate]"),
  brightness: find("#adjust [name=brightness]"),
  contrast: find("#adjust [name=contrast]"),
};
const passageOutline = make("div", { className: "region" });

/** Opens the viewer. The still stays until there is a tile to show, and for good if the image does not open. */
async function replaceStill() {
  const deepZoom = find(".deep");
  deepZoom.hidden = false;
  try {
    const opened = await openViewer(find(".canvas"), stage.dataset.service ?? "");
    opened.addOnceHandler("tile-loaded", () => find(".still").remove());
    return opened;
  } catch (error) {
    deepZoom.remove();
    throw error;
  }
}

function applyAids() {
  find("canvas", stage).style.filter = [
    `invert(${Number(switches.invert)})`,
    `brightness(${sliders.brightness.value}%)`,
    `contrast(${sliders.contrast.value}%)`,
  ].join(" ");
  viewport.setFlip(switches.mirror);
  viewport.setRotation(sliders.rotate.valueAsNumber, true);
  showPressed(switches);
}

function saveView() {
  /** @type {Record<string, string | boolean>} */
  const settings = { image: stage.dataset.image ?? "", xywh: viewOf(viewer), ...switches };
  for (const slider of Object.values(sliders)) {
    settings[slider.name] = slider.value === slider.defaultValue ? "" : slider.value;
  }
  writeToAddress(settings);
}

/** @param {keyof typeof switches} name */
function toggleSwitch(name) {
  switches[name] = !switches[name];
  applyAids();
  saveView();
}

/** Turns to the next right angle. The slider runs from -180 to 180. */
function rotateByQuarter() {
  const next = Math.floor(sliders.rotate.valueAsNumber / 90) * 90 + 90;
  sliders.rotate.valueAsNumber = next >= 180 ? next - 360 : next;
  applyAids();
  saveView();
}

function resetAids() {
  switches.invert = false;
  switches.mirror = false;
  for (const slider of Object.values(sliders)) slider.value = slider.defaultValue;
  applyAids();
  saveView();
}

function toggleSliders() {
  const panel = find("#adjust");
  panel.hidden = !panel.hidden;
  find("[data-action=adjust]").ariaExpanded = String(!panel.hidden);
}

/**
 * Marks a passage as the chosen one and outlines its region, which it returns.
 * It returns null for a passage that has no region on this image.
 * @param {HTMLElement} passage
 */
function choosePassage(passage) {
  for (const other of findAll("[data-passage]")) other.ariaCurrent = other === passage ? "true" : null;
  if (passage.dataset.image !== stage.dataset.image) return null;
  const region = rectangleOf(viewer, passage.dataset.xywh ?? "");
  if (!region) return null;

  viewer.removeOverlay(passageOutline);
  viewer.addOverlay(passageOutline, region);
  return region;
}

/** @param {OpenSeadragon.Rect} region */
function flyTo({ x, y, width, height }) {
  const margin = Math.max(width, height) / 10;
  viewport.fitBounds(new OpenSeadragon.Rect(x - margin, y - margin, width + 2 * margin, height + 2 * margin));
}

/**
 * @param {HTMLElement} passage
 * @param {MouseEvent} event
 */
function onPassageClick(passage, event) {
  // A passage has a link only if it has a region. A click that ends a selection is meant for copying.
  const link = passage.querySelector("a");
  if (!link || getSelection()?.toString()) return;
  event.preventDefault();
  if (passage.dataset.image !== stage.dataset.image) {
    location.assign(link.href);
    return;
  }

  const region = choosePassage(passage);
  if (region) flyTo(region);
  lighting?.clearChoice();
  writeToAddress({ passage: passage.dataset.passage ?? "" });
  stage.scrollIntoView({ block: "nearest", behavior: "smooth" });
}

function drawScaleBar() {
  const zoom = viewport.getZoom(true) * viewport.getContainerSize().x / fullWidthOf(viewer);
  const pixelsPerCM = zoom * Number(stage.dataset.perCm);
  const length = scaleLengths.findLast((cm) => cm * pixelsPerCM <= maxScalePixels) ?? scaleLengths[0];

  const bar = find(".scale");
  bar.hidden = false;
  bar.style.width = `${length * pixelsPerCM}px`;
  bar.textContent = ("approximate" in stage.dataset ? "≈ " : "") + t("%s cm", length);
}

/** Gives the mirroring and the nearest right angle, as the IIIF Image API writes them. */
function iiifRotation() {
  const degrees = (Math.round(sliders.rotate.valueAsNumber / 90) * 90 + 360) % 360;
  return switches.mirror ? `!${degrees}` : String(degrees);
}

async function downloadPart() {
  const box = await pickBox(viewer);
  if (!box) return;

  const region = [box.x, box.y, box.width, box.height].join();
  const link = make("a", {
    href: `${stage.dataset.service}/${region}/max/${iiifRotation()}/default.jpg`,
    download: `${stage.dataset.name}_${box.x}_${box.y}.jpg`,
  });
  link.click();
  showToast(t("The part is being saved."));
}

/** Opens the view that the address describes, or else the passage that it names. */
function restoreView() {
  const view = rectangleOf(viewer, parameters.get("xywh") ?? "");
  if (view) viewport.fitBounds(view, true);
  for (const slider of Object.values(sliders)) slider.value = parameters.get(slider.name) ?? slider.defaultValue;
  applyAids();

  const passage = document.querySelector("[data-passage][aria-current]");
  if (passage instanceof HTMLElement) {
    const region = choosePassage(passage);
    if (region && !view) flyTo(region);
  }
  const firstHit = document.querySelector(".reading #hit") ?? (passage ?? document).querySelector(".reading mark");
  firstHit?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

bindTools(viewer, saveView, {
  actual: () => viewport.zoomTo(viewport.imageToViewportZoom(1)),
  invert: () => toggleSwitch("invert"),
  mirror: () => toggleSwitch("mirror"),
  rotate: rotateByQuarter,
  reset: resetAids,
  adjust: toggleSliders,
  download: downloadPart,
});
find("#adjust").addEventListener("input", applyAids);
find("#adjust").addEventListener("change", saveView);
delegate("click", "[data-passage]", onPassageClick);

restoreView();
lighting?.startLighting(viewer);
viewer.addHandler("animation-finish", saveView);
if (stage.dataset.perCm) {
  viewer.addHandler("update-viewport", drawScaleBar);
  drawScaleBar();
}
