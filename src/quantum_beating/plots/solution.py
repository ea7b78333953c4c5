"""The two pictures that most work needs, in one call each. Both return the axes that they have drawn on.

Neither fixes a limit. Matplotlib then keeps in view all that is drawn, before or after, on shared axes too.
"""

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.patches import Rectangle

from ..error_state import numpy_defaults
from ..physics.arguments import Array, real, require_line
from ..physics.reading.masses import FAINTEST
from ..physics.reading.solution import Solution
from .density import mean_density
from .style import GREY, LEFT, RIGHT, WIDTH, has_book_style, narrowing
from .swings import frames_of, traced_intensities, turns, upper_edge

MAX_SWINGS = 64  # across a figure of the book's width. Quicker ones are drawn as their envelope
MIN_SWINGS = 8  # but only if there are so many
SLOWER = 2  # an envelope goes on over swings up to so much slower, or its end would look like an event
ENVELOPE = "envelope of swings"  # in the legend
TINT = 0.09  # the opacity of an envelope, so faint that two on top of each other stay pale
EDGES = {LEFT: 2.0, RIGHT: 1.0}  # line widths. The left edge lies below, and must show where the two coincide
TALL = 1000  # an intensity that grows so many times needs a logarithmic axis
LOG_FLOOR = 1e-4  # of the highest density: the lower end of logarithmic colours
COLUMNS, ROWS = 400, 300  # of a map of the density


@numpy_defaults()
def plot_intensities(solution: Solution, ax: Axes | None = None) -> Axes:
    """Draw the intensities of the two wells against time, the left one in blue and the right one in orange.

    Where a curve oscillates too quickly for the page, its envelope is drawn in its place: a line through
    the peaks, one through the troughs, and a tint between them. The legend then has an entry that says so.
    The limits grow to hold what is drawn. To look at a part, set them afterwards.

    Args:
        solution: what ``solve`` has returned.
        ax: the axes to draw on. By default a new figure is made, with a legend.

    Examples:
        >>> from matplotlib import pyplot
        >>> import quantum_beating as qb
        >>> solution = qb.solve(qb.Problem.beating(qb.DoubleWell(3, -0.5, -0.5)), t_end=5, tol=1e-5)
        >>> ax = qb.plot_intensities(solution)
        >>> [line.get_label() for line in ax.lines]
        ['left well', 'right well']
        >>> pyplot.close(ax.figure)
    """
    _check(solution, ax)
    t, intensities = traced_intensities(solution)
    axes = ax or _new_axes()
    left = _curve_or_envelope(axes, t, intensities[:, 0], LEFT, "left well")
    right = _curve_or_envelope(axes, t, intensities[:, 1], RIGHT, "right well")
    if (left or right) and ENVELOPE not in axes.get_legend_handles_labels()[1]:
        key = Rectangle((0, 0), 0, 0, facecolor=(GREY, 2 * TINT), edgecolor=GREY, label=ENVELOPE)
        axes.add_artist(key).set(transform=axes.transAxes, in_layout=False)  # it shows only in a legend
    axes.set(xlabel="time $t$", ylabel="intensity $|q_j|^2$")
    start = solution.problem.size**2
    tall = intensities.max() > TALL * start
    if tall and axes.get_yscale() == "linear":
        _make_logarithmic(axes, start / TALL)
    end = solution.t_end * (1.02 if tall or solution.stopped else 1)  # a blow-up must not hide in the frame
    bottom = intensities.min() if axes.get_yscale() == "log" else 0
    axes.lines[-1].sticky_edges.x.extend([0, end])
    if axes.get_yscale() == "linear":
        axes.lines[-1].sticky_edges.y.append(0)
    _keep_in_view(axes, (0, end), (bottom, intensities.max()))
    if ax is None:
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)
    return axes


