// The review page's keys. They go by their places on the keyboard, so that they work while a Chinese input method is on.
import { ignoreTurningKeys } from "../zoom.js";

/** @type {Record<string, string>} */
const actionsByKey = {
  KeyN: "next",
  KeyP: "previous",
  KeyD: "doubtful",
  KeyG: "gap",
  KeyK: "skipped",
  KeyB: "draw",
  Delete: "remove",
  Backspace: "remove",
  Escape: "none",
  Enter: "right",
};

/** @type {Record<string, {x: number, y: number}>} */
const arrows = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

/** @param {KeyboardEvent} event */
function actionOf(event) {
  if (event.altKey) return undefined;
  if (event.ctrlKey || event.metaKey) {
    if (event.code === "KeyZ") return event.shiftKey ? "redo" : "undo";
    return event.code === "KeyY" ? "redo" : undefined;
  }
  const pressesControl = event.code === "Enter" && event.target instanceof Element && event.target.closest("a, button, summary");
  return pressesControl ? undefined : actionsByKey[event.code];
}

/**
 * @param {OpenSeadragon.Viewer} viewer
 * @param {{isBusy: () => boolean, act: (action: string) => void,
 *   nudge: (by: {x: number, y: number}, resizes: boolean) => boolean}} page nudge says whether there was a box to move
 */
export function bindKeys(viewer, { isBusy, act, nudge }) {
  // The boxes would not follow a turn.
  ignoreTurningKeys(viewer);

  /** @param {KeyboardEvent} event */
  function onKey(event) {
    const { target } = event;
    const isOnPage = target === document.body || (target instanceof Element && target.closest("#review") && !target.closest("select"));
    if (!isOnPage || isBusy()) return;

    const action = actionOf(event);
    const arrow = event.altKey || event.metaKey ? undefined : arrows[event.code];
    if (action) {
      act(action);
    } else if (!arrow || !nudge(arrow, event.shiftKey)) {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  }
  addEventListener("keydown", onKey, true);
}
