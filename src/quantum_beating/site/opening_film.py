"""The film on the opening page: a particle that starts on the left, in linear and in nonlinear wells."""

import json

import numpy as np

from ..physics.arguments import Array
from ..physics.model.problem import Problem
from ..physics.model.wells import DoubleWell
from ..physics.solve import solve
from ..plots.style import DPI, LEFT, RIGHT, book_style, panels, png
from ..runs.sources import inline_scripts

WELL = DoubleWell(3, -0.5, -0.5)
PANELS = {0.0: "Linear wells: the particle beats", 0.3: "Nonlinear wells: it is trapped"}
ALPHA = 0.5**0.5  # equal shares of the two bound states, which make the deepest beat
TIMES = np.linspace(0, 2 * WELL.period, 195).round(1)
STILL = 49  # the frame that stands where nothing may move
X = np.linspace(-12, 12, 97)
BOX = 400, 190  # the width and height of a panel's drawing
SCRIPTS = ("chapter/player.js", "site/film.js")
ALT = "The density in two wells. In linear wells it swings between them; in nonlinear wells it stays in one."


def densities() -> Array:
    """|ψ|²; shape (times, panels, positions)."""
    runs = [solve(Problem.beating(WELL, ALPHA, sigma=sigma), TIMES[-1], 1e-6) for sigma in PANELS]
    return np.stack([np.abs(run.wavefunction(TIMES, X)) ** 2 for run in runs], axis=1)


@book_style()
def still(density: Array, dpi: int = DPI) -> bytes:
    """The whole film as one PNG picture, for paper."""
    figure, axes = panels(1, 2, height=2.7, sharey=True)
    for n, (ax, title) in enumerate(zip(axes, PANELS.values(), strict=True)):
        mesh = ax.pcolormesh(TIMES, X, density[:, n].T, vmin=0, vmax=0.3, shading="gouraud")
        ax.set(xlabel="time $t$")
        ax.set_title(title, fontsize=11)
    axes[0].set_ylabel("position $x$")
    figure.colorbar(mesh, ax=axes, label=r"density $|\psi|^2$", extend="max")
    return png(figure, dpi)


def player(density: Array) -> str:
    """The film as HTML that needs nothing else. Without scripts it stays hidden, and the still is shown."""
    width, height = BOX
    scale, top = width / np.ptp(X), height / (1.05 * density.max())
    ticks = "".join(
        f'<path d="M{-width / 2},{-level * top:.1f}h{width}" class="grid"/>'
        f'<text x="{-width / 2}" y="{-level * top - 3:.1f}">{level:g}</text>'
        for level in np.arange(0.2, density.max(), 0.2)
    )
    wells = "".join(
        f'<circle cx="{y * scale}" r="5" fill="{colour}"/>'
        f'<text x="{y * scale}" y="22" text-anchor="middle">{side}</text>'
        for y, colour, side in ((-WELL.a, LEFT, "left well"), (WELL.a, RIGHT, "right well"))
    )
    drawings = "".join(
        f'<div><b>{title}</b><svg viewBox="{-width / 2} {-height} {width} {height + 28}" '
        f'role="img" aria-label="{ALT}">'
        f'<linearGradient id="sides{n}"><stop offset="50%" stop-color="{LEFT}"/>'
        f'<stop offset="50%" stop-color="{RIGHT}"/>'
        f'</linearGradient>{ticks}<polygon fill="url(#sides{n})"/>{wells}'
        f'<text x="{width / 2}" y="{14 - height}" text-anchor="end">density |ψ|², σ = {sigma:g}</text>'
        "</svg></div>"
        for n, (sigma, title) in enumerate(PANELS.items())
    )
    data = {
        "times": TIMES.tolist(),
        "x": (X * scale).round(1).tolist(),
        "frames": (density * top).round(1).tolist(),
    }
    return (
        f'<div class="film">'
        f'<script type="application/json">{json.dumps(data, separators=(",", ":"))}</script>'
        f'<div class="film-panels">{drawings}</div>'
        f'<div class="film-controls"><button type="button">Play</button>'
        f'<input type="range" aria-label="time" max="{len(TIMES) - 1}" value="{STILL}" autocomplete="off">'
        f"<output></output></div></div>{inline_scripts(*SCRIPTS)}"
    )
