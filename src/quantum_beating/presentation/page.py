"""A chapter's figures, with their captions and what it hands over of them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any

from matplotlib import pyplot

from ..parameters.decide import as_given
from ..parameters.values import describe
from .csv_text import csv_text
from .frame import Frame, is_same
from .live_links import Cell, show_cell_links
from .long_cells import report_long_cells
from .marks import RECORD
from .pictures import hold_shown_figures, show_figure
from .prose import num, plain, say, verbatim
from .style import book_style, has_book_style, panels, use_book_style

NUMBERED = re.compile(r"\*\*Fig\. (\w+)\.\*\*")


class Page(Frame):
    """Checks a chapter's parameters, sets the book's style, and then takes its figures, findings and checks.

    The style replaces that of a ``matplotlibrc`` for the rest of the notebook. Make your changes afterwards.

    Args:
        namespace: the notebook's ``globals()``. The parameters in it are replaced by their cleaned values.
        names: all the parameters, with their defaults. One line then names those that have other values. The
            names alone, separated by spaces, will do too.
        optional: those that may be ``None``. A ``beta`` always may, and is then derived from ``alpha``.

    Attributes:
        parameters: the cleaned values by name, with a derived ``beta`` filled in.

    Examples:
        >>> namespace = {"sigma": "0,5"}
        >>> page = Page(namespace, dict(sigma=0.5))
        >>> namespace["sigma"], page.has_defaults()
        (0.5, True)
        >>> page.check("The power is positive", namespace["sigma"] > 0)
        >>> page.finish()
        | Check | Measured | Result |
        | :-- | :-- | :-- |
        | The power is positive |  | passed |
    """

    def __init__(self, namespace: dict[str, Any], names: str | Mapping[str, Any], optional: str = "") -> None:
        self._defaults = {} if isinstance(names, str) else dict(names)
        super().__init__(namespace, names if isinstance(names, str) else " ".join(names), optional)
        hold_shown_figures()
        use_book_style()
        report_long_cells()
        if others := self._others():
            listed = ", ".join(verbatim(f"{name} = {as_given(self.parameters)[name]}") for name in others)
            say(
                f"**These values are not the book's:** {listed}. The captions and the computed sentences "
                "speak of this run. The rest of the text speaks of the theory, and of the book's values."
            )

    @property
    def parameters(self) -> dict[str, Any]:
        """A page that knows its defaults follows a parameter that is edited after the set-up."""
        if self._defaults:
            self._parameters = self.cleaned(list(self._defaults))
        return self._parameters

    @parameters.setter
    def parameters(self, values: dict[str, Any]) -> None:
        self._parameters = values

    def has_defaults(self, *but: str) -> bool:
        """Whether the parameters, ``but`` for those named, have the defaults that the page was given."""
        if not self._defaults:
            raise ValueError("has_defaults needs a page that was given its names with their defaults")
        return set(self._others()) <= set(but)

    def _others(self) -> list[str]:
        given = as_given(self.parameters)
        return [name for name, default in self._defaults.items() if not is_same(given[name], default)]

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
        say(f"**Fig. {number}.** {caption}", **self.marks(**record, number=number))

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
    with nullcontext() if has_book_style() else book_style():
        figure, axes = panels(1, columns, height=2.3)
        yield axes
        show_figure(figure, alt)
    numbered = NUMBERED.match(caption)
    say(caption, **{RECORD: {"number": numbered[1]} if numbered else {}})


def provenance(
    data: Mapping[str, Any], parameters: Mapping[str, Any] | str, error: float, error_from: str
) -> dict[str, Any]:
    """What the status page says of one of the paper's figures."""
    return {
        "parameters": plain(parameters if isinstance(parameters, str) else describe(parameters)),
        "error": f"{num(error, 2)}, {plain(error_from)}",
        "csv": csv_text(data),
    }
