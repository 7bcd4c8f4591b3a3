"""Carries one solution of the thin-band problem along x, at a cost in proportion to its size.

Moving by δ multiplies the jump by exp(-2sδ), up to an entire factor. The residues v_n then obey
Schrödinger's equation at their own s_n, and q is a quadratic form in them, so they are a closed
system. Errors grow faster than exp(2sδ) on the bands; a second formula for q shows by how much.
"""

import math

import numpy as np

from .._support.types import Floats
from .thin_bands import Seed

ORDER = 28  # of a Taylor step; a Runge-Kutta method needs ten times the work for these digits
STEP_ERROR = 1e-14  # relative to the largest residue
SHORTEST_STEP = 0.01  # radians of the fastest residue; a shorter step has met a false pole


class _Expansion:
    """Taylor series about one distance from the seed, in units of the fastest residue's radian."""

    def __init__(self, seed: Seed, unit: float, distance: float, state: Floats) -> None:
        square, bands = seed.square * unit**2, len(seed.real)
        s = np.sqrt(np.abs(square))
        real, angle = seed.real - s[:bands] * distance, seed.angle + s[bands:] * distance
        # The series of cosh g and of s·sinh g, from the last term to the first.
        weights = np.empty((2, ORDER + 1, len(s)))
        weights[0, -1] = np.concatenate([np.cosh(real), np.cos(angle)])
        weights[1, -1] = np.concatenate([np.sinh(real), np.sin(angle)]) * s
        for j in range(1, ORDER + 1):
            weights[:, -1 - j] = weights[1, -j] / -j, weights[0, -j] * square / -j
        self._square, self._weights = square, weights
        self.v, self.q, self._first = np.empty((ORDER + 1, len(s))), *np.zeros((2, ORDER + 1))
        self.v[:2] = state
        self._add_moments(0)
        self._add_moments(1)

    def _add_moments(self, j: int) -> None:
        first, second = (np.vdot(self.v[: j + 1], each[ORDER - j :]) for each in self._weights)
        self._first[j] = first
        self.q[j] = 4 * second - 2 * self._first[: j + 1] @ self._first[j::-1]

    def offsets(self) -> Floats:
        """Return the series of the potential, as a derivative, less q; it should be constant."""
        return -2 * np.arange(1, ORDER + 1) * self._first[1:] - self.q[:-1]

    def complete(self, offset: float) -> float:
        """Find the higher terms, and return the step that they allow."""
        v, shifted = self.v, self._square - offset
        for j in range(ORDER - 1):
            v[j + 2] = (shifted * v[j] - self.q[j::-1].copy() @ v[: j + 1]) / ((j + 1) * (j + 2))
            self._add_moments(j + 2)
        sizes = np.abs(v[[0, 1, -2, -1]] * np.maximum(self._weights[0, -1], 1)).max(axis=1)
        ratios = STEP_ERROR * sizes[:2].max() / sizes[2:]
        return float((ratios ** (1 / np.array([ORDER - 1, ORDER]))).min())


def carry(seed: Seed, distances: Floats, terms: int = 1, length: float = 1.0) -> Floats:
    """Return rows: the Taylor `terms` of q in x/`length`, at these distances from the seed.

    One more row says how far the two formulas for q differ.
    """
    from numpy.polynomial.polynomial import polyder, polyval  # it would slow `import kdvrh`

    unit = 1 / np.sqrt(np.abs(seed.square).max())
    start = np.array([seed.residues * unit, seed.slopes * unit**2])
    offset = _Expansion(seed, unit, 0.0, start).offsets()[0]
    results, places = np.full((terms + 1, len(distances)), np.nan), distances / unit
    for sign in (-1, 1):
        here, state, ahead = 0.0, start, (places < 0) == (sign < 0)
        while ahead.any():
            with np.errstate(all="ignore"):
                series = _Expansion(seed, unit, here, state)
                step = series.complete(offset)
            if not step > SHORTEST_STEP:
                break
            reached = ahead & (sign * (places - here) <= step)
            rest = places[reached] - here
            for j in range(terms):
                term = polyder(series.q, j, length / unit) / math.factorial(j)
                results[j, reached] = polyval(rest, term)
            results[-1, reached] = np.abs(polyval(rest, series.offsets()) - offset)
            powers = (sign * step) ** np.arange(ORDER + 1)
            state = np.array(
                [powers @ series.v, powers[:-1] * np.arange(1, ORDER + 1) @ series.v[1:]]
            )
            here, ahead = here + sign * step, ahead & ~reached
    results /= unit**2
    results[0] += seed.crest
    return results
