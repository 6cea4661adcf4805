// A dialog in which staff zoom into an image and draw a box on it.
import { make, t } from "./common.js";
import { openViewer, pickBox } from "./zoom.js";

/**
 * @param {HTMLOptionElement[]} choices each has an image's service as its value
 * @returns {Promise<{box: import("./zoom.js").Box, choice: HTMLOptionElement} | null>}
 */
export function drawOnImage(choices) {
  const canvas = make("div", { className: "canvas" });
  const select = make("select", { ariaLabel: t("Images"), hidden: choices.length < 2 }, ...choices);
  const draw = make("button", { type: "button", id: "draw", disabled: true }, t("Draw the box"));
  const cancel = make("button", { type: "button", className: "quiet", onclick: () => dialog.close() }, t("Cancel"));
  const dialog = make("dialog", { className: "drawing", ariaLabel: t("Draw the box") },
    make("div", { className: "stage" }, canvas), make("p", { className: "actions" }, draw, cancel, select, t("Zoom to the place first.")));
  document.body.append(dialog);
  dialog.showModal();

  return new Promise((resolve) => {
    /** @type {OpenSeadragon.Viewer | undefined} */
    let viewer;
    const show = async () => {
      draw.disabled = true;
      viewer?.destroy();
      viewer = await openViewer(canvas, select.value);
      draw.disabled = false;
    };
    select.onchange = show;
    draw.onclick = async () => {
      draw.disabled = select.disabled = true;
      const box = viewer && (await pickBox(viewer));
      draw.disabled = select.disabled = false;
      if (!box) return;
      resolve({ box, choice: select.selectedOptions[0] });
      dialog.close();
    };
    dialog.onclose = () => {
      resolve(null);
      viewer?.destroy();
      dialog.remove();
    };
    show();
  });
}
