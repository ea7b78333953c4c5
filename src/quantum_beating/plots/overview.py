"""The outcomes of a sweep at a glance."""

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ..parameters.values import describe
from .style import AMBER, GREEN, GREY, INK, LEFT, RIGHT, book_style, panels, png

MAX_PANELS = 8
Rows = Sequence[Mapping[str, Any]]
MARKS = {
    "beating": (GREEN, "o"),
    "trapped left": (LEFT, "<"),
    "trapped right": (RIGHT, ">"),
    "undecided": (GREY, "x"),
    "blow-up": (AMBER, "*"),
    "failed": (INK, "+"),
}


def plot_outcomes(ax: Axes, rows: Rows, x: Sequence[Any], y: Sequence[Any], size: float = 40) -> None:
    """One mark for each run, whose shape and colour give its outcome."""
    for outcome, (colour, marker) in MARKS.items():
        if chosen := [n for n, row in enumerate(rows) if (row["outcome"] or "failed") == outcome]:
            ax.scatter(
                [x[n] for n in chosen], [y[n] for n in chosen], size, colour, marker=marker, label=outcome
            )
    ax.margins(0.04)


@book_style()
def overview(rows: Rows, parameters: Sequence[str]) -> bytes:
    """Outcomes over two parameters, in a panel for each setting of the others; and the estimated errors."""
    varied = [name for name in parameters if len({row[name] for row in rows}) > 1]
    if "alpha" in varied and len({(row["alpha"], row["beta"]) for row in rows}) == len(
        {row["alpha"] for row in rows}
    ):
        varied = [name for name in varied if name != "beta"]  # it only follows alpha
    varied.sort(key=lambda name: -len({row[name] for row in rows}))
    titles = [describe({name: row[name] for name in varied[2:]}) for row in rows]
    if not varied or len(set(titles)) > MAX_PANELS:
        varied, titles = ["run"], [""] * len(rows)
    count = len(set(titles))
    figure, (*maps, bottom) = panels(count + 1, height=3 + 2.5 * count, sharex=True)

    def column(name: str, ax: Axes, scale: str) -> list[Any]:
        values = [row[name] for row in rows]
        if name == "dimension" or any(value is None or isinstance(value, str) for value in values):
            return list(map(str, values))
        if name != "run" and min(values) > 0 and max(values) >= 100 * min(values):
            ax.set(**{scale: "log"})
        return values

    x = column(varied[0], bottom, "xscale")
    for title, ax in zip(dict.fromkeys(titles), maps, strict=True):
        if len(varied) > 1:
            y = column(varied[1], ax, "yscale")
            ax.set(ylabel=varied[1], title=title)
        else:
            y = [row["imbalance"] or 0 for row in rows]
            ax.set(ylabel="imbalance (0 if there is none)", ylim=(-1.1, 1.1))
        here = [n for n in range(len(rows)) if titles[n] == title]
        plot_outcomes(ax, [rows[n] for n in here], [x[n] for n in here], [y[n] for n in here])
    if isinstance(ticks := bottom.xaxis.get_major_locator(), MaxNLocator):
        ticks.set_params(nbins=6, integer=varied == ["run"])
    known = [n for n, row in enumerate(rows) if row["error_estimate"]]
    bottom.plot([x[n] for n in known], [rows[n]["error_estimate"] for n in known], ".")
    bottom.set(xlabel=varied[0], ylabel="estimated error", yscale="log" if known else "linear")
    bottom.margins(x=0.04)
    marks = {mark.get_label(): mark for ax in maps for mark in ax.collections}
    figure.legend(handles=list(marks.values()), loc="outside upper center", ncols=3)
    return png(figure)
