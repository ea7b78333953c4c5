"""The law of the wells: how their strengths follow their charges. The rest of the solver asks this file."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arguments import TINY, Array, root
from .functions import RESPONSE, Function
from .response import RecordedResponse


@dataclass(frozen=True, kw_only=True)
class Law:
    """The strengths ``fixed`` + ``couplings`` · |q|^(2σ). In all arrays, the last axis counts the wells."""

    couplings: Any
    sigma: float
    fixed: Any = 0.0

    @cached_property
    def is_linear(self) -> bool:
        return not (self.sigma and np.any(self.couplings))

    @property
    def can_blow_up(self) -> bool:
        """The sign of the couplings is no safeguard, since a drive may turn it."""
        return self.sigma >= 1 and not self.is_linear

    @property
    def in_words(self) -> str:
        return f"at sigma = {self.sigma:g}"

    @property
    def remark_on_a_stop(self) -> str:
        """For a run that has met a limit."""
        return "" if self.can_blow_up else " This is no blow-up, which needs sigma >= 1."

    def arguments(self) -> dict[str, Any]:
        """Those of ``Problem`` that give this law."""
        return {"couplings": self.couplings, "sigma": self.sigma, "fixed": self.fixed}

    def refuse_unknown(self, q: Array) -> None:
        """Stop at charges for which the law is not known. A power is known for all."""

    def responding(self, q: Any) -> Any:
        """The part of the strengths that follows the charges."""
        return self.couplings * abs(q) ** (2 * self.sigma)

    def strengths(self, q: Any) -> Any:
        """What multiplies q in the jump condition (6)."""
        return self.fixed + self.responding(q)

    def energy(self, q: Array) -> Array:
        """The integral of the strengths over |q|², which is each well's term of (N1)."""
        return (self.fixed + self.responding(q) / (self.sigma + 1)) * abs(q) ** 2

    def slopes(self, q: Array) -> tuple[Array, Array]:
        """f = strength · q is not analytic, so df = along · dq + across · dq̄. Returns those two."""
        responding = self.responding(q)
        along = self.fixed + (1 + self.sigma) * responding
        across = self.sigma * responding * np.exp(2j * np.angle(q))
        return along, across

    def time_to_collapse(self, growth: float) -> float:
        """If |q| grows at this rate. The squared width of the peak, |q|^(−4σ), falls linearly to zero."""
        return 1 / (4 * self.sigma * growth)

    def modulus_for(self, strength: float) -> float:
        """The |q| at which the responding part of one well has this strength."""
        return (strength / self.couplings) ** (0.5 / self.sigma)

    def asymmetric_ratio(self, tunnelling: float) -> float | None:
        """The q₂/q₁ below 1 of a stationary state of equal wells, which solves (L2), if there is one."""
        power = 2 * self.sigma

        def balance(r: float) -> float:
            """The two jump conditions agree where this vanishes. The root r = 1 is divided out."""
            if r == 0:
                return -tunnelling
            if r == 1:
                return power - tunnelling * (power + 2)
            log = math.log(r)
            difference = tunnelling * math.expm1((power + 2) * log) - r * math.expm1(power * log)
            return difference / (1 - r)

        return root(balance, 0, 1) if balance(1) > 0 else None

    def mean_response(self, q: Array) -> float:
        """The divisor in (M1), by which couplings give the strengths of linear wells on average."""
        return float(np.mean(abs(q) ** (2 * self.sigma)))

    def mean_strengths(self, q: Array) -> Array:
        """Those of the linear wells that (M1) turns into these, at the charges q."""
        return self.fixed + self.couplings * self.mean_response(q)

    def driven(self, factors: Any) -> Law:
        """The law under a drive. With a row of factors for each time, it takes a row of charges for each."""
        return replace(self, couplings=self.couplings * factors, fixed=self.fixed * factors)

    def agrees_with(self, other: Law, share: float) -> bool:
        """Whether both are powers, and each field agrees to this share of its largest value."""
        if type(self) is not Law or type(other) is not Law:
            return False
        pairs = zip(self.arguments().values(), other.arguments().values(), strict=True)
        return all(np.abs(ours - theirs).max() <= share * np.abs(ours).max() for ours, theirs in pairs)

    def of_well(self, j: int) -> Law:
        """The law of one well, in Python's own numbers, which are quicker one at a time."""
        return replace(self, couplings=float(self.couplings[j]), fixed=float(self.fixed[j]))


@dataclass(frozen=True, kw_only=True)
class OwnLaw(Law):
    """The strengths ``fixed`` + ``couplings`` · ``response``(|q|²), with a response of the reader's own.

    Only a recorded response has slopes and an energy. Whether it can collapse is not known, so a collapse is
    never called a blow-up.
    """

    response: Any
    sigma: float = math.nan

    @cached_property
    def is_linear(self) -> bool:
        return not np.any(self.couplings)

    @property
    def in_words(self) -> str:
        return "with your own response"

    @property
    def remark_on_a_stop(self) -> str:
        return (
            " This may be a collapse, which is never called a blow-up for a response of your own. "
            "Choose a shorter t_end, or keep the run so far with partial=True."
        )

    def arguments(self) -> dict[str, Any]:
        return {"couplings": self.couplings, "response": self.response, "fixed": self.fixed}

    def refuse_unknown(self, q: Array) -> None:
        self.response.refuse_beyond(abs(q).max() ** 2)

    def responding(self, q: Any) -> Any:
        return self.couplings * self._response_at(abs(q) ** 2)

    def energy(self, q: Array) -> Array:
        intensity = abs(q) ** 2
        return self.fixed * intensity + self.couplings * self.response.integral(intensity)

    def slopes(self, q: Array) -> tuple[Array, Array]:
        rising = self.couplings * self.response.slopes(abs(q) ** 2)
        return self.strengths(q) + rising, rising * np.exp(2j * np.angle(q))

    def mean_response(self, q: Array) -> float:
        return float(np.mean(self._response_at(abs(q) ** 2)))

    def _response_at(self, intensity: Any) -> Any:
        if isinstance(self.response, RecordedResponse):
            return self.response.values(intensity)
        # A packet may start so far away that its charges are 0, where a formula such as I ln I has no value.
        points = np.maximum(np.ravel(intensity), TINY)
        function = Function(self.response, RESPONSE, points.max(initial=TINY))
        return function(points).reshape(np.shape(intensity))
