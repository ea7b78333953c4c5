"""The solver for the plane, taken from the visible cells of its chapter."""

from pathlib import Path

import mpmath
import nbformat
import numpy as np
import pytest
from scipy.special import j0

import quantum_beating as qb
from quantum_beating.cli import main

CHAPTER = Path(__file__).resolve().parents[2] / "book" / "two_dimensions.ipynb"
# t, and both parts of both charges, for a = 3, gamma = -0.5, alpha = 0.1 and sigma = 0.3. They come from a
# separate program, and product integration with the kernel in time agrees with them to 2e-5.
REFERENCE = np.array(
    [
        [1, 0.74963574, 0.046248037, -0.55518976, 0.0037035639],
        [10, 0.66062063, 0.33616657, -0.57722581, -0.062481229],
        [25, 0.3738938, 0.37902444, -0.6316835, -0.50044798],
        [50, 0.16059666, 0.78615432, 0.05605013, -0.52350058],
        [75, -0.4727454, 0.24681382, 0.35117734, -0.65569612],
        [100, -0.55648731, 0.23116567, 0.51110342, 0.327474],
    ]
)


@pytest.fixture(scope="module")
def solve():
    """The cells run alone, and so they cannot lean on the notebook's parameters or on its folds."""
    code = (cell for cell in nbformat.read(CHAPTER, 4).cells if cell.cell_type == "code")
    cells = (cell for cell in code if not cell.metadata.get("tags"))
    names = {}
    while "solve_in_plane" not in names:
        exec(next(cells).source, names)
    return names["solve_in_plane"]


def bound_state(a, gamma, sign):
    """The decay rate and the charges of a normalised state, whose mass is integrated over the wave number."""
    kappa = mpmath.findroot(
        lambda k: mpmath.log(-gamma / 2 / k) + sign * mpmath.besselk(0, 2 * a * k), -gamma / 2
    )
    p = np.linspace(0, 400, 400_001)
    mass = np.trapezoid(p * (1 + sign * j0(2 * a * p)) / (p**2 + float(kappa) ** 2) ** 2, p) / np.pi
    return float(kappa), np.array([1, sign]) / np.sqrt(mass)


@pytest.mark.slow
def test_it_meets_the_reference(solve):
    t, q = solve(3, -0.5, 0.1, 0.3, 100, 4000)
    rows = 40 * REFERENCE[:, 0].astype(int)
    assert q.shape == (len(t), 2) and t[rows] == pytest.approx(REFERENCE[:, 0])
    assert abs(q[rows] - REFERENCE[:, 1::2] - 1j * REFERENCE[:, 2::2]).max() < 1e-4


@pytest.mark.parametrize(("a", "gamma"), [(3, -0.5), (1, -2)])
def test_the_linear_beat_is_exact(solve, a, gamma):
    t, q = solve(a, gamma, 0.6, 0, 10, 100)
    states = bound_state(a, gamma, 1), bound_state(a, gamma, -1)
    even, odd = (np.outer(np.exp(1j * kappa**2 * t), charges) for kappa, charges in states)
    assert t[-1] == 10 and abs(q - 0.6 * even - 0.8 * odd).max() < 2e-5


@pytest.mark.parametrize("case", [(3, -0.5, 0.1, 0.3, 40), (1, -2, 0.3, 0.1, 5)])
def test_it_is_of_second_order(solve, case):
    ends = [solve(*case, steps)[1][steps] for steps in (200, 400, 800)]
    first, second = abs(np.diff(ends, axis=0)).max(axis=1)
    assert np.log2(first / second) == pytest.approx(2, abs=0.25)


def test_another_well_is_the_reference_in_other_units(solve):
    """Lengths shrink tenfold, so times shrink a hundredfold and normalised charges grow tenfold."""
    _, q = solve(0.3, -5, 0.1, 0.3, 0.1, 500)
    assert abs(q[-1] / 10 - REFERENCE[1, 1::2] - 1j * REFERENCE[1, 2::2]).max() < 1e-4


@pytest.mark.slow
@pytest.mark.parametrize("steps", [125, 500, 2000])
def test_it_ends_at_the_collapse(solve, steps):
    t, q = solve(3, -0.5, 0.1, 0.4, 25, steps)
    assert q.shape == (len(t), 2) and t[-1] == pytest.approx(20.095, abs=3 * 25 / steps)


def test_it_does_not_jump_to_a_distant_root(solve):
    """At so weak a power the equations of a step still have a root after the collapse."""
    assert solve(3, -0.5, 0.9**0.5, 0.25, 30, 300)[0][-1] < 21


def test_a_quick_start_is_no_collapse(solve):
    """All the mass is in one well, whose charge changes by a large share in the first step of any grid."""
    assert solve(50, -1, 0.5**0.5, 0.05, 10, 200)[0][-1] == 10


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"a": 2.2}, "no odd state"),
        ({"gamma": 0.5}, "no odd state"),
        ({"alpha": 1.1}, "alpha"),
        ({"sigma": -1}, "sigma"),
        ({"t_end": 0}, "t_end"),
        ({"steps": 2}, "steps"),
    ],
)
def test_bad_input_is_named(solve, change, cause):
    with pytest.raises(ValueError, match=cause):
        solve(**dict(a=3, gamma=-0.5, alpha=0.1, sigma=0.3, t_end=10, steps=100) | change)


def test_the_package_points_to_the_chapter(tmp_path, capsys):
    with pytest.raises(ValueError, match=CHAPTER.stem):
        qb.DoubleWell(3, -0.5, -0.5, dimension=2)
    with pytest.raises(ValueError, match=CHAPTER.stem):
        qb.sweep({"dimension": [1, 2]}, tmp_path / "sweep")
    experiment = str(CHAPTER.with_stem("experiment"))
    assert main(["run", experiment, "-p", "dimension", "2", "--out", str(tmp_path / "run")]) == 2
    assert CHAPTER.stem in capsys.readouterr().err
    with pytest.raises(ValueError, match="1 or 3, not 4$"):
        qb.DoubleWell(3, -0.5, -0.5, dimension=4)
