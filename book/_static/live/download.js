// Fetches a file whole, or fails with a message that names it.

/**
 * @typedef {object} Source
 * @property {string} address Relative to this script.
 * @property {number} [size] In bytes, if it is known.
 */

const SILENCE = 30_000; // ms without any data, after which the connection counts as lost

export class DownloadError extends Error {
  /**
   * @param {string} file
   * @param {string} cause
   */
  constructor(file, cause) {
    super(`The file ${file} could not be loaded: ${cause}.`);
    this.file = file;
  }
}

/**
 * @param {string} name
 * @param {Source} source
 * @param {{afresh?: boolean, onBytes?: (count: number) => void}} [options] With afresh, the browser's copy is not used.
 * @returns {Promise<ArrayBuffer>}
 */
export async function download(name, { address, size }, { afresh = false, onBytes } = {}) {
  const connection = new AbortController();
  let watchdog = setTimeout(() => connection.abort(), SILENCE);
  const watched = new TransformStream({
    transform(chunk, stream) {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => connection.abort(), SILENCE);
      onBytes?.(chunk.length);
      stream.enqueue(chunk);
    },
  });
  let response, file;
  try {
    const cache = afresh ? "reload" : "default";
    response = await fetch(new URL(address, import.meta.url), { cache, signal: connection.signal });
    file = await new Response(response.body?.pipeThrough(watched)).arrayBuffer();
  } catch {
    throw new DownloadError(name, "the connection was lost or refused");
  } finally {
    clearTimeout(watchdog);
  }
  if (response.status === 404) {
    throw new DownloadError(name, "the server does not have it. If the book was just published anew, reload this page");
  }
  if (!response.ok) throw new DownloadError(name, `the server answered with the error ${response.status}`);
  if (size !== undefined && file.byteLength !== size) throw new DownloadError(name, "it did not arrive whole");
  return file;
}
