"""The bands and gaps of a background in λ = k², kept as lengths so that thin ones lose no digits.

Every interval has an angle, 0 at its top and π at its bottom, that is proportional to the elliptic
integral over its own two edges and the next one on each side. Functions that are singular only at
other edges have quickly converging cosine series in that angle, however close those edges are.
"""

from typing import NamedTuple

import numpy as np

from .._support.types import Floats, Indices


class Points(NamedTuple):
    """Values of λ, each given by an edge and a signed distance from it."""

    edge: Indices
    offset: Floats


def _mean_with_one(value: Floats) -> Floats:
    """Return the arithmetic-geometric mean of 1 and `value`."""
    upper, lower = np.ones_like(value), value
    while (upper - lower > 1e-15 * upper).any():
        upper, lower = (upper + lower) / 2, np.sqrt(upper * lower)
    return upper


def _depth(log_ratio: Floats) -> Floats:
    """Return arccosh(1 + 2r), the integral of dλ/y over r widths of a band from its edge."""
    return 2 * np.logaddexp(log_ratio / 2, np.logaddexp(log_ratio, 0) / 2)


class Curve:
    """A spectrum that starts at λ = 0: band, gap, band, …, gap, and then a band without end.

    Interval i runs from edge i to edge i + 1, so bands are even and gaps odd. A band that is too
    thin to compute with has a wider stand-in, and the logarithm of their ratio as its `thinning`.
    That only lengthens the stretch of angle in which a point sits on the edge.
    """

    def __init__(self, lengths: Floats, thinning: Floats | None = None) -> None:
        self.lengths = lengths
        self.thinning = np.zeros(len(lengths) // 2) if thinning is None else thinning
        self.edges = np.concatenate([[0], np.cumsum(lengths)])
        below, above = np.append(np.inf, lengths)[:-1], np.append(lengths, np.inf)[1:]
        self._top = 1 / np.sqrt(1 + lengths / above)
        self._complement = self._top / np.sqrt(1 + lengths / below)  # k' = √(1 - m)
        parameter = lengths / (lengths + above) + self._top**2 * lengths / (lengths + below)
        # πK'/K: cosine coefficients fall by e to this power from each to the next.
        self.decay = np.pi * _mean_with_one(self._complement) / _mean_with_one(np.sqrt(parameter))

    @classmethod
    def from_gaps(cls, gaps: Floats) -> "Curve":
        """Build from rows (b, a) on the k axis."""
        k = np.append(0, gaps.ravel())
        return cls(np.diff(k) * (k[1:] + k[:-1]))

    @property
    def genus(self) -> int:
        """The number of gaps."""
        return len(self.lengths) // 2

    def gaps(self) -> Floats:
        """Return rows (b, a) on the k axis; edges that round to one number are moved apart."""
        k = np.sqrt(self.edges[1:])
        for i in range(1, len(k)):
            k[i] = max(k[i], np.nextafter(k[i - 1], np.inf))
        return k.reshape(-1, 2)

    def separations(self) -> Floats:
        """Return the matrix of edge i less edge j, each summed from the lengths between them."""
        count = len(self.edges)
        above = np.cumsum(
            np.triu(np.broadcast_to(np.append(0, self.lengths), (count, count)), 1), 1
        )
        return above.T - above

    def place(self, interval: Indices, angle: Floats) -> tuple[Points, Floats]:
        """Return the points at these angles, and dθ/d(angle), where λ = middle + half·cos θ."""
        # Landen's transformation takes Jacobi's sc from the tangent up to the parameter wanted.
        ladder = [self._complement[interval]]
        while (1 - ladder[-1] > 1e-15).any():
            ladder.append(2 * np.sqrt(ladder[-1]) / (1 + ladder[-1]))
        sc, stretch = np.tan(angle / 2), np.ones(len(angle))
        for complement, previous in zip(ladder[-2::-1], ladder[:0:-1], strict=True):
            factor = 2 / (1 + complement)
            sc = factor * sc * (np.hypot(1, sc) / np.hypot(1, previous * sc))
            stretch *= factor
        top, length = self._top[interval], self.lengths[interval]
        tangent = top * sc  # of θ/2
        secant = np.hypot(1, tangent)
        speed = stretch * top * (np.hypot(1, sc) / secant) * (np.hypot(1, ladder[0] * sc) / secant)
        upper = tangent < 1
        offset = length * np.where(upper, -((tangent / secant) ** 2), secant**-2.0)
        return Points(interval + upper, offset), speed

    def hidden_angles(self, log_distances: Floats | None = None) -> Floats:
        """Return the angles that stand-ins hide at the bottom and at the top of each gap, in rows.

        Given a point's distances from those edges, return the parts that lie between it and them.
        """
        hidden = np.array([self.thinning, np.append(self.thinning, 0)[1:]])
        if log_distances is not None:
            ratios = log_distances - np.log([self.lengths[::2], np.append(self.lengths[2::2], 1)])
            hidden = _depth(ratios + hidden) - _depth(ratios)
        return hidden * _mean_with_one(self._complement[1::2])

    def gap_angles(self, above_bottom: Floats, below_top: Floats) -> Floats:
        """Return the angle of one point in each gap, from its distances to both edges."""
        from scipy.special import elliprf

        complement = self._complement[1::2]
        sine, cosine = below_top / self._top[1::2] ** 2, above_bottom  # squares, up to a factor
        sine, cosine = sine / (sine + cosine), cosine / (sine + cosine)
        integral = np.sqrt(sine) * elliprf(cosine, cosine + complement**2 * sine, 1.0)
        return 2 * integral * _mean_with_one(complement)
