"""Jost solutions that become Bloch waves, not plane waves, outside a bump."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from .._numerics.chebyshev import analyse, unit_nodes
from .._support.checks import complex_array
from .._support.constants import NUDGE
from .._support.frozen import cached_property
from .._support.types import Complexes, Floats, Mask
from ..finite_genus.dispersion import thinness
from ..profiles.profile import MAX_BREAKPOINTS, Profile, make_profile
from ..scattering import BoundStates, Jost, find_bound_states
from ..spectral import Background
from .overlap import Overlap
from .waves import BlochWaves, Waves

CIRCLE = np.exp(2j * np.pi * np.arange(16) / 16)
CIRCLE_RADIUS = 0.1  # of the distance to the first gap; 16 points then give a derivative exactly
# Growth across the bump, in e-folds: of a gap that needs the integral for b, and of a wave near it.
STEEP_GAP, STEEP_WAVE = 7.0, 5.0
SEARCH_DEGREE = 32
SEARCH_GROWTH = 4.0  # e-folds of a wave across the bump, for each panel of the search in a gap


class BlochJost(Jost):
    """The solutions for `bump` on `background`, in the bump's centred coordinate."""

    def __init__(self, bump: Profile, background: Background) -> None:
        self.bump, self.background = bump, background
        self.waves = BlochWaves(background, bump.centre)
        edges = bump.edges
        total = make_profile(
            lambda y: bump(y) + self.waves.values(y),
            support=edges[[0, -1]],
            breakpoints=edges[1:-1] if len(edges) < MAX_BREAKPOINTS else None,
            name="bump",
        )
        super().__init__(replace(total, centre=bump.centre, edges=total.edges + total.centre))

    def __reduce__(self) -> tuple[Any, ...]:
        return BlochJost, (self.bump, self.background)

    def wavenumber_excess(self, k: Complexes) -> Complexes:
        """Return p - k, from above on a gap."""
        return self.waves.dispersion.corrections(0.0, _from_above(0.0, k))[0]

    @cached_property
    def highest_integrated(self) -> float:
        """Return the |k| up to which b is integrated: past every gap that is steep, if any is."""
        lower, upper = self.background.gaps.T
        decay = self.wavenumber_excess((lower + upper) / 2 + 0j).imag
        steep = 2 * decay * np.abs(self.edges).max() > STEEP_GAP
        return float((2 * upper - lower)[steep].max(initial=0))

    @cached_property
    def _overlap(self) -> Overlap:
        return Overlap(self.bump, self.profile, self.edges, self.highest_integrated)

    @property
    def steepest_read(self) -> float:
        """The Im p up to which b is read off at the bump's end, whatever k is."""
        return STEEP_WAVE / (2 * float(np.abs(self.edges).max()))

    def integrates(self, k: Complexes, p: Complexes) -> Mask:
        """Return where b comes from the integral, and so has no noise beyond its own size."""
        return (p.imag > self.steepest_read) & (np.abs(k) < self.highest_integrated)

    def _ends(self, anchor: float, offsets: Complexes) -> tuple[Complexes, Waves, Waves]:
        excess = self.waves.dispersion.corrections(anchor, offsets)[0]
        low, high = (self.waves.at(y, anchor, offsets) for y in self.edges[[0, -1]])
        return excess, low, high

    def entry_slopes(self, k: Complexes) -> Complexes:
        """Return the slopes on the imaginary axis, and carry a complex step through them."""
        radius = CIRCLE_RADIUS * np.hypot(k.imag, self.background.gaps[0, 0])[:, None]
        _, low, high = self._ends(0.0, (1j * k.imag[:, None] + radius * CIRCLE).ravel())
        around = np.stack([low.slope[0], high.slope[1]]).reshape(2, len(k), -1)
        derivative = (around / (radius * CIRCLE)).mean(axis=-1)
        return np.ascontiguousarray((around.mean(axis=-1).real + 1j * k.real * derivative.imag).T)

    def _scatter(self, anchor: float, offsets: Complexes, exits: Sequence[int] = ()) -> Complexes:
        """Return a, and b exp(2ip·hi) or b(-k) exp(-2ip·lo) for each 0 or 1 among the `exits`."""
        offsets = _from_above(anchor, offsets)
        k = anchor + offsets
        excess, low, high = self._ends(anchor, offsets)
        slopes = np.column_stack([low.slope[0], high.slope[1]])
        psi, beta, exponent = self.trace(k, slopes, every_edge=False)[..., 0]
        # Each solution meets, at its far end, the wave like itself and the other one.
        like, other = (
            np.stack([high.slope[0], low.slope[1]]),
            np.stack([high.slope[1], low.slope[0]]),
        )
        kept = (2j * k - other) * psi - beta
        ratios = np.stack([high.factor[0] / high.factor[1], -low.factor[1] / low.factor[0]])
        growth = 1j * excess * (self.edges[-1] - self.edges[0]) + np.log(2) * exponent[0]
        a = (
            low.factor[0]
            / high.factor[0]
            * np.exp(growth)
            * kept[0]
            / (2j * k - like[0] - other[0])
        )
        changed = beta - like * psi
        steep = self.integrates(k, k + excess) & (k.imag > 2 * NUDGE * np.abs(k))
        for j in exits if steep.any() else ():
            changed[j, steep] = psi[j, steep] * self._overlap(k[steep], slopes[steep, j], j > 0)
        return np.vstack([a, (a * ratios * changed / kept)[list(exits)]])

    def coefficients(self, k: ArrayLike) -> tuple[Complexes, Complexes, Complexes]:
        """Return a, and b(k) and b(-k) scaled as for plane waves, but with p in place of k."""
        self.require_transparent()
        a, right, left = self._scatter(0.0, complex_array("k", k), (0, 1))
        return a, right, left

    def rows(self, k: Complexes, side: int) -> Complexes:
        """Return a row for each k, of a and of that side's b; for the side 0, of a twice."""
        self.require_transparent()
        return self._scatter(0.0, k, [int(side < 0)] if side else [])[[0, -1]].T

    def bright_states(self, error: float | None = None) -> BoundStates:
        """Return the states below the spectrum, with c as the residue of ρ over i."""
        states = find_bound_states(self, error)
        kappa = states.kappa
        excess, _, high = self._ends(0.0, 1j * kappa)
        left, right = high.factor.real
        # `bound_states` scales the right solution like a plane wave where it enters.
        wronskian = left * right * (1 + high.slope.real.sum(axis=0) / (2 * kappa))
        shift = 2 * excess.imag * (self.edges[-1] + self.bump.centre)
        rounding = 4e-16 * (np.abs(shift) + self.background.genus)
        return replace(
            states,
            log_c=states.log_c + np.log(wronskian / right**2) + shift,
            log_c_error=states.log_c_error + rounding,
        )

    def dark_states(self) -> Floats:
        """Return the k of the eigenvalues in the gaps, where a is real and changes sign."""
        gaps = self.background.gaps
        depths = self.wavenumber_excess(gaps.mean(axis=1) + 0j).imag * np.ptp(self.edges)
        found = []
        for (lower, upper), depth, thin in zip(gaps, depths, thinness(gaps), strict=True):
            # In the angle, a·sin(angle) is analytic up to both edges.
            count = 1 + int(depth / SEARCH_GROWTH + thin)
            angles = np.pi * (np.arange(count)[:, None] + unit_nodes(SEARCH_DEGREE + 1)) / count
            offsets = (upper - lower) * np.sin(angles.ravel() / 2) ** 2
            a = self._scatter(lower, offsets + 0j)[0].real.reshape(angles.shape)
            for panel, series in enumerate(analyse(a * np.sin(angles))):
                roots = chebyshev.chebroots(
                    chebyshev.chebtrim(series, 1e-14 * np.abs(series).max())
                )
                roots = roots.real[(roots.imag == 0) & (np.abs(roots.real) <= 1)]
                k = (
                    lower
                    + (upper - lower) * np.sin(np.pi * (panel + (roots + 1) / 2) / count / 2) ** 2
                )
                found += k[(k > lower) & (k < upper)].tolist()
        return np.unique(found)


def _from_above(anchor: float, offsets: Complexes) -> Complexes:
    return np.where(offsets.imag == 0, offsets + 1j * NUDGE * np.abs(anchor + offsets), offsets)
