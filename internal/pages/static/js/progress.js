// Keeps the progress bars of images moving, and shows the result when one is done.

/** @param {HTMLElement} label */
async function follow(label) {
  const bar = /** @type {HTMLProgressElement} */ (label.querySelector("progress"));
  for (;;) {
    const response = await fetch(label.dataset.image ?? "").catch(() => null);
    if (response?.ok) {
      /** @type {{status: string, progress: number}} */
      const image = await response.json();
      bar.value = image.progress;
      if (image.status === "ready" || image.status === "failed") break;
    }
    await new Promise((resolve) => setTimeout(resolve, 700));
  }
  // Reloading would lose a form that is being filled in.
  if (!typed) location.replace(location.href);
}

let typed = false;
document.addEventListener("input", () => (typed = true));
for (const label of document.querySelectorAll("[data-image]")) {
  follow(/** @type {HTMLElement} */ (label));
}
