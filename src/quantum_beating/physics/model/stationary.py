"""The stationary states of two equal nonlinear wells."""

import numpy as np

from ...error_state import numpy_defaults
from ..arguments import dimension_of, real
from ..geometry import GEOMETRIES
from .law import Law
from .problem import MAX_STRENGTH, Problem
from .states import SIZES, State

GAMMAS = (-MAX_STRENGTH, -1 / MAX_STRENGTH)
KAPPAS = (1 / MAX_STRENGTH, MAX_STRENGTH)
SIGMAS = (0.01, 10)  # the height of a state goes with the power 1/2σ, which overflows for a smaller σ


@numpy_defaults()
def stationary_states(
    a: float, gamma: float, sigma: float, kappa: float, dimension: int = 1
) -> dict[str, Problem]:
    """The solutions e^(iκ²t)φ(x) for equal couplings: "even", "odd" and, past the bifurcation, "asymmetric".

    Each is a ``Problem`` with the couplings ``gamma``, whose state falls off like e^(−κ|x|).
    The asymmetric state leans to the left. Its mirror image is stationary too. In space, a wide
    even state exists only for repelling couplings, and is left out.

    >>> list(stationary_states(a=3, gamma=-1, sigma=0.5, kappa=0.3))
    ['even', 'odd', 'asymmetric']
    """
    law = Law(couplings=real("gamma", gamma, GAMMAS), sigma=real("sigma", sigma, SIGMAS))
    geometry = GEOMETRIES[dimension_of(dimension)](real("a", a))
    tunnelling = geometry.tunnelling(real("kappa", kappa, KAPPAS))
    ratios = {
        "even": 1.0 if tunnelling < 1 else None,
        "odd": -1.0,
        "asymmetric": law.asymmetric_ratio(tunnelling),
    }
    return {
        name: _with_ratio(ratio, a, law, kappa, dimension)
        for name, ratio in ratios.items()
        if ratio is not None
    }


def _with_ratio(ratio: float, a: float, law: Law, kappa: float, dimension: int) -> Problem:
    """The state with this q₂/q₁, at the height at which it meets the jump condition."""

    def state(amplitudes: np.ndarray) -> State:
        return State(a, [kappa], [amplitudes], dimension)

    # The charges are linear in the amplitudes.
    charges_of_each = [state(unit).charges for unit in np.eye(2)]
    shape = np.linalg.solve(charges_of_each, [1, ratio])
    strength = state(shape).kinks[0]  # since q₁ = 1
    height = law.modulus_for(strength)
    least, most = SIZES
    if not least < height < most:
        raise ValueError(
            f"with this gamma, sigma and kappa the charges would be {height:.3g}; "
            f"choose gamma near {-2 * kappa:.3g}"
        )
    return Problem(state(height * shape), [law.couplings] * 2, law.sigma)
