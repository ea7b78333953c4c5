"""With values from their whole ranges, the five chapters refuse by name, or find what the package finds.

``DRAWS=20`` in the environment makes so many draws for each chapter.
"""

import json
import os
import traceback
from pathlib import Path

import numpy as np
import pytest

import quantum_beating as qb
from quantum_beating.chapter.page import Page
from quantum_beating.parameters.notebooks import declared_parameters, read_notebook
from quantum_beating.runs.outputs import as_json

BOOK = Path(__file__).resolve().parents[2] / "book"
SEEDS = range(int(os.environ.get("DRAWS", 2)))
pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore")]


def draw(random):
    """Each is log-uniform. Most lie where two states beat and a run is short, and some lie anywhere."""

    def between(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    def anywhere(low, high, usually):
        return between(low, high) if random.random() < 0.1 else float(np.clip(usually, low, high))

    def power():
        return float(random.choice([0, random.uniform(0, 0.85), between(1.05, 10)], p=[0.15, 0.55, 0.3]))

    a = between(1e-4, 1e4)
    left = anywhere(1e-8, 1e4, usually=between(1, 10 ** random.uniform(0.5, 3)) / a)
    right = anywhere(1e-8, 1e4, usually=left * random.choice([1, between(0.9, 1.1), between(0.2, 5)]))
    values = {
        "a": a,
        "gamma1": -left,
        "gamma2": right * float(random.choice([-1, 0, 1], p=[0.9, 0.04, 0.06])),
        "alpha": float(random.choice([random.uniform(-1, 1), 0, 1], p=[0.86, 0.07, 0.07])),
        "beta": between(0.01, 100) if random.random() < 0.2 else None,
        "sigma": power(),
        "sigmas": [power() for _ in range(random.integers(1, 4))],
        "t_end": anywhere(1e-12, 1e9, usually=between(0.1, 100) / max(left, right) ** 2),
        "tol": between(1e-12, 1e-2),
        "steps": round(between(1, 3000) if random.random() < 0.3 else between(200, 3000)),
    }
    return values


def of_spectra(well, p):
    energies = [state.energy for state in well.bound_states()]
    return {"energies": energies, "splitting": (well.splitting or None) if len(energies) == 2 else None}


def error_of_intensities(well, p, **options):
    run = qb.solve(qb.Problem.beating(well, p["alpha"], p["beta"]), p["t_end"], partial=True, **options)
    if run.stopped:
        return None
    t = np.linspace(0, p["t_end"], max(p["steps"], 1000) + 1)
    exact = well.density(t, [-well.a, well.a], p["alpha"], p["beta"])
    return abs(abs(run.charges(t)) ** 2 - exact).max() / exact.max()


def of_beating_states(well, p):
    return {
        "period": well.period,
        "adaptive_error": error_of_intensities(well, p, tol=p["tol"]),
        "paper_error": error_of_intensities(well, p, method="paper", steps=p["steps"]),
    }


def of_asymmetric_case(well, p):
    """The masses on the left, half a period apart, by a plain integral on each side of the kink."""
    widths = np.outer([1 / state.rates[0] for state in well.bound_states()], np.geomspace(1e-7, 40, 4000))
    x = np.unique((-well.a + np.append(widths, -widths)).clip(None, 0))
    left = np.trapezoid(well.density([0, well.period / 2], x, p["alpha"], p["beta"]), x)
    share = np.ptp(left) / well.superposition(p["alpha"], p["beta"]).mass
    return of_spectra(well, p) | {"swinging_share": pytest.approx(share, abs=1e-5)}


def of_quadratures(well, p):
    problem = qb.Problem.beating(well, p["alpha"], p["beta"], p["sigma"])
    reference = qb.solve(problem, p["t_end"], 1e-8, partial=True)
    counts = [p["steps"] // 2**n for n in range(4, -1, -1)]
    found = {"step_counts": counts, "blow_up_time": reference.blow_up_time}

    until = 0.9 * reference.t_end if reference.stopped else p["t_end"]

    def error(method, steps):
        run = qb.solve(problem, until, method=method, steps=steps, partial=True)
        return None if run.stopped else abs(run.charges(run.times) - reference.charges(run.times)).max()

    return found | {f"{method}_errors": [error(method, n) for n in counts] for method in ("product", "paper")}


def of_nonlinear_suppression(well, p):
    rows = []
    for sigma in p["sigmas"]:
        run = qb.solve(
            qb.Problem.beating(well, p["alpha"], p["beta"], sigma), p["t_end"], p["tol"], partial=True
        )
        error = run.estimate_error(run.trusted_until)
        verdict = run.verdict(error)
        t = np.linspace(run.times[:-1], run.times[1:], 100).ravel()
        highest = None if run.stopped else pytest.approx(abs(run.charges(t)).max() ** 2, rel=1e-3)
        crossing = None if run.stopped else verdict.last_crossing
        rows.append((verdict.outcome, crossing, highest, error if error < np.inf else None, run.blow_up_time))
    names = "outcomes", "last_crossings", "highest_intensities", "error_estimates", "blow_up_times"
    return dict(zip(names, map(list, zip(*rows, strict=True)), strict=True))


CHAPTERS = (of_spectra, of_beating_states, of_asymmetric_case, of_quadratures, of_nonlinear_suppression)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("truth", CHAPTERS, ids=lambda truth: truth.__name__.removeprefix("of_"))
def test_a_run_is_refused_by_name_or_finds_the_packages_answer(without_a_kernel, monkeypatch, truth, seed):
    path = BOOK / f"{truth.__name__.removeprefix('of_')}.ipynb"
    drawn = draw(np.random.default_rng([seed, CHAPTERS.index(truth)]))
    values = {name: drawn[name] for name in declared_parameters(read_notebook(path)) if name in drawn}
    found = {}
    monkeypatch.setattr(Page, "found", lambda _, **findings: found.update(as_json(findings)))
    print(values)
    try:
        names, _ = without_a_kernel(path, json.dumps(values))
    except ValueError as refusal:
        cells = [frame.filename for frame in traceback.extract_tb(refusal.__traceback__)]
        if not any(cell.startswith("# Set-up") for cell in cells):
            raise
        assert any(name in str(refusal) for name in (*values, "beating period"))
        print("refused:", refusal)
        return
    p = {name: names[name] for name in values}
    expected = truth(qb.DoubleWell(p["a"], p["gamma1"], p["gamma2"]), p)
    assert found.keys() == expected.keys()
    for name, value in expected.items():
        assert agree(found[name], value, is_an_error="_error" in name), name


def agree(found, expected, is_an_error):
    """An error is measured at other times than in the chapter, and may be mere rounding."""
    if isinstance(expected, list):
        return all(agree(*pair, is_an_error) for pair in zip(found, expected, strict=True))
    if isinstance(expected, float):
        return found == pytest.approx(expected, rel=1e-2 if is_an_error else 1e-9, abs=1e-13 * is_an_error)
    return found == expected
