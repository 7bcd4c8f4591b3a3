"""The bands, gaps and Dirichlet data of a periodic profile, from its monodromy matrix M(λ).

The spectrum is where Δ = tr M/2 lies in [-1, 1]. Edges come out right to rounding in λ, which says
nothing about a band that is thinner than that. So a small distance is never found by subtracting
two roots: it is a known change in Δ divided by the mean of Δ', which has full relative accuracy.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._numerics.roots import find_roots
from .._support.constants import EPSILON
from .._support.types import Floats, Indices
from .jost_solutions import BATCH, Jost

COMPLEX_STEP = 2.0**-70  # relative to the scale of λ
CLOSED = 4 * EPSILON  # times the scale of λ: a narrower gap is rounding
SHORT = 0.1  # a band this much shorter than its distance to the next is integrated over
GAUSS_NODES = 12  # enough for Δ' on up to half a gap
MAX_GROWTH = 600  # ∫√(max q - q); M overflows when this nears 700
THINNEST_BAND = 1e-140  # over the scale of λ; the product of two must not underflow


class Spectrum(NamedTuple):
    """The first gaps of a periodic profile and the band below each; a closed gap has width zero.

    The Dirichlet eigenvalues are those for a period that starts at the profile's left end.
    """

    bottom: float
    bands: Floats
    gaps: Floats
    heights: Floats  # arccosh of the largest |Δ| in each gap
    above_bottom: Floats  # each Dirichlet eigenvalue's distances from the edges of its gap
    below_top: Floats
    falling: Floats  # +1 where it falls as the period's start moves to the right, else -1


def _unresolved() -> ValueError:
    return ValueError(
        "q0 has bands that double precision cannot tell apart, as happens when one period holds "
        "several equal, well separated solitons. Pass the shortest period"
    )


def _too_large() -> ValueError:
    return ValueError(
        "q0 is too large for its period: its lowest bands are thinner than double precision can "
        "hold. Check its units, shorten the record, or give isolated humps to solve one at a time"
    )


def _between(
    function: Callable[[Floats, Indices], Floats],
    lower: Floats,
    upper: Floats,
    sign: Floats,
    resolution: float,
) -> Floats:
    """Find roots from the `sign` at the lower ends, since values next to a thin band are noise."""
    return find_roots(function, (lower, upper), (sign * np.inf, -sign * np.inf), resolution)


class Monodromy:
    """M(λ) for a profile of mean zero whose edges span one period."""

    def __init__(self, jost: Jost) -> None:
        self._jost = jost
        self._widths = np.diff(jost.edges)
        self._period = float(jost.edges[-1] - jost.edges[0])
        self._scale = jost.profile.amplitude + (np.pi / self._period) ** 2
        self._resolution = EPSILON * self._scale / 4
        crest = jost.profile(
            jost.edges[:-1, None] + np.outer(self._widths, np.linspace(0, 1, 17))
        ).max()
        self._floor = -1.05 * crest - (1 / self._period) ** 2  # below the spectrum
        middles = jost.profile(jost.edges[:-1] + self._widths / 2)
        if self._widths @ np.sqrt(-self._floor - middles) > MAX_GROWTH:
            raise _too_large()

    def _trace(self, energy: Floats) -> Floats:
        matrix = self._jost.transfer(energy).real
        return (matrix[..., 0, 0] + matrix[..., 1, 1]) / 2

    def _slope(self, energy: Floats) -> Floats:
        step = COMPLEX_STEP * self._scale
        matrix = self._jost.transfer(energy + 1j * step).imag
        return (matrix[..., 0, 0] + matrix[..., 1, 1]) / (2 * step)

    def _mean_slope(self, lower: Floats, upper: Floats) -> Floats:
        nodes, weights = np.polynomial.legendre.leggauss(GAUSS_NODES)
        return np.abs(
            self._slope(lower[:, None] + np.outer(upper - lower, (1 + nodes) / 2)) @ weights / 2
        )

    def _excess(self, energy: Floats, sign: Floats) -> Floats:
        """Return sign·Δ - 1; near a narrow gap, by a formula in which every term is small."""
        (u, v), (du, dv) = self._jost.transfer(energy).real.transpose(1, 2, 0)
        k = np.sqrt(np.abs(energy) + self._scale)
        trace = sign * (u + dv) / 2
        near = (np.abs(u - dv) + np.abs(v * k) + np.abs(du / k) < 1) & (trace > 0)
        excess = trace - 1
        excess[near] = ((u - dv)[near] ** 2 / 4 + du[near] * v[near]) / (trace[near] + 1)
        return excess

    def _in_batches(self, function: Callable[[Floats], Floats], energy: Floats) -> Floats:
        batches = np.array_split(energy, 1 + 8 * len(energy) * len(self._widths) // BATCH)
        return np.concatenate([function(batch) for batch in batches])

    def _centres_below(self, energy: Floats) -> Floats:
        """Count the zeros of Δ below each λ, from the zeros of the Dirichlet solution."""
        psi, slope = self._jost.dirichlet(energy)[:, 0]
        k = np.sqrt(np.maximum(energy, 0))[:, None]
        crossed = (psi[:, 1:] < 0) != (psi[:, :-1] < 0)
        # Where k·width > 2, Prüfer's angle gains k·width to within π. Elsewhere a step has at
        # most one zero.
        angle = np.arctan2(k * psi, slope)
        turns = np.round((k * self._widths - np.diff(angle)) / (2 * np.pi))
        zeros = np.where(k * self._widths > 2, 2 * turns - np.diff(1 * (psi < 0)), crossed)
        count = zeros.sum(axis=1)
        return count + ((-1) ** count * self._trace(energy) < 0)

    def _centres(self, count: int) -> Floats:
        """Return the first `count` zeros of Δ, one in each band."""
        free = (np.arange(count + 1) * (np.pi / self._period)) ** 2
        # Unless the grid is irregular, a symmetric profile puts zeros right on it.
        grid = np.concatenate(
            [[self._floor], free[1:] * (1 + 1e-3 / count), [free[-1] - 2 * self._floor]]
        )
        grid.sort()
        below = self._in_batches(self._centres_below, grid)
        while True:
            (crowded,) = np.nonzero((np.diff(below) > 1) & (below[:-1] < count))
            if not crowded.size:
                break
            lower, upper = grid[crowded], grid[crowded + 1]
            if (upper - lower < CLOSED * (np.abs(upper) + self._scale)).any():
                raise _unresolved()
            middle = (lower + upper) / 2
            grid = np.insert(grid, crowded + 1, middle)
            below = np.insert(below, crowded + 1, self._in_batches(self._centres_below, middle))
        if (np.diff(below) < 0).any():
            raise _unresolved()
        lower = np.nonzero(np.diff(below))[0][:count]
        signs = (-1.0) ** np.arange(count, dtype=float)
        return _between(
            lambda energy, _: self._trace(energy),
            grid[lower],
            grid[lower + 1],
            signs,
            self._resolution,
        )

    def _growth(self, energy: Floats) -> Floats:
        """Return log|ψ'(end)/ψ'(start)| of Dirichlet eigenfunctions, by two-sided matching."""
        psi, slope = self._jost.dirichlet(energy)
        left, right = np.log(np.hypot(psi * np.sqrt(np.abs(energy) + self._scale)[:, None], slope))
        rows, best = np.arange(len(energy)), (left + right).argmax(axis=1)
        return left[rows, best] - right[rows, best]

    def _edges(self, peaks: Floats, excess: Floats, sign: Floats, ends: Floats) -> Floats:
        """Return the edge between each gap's peak of |Δ| and the band centre in `ends`."""

        def depth(energy: Floats, which: Indices) -> Floats:  # linear across a narrow gap
            here = self._excess(energy, sign[which])
            return -here / (np.sqrt(np.maximum(excess[which] - here, 0)) + np.sqrt(excess[which]))

        values = -np.sqrt(excess), np.full(len(peaks), np.inf)
        return find_roots(depth, (peaks, ends), values, self._resolution)

    def spectrum(self, count: int) -> Spectrum:
        """Return the first `count` gaps."""
        centres = self._centres(count + 1)
        lower, upper = centres[:-1], centres[1:]
        sign = (-1.0) ** np.arange(1, count + 1, dtype=float)  # of Δ in each gap
        (bottom,) = _between(
            lambda energy, _: self._trace(energy) - 1,
            np.array([self._floor]),
            centres[:1],
            np.ones(1),
            self._resolution,
        )
        peaks = _between(
            lambda energy, _: self._slope(energy), lower, upper, sign, self._resolution
        )
        excess = np.maximum(self._excess(peaks, sign), 0)
        bottoms, tops = peaks.copy(), peaks.copy()
        wide = excess > 0
        for edges, ends in ((bottoms, lower), (tops, upper)):
            edges[wide] = self._edges(peaks[wide], excess[wide], sign[wide], ends[wide])
        closed = tops - bottoms < CLOSED * (np.abs(peaks) + self._scale)
        bottoms[closed] = tops[closed] = peaks[closed]
        gaps = tops - bottoms

        starts = np.append(bottom, tops[:-1])
        bands = bottoms - starts
        thin = bands < SHORT * np.minimum(gaps, np.append(np.inf, gaps[:-1]))
        bands[thin] = 2 / self._mean_slope(starts[thin], bottoms[thin])
        if not (bands > 0).all():
            raise _unresolved()
        if bands.min() < THINNEST_BAND * self._scale:
            raise _too_large()

        above_bottom, below_top, falling = np.zeros((3, count))
        wide = ~closed
        mu = _between(
            lambda energy, _: self._jost.transfer(energy)[:, 0, 1].real,
            lower[wide],
            upper[wide],
            -sign[wide],
            self._resolution,
        )
        growth = self._in_batches(self._growth, mu)  # |Δ(μ)| is its hyperbolic cosine
        high = tops[wide] - mu < mu - bottoms[wide]
        edge, width = np.where(high, tops[wide], bottoms[wide]), gaps[wide]
        distance = np.clip(np.abs(mu - edge), 0, width / 2)
        near = distance < width / 4
        rise = 2 * np.sinh(growth[near] / 2) ** 2
        distance[near] = np.minimum(rise / self._mean_slope(edge[near], mu[near]), width[near] / 2)
        above_bottom[wide] = np.where(high, width - distance, distance)
        below_top[wide] = np.where(high, distance, width - distance)
        falling[wide] = np.where(growth < 0, -1, 1)
        heights = 2 * np.arcsinh(np.sqrt(excess / 2)) * wide
        return Spectrum(float(bottom), bands, gaps, heights, above_bottom, below_top, falling)
