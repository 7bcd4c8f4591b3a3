"""The bands, gaps and Dirichlet data of a periodic profile, from its monodromy matrix M(λ).

The spectrum is where Δ = tr M/2 lies in [-1, 1]. Edges come out right to rounding in λ, which says
nothing about a band that is thinner than that. So a small distance is never found by subtracting
two roots: it is a known change in Δ divided by the mean of Δ', which has full relative accuracy.
M is kept as a matrix and a binary exponent, and small distances as logarithms too.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._numerics.roots import find_roots
from .._support.constants import EPSILON
from .._support.types import Complexes, Floats, Indices
from .blocks import BlockTransfer
from .jost_solutions import Jost

COMPLEX_STEP = 2.0**-70  # relative to the scale of λ
CLOSED = 4 * EPSILON  # times the scale of λ: a narrower gap is rounding
SHORT = 0.1  # a band this much shorter than its distance to the next is integrated over
GAUSS_NODES = 12  # enough for Δ' on up to half a gap
LARGEST_POWER = 400  # of 2; beyond it only the sign of a value matters
SHEER = 80.0  # the edges of a gap of this height are the centres of its bands, to rounding
LONG = 400_000  # gaps times steps, from which blocks are quicker than sweeps
STEP_PHASE = 3.0  # radians; under π, so that a step holds at most one zero
LOG_TWO = np.log(2)

Scaled = tuple[Floats, Floats]  # values, and their binary exponents


class Dirichlet(NamedTuple):
    """Dirichlet eigenvalues for a period that starts at the profile's left end."""

    distances: Floats  # rows: from the bottom of the gap, and from its top
    log_distances: Floats
    falling: Floats  # +1 where it falls as the period's start moves to the right, else -1


class Spectrum(NamedTuple):
    """The first gaps of a periodic profile and the band below each; a closed gap has width zero."""

    bottom: float
    bands: Floats
    log_bands: Floats  # which go on where the bands underflow
    gaps: Floats
    heights: Floats  # arccosh of the largest |Δ| in each gap
    dirichlet: Callable[[Indices], Dirichlet]  # finds those of some open gaps


def _unresolved() -> ValueError:
    return ValueError(
        "q0 has bands that double precision cannot tell apart, as happens when one period holds "
        "several equal, well separated solitons. Pass the shortest period"
    )


def _plain(values: Floats, powers: Floats) -> Floats:
    return values * 2 ** np.clip(powers, -LARGEST_POWER, LARGEST_POWER)


