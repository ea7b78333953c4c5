"""A caller may step a method in slices, read the solution so far, and go on."""

import pickle

import numpy as np
import pytest

import quantum_beating as qb
from quantum_beating.physics.reading.solution import analysis_of
from quantum_beating.physics.solve import start

WELL = qb.DoubleWell(3, -0.5, -0.5)
CASES = {
    "nonlinear": (qb.Problem.beating(WELL, sigma=0.8), 30, 1e-7),
    "jumps": (qb.Problem.beating(WELL, sigma=0.3, drive=lambda t: (1 + 0.5 * (1 < t < 2), 1)), 3, 1e-5),
    "packet": (qb.Problem(qb.State.packet(3, -12, 2, 0.5), [-4, -4], 0.5), 80, 1e-9),
    "blow-up": (qb.Problem.beating(WELL, sigma=1.2), 9, 1e-4),
    "uniform": (qb.Problem.beating(WELL, sigma=0.6), 5, None, "product", 30),
}


def in_slices(method, steps):
    """The runs so far, after every so many steps."""
    runs = []
    while not method.finished:
        before = len(method.path)
        method.step()
        assert len(method.path) == before + 1
        if len(method.path) % steps == 0 or method.finished:
            runs.append(method.record())
    return runs


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_each_slice_has_the_charges_of_the_whole_run(case):
    whole, runs = qb.solve(*case, partial=True), in_slices(start(*case), 4)
    assert len(runs) > 2
    for run in runs:  # the earlier ones are read after the method has gone on
        so_far = qb.Solution(run)
        t = so_far.t_end * np.geomspace(1e-6, 1, 200)
        assert np.array_equal(so_far.times, whole.times[: so_far.stats.steps + 1])
        assert abs(so_far.charges(t) - whole.charges(t)).max() < 1e-15 * abs(whole.charges(t)).max()
    assert (so_far.stats, so_far.stopped) == (whole.stats, whole.stopped)


@pytest.mark.slow
def test_reading_a_paused_run_in_every_way_does_not_disturb_it():
    method, whole = start(*CASES["jumps"]), qb.solve(*CASES["jumps"])
    unbegun = qb.Solution(method.record())
    assert unbegun.wavefunction(0, [-3, 3]) == pytest.approx(whole.charges(0))
    assert unbegun.probabilities(0, 9) == pytest.approx(whole.probabilities(0, 9))
    while method.path.end < 1.5:
        method.step()
    so_far = qb.Solution(method.record())
    assert so_far.wavefunction(1.4, [-1, 5]) == pytest.approx(whole.wavefunction(1.4, [-1, 5]), abs=1e-7)
    assert so_far.mass_and_energy(1.4)[0] == pytest.approx(1, abs=1e-5)
    assert pickle.loads(pickle.dumps(so_far)).verdict().outcome == "undecided"
    last = in_slices(method, 1000)[-1]
    assert np.array_equal(last.path.charges, start_and_finish("jumps").path.charges)


def start_and_finish(name):
    return in_slices(start(*CASES[name]), 1000)[-1]


def test_the_finer_run_can_be_stepped_too():
    estimate = qb.solve(*CASES["nonlinear"]).estimate_error()
    solution, labels = qb.Solution(start_and_finish("nonlinear")), []
    analysis_of(solution).finish = lambda finer, label: labels.append(label) or in_slices(finer, 7)[-1]
    assert solution.estimate_error() == solution.estimate_error() == estimate
    assert labels == ["Estimating the error"]


def test_a_finished_method_takes_no_further_step():
    method = start(*CASES["uniform"])
    in_slices(method, 1000)
    with pytest.raises(RuntimeError, match="has finished"):
        method.step()


def test_a_solution_cannot_be_changed():
    with pytest.raises(AttributeError):
        qb.solve(*CASES["uniform"]).t_end = 9
