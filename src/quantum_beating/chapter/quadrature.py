"""The paper's quadrature rules one at a time, for a chapter that measures them."""

import numpy as np
from numpy.typing import ArrayLike

from ..error_state import numpy_defaults
from ..parameters.values import refuse_unknown
from ..physics.arguments import real
from ..physics.paper.quadratures import abel_rule, paper_rule, product_rule

RULES = {"abel": lambda a, dt, steps: abel_rule(dt, steps), "product": product_rule, "paper": paper_rule}
POSITIVE = (1e-100, 1e100)


@numpy_defaults()
def quadrature(rule: str, g: ArrayLike, dt: float, a: float = 1.0) -> complex:
    """The integral of g(s) K(t − s) from 0 to t, by one of the paper's rules.

    Args:
        rule: ``"abel"`` is (46), for K(τ) = 1/√τ. ``"product"`` is (50), corrected, and ``"paper"`` is (51).
            Both are for K(τ) = exp(ia²/τ)/√τ.
        g: the values at the times 0, dt, …, t.
        dt: the time step.
        a: half the distance between the wells.

    Examples:
        >>> round(quadrature("abel", [1, 1, 1], dt=0.5).real, 12)
        2.0
    """
    refuse_unknown([rule], RULES, "rule")
    values = np.asarray(g)
    if values.ndim != 1 or len(values) < 2:
        raise ValueError("g must be a list of at least two values")
    return RULES[rule](real("a", a, POSITIVE), real("dt", dt, POSITIVE), len(values) - 1)(values)
