// Connects the sliders of each static explorer to its frames. The last slider varies fastest in the list.
for (const explorer of document.querySelectorAll(".explorer")) {
  const controls = explorer.querySelector(".explorer-controls[hidden]");
  const data = explorer.querySelector('script[type="application/json"]');
  if (!controls || !data) continue;
  const frames = JSON.parse(data.textContent);
  const image = explorer.querySelector("img");
  const show = () => {
    let index = 0;
    for (const slider of controls.querySelectorAll("input")) {
      const values = slider.dataset.values.split(" ");
      index = index * values.length + slider.valueAsNumber;
      slider.nextElementSibling.textContent = values[slider.value];
      slider.setAttribute("aria-valuetext", values[slider.value]);
    }
    const [picture, message, address] = frames[index];
    explorer.querySelector(".live-link a")?.setAttribute("href", address);
    if (picture) image.src = `data:image/png;base64,${picture}`;
    image.style.visibility = picture ? "visible" : "hidden";
    explorer.querySelector("[role=status]").textContent = message;
  };
  controls.addEventListener("input", show);
  for (const button of controls.querySelectorAll("button"))
    connectPlayer(button, button.previousElementSibling.querySelector("input"), button.dataset.interval, false);
  controls.hidden = false;
  show();
}
