"""What ``solve`` returns: the public front of a ``Run``. It checks arguments, and others do the work."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ...error_state import with_numpy_defaults
from ...pickling import Pickled, Plain
from ...threads import one_thread
from ..adaptive.faint import FaintChirps
from ..arguments import Array, OutOfReach, real, require_line, times
from ..model.problem import Problem, freeze, thaw
from ..model.states import FARTHEST, grid
from ..run import Run, Statistics
from ..stepping import run_to_the_end
from ..trajectory import Trajectory
from . import conserved, field
from .analysis import Analysis
from .masses import MANY_DIGITS, stretch_masses
from .verdict import Verdict

NEAR = 4  # times a. Nearer to the wells than this, it is the distance between them that costs the modes
SURPLUS = 1e-3  # a window that holds this share more than all the mass shows that the run is wrong


@with_numpy_defaults
class Solution(Pickled):
    """A run of ``problem`` from 0 to ``t_end``. It is made by ``solve``, and never changes.

    >>> from quantum_beating import DoubleWell, solve
    >>> solve(Problem.beating(DoubleWell(3, -0.5, -0.5), sigma=0.8), 100, 1e-5).verdict().outcome
    'trapped right'
    """

    def __init__(self, run: Run, progress: bool = False) -> None:
        self._progress = progress
        self._analysis = Analysis(run, partial(run_to_the_end, progress=progress))

    @property
    def _run(self) -> Run:
        return self._analysis.run

    def __repr__(self) -> str:
        return f"<Solution to t = {self.t_end:g} by the {self.method} method, in {self.stats.steps} steps>"

    @property
    def t_end(self) -> float:
        """The time that the run has reached."""
        return self._run.t_end

    @property
    def method(self) -> str:
        """The name of the method."""
        return self._run.method

    @property
    def tol(self) -> float:
        """The tolerance of the adaptive method."""
        return self._run.tol

    @property
    def stats(self) -> Statistics:
        """The counts ``steps``, ``rejected``, ``modes``, ``iterations`` and ``capped``."""
        return self._run.stats

    @property
    def blow_up_time(self) -> float | None:
        """When the charges become infinite, if the run has ended just before that; else None."""
        return self._run.blow_up_time

    @property
    def stopped(self) -> str:
        """Why the run has ended before the time that was asked for. Empty if it has not."""
        return self._run.stopped

    @property
    def problem(self) -> Problem:
        """A copy of the problem as it was when it was solved."""
        return thaw(self._run.problem)

    @property
    def trusted_until(self) -> float:
        """``t_end``, or a little before an early end, at which the error is as unbounded as the charges."""
        return self._run.trusted_until

    @property
    def times(self) -> Array:
        """The ends of the time steps, from 0 to ``t_end``."""
        return self._run.times

    def charges(self, t: ArrayLike) -> Array:
        """ψ at the two wells, or in space the coefficients of 1/(4πr) there; complex, shape (len(t), 2)."""
        return self._run.charges(times("t", t, self.t_end))

    def wavefunction(self, t: ArrayLike, x: ArrayLike, y: ArrayLike | None = None) -> Array:
        """ψ(t, x) by Duhamel's formula (8); complex, shape (len(t), len(x)).

        In space, x lies along the axis of the wells, and must avoid the wells themselves. With ``y``, the
        distance from that axis, the result covers a plane, and has the shape (len(t), len(x), len(y)).
        """
        t = times("t", t, self.t_end)
        state = self._run.problem.state
        distance = state.distances(*grid(t, x, y))
        remedy = "ask for a t at which no such waves arrive"
        if distance.max(initial=0) > NEAR * state.a:
            remedy = f"ask for x nearer to the wells, or {remedy}"
        with reading_with_advice(remedy):
            psi = field.wavefunction(self._run, t, distance.reshape(-1, 2))
        return psi.reshape(len(t), *distance.shape[:-1])

    def probabilities(self, t: ArrayLike, window: float) -> Array:
        """The mass in [−window, 0], in [0, window], and the rest of the initial mass; shape (len(t), 3).

        The rest takes up any error of the run. On the line only.
        """
        state = self._run.problem.state
        require_line(state.dimension, "probabilities")
        t = times("t", t, self.t_end)
        window = real("window", window, (state.a, FARTHEST))
        if not t.size:
            return np.empty((0, 3))
        with reading_with_advice("choose a smaller window"):
            halves = stretch_masses(self._run, t, np.array([[-window, 0], [0, window]]), MANY_DIGITS)
        outside = state.mass - halves.sum(axis=1)
        if outside.min() < -SURPLUS * state.mass:
            warnings.warn(
                "the window holds more than the initial mass: this run is too inaccurate", stacklevel=3
            )
        return np.column_stack([halves, outside])

    def mass_and_energy(self, t: ArrayLike) -> tuple[Array, Array]:
        """The mass ∫|ψ|² and the energy (N1) of the wave function, at each time.

        With a drive, the energy is not conserved. It is that of the couplings just before each time, so a
        switch at that very time has not yet counted. In space it is the finite part, without the infinite
        kinetic energy of the singularities.
        """
        t = times("t", t, self.t_end)
        with reading_with_advice("solve with a looser tol"):
            return conserved.mass_and_energy(self._run, t)

    def estimate_error(self, until: float | None = None) -> float:
        """The largest error of the charges up to ``until`` (by default ``t_end``), from a finer run.

        The finer run is adaptive, with a hundredth of the tolerance (kept from 1e-13 to 1e-7), which refines
        steps and contours alike. The estimate is twice the largest difference, plus what the finer run itself
        may miss in a step or cut off. It is infinite if the finer run cannot get as far. If ``solve`` has
        checked the solution, the finer run is already made.
        """
        until = self.t_end if until is None else times("until", until, self.t_end).item()
        return self._analysis.error(until)

    def crossings(self) -> Array:
        """The times at which the two intensities cross, in order, and as accurate as the run.

        A beat has two crossings, so ``times[2:] - times[:-2]`` are its periods. A crossing counts only if the
        lead changes sides by more than the error of the run so far, which takes a finer run.

        >>> from quantum_beating import DoubleWell, solve
        >>> times = solve(Problem.beating(DoubleWell(3, -0.5, -0.5), sigma=0.3), 150, 1e-6).crossings()
        >>> (times[2:] - times[:-2]).round(1)
        array([60.8, 60.7, 60.9])
        """
        return self._analysis.crossings()

    def verdict(self, error: float | None = None) -> Verdict:
        """Whether the particle beats or is trapped, by where its mass is in the run's second half.

        It speaks only of the time that was computed. A longer run may end otherwise.

        Args:
            error: how far the charges may be off. By default ``estimate_error()``, which takes a finer run.
        """
        if self.stopped:
            return self._analysis.verdict_on_early_end()
        error = self.estimate_error() if error is None else real("error", error, (0, math.inf))
        return self._analysis.verdict(error)

    def _to_plain(self) -> Plain:
        run = self._run
        return {
            "problem": self.problem,
            "steps": run.path.to_plain(),
            "cut_offs": run.faint and run.faint.to_plain(),
            "stats": asdict(run.stats),
            "progress": self._progress,
            "method": run.method,
            "tol": run.tol,
            "blow_up_time": run.blow_up_time,
            "stopped": run.stopped,
            "dropped": run.dropped,
        }

    def _from_plain(self, contents: Plain) -> None:
        rest = dict(contents)  # what is left of it are fields of the run, as they are
        steps, cut_offs, progress = rest.pop("steps"), rest.pop("cut_offs"), rest.pop("progress")
        problem = freeze(rest.pop("problem"), steps["end"], rest["tol"])
        path = Trajectory.from_plain(problem, steps)
        faint = cut_offs and FaintChirps.from_plain(path, cut_offs)
        stats = Statistics(**rest.pop("stats"))
        Solution.__init__(self, Run(path, stats=stats, faint=faint, **rest), progress)


def analysis_of(solution: Solution) -> Analysis:
    """For the rest of the package: the ``run`` behind a solution, and what has been derived from it."""
    return solution._analysis


@contextmanager
def reading_with_advice(remedy: str) -> Iterator[None]:
    """Work on one thread. If that meets a limit, tell the reader what to change."""
    try:
        with one_thread():
            yield
    except OutOfReach as error:
        raise ValueError(f"{error}; {remedy}") from None
