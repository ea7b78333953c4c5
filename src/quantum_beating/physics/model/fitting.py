"""A reader's function as a sum of Gaussians on an even grid, whose heights come from one division of FFTs."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from ..arguments import Array, shown
from .functions import PSI, Function
from .packets import NO_PACKETS, REACH, Packets

TOLERANCES = (1e-12, 1e-2)  # the range of tol, which is a share of the function's height
SAMPLES = 2**18  # from −2 to 2 times the reach, so that the FFT does not wrap the function around
STRIDES = [2**n for n in range(12, 1, -1)]  # samples from one Gaussian to the next, in the fits tried
MAX_TERMS = 4096  # Gaussians. Every step of a run evaluates them all
BREADTH = 1.5  # the s of exp(−x²/2s²), in spacings. Their sum then has no ripple above rounding error
NOISE = 1e-15  # smaller shares of the function or its transform are rounding errors, which the fit amplifies
SPARE = 1000  # a fit that keeps improving goes on until it is so many times better than tol
GAIN = 10  # a fit that is good enough is given up for a finer one only if that is so many times better
FAINT = 1e-4  # Gaussians below this share of tol are left out. Several overlap, and there is SPARE to keep
FILLED = 1 / 4  # a function that takes up less of its reach is sampled again, more finely
THINNING = 16  # beyond the reach, one sample in so many is looked at
CHECKS = 1000  # points between the samples at which the fit is checked
BETWEEN = 2  # there it may miss by so many times tol, since its largest misfit need not lie on a sample


class Misfit(ValueError):
    """A function is not fitted to the tolerance. It is missed by this ``share`` of its height."""

    def __init__(self, cause: str, share: float) -> None:
        super().__init__(cause)
        self.share = share


def fitted(psi: Callable[[Any], Any], reach: float, tol: float) -> Packets:
    """The Gaussians whose sum is ``psi``. A refusal names a ``tol`` that has been tried and works, if any."""
    if not callable(psi):
        raise ValueError(
            f"psi must be a function, not {shown(psi)}. To make one of samples at the points x, write "
            "spline = scipy.interpolate.CubicSpline(x, samples, extrapolate=False), and give "
            "psi=lambda x: np.nan_to_num(spline(x))"
        )
    try:
        return _fit(psi, reach, tol)
    except Misfit as misfit:
        looser = _working_tolerance(psi, reach, max(misfit.share, tol))
        remedy = f"With tol={looser:g} it would be accepted" if looser else "No tol would be enough"
        raise ValueError(f"{misfit}. {remedy}") from None


def _working_tolerance(psi: Callable[[Any], Any], reach: float, share: float) -> float | None:
    """The least power of ten above a misfit with which the fit succeeds."""
    while share < TOLERANCES[1]:
        tol = float(f"1e{math.floor(math.log10(share)) + 1}")
        try:
            _fit(psi, reach, tol)
        except Misfit as misfit:
            share = max(misfit.share, tol)
        else:
            return tol
    return None


def _fit(psi: Callable[[Any], Any], reach: float, tol: float) -> Packets:
    x, spacing = np.linspace(-2 * reach, 2 * reach, SAMPLES, endpoint=False, retstep=True)
    function = Function(psi, PSI, spacing)
    inside = np.abs(x) <= reach
    values = np.zeros(SAMPLES, complex)
    values[inside] = function.scan(x[inside])[:, 0]
    height = np.abs(values).max()
    if not height:
        raise ValueError(f"psi is zero at all {inside.sum():,} points from {-reach:g} to {reach:g}")

    tail = np.abs(values[inside][[0, -1]]).max()
    with suppress(ValueError):  # psi need not exist beyond its reach
        tail = max(tail, np.abs(function(x[~inside][::THINNING])).max())
    if tail > tol * height:
        raise Misfit(
            f"psi has not died away by |x| = {reach:g}: from there on it has {tail / height:.1g} of its "
            f"height, and at most tol = {tol:g} may be cut off. Choose a larger reach, or for a spline, "
            "extrapolate=False",
            tail / height,
        )

    support = x[np.abs(values) > NOISE * height]
    extent = np.abs(support).max() + spacing
    if extent < FILLED * reach:
        return _fit(psi, 2 * extent, tol)
    packets = _best_gaussians(x, values / height, tol) * height
    _check_between_samples(function, packets, x[np.abs(values) > tol * height], spacing, height, tol)
    return packets


def _best_gaussians(x: Array, values: Array, tol: float) -> Packets:
    """Try ever narrower Gaussians on samples of height 1."""
    best, best_misfit, worst_place = NO_PACKETS, math.inf, 0.0
    for stride in STRIDES:
        packets, missed = _gaussians(x, values, stride, FAINT * tol)
        has_stalled = best_misfit < tol and missed.max() > best_misfit / GAIN
        if len(packets) > MAX_TERMS or has_stalled:
            break
        best, best_misfit, worst_place = packets, missed.max(), x[missed.argmax()]
        if best_misfit < tol / SPARE:
            break
    if best_misfit > tol:
        raise Misfit(
            f"psi is not smooth enough for tol = {tol:g}: up to {MAX_TERMS:,} Gaussians miss it by "
            f"{best_misfit:.1g} of its height, near x = {worst_place:.3g}. It has a jump or a kink there, "
            "or noise, or details that are too fine for its extent",
            best_misfit,
        )
    return best


def _gaussians(x: Array, values: Array, stride: int, faintest: float) -> tuple[Packets, Array]:
    """Those whose sum goes through one sample in ``stride``, and by how much it misses each sample."""
    width = BREADTH * stride * (x[1] - x[0]) / math.sqrt(2)
    gaussian = np.fft.ifftshift(np.exp(-((x / (2 * width)) ** 2)))
    spectrum = np.fft.fft(values[::stride])
    spectrum[np.abs(spectrum) < NOISE * np.abs(spectrum).max()] = 0
    heights = np.zeros(SAMPLES, complex)
    heights[::stride] = np.fft.ifft(spectrum / np.fft.fft(gaussian[::stride]))

    unwrapped = np.abs(x) < -x[0] - REACH * width
    kept = unwrapped & (np.abs(heights) > faintest)
    total = np.fft.ifft(np.fft.fft(heights * kept) * np.fft.fft(gaussian))
    count = kept.sum()
    return Packets(heights[kept], x[kept], np.full(count, width), np.zeros(count)), np.abs(total - values)


def _check_between_samples(
    function: Function, packets: Packets, support: Array, spacing: float, height: float, tol: float
) -> None:
    """On the samples alone, a wave that is too fast for them passes for a slow one."""
    random = np.random.default_rng(0)
    x = random.choice(support, CHECKS)
    x -= np.sign(x) * random.uniform(0, spacing, CHECKS)  # inwards, so as to stay within the reach
    missed = np.abs(packets(x) - function(x)[:, 0]) / height
    if missed.max() > BETWEEN * tol:
        raise Misfit(
            f"psi changes too quickly for its samples, which are {spacing:.2g} apart: between them the fit "
            f"misses it by {missed.max():.1g} of its height, near x = {x[missed.argmax()]:.3g}. "
            "State.packet takes any wavenumber",
            missed.max() / BETWEEN,
        )
