"""``solve``: its arguments, the choice of method, the self-check, and what an early end means."""

import warnings

import numpy as np

from ..error_state import numpy_defaults
from .adaptive.integrator import MAX_STEPS, Integrator
from .arguments import DEFAULT_TOL, METHODS, real, require_line, shown, whole
from .errors import BlowUpError, ResolutionError
from .model.drive import Sine
from .model.problem import Problem, freeze
from .paper.uniform import UniformIntegrator
from .polynomials import ORDER
from .reading.check import is_checked_by_default
from .reading.solution import Solution, analysis_of
from .run import Run
from .stepping import Method, run_to_the_end

LEAST_TURN, MOST_TURN = ORDER / 4, ORDER  # radians that a step covers, at a tight and at a loose tolerance


def solve(
    problem: Problem,
    t_end: float,
    tol: float | None = None,
    method: str = "adaptive",
    steps: int | None = None,
    *,
    partial: bool = False,
    progress: bool = False,
    check: bool | None = None,
) -> Solution:
    """Solve the charge equations (38) from 0 to ``t_end``.

    At the default ``tol`` or a tighter one, a nonlinear solution is checked against a finer run. If its
    estimated error would reach 1% of the largest charge so far, it ends where that was 0.1%.

    Args:
        problem: the initial state and the wells.
        t_end: the final time.
        tol: for the adaptive method, the error allowed in each step, relative to the size of the charges;
            1e-9 by default. ``Solution.estimate_error`` tells what the motion has made of it. The other
            methods ignore it.
        method: ``"adaptive"``; ``"paper"``, which is (46), (51) and (53) with the paper's stopping rule; or
            ``"product"``, which is (46) and (50) corrected, iterated to convergence. The last two are for
            undriven wells on a line.
        steps: for the last two, the number of equal time steps.
        partial: whether a run that ends early is returned as far as it has got, in place of the two errors
            below. ``Solution.stopped`` then says why it has ended.
        progress: whether to show a progress bar, once the run has taken two seconds.
        check: ``True`` checks any run in that way, and ``False`` none. The check takes a little longer than
            the run itself, and ``estimate_error`` then costs nothing.

    Raises:
        BlowUpError: if the charges become infinite before ``t_end``.
        ResolutionError: if the solution outruns double precision or the work limit, or fails the check.

    >>> from quantum_beating import DoubleWell
    >>> solution = solve(Problem.beating(DoubleWell(3, -0.5, -0.5), sigma=0.3), t_end=10, tol=1e-6)
    >>> (abs(solution.charges(10)) ** 2).round(3)
    array([[0.131, 0.099]])
    """
    if not isinstance(check, bool | np.bool_ | None):
        raise ValueError(f"check must be True, False or None, not {shown(check)}")
    with numpy_defaults():
        run = run_to_the_end(start(problem, t_end, tol, method, steps), "Solving", progress)
        solution = Solution(run, bool(progress))
        check_solution(solution, check)
    return handed_out(solution, partial)


def check_solution(solution: Solution, check: bool | None = None) -> None:
    """Cut a new solution back to what a finer run confirms, if ``check`` or its tolerance asks for that."""
    analysis = analysis_of(solution)
    if is_checked_by_default(analysis.run) if check is None else check:
        analysis.check()


def handed_out(solution: Solution, partial: bool) -> Solution:
    """What ``solve`` returns, raises or warns of."""
    if not solution.stopped:
        _warn_of_the_grid(analysis_of(solution).run)
    elif not partial:
        if solution.blow_up_time is not None:
            raise BlowUpError(solution.stopped, solution.blow_up_time, solution)
        raise ResolutionError(solution.stopped, solution.t_end, solution)
    return solution


def start(
    problem: Problem,
    t_end: float,
    tol: float | None = None,
    method: str = "adaptive",
    steps: int | None = None,
) -> Method:
    """Check the arguments of ``solve``, and return its method, ready for the first step."""
    if not isinstance(problem, Problem):
        raise ValueError(f"problem must be a Problem, such as Problem.beating(well), not {shown(problem)}")
    t_end = real("t_end", t_end)
    tol = real("tol", DEFAULT_TOL if tol is None else tol)
    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(map(repr, METHODS))}, not {shown(method)}")
    if method != "adaptive":
        return _start_uniform(problem, t_end, method, steps)
    if steps is not None:
        raise ValueError("steps is for method='paper' or 'product'; the adaptive method takes tol")
    return _start_adaptive(problem, t_end, tol)


def _start_adaptive(problem: Problem, t_end: float, tol: float) -> Method:
    if isinstance(problem.drive, Sine):  # before any time is spent on recording it
        _refuse_hopeless("the drive", problem.drive.omega, t_end)
    frozen = freeze(problem, t_end, tol)
    # A well binds at the rate κ = −strength/2, if the state is as narrow as that, and it then turns at κ².
    rates = (-frozen.initial_strengths / 2).clip(0, frozen.state.rates.max(initial=0))
    _refuse_hopeless("the state", rates.max() ** 2, t_end)
    return Integrator(frozen, t_end, tol)


def _refuse_hopeless(what: str, frequency: float, t_end: float) -> None:
    if frequency * t_end > MOST_TURN * MAX_STEPS:
        raise ValueError(
            f"t_end = {t_end:g} needs more than the limit of {MAX_STEPS:,} steps, "
            f"since {what} turns at {frequency:.3g} radians per unit time; "
            f"t_end up to about {LEAST_TURN * MAX_STEPS / frequency:.2g} would work"
        )


def _start_uniform(problem: Problem, t_end: float, method: str, steps: int | None) -> Method:
    require_line(problem.state.dimension, f"method={method!r}")
    if problem.drive is not None:
        raise ValueError(f"method={method!r} takes no drive, since a uniform grid could step over a pulse")
    if steps is None:
        raise ValueError(f"method={method!r} needs steps, such as steps=8000")
    name = METHODS[METHODS.index(method)]  # plain text, also for a member of the reader's own enumeration
    return UniformIntegrator(freeze(problem, t_end, DEFAULT_TOL), t_end, whole("steps", steps), name)


def _warn_of_the_grid(run: Run) -> None:
    """The warnings point at the caller of ``solve``."""
    stats = run.stats
    if stats.capped:
        warnings.warn(
            f"the iteration (53) stopped at its cap in {stats.capped} of {stats.steps} steps", stacklevel=4
        )
    if not run.is_adaptive and run.problem.law.can_blow_up:
        warnings.warn("a uniform grid steps over blow-up unawares; use the adaptive method", stacklevel=4)
