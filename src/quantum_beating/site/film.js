// Redraws the curves of the opening film. Each frame holds a row of heights for each panel.
for (const film of document.querySelectorAll(".film")) {
  const { times, x, frames } = JSON.parse(film.querySelector("script").textContent);
  const slider = film.querySelector("input");
  const show = () => {
    film.querySelectorAll("svg").forEach((panel, n) => {
      const points = frames[slider.value][n].map((height, i) => `${x[i]},${-height}`).join(" ");
      panel.querySelector("polygon").setAttribute("points", `${x[0]},0 ${points} ${x.at(-1)},0`);
    });
    film.querySelector("output").textContent = `t = ${times[slider.value]}`;
    slider.setAttribute("aria-valuetext", `t = ${times[slider.value]}`);
  };
  slider.addEventListener("input", show);
  film.classList.add("ready");
  show();
  connectPlayer(film.querySelector("button"), slider, 60, true);
}
