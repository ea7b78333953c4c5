// From a file, the theme's download button would show a notebook as raw JSON. Give it the page's own download.
addEventListener("DOMContentLoaded", () => {
  const offer = document.querySelector(".notebook-offer a[download]");
  const button = document.querySelector("a.btn-download-source-button");
  if (offer && button) Object.assign(button, { href: offer.href, download: offer.download, target: "" });
});

// Paper is white, so print in the light theme.
{
  const data = document.documentElement.dataset;
  let onScreen = null;
  const printing = (on) => {
    if (on) onScreen ??= data.theme;
    if (onScreen) data.theme = on ? "light" : onScreen;
    if (!on) onScreen = null;
  };
  addEventListener("beforeprint", () => printing(true));
  addEventListener("afterprint", () => printing(false));
  matchMedia("print").addEventListener("change", (print) => printing(print.matches));
}

// On a phone the page's contents are a drawer, which would go on covering the section that was chosen.
addEventListener("click", ({ target }) => target.closest?.("#pst-secondary-sidebar-modal a")?.closest("dialog").close(), true);
