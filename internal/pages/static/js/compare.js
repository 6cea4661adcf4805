// Two impressions, side by side or overlaid. The second is laid into the first
// one's coordinates, so linking the two viewers is just copying the view.
import { all, make, one, say, t } from "./common.js";
import { bindTools, imageOf, openViewer, pick, pointAt, rectangleOf, remember, viewOf } from "./zoom.js";

const theatre = one("#theatre");
const asked = new URLSearchParams(location.search);
const panes = all(".pane");
for (const pane of panes) pane.replaceChildren();
const viewers = await Promise.all(panes.map((pane) => openViewer(pane, pane.dataset.service ?? "")));
const [first, second] = viewers;
/** @type {HTMLInputElement} */
const wipe = one(".wipe");
one(".tools").hidden = false;

const modes = { overlay: asked.has("overlay"), invert: asked.has("invert") };
/** Where the second image lies: its centre, width and angle. */
let placement = (asked.get("align") ?? "").split(",").map(Number);
let linked = true;

/** @param {OpenSeadragon.Viewer} leader */
function follow(leader) {
  if (!linked) return;
  linked = false; // or the follower would lead in turn
  const follower = leader === first ? second : first;
  follower.viewport.zoomTo(leader.viewport.getZoom(true), undefined, true).panTo(leader.viewport.getCenter(true), true);
  linked = true;
}

function place() {
  const size = imageOf(second).getContentSize();
  const own = imageOf(first).getBounds().getCenter();
  const [x, y, width, angle] = placement.length === 4 && placement.every(Number.isFinite) && placement[2] > 0 ? placement : [own.x, own.y, 1, 0];
  imageOf(second).setWidth(width, true);
  imageOf(second).setPosition(new OpenSeadragon.Point(x - width / 2, y - (width * size.y) / size.x / 2), true);
  imageOf(second).setRotation(angle, true);
  follow(first);
}

function apply() {
  theatre.classList.toggle("overlaid", modes.overlay);
  theatre.classList.toggle("inverted", modes.invert);
  theatre.style.setProperty("--wipe", `${wipe.value}%`);
  wipe.hidden = !modes.overlay;
  for (const [name, pressed] of Object.entries(modes)) one(`[data-action=${name}]`).ariaPressed = String(pressed);
}

const save = () => remember({ xywh: viewOf(first), overlay: Number(modes.overlay), invert: Number(modes.invert), align: placement.length === 4 && placement.map((n) => n.toFixed(5)).join() });

/** The reader may move and zoom meanwhile. Enter picks the middle of the view. @param {OpenSeadragon.Viewer} viewer @param {string} hint */
async function pickPoint(viewer, hint) {
  let stop = () => {};
  /** @type {OpenSeadragon.Point | null} */
  const point = await pick(viewer, hint, (sheet, done) => {
    sheet.classList.add("crosshair");
    /** @param {OpenSeadragon.CanvasClickEvent} event */
    const onClick = (event) => {
      event.preventDefaultAction = true;
      if (event.quick) done(pointAt(viewer, event.position.x, event.position.y));
    };
    viewer.addHandler("canvas-click", onClick);
    stop = () => viewer.removeHandler("canvas-click", onClick);
  }, () => viewer.viewport.getCenter());
  stop();
  if (point) viewer.addOverlay(make("div", { className: "pin" }), point, OpenSeadragon.Placement.CENTER);
  return point;
}

async function align() {
  if (!linked) return;
  const overlay = modes.overlay;
  modes.overlay = linked = false;
  apply();
  const points = [];
  for (const hint of [t("Pick a point, such as the tip of a stroke."), t("Pick the same point here."), t("Pick a second point, far from the first."), t("Pick the same point here.")]) {
    /** @type {OpenSeadragon.Point | null} */
    const point = await pickPoint(viewers[points.length % 2], hint);
    if (!point) break;
    points.push(point);
  }
  for (const viewer of viewers) viewer.clearOverlays();
  const [a1, b1, a2, b2] = points;
  if (b2 && a1.distanceTo(a2) > 0.01 && b1.distanceTo(b2) > 0.01) {
    // The turn and stretch that take the second's two points onto the first's.
    const stretch = a1.distanceTo(a2) / b1.distanceTo(b2);
    const turn = ((Math.atan2(a2.y - a1.y, a2.x - a1.x) - Math.atan2(b2.y - b1.y, b2.x - b1.x)) * 180) / Math.PI;
    const bounds = imageOf(second).getBoundsNoRotate();
    const centre = a1.plus(bounds.getCenter().minus(b1).rotate(turn).times(stretch));
    placement = [centre.x, centre.y, bounds.width * stretch, imageOf(second).getRotation() + turn];
    say(t("The two are aligned."));
  } else if (b2) {
    say(t("The points are too close together. Try again."));
  }
  [modes.overlay, linked] = [overlay, true];
  apply();
  place();
  save();
}

/** @param {"overlay" | "invert"} mode */
const toggle = (mode) => () => ((modes[mode] = !modes[mode]), apply(), save());

bindTools(first, save, { overlay: toggle("overlay"), invert: toggle("invert"), align });
wipe.addEventListener("input", apply);
for (const viewer of viewers) {
  viewer.addHandler("animation", () => follow(viewer));
  viewer.addHandler("animation-finish", save);
}
// A change of mode resizes both, and each would keep the view in its own way.
first.addHandler("after-resize", () => requestAnimationFrame(() => follow(first)));
apply();
first.forceResize();
requestAnimationFrame(() => requestAnimationFrame(() => {
  const view = rectangleOf(first, asked.get("xywh") ?? "");
  if (view) first.viewport.fitBounds(view, true);
  else first.viewport.goHome(true);
  place();
  theatre.dataset.ready = "true";
}));
