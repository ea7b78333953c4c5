"""What ``solve`` returns."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...pickling import Pickled, Plain
from ...progress import ProgressLine
from ...threads import one_thread
from ..adaptive.faint import FaintChirps
from ..adaptive.integrator import Integrator
from ..arguments import Array, OutOfReach, real, require_line, times
from ..model.problem import Problem, freeze, thaw
from ..model.states import FARTHEST, grid
from ..paper.uniform import UniformIntegrator
from ..trajectory import Trajectory
from . import conserved, field, sides
from .verdict import FEWEST, Survey, Verdict, sentence

REFINEMENT = 100  # the finer run's tolerance is so many times smaller
FINER_TOL = (1e-13, 1e-7)  # but above rounding error, and small enough to be a yardstick
PAST_BLOW_UP = 1.1  # the finer run may go on so much longer, to find its own blow-up time
CONFIRMED = 0.01  # a blow-up counts if the finer run's time agrees to within this share
ALIKE = 0.01  # charges that differ by less than this share blow up together
TRUSTED = 0.99  # the share of a run that has ended early for which an error can be stated
BLOCK = 2000  # steps that are compared at once


@contextmanager
def _advice(remedy: str) -> Iterator[None]:
    try:
        with one_thread():
            yield
    except OutOfReach as error:
        raise ValueError(f"{error}; {remedy}") from None


@dataclass(frozen=True)
class Statistics:
    """The work that a run took.

    Attributes:
        steps: accepted time steps.
        rejected: steps that the adaptive method tried and shortened.
        modes: the most wavenumbers that the adaptive method used between the wells.
        iterations: passes through (53), in the uniform methods.
        capped: steps at which (53) stopped at its cap without converging.
    """

    steps: int
    rejected: int = 0
    modes: int = 0
    iterations: int = 0
    capped: int = 0


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Pickled):
    """A run of ``problem`` from 0 to ``t_end``. It is made by ``solve``, and never changes.

    Attributes:
        t_end: the time that the run has reached.
        method: the name of the method.
        tol: the tolerance of the adaptive method.
        stats: the counts ``steps``, ``rejected``, ``modes``, ``iterations`` and ``capped``.
        blow_up_time: when the charges become infinite, if the run has ended just before that; else None.
        stopped: why the run has ended before the time that was asked for. Empty if it has not.

    >>> from quantum_beating import DoubleWell, solve
    >>> solve(Problem.beating(DoubleWell(3, -0.5, -0.5), sigma=0.8), 100, 1e-5).verdict().outcome
    'trapped right'
    """

    t_end: float
    method: str
    tol: float
    stats: Statistics
    blow_up_time: float | None
    stopped: str
    _path: Trajectory
    _progress: bool
    _faint: FaintChirps | None = None
    _dropped: float = 0.0

    def __repr__(self) -> str:
        return f"<Solution to t = {self.t_end:g} by the {self.method} method, in {self.stats.steps} steps>"

    def _to_plain(self) -> Plain:
        return {
            "problem": self.problem,
            "steps": self._path.to_plain(),
            "cut_offs": self._faint and self._faint.to_plain(),
            "method": self.method,
            "tol": self.tol,
            "stats": asdict(self.stats),
            "blow_up_time": self.blow_up_time,
            "stopped": self.stopped,
            "progress": self._progress,
            "dropped": self._dropped,
        }

    def _from_plain(self, contents: Plain) -> None:
        path = Trajectory.from_plain(
            freeze(contents["problem"], contents["steps"]["end"], contents["tol"]), contents["steps"]
        )
        vars(self).update(
            t_end=path.end,
            method=contents["method"],
            tol=contents["tol"],
            stats=Statistics(**contents["stats"]),
            blow_up_time=contents["blow_up_time"],
            stopped=contents["stopped"],
            _path=path,
            _progress=contents["progress"],
            _faint=contents["cut_offs"] and FaintChirps.from_plain(path, contents["cut_offs"]),
            _dropped=contents["dropped"],
        )

    @property
    def problem(self) -> Problem:
        """A copy of the problem as it was when it was solved."""
        return thaw(self._path.problem)

    @property
    def trusted_until(self) -> float:
        """``t_end``, or a little before an early end, at which the error is as unbounded as the charges."""
        return TRUSTED * self.t_end if self.stopped else self.t_end

    @property
    def times(self) -> Array:
        """The ends of the time steps, from 0 to ``t_end``."""
        return np.append(self._path.starts, self.t_end)

    def charges(self, t: ArrayLike) -> Array:
        """ψ at the two wells, or in space the coefficients of 1/(4πr) there; complex, shape (len(t), 2)."""
        t = times("t", t, self.t_end)
        q = self._path(t)
        q[t == 0] = self._path.problem.initial_charges
        return q + self._faint(t) if self._faint else q

    def wavefunction(self, t: ArrayLike, x: ArrayLike, y: ArrayLike | None = None) -> Array:
        """ψ(t, x) by Duhamel's formula (8); complex, shape (len(t), len(x)).

        In space, x lies along the axis of the wells, and must avoid the wells themselves. With ``y``, the
        distance from that axis, the result covers a plane, and has the shape (len(t), len(x), len(y)).
        """
        t, state = times("t", t, self.t_end), self._path.problem.state
        distance = state.distances(*grid(x, y))
        # At a well, it is the other well that is far away.
        nearer = "ask for x nearer to the wells, or " if distance.max(initial=0) > 4 * state.a else ""
        with _advice(f"{nearer}ask for a t at which no such waves arrive"):
            psi = field.wavefunction(self._path, self._faint, t, distance.reshape(-1, 2).T)
        return psi.reshape(len(t), *distance.shape[:-1])

    def probabilities(self, t: ArrayLike, window: float) -> Array:
        """The mass in [−window, 0], in [0, window], and the rest of the initial mass; shape (len(t), 3).

        The rest takes up any error of the run. On the line only.
        """
        require_line(self._path.problem.state.dimension, "probabilities")
        t, window = times("t", t, self.t_end), real("window", window, (self._path.problem.a, FARTHEST))
        with _advice("choose a smaller window"):
            halves = (
                sides.side_probabilities(self._path, self._faint, t, window) if t.size else np.empty((0, 2))
            )
        mass = self._path.problem.state.mass
        outside = mass - halves.sum(axis=1)
        if (outside < -1e-3 * mass).any():
            warnings.warn(
                "the window holds more than the initial mass: this run is too inaccurate", stacklevel=2
            )
        return np.column_stack([halves, outside])

    def mass_and_energy(self, t: ArrayLike) -> tuple[Array, Array]:
        """The mass ∫|ψ|² and the energy (N1) of the wave function, at each time.

        With a drive, the energy is not conserved. It is that of the couplings just before each time, so a
        switch at that very time has not yet counted. In space it is the finite part, without the infinite
        kinetic energy of the singularities.
        """
        t = times("t", t, self.t_end)
        if not t.size:
            return t, t
        with _advice("solve with a looser tol"):
            return conserved.mass_and_energy(
                self._path, self.tol if self.method == "adaptive" else FINER_TOL[1], t
            )

    def estimate_error(self, until: float | None = None) -> float:
        """The largest error of the charges up to ``until`` (by default ``t_end``), from a finer run.

        The finer run is adaptive, with a hundredth of the tolerance (kept from 1e-13 to 1e-7), which refines
        steps and contours alike. The estimate is twice the largest difference, plus what the finer run itself
        may miss in a step or cut off. It is infinite if the finer run cannot get as far.
        """
        until = self.t_end if until is None else times("until", until, self.t_end).item()
        finer = self._finer
        if finer.t_end < until and None in (self.blow_up_time, finer.blow_up_time):
            warnings.warn(f"no error estimate: a finer run ends at t = {finer.t_end:.6g}", stacklevel=2)
            return math.inf
        until = min(until, finer.t_end)
        with one_thread():
            largest = max(
                np.abs(self.charges(t) - finer.charges(t)).max()
                for run in (self, finer)
                for t in run._sample_times(until)
            )
        return float(2 * largest + 3 * finer.tol * self._path.problem.size + finer._dropped)

    def verdict(self, error: float | None = None) -> Verdict:
        """Whether the particle beats or is trapped, by where its mass is in the run's second half.

        It speaks only of the time that was computed. A longer run may end otherwise.

        Args:
            error: how far the charges may be off. By default ``estimate_error()``, which takes a finer run.
        """
        if self.stopped:
            confirmed = self.blow_up_time and self._blow_up_error() <= CONFIRMED * self.t_end
            if confirmed and not self._keeps_parity:
                return Verdict("blow-up", reason=sentence(self.stopped))
            doubt = "numerical errors may have caused its blow-up" if self.blow_up_time else "it ends early"
            return Verdict("undecided", reason=f"The run tells nothing, since {doubt}.")
        error = self.estimate_error() if error is None else real("error", error, (0, math.inf))
        found = self._survey.verdict(error, self._path.problem.linear_period)
        if self._keeps_parity and found.mass_escaped <= 1 - FEWEST:
            reason = "The run is even or odd, so only numerical errors can make its two sides differ."
            return replace(found, outcome="undecided", reason=f"{reason} {self._survey.at_the_end()}")
        return found

    @cached_property
    def _survey(self) -> Survey:
        with one_thread():
            return Survey(self)

    def _sample_times(self, until: float) -> Iterator[Array]:
        """In blocks, as many times in each step as it has nodes."""
        edges = self.times
        fractions = np.linspace(0, 1, len(self._path.nodes), endpoint=False)
        for first in range(0, len(edges), BLOCK):
            block = edges[first : first + BLOCK + 1]
            t = block[:-1, None] + np.diff(block)[:, None] * fractions
            yield np.append(t[t < until], until)

    def _blow_up_error(self) -> float:
        """Twice the shift of the blow-up time in the finer run. Infinite if that ends otherwise."""
        finer = self._finer
        wells = {int(np.abs(run.charges(run.t_end)).argmax()) for run in (self, finer)}
        if self.blow_up_time is None or finer.blow_up_time is None or len(wells) > 1:
            return math.inf
        return 2 * abs(self.blow_up_time - finer.blow_up_time)

    @property
    def _keeps_parity(self) -> bool:
        return self._path.problem.keeps_parity

    @cached_property
    def _finer(self) -> Solution:
        horizon = self.t_end if self.blow_up_time is None else PAST_BLOW_UP * self.t_end
        if drive := self._path.problem.drive:  # it need not exist beyond the time that was asked for
            horizon = min(horizon, drive.t_end)
        tol = float(np.clip(self.tol / REFINEMENT, *FINER_TOL))
        method = Integrator(self._path.problem, horizon, tol, self._faint.band if self._faint else None)
        return run_to_the_end(method, self._progress, "Estimating the error")


def blow_up_in_words(last_charges: Array, time: float) -> str:
    left, right = np.abs(last_charges)
    side = "the left well" if left > right else "the right well"
    where = "both wells" if math.isclose(left, right, rel_tol=ALIKE) else side
    return f"the solution blows up in {where} at t = {time:.7g}"


def run_to_the_end(
    method: Integrator | UniformIntegrator, progress: bool, label: str = "Solving"
) -> Solution:
    """Take either method as far as it gets, and keep what it has made."""
    path, t_end, blow_up_time, stopped = method.path, method.t_end, None, ""
    with one_thread(), ProgressLine(progress) as line:
        try:
            blow_up_time = method.run(
                lambda t: line.show(f"{label}: t = {t:.6g} of {t_end:g} ({t / t_end:.0%})")
            )
        except OutOfReach as error:
            stopped = f"stopped at t = {path.end:.9g}: {error}."
            if not path.problem.law.can_blow_up:
                stopped += " This is no blow-up, which needs sigma >= 1."
            stopped += " Choose a shorter t_end or a looser tol." if method.name == "adaptive" else ""
    if blow_up_time is not None:
        stopped = blow_up_in_words(path.values[-1, -1], blow_up_time)
    stats = Statistics(len(path), **method.counts)
    solution = Solution(path.end, method.name, method.tol, stats, blow_up_time, stopped, path, progress)
    if isinstance(method, Integrator):
        return replace(solution, _faint=method.faint, _dropped=method.dropped)
    return solution
