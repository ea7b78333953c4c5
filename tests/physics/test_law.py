"""The members of a law agree with its strengths, be it a power or a response of the reader's own."""

import numpy as np
import pytest

import quantum_beating as qb
from quantum_beating.physics.model.problem import freeze

STEP = 1e-6
STATE = qb.State(3, [1], [[1, 0.5]])


@pytest.fixture(params=range(6))
def law_and_charges(request):
    random = np.random.default_rng(request.param)
    law = (
        {"sigma": random.uniform(0, 2)} if request.param < 4 else {"response": lambda i: np.tanh(i) - i**0.3}
    )
    problem = qb.Problem(STATE, random.normal(size=2), fixed=random.normal(size=2), **law)
    return freeze(problem, 1, 1e-9).law, random.normal(size=(5, 2)) + 1j * random.normal(size=(5, 2))


@pytest.mark.parametrize("direction", [1, 1j])
def test_the_slopes_are_the_differences_of_the_sources(law_and_charges, direction):
    law, q = law_and_charges
    above, below = q + STEP * direction, q - STEP * direction
    difference = (law.strengths(above) * above - law.strengths(below) * below) / (2 * STEP)
    along, across = law.slopes(q)
    np.testing.assert_allclose(along * direction + across * np.conj(direction), difference, rtol=1e-6)


def test_the_strengths_are_the_differences_of_the_energy(law_and_charges):
    law, q = law_and_charges
    above, below = q * (1 + STEP), q * (1 - STEP)
    difference = (law.energy(above) - law.energy(below)) / (abs(above) ** 2 - abs(below) ** 2)
    np.testing.assert_allclose(law.strengths(q), difference, rtol=1e-6)


@pytest.mark.parametrize("member", ["strengths", "sources"])
@pytest.mark.parametrize("options", [{}, {"method": "product", "steps": 5}])
def test_a_problem_with_a_law_of_its_own_is_refused_and_not_solved_with_ours(well, member, options):
    def saturable(self, q, t=None):
        return self.couplings / (1 + abs(q) ** 2)

    of_a_subclass = type("Saturable", (qb.Problem,), {member: saturable}).beating(well)
    patched = qb.Problem.beating(well)
    setattr(patched, member, saturable)
    for problem in (of_a_subclass, patched):
        with pytest.raises(ValueError, match=f"overrides {member}.*response"):
            qb.solve(problem, 1, **options)


def test_so_is_a_state_with_values_of_its_own_but_not_a_subclass_that_only_adds():
    class Hump(qb.State):
        def __call__(self, x):
            return np.exp(-(x**2))

    class Named(qb.Problem):
        name = "mine"

    with pytest.raises(ValueError, match="State.from_function"):
        qb.solve(qb.Problem(Hump(3, [1], [[1, 0]]), [-2, 0]), 1)
    still = qb.solve(Named(qb.State(3, [1], [[1, 0]]), [-2, 0]), 1)
    assert still.charges(1)[0, 0] == pytest.approx(np.exp(1j))
