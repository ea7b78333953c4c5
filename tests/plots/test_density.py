"""A pixel shows the mean of the density over its cell, in the book and on the live page."""

from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.signal import find_peaks

import quantum_beating as qb
from quantum_beating.live.film import film
from quantum_beating.plots import swings
from quantum_beating.plots.density import FAINTEST, mean_density
from quantum_beating.plots.solution import LOG_FLOOR
from quantum_beating.plots.swings import VISIBLE, frames_of, turns


def density_picture(solution, reach, times, cells, faintest=FAINTEST):
    frames, edges = frames_of(solution, times), np.linspace(-reach, reach, cells + 1)
    density = mean_density(solution, frames, edges, faintest)
    return SimpleNamespace(t=frames.t, edges=edges, density=density, averaged=frames.averaged)


A = 3
FEW = 3  # pixels in a stretch


def run(packets, couplings, t_end):
    state = sum(qb.State.packet(A, *packet) for packet in packets)
    return qb.solve(qb.Problem(state, couplings), t_end, 1e-5)


def true_masses(packets, wall, t, edges):
    """By FFT. A wall of strength γ at −A sends γ/(2ik − γ) of each plane wave from the left both ways."""
    far = 4 * edges[-1] + 5 * t * max(abs(k) + 1 / width for _, width, k in packets)
    x, dx = np.linspace(-far, far, 2**18, endpoint=False, retstep=True)
    k = 2 * np.pi * np.fft.fftfreq(len(x), dx)
    start = sum(
        (2 * np.pi * width**2) ** -0.25 * np.exp(-((x - A - c) ** 2) / (4 * width**2) + 1j * k0 * (x - A - c))
        for c, width, k0 in packets
    )  # with the wall at the origin
    waves = np.fft.fft(start) * np.exp(-1j * k**2 * t)
    psi = np.fft.ifft(waves)
    if wall:
        sent = np.fft.ifft(waves * wall / (2j * k - wall))
        psi += np.where(x >= 0, sent, np.roll(sent[::-1], 1))
    return np.diff(np.interp(edges, x - A + dx / 2, np.cumsum(abs(psi) ** 2) * dx))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", ["packet", "pair", "wall"])
def test_every_stretch_that_can_be_seen_is_drawn_with_its_mass(kind, seed, monkeypatch):
    random = np.random.default_rng([seed, len(kind)])
    width, k = np.exp(random.uniform(np.log([0.1, 0.5]), np.log([10, 8])))
    centre = -A - 8 * width - random.uniform(0, 150)
    packets = [(centre, width, k)]
    if kind == "pair":
        packets.append((-centre * random.uniform(0.8, 1), width, -k * random.uniform(0.8, 1.2)))
    wall = k * random.uniform(2, 20) if kind == "wall" else 0
    solution = run(packets, [wall, 0], -centre / (k + 0.5 / width))
    # So few columns keep it quick. But they would take any two passages of a well for a quick swing.
    monkeypatch.setattr(swings, "QUICK", 0)
    faintest = LOG_FLOOR if seed % 2 else FAINTEST
    picture = density_picture(solution, solution.problem.state.extent, 7, 300, faintest)
    drawn = picture.density * np.diff(picture.edges)
    true = np.array([true_masses(packets, wall, t, picture.edges) for t in picture.t])
    assert drawn[0].sum() == pytest.approx(len(packets), abs=1e-3)
    drawn, true = (np.lib.stride_tricks.sliding_window_view(m, FEW, axis=1).sum(-1) for m in (drawn, true))
    seen = np.maximum(drawn, true) > faintest * true.max()
    assert abs(drawn[seen] / true[seen] - 1).max() < 0.1


@pytest.mark.slow
def test_two_packets_are_drawn_passing_through_each_other():
    solution = run([(-40, 5, 8), (40, 5, -8)], [-0.5, -0.5], 5)
    (mesh,) = qb.plot_density(solution, Figure().subplots()).collections
    edges = mesh.get_coordinates()[:, 0, 1]
    middle = abs(edges[:-1] + edges[1:]) / 2 < 1
    assert mesh.get_array()[middle, 200].mean() == pytest.approx(0.160, rel=0.1)


def test_quick_swings_at_a_well_do_not_move_the_packets_that_make_them():
    packets = [(-40, 4, 3), (-27, 4, 2)]
    picture = density_picture(run(packets, [0, 0], 14), 90, times=29, cells=300)
    assert picture.averaged
    middles = picture.density * np.diff(picture.edges) @ (picture.edges[:-1] + picture.edges[1:]) / 4
    assert middles == pytest.approx(-33.5 + 5 * picture.t, abs=5 * picture.t[1] / 4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("packets", "t_end"),
    [
        ([(-100, 10, 2), (100, 10, -2)], 25),
        ([(-140, 3, 1)], 20),
        ([(-200, 0.5, 2)], 5),
        ([(-900, 0.01, 0)], 1e-4),
    ],
    ids=["fringes", "far", "narrow", "needle"],
)
def test_each_frame_of_the_live_page_holds_the_mass(packets, t_end):
    frames = film(run(packets, [-0.5, -0.5], t_end))
    masses = np.mean(frames["density"], axis=1) * 2 * frames["extent"]
    assert masses == pytest.approx(len(packets), abs=5e-3)


@pytest.mark.parametrize(
    "state",
    [
        qb.State(A, [2, 0.02], [[1, 0], [0, 0.1]]),
        qb.State.packet(A, 0, 1e-3) + qb.State.packet(A, 900, 100),
        qb.State.from_function(A, lambda x: 1 / np.cosh(x - 50), 90),
    ],
    ids=["wide", "low", "function"],
)
def test_the_window_holds_the_state(state):
    picture = density_picture(qb.solve(qb.Problem(state, [0, 0]), 1e-6, 1e-3), state.extent, 2, 300)
    assert 0.98 < picture.density[0] @ np.diff(picture.edges) / state.mass < 1.001


def test_a_peak_far_narrower_than_a_pixel_is_drawn_with_its_mass():
    state = qb.State(A, [300], [[1, 0]])
    picture = density_picture(qb.solve(qb.Problem(state, [-600, 0]), 1e-3, 1e-5), 500, 3, 300)
    assert picture.density @ np.diff(picture.edges) == pytest.approx(1 / 300, rel=0.01)


@pytest.mark.parametrize("seed", range(5))
def test_the_visible_turns_are_the_prominent_ones(seed):
    y = 400 + np.random.default_rng(seed).normal(size=3000).cumsum()
    for found, curve in zip(turns(y), (y, -y), strict=True):
        assert len(found) > 50
        assert found.tolist() == find_peaks(curve, prominence=VISIBLE * y.max())[0].tolist()
