"""What is timed. Each case is a plain script, which any release and the live page's editor can run."""

import json
import os
import subprocess
import sys
from typing import NamedTuple

from ..runs.workers import ONE_THREAD

SCRIPT = """
import json, pathlib, tempfile, time, numpy as np, quantum_beating as qb
def paper(sigma=0.6, well=(3, -0.5, -0.5)):
    return qb.Problem.beating(qb.DoubleWell(*well), sigma=sigma)
{before}
start = time.perf_counter()
result = {timed}
print(json.dumps([time.perf_counter() - start, {note}]))
"""
ESTIMATE = "f'estimate {result:.1e}'"
TRUE_ERROR = (
    "f'error {abs(result.charges(range(201)) - qb.solve(paper(), 200, 1e-12).charges(range(201))).max():.1e}'"
)
# A new process inherits the peak that `resource` gives, so the memory is read from Linux itself.
MEMORY = (
    "''.join(' '.join(line.split()) for status in pathlib.Path('/').glob('proc/self/status')"
    " for line in status.read_text().splitlines() if line.startswith('VmHWM'))"
)
SQUARE_PULSE = (
    "qb.Problem(qb.State(3, [0.3], [[0.4, 0.2]]), [-1, -1], 0.3, lambda t: (1.5 if 20 <= t < 30 else 1, 1))"
)
IN_SPACE = "(3, -0.5, -0.5, 3)"
PICTURE = "solution.wavefunction(np.linspace(0, 200, 400), np.linspace(-60, 60, 400))"
GRID = (
    "folder = tempfile.TemporaryDirectory()\n"
    "grid = dict(sigma=np.linspace(0.1, 0.7, 20), alpha=np.linspace(0.05, 0.5, 10), tol=1e-7)"
)


class Case(NamedTuple):
    """Python text: what is ``timed``, what comes ``before``, and a ``note`` on the ``result``."""

    timed: str
    note: str = "''"
    before: str = ""
    repeats: int = 3

    @property
    def script(self) -> str:
        """It prints the seconds and the note, as JSON."""
        return SCRIPT.format_map(self._asdict())

    def run_side_by_side(self, packages: list[str]) -> list[tuple[float, str]]:
        """The seconds and the note of the package in each of these folders, each in a new process.

        They run at the same time, since a machine's speed drifts.
        """
        command = [sys.executable, "-P", "-c", self.script]
        environments = (os.environ | ONE_THREAD | {"PYTHONPATH": package} for package in packages)
        processes = [subprocess.Popen(command, env=each, stdout=subprocess.PIPE) for each in environments]
        outputs = [process.communicate()[0] for process in processes]
        if not all(outputs):
            raise RuntimeError("a script of the benchmark has failed")
        return [json.loads(output) for output in outputs]


# Unless a name says otherwise, a case has the paper's well and state, sigma = 0.6 and t <= 200.
PARTS = {
    "waiting": {
        "with the estimate": Case("qb.solve(paper(), 200).estimate_error()", ESTIMATE),
        "the same in space": Case(f"qb.solve(paper(0.6, {IN_SPACE}), 200).estimate_error()", ESTIMATE),
        "set (A), t <= 2": Case("qb.solve(paper(0.6, (0.5, -8, -4)), 2).estimate_error()", ESTIMATE),
        "set (B), t <= 10": Case("qb.solve(paper(0.6, (5, -10, -4)), 10).estimate_error()", ESTIMATE),
        "the well of Fig. 5, t <= 1": Case(
            "qb.solve(paper(0.6, (2.5, -150, -10)), 1).estimate_error()", ESTIMATE
        ),
    },
    "own": {
        "the paper's run, tol = 1e-8": Case("qb.solve(paper(), 200, 1e-8)"),
        "a square pulse, t <= 60": Case(f"qb.solve({SQUARE_PULSE}, 60, 1e-8)"),
        "a packet, t <= 120": Case(
            "qb.solve(qb.Problem(qb.State.packet(3, -30, 3, 0.3), [-3, -3], 0.5), 120, 1e-8)"
        ),
    },
    "accuracy": {
        "adaptive, tol = 1e-6": Case("qb.solve(paper(), 200, 1e-6)", TRUE_ERROR),
        "product, 50,000 steps": Case("qb.solve(paper(), 200, method='product', steps=50_000)", TRUE_ERROR),
    },
    "spikes": {
        "sigma = 0.98, tol = 1e-8": Case("qb.solve(paper(0.98), 200, 1e-8)", MEMORY),
        "the same for t <= 2000": Case("qb.solve(paper(0.98), 2000, 1e-8)", MEMORY, repeats=1),
    },
    "picture": {
        "400 x 400 points, sigma = 0.9": Case(PICTURE, before="solution = qb.solve(paper(0.9), 200)"),
    },
    "sweep": {
        "200 runs on one core": Case(
            "qb.sweep(grid, folder.name, jobs=1, progress=False)", before=GRID, repeats=1
        ),
        "200 runs on two cores": Case(
            "qb.sweep(grid, folder.name, jobs=2, progress=False)", before=GRID, repeats=1
        ),
    },
}

WARM_UP = (
    "qb.solve(paper(), 1, 1e-5)"  # as on the live page, a short run has already made the solver's tables
)
IN_BROWSER = {
    "tol = 1e-5": Case("qb.solve(paper(), 200, 1e-5)", before=WARM_UP),
    "its wave function at 100 x 150 points": Case(
        "solution.wavefunction(np.linspace(0, 200, 100), np.linspace(-20, 20, 150))",
        before="solution = qb.solve(paper(), 200, 1e-5)",
    ),
    "sigma = 0.3, t <= 5000, tol = 1e-5": Case("qb.solve(paper(0.3), 5000, 1e-5)", before=WARM_UP),
    "sigma = 0.98, tol = 1e-6": Case("qb.solve(paper(0.98), 200, 1e-6)", before=WARM_UP),
}
