// Starts Python within the worker. Pyodide reports no failed download, so it is handed files that have arrived.
import { download } from "./download.js";

/** @import { Source } from "./download.js" */

const WASM = "pyodide.asm.wasm";

/**
 * @param {Record<string, Source>} sources
 * @param {string | undefined} suspect A file that has failed before, perhaps because the browser keeps a bad copy.
 * @param {(text: string) => void} tell
 * @returns {Promise<any>} The module quantum_beating.live.session.
 */
export async function boot(sources, suspect, tell) {
  const files = await downloadAll(sources, suspect, tell);
  tell("Starting Python");
  const python = await startPyodide(files);
  python.unpackArchive(files["numpy.zip"], "zip", { extractDir: "/numpy" }); // whose libraries must be real files
  python.FS.writeFile("/package.zip", new Uint8Array(files["package.zip"]));
  return python.runPython(`
import sys
sys.path += ["/numpy", "/package.zip"]
import browser_boot
browser_boot.import_session()`);
}

/**
 * @param {Record<string, Source>} sources
 * @param {string | undefined} suspect
 * @param {(text: string) => void} tell
 * @returns {Promise<Record<string, ArrayBuffer>>}
 */
async function downloadAll(sources, suspect, tell) {
  /** @param {number} bytes */
  const megabytes = (bytes) => Math.round(bytes / 1e6);
  const total = Object.values(sources).reduce((sum, { size = 0 }) => sum + size, 0);
  let arrived = 0;
  /** @param {number} count */
  function onBytes(count) {
    const before = megabytes(arrived);
    arrived += count;
    if (megabytes(arrived) > before) tell(`Loading Python: ${megabytes(arrived)} of ${megabytes(total)} MB`);
  }
  const downloads = Object.entries(sources).map(async ([name, source]) => [
    name,
    await download(name, source, { afresh: name === suspect, onBytes }),
  ]);
  return Object.fromEntries(await Promise.all(downloads));
}

/**
 * @param {Record<string, ArrayBuffer>} files
 * @returns {Promise<import("pyodide").PyodideAPI>}
 */
async function startPyodide(files) {
  /** @param {string} name */
  const script = (name) => import(URL.createObjectURL(new Blob([files[name]], { type: "text/javascript" })));
  const [{ loadPyodide }, core] = await Promise.all([script("pyodide.mjs"), script("pyodide.asm.mjs")]);
  const options = {
    indexURL: new URL(".", import.meta.url).href,
    createPyodideModule: core.default,
    lockFileContents: new TextDecoder().decode(files["pyodide-lock.json"]),
  };

  // Pyodide insists on fetching two files itself, and waits for ever if its WebAssembly does not start.
  const [realFetch, instantiate] = [fetch, WebAssembly.instantiateStreaming];
  globalThis.fetch = async (address) => {
    const name = String(address).split("/").pop() ?? "";
    return new Response(files[name], { headers: name === WASM ? { "Content-Type": "application/wasm" } : {} });
  };
  const failure = new Promise((_, reject) => {
    WebAssembly.instantiateStreaming = (source, imports) => {
      const starting = instantiate(source, imports);
      starting.catch((error) => reject(new Error(`${WASM} did not start (${error})`)));
      return starting;
    };
  });
  try {
    return await Promise.race([loadPyodide(options), failure]);
  } finally {
    [globalThis.fetch, WebAssembly.instantiateStreaming] = [realFetch, instantiate];
  }
}
