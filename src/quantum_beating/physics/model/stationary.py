"""The stationary states of two equal nonlinear wells."""

import numpy as np

from ..arguments import dimension_of, real
from ..geometry import GEOMETRIES
from .law import Law
from .problem import Problem
from .states import State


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
    gamma, sigma = real("gamma", gamma, (-1e8, -1e-8)), real("sigma", sigma, (0.01, 10))
    geometry = GEOMETRIES[dimension_of(dimension)](real("a", a))
    link = geometry.tunnelling(real("kappa", kappa, (1e-8, 1e8)))
    ratios = {"even": 1.0, "odd": -1.0} if link < 1 else {"odd": -1.0}  # q₂/q₁

    law = Law(gamma, sigma)
    if (leaning := law.asymmetric_ratio(link)) is not None:
        ratios["asymmetric"] = leaning
    states = {}
    for name, r in ratios.items():
        # The charges are linear in the amplitudes, so this finds the state whose charges are 1 and r.
        unit = [State(a, [kappa], [pair], dimension).charges for pair in np.eye(2)]
        shape = np.linalg.solve(unit, [1, r])
        height = law.modulus_for(State(a, [kappa], [shape], dimension).kinks[0])
        if not 1e-30 < height < 1e30:
            raise ValueError(
                f"with this gamma, sigma and kappa the charges would be {height:.3g}; "
                f"choose gamma near {-2 * kappa:.3g}"
            )
        states[name] = Problem(State(a, [kappa], [height * shape], dimension), [gamma, gamma], sigma)
    return states
