"""The opaque axis as the program's cells see it: its depth and phase, with resonances blurred."""

from typing import NamedTuple

import numpy as np

from .._support.frozen import cached_property
from .._support.types import Floats, Indices
from .axis_table import Table
from .opacity import Opacity
from .resonances import CORE, Resonances

BLUR_CELLS = 2.0  # a sharper dip would call for finer cells, and so for a sharper dip


class Bare(NamedTuple):
    """At ascending k, -log τ and the phase, both without the factors of some resonances."""

    k: Floats
    depth: Floats
    phase: Floats


def _bare(table: Table, resonances: Resonances, which: Indices) -> Bare:
    places, cores = resonances.k[which], CORE * resonances.widths[which]
    kept = np.ones(len(table.k), bool)
    for first, last in np.searchsorted(table.k, [places - cores, places + cores]).T:
        kept[first:last] = False
    k = table.k[kept]
    dips = 2 * np.log(np.abs(k[:, None] - places)).sum(axis=1)
    return Bare(k, table.depth[kept] - dips, np.unwrap(table.phase[kept]))


class Barrier:
    """A problem's table and resonances, from which any cells take their `View`."""

    def __init__(self, opacity: Opacity) -> None:
        self.opacity, self.resonances = opacity, opacity.resonances

    def bare(self, which: Indices) -> Bare:
        """Return the table without some of the sharp resonances."""
        if len(which) == len(self.resonances.sharp):
            return self._barest
        return _bare(self.opacity.table, self.resonances, which)

    @cached_property
    def _barest(self) -> Bare:
        return _bare(self.opacity.table, self.resonances, self.resonances.sharp)


class View:
    """What cells with given edges can follow.

    A narrow resonance puts the factor z = k - k_j into 1/T. Here (z + iσ)²/(z + 2iσ) stands for
    it, which is smooth on the scale σ and has the same mean logarithm.

    Attributes
    ----------
    numbers : ndarray of int
        The resonances that are blurred.
    k, scales : ndarray
        Their places, and their σ.
    levels : ndarray
        The u at which each is as strong flipped as not.
    """

    def __init__(self, barrier: Barrier, edges: Floats) -> None:
        self._opacity, found = barrier.opacity, barrier.resonances
        cells = np.interp(found.k, (edges[1:] + edges[:-1]) / 2, np.diff(edges))
        scales = np.minimum(found.room, BLUR_CELLS * cells)
        self.numbers = found.sharp[found.narrower_than(scales)[found.sharp]]
        self.k, self.scales = found.k[self.numbers], scales[self.numbers]
        self.levels = np.log(self.scales / 2) - found.log_residues[self.numbers]
        self._bare = barrier.bare(self.numbers)

    def outer_depth(self, k: Floats) -> Floats:
        """Return about -log |T|²."""
        squares, scales = (k[:, None] - self.k) ** 2, self.scales**2
        dips = np.log((squares + scales) ** 2 / (squares + 4 * scales)).sum(axis=1)
        return np.where(k > self._bare.k[-1], 0, np.interp(k, *self._bare[:2]) + dips)

    def depth(self, k: Floats) -> Floats:
        """Return about -log τ, which is infinite below a threshold and left out beyond an edge."""
        beyond = 0 if self._opacity.edge else np.maximum(self.outer_depth(k), 0)
        return np.where(k >= self._opacity.problem.source.threshold, beyond, np.inf)

    def phase(self, k: Floats) -> Floats:
        """Return about the phase of the reference side's jump, held constant beyond the table."""
        return np.interp(k, self._bare.k, self._bare.phase)

    def rises(self, k: Floats) -> Floats:
        """Return, in a column for each resonance, what its flip adds to that phase."""
        behind = self.k - k[:, None]
        return 4 * np.arctan2(self.scales, behind) - 2 * np.arctan2(2 * self.scales, behind)
