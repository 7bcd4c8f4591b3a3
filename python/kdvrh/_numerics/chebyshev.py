"""Chebyshev series, from values at points of the first kind."""

from functools import lru_cache

import numpy as np

from .._support.types import Floats


@lru_cache(maxsize=256)
def nodes(count: int) -> Floats:
    """Return the Chebyshev points of the first kind, ascending."""
    return np.sin(np.pi * (2 * np.arange(count) + 1 - count) / (2 * count))


@lru_cache(maxsize=256)
def unit_nodes(count: int) -> Floats:
    """Return those points on (0, 1), each to full relative precision."""
    return np.sin(np.pi * (np.arange(count) + 0.5) / (2 * count)) ** 2


@lru_cache(maxsize=64)
def synthesis(count: int) -> Floats:
    """Return the matrix that takes a row of coefficients to its values at `nodes(count)`."""
    # The angle, in units of π/2count, is reduced exactly to [-π/2, π/2]: large ones cost digits.
    angle = (np.outer(np.arange(count), 2 * np.arange(count)[::-1] + 1)) % (4 * count)
    return np.sin(np.pi * (np.abs(angle - 2 * count) - count) / (2 * count))


def analyse(values: Floats) -> Floats:
    """Return the coefficients of rows of values at the nodes."""
    count = values.shape[1]
    middle = values[:, count // 2]  # taken out first, so that rounding scales with the variation
    series = (values - middle[:, None]) @ synthesis(count).T * (2 / count)
    series[:, 0] = series[:, 0] / 2 + middle
    return series
