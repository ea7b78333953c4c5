"""Pin the pickles of a release: with that release installed, run ``python store_pickles.py FOLDER``.

The file holds what a reader might have pickled, and beside each solution what the release read from it.
"""

import inspect
import lzma
import pickle
import sys
from pathlib import Path

import numpy as np

import quantum_beating as qb


def pulse(t):
    return 1 + np.outer(np.exp(-((20 * (t - 1)) ** 2)), [0.2, 0])


def readings(solution):
    """The times reach down to the first instants, in which the fastest waves are added in closed form."""
    t = solution.t_end * np.append(np.geomspace(1e-6, 0.5, 40), np.linspace(0.501, 0.9, 10))
    return {
        "t": t,
        "charges": solution.charges(t),
        "psi": solution.wavefunction(t[-1], [-4, 1]),
        "t_end": solution.t_end,
        "steps": solution.stats.steps,
        "blow_up_time": solution.blow_up_time,
    }


def stored():
    from store_pickles import pulse  # under the name by which the tests find it

    well = qb.DoubleWell(3, -0.5, -0.5)
    arguments = inspect.signature(qb.Problem).parameters
    problems = {"plain": qb.Problem.beating(well, 0.3, sigma=0.4)}
    if "drive" in arguments:
        problems["driven"] = qb.Problem.beating(qb.DoubleWell(3, -0.5, -0.6, 3), sigma=0.3, drive=pulse)
    if "fixed" in arguments:
        state = qb.State.packet(3, -5, 1, 1) + well.bound_states()[0]
        problems["packet"] = qb.Problem(state, [-1, -1], 0.3, fixed=[-0.1, 0])
    solutions = {name: qb.solve(problem, 2, 1e-5) for name, problem in problems.items()}
    solutions["uniform"] = qb.solve(problems["plain"], 2, method="product", steps=8)
    if "fixed" in arguments:
        pulsed = qb.Problem.beating(well, sigma=0.3, drive=lambda t: (1.5 if t > 1 else 1, 1))
        solutions["jump"] = qb.solve(pulsed, 2, 1e-4)
    if "response" in arguments:
        saturable = qb.Problem.beating(well, 0.3, response=lambda intensity: intensity / (1 + intensity))
        solutions["response"] = qb.solve(saturable, 2, 1e-5)
    try:
        qb.solve(qb.Problem.beating(well, 0.7, sigma=2), 9, 1e-3)
    except qb.BlowUpError as stop:
        error = stop
    solutions["blow-up"] = error.solution

    # Both leave more behind in a solution.
    solutions["plain"].estimate_error()
    verdict = solutions["plain"].verdict() if hasattr(qb, "Verdict") else None
    return {
        "well": well,
        "bound states": well.bound_states(),
        "problems": problems,
        "solutions": solutions,
        "readings": {name: readings(solution) for name, solution in solutions.items()},
        "error": error,
        "verdict": verdict,
    }


if __name__ == "__main__":
    Path(sys.argv[1], "pickles.xz").write_bytes(lzma.compress(pickle.dumps(stored())))
