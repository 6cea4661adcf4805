// Sends one file by tus. The browser remembers where it stopped, across reloads.
import { root, t } from "./common.js";

const { Upload } = /** @type {typeof import("tus-js-client")} */ (Reflect.get(globalThis, "tus"));

/** The server keeps an idle upload for three days. */
const life = 3 * 24 * 3600 * 1000;

/** The names of the files that were begun and not finished. @returns {string[]} */
export function interrupted() {
  const stored = Object.keys(localStorage).filter((key) => key.startsWith("tus::")).map((key) => JSON.parse(localStorage[key]));
  return [...new Set(stored.filter((upload) => Date.now() - Date.parse(upload.creationTime) < life).map((upload) => upload.metadata.filename))];
}

/** @param {import("tus-js-client").HttpResponse | null | undefined} response */
function causeOf(response) {
  try {
    return JSON.parse(response?.getBody() ?? "").errors.map((/** @type {{detail: string}} */ fault) => fault.detail).join(" ");
  } catch {
    return response ? t("The server answered %d. Send again.", response.getStatus()) : t("The connection was lost. Send again to go on where it stopped.");
  }
}

/** @param {Error | import("tus-js-client").DetailedError} error @returns {import("tus-js-client").HttpResponse | null | undefined} */
function responseOf(error) {
  return "originalResponse" in error ? (error.originalResponse ?? Reflect.get(error.causingError ?? {}, "response")) : null;
}

/**
 * Resolves to the image's id once the master is durable.
 * @param {File} file
 * @param {Record<string, string>} fields
 * @param {(bytes: number, note: string) => void} onProgress
 * @returns {Promise<string>}
 */
export function send(file, fields, onProgress) {
  return new Promise((resolve, reject) => {
    let sent = 0;
    const upload = new Upload(file, {
      endpoint: `${root}/api/v1/uploads/`,
      headers: { "Accept-Language": document.documentElement.lang },
      metadata: { ...Object.fromEntries(Object.entries(fields).filter(([, value]) => value)), filename: file.name },
      // The same file for another place is another upload.
      fingerprint: async () => [root, file.name, file.size, file.lastModified, fields.rubbing, fields.seal, fields.replace].join("-"),
      removeFingerprintOnSuccess: true,
      chunkSize: 32 << 20,
      // It goes on trying through two hours without progress.
      retryDelays: [0, 1000, 2000, 4000, ...Array(1000).fill(8000)],
      // Left to itself, the library begins a file anew whenever it is not told where to go on.
      onAfterResponse(request, response) {
        if (request.getMethod() === "HEAD" && response.getStatus() >= 300 && response.getStatus() !== 404) {
          throw Object.assign(new Error("no offset"), { response });
        }
      },
      onShouldRetry(error) {
        const status = responseOf(error)?.getStatus() ?? 0;
        onProgress(sent, status === 507 ? causeOf(responseOf(error)) : t("Waiting for the connection…"));
        return status === 0 || status >= 500 || status === 409 || status === 429;
      },
      onProgress: (bytes) => onProgress((sent = bytes), bytes === file.size ? t("Checking and storing…") : ""),
      onSuccess: ({ lastResponse }) => resolve(lastResponse.getHeader("Tapian-Image") ?? ""),
      async onError(error) {
        const response = responseOf(error);
        // What the server has refused, it has discarded too. Only signing in again can save an upload.
        if (response && response.getStatus() < 500 && response.getStatus() !== 401) {
          for (const earlier of await upload.findPreviousUploads()) localStorage.removeItem(earlier.urlStorageKey);
        }
        reject(new Error(causeOf(response)));
      },
    });
    upload.findPreviousUploads().then((earlier) => {
      if (earlier.length > 0) upload.resumeFromPreviousUpload(earlier[0]);
      upload.start();
    });
  });
}
