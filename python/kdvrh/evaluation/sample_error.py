"""The error that a noisy record brings to q at each point, to first order.

Noise spreads as linear waves do, an end that is off zero as a linear step does, and each soliton is
off in height and in place by what the noise under it does to its eigenvalue. In a derivative,
each of those counts by its own wavenumber.
"""

import numpy as np

from .. import _core
from .._numerics.galilean import frame_speed
from .._support.types import Floats
from ..planning.problem import RHProblem
from ..profiles.noise import Noise
from ..profiles.piecewise import TERMS
from ..spectral.measured import DEVIATIONS
from ..spectral.sources.scattered import Scattered
from .asymptotics import speeds, tracks
from .derivatives import Orders

BANDS = np.append(0, 2 ** np.arange(-7, 1.6, 0.5))  # of the highest wavenumber that samples hold
# The spectral density of their error up to that wavenumber, and then in the spline's two next
# mirror images of it.
IMAGE_SHARES = (1.0, 0.1, 0.01)
LEVEL_SHARE = 1 / 3  # of an end's offset, by which the still level is in doubt everywhere
SHIFT = 1.0  # noise moves a soliton by about this many widths times δκ/κ
BORE_SPEED = 4.0  # of its first wave, over its height
BORE_SLOPE = 1.6  # over c³: the steepest flank of a bore's first wave
SOLITON_WAVENUMBER = 4.5  # times κ: a soliton grows by less than this in each derivative


