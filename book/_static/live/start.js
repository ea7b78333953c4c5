// Starts the page, or says why it cannot start. This is no module, because a page opened from a file may load none.
(async () => {
  /** @param {string} id */
  const reveal = (id) => document.getElementById(id)?.removeAttribute("hidden");
  if (location.protocol === "file:") return reveal("live-from-file");
  if (document.getElementById("live-manifest")?.textContent === "{}") return reveal("live-no-runtime");
  try {
    await import("./page.js");
  } catch (error) {
    reveal("live-not-loaded");
    throw error;
  }
})();
