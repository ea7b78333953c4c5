"""Links from a chapter to the live page, whose address holds the parameters of a run."""

import html
import os
from collections.abc import Iterable

import numpy as np
from matplotlib.figure import Figure

from ..parameters.values import RUN_DEFAULTS, Given, refuse_unknown
from ..runs.sources import inline_scripts
from .front_end import has_reader, show

SERVED = "http://127.0.0.1:8000/book/"  # where `serve` shows the site; JupyterLab has no such page
HUB_VARIABLES = ("BINDER_LAUNCH_HOST", "BINDER_REPO_URL", "JUPYTERHUB_USER")  # set on Binder and its kin
Cell = tuple[float, float, Given]


def address(values: Given) -> str:
    """The live page for this run. Defaults are left out, and so is a ``beta`` that follows from ``alpha``.

    Examples:
        >>> address({"a": 3.0, "alpha": 0.6, "beta": 0.8, "sigma": 0.7, "t_end": 400.0})
        'live.html#sigma=0.7&alpha=0.6&t_end=400'
    """
    refuse_unknown(values, RUN_DEFAULTS)
    given = RUN_DEFAULTS | {name: value for name, value in values.items() if value is not None}
    alpha, beta = given["alpha"], given["beta"]
    if beta is not None and beta >= 0 and abs(alpha**2 + beta**2 - 1) < 1e-15:
        given["beta"] = None
    pairs = [
        f"{name}={value}" if isinstance(value, str) else f"{name}={value:.15g}"
        for name, value in given.items()
        if name == "sigma" or value != RUN_DEFAULTS[name]  # so that the address always names a run
    ]
    return "live.html#" + "&".join(pairs)


def link(values: Given) -> str:
    """A paragraph with the link. In a notebook that was run without a reader, only the site shows it.

    On Binder or another hub there is none, since the reader's own machine serves no site.
    """
    target, words = html.escape(address(values)), "Run these values live"
    if has_reader():
        if any(name in os.environ for name in HUB_VARIABLES):
            return ""
        link = f'<a href="{SERVED}{target}" target="_blank">{words}</a>'
        return f"<p>{link} (after <code>quantum-beating serve</code>)</p>"
    return f'<p class="live-link" hidden><a href="{target}">{words}</a></p>'


def show_cell_links(figure: Figure, cells: Iterable[Cell]) -> None:
    """On the site, make each cell of an even grid a link. The figure must have just been shown."""
    xs, ys, runs = zip(*cells, strict=True)
    to_figure = figure.axes[0].transData + figure.transFigure.inverted()
    centres = 100 * to_figure.transform(np.column_stack([xs, ys]))
    columns = len(set(xs))
    size = np.ptp(centres, axis=0) / np.maximum([columns - 1, len(set(ys)) - 1], 1)
    varying = [name for name in runs[0] if any(run[name] != runs[0][name] for run in runs)]
    links = "".join(
        f'<a href="{html.escape(address(run))}" style="left:{x:.2f}%;bottom:{y:.2f}%" '
        f'title="Run live: {", ".join(f"{name} = {run[name]:.3g}" for name in varying)}"></a>'
        for (x, y), run in zip(centres - size / 2, runs, strict=True)
    )
    script = inline_scripts("chapter/cell_links.js")
    page = (
        f'<div class="cell-links" hidden data-columns="{columns}" '
        f'style="--width:{size[0]:.2f}%;--height:{size[1]:.2f}%">{links}</div>'
        '<p class="live-link" hidden>Click a mark to run it live. With a keyboard, tab to the map, move with '
        f"the arrow keys, and press Enter.</p>{script}"
    )
    # The PDF has no use for the links, but its build fails on an output with no form that it can read.
    show({"text/html": page, "text/markdown": "<!-- links to the live page -->"})
