"""The benchmark's cases in which people wait, as plain scripts that any release of the package can run."""

import io
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from ..runs.sources import PACKAGE
from ..runs.workers import ONE_THREAD

REPEATS = 3
TIME_LIMIT = 90  # seconds; a case that takes longer is not tried again
SCRIPT = """
import time, quantum_beating as qb
start = time.perf_counter()
solution = qb.solve(qb.Problem.beating(qb.DoubleWell{well}, sigma={sigma}), {t_end}, {tol})
error = solution.estimate_error() if {estimate} else 0
print([time.perf_counter() - start, min(error, 1e300)])
"""
SWEEP = """
import tempfile, time
from quantum_beating import sweep
with tempfile.TemporaryDirectory() as folder:
    start = time.perf_counter()
    sweep({grid}, folder, jobs=1, progress=False)
    print([time.perf_counter() - start, 0])
"""
BUILD = "import sys; from quantum_beating.cli import main; sys.exit(main(['build', '--live']))"


def _script(well: tuple[float, ...], t_end: float, sigma: float = 0.6, tol: float | None = None) -> str:
    return SCRIPT.format(well=well, sigma=sigma, t_end=t_end, tol=tol, estimate=tol is None)


CASES = {
    "the paper's well, t <= 200, with the estimate": _script((3, -0.5, -0.5), 200),
    "set (A), t <= 2, with the estimate": _script((0.5, -8, -4), 2),
    "set (B), t <= 10, with the estimate": _script((5, -10, -4), 10),
    "the well of Fig. 5, t <= 1, with the estimate": _script((2.5, -150, -10), 1),
    "sigma = 0.98, t <= 200, tol = 1e-8": _script((3, -0.5, -0.5), 200, 0.98, 1e-8),
}
# Each of these is timed on the line and in space.
IN_BOTH = {
    "sigma = 0.6, t <= 200, with the estimate": (200, 0.6, None),
    "sigma = 0.3, t <= 3000, tol = 1e-8": (3000, 0.3, 1e-8),
    "sigma = 0.9, t <= 200, tol = 1e-8": (200, 0.9, 1e-8),
}
OWN_SCRIPT = """
import time, quantum_beating as qb
start = time.perf_counter()
qb.solve({problem}, {t_end}, 1e-10)
print([time.perf_counter() - start, 0])
"""
# The others are compared with the first.
OWN = {
    "the paper's run": ("qb.Problem.beating(qb.DoubleWell(3, -0.5, -0.5), sigma=0.6)", 200),
    "a square pulse": (
        "qb.Problem(qb.State(3, [0.3], [[0.4, 0.2]]), [-1, -1], 0.3, "
        "lambda t: (1.5 if 20 <= t < 30 else 1, 1))",
        60,
    ),
    "a nonlinear packet": ("qb.Problem(qb.State.packet(3, -30, 3, 0.3), [-3, -3], 0.5)", 120),
}


def at_once(script: str, *variables: dict[str, str], limit: float | None = TIME_LIMIT) -> list[list[float]]:
    """Run a script in several processes at the same time. Each gives its seconds and one more number."""
    plain = {name: value for name, value in os.environ.items() if name not in ONE_THREAD}
    command = [sys.executable, "-P", "-c", script]
    started = [subprocess.Popen(command, env=plain | more, stdout=subprocess.PIPE) for more in variables]
    found = []
    for process in started:
        try:
            output = process.communicate(timeout=limit)[0]
        except subprocess.TimeoutExpired:
            process.kill()
            process.communicate()
            output = b"[Infinity, Infinity]"
        if not output:
            raise RuntimeError("a script of the benchmark has failed")
        found.append(json.loads(output))
    return found


def by_turns(scripts: list[str]) -> list[list[float]]:
    """For each script, the medians of what it prints. They take turns, since a machine's speed drifts."""
    rounds = [[at_once(script, ONE_THREAD, limit=None)[0] for script in scripts] for _ in range(REPEATS)]
    return np.median(rounds, axis=0).tolist()


