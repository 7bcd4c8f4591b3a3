"""Choose the spline that interpolates samples, and estimate how well they determine it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._support.types import Floats

MAX_DEGREE = 11  # higher degrees gain little, and amplify errors at the ends of the grid
MANY_SAMPLES, MAX_DEGREE_FOR_MANY = 500_000, 5  # bounds the memory of the banded system
WORTHWHILE = 2.5  # the degree is raised by two while that divides the error by this
NOISE_ORDER = 24  # differences of this order see only what is close to the grid's own scale
NOISE_FACTOR = 3  # such a difference is an average, about a third of the noise that it averages


class Spline(NamedTuple):
    """An interpolant, with estimates of its interpolation error and of the noise in its data."""

    function: Callable[[Floats], Floats]
    degree: int
    error: float
    noise: float


def noise_level(x: Floats, values: Floats) -> float:
    """Estimate the largest noise from high divided differences, scaled to be weighted means."""
    x = (x - x[0]) * (len(x) / (x[-1] - x[0]))
    weight, difference, level = np.ones(len(x)), values, np.inf
    for order in range(1, min(NOISE_ORDER, len(x) // 2) + 1):
        weighted, total = difference * weight, weight[1:] + weight[:-1]
        difference = np.diff(weighted) / total
        weight = total / (x[order:] - x[:-order])
        weight = np.maximum(weight / weight.max(), 1e-200)
        if order % 4 == 0:
            level = min(level, NOISE_FACTOR * float(np.abs(difference).max()))
    return level if np.isfinite(level) else 0.0


def make_spline(x: Floats, values: Floats, degree: int) -> Callable[[Floats], Floats]:
    """Return the not-a-knot spline of one degree."""
    from scipy.interpolate import make_interp_spline

    return make_interp_spline(x, values, k=degree, check_finite=False)


def interpolate(x: Floats, values: Floats, lo: float, hi: float) -> Spline:
    """Return the not-a-knot spline for use on [lo, hi]: cubic, or higher where that pays."""
    count = len(x)
    if count == 1:
        return Spline(lambda y: np.full(y.shape, values[0]), 0, 0.0, 0.0)
    between = np.concatenate([[lo], (x[1:] + x[:-1]) / 2, [hi]])
    noise = noise_level(x, values)

    def build(degree: int) -> tuple[Callable[[Floats], Floats], Floats]:
        spline = make_spline(x, values, degree)
        return spline, spline(between)

    def distance(first: Floats, second: Floats) -> float:
        return float(np.abs(first - second).max())

    degree = min(3, count - 1)
    spline, seen = build(degree)
    if count < degree + 3:  # too few for a higher degree to compare with
        return Spline(spline, degree, distance(seen, build(1)[1]), noise)
    higher, higher_seen = build(degree + 2)
    change = distance(seen, higher_seen)
    limit = min(MAX_DEGREE if count < MANY_SAMPLES else MAX_DEGREE_FOR_MANY, count - 5)
    while change > noise and degree + 2 <= limit:
        highest, highest_seen = build(degree + 4)
        next_change = distance(higher_seen, highest_seen)
        if next_change * WORTHWHILE > change:
            break
        degree, spline, change = degree + 2, higher, next_change
        higher, higher_seen = highest, highest_seen
    return Spline(spline, degree, 2 * change, noise)
