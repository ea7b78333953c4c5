"""The self-check of ``solve``: a run is handed out only as far as a finer run confirms it.

``tol`` bounds the error of a step, and an unstable motion amplifies that without limit.
"""

import math

import numpy as np

from ..arguments import DEFAULT_TOL, SOLVER_RANGES, Array
from ..run import TRUSTED, Run
from .error import Comparison

WRONG = 0.01  # of the largest charge so far. A run whose estimated error reaches this share is cut back
# It is cut back to where the error was this share. The margin is for a finer run that errs the same way.
RIGHT = 0.001
PUSH = "A stationary state that ends so is unstable. Give it a small push such as 0.001 of another state."
UNCHECKED = "Choose a shorter t_end, or a looser tol, which is not checked."


def is_checked_by_default(run: Run) -> bool:
    """A looser ``tol`` or a uniform grid asks for a quick look, and linear wells amplify no error."""
    return run.is_adaptive and run.tol <= DEFAULT_TOL and not run.problem.law.is_linear


def confirmed_part(comparison: Comparison) -> Run:
    """The run itself if the finer one confirms it, or else its beginning, which says why it has stopped."""
    run, finer = comparison.run, comparison.finer
    is_trusted = comparison.times <= run.trusted_until
    times = comparison.times[is_trusted]
    shares = comparison.errors[is_trusted] / _largest_so_far(run, times)
    if (shares >= WRONG).any():
        # The error may leap from one sample to the next, so the run ends at a sample at which it is right.
        end = times[: np.argmax(shares > RIGHT)].max(initial=0)
        when = times[np.argmax(shares >= WRONG)]
        cause = f"numerical errors grow to {WRONG:.0%} of the charges by t = {when:.4g}"
        return run.cut(end, f"{cause}. {_remedy(run)} {PUSH}")
    if finer.t_end < run.trusted_until:
        return run.cut(finer.t_end, f"the finer run that checks this one meets a limit there. {UNCHECKED}")
    if run.blow_up_time is not None and math.isinf(comparison.blow_up_error):
        cause = "the solution seems to blow up soon afterwards, but a finer run does not confirm that"
        return run.cut(run.trusted_until, f"{cause}. {_remedy(run)}")
    return run


def refuse_other_charges(run: Run, stored: Array, error: float | None) -> None:
    """Stop unless a run repeats the ``stored`` rows of t, Re q₁, Im q₁, Re q₂ and Im q₂.

    They may be off by their estimated ``error``, and the run by as much. A uniform grid repeats its own
    errors, and so must agree more closely.
    """
    t = stored[:, 0]
    is_compared = t <= min(run.trusted_until, TRUSTED * t[-1] if run.stopped else t[-1])
    t, charges = t[is_compared], stored[is_compared, 1::2] + 1j * stored[is_compared, 2::2]
    if error and run.is_adaptive:
        allowed = 2 * error + run.tol * run.problem.size
    else:
        allowed = RIGHT * np.abs(charges).max(initial=0)
    difference = np.abs(run.charges(t) - charges).max(axis=1)
    is_off = ~(difference <= allowed)
    if is_off.any():
        first = is_off.argmax()
        raise ValueError(
            f"at t = {t[first]:g}, the charges differ by {difference[first]:.2g} from those of the run's "
            "parameters; the charges or the parameters were edited"
        )


def _largest_so_far(run: Run, t: Array) -> Array:
    """The largest charge up to each time. It is at least the size of the state, which may be far away."""
    path = run.path
    nodes = np.add(path.starts, np.outer(path.nodes, path.lengths)).T.ravel()
    moduli = np.append(run.problem.size, np.abs(path.charges).max(axis=2))
    return np.maximum.accumulate(moduli)[nodes.searchsorted(t, "right")]


def _remedy(run: Run) -> str:
    if not run.is_adaptive:
        return "More steps may get further."
    tightest, _ = SOLVER_RANGES["tol"]
    return "A smaller tol may get further." if run.tol > tightest else "No tol gets further."
