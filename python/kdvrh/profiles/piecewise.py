"""Piecewise Chebyshev series: the form that every profile is given before it is scattered."""

from functools import cache
from typing import NamedTuple

import numpy as np

from .._support.constants import EPSILON
from .._support.types import Floats, Indices, Mask
from . import _sums

TERMS = 17  # of a cell's series; resolves about as much of a profile as one step can cross
NODES = 32  # a cell is sampled here; the coefficients past TERMS tell whether it is resolved
NEGLIGIBLE = 2 * EPSILON  # times the amplitude: a tail or a coefficient that may be dropped


class Piecewise(NamedTuple):
    """Adjacent cells, the series on each, and its distance from what it was fitted to."""

    edges: Floats
    series: Floats
    errors: Floats

    def trimmed(self, level: float) -> "Piecewise":
        """Drop the cells at either end that stay below `level`."""
        (kept,) = np.nonzero(peaks(self.series) > level)
        if not kept.size:
            return self
        first, last = kept[0], kept[-1] + 1
        return Piecewise(
            self.edges[first : last + 1], self.series[first:last], self.errors[first:last]
        )


def assemble(pieces: list[tuple[Floats, Floats, Floats]], end: float) -> Piecewise:
    """Put batches of (left edges, series, errors) in order."""
    left, series, errors = (np.concatenate(part) for part in zip(*pieces, strict=True))
    order = np.argsort(left)
    return Piecewise(np.append(left[order], end), series[order], errors[order])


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
        fitted = _sums.evaluate(np.column_stack([left, right]).ravel(), padded, x[inside])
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
    counts = 1 + which
    result = series.repeat(counts, axis=0)
    result[which.repeat(counts)] = (series[which] @ _halving()).reshape(-1, TERMS)
    return result


@cache
def to_powers() -> Floats:
    """Return the matrix that takes a series to Taylor coefficients on [0, 1]."""
    matrix = np.zeros((TERMS, TERMS))
    matrix[0, 0], matrix[1, :2] = 1, (-1, 2)
    for n in range(2, TERMS):
        matrix[n] = 4 * np.roll(matrix[n - 1], 1) - 2 * matrix[n - 1] - matrix[n - 2]
    return matrix
