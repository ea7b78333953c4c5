"""The initial value problem (7), as a reader states it and may edit it."""

from __future__ import annotations

import inspect
from dataclasses import asdict, replace

import numpy as np
from numpy.typing import ArrayLike

from ...error_state import with_numpy_defaults
from ...pickling import Pickled, Plain, unpacked
from ..arguments import Array, finite, real, require_line, shown
from .drive import Drive, factors
from .frozen import FrozenProblem
from .law import Law, OwnLaw
from .recorder import record
from .recording import Recording
from .response import RecordedResponse, Response
from .response_recorder import ResponseRecorder
from .states import SIZES, State
from .wells import DoubleWell

MAX_STRENGTH = 1e8  # at the start. Its peak is as narrow as a state may be
# A run goes by the attributes alone. It would pass over a subclass that gave these another meaning.
LAW_MEMBERS = ("strengths", "sources", "initial_strengths", "mismatch")
STATE_MEMBERS = ("__call__", "charges", "kinks", "free")
OWN_LAW = "For another law, give Problem a response"
OWN_STATE = "For another function, use State.from_function"


@with_numpy_defaults
class Problem(Pickled):
    """The initial value problem (7).

    Args:
        state: the wave function at t = 0.
        couplings: a (left, right) pair. Well j has the strength ``fixed[j]`` + ``couplings[j]`` · |qⱼ|^(2σ).
        sigma: the power σ of the nonlinearity. The default, 0, is linear.
        drive: a function of one time or of an array of times, which returns a (left, right) pair of factors
            for the strengths. They may pass through zero, and may have jumps and kinks. A pulse is sure to be
            seen if it outlasts a millionth of ``t_end``; or, if the function takes only single times or uses
            ``np.vectorize``, and has other features than that pulse, a hundred-thousandth.
        fixed: a (left, right) pair, the part of each strength that does not respond to the particle.
        response: a function of one intensity |qⱼ|² or of an array of them, which takes the place of
            |qⱼ|^(2σ). Give either this or ``sigma``.

    The arguments are kept as attributes, beside ``a``, ``dimension`` and the ``initial_charges``.

    >>> Problem.beating(DoubleWell(3, -0.5, -0.5), alpha=0.1, sigma=0.6).couplings.round(3)
    array([-1.854, -1.854])
    """

    def __init__(
        self,
        state: State,
        couplings: ArrayLike,
        sigma: float | None = None,
        drive: Drive | None = None,
        fixed: ArrayLike = (0, 0),
        response: Response | None = None,
    ) -> None:
        if not isinstance(state, State):
            raise ValueError(
                f"state must be a State, such as State.packet(a, centre, width), not {shown(state)}"
            )
        if drive is not None and not callable(drive):
            raise ValueError(f"drive must be a function of time, not {shown(drive)}")
        if response is not None and not callable(response):
            raise ValueError(f"response must be a function of the intensity, not {shown(response)}")
        if response is not None and sigma is not None:
            raise ValueError(f"response replaces sigma, which must then be None, not {shown(sigma)}")
        self.state = state
        self.sigma = real("sigma", 0 if sigma is None else sigma) if response is None else None
        self.response = response
        self.couplings = _pair("couplings", couplings)
        self.fixed = _pair("fixed", fixed)
        self.drive = drive

        self.a = state.a
        self.dimension = state.dimension
        self._from_state = (state.a, state.dimension)  # to tell a new state from an a that was set
        self.initial_charges = state.charges.astype(complex)
        self.size = state.height
        least, most = SIZES
        if not least <= self.size <= most:
            raise ValueError(
                f"state must not be zero or huge: choose amplitudes from {least:g} to {most:g}, "
                f"not {self.size:g}"
            )
        if not np.abs(self.initial_strengths).max() <= MAX_STRENGTH:
            raise ValueError(
                f"the strengths must start below {MAX_STRENGTH:g}; reduce the couplings, fixed or the state"
            )

    @classmethod
    def beating(
        cls,
        well: DoubleWell,
        alpha: complex = 0.1,
        beta: complex | None = None,
        sigma: float | None = None,
        drive: Drive | None = None,
        feedback: float = 1.0,
        response: Response | None = None,
    ) -> Problem:
        """Start from αφ₀ + βφ₁, with the couplings rescaled by (M1). By default β = √(1 − |α|²).

        Only the share ``feedback``, from 0 to 1, of each well responds. The rest of its strength is fixed.
        """
        if not isinstance(well, DoubleWell):
            raise ValueError(f"well must be a DoubleWell, not {shown(well)}")
        state = well.superposition(alpha, beta)
        feedback = real("feedback", feedback)
        gammas = np.array([well.gamma1, well.gamma2])
        empty_wells = Problem(state, couplings=(0, 0), sigma=sigma, response=response)
        mean_response = law_of(empty_wells).mean_response(state.charges)
        if not mean_response:
            raise ValueError("the mean response is 0 at the start, so no couplings give these wells")
        couplings = feedback * gammas / mean_response
        fixed = (1 - feedback) * gammas + 0.0  # which turns −0 into 0
        if response is None:
            return cls(state, couplings, empty_wells.sigma, drive, fixed)
        return cls(state, couplings, None, drive, fixed, response)

    def __repr__(self) -> str:
        text = f"{self.state!r}, couplings={self.couplings.tolist()}"
        text += f", sigma={self.sigma}" if self.response is None else f", response={self.response!r}"
        if self.drive is not None:
            text += f", drive={self.drive!r}"
        if np.any(self.fixed):
            text += f", fixed={np.ravel(self.fixed).tolist()}"
        return f"Problem({text})"

    def strengths(self, q: Array, t: Array | None = None) -> Array:
        """The strengths of the wells, at the times ``t``. The last axis of ``q`` counts the wells."""
        law = law_of(self)
        if t is not None:
            law = law.driven(factors(self.drive, t))
        elif self.drive is not None:
            raise ValueError("with a drive, the strengths and sources need the times t")
        return law.strengths(np.asarray(q))

    def sources(self, q: Array, t: Array | None = None) -> Array:
        """gⱼ = strength · qⱼ, the jump of ∂ψ/∂x at each well."""
        require_line(self.dimension, "sources as a function of the charges")
        return self.strengths(q, t) * q

    @property
    def initial_strengths(self) -> Array:
        return self.strengths(self.initial_charges, np.zeros(1))[0]

    @property
    def mismatch(self) -> Array:
        """By how much ψ₀ misses the jump condition (6) at each well."""
        return self.initial_strengths * self.initial_charges - self.state.kinks

    def _to_plain(self) -> Plain:
        drive = self.drive.__getstate__() if isinstance(self.drive, Recording) else self.drive
        response = asdict(self.response) if isinstance(self.response, RecordedResponse) else self.response
        return vars(self) | {"drive": drive, "response": response}

    def _from_plain(self, contents: Plain) -> None:
        vars(self).update(contents)
        if isinstance(recorded := contents["drive"], dict):
            self.drive = Recording(**recorded | {"function": unpacked(recorded["function"])})
        if isinstance(recorded := contents["response"], dict):
            self.response = RecordedResponse(**recorded)


