// Gathers the files that were chosen or dropped on a page, folders included.

/**
 * A file, and its name with the folders that it was chosen or dropped in.
 * @typedef {object} Scan
 * @property {File} file
 * @property {string} path
 */

/** Scanners' side files and the system's own are in every folder. */
const sideFileNames = [/^\./, /^(thumbs\.db|desktop\.ini)$/i, /\.(xmp|txt|md5|xml|csv|xlsx?)$/i];

/** @param {Scan} scan */
export function isSideFile(scan) {
  return sideFileNames.some((pattern) => pattern.test(scan.file.name));
}

/**
 * Leaves out the PDFs that came in a folder together with images. There they are mostly reports and reading copies.
 * @param {Scan[]} scans
 */
export function withoutStrayPDFs(scans) {
  const isPDF = (/** @type {Scan} */ scan) => /\.pdf$/i.test(scan.file.name);
  if (scans.every(isPDF)) return scans;
  return scans.filter((scan) => !isPDF(scan) || !scan.path.includes("/"));
}

/**
 * @param {HTMLInputElement} input
 * @returns {Scan[]}
 */
export function chosenFiles(input) {
  return [...(input.files ?? [])].map((file) => ({ file, path: file.webkitRelativePath || file.name }));
}

/**
 * Lists the files of a drop. It must be called during the event, after which the browser forgets them.
 * @param {DragEvent} event
 * @returns {Promise<Scan[]>}
 */
export async function droppedFiles(event) {
  const items = [...(event.dataTransfer?.items ?? [])].filter((item) => item.kind === "file");
  const lists = await Promise.all(items.map(filesOfItem));
  return lists.flat();
}

/**
 * @param {DataTransferItem} item
 * @returns {Promise<Scan[]>}
 */
async function filesOfItem(item) {
  const entry = item.webkitGetAsEntry();
  if (entry) return filesOfEntry(entry);
  const file = /** @type {File} */ (item.getAsFile());
  return [{ file, path: file.name }];
}

/**
 * @param {FileSystemEntry} entry
 * @returns {Promise<Scan[]>}
 */
async function filesOfEntry(entry) {
  if (entry.isDirectory) return filesOfFolder(/** @type {FileSystemDirectoryEntry} */ (entry));

  const fileEntry = /** @type {FileSystemFileEntry} */ (entry);
  /** @type {File} */
  const file = await new Promise((resolve, reject) => fileEntry.file(resolve, reject));
  return [{ file, path: entry.fullPath.replace(/^\//, "") }];
}

/**
 * @param {FileSystemDirectoryEntry} folder
 * @returns {Promise<Scan[]>}
 */
async function filesOfFolder(folder) {
  const reader = folder.createReader();
  const files = [];
  // The browser gives a hundred entries at a time, and then none.
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const entries = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (entries.length === 0) return files.flat(2);
    files.push(await Promise.all(entries.map(filesOfEntry)));
  }
}
