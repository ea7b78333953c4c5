"""The parts of the benchmark. Each time is the first solve of a new process, imports aside."""

import platform
import tempfile
import time
from collections.abc import Callable, Iterable
from typing import Any

import loky
import numpy as np

from ..parameters.values import refuse_unknown
from ..physics.model.problem import Problem
from ..physics.model.wells import DoubleWell
from ..physics.solve import solve
from ..runs.sweep import sweep
from .in_browser import live_page, what_is_missing
from .side_by_side import by_turns, own_problems, solves_side_by_side, sweep_side_by_side

TIMES = np.arange(1.0, 201)
GRID = {
    "sigma": np.linspace(0.1, 0.7, 20).tolist(),
    "alpha": np.linspace(0.05, 0.5, 10).tolist(),
    "tol": 1e-7,
}


# Each prints its seconds and its megabytes. A new process inherits the peak that `resource` gives, so the
# memory is read from Linux itself.
SOLVE = """
import pathlib, re, time, quantum_beating as qb
start = time.perf_counter()
problem = qb.Problem.beating(qb.DoubleWell(3, -0.5, -0.5), sigma={sigma})
qb.solve(problem, {t_end}, **{options}).charges(range(1, 201))
seconds, status = time.perf_counter() - start, pathlib.Path("/proc/self/status")
peak = re.search(r"VmHWM:\\s*(\\d+) kB", status.read_text()) if status.exists() else None
print(f"[{{seconds}}, {{int(peak[1]) * 1024 / 1e6 if peak else 'NaN'}}]")
"""
PICTURE = """
import time, numpy as np, quantum_beating as qb
solution = qb.solve(qb.Problem.beating(qb.DoubleWell(3, -0.5, -0.5), sigma={sigma}), 200)
start = time.perf_counter()
solution.wavefunction(np.linspace(0, 200, 400), np.linspace(-60, 60, 400))
print([time.perf_counter() - start, 0])
"""


def _problem(sigma: float) -> Problem:
    return Problem.beating(DoubleWell(3, -0.5, -0.5), sigma=sigma)


def _solving(sigma: float, t_end: float, options: dict[str, Any]) -> str:
    return SOLVE.format(sigma=sigma, t_end=t_end, options=options)


def _accuracy() -> None:
    truth = solve(_problem(0.6), 200, 1e-12).charges(TIMES)

    def cheapest(target: float, method: str, name: str, ladder: Iterable[float]) -> dict[str, Any]:
        for value in ladder:
            options: dict[str, Any] = {"method": method, name: value}
            error = np.abs(solve(_problem(0.6), 200, **options).charges(TIMES) - truth).max()
            if error <= target:
                break
        print(f"  {method}, {name} = {value:g}: error {error:.1e} (wanted {target:.0e})")
        return options

    print("sigma = 0.6, t <= 200, error at t = 1, 2, ...")
    settings = [
        cheapest(1e-7, "adaptive", "tol", (m * 10.0**-n for n in range(6, 10) for m in (7, 5, 3, 2, 1))),
        cheapest(1e-5, "product", "steps", range(44_000, 80_001, 2000)),
    ]
    adaptive, product = by_turns([_solving(0.6, 200, options) for options in settings])
    print(f"  adaptive: {adaptive[0]:.3f} s; product: {product[0]:.2f} s")
    print(f"  the adaptive method is {product[0] / adaptive[0]:.0f} times faster")


def _spikes() -> None:
    for sigma in (0.6, 0.98):
        print(f"sigma = {sigma}, tol = 1e-8")
        short, long = by_turns([_solving(sigma, t_end, {"tol": 1e-8}) for t_end in (200, 2000)])
        print(f"  t <= 200: {short[0]:.2f} s, {short[1]:.0f} MB")
        print(f"  t <= 2000: {long[0]:.2f} s, {long[1]:.0f} MB; {long[0] / short[0]:.1f} times the time")


def _pictures() -> None:
    print("the wave function at 400 x 400 points, t <= 200, |x| <= 60")
    for sigma in (0.6, 0.9):
        ((seconds, _),) = by_turns([PICTURE.format(sigma=sigma)])
        print(f"  sigma = {sigma}: {seconds:.1f} s")


def _sweep(against: str | None) -> None:
    print("a sweep of 200 runs to t = 200 at tol = 1e-7, with error estimates and files")
    if against:
        sweep_side_by_side(GRID, against)
        return
    seconds = []
    for jobs in (1, 2):
        with tempfile.TemporaryDirectory() as folder:
            start = time.perf_counter()
            sweep(GRID, folder, jobs=jobs, progress=False)
            seconds.append(time.perf_counter() - start)
    one, two = seconds
    print(f"  one core: {one:.1f} s; two cores: {two:.1f} s; {one / two:.2f} times faster")


def benchmark(parts: list[str], against: str | None = None) -> None:
    """Print the timings of the named parts, or of all."""
    known: dict[str, Callable[[], None]] = {
        "waiting": lambda: solves_side_by_side(against),
        "own": own_problems,
        "accuracy": _accuracy,
        "spikes": _spikes,
        "picture": _pictures,
        "sweep": lambda: _sweep(against),
        "live": lambda: live_page(against),
    }
    refuse_unknown(parts, known, "part")
    if "live" in parts and (missing := what_is_missing()):
        raise ValueError(missing)
    machine = f"{loky.cpu_count()} cores, {platform.machine()}"
    print(f"{machine}, Python {platform.python_version()}, NumPy {np.__version__}")
    for name in parts or known:
        known[name]()