class Monodromy:
    """M(λ) for a profile of mean zero whose edges span one period, as far as its gap `count`."""

    def __init__(self, jost: Jost, count: int) -> None:
        self._jost, self._count, profile = jost, count, jost.profile
        self._period = float(jost.edges[-1] - jost.edges[0])
        self._scale = profile.amplitude + (np.pi / self._period) ** 2
        self._resolution = EPSILON * self._scale / 4
        crest = profile(
            jost.edges[:-1, None] + np.outer(np.diff(jost.edges), np.linspace(0, 1, 17))
        ).max()
        self._floor = -1.05 * crest - (1 / self._period) ** 2  # below the spectrum
        self._ceiling = ((count + 1) * np.pi / self._period) ** 2 * (
            1 + 1e-3 / count
        ) - 2 * self._floor
        self._counter = Jost(profile, STEP_PHASE / np.sqrt(self._ceiling - self._floor))
        self._transfer: Callable[[Any], tuple[Complexes, Floats]] = jost.scaled_transfer
        if count * len(jost.peaks) > LONG:
            self._transfer = BlockTransfer(profile, self._floor, self._ceiling)

    @classmethod
    def spectrum_of(cls, jost: Jost, count: int) -> Spectrum:
        """Return the first `count` gaps."""
        return cls(jost, count)._spectrum()

    def _between(
        self, function: Callable[[Floats], Scaled], lower: Floats, upper: Floats, sign: Floats
    ) -> Floats:
        """Find roots from the `sign` at the lower ends: values next to a thin band are noise."""
        units = np.full(len(lower), np.nan)

        def rescaled(energy: Floats, which: Indices) -> Floats:
            values, powers = function(energy)
            units[which] = np.where(np.isnan(units[which]), powers, units[which])
            return _plain(values, powers - units[which])

        ends = sign * np.inf, -sign * np.inf
        return find_roots(rescaled, (lower, upper), ends, self._resolution)

    def _trace(self, energy: Floats) -> Scaled:
        matrix, powers = self._transfer(energy)
        return (matrix[..., 0, 0] + matrix[..., 1, 1]).real / 2, powers

    def _slope(self, energy: Floats) -> Scaled:
        step = COMPLEX_STEP * self._scale
        matrix, powers = self._transfer(energy + 1j * step)
        return (matrix[..., 0, 0] + matrix[..., 1, 1]).imag / (2 * step), powers

    def _corner(self, energy: Floats) -> Scaled:
        matrix, powers = self._transfer(energy)
        return matrix[:, 0, 1].real, powers

    def _mean_slope(self, lower: Floats, upper: Floats) -> Scaled:
        nodes, weights = np.polynomial.legendre.leggauss(GAUSS_NODES)
        slopes, powers = self._slope(lower[:, None] + np.outer(upper - lower, (1 + nodes) / 2))
        common = powers.max(axis=1)
        return np.abs(_plain(slopes, powers - common[:, None]) @ weights / 2), common

    def _excess(self, energy: Floats, sign: Floats) -> Floats:
        """Return sign·Δ - 1; near a narrow gap, by a formula in which every term is small."""
        matrix, powers = self._transfer(energy)
        (u, v), (du, dv) = _plain(matrix.real.transpose(1, 2, 0), powers)
        k = np.sqrt(np.abs(energy) + self._scale)
        trace = sign * (u + dv) / 2
        near = (np.abs(u - dv) + np.abs(v * k) + np.abs(du / k) < 1) & (trace > 0)
        excess = trace - 1
        excess[near] = ((u - dv)[near] ** 2 / 4 + du[near] * v[near]) / (trace[near] + 1)
        return excess

    def _centres_below(self, energy: Floats) -> Floats:
        """Count the zeros of Δ below each λ, from the zeros of the Dirichlet solution."""
        count = self._counter.sweep(np.sqrt(energy + 0j), [0, 1], scaled=False)[-1, :, 0].imag
        return count + ((-1) ** count * self._trace(energy)[0] < 0)

    def _centres(self) -> Floats:
        """Return the zero of Δ in each band."""
        count = self._count + 1
        free = (np.arange(1, count + 1) * (np.pi / self._period)) ** 2
        # Unless the grid is irregular, a symmetric profile puts zeros right on it.
        grid = np.concatenate([[self._floor], free * (1 + 1e-3 / count), [self._ceiling]])
        below = self._centres_below(grid)
        while True:
            (crowded,) = np.nonzero((np.diff(below) > 1) & (below[:-1] < count))
            if not crowded.size:
                break
            lower, upper = grid[crowded], grid[crowded + 1]
            if (upper - lower < CLOSED * (np.abs(upper) + self._scale)).any():
                raise _unresolved()
            middle = (lower + upper) / 2
            grid = np.insert(grid, crowded + 1, middle)
            below = np.insert(below, crowded + 1, self._centres_below(middle))
        if (np.diff(below) < 0).any():
            raise _unresolved()
        lower = np.nonzero(np.diff(below))[0][:count]
        signs = (-1.0) ** np.arange(count, dtype=float)
        return self._between(self._trace, grid[lower], grid[lower + 1], signs)

    def _growth(self, energy: Floats) -> Floats:
        """Return log|ψ'(end)/ψ'(start)| of Dirichlet eigenfunctions, by two-sided matching."""
        psi, slope, powers = self._jost.dirichlet(energy)
        k = np.sqrt(np.abs(energy) + self._scale)[:, None]
        left, right = np.log(np.hypot(psi * k, slope)) + LOG_TWO * powers
        rows, best = np.arange(len(energy)), (left + right).argmax(axis=1)
        return left[rows, best] - right[rows, best]

    def _edges(self, peaks: Floats, excess: Floats, sign: Floats, ends: Floats) -> Floats:
        """Return the edge between each gap's peak of |Δ| and the band centre in `ends`."""

        def depth(energy: Floats, which: Indices) -> Floats:  # linear across a narrow gap
            here = self._excess(energy, sign[which])
            return -here / (np.sqrt(np.maximum(excess[which] - here, 0)) + np.sqrt(excess[which]))

        values = -np.sqrt(excess), np.full(len(peaks), np.inf)
        return find_roots(depth, (peaks, ends), values, self._resolution)

    def _spectrum(self) -> Spectrum:
        centres = self._centres()
        lower, upper = centres[:-1], centres[1:]
        sign = (-1.0) ** np.arange(1, self._count + 1, dtype=float)  # of Δ in each gap

        def above_one(energy: Floats) -> Scaled:
            trace, powers = self._trace(energy)
            return trace - _plain(np.ones(1), -powers), powers

        (bottom,) = self._between(above_one, np.array([self._floor]), centres[:1], np.ones(1))
        peaks = self._between(self._slope, lower, upper, sign)
        excess = np.maximum(self._excess(peaks, sign), 0)
        heights = 2 * np.arcsinh(np.sqrt(excess / 2))
        sheer = heights > SHEER
        tallest, powers = self._trace(peaks[sheer])
        heights[sheer] = np.log(2 * np.abs(tallest)) + LOG_TWO * powers
        bottoms, tops = np.where(sheer, lower, peaks), np.where(sheer, upper, peaks)
        wide = (excess > 0) & ~sheer
        for edges, ends in ((bottoms, lower), (tops, upper)):
            edges[wide] = self._edges(peaks[wide], excess[wide], sign[wide], ends[wide])
        closed = tops - bottoms < CLOSED * (np.abs(peaks) + self._scale)
        bottoms[closed] = tops[closed] = peaks[closed]
        gaps = tops - bottoms

        starts = np.append(bottom, tops[:-1])
        bands, powers = bottoms - starts, np.zeros(self._count)
        thin = bands < SHORT * np.minimum(gaps, np.append(np.inf, gaps[:-1]))
        slopes, powers[thin] = self._mean_slope(starts[thin], bottoms[thin])
        bands[thin] = 2 / slopes
        if not (bands > 0).all():
            raise _unresolved()
        log_bands = np.log(bands) - LOG_TWO * powers
        dirichlet = partial(self._dirichlet, np.array([lower, bottoms, tops, upper, sign]))
        return Spectrum(
            float(bottom), bands * 2**-powers, log_bands, gaps, heights * ~closed, dirichlet
        )

    def _dirichlet(self, table: Floats, which: Indices) -> Dirichlet:
        lower, bottoms, tops, upper, sign = table[:, which]
        mu = self._between(self._corner, lower, upper, -sign)
        batches = self._jost.batches(mu)
        growth = np.concatenate([self._growth(batch) for batch in batches])  # cosh of it is |Δ(μ)|
        high = tops - mu < mu - bottoms
        edge, width = np.where(high, tops, bottoms), tops - bottoms
        distance = np.clip(np.abs(mu - edge), 0, width / 2)
        near = distance < width / 4
        slopes, powers = self._mean_slope(edge[near], mu[near])
        size = np.abs(growth[near])
        with np.errstate(divide="ignore"):  # an eigenvalue may lie on its edge
            logs = np.log(distance)
            # |Δ| - 1 = 2 sinh²(growth/2), with its exponential taken out.
            rest, exponent = np.expm1(-size) ** 2 / (2 * slopes), size - LOG_TWO * powers
            logs[near] = np.minimum(np.log(rest) + exponent, np.log(width[near] / 2))
        distance[near] = np.minimum(rest * np.exp(exponent), width[near] / 2)
        pair, log_pair = [distance, width - distance], [logs, np.log(width - distance)]
        return Dirichlet(
            np.where(high, pair[::-1], pair),
            np.where(high, log_pair[::-1], log_pair),
            np.where(growth < 0, -1.0, 1.0),
        )
