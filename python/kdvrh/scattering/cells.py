"""Piecewise Chebyshev series: the form that every profile is given before it is scattered."""

from functools import cache
from typing import NamedTuple

import numpy as np

from .._constants import EPSILON
from .._types import Floats, Indices, Mask
from . import _jost

TERMS = 17  # of a cell's series; resolves about as much of a profile as one step can cross
NODES = 32  # a cell is sampled here; the coefficients past TERMS tell whether it is resolved
NEGLIGIBLE = 2 * EPSILON  # times the amplitude: a tail or a coefficient that may be dropped


class Cells(NamedTuple):
    """Adjacent cells, the series on each, and its distance from what it was fitted to."""

    edges: Floats
    series: Floats
    errors: Floats

    def trimmed(self, level: float) -> "Cells":
        """Drop the cells at either end that stay below `level`."""
        (kept,) = np.nonzero(peaks(self.series) > level)
        if not kept.size:
            return self
        first, last = kept[0], kept[-1] + 1
        return Cells(self.edges[first : last + 1], self.series[first:last], self.errors[first:last])


def assemble(pieces: list[tuple[Floats, Floats, Floats]], end: float) -> Cells:
    """Put batches of (left edges, series, errors) in order."""
    left, series, errors = (np.concatenate(part) for part in zip(*pieces, strict=True))
    order = np.argsort(left)
    return Cells(np.append(left[order], end), series[order], errors[order])


def nodes(count: int) -> Floats:
    """Return the Chebyshev points of the first kind, ascending."""
    return np.sin(np.pi * (2 * np.arange(count) + 1 - count) / (2 * count))


@cache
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


@cache
def _inspection() -> Floats:
    return np.cos(np.outer(np.arange(TERMS), np.linspace(0, np.pi, NODES + 1)))


def peaks(series: Floats) -> Floats:
    """Return the largest modulus on each cell, as seen on a fine grid that includes its ends."""
    block = 1 << 16  # rows at a time, to bound the memory
    return np.concatenate(
        [
            np.abs(series[i : i + block] @ _inspection()).max(axis=1)
            for i in range(0, len(series), block)
        ]
    )


def misfit(left: Floats, right: Floats, series: Floats, x: Floats, values: Floats) -> Floats:
    """Return each cell's largest distance from the `values` at the ascending `x` inside it.

    The cells ascend, but need not be adjacent.
    """
    first, last = np.searchsorted(x, left, "right"), np.searchsorted(x, right, "left")
    counts = np.maximum(last - first, 0)
    worst = np.zeros(len(left))
    if counts.any():
        inside = ranges(first, counts)
        padded = np.zeros((2 * len(left) - 1, TERMS))
        padded[::2] = series
        fitted = _jost.evaluate(np.column_stack([left, right]).ravel(), padded, x[inside])
        starts = (np.cumsum(counts) - counts)[counts > 0]
        worst[counts > 0] = np.maximum.reduceat(np.abs(fitted - values[inside]), starts)
    return worst


def ranges(first: Indices, counts: Indices) -> Indices:
    """Concatenate the runs of `counts` integers that begin at `first`."""
    return np.arange(counts.sum()) + np.repeat(first - (np.cumsum(counts) - counts), counts)


@cache
def _halving() -> Floats:
    """Return the matrix that takes a series to those on its left and right halves, side by side."""
    left = np.zeros((TERMS, TERMS))
    left[0, 0], left[1, :2] = 1, (-0.5, 0.5)
    for n in range(2, TERMS):  # T_n((s - 1)/2); every entry is a dyadic fraction, so it is exact
        times_s = np.polynomial.chebyshev.chebmulx(left[n - 1, :n])
        left[n, : n + 1] = times_s
        left[n] -= left[n - 1] + left[n - 2]
    sign = (-1.0) ** np.arange(TERMS)
    return np.hstack([left, left * np.outer(sign, sign)])


def halve(series: Floats, which: Mask) -> Floats:
    """Replace the chosen rows by the series on their two halves."""
    result = np.repeat(series, 1 + which, axis=0)
    result[np.repeat(which, 1 + which)] = (series[which] @ _halving()).reshape(-1, TERMS)
    return result


@cache
def to_powers() -> Floats:
    """Return the matrix that takes a series to Taylor coefficients on [0, 1]."""
    matrix = np.zeros((TERMS, TERMS))
    matrix[0, 0], matrix[1, :2] = 1, (-1, 2)
    for n in range(2, TERMS):
        matrix[n] = 4 * np.roll(matrix[n - 1], 1) - 2 * matrix[n - 1] - matrix[n - 2]
    return matrix
