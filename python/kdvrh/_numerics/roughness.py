"""How far samples scatter about a smooth curve, place by place."""

import math
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._support.types import Floats, Indices
from . import _differences

ORDER = 8  # of the differences; they keep 2e-5 of a wave with twelve samples to its length
BLOCK, BLOCKS = 32, 5  # a median is over this many samples, and then over this many blocks
MEDIAN_OVER_DEVIATION = 0.6745  # for the modulus of a normal variable
STANDS_OUT = 3.0  # times the steady noise; the root mean square of a few samples is rarely above it
SPIKE_OVER_NOISE, SPIKE_OVER_RANGE = 8.0, 0.02  # a spike is above both


class Roughness(NamedTuple):
    """Standard deviations at each sample: of the `steady` noise, and in `all`, with the spikes."""

    steady: Floats
    all: Floats


def differences(x: Floats, values: Floats, highest: int) -> Iterator[Floats]:
    """Yield divided differences of rising order, scaled to be weighted means."""
    x = (x - x[0]) * (len(x) / (x[-1] - x[0]))
    weights, difference = np.ones(len(x)), np.ascontiguousarray(values)
    for _ in range(highest):
        difference = _differences.raise_order(x, weights, difference)
        yield difference


def _residuals(x: Floats, values: Floats) -> Floats:
    """Return moduli of differences that have the variance of white noise in the values."""
    order = min(ORDER, len(x) // 4 * 2)
    if not order:
        return np.zeros(len(x))
    (last,) = deque(differences(x, values, order), maxlen=1)
    return np.abs(last) * (2**order / math.sqrt(math.comb(2 * order, order)))


def _reflected(values: Floats, margin: int) -> Floats:
    """Return the values with a margin of their mirror images; `np.pad` is slow for short ones."""
    period = max(2 * len(values) - 2, 1)
    outside = np.append(np.arange(-margin, 0), len(values) + np.arange(margin)) % period
    images = values[np.minimum(outside, period - outside)]
    return np.concatenate([images[:margin], values, images[margin:]])


def _medians(rows: Floats) -> Floats:
    """Return the median of each row; `np.median` takes longer to set up than these to sort."""
    ordered, count = np.sort(rows), rows.shape[1]
    return (ordered[:, (count - 1) // 2] + ordered[:, count // 2]) / 2


def _steady(residuals: Floats) -> Floats:
    blocks = max(len(residuals) // BLOCK, 1)
    medians = _medians(residuals[: blocks * BLOCK].reshape(blocks, -1))
    windows = _reflected(medians, BLOCKS // 2)[np.arange(blocks)[:, None] + np.arange(BLOCKS)]
    which = np.minimum(np.arange(len(residuals)) // BLOCK, blocks - 1)
    return _medians(windows)[which] / MEDIAN_OVER_DEVIATION


def roughness(x: Floats, values: Floats) -> Roughness:
    """Estimate the noise at each sample from the samples near it."""
    size = float(np.abs(values).max()) or 1.0  # so that squares stay in range
    inner = _residuals(x, values / size)
    residuals = _reflected(inner, (len(x) - len(inner)) // 2)
    steady = _steady(residuals)
    near = np.sqrt(np.convolve(np.pad(residuals**2, 2, "edge"), np.full(5, 0.2), "valid"))
    return Roughness(size * steady, size * np.where(near > STANDS_OUT * steady, near, steady))


def spikes(x: Floats, values: Floats) -> Indices:
    """Return the worst sample of each stretch that is far rougher than its surroundings."""
    if len(x) < BLOCK or not (size := np.abs(values).max()):
        return np.empty(0, int)
    values = values / size
    residuals = np.pad(_residuals(x, values), ORDER // 2)
    limit = np.maximum(SPIKE_OVER_NOISE * _steady(residuals), SPIKE_OVER_RANGE * np.ptp(values))
    (rough,) = np.nonzero(residuals > limit)
    stretches = np.split(rough, 1 + np.flatnonzero(np.diff(rough) > ORDER // 2))
    return np.array([each[residuals[each].argmax()] for each in stretches if each.size], int)
