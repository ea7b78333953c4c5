"""The linear double well: resolvent, bound states and exact evolution (§2.1, §2.2)."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...error_state import with_numpy_defaults
from ...pickling import Pickled, Plain
from ..arguments import Array, amplitude, dimension_of, finite, points, real, refuse_large_grid, require_line
from ..geometry import GEOMETRIES
from ..geometry.common import Spectrum
from .states import State, grid

LAMBDAS = (1e-300, 1e300)
WEAKEST = 1e-8  # a weaker well's state is so wide that its integrals lose their digits
AMPLITUDES = (1e-12, 1e12)  # of the larger of α and β
POLE = 1e-14  # a λ that is within this share of an eigenvalue is that eigenvalue


def green(lam: float, x: ArrayLike) -> Array:
    """The Green function (4) of −d²/dx² + λ."""
    rate = math.sqrt(real("lam", lam, LAMBDAS))
    return np.exp(-rate * np.abs(finite("x", x))) / (2 * rate)


class BoundState(State):
    """A normalised eigenfunction, with a positive left charge, with eigenvalue ``energy`` = −λ."""

    def __init__(self, a: float, rate: float, shape: Array, dimension: int) -> None:
        norm = math.sqrt(State(a, [rate], [shape], dimension).mass)
        super().__init__(a, [rate], [shape / norm], dimension)
        self.energy = -(rate**2)


@with_numpy_defaults
@dataclass(frozen=True)
class DoubleWell(Pickled):
    """Point interactions of strength ``gamma1`` at −a and ``gamma2`` at a. Negative strengths attract.

    The ``dimension`` is 1 or 3. In space the wells lie on the x axis, and one alone has the same bound state
    energy as on the line.

    >>> round(DoubleWell(a=3, gamma1=-0.5, gamma2=-0.5).period, 3)
    97.165
    """

    a: float
    gamma1: float
    gamma2: float
    dimension: int = 1

    def __post_init__(self) -> None:
        for name in ("a", "gamma1", "gamma2"):
            object.__setattr__(self, name, real(name, getattr(self, name)))
        object.__setattr__(self, "dimension", dimension_of(self.dimension))
        for name, gamma in (("gamma1", self.gamma1), ("gamma2", self.gamma2)):
            if 0 < abs(gamma) < WEAKEST:
                raise ValueError(f"{name} must be 0 or at least 1e-8 in size, not {gamma!r}")

    def _to_plain(self) -> Plain:
        return asdict(self)  # without the spectrum, which is quickly found again

    def gamma_matrix(self, lam: float) -> Array:
        """The matrix Γ of (5), which is singular where −λ is an eigenvalue. On the line only."""
        require_line(self.dimension, "gamma_matrix")
        if not self.gamma1 or not self.gamma2:
            raise ValueError("the Γ matrix holds 1/γ, so gamma1 and gamma2 must not be 0")
        return np.diag([1 / self.gamma1, 1 / self.gamma2]) + self._green_between_wells(lam)

    def _green_between_wells(self, lam: float) -> Array:
        gap = 2 * self.a
        return green(lam, [[0, gap], [gap, 0]])

    def resolvent(self, lam: float, x: ArrayLike, y: ArrayLike) -> Array:
        """The kernel (11) of (H + λ)⁻¹; shape (len(x), len(y)). On the line only."""
        require_line(self.dimension, "resolvent")
        x = points("x", x)[:, None]
        y = points("y", y)
        refuse_large_grid(len(x), len(y))
        free = green(lam, x - y)
        if any(math.isclose(lam, -state.energy, rel_tol=POLE) for state in self.bound_states()):
            raise ValueError(f"lam = {lam!r} is a pole of the resolvent; choose a value off the spectrum")
        # Γ⁻¹ = (1 + γG)⁻¹γ, a form that allows an absent well.
        gamma = np.diag([self.gamma1, self.gamma2])
        inverse = np.linalg.solve(np.eye(2) + gamma @ self._green_between_wells(lam), gamma)
        centres = np.array([-self.a, self.a])
        return free - green(lam, x - centres) @ inverse @ green(lam, centres[:, None] - y)

    def bound_states(self) -> tuple[BoundState, ...]:
        """The two, one or no bound states, ground state first. Each is a ``State`` with an ``energy``."""
        return copy.deepcopy(self._states)  # a caller may change them

    @property
    def splitting(self) -> float:
        """λ₀ − λ₁, to full relative accuracy. It is 0 once it underflows, for equal wells at |γ|a ≈ 745."""
        self._require_two_states("the splitting")
        ground, excited = self._spectrum.levels
        return self._spectrum.apart * (ground.xi + excited.xi) / 4

    @property
    def period(self) -> float:
        """The beating period 2π/(λ₀ − λ₁)."""
        return 2 * math.pi / self.splitting if self.splitting else math.inf

    def superposition(self, alpha: complex, beta: complex | None = None) -> State:
        """The state αφ₀ + βφ₁. By default β = √(1 − |α|²)."""
        alpha = amplitude("alpha", alpha)
        if beta is None and abs(alpha) > 1:
            raise ValueError(f"alpha must be at most 1 in size unless beta is given, not {abs(alpha):g}")
        beta = math.sqrt(1 - abs(alpha) ** 2) if beta is None else amplitude("beta", beta)
        least, most = AMPLITUDES
        if not least <= max(abs(alpha), abs(beta)) <= most:
            raise ValueError("alpha and beta must not both be zero; the larger must be from 1e-12 to 1e12")
        states = self._states
        if beta or not states:
            self._require_two_states("a beating state", " With one bound state, beta=0 works.")
        amplitudes = [c * state.amplitudes[0] for c, state in zip((alpha, beta), states, strict=False)]
        rates = [state.rates[0] for state in states]
        return State(self.a, rates, amplitudes, self.dimension)

    def charges(self, t: ArrayLike, alpha: complex, beta: complex | None = None) -> Array:
        """The exact charges (19) of αφ₀ + βφ₁ in the linear wells; shape (len(t), 2)."""
        return self._evolved(t, alpha, beta, lambda term: term.charges)

    def evolve(
        self,
        t: ArrayLike,
        x: ArrayLike,
        alpha: complex,
        beta: complex | None = None,
        *,
        y: ArrayLike | None = None,
    ) -> Array:
        """The exact linear evolution (35) of αφ₀ + βφ₁, on the same grid as ``Solution.wavefunction``."""
        place = grid(points("t", t), x, y)
        return self._evolved(t, alpha, beta, lambda term: term(*place))

    def density(
        self,
        t: ArrayLike,
        x: ArrayLike,
        alpha: complex,
        beta: complex | None = None,
        *,
        y: ArrayLike | None = None,
    ) -> Array:
        """The probability density (18) of that evolution."""
        return np.abs(self.evolve(t, x, alpha, beta, y=y)) ** 2

    def _evolved(
        self, t: ArrayLike, alpha: complex, beta: complex | None, read: Callable[[State], Array]
    ) -> Array:
        """What ``read`` finds in each of the two terms, added up with their phases at the times ``t``."""
        state = self.superposition(alpha, beta)
        t = points("t", t)
        pairs = zip(state.rates, state.amplitudes, strict=True)
        terms = [read(State(self.a, rate, pair, self.dimension)) for rate, pair in pairs]
        # The relative phase comes from the splitting, which survives where λ₀ and λ₁ round to one number.
        lag = [0.0, self.splitting] if len(terms) == 2 else [0.0]
        ground_phase = np.exp(1j * state.rates[0] ** 2 * t)
        phases = ground_phase[:, None] * np.exp(-1j * np.outer(t, lag))
        return np.tensordot(phases, terms, 1)

    def _require_two_states(self, purpose: str, hint: str = "") -> None:
        count = len(self._states)
        enough = GEOMETRIES[self.dimension].two_states
        if count < 2:
            raise ValueError(
                f"{purpose} needs two bound states, and the well with a={self.a:g}, gamma1={self.gamma1:g}, "
                f"gamma2={self.gamma2:g} has {'one bound state' if count else 'none'}. There are two when "
                f"both strengths are negative and {enough}.{hint if count else ''}"
            )

    @cached_property
    def _spectrum(self) -> Spectrum:
        shallow, deep = sorted([-self.gamma1, -self.gamma2])
        return GEOMETRIES[self.dimension](self.a).spectrum(deep, shallow)

    @cached_property
    def _states(self) -> tuple[BoundState, ...]:
        states: list[BoundState] = []
        for level in self._spectrum.levels:
            shape = np.array([level.at_deep, level.at_shallow])
            if self.gamma1 > self.gamma2:  # the deep well is the right one
                sign = -1 if states else 1  # so that the excited state too is positive on the left
                shape = sign * shape[::-1]
            states.append(BoundState(self.a, level.xi / 2, shape, self.dimension))
        return tuple(states)
