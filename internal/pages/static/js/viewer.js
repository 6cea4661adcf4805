// Puts deep zoom, with its reading aids, in the place of the picture that zooms by links.
import { all, make, on, one, say, t } from "./common.js";
import { bindTools, imageOf, openViewer, pickBox, rectangleOf, remember, viewOf } from "./zoom.js";

const stage = one(".stage");
const asked = new URLSearchParams(location.search);
one(".deep").hidden = false;
const viewer = await openViewer(one(".canvas"), stage.dataset.service ?? "").catch((error) => {
  one(".deep").remove();
  throw error;
});
const { viewport } = viewer;
viewer.addOnceHandler("tile-loaded", () => one(".still").remove());

/** @param {string} name @returns {HTMLInputElement} */
const slider = (name) => one(`#adjust [name=${name}]`);
const aids = { invert: asked.has("invert"), mirror: asked.has("mirror") };
for (const input of /** @type {HTMLInputElement[]} */ (all("#adjust input"))) input.value = asked.get(input.name) ?? input.defaultValue;

function apply() {
  one("canvas", stage).style.filter = `invert(${Number(aids.invert)}) brightness(${slider("brightness").value}%) contrast(${slider("contrast").value}%)`;
  viewport.setFlip(aids.mirror);
  viewport.setRotation(slider("rotate").valueAsNumber, true);
  for (const [name, pressed] of Object.entries(aids)) one(`[data-action=${name}]`).ariaPressed = String(pressed);
}

function save() {
  /** @param {string} name */
  const changed = (name) => slider(name).value !== slider(name).defaultValue && slider(name).value;
  remember({ image: stage.dataset.image ?? "", xywh: viewOf(viewer), invert: Number(aids.invert), mirror: Number(aids.mirror), rotate: changed("rotate"), brightness: changed("brightness"), contrast: changed("contrast") });
}

/** @param {() => unknown} change */
const adjusting = (change) => () => (change(), apply(), save());

const outline = make("div", { className: "region" });

/** Flies to a passage, and outlines it. @param {HTMLElement} passage @param {boolean} fly */
function choose(passage, fly) {
  for (const other of all("[data-passage]")) other.ariaCurrent = other === passage ? "true" : null;
  const region = passage.dataset.image === stage.dataset.image && rectangleOf(viewer, passage.dataset.xywh ?? "");
  if (!region) return;
  viewer.removeOverlay(outline);
  viewer.addOverlay(outline, region);
  const margin = Math.max(region.width, region.height) / 10;
  if (fly) viewport.fitBounds(new OpenSeadragon.Rect(region.x - margin, region.y - margin, region.width + 2 * margin, region.height + 2 * margin));
}

on("click", "[data-passage]", (passage, event) => {
  const link = passage.querySelector("a");
  if (!link || getSelection()?.toString()) return;
  event.preventDefault();
  if (passage.dataset.image !== stage.dataset.image) return location.assign(link.href);
  choose(passage, true);
  remember({ passage: passage.dataset.passage ?? "" });
  stage.scrollIntoView({ block: "nearest", behavior: "smooth" });
});

/** Draws a bar of a round length, a tenth of a millimetre at the least. */
function drawScale() {
  const bar = one(".scale");
  const perCM = imageOf(viewer).viewportToImageZoom(viewport.getZoom(true)) * Number(stage.dataset.perCm);
  const length = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200].findLast((cm) => cm * perCM <= 150) ?? 0.01;
  bar.hidden = false;
  bar.style.width = `${length * perCM}px`;
  bar.textContent = ("approximate" in stage.dataset ? "≈ " : "") + t("%s cm", length);
}

async function download() {
  const box = await pickBox(viewer);
  if (!box) return;
  const turn = (aids.mirror ? "!" : "") + ((Math.round(slider("rotate").valueAsNumber / 90) * 90 + 360) % 360);
  const href = `${stage.dataset.service}/${box.x},${box.y},${box.width},${box.height}/max/${turn}/default.jpg`;
  make("a", { href, download: `${stage.dataset.name}_${box.x}_${box.y}.jpg` }).click();
  say(t("The part is being saved."));
}

bindTools(viewer, save, {
  actual: () => viewport.zoomTo(viewport.imageToViewportZoom(1)),
  invert: adjusting(() => (aids.invert = !aids.invert)),
  mirror: adjusting(() => (aids.mirror = !aids.mirror)),
  rotate: adjusting(() => (slider("rotate").valueAsNumber = ((Math.floor(slider("rotate").valueAsNumber / 90) * 90 + 270) % 360) - 180)),
  reset: adjusting(() => {
    aids.invert = aids.mirror = false;
    for (const input of /** @type {HTMLInputElement[]} */ (all("#adjust input"))) input.value = input.defaultValue;
  }),
  adjust: () => (one("[data-action=adjust]").ariaExpanded = String(!one("#adjust").toggleAttribute("hidden"))),
  download,
});
one("#adjust").addEventListener("input", apply);
one("#adjust").addEventListener("change", save);

const view = rectangleOf(viewer, asked.get("xywh") ?? "");
if (view) viewport.fitBounds(view, true);
apply();
const chosen = document.querySelector("[data-passage][aria-current]");
if (chosen instanceof HTMLElement) choose(chosen, !view);
(chosen ?? document).querySelector(".reading mark, mark")?.scrollIntoView({ block: "nearest", inline: "nearest" });
viewer.addHandler("animation-finish", save);
if (stage.dataset.perCm) {
  viewer.addHandler("update-viewport", drawScale);
  drawScale();
}
