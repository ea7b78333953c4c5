"""The outcomes of a sweep at a glance."""

from collections.abc import Sequence
from operator import itemgetter

import numpy as np
from matplotlib.ticker import MaxNLocator

from ..parameters.values import RUN_DEFAULTS, Given, describe
from ..physics.arguments import Array
from .style import AMBER, GREEN, GREY, INK, LEFT, RIGHT, book_style, panels, png

MAX_PANELS = 8
WIDE = 100  # values of which the largest is so many times the smallest get a logarithmic axis
MARKS = {
    "beating": (GREEN, "o"),
    "trapped left": (LEFT, "<"),
    "trapped right": (RIGHT, ">"),
    "undecided": (GREY, "x"),
    "blow-up": (AMBER, "*"),
    "failed": (INK, "+"),
}
Rows = Sequence[Given]


@book_style()
def overview(rows: Rows) -> bytes:
    """A PNG of the outcomes over two parameters, in a panel for each setting of the rest, and the errors."""
    varied = _varied(rows)
    titles = np.array([describe({name: row[name] for name in varied[2:]}) for row in rows])
    if not varied or len(set(titles)) > MAX_PANELS:
        varied, titles = ["run"], np.full(len(rows), "")
    x_name, y_name, *_ = *varied, "imbalance"
    settings = dict.fromkeys(titles)
    figure, (*maps, bottom) = panels(len(settings) + 1, height=3 + 2.5 * len(settings), sharex=True)

    x, x_is_wide = _coordinates(rows, x_name)
    y, y_is_wide = _coordinates(rows, y_name)
    outcomes = np.array([row["outcome"] or "failed" for row in rows])
    marks = {}
    for title, ax in zip(settings, maps, strict=True):
        for outcome, (colour, marker) in MARKS.items():
            if (chosen := (outcomes == outcome) & (titles == title)).any():
                marks[outcome] = ax.scatter(x[chosen], y[chosen], 40, colour, marker=marker, label=outcome)
        ax.set(ylabel=y_name, title=title, xmargin=0.04, ymargin=0.04)
        if y_name == "imbalance":
            ax.set(ylabel="imbalance (0 if there is none)", ylim=(-1.1, 1.1))
        elif y_is_wide:
            ax.set_yscale("log")

    errors = np.array([row["error_estimate"] for row in rows], float)
    bottom.plot(x, errors, ".")
    bottom.set(xlabel=x_name, ylabel="estimated error", xmargin=0.04)
    if not np.isnan(errors).all():
        bottom.set_yscale("log")
    if x_is_wide and x_name != "run":
        bottom.set_xscale("log")
    elif isinstance(ticks := bottom.xaxis.get_major_locator(), MaxNLocator):
        ticks.set_params(nbins=6, integer=x_name == "run")
    figure.legend(handles=marks.values(), loc="outside upper center", ncols=3)
    return png(figure)


def _varied(rows: Rows) -> list[str]:
    """The parameters that differ between the runs, those with the most values first."""

    def count(*names: str) -> int:
        return len(set(map(itemgetter(*names), rows)))

    follows_alpha = count("alpha", "beta") == count("alpha")
    varied = [name for name in RUN_DEFAULTS if count(name) > 1 and not (name == "beta" and follows_alpha)]
    return sorted(varied, key=count, reverse=True)


def _coordinates(rows: Rows, name: str) -> tuple[Array, bool]:
    """The values of a column, as numbers or as labels, and whether they span a wide range."""
    values = [row[name] for row in rows]
    if name in ("dimension", "method") or (name == "steps" and None in values):
        return np.array(values, str), False
    numbers = np.nan_to_num(np.array(values, float))
    return numbers, 0 < numbers.min() <= numbers.max() / WIDE