@numpy_defaults()
def plot_density(
    solution: Solution, ax: Axes | None = None, *, reach: float | None = None, log: bool = False
) -> Axes:
    """Draw the density as a colour map over time and position. On the line only.

    Each pixel shows the mean density over its stretch of the line, so that fringes and narrow peaks are
    drawn with their true mass. Each column is one moment. But where the density swings too quickly for the
    page, its mean over whole swings is drawn, as in a long exposure, and the label of the colours says so.

    Args:
        solution: what ``solve`` has returned.
        ax: the axes to draw on. By default a new figure is made.
        reach: how far to look on each side. By default, far enough to hold the wells and the initial state.
        log: whether the colours span four decades, which shows the faint waves that leave.

    Examples:
        >>> from matplotlib import pyplot
        >>> import quantum_beating as qb
        >>> solution = qb.solve(qb.Problem.beating(qb.DoubleWell(3, -0.5, -0.5)), t_end=5, tol=1e-5)
        >>> ax = qb.plot_density(solution, reach=8)
        >>> ax.get_ylabel()
        'position $x$'
        >>> pyplot.close(ax.figure)
    """
    _check(solution, ax)
    state = solution.problem.state
    require_line(state.dimension, "plot_density")
    reach = real("reach", state.extent if reach is None else reach, (state.a, 1e9))
    frames, edges = frames_of(solution, COLUMNS), np.linspace(-reach, reach, ROWS + 1)
    density = mean_density(solution, frames, edges, LOG_FLOOR if log else FAINTEST)
    t, top = frames.t, density.max()
    norm = LogNorm(LOG_FLOOR * top, top, clip=True) if log else Normalize(0, top)
    axes = ax or _new_axes()
    columns = np.r_[t[0], (t[:-1] + t[1:]) / 2, t[-1]]
    mesh = axes.pcolormesh(columns, edges, density.T, norm=norm, cmap="magma", rasterized=True, zorder=0)
    label = "density $|\\psi|^2$,\nquick swings averaged" if frames.averaged else "density $|\\psi|^2$"
    axes.figure.colorbar(mesh, ax=axes, label=label)
    axes.set(xlabel="time $t$", ylabel="position $x$")
    _keep_in_view(axes, (0, t[-1]), (-reach, reach))
    return axes


def _curve_or_envelope(ax: Axes, t: Array, y: Array, colour: str, label: str) -> bool:
    """Draw y(t) as a line, but as its envelope wherever a line would be a blur. Return whether any was.

    The samples must include the extremes, as those of ``traced_intensities`` do.
    """
    peaks, troughs = turns(y)
    blurred = np.ptp(t) / (MAX_SWINGS * ax.get_position().width * narrowing(ax.figure))
    periods = np.diff(t[peaks])
    quick = periods < SLOWER * blurred
    line = y.copy()
    for swings in np.split(np.arange(len(quick)), np.flatnonzero(np.diff(quick)) + 1):
        crowded = swings[periods[swings] < blurred]
        if len(crowded) >= MIN_SWINGS:
            points = peaks[crowded[0] : swings[-1] + 2]
            points = np.union1d(points, troughs[(troughs > points[0]) & (troughs < points[-1])])
            edges = upper_edge(t, -y, troughs, peaks), upper_edge(t, y, peaks, troughs)
            low, high = (np.interp(t[points], t[edge], y[edge]) for edge in edges)
            if t[-1] - t[points[-1]] < SLOWER * blurred:  # it takes in a last, unfinished swing
                rest = y[points[-1] :]
                low, high = np.append(low, min(low[-1], rest.min())), np.append(high, rest.max())
                points = np.append(points, len(t) - 1)
            ax.fill_between(t[points], low, high, facecolor=(colour, TINT))
            ax.plot(t[points], low, t[points], high, color=colour, linewidth=EDGES[colour])
            line[points[0] + 1 : points[-1]] = np.nan
    ax.plot(t, line, color=colour, linewidth=1.2, label=label)
    return bool(np.isnan(line).any())


def _make_logarithmic(ax: Axes, small: float) -> None:
    """A plain logarithm would lose a zero, or spend the page on a dip. Then it is linear near zero."""
    shared = ax.get_shared_y_axes().get_siblings(ax)
    if min(each.dataLim.y0 for each in shared) > small / TALL:
        ax.set_yscale("log")
    else:
        ax.set_yscale("symlog", linthresh=small)
    for line in (line for each in shared for line in each.lines):
        line.sticky_edges.y.clear()  # an edge at zero would cut off what is small beside the peak


def _keep_in_view(ax: Axes, x: tuple[float, float], y: tuple[float, float]) -> None:
    """Let the limits take in a rectangle. Limits that were fixed stay so, and grow only if they must."""
    ax.update_datalim(np.transpose([x, y]))
    ax.autoscale_view()
    for get, put, needed, scale in (
        (ax.get_xbound, ax.set_xbound, x, ax.get_xscale()),
        (ax.get_ybound, ax.set_ybound, y, ax.get_yscale()),
    ):
        held = [*get(), *(value for value in needed if value > 0 or scale != "log")]
        put(min(held), max(held))


def _check(solution: Solution, ax: Axes | None) -> None:
    if not isinstance(solution, Solution):
        raise ValueError(f"solution must be what solve has returned, not {type(solution).__name__}")
    if isinstance(ax, np.ndarray | list | tuple):
        raise ValueError("ax must be a single Axes, not an array of them; choose one, as in axes[0]")
    if not isinstance(ax, Axes | None):
        raise ValueError(f"ax must be a single Axes of Matplotlib, not {type(ax).__name__}")


def _new_axes() -> Axes:
    return pyplot.subplots(figsize=None if has_book_style() else (WIDTH, 3.2), layout="constrained")[1]
