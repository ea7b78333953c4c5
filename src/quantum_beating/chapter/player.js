// Gives a slider of time its Play button. `autoplay` starts it, unless the reader has asked for reduced motion.
function connectPlayer(button, slider, interval, autoplay) {
  let timer = null;
  const advance = () => {
    slider.value = (slider.valueAsNumber + 1) % (Number(slider.max) + 1);
    slider.dispatchEvent(new CustomEvent("input", { bubbles: true, detail: "player" }));
  };
  const play = (on) => {
    clearInterval(timer);
    timer = on ? setInterval(advance, interval) : null;
    button.textContent = on ? "Pause" : "Play";
  };
  button.addEventListener("click", () => play(timer === null));
  slider.addEventListener("input", (event) => event.detail === "player" || play(false));
  slider.addEventListener("pointerdown", () => play(false));
  const starts = autoplay && !matchMedia("(prefers-reduced-motion: reduce)").matches;
  play(starts);
  if (starts) {
    slider.value = slider.max; // so that the first frame comes next
    advance();
  }
}
