"""Explorers: one drawing function, shown as live widgets or as a slider over frames computed in advance."""

import base64
import html
import itertools
import json
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from IPython.display import display
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..parameters.values import Given
from ..physics.errors import EarlyStop
from ..plots.style import SHOWN_WIDTH, WIDTH, png, sizes_for
from ..runs.outputs import RECORD
from ..runs.sources import inline_scripts
from .front_end import has_reader, let_cells_and_widgets_take_turns, show
from .live_links import address, link

Draw = Callable[..., Figure | None]
Run = Callable[..., Given]
FRAME_TIME = 180  # milliseconds for which a player shows each frame
LIVE_REFINEMENT = 5
other_values: Callable[[], list[str]] = list  # a page puts here what names those that are not its defaults


@dataclass(frozen=True)
class Slider:
    """``frames`` values from ``low`` to ``high``, opening at the index ``start``. Live, there are more.

    They are evenly spaced, or ``geometric``. A slider of time should have a ``play`` button.

    Examples:
        >>> Slider("power σ", 0, 1, frames=3).values()
        [0.0, 0.5, 1.0]
    """

    label: str
    low: float
    high: float
    frames: int
    start: int = 0
    geometric: bool = False
    play: bool = False

    def values(self, refinement: int = 1) -> list[float]:
        space = np.geomspace if self.geometric else np.linspace
        return space(self.low, self.high, (self.frames - 1) * refinement + 1).round(12).tolist()


def film_frame(top: float = 0.8) -> tuple[Figure, Axes]:
    """A figure and its one axes, whose upper edge is at the share ``top`` of the height.

    The margins are fixed, so they stand still from frame to frame, and are drawn in half the time.

    Examples:
        >>> figure, ax = film_frame()
        >>> figure.axes == [ax]
        True
        >>> pyplot.close(figure)
    """
    figure = pyplot.figure(layout="none")
    figure.subplots_adjust(left=0.135, bottom=0.18, right=0.965, top=top)
    return figure, figure.subplots()


def explore(draw: Draw, alt: str, *, live_run: Run | None = None, **sliders: Slider) -> None:
    """Let the reader move the arguments of ``draw``, each with the slider of the same name.

    ``draw`` makes one figure with pyplot, and ``alt`` is its alternative text. In JupyterLab it is called as
    the sliders move. For the site, every combination of their values is drawn in advance, so keep them few.
    That is left out if the page has other values than its defaults.
    ``live_run`` takes the same arguments, and returns the parameters of a run. The explorer then links to
    that run on the live page.

    Examples:
        >>> def draw(slope):
        ...     figure, ax = film_frame()
        ...     ax.plot([0, 1], [0, slope])
        >>> explore(draw, "A line.", slope=Slider("slope", 0, 1, frames=2))
        A line.
    """
    if has_reader():
        _live(draw, alt, sliders, live_run)
    elif not other_values():
        _static(draw, alt, sliders, live_run)


def _frame(draw: Draw, values: dict[str, float]) -> tuple[str, str]:
    """A picture in base 64, or else the reason why there is none."""
    already_open = set(pyplot.get_fignums())
    try:
        with pyplot.ioff(), pyplot.rc_context(sizes_for(WIDTH)):  # a frame is for the screen
            figure = draw(**values) or pyplot.gcf()
            return base64.b64encode(png(figure, compact=True)).decode(), ""
    except (ValueError, EarlyStop) as error:
        return "", f"No picture for these values: {error}"
    finally:
        for number in set(pyplot.get_fignums()) - already_open:
            pyplot.close(number)


def _image(picture: str, alt: str) -> str:
    size = f'width="{SHOWN_WIDTH}" style="max-width: 100%"'
    return f'<img src="data:image/png;base64,{picture}" alt="{html.escape(alt)}" {size}>'


def _live(draw: Draw, alt: str, sliders: dict[str, Slider], run: Run | None) -> None:
    import ipywidgets  # only here, so that headless runs hold no widget state

    controls = {
        name: ipywidgets.SelectionSlider(
            options=[(f"{value:.4g}", value) for value in slider.values(LIVE_REFINEMENT)],
            index=LIVE_REFINEMENT * slider.start,
            description=slider.label,
            style={"description_width": "11em"},
            layout={"width": "90%", "max_width": "700px"},
        )
        for name, slider in sliders.items()
    }
    view = ipywidgets.HTML(layout={"max_width": "700px"}).add_class("explorer")

    def redraw(_change: object = None) -> None:
        values = {name: control.value for name, control in controls.items()}
        picture, message = _frame(draw, values)
        view.value = (html.escape(message) or _image(picture, alt)) + (link(run(**values)) if run else "")

    for control in controls.values():
        control.observe(redraw, "value")
    redraw()
    let_cells_and_widgets_take_turns()
    players = []
    for name in (name for name, slider in sliders.items() if slider.play):
        last = len(controls[name].options) - 1
        players.append(ipywidgets.Play(value=controls[name].index, max=last, interval=2 * FRAME_TIME))
        ipywidgets.link((players[-1], "value"), (controls[name], "index"))
    display(ipywidgets.VBox([*controls.values(), *players, view]))


def _static(draw: Draw, alt: str, sliders: dict[str, Slider], run: Run | None) -> None:
    combinations = itertools.product(*(slider.values() for slider in sliders.values()))
    grid = [dict(zip(sliders, values, strict=True)) for values in combinations]
    frames = [(*_frame(draw, values), address(run(**values)) if run else "") for values in grid]
    opening = {name: slider.values()[slider.start] for name, slider in sliders.items()}
    picture, message, _ = frames[grid.index(opening)]
    controls = "".join(
        f"<label><span>{html.escape(slider.label)}</span>"
        f'<input type="range" min="0" max="{slider.frames - 1}" value="{slider.start}" autocomplete="off" '
        f'data-values="{" ".join(f"{v:.4g}" for v in slider.values())}"><output></output></label>'
        + f'<button type="button" data-interval="{FRAME_TIME}">Play</button>'
        * slider.play
        for slider in sliders.values()
    )
    data = json.dumps(frames).replace("<", r"\u003c")
    script = inline_scripts("chapter/player.js", "chapter/explorer.js")
    # The script unhides the controls, so that a viewer which strips scripts shows no dead slider.
    page = (
        f'<div class="explorer"><div class="explorer-controls" hidden>{controls}</div>'
        f'<p role="status">{html.escape(message)}</p>{_image(picture, alt)}'
        f"{link(run(**opening)) if run else ''}"
        f'<script type="application/json">{data}</script>{script}</div>'
    )
    bundle = {"text/html": page, "text/plain": message or alt} | ({"image/png": picture} if picture else {})
    show(bundle, {RECORD: {"alt": alt}})
