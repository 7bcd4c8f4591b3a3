"""The transfer matrix of a long profile, as a product over blocks that are interpolated in λ.

A block's matrix varies with λ as many times more slowly than the whole's as there are blocks. A few
sweeps therefore serve for all the values of λ at which thousands of gaps are sought.
"""

from itertools import pairwise

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from .._numerics.chebyshev import nodes, synthesis
from .._support.types import Complexes, Floats
from ..profiles.profile import Profile
from .jost_solutions import Jost

BLOCKS = 48  # more make the table cheaper, and each product dearer
NODES = 24  # of a panel in λ
PANEL_PHASE = (
    7.0  # radians that a block's waves gain across a panel; the nodes hold that to rounding
)
RESOLVED = 1e-13  # the last coefficients of a panel, over its first
MOST_HALVINGS = 6
RESCALE_EVERY = 4  # blocks, each of norm about 1


def _blocks(profile: Profile) -> list[Jost]:
    marks = np.linspace(profile.edges[0], profile.edges[-1], BLOCKS + 1)[:-1]
    cuts = np.union1d(np.searchsorted(profile.edges, marks), [len(profile.peaks)])
    parts = (
        (profile.edges[i : j + 1], profile.series[i:j], profile.peaks[i:j])
        for i, j in pairwise(cuts)
    )
    return [Jost(Profile(0.0, *part, profile.error, 0.0)) for part in parts]


class BlockTransfer:
    """`Jost.scaled_transfer` for λ on or very near the real interval from `lowest` to `highest`."""

    def __init__(self, profile: Profile, lowest: float, highest: float) -> None:
        self._blocks = _blocks(profile)
        longest = max(np.ptp(block.edges) for block in self._blocks)
        first, last = -np.sqrt(-lowest), np.sqrt(highest)
        k = np.linspace(first, last, 2 + int((last - first) * longest / PANEL_PHASE))
        edges = k * np.abs(k)
        lower, upper, done = edges[:-1], edges[1:], []
        for left in range(MOST_HALVINGS, -1, -1):
            series, powers = self._fit(lower, upper)
            sizes = np.abs(series).max(axis=2)
            good = (sizes[..., -2:].max(axis=2) < RESOLVED * sizes.max(axis=2)).all(axis=1)
            good |= left == 0
            done.append((lower[good], series[good], powers[good]))
            if good.all():
                break
            middle = (lower + upper)[~good] / 2
            lower, upper = np.append(lower[~good], middle), np.append(middle, upper[~good])
        lower, series, powers = (np.concatenate(part) for part in zip(*done, strict=True))
        order = np.argsort(lower)
        self._edges = np.append(lower[order], edges[-1])
        self._series = series[order].reshape(len(order), -1, NODES)
        self._powers = powers[order]

    def _fit(self, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
        """Return series with axes (panel, block, entry, term), and each panel's binary exponent."""
        energy = lower[:, None] + np.outer(upper - lower, 1 + nodes(NODES)) / 2
        series, total = [], np.zeros(len(lower))
        for block in self._blocks:
            matrix, powers = block.scaled_transfer(energy)
            entries = matrix.real.reshape(*energy.shape, 4)
            common = (powers + np.frexp(np.abs(entries).max(axis=2))[1]).max(axis=1)
            entries = entries * 2 ** (powers - common[:, None])[..., None]
            series.append(entries.swapaxes(1, 2) @ synthesis(NODES).T * (2 / NODES))
            total += common
        stacked = np.stack(series, axis=1)
        stacked[..., 0] /= 2
        return stacked, total

    def __call__(self, k2: Floats | Complexes) -> tuple[Complexes, Floats]:
        """Return the matrices along two new last axes, and their binary exponents."""
        order = np.argsort(k2.real, axis=None)
        energy = k2.ravel()[order]
        panel = np.searchsorted(self._edges[1:-1], energy.real)
        lower, upper = self._edges[panel], self._edges[panel + 1]
        basis = chebvander(((energy - lower) - (upper - energy)) / (upper - lower), NODES - 1).T
        entries = np.empty((self._series.shape[1], len(energy)), energy.dtype)
        starts = np.searchsorted(panel, np.arange(len(self._edges)))
        for i in np.flatnonzero(np.diff(starts)):
            own = slice(starts[i], starts[i + 1])
            entries[:, own] = self._series[i] @ basis[:, own]
        factors = entries.reshape(len(self._blocks), 2, 2, len(energy))
        product, powers = factors[0], self._powers[panel]
        for j, factor in enumerate(factors[1:]):
            product = factor[:, :1] * product[0] + factor[:, 1:] * product[1]
            if j % RESCALE_EVERY == 0:
                gained = np.frexp(np.abs(product.real).max(axis=(0, 1)))[1]
                product, powers = product * np.ldexp(1.0, -gained), powers + gained
        back = np.argsort(order)
        matrices = product.transpose(2, 0, 1)[back].reshape(*k2.shape, 2, 2)
        return matrices, powers[back].reshape(k2.shape)
