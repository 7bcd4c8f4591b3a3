"""Choose the spline that interpolates samples, and estimate how well they determine it."""

from collections.abc import Callable
from itertools import islice
from typing import NamedTuple

import numpy as np

from .._numerics.roughness import Roughness, differences, roughness
from .._support.types import Floats

MAX_DEGREE = 11  # higher degrees gain little, and amplify errors at the ends of the grid
MANY_SAMPLES, MAX_DEGREE_FOR_MANY = 500_000, 5  # bounds the memory of the banded system
WORTHWHILE = 2.5  # the degree is raised by two while that divides the error by this
NOISE_ORDER = 24  # differences of this order see only what is close to the grid's own scale
NOISE_FACTOR = 3  # such a difference is an average, about a third of the noise that it averages


class Spline(NamedTuple):
    """An interpolant of samples at `x`, with estimates of its error and of the noise in them."""

    function: Callable[[Floats], Floats]
    degree: int
    error: float
    loudest: float
    x: Floats
    noise: Roughness


def loudest_noise(x: Floats, values: Floats) -> float:
    """Estimate the largest noise from high differences."""
    every_fourth = islice(differences(x, values, min(NOISE_ORDER, len(x) // 2)), 3, None, 4)
    return NOISE_FACTOR * min((float(np.abs(each).max()) for each in every_fourth), default=0.0)


def make_spline(x: Floats, values: Floats, degree: int) -> Callable[[Floats], Floats]:
    """Return the not-a-knot spline of one degree."""
    from scipy.interpolate import make_interp_spline

    return make_interp_spline(x, values, k=degree, check_finite=False)


def interpolate(x: Floats, values: Floats, lo: float, hi: float) -> Spline:
    """Return the not-a-knot spline for use on [lo, hi]: cubic, or higher where that pays."""
    count = len(x)
    if count == 1:
        return Spline(lambda y: np.full(y.shape, values[0]), 0, 0.0, 0.0, x, roughness(x, values))
    between = np.concatenate([[lo], (x[1:] + x[:-1]) / 2, [hi]])
    loudest = loudest_noise(x, values)

    def build(degree: int) -> tuple[Callable[[Floats], Floats], Floats]:
        spline = make_spline(x, values, degree)
        return spline, spline(between)

    def distance(first: Floats, second: Floats) -> float:
        return float(np.abs(first - second).max())

    def finished(errors: Floats) -> Spline:
        steady, local = roughness(x, values)
        # Noise alone makes splines differ too, but by less than this.
        excess = np.maximum(errors[1:], errors[:-1]) / 2
        noise = Roughness(steady, np.where(excess > 2 * local, excess, local))
        return Spline(spline, degree, float(errors.max()), loudest, x, noise)

    degree = min(3, count - 1)
    spline, seen = build(degree)
    if count < degree + 3:  # too few for a higher degree to compare with
        return finished(np.abs(seen - build(1)[1]))
    higher, higher_seen = build(degree + 2)
    change = distance(seen, higher_seen)
    limit = min(MAX_DEGREE if count < MANY_SAMPLES else MAX_DEGREE_FOR_MANY, count - 5)
    while change > loudest and degree + 2 <= limit:
        highest, highest_seen = build(degree + 4)
        next_change = distance(higher_seen, highest_seen)
        if next_change * WORTHWHILE > change:
            break
        degree, spline, seen, change = degree + 2, higher, higher_seen, next_change
        higher, higher_seen = highest, highest_seen
    return finished(2 * np.abs(seen - higher_seen))