def _unpacked(commit: str, folder: str) -> str:
    """Write the files of a commit of this clone into a folder, and return where its package is."""
    command = ["git", "-C", str(PACKAGE.parents[1]), "archive", "--format=zip", commit]
    done = subprocess.run(command, capture_output=True)
    if done.returncode:
        raise ValueError(f"cannot read the commit {commit}: {done.stderr.decode().strip()}")
    with zipfile.ZipFile(io.BytesIO(done.stdout)) as archive:
        archive.extractall(folder)
    return str(Path(folder, "src"))


def site_of(commit: str, folder: str) -> Path:
    """Build the site of a commit in a folder, with its live page."""
    print(f"Building the site of {commit}, which takes a few minutes", flush=True)
    variables = os.environ | {"PYTHONPATH": _unpacked(commit, folder)}
    command = [sys.executable, "-P", "-c", BUILD]
    done = subprocess.run(
        command, cwd=folder, env=variables, capture_output=True, text=True, errors="replace"
    )
    if done.returncode:
        raise RuntimeError(f"the site of {commit} could not be built: {done.stderr.strip()}")
    return Path(folder, "_build", "html")


def own_problems() -> None:
    """Print the times of a pulse and of a packet, as multiples of the paper's run. The cases take turns."""
    print("solve alone, tol = 1e-10")
    scripts = [OWN_SCRIPT.format(problem=problem, t_end=t_end) for problem, t_end in OWN.values()]
    medians = [seconds for seconds, _ in by_turns(scripts)]
    for name, seconds in zip(OWN, medians, strict=True):
        print(f"  {name}: {seconds:.2f} s, {seconds / medians[0]:.1f} times the paper's run")


def sweep_side_by_side(grid: dict[str, Any], against: str) -> None:
    """Print the time of a sweep on one core, while that of a commit runs on another."""
    with tempfile.TemporaryDirectory() as folder:
        releases = ONE_THREAD, ONE_THREAD | {"PYTHONPATH": _unpacked(against, folder)}
        (ours, _), (theirs, _) = at_once(SWEEP.format(grid=grid), *releases, limit=None)
    print(
        f"  one core: {ours:.1f} s; {against}: {theirs:.1f} s; this takes {ours / theirs:.2f} times as long"
    )


def solves_side_by_side(against: str | None) -> None:
    """Print the timings. A commit to compare with runs at the same time, since a machine's speed drifts."""
    with tempfile.TemporaryDirectory() as folder:
        releases = [ONE_THREAD] + (
            [ONE_THREAD | {"PYTHONPATH": _unpacked(against, folder)}] if against else []
        )
        for name, script in CASES.items():
            rounds = [at_once(script, *releases)]
            while len(rounds) < REPEATS and all(math.isfinite(seconds) for seconds, _ in rounds[0]):
                rounds.append(at_once(script, *releases))
            ours, *theirs = (statistics.median(r[n][0] for r in rounds) for n in range(len(releases)))
            line = f"{name}: {ours:.2f} s" + (f", estimate {error:.1e}" if (error := rounds[0][0][1]) else "")
            if theirs and math.isfinite(theirs[0]):
                line += f"; {against}: {theirs[0]:.2f} s, {theirs[0] / ours:.2f} times as long"
            elif theirs:
                line += f"; {against}: over {TIME_LIMIT} s"
            print(line, flush=True)
    for name, case in IN_BOTH.items():
        scripts = [_script((3, -0.5, -0.5, dimension), *case) for dimension in (1, 3)]
        (on_line, _), (in_space, _) = by_turns(scripts)
        print(f"in space, {name}: {in_space:.2f} s; on the line: {on_line:.2f} s", flush=True)
    script = _script((3, -0.5, -0.5), 200, 0.9, 1e-8)
    pairs = [[at_once(script, env, env)[0][0] for env in ({}, ONE_THREAD)] for _ in range(REPEATS)]
    plain, limited = map(statistics.median, zip(*pairs, strict=True))
    print(
        f"two plain scripts at once, sigma = 0.9: {plain:.2f} s each; with one BLAS thread: {limited:.2f} s"
    )
