"""The initial value problem (7)."""

from __future__ import annotations

import copy

import numpy as np
from numpy.typing import ArrayLike

from ...pickling import Pickled, Plain
from ..arguments import Array, finite, real, require_line, shown
from .drive import Drive
from .law import Law
from .recording import Recording, factors
from .states import State
from .wells import DoubleWell


def _pair(name: str, given: ArrayLike) -> Array:
    if (pair := finite(name, given)).shape != (2,):
        raise ValueError(f"{name} must be a (left, right) pair, not {shown(given)}")
    return pair


class Problem(Pickled):
    """The initial value problem (7).

    Args:
        state: the wave function at t = 0.
        couplings: a (left, right) pair. Well j has the strength ``fixed[j]`` + ``couplings[j]`` · |qⱼ|^(2σ).
        sigma: the power σ of the nonlinearity; 0 is linear.
        drive: a function of one time or of an array of times, which returns a (left, right) pair of factors
            for the strengths. They may pass through zero, and may have jumps and kinks. A pulse is sure to be
            seen if it outlasts a millionth of ``t_end``; or, if the function takes only single times or uses
            ``np.vectorize``, a hundred-thousandth.
        fixed: a (left, right) pair, the part of each strength that does not respond to the particle.

    The arguments are kept as attributes, beside ``a``, ``dimension`` and the ``initial_charges``.

    >>> Problem.beating(DoubleWell(3, -0.5, -0.5), alpha=0.1, sigma=0.6).couplings.round(3)
    array([-1.854, -1.854])
    """

    _period: float | None = None  # of the wells that ``beating`` was given; undoing (M1) would round it

    def __init__(
        self,
        state: State,
        couplings: ArrayLike,
        sigma: float = 0.0,
        drive: Drive | None = None,
        fixed: ArrayLike = (0, 0),
    ) -> None:
        if not isinstance(state, State):
            raise ValueError(
                f"state must be a State, such as State.packet(a, centre, width), not {shown(state)}"
            )
        if drive is not None and not callable(drive):
            raise ValueError(f"drive must be a function of time, not {shown(drive)}")
        self.state, self.sigma, self.drive = state, real("sigma", sigma), drive
        self.a, self.dimension = self._from_state = state.a, state.dimension
        self.couplings, self.fixed = _pair("couplings", couplings), _pair("fixed", fixed)
        self.initial_charges = state.charges.astype(complex)
        self.size = state.height
        if not 1e-30 <= self.size <= 1e30:
            raise ValueError(
                f"state must not be zero: choose amplitudes from 1e-30 to 1e30, not {self.size:g}"
            )
        if not np.abs(self.initial_strengths).max() <= 1e8:
            raise ValueError("the strengths must start below 1e8; reduce the couplings, fixed or the state")

    def __repr__(self) -> str:
        more = f", drive={self.drive!r}" * (self.drive is not None)
        more += f", fixed={np.ravel(self.fixed).tolist()}" if np.any(self.fixed) else ""
        return f"Problem({self.state!r}, couplings={self.couplings.tolist()}, sigma={self.sigma}{more})"

    def _to_plain(self) -> Plain:
        drive = self.drive.__getstate__() if isinstance(self.drive, Recording) else self.drive
        return vars(self) | {"drive": drive}

    def _from_plain(self, contents: Plain) -> None:
        vars(self).update(contents)
        if isinstance(contents["drive"], dict):
            self.drive = Recording.from_plain(contents["drive"])

    @classmethod
    def beating(
        cls,
        well: DoubleWell,
        alpha: complex = 0.1,
        beta: complex | None = None,
        sigma: float = 0.0,
        drive: Drive | None = None,
        feedback: float = 1.0,
    ) -> Problem:
        """Start from αφ₀ + βφ₁, with the couplings rescaled by (M1). By default β = √(1 − |α|²).

        Only the share ``feedback``, from 0 to 1, of each well responds. The rest of its strength is fixed.
        """
        if not isinstance(well, DoubleWell):
            raise ValueError(f"well must be a DoubleWell, not {shown(well)}")
        state, sigma = well.superposition(alpha, beta), real("sigma", sigma)
        gammas, share = np.array([well.gamma1, well.gamma2]), real("feedback", feedback)
        mean = Law(gammas, sigma).mean_response(state.charges)
        problem = cls(state, share * gammas / mean, sigma, drive, (1 - share) * gammas + 0.0)
        problem._period = well.period if len(state.rates) == 2 else 0.0
        return problem

    def snapshot(self) -> Problem:
        """An independent copy, checked and derived afresh from the attributes as they now stand."""
        if (self.a, self.dimension) not in ((self.state.a, self.state.dimension), self._from_state):
            raise ValueError("a problem's a is that of its state, as is its dimension; make a new Problem")
        twin = copy.copy(self)
        Problem.__init__(twin, self.state.copy(), self.couplings, self.sigma, self.drive, self.fixed)
        return twin

    def recorded(self, t_end: float, tol: float) -> Problem:
        """A ``snapshot`` for a run. Its drive is a ``Recording``, which nothing can change."""
        twin, drive = self.snapshot(), self.drive
        if isinstance(drive, Recording) and drive.t_end < t_end:
            drive = drive.original()
        twin.drive = drive if drive is None or isinstance(drive, Recording) else Recording(drive, t_end, tol)
        return twin

    @property
    def recorded_drive(self) -> Recording | None:
        return self.drive if isinstance(self.drive, Recording) else None

    @property
    def law(self) -> Law:
        return Law(np.asarray(self.couplings), self.sigma, np.asarray(self.fixed))

    @property
    def initial_law(self) -> Law:
        return self.law if self.drive is None else self.law.driven(factors(self.drive, np.zeros(1))[0])

    @property
    def initial_strengths(self) -> Array:
        return self.initial_law.strengths(self.initial_charges)

    def law_at(self, t: Array) -> Law:
        """The law with its drive, for a row of charges at each time."""
        return self.law.driven(np.ones((len(t), 2)) if self.drive is None else factors(self.drive, t))

    def strengths(self, q: Array, t: Array | None = None) -> Array:
        """The strengths of the wells, at the times ``t``. The last axis of ``q`` counts the wells."""
        if t is None and self.drive is not None:
            raise ValueError("with a drive, the strengths and sources need the times t")
        return (self.law if t is None else self.law_at(t)).strengths(np.asarray(q))

    def sources(self, q: Array, t: Array | None = None) -> Array:
        """gⱼ = strength · qⱼ, the jump of ∂ψ/∂x at each well."""
        require_line(self.dimension, "sources as a function of the charges")
        return self.strengths(q, t) * q

    @property
    def initial_rate(self) -> float:
        """The largest inverse width at the start: of the state, or of the peak that a well makes of it."""
        return float(max(np.abs(self.initial_strengths).max() / 2, self.state.highest_rate))

    @property
    def mismatch(self) -> Array:
        """By how much ψ₀ misses the jump condition (6) at each well."""
        return self.initial_strengths * self.initial_charges - self.state.kinks

    @property
    def linear_period(self) -> float:
        """The period of the linear wells that (M1) turns into these, or 0 if they do not beat."""
        if self._period is not None:
            return self._period
        left, right = self.fixed + self.couplings * self.law.mean_response(self.initial_charges)
        try:
            return DoubleWell(self.a, left, right, self.dimension).period
        except ValueError:
            return 0.0

    @property
    def has_parity(self) -> bool:
        """Whether the wells are alike and ψ₀ is even or odd, so that only a drive can let a well lead."""
        return self.state.has_parity and self.law.of_well(0) == self.law.of_well(1)

    @property
    def radiates(self) -> bool:
        """False for a linear combination of the bound states of a linear well, which sends out no waves."""
        if self.state.packets or self.drive is not None or not self.law.is_linear:
            return True
        state, rates, own = self.state, self.state.rates[:, None], self.state.amplitudes
        other = own[:, ::-1] * np.exp(-2 * self.a * rates)
        f = self.initial_strengths * state.geometry.charges(own, other)
        terms = np.array([2 * rates * own, f, -state.geometry.cross_term(other)])
        scale = abs(terms).sum(axis=0).max() + abs(self.initial_strengths * own).max()
        return bool((abs(terms.sum(axis=0)) > 1e-13 * scale).any())
