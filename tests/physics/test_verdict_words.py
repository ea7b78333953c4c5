"""The words of a verdict say what was seen and when."""

import math
import re

import pytest
from scipy.integrate import quad

import quantum_beating as qb

PACKET = qb.State.packet


def verdict(problem, t_end):
    return qb.solve(problem, t_end, 1e-6).verdict(1e-5)


def shares(words):
    return [float(number) / 100 for number in re.findall(r"([\d.]+)%", words)]


def test_a_last_beat_is_not_told_as_if_more_would_follow(well):
    found = verdict(qb.Problem.beating(well, sigma=0.75), 200)
    assert found.outcome == "beating"
    assert found.reason.startswith(
        "The particle changed sides between t = 100 and 200. "
        "The intensities last crossed at t = 111, and the right one has stayed higher since."
    )


def test_nor_is_a_stay_that_a_longer_run_ends():
    problem = qb.Problem.beating(qb.DoubleWell(3, -0.5, -0.5, 3), sigma=0.6)
    found = verdict(problem, 200)
    assert found.outcome == "trapped right"
    assert found.reason.startswith("The particle stayed mostly on the right between t = 100 and 200.")
    assert "trapped" not in found.reason
    assert "last crossed at t = 209, and the left one" in verdict(problem, 215).reason


@pytest.mark.parametrize("t_end", [5, 48.6, 50])
def test_less_than_a_linear_beat_is_too_short_to_tell(well, t_end):
    found = verdict(qb.Problem.beating(well), t_end)
    assert (found.outcome, found.reason.partition(".")[0]) == ("undecided", "Too short to tell")


@pytest.mark.slow
@pytest.mark.parametrize("direction", [1, -1])
def test_a_packet_is_told_by_the_shares_of_the_exact_scattering(direction):
    def transmitted(k):
        b = -1.5 / (2j * k)
        weight = 4 * math.sqrt(2 / math.pi) * math.exp(-32 * (k - 1) ** 2)
        return weight / abs((1 - b) ** 2 - b**2 * complex(math.cos(4 * k), math.sin(4 * k))) ** 2

    passed = quad(transmitted, 0.1, 1.9)[0]
    words = verdict(qb.Problem(2 * PACKET(1, -40 * direction, 4, direction), [-1.5, -1.5]), 3000).reason
    assert re.match(
        r"By t = 3000, \d+% of the packet was reflected, \d+% had passed, and 0% was caught\. ", words
    )
    assert shares(words) == pytest.approx([1 - passed, passed, 0], abs=0.006)


@pytest.mark.slow
def test_what_a_deepened_well_catches_is_its_overlap_with_the_new_bound_state():
    """The packet is free until a well of the rate 1 opens under it."""
    packet = PACKET(30, -42, 3, 0.6)
    problem = qb.Problem(packet, [-2, 0], drive=lambda t: (1 * (t > 10), 1))
    overlap = quad(
        lambda x: math.exp(-abs(x)) * packet.free(10, x - 30)[0, 0], -20, 20, points=[0], complex_func=True
    )
    words = verdict(problem, 300).reason
    assert shares(words)[2] == pytest.approx(abs(overlap[0]) ** 2, abs=0.01)
    assert re.search(r"\d% was caught\.", words)


@pytest.mark.parametrize("t_end", [5, 45])
def test_a_packet_on_its_way_is_called_neither_reflected_nor_caught(t_end):
    words = verdict(qb.Problem(PACKET(3, -30, 3, 0.3), [-3, -3], 0.5), t_end).reason
    assert "reflected or had not reached the wells" in words
    assert "caught or still near the wells" in words
    assert sum(shares(words)) == pytest.approx(1)


@pytest.mark.slow
def test_packets_from_both_sides_are_told_by_where_they_end():
    solution = qb.solve(qb.Problem(PACKET(3, -40, 5, 2) + PACKET(3, 30, 5, -1), [-0.5, -0.5]), 50, 1e-6)
    words = solution.verdict(1e-5).reason
    assert "reflected" not in words
    assert shares(words)[2:] == pytest.approx(solution.probabilities(50, 400)[0, :2] / 2, abs=2e-3)


def test_a_packet_between_the_wells_is_said_to_be_there():
    words = verdict(qb.Problem(PACKET(3, -8, 0.5, 10), [-3, -3]), 0.4).reason
    assert "and 97% was between the wells. Mass counts as at a well if it is within 0.5 of it" in words
    assert sum(shares(words)) == pytest.approx(1)


@pytest.mark.parametrize(
    ("bound", "packet", "coupling", "t_end"),
    [
        (0, PACKET(3, -30, 3, 1), 0, 20),
        (0, PACKET(3, 30, 3, -1), -0.5, 20),
        (1, PACKET(3, -30, 3, 1), -0.5, 20),
        (1, 0.1 * PACKET(3, -30, 3, 0.5), -0.5, 45),
        (0, PACKET(3, -1, 0.6, 1), 9, 6),
    ],
    ids=["no wells", "empty wells", "a resting particle", "a faint packet", "walls"],
)
def test_waves_that_only_pass_do_not_beat(well, bound, packet, coupling, t_end):
    problem = qb.Problem(bound * well.bound_states()[0] + packet, [coupling] * 2)
    assert verdict(problem, t_end).outcome == "undecided"


def test_but_a_packet_that_the_wells_bind_does_and_so_does_a_particle_that_one_passes(well):
    assert verdict(qb.Problem(PACKET(3, -3, 2), [-0.5, -0.5]), 40).outcome == "beating"
    struck = well.superposition(0.7) + 0.3 * PACKET(3, -150, 3, 0.5)
    assert verdict(qb.Problem(struck, [-0.5, -0.5]), 200).outcome == "beating"


@pytest.mark.slow
def test_an_error_that_hides_the_outcome_is_named_with_its_remedy(well):
    found = qb.solve(qb.Problem.beating(well, 0.7, sigma=0.9), 150, 1e-5).verdict(1.1)
    assert found.outcome == "undecided"
    assert found.reason.startswith(
        "The error is too large to tell. The charges may be off by 1.1. A smaller tol would help."
    )
    coarse = qb.solve(qb.Problem.beating(well, sigma=0.6), 50, method="paper", steps=60)
    assert "A larger number of steps would help" in coarse.verdict().reason
    assert "its error is unknown" in coarse.verdict(math.inf).reason


def test_shares_that_do_not_add_up_are_not_made_to(well):
    rough = qb.solve(qb.Problem.beating(well, sigma=0.6), 50, method="paper", steps=200)
    total = sum(shares(rough.verdict(0).reason)[:2])
    assert total > 1.01
    assert f"add up to {total:.0%}"[:-1] in rough.verdict(0).reason


def test_a_period_beyond_all_numbers_is_put_into_words():
    words = verdict(qb.Problem.beating(qb.DoubleWell(1000, -1, -1), 0.7), 10).reason
    assert "outlasts any run" in words and "inf" not in words
