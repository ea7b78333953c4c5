"""What NumPy would drop from an argument in silence is refused, and so is a result that cannot be held."""

import tracemalloc

import numpy as np
import pytest

import quantum_beating as qb


class Quantity:
    """As pint's: ``float`` applies the scale of its units, and NumPy takes the bare magnitude."""

    def __init__(self, magnitude):
        self.magnitude, self.units = magnitude, "nanometer / angstrom"

    def __array__(self, dtype=None, copy=None):
        return np.asarray(self.magnitude, dtype)

    def __float__(self):
        return 10.0 * self.magnitude


class ArrayQuantity(np.ndarray):
    """As Astropy's."""

    unit = "km / m"

    def tolist(self):
        raise NotImplementedError


@pytest.fixture(scope="module")
def solution(well):
    return qb.solve(qb.Problem.beating(well, sigma=0.6), 2, 1e-4)


@pytest.mark.parametrize("quantity", [Quantity, lambda value: np.asarray(value).view(ArrayQuantity)])
def test_a_quantity_with_units_is_refused_by_name(well, solution, quantity):
    calls = {
        "a": lambda: qb.DoubleWell(quantity(0.3), -0.5, -0.5),
        "alpha": lambda: qb.Problem.beating(well, quantity(0.01)),
        "t_end": lambda: qb.solve(solution.problem, quantity(0.1)),
        "t": lambda: solution.charges(quantity([0.1, 0.2])),
        "x": lambda: solution.wavefunction(1, [0, quantity(0.2)]),
        "couplings": lambda: qb.Problem(solution.problem.state, (quantity(-0.1), quantity(-0.1))),
        "drive": lambda: qb.solve(qb.Problem.beating(well, drive=lambda t: (quantity(0.1 + 0 * t), 1)), 1),
        "psi": lambda: qb.State.from_function(3, lambda x: quantity(np.exp(-(x**2))), 9),
    }
    for name, call in calls.items():
        with pytest.raises(ValueError, match=f"^{name} must .*(units|Quantity)"):
            call()


@pytest.mark.parametrize(
    "drive",
    [
        lambda t: (np.ma.sqrt(3 - t), 1),
        lambda t: np.ma.column_stack([np.ma.sqrt(3 - t), np.ones_like(t)]),
        lambda t: (1 if t < 3 else np.ma.masked, 1),
    ],
    ids=["pair", "columns", "single times"],
)
def test_the_hidden_values_of_a_masked_drive_are_not_used(well, drive):
    assert qb.solve(qb.Problem.beating(well, drive=drive), 0.5, 1e-3).t_end == 0.5
    with pytest.raises(ValueError, match="drive must be finite.* at t = 3"):
        qb.solve(qb.Problem.beating(well, drive=drive), 5, 1e-3)


def test_nor_are_those_of_a_state_or_of_times(solution):
    with pytest.raises(ValueError, match="psi must be finite"):
        qb.State.from_function(3, lambda x: np.ma.masked_greater(np.exp(-(x**2)), 0.9), 9)
    with pytest.raises(ValueError, match="t must hold finite"):
        solution.charges([0, np.ma.masked])


@pytest.mark.slow
def test_a_million_charges_take_little_more_memory_than_they_fill(solution):
    t = np.linspace(0, 2, 1_000_000)
    tracemalloc.start()
    q = solution.charges(t)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 3 * q.nbytes
    assert q[::9973] == pytest.approx(solution.charges(t[::9973]), abs=1e-14)


def test_a_grid_past_the_limit_is_refused(well, solution):
    many = np.linspace(0, 2, 100_000)
    space = qb.DoubleWell(3, -0.5, -0.5, 3)
    in_space = qb.solve(qb.Problem.beating(space), 2, 1e-4)
    calls = [
        lambda: solution.wavefunction(many, many),
        lambda: in_space.wavefunction(1, many, many),
        lambda: well.density(many, many, 0.1),
        lambda: space.evolve(many, [0, 1], 0.1, y=many),
        lambda: well.resolvent(1, many, many),
        lambda: solution.problem.state.free(many, many),
        lambda: solution.problem.state.free_periodic(many, 50, 2**20),
    ]
    for call in calls:
        with pytest.raises(ValueError, match="limit is 100,000,000"):
            call()
