"""A chapter's figures, with their captions and what the build collects of them."""

import base64
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
from IPython import get_ipython
from matplotlib import pyplot
from matplotlib.figure import Figure

from ..parameters.values import describe
from .csv_text import csv_text
from .frame import RECORD, Frame
from .front_end import show
from .live_links import Cell, show_cell_links
from .prose import num, plain, say
from .style import DPI, SHOWN_WIDTH, book_style, panels, png, use_book_style


class Page(Frame):
    """Checks a chapter's parameters, sets the book's style, and then takes its figures and its checks.

    The style replaces that of a ``matplotlibrc`` for the rest of the notebook. Make your changes afterwards.

    Args:
        namespace: the notebook's ``globals()``. The parameters in it are replaced by their cleaned values.
        names: all the parameters, separated by spaces.
        optional: those that may be ``None``. A ``beta`` always may, and is then derived from ``alpha``.

    Attributes:
        parameters: the cleaned values by name, with a derived ``beta`` filled in.

    Examples:
        >>> namespace = {"sigma": "0,5"}
        >>> page = Page(namespace, "sigma")
        >>> namespace["sigma"], page.at(sigma=0.5)
        (0.5, True)
        >>> page.check("The power is positive", namespace["sigma"] > 0)
        >>> page.finish()
        | Check | Measured | Result |
        | :-- | :-- | :-- |
        | The power is positive |  | passed |
    """

    def __init__(self, namespace: dict[str, Any], names: str, optional: str = "") -> None:
        super().__init__(namespace, names, optional)
        if get_ipython():
            from matplotlib_inline.backend_inline import set_matplotlib_formats

            pyplot.close(pyplot.figure())  # the first figure loads the backend, which has settings of its own
            set_matplotlib_formats("retina", bbox_inches=None)
        use_book_style()
        matplotlib.rcParams["figure.dpi"] = DPI / 2  # "retina" doubles it

    def in_papers_well(self) -> bool:
        """Whether the well and the initial state are those of the paper's experiment, (56)."""
        return self.at(a=3, gamma1=-0.5, gamma2=-0.5, alpha=0.1, beta=0.99**0.5)

    def figure(
        self, number: int | str, caption: str, alt: str, *, live_runs: Sequence[Cell] = (), **record: Any
    ) -> None:
        """Show the open figure with its caption. If none is open, the cell above has shown it.

        For a map, ``live_runs`` holds ``(x, y, parameters)`` for each cell of an even grid, row by row from
        the lower left. On the site, each cell then links to its run on the live page.
        """
        if pyplot.get_fignums():
            show_figure(pyplot.gcf(), alt)
            if live_runs:
                show_cell_links(pyplot.gcf(), live_runs)
            pyplot.close()
        else:
            record["alt_above"] = alt
        say(f"**Fig. {number}.** {caption}", **{RECORD: record | {"number": number}})

    def paper_figure(
        self,
        number: int,
        caption: str,
        alt: str,
        data: Mapping[str, Any],
        error: tuple[float, str],
        parameters: Mapping[str, Any] | str | None = None,
        as_printed: bool = True,
    ) -> None:
        """The same for one of the paper's figures, whose data and error go to the status page.

        ``data`` holds named columns, and ``error`` is a number with a few words on its source. ``parameters``
        are the page's by default. ``as_printed`` says whether they are the paper's.
        """
        origin = "*After the paper.*" if as_printed else "*After the paper, with other values.*"
        self.figure(
            number, f"{origin} {caption}", alt, **provenance(data, parameters or self.parameters, *error)
        )


@contextmanager
def opening_figure(alt: str, caption: str, columns: int = 1) -> Iterator[Any]:
    """The low picture that opens a chapter. Yields its axes.

    Begin the caption with a number in bold, as ``Page.figure`` does, and the site treats the two alike.

    Examples:
        >>> with opening_figure("A line that rises.", "**Fig. A1.** It rises.") as ax:
        ...     line = ax.plot([0, 1])
        A line that rises.
        **Fig. A1.** It rises.
    """
    with book_style():
        figure, axes = panels(1, columns, height=2.3)
        yield axes
        show_figure(figure, alt)
    say(caption)


def show_figure(figure: Figure, alt: str) -> None:
    """Show a figure with its alternative text. Keep to one figure in a cell."""
    image = {"image/png": base64.b64encode(png(figure)).decode(), "text/plain": alt}
    show(image, {"image/png": {"width": SHOWN_WIDTH}, RECORD: {"alt": alt}})


def provenance(
    data: Mapping[str, Any], parameters: Mapping[str, Any] | str, error: float, error_from: str
) -> dict[str, Any]:
    """What the status page says of one of the paper's figures."""
    return {
        "parameters": plain(parameters if isinstance(parameters, str) else describe(parameters)),
        "error": f"{num(error, 2)}, {plain(error_from)}",
        "csv": csv_text(data),
    }
