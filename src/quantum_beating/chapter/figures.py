"""The forms in which a notebook holds a figure: a PNG to look at, and a vector PDF to take away."""

import base64
import io
from contextlib import ExitStack
from typing import Any

import matplotlib
from IPython import get_ipython
from matplotlib import pyplot
from matplotlib.collections import Collection, QuadMesh
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..plots.style import SHOWN_WIDTH, WIDTH, png
from ..runs.outputs import PDF, PNG, RECORD, SVG
from .front_end import show

TRUETYPE = 42  # Matplotlib's default are fonts of Type 3, which journals refuse
RASTER_DPI = 200  # of the parts that are rasterized. The finest colour map then has two dots for each cell
LARGEST = 1_000_000  # bytes of a PDF. Beyond that, its curves are rasterized too

Forms = dict[str, Any]


def show_figure(figure: Figure, alt: str) -> None:
    """Show a figure with its alternative text. Keep to one figure in a cell."""
    forms, metadata = _forms(figure)
    shell = get_ipython()
    if shell and (
        drawing := shell.display_formatter.formatters[SVG](figure)
    ):  # if the reader has asked for it
        forms[SVG] = drawing
    show(forms | {"text/plain": alt}, metadata | {RECORD: {"alt": alt}})


def hold_shown_figures() -> None:
    """Let ``plt.show()`` give the same forms, beside any other that the reader has asked IPython for."""
    if shell := get_ipython():
        pyplot.close(pyplot.figure())  # the first figure loads the backend, which has settings of its own
        shell.display_formatter.formatters[PNG].pop(Figure, None)
        shell.display_formatter.mimebundle_formatter.for_type(Figure, _forms)


def pdf(figure: Figure) -> bytes:
    """Colour maps are rasterized within it. The figure must have been drawn, which settles its layout."""
    data = _pdf_with_rasterized(figure, QuadMesh)
    return data if len(data) <= LARGEST else _pdf_with_rasterized(figure, (Collection, Line2D))


def _forms(figure: Figure) -> tuple[Forms, Forms]:
    """The forms by their media types, and their metadata. A script has no use for the PDF."""
    picture = png(figure)
    forms = {PDF: pdf(figure), PNG: picture} if get_ipython() else {PNG: picture}
    width = round(SHOWN_WIDTH * figure.get_figwidth() / WIDTH)
    metadata = {PNG: {"width": width}, RECORD: {"label": figure.get_label()}}
    return {kind: base64.b64encode(data).decode() for kind, data in forms.items()}, metadata


def _pdf_with_rasterized(figure: Figure, kinds: type | tuple[type, ...]) -> bytes:
    buffer = io.BytesIO()
    with ExitStack() as changes:
        changes.enter_context(matplotlib.rc_context({"pdf.fonttype": TRUETYPE}))
        if engine := figure.get_layout_engine():
            changes.callback(figure.set_layout_engine, engine)
            figure.set_layout_engine("none")
        for artist in (child for ax in figure.axes for child in ax.get_children()):
            if isinstance(artist, kinds):
                changes.callback(artist.set_rasterized, artist.get_rasterized())
                artist.set_rasterized(True)
        figure.savefig(buffer, format="pdf", dpi=RASTER_DPI, metadata={"CreationDate": None})
    return buffer.getvalue()
