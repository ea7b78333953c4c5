"""The page of a chapter: its parameters at the start, its figures, and its findings and checks at the end."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import Any

import numpy as np
from IPython import get_ipython
from matplotlib import pyplot
from threadpoolctl import threadpool_limits

from ..parameters.decide import as_given, derive
from ..parameters.notebooks import DESTINATION
from ..parameters.stored import FORMAT_VERSION, versions
from ..parameters.text import located
from ..parameters.values import Given, Parameters, clean, describe, refuse_unknown
from ..physics.arguments import plain as plain_value
from ..physics.arguments import shown
from ..plots.style import WIDTH, book_style, has_book_style, panels, use_book_style
from ..runs.csv_text import csv_text
from ..runs.outputs import RECORD, SCRAP, as_json
from . import explorer
from .figures import hold_shown_figures, show_figure
from .front_end import parameters_cell, share_a_bar_in_each_cell, show
from .live_links import Cell, show_cell_links
from .prose import markdown_table, num, plain, say, verbatim

CHANGED_IN = "_parameters_changed_in"  # in the notebook's namespace, so that it outlives a page
NUMBERED = re.compile(r"\*\*Fig\. (\w+)\.\*\*")


class Page:
    """Checks a chapter's parameters, sets the book's style, and then takes its figures, findings and checks.

    The style replaces that of a ``matplotlibrc`` for the rest of the notebook. Make your changes afterwards.
    A parameter ``figure_width`` sets the width of the figures, and does not count as a value of the run.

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

    def __init__(self, namespace: dict[str, Any], names: str | Given, optional: str = "") -> None:
        self._defaults = {} if isinstance(names, str) else dict(names)
        self._names = names.split() if isinstance(names, str) else list(names)
        self._namespace = namespace
        self._optional = optional.split()
        self._checks: dict[str, tuple[bool, str]] = {}
        self._is_edited = False  # whether the notebook has solved something else than its parameters say
        declared, undeclared = parameters_cell(namespace.get("In", []), self._names)
        with located("in the cell that begins with '# Parameters', as papermill's does"):
            refuse_unknown(undeclared, self._names)
        self._types = declared | self._defaults
        self._clean()
        self._watch_parameters()
        threadpool_limits(1)  # more threads cost time on small matrices, and make the last digits vary
        hold_shown_figures()
        use_book_style(self._figure_width)
        explorer.other_values = self._others
        share_a_bar_in_each_cell()
        if others := self._others():
            listed = ", ".join(verbatim(f"{name} = {as_given(self.parameters)[name]}") for name in others)
            say(
                f"**These values are not the book's:** {listed}. The captions and the computed sentences "
                "speak of this run. The rest of the text speaks of the theory, and of the book's values. "
                "The solutions of the exercises are left out, and so are the explorers outside JupyterLab."
            )

    @property
    def parameters(self) -> Parameters:
        """A page that knows its defaults follows a parameter that is edited after the set-up."""
        if self._defaults:
            self._clean()
        return self._parameters

    def _read(self) -> Parameters:
        """The parameters as the notebook has them now."""
        return {
            name: clean(name, self._namespace[name], default=self._types.get(name)) for name in self._names
        }

    def _watch_parameters(self) -> None:
        """Note the last cell that has changed a parameter. The cells that ran before it are out of date."""
        before = _recorded(self._read())

        def note_change(result: Any) -> None:
            nonlocal before
            with suppress(ValueError, KeyError):  # the next use of the page will refuse that
                if (now := _recorded(self._read())) != before:
                    before = now
                    self._namespace[CHANGED_IN] = result.execution_count

        if shell := get_ipython():
            shell.events.register("post_run_cell", note_change)

    def _clean(self) -> None:
        read = self._read()
        self._namespace.update(read)
        self._figure_width = read.pop("figure_width", WIDTH)  # which changes no result
        self._parameters = derive(read)
        for name, value in self._parameters.items():
            if value is None and name not in self._optional:
                raise ValueError(f"{name} needs a value in this chapter")

    def has_defaults(self, *but: str) -> bool:
        """Whether the parameters, ``but`` for those named, have the defaults that the page was given."""
        if not self._defaults:
            raise ValueError("has_defaults needs a page that was given its names with their defaults")
        return set(self._others()) <= set(but)

    def _others(self) -> list[str]:
        given = as_given(self.parameters)
        return [name for name, value in given.items() if not _is_same(value, self._defaults.get(name, value))]

    def in_papers_well(self) -> bool:
        """Whether the well and the initial state are those of the paper's experiment, (56)."""
        return self.at(a=3, gamma1=-0.5, gamma2=-0.5, alpha=0.1, beta=0.99**0.5)

    def figure(
        self, number: int | str, caption: str, alt: str, *, live_runs: Sequence[Cell] = (), **record: Any
    ) -> None:
        """Show the open figure with its caption. If none is open, a cell above has shown it.

        Of several figures shown since the last caption, it takes the one whose label is the ``number``.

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
        say(f"**Fig. {number}.** {caption}", **self._marks(**record, number=number))

    def paper_figure(
        self,
        number: int,
        caption: str,
        alt: str,
        data: Given,
        error: tuple[float, str],
        parameters: Given | str | None = None,
        as_printed: bool = True,
    ) -> None:
        """The same for one of the paper's figures, whose data and error go to the status page.

        ``data`` holds named columns, and ``error`` is a number with a few words on its source. ``parameters``
        are the page's by default. ``as_printed`` says whether they are the paper's.
        """
        origin = "*After the paper.*" if as_printed else "*After the paper, with other values.*"
        size, source = error
        words = parameters if isinstance(parameters, str) else describe(parameters or self.parameters)
        self.figure(
            number,
            f"{origin} {caption}",
            alt,
            parameters=plain(words),
            error=f"{num(size, 2)}, {plain(source)}",
            csv=csv_text(data),
        )

    def at(self, **values: Any) -> bool:
        """Whether the parameters have these values; numbers, to rounding error."""
        return all(_is_same(self.parameters[name], value) for name, value in values.items())

    def require(self, quantity: str, value: float, low: float, high: float, why: str) -> None:
        """Refuse values with which the chapter cannot show the truth, and name the range that works."""
        if not (isinstance(value, int | float) and low <= value <= high):
            ends = f"{_rounded(low, ROUND_CEILING)} to {_rounded(high, ROUND_FLOOR)}"
            raise ValueError(f"{quantity} must be from {ends} in this chapter, not {shown(value)}, {why}")

    def found(self, **findings: Any) -> None:
        """Record findings by name, for ``findings.json``. Each is a number, a word, or a list of those.

        None stands for one that does not apply, and so do NaN and infinity.
        """
        for name, value in findings.items():
            data = as_json(value)
            entries = plain_value(value) if isinstance(data, list) else [value]
            if not all(isinstance(plain_value(entry), int | float | str | None) for entry in entries):
                raise ValueError(
                    f"{name} must be a real number, a word or None, or a list of those, not {shown(value)}"
                )
            text = f"{name} = {data}"
            if data is None:  # which the format of scrapbook does not allow
                show({"text/plain": text}, self._marks(no_finding=name))
                continue
            scrap = {"name": name, "data": data, "encoder": "json", "version": 1}
            for_scrapbook = {"name": name, "data": True, "display": False}
            show({SCRAP: scrap, "text/plain": text}, {"scrapbook": for_scrapbook, **self._marks()})

    def _marks(self, **marks: Any) -> dict[str, Any]:
        """The metadata of an output. Its values show whether all cells have run with the same parameters."""
        return {RECORD: {**marks, "values": self._values()}}

    def _values(self) -> Parameters:
        return _recorded(as_given(self.parameters))

    def check(self, claim: str, holds: Any) -> None:
        """Note a claim that must be true."""
        self._checks[claim] = bool(holds), ""

    def check_below(self, quantity: str, value: float, bound: float) -> None:
        """Note a quantity that must not exceed a bound. NaN fails."""
        self._checks[quantity] = bool(value <= bound), rf"{num(value, 2)} $\le$ {num(bound, 2)}"

    def finish(self) -> None:
        """Show the checks, and fail if one of them does."""
        checks, self._checks = self._checks, {}
        rows = [
            (plain(str(claim)), measured, "passed" if holds else "**FAILED**")
            for claim, (holds, measured) in checks.items()
        ]
        run = {"format_version": FORMAT_VERSION, "parameters": self._values(), "versions": versions()}
        if self._is_edited:
            run["edited"] = True
        marks = {"checks": rows, "run": run, "changed_in": self._namespace.get(CHANGED_IN) or 0}
        say(markdown_table(["Check", "Measured", "Result"], rows), **{RECORD: marks})
        if failed := [f"{claim} {measured}" for claim, (holds, measured) in checks.items() if not holds]:
            raise AssertionError(f"failed checks: {'; '.join(failed)}")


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


def _recorded(parameters: Given) -> Parameters:
    """The parameters that describe a run, as its record holds them."""
    return as_json({name: value for name, value in parameters.items() if name not in DESTINATION})


def _rounded(end: float, direction: str) -> str:
    """To four digits, and inwards, so that the end of a range works as it is written."""
    return f"{float(Context(prec=4, rounding=direction).create_decimal(str(float(end)))):g}"


def _is_same(ours: Any, theirs: Any) -> bool:
    """Numbers are, to rounding error."""
    if isinstance(ours, int | float) and isinstance(theirs, int | float):
        return math.isclose(ours, theirs)
    return np.array_equal(ours, theirs)
