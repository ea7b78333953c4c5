// Lays the links over the picture before them. The grid is one stop for the Tab key, and the arrow keys move in it.
for (const grid of document.querySelectorAll(".cell_output .cell-links[hidden]")) {
  const image = grid.closest(".cell_output")?.querySelector("img");
  if (!image || !(grid instanceof HTMLElement)) continue;
  const frame = Object.assign(document.createElement("div"), { className: "linked-figure" });
  (image.closest("a") ?? image).replaceWith(frame);
  frame.append(image, grid);
  grid.hidden = false;

  const links = [...grid.querySelectorAll("a")];
  const columns = Number(grid.dataset.columns);
  /** @param {EventTarget | null} chosen */
  const makeTabStop = (chosen) => links.forEach((link) => (link.tabIndex = link === chosen ? 0 : -1));
  makeTabStop(links[0]);
  grid.addEventListener("focusin", (event) => makeTabStop(event.target));
  grid.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: columns, ArrowDown: -columns }[event.key];
    if (!step || event.altKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation(); // the theme would turn the page
    links[links.findIndex((link) => link === event.target) + step]?.focus();
  });
}