def law_of(problem: Problem) -> Law:
    """The one place where a problem's law is made, from its attributes as they now stand."""
    if problem.response is None:
        return Law(couplings=problem.couplings, sigma=problem.sigma or 0.0, fixed=problem.fixed)
    return OwnLaw(couplings=problem.couplings, response=problem.response, fixed=problem.fixed)


def freeze(problem: Problem, t_end: float, tol: float) -> FrozenProblem:
    """The problem as it now stands, checked afresh, and with its response and its drive recorded."""
    state = problem.state
    if (problem.a, problem.dimension) not in ((state.a, state.dimension), problem._from_state):
        raise ValueError("a problem's a is that of its state, as is its dimension; make a new Problem")
    _refuse_overrides(problem, Problem, LAW_MEMBERS, OWN_LAW)
    _refuse_overrides(state, State, STATE_MEMBERS, OWN_STATE)
    checked = Problem(
        state.rebuilt(), problem.couplings, problem.sigma, problem.drive, problem.fixed, problem.response
    )
    law = law_of(checked)
    if isinstance(law, OwnLaw) and not isinstance(law.response, RecordedResponse):
        law = replace(law, response=ResponseRecorder(law.response, checked.size**2, tol).record())
    law.refuse_unknown(checked.initial_charges)
    drive = None if problem.drive is None else record(problem.drive, t_end, tol)
    return FrozenProblem(checked.state, law, drive)


def thaw(frozen: FrozenProblem) -> Problem:
    """A problem that the reader may edit, and that is solved as the frozen one was."""
    return Problem(frozen.state.rebuilt(), drive=frozen.drive, **frozen.law.arguments())


def _refuse_overrides(instance: object, base: type, members: tuple[str, ...], remedy: str) -> None:
    for name in members:
        if inspect.getattr_static(instance, name) is not vars(base)[name]:
            raise ValueError(
                f"this {base.__name__} overrides {name}, which the solver would not use. {remedy}"
            )


def _pair(name: str, given: ArrayLike) -> Array:
    pair = finite(name, given)
    if pair.shape != (2,):
        raise ValueError(f"{name} must be a (left, right) pair, not {shown(given)}")
    return pair
