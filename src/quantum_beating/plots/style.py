"""One look for all figures. The colours are those of Okabe and Ito, which suit colour-blind eyes."""

import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib.rcsetup
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

LEFT, RIGHT = "#0072B2", "#D55E00"  # the wells, and nothing else
GREEN, PURPLE, AMBER, INK, GREY = "#009E73", "#CC79A7", "#E69F00", "#222222", "#8a8a8a"
WIDTH, DPI, SHOWN_WIDTH = 7.0, 170, 660  # inches; dots to the inch; pixels on the page
COMPACT_COLOURS = 128
COLUMN = 3.4  # inches; that of a journal with two
# At the book's width, the text is about as large as that on a laptop, and still legible on a phone.
# In a column, it is just so large that its subscripts have 7 points.
HEIGHTS, FONT_SIZES = (2.7, 3.2), (10, 12)  # at the width of a column, and at that of the book

SETTINGS: dict[Any, Any] = {
    "figure.constrained_layout.use": True,
    "figure.constrained_layout.wspace": 0.06,  # or the ticks of neighbouring panels nearly touch
    "axes.titlesize": "medium",  # as all other sizes, so that they follow a reader's font.size
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.xmargin": 0,
    "axes.prop_cycle": matplotlib.rcsetup.cycler(color=[INK, GREEN, PURPLE, AMBER, GREY]),
    "legend.frameon": False,
    "legend.handlelength": 1.4,  # with the next two, a row of four long entries fits the width
    "legend.handletextpad": 0.4,
    "legend.columnspacing": 1.0,
    "lines.linewidth": 1.5,
    "lines.markersize": 4.5,
    "image.cmap": "magma",
}


def use_book_style(width: float = WIDTH) -> None:
    """From Matplotlib's defaults on, so that nothing of a ``matplotlibrc`` is left. The backend stays."""
    matplotlib.rcdefaults()
    matplotlib.rcParams.update(SETTINGS | sizes_for(width))


def sizes_for(width: float) -> dict[Any, Any]:
    """The settings for figures that are so many inches wide."""
    height, font_size = (np.interp(width, (COLUMN, WIDTH), each) for each in (HEIGHTS, FONT_SIZES))
    return {"figure.figsize": (width, height), "font.size": font_size}


def narrowing(figure: Any) -> float:
    """The share of the book's width that a figure has, up to 1."""
    return min(figure.bbox.width / figure.dpi / WIDTH, 1)


@contextmanager
def book_style() -> Iterator[None]:
    """The same for a block, or as a decorator. A figure must be both made and saved within it."""
    with matplotlib.rc_context():
        use_book_style()
        yield


def has_book_style() -> bool:
    """Going by its colours, since a reader may have changed the rest after the set-up."""
    return matplotlib.rcParams["axes.prop_cycle"] == SETTINGS["axes.prop_cycle"]


def panels(rows: int = 1, columns: int = 1, height: float = 3.0, **options: Any) -> tuple[Figure, Any]:
    """A figure of the style's width, with its axes. Pyplot does not track it, so it shows only when asked."""
    figure = Figure(layout="constrained")
    figure.set_figheight(height)
    return figure, figure.subplots(rows, columns, **options)


@cache
def _canvas(thread: int) -> FigureCanvasAgg:
    """Matplotlib keeps the layout of texts and formulas with a canvas, and the frames of a film share it."""
    return FigureCanvasAgg(Figure())


def png(figure: Figure, dpi: int = DPI, compact: bool = False) -> bytes:
    """The figure as PNG. ``compact`` keeps fewer colours, which takes a third of the size."""
    figure.set_dpi(dpi)
    canvas, buffer = _canvas(threading.get_ident()), io.BytesIO()
    own_canvas = figure.canvas
    canvas.figure = figure
    figure.set_canvas(canvas)
    try:
        canvas.draw()
    finally:
        figure.set_canvas(own_canvas)
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    if compact:
        image = image.quantize(COMPACT_COLOURS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    image.save(buffer, format="png")
    return buffer.getvalue()
