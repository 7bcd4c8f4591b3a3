"""b(k) as an integral over the bump, where the waves grow steeply across it.

Read off at the bump's end, b is a small difference of terms of size exp(2 Im p·end). Over a gap
Im p is large however low the lens is. The integral of bump·ψ·(Bloch wave) has no such cancellation.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre

from .._numerics.chebyshev import analyse, unit_nodes
from .._support.types import Complexes, Floats
from ..profiles.piecewise import TERMS, peaks
from ..profiles.profile import Profile
from ..scattering import Jost

NODES = 14  # of the Gauss rule on a panel
PANEL_PHASE = 6.0  # of the fastest wave in the integrand, across a panel
CELL_DEGREE = 12  # of the potential between two nodes
BATCH_ENTRIES = 1 << 18  # values of k times nodes; it bounds memory, and the wait for Ctrl-C


def _solutions_at(function: Callable[[Floats], Floats], edges: Floats, error: float) -> Jost:
    """Return Jost solutions whose steps end at `edges`."""
    values = function(edges[:-1, None] + np.outer(np.diff(edges), unit_nodes(CELL_DEGREE + 1)))
    series = np.zeros((len(edges) - 1, TERMS))
    series[:, : CELL_DEGREE + 1] = analyse(values)
    return Jost(Profile(0.0, edges, series, peaks(series), error, 0.0))


class Overlap:
    """The quadrature for |k| up to `highest`.

    `whole` is the bump on its background, and `steps` are edges that resolve it.
    """

    def __init__(self, bump: Profile, whole: Profile, steps: Floats, highest: float) -> None:
        counts = np.ceil(np.diff(steps) * 2 * highest / PANEL_PHASE).astype(int)
        widths = np.repeat(np.diff(steps) / counts, counts)[:, None]
        starts = np.interp(np.arange(counts.sum()), np.append(0, np.cumsum(counts)), steps)[:, None]
        nodes, weights = legendre.leggauss(NODES)
        self._places = (starts + widths * (nodes + 1) / 2).ravel()
        self._masses = (widths * weights / 2).ravel() * bump(self._places)
        self._ends = steps[[-1, 0]]
        edges = np.union1d(self._places, steps)
        self._at_nodes = np.searchsorted(edges, self._places)
        self._solutions = [
            _solutions_at(function, edges, bump.error)
            for function in (lambda y: whole(y) - bump(y), whole)
        ]

    def _batch(self, k: Complexes, slopes: Complexes, mirrored: bool) -> Complexes:
        distances = np.abs(self._ends[int(mirrored)] - self._places)
        terms, exits = np.exp(np.outer(2j * k, distances)), np.ones(len(k), complex)
        starts, far = slopes[:, None] * [0, 1] + [1, 0], 0 if mirrored else -1
        for jost in self._solutions:
            psi, _, exponent = jost.sweep(k, starts, mirrored=mirrored, every_edge=True)
            terms *= psi[:, self._at_nodes]
            if exponent.real.any():
                terms *= 2 ** (exponent[:, self._at_nodes] - exponent[:, far, None]).real
            exits *= psi[:, far]
        return -np.einsum("ij,j->i", terms, self._masses) / exits

    def __call__(self, k: Complexes, slopes: Complexes, mirrored: bool) -> Complexes:
        """Return ±(ψ'/ψ less the same for its Bloch wave), where a solution leaves the bump.

        It enters with those `slopes`, on the left unless it is `mirrored`.
        """
        size = max(1, BATCH_ENTRIES // len(self._places))
        parts = (slice(i, i + size) for i in range(0, len(k), size))
        return np.concatenate([self._batch(k[part], slopes[part], mirrored) for part in parts])
