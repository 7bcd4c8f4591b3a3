"""Averages samples that lie so close together that a spline would magnify their noise."""

import numpy as np

from .._support.types import Floats
from .splines import WORTHWHILE, Spline, interpolate

CROWDED = 0.5  # an interval this much shorter than the mean of those around it
NEIGHBOURS = 16  # intervals on each side, for that mean
FEWEST_GROUPS = 8  # fewer say nothing about their noise


def best_spline(x: Floats, values: Floats, lo: float, hi: float) -> Spline:
    """Interpolate the samples, or the means of crowded ones if that is far more certain."""
    plain = interpolate(x, values, lo, hi)
    steps, index = np.diff(x), np.arange(len(x) - 1)
    first, last = np.maximum(index - NEIGHBOURS, 0), np.minimum(index + NEIGHBOURS + 1, len(steps))
    usual = (x[last] - x[first]) / (last - first)
    starts = np.flatnonzero(np.append(True, steps >= CROWDED * usual))
    if not FEWEST_GROUPS <= len(starts) < len(x):
        return plain
    counts = np.diff(starts, append=len(x))
    places = x[starts] + np.add.reduceat(x - np.repeat(x[starts], counts), starts) / counts
    pooled = interpolate(places, np.add.reduceat(values, starts) / counts, lo, hi)
    error = pooled.error + np.abs(pooled.function(x) - values).max()
    return pooled._replace(error=float(error)) if WORTHWHILE * error < plain.error else plain
