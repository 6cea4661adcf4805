// Shows the two images in turns, so that what differs seems to move.
import { find, findAll } from "../common.js";

/** This is far slower than the three flashes a second that can harm. */
const blinkMilliseconds = 700;

const theatre = find("#theatre");
const controls = find(".blinker");
const sideButtons = findAll("[data-side]", controls);
const pauseButton = find("[data-pause]", controls);

let shown = 0;
let isPaused = matchMedia("(prefers-reduced-motion)").matches;
let timer = 0;

function update() {
  const isOn = !controls.hidden;
  theatre.classList.toggle("first-shown", isOn && shown === 0);
  sideButtons.forEach((button, i) => (button.ariaPressed = String(i === shown)));
  pauseButton.ariaPressed = String(isPaused);

  clearTimeout(timer);
  if (isOn && !isPaused) timer = setTimeout(() => show(1 - shown), blinkMilliseconds);
}

/** @param {number} side */
function show(side) {
  shown = side;
  update();
}

/** @param {number} side */
function showByHand(side) {
  isPaused = true;
  show(side);
}

/**
 * Binds the buttons. A tap on the image, or the space bar there, changes sides too.
 * @param {OpenSeadragon.Viewer[]} viewers
 */
export function bindBlink(viewers) {
  sideButtons.forEach((button, i) => button.addEventListener("click", () => showByHand(i)));
  pauseButton.addEventListener("click", () => {
    isPaused = !isPaused;
    update();
  });

  for (const viewer of viewers) {
    viewer.addHandler("canvas-click", (event) => {
      if (controls.hidden || !event.quick) return;
      event.preventDefaultAction = true;
      showByHand(1 - shown);
    });
    viewer.canvas.addEventListener("keydown", (event) => {
      if (controls.hidden || event.key !== " ") return;
      event.preventDefault();
      showByHand(1 - shown);
    });
  }
}

/** @param {boolean} isOn */
export function setBlinking(isOn) {
  controls.hidden = !isOn;
  update();
}
