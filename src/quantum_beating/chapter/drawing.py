"""What chapters add to figures of their own."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..physics.arguments import Array
from ..plots.style import LEFT, RIGHT


def legend_above(figure: Figure, ax: Axes, columns: int = 4) -> None:
    """Put the legend of ``ax`` above all panels, where it hides no curve.

    It has so many ``columns``, or fewer if the figure is too narrow for them.

    Examples:
        >>> from matplotlib import pyplot
        >>> figure, ax = pyplot.subplots(layout="constrained")
        >>> _ = ax.plot([0, 1], label="rising")
        >>> legend_above(figure, ax)
        >>> len(figure.legends)
        1
        >>> pyplot.close(figure)
    """
    for count in range(columns, 0, -1):
        legend = figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=count)
        if count == 1 or legend.get_window_extent().width <= figure.bbox.width:
            return
        legend.remove()


def intensity_curves(ax: Axes, t: Array, q: Array, reference: str = "", **options: Any) -> None:
    """Draw the intensities of the charges ``q``, which have a row for each of the times ``t``.

    The curves of a named ``reference`` are thin and dashed. Other keywords go to Matplotlib's ``plot``.
    For a whole solution, use ``quantum_beating.plot_intensities``, which chooses the times.

    Examples:
        >>> from matplotlib import pyplot
        >>> import quantum_beating as qb
        >>> t = np.linspace(0, 50)
        >>> figure, ax = pyplot.subplots()
        >>> intensity_curves(ax, t, qb.DoubleWell(3, -0.5, -0.5).charges(t, 0.6, 0.8), reference="exact")
        >>> [line.get_label() for line in ax.lines]
        ['left well, exact', 'right well, exact']
        >>> pyplot.close(figure)
    """
    if reference:
        options = {"linestyle": "--", "linewidth": 0.9, "alpha": 0.65} | options
    for j, (colour, side) in enumerate([(LEFT, "left"), (RIGHT, "right")]):
        ax.plot(
            t,
            np.abs(q[:, j]) ** 2,
            color=colour,
            label=f"{side} well{reference and ', '}{reference}",
            **options,
        )
    ax.set(xlabel="time $t$", ylabel="intensity $|q_j|^2$")