class SampleError:
    """The estimate for one problem, whose radiation is that of samples with `noise`."""

    def __init__(
        self,
        problem: RHProblem,
        source: Scattered,
        noise: Noise,
        orders: Orders,
        derivative: _core.Derivative | None,
    ) -> None:
        self._source, self._noise = source, noise
        self._order, self._derivative = sum(orders), derivative
        cells, middles = source.scatterer.edges, (noise.edges[1:] + noise.edges[:-1]) / 2
        widths = np.diff(cells)[np.searchsorted(cells[1:-1], middles)]
        # A cell that was smoothed has no more degrees of freedom than terms.
        highest = np.pi / np.maximum(noise.spacings, widths / TERMS)
        self._highest = np.quantile(highest, 0.99)
        self._bands = BANDS * self._highest
        ends = np.append(self._bands[:-1], np.inf)[:, None]
        images = [np.clip(ends - j * highest, 0, highest) for j in range(len(IMAGE_SHARES))]
        held = np.diff(np.tensordot(IMAGE_SHARES, images, 1), axis=0)
        self._variances = held * (noise.deviations / source.amplitude) ** 2 * noise.spacings / np.pi
        own = np.isin(problem.solitons.kappa, source.poles.kappa)
        self._kept = np.flatnonzero(np.isin(source.poles.kappa, problem.solitons.kappa))
        self._tracks = tracks(problem, np.array([-np.finfo(float).tiny, 0]))[own] - source.centre
        self._level = problem.background.level
        self._speeds = speeds(problem)[own] - frame_speed(self._level)

    def _gain(self, wavenumber: Floats) -> Floats | float:
        """Return a bound on what the scaled derivative makes of a wave of unit height."""
        if self._derivative is None:
            return 1.0
        ratio = wavenumber / self._derivative.wavenumber
        return np.maximum(ratio**self._order, ratio**self._derivative.depth)

    def _dispersed(self, y: Floats, t: Floats, blur: Floats) -> Floats:
        """Return the noise that arrives, each wavenumber K from 3K²t further on."""
        total = np.zeros(len(y))
        for low, high, variance in zip(self._bands, self._bands[1:], self._variances, strict=False):
            middle = y + 1.5 * (high**2 + low**2) * t
            half = 1.5 * (high**2 - low**2) * np.abs(t) + blur
            behind, ahead = self._noise.integral(variance, np.array([middle - half, middle + half]))
            gain = self._gain(np.minimum(high, self._highest))
            total += gain**2 * np.maximum(ahead - behind, 0) / (2 * half)
        return self._source.amplitude * np.sqrt(total)

    def _ends(self, y: Floats, t: Floats, blur: Floats) -> Floats:
        """Return the envelope of ∫Ai for each end: it rings on one side, and dies on the other."""
        noise, tallest = self._noise, np.sqrt(self._source.amplitude / 2)
        level = LEVEL_SHARE * noise.offset * self._gain(SOLITON_WAVENUMBER * tallest)
        total = np.full(len(y), level)
        for sign, end, offset in (-1, 0, noise.first_offset), (1, -1, noise.last_offset):
            depth = np.maximum(sign * (noise.edges[end] - y) / blur, 0)
            reach = np.where(sign * t > 0, (1 + depth) ** -0.75, np.exp(-depth))
            local = np.minimum(np.sqrt(1 + depth) / blur, self._highest)
            total = np.maximum(total, offset * reach * self._gain(local))
        return total

    def _solitons(self, y: Floats, t: Floats, q: Floats | None) -> Floats:
        """Return what the solitons' errors change; in a derivative if there is no q."""
        total, (places, deviations) = np.zeros(len(y)), self._source.sensitivity
        for j, speed, (early, late) in zip(self._kept, self._speeds, self._tracks, strict=True):
            kappa = self._source.poles.kappa[j]
            height, share = 2 * kappa**2, deviations[j] / kappa
            # Until it has passed the others, it is between where it began and its final track.
            start, final = places[j], np.where(t < 0, early, late)
            away = np.abs(y - speed * t - (start + final) / 2) - np.abs(final - start) / 2
            shift = share * np.hypot(SHIFT, 8 * kappa**3 * t)  # in widths
            away = np.clip(kappa * away - DEVIATIONS * shift, 0, 300)
            envelope = height / np.cosh(away) ** 2
            size, slope = envelope, 2 + shift
            if q is not None:
                size = np.where(DEVIATIONS * shift < 1, np.minimum(np.abs(q), envelope), envelope)
                slope = 2 * np.sqrt(1 - size / height) + shift
            change = size * np.hypot(2 * share, slope * shift)
            formed = np.tanh(8 * kappa**3 * np.abs(t))  # until then its noise is still in place
            gain = self._gain(SOLITON_WAVENUMBER * kappa)
            total = np.hypot(total, gain * formed * np.minimum(change, height / DEVIATIONS))
        return total

    def _bore(self, y: Floats, t: Floats, blur: Floats) -> Floats:
        """Return what doubts about a step's levels and volume do, by moving the bore's waves."""
        noise, c = self._noise, self._source.threshold
        volume = np.sqrt(noise.integral(noise.deviations**2 * noise.spacings, noise.edges[-1:]))
        shift = BORE_SPEED * noise.offset * np.abs(t) + DEVIATIONS * volume / c**2
        depth = self._source.low_side * y + 2 * c * c * np.abs(t)  # ahead of the first wave
        reach = np.exp(-2 * c * np.maximum(depth - shift - 2 * blur - 2 / c, 0))
        # The waves shrink towards the last, at -12c²t, and behind it the tail is faint.
        height = np.clip(1.5 + self._source.low_side * y / (8 * c * c * np.abs(t)), 0, 1)
        reach *= np.minimum(height + (1 + c**3 * np.abs(t)) ** -0.5 / 2, 1)
        change = c * c * np.minimum(BORE_SLOPE * c * shift, 2) * np.tanh(c**3 * np.abs(t))
        return np.where(self._source.low_side * t > 0, change * reach, 0) * self._gain(
            np.array(SOLITON_WAVENUMBER * c)
        )

    def __call__(self, x: Floats, t: Floats, values: Floats) -> Floats:
        """Return the estimate for these values at points of the standard equation."""
        with np.errstate(all="ignore"):  # at points that are not finite, which have no value either
            y = x - self._source.centre - frame_speed(self._level) * t
            blur = np.cbrt(3 * np.abs(t)) + np.pi / self._highest
            bore = self._bore(y, t, blur) if self._source.threshold else np.zeros(len(y))
            if not self._source.noisy:
                return bore
            solitons = self._solitons(y, t, None if self._derivative else values - self._level)
            random = np.hypot(self._dispersed(y, t, blur), solitons)
            return np.hypot(DEVIATIONS * np.nan_to_num(random), self._ends(y, t, blur) + bore)


def sample_error_of(
    problem: RHProblem, orders: Orders, derivative: _core.Derivative | None
) -> SampleError | None:
    """Return the estimate, unless the radiation's own `error` covers its samples."""
    source = problem.radiation
    if not (isinstance(source, Scattered) and (noise := source.scatterer.noise)):
        return None
    # With a tolerance from the user, the samples are exact and their doubts are not in `error`.
    drifting = (
        source.threshold and source.error >= source.scatterer.error + source.scatterer.sample_error
    )
    return (
        SampleError(problem, source, noise, orders, derivative)
        if source.noisy or drifting
        else None
    )
