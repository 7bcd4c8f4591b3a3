"""Extra cuts between tiles, for a bump on a background.

The contour changes its shape where the stationary point meets the edge of a gap or a pole on it.
Each such k has a ray x ∝ t, along which the tiles are cut. On the band's side of an edge they also
narrow, as they do at the front.
"""

from functools import lru_cache

import numpy as np

from .._support.constants import NUDGE
from .._support.types import Floats
from .problem import RHProblem

INSET = 1e-6  # of a gap: where its edge is sampled
EDGE_PHASE = 6.0  # across the tile next to an edge
SLABS_KEPT = 8
MOST_CUTS = 100_000  # beside one edge; enough for t of 1e10 on the gap's own scale


class Rays:
    """Distances from the front are those at the end of a slab."""

    def __init__(self, problem: RHProblem) -> None:
        gaps = problem.background.gaps
        gaps = gaps[gaps[:, 0] < problem.cutoff(problem.target)]
        front = problem.front[1]

        def speed_and_decay(anchor: float, offsets: Floats) -> tuple[Floats, Floats]:
            p, w, _ = problem.compiled.exponents(anchor, offsets + 1j * NUDGE * anchor)
            return w.imag / p.imag + front, p.imag

        self.cuts = lru_cache(SLABS_KEPT)(self._cuts)
        self._gaps = []
        poles = problem.source.gap_poles
        for lower, upper in gaps.tolist():
            width = upper - lower
            inside = poles[(poles > lower) & (poles < upper)] - lower
            offsets = np.append(width * np.array([INSET, 1 - INSET, 0.5]), inside)
            speeds, decay = speed_and_decay(lower, offsets)
            # Near an edge p moves like strength·√distance, and the speed like 24k·distance.
            strength = decay[:2] / np.sqrt(INSET * width)
            units = (0.75 * EDGE_PHASE / strength) ** (2 / 3) * np.cbrt(24 * upper)
            growth = (speeds[1] - speeds[0]) * decay[2]
            self._gaps.append((upper, growth, speeds[:2], speeds[3:], units))

    def _cuts(self, time: float, tail_width: float) -> Floats:
        """Return ascending distances; `tail_width` times √(24 t k) is the usual tile's width."""
        cuts = [np.array([-np.inf, np.inf])]
        for k, growth, edges, poles, units in self._gaps:
            if growth * time < 1:  # a lens can still pass over this gap on either side
                continue
            cuts += [edges * time, poles * time]
            for edge, unit, outward in zip(
                edges * time, units * np.cbrt(time), (-1, 1), strict=True
            ):
                count = min((tail_width * np.sqrt(24 * time * k) / unit) ** 3, MOST_CUTS)
                cuts.append(edge + outward * unit * np.arange(1, count + 1) ** (4 / 3))
        return np.unique(np.concatenate(cuts))
