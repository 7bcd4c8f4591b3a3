"""Where the radiation lets almost nothing through, and the phase that it reflects with there."""

import numpy as np

from .. import _core
from .._support.constants import EPSILON
from .._support.frozen import cached_property
from .._support.types import Floats
from ..spectral.sources.interface import Side
from .axis_table import Table, tabulate
from .problem import RHProblem
from .resonances import Resonances

MILD = 6.0  # h may be anywhere between its bounds if they are this close, or the phase this small
LEAST_SPARE = 12.5  # the same where there are resonances; it leaves about the default tolerance
STRONG = 0.8  # of the envelope of ρ; beyond the last such k, -log τ is under a third
SAMPLE_PHASE = 0.4  # k times the radiation's reach, between the first samples
FEWEST_SAMPLES = 32


class Opacity:
    """The opaque part of the real axis.

    Attributes
    ----------
    side : Side
        The side whose lens may pass over all of the axis. The other is barred from a step's
        threshold downwards.
    """

    def __init__(self, problem: RHProblem) -> None:
        self.problem, source = problem, problem.source
        self.side = Side(-source.low_side)
        k, bound, _ = source.envelope
        self.end = max(float(k[np.count_nonzero(bound[:-1] > STRONG)]), 1.1 * source.threshold)

    def safe_sides(self, tile: _core.Corners, natural: Side) -> list[Side]:
        """Return the sides whose lens can pass over the opaque k with h at its bound."""
        sides = self._sides_within(tile, MILD, self._mild_end)
        if natural in sides or self.problem.source.threshold or not self.resonances.sharp.size:
            return sides
        # Bridges are dear, so a lens is worth any digits that can be spared.
        source = self.problem.source
        spare = max(float(np.log(self.problem.goal / (EPSILON * source.amplitude))), LEAST_SPARE)
        sides = self._sides_within(tile, spare, source.opaque_below(spare))
        return [natural] if natural in sides else []

    @cached_property
    def _mild_end(self) -> float:
        return max(self.problem.source.opaque_below(MILD), self.problem.source.threshold)

    def _sides_within(self, tile: _core.Corners, exposure: float, k: float) -> list[Side]:
        """Return those whose phase on the wrong side is under `exposure` up to k."""
        (start, speed), corners = self.problem.front, list(zip(tile.x, tile.t, strict=True))
        rates = [x - start + (more - speed) * t for x, t in corners for more in (0, 12 * k * k)]
        reach = self.problem.compiled.reach()
        wrong = {Side.RIGHT: -min(rates), Side.LEFT: max(rates)}
        sides = [self.side] if self.problem.source.threshold else wrong
        return [side for side in sides if 2 * k * (reach + wrong[side]) <= exposure]

    @cached_property
    def table(self) -> Table:
        """Samples of the opaque k."""
        spacing = min(self.end / FEWEST_SAMPLES, SAMPLE_PHASE / self.problem.compiled.reach())
        return tabulate(self.problem.source, self.side, self.end, spacing)

    @cached_property
    def resonances(self) -> Resonances:
        """Those among them."""
        return Resonances(self.table, self.problem.source, self.side)

    @cached_property
    def _beside_threshold(self) -> tuple[Floats, Floats]:
        """The samples' distances above the threshold, and -log τ there less its logarithm."""
        c, (k, depth, *_) = self.problem.source.threshold, self.table
        return k - c, depth + np.log(np.abs(k - c) * (k + c) / k**2) / 2

    @cached_property
    def edge(self) -> float:
        """A step's threshold if the axis is clear beyond it, and else zero."""
        if not (threshold := self.problem.source.threshold):
            return 0.0
        distances, depths = self._beside_threshold
        return threshold if depths[distances > 0].max() <= MILD else 0.0

    @cached_property
    def approach(self) -> float:
        """The distance below the edge over which T changes little, but for its fourth root."""
        distances, depths = self._beside_threshold
        below = depths[distances < 0]
        changed = np.abs(below - below[-1]) > MILD / 2
        return float(-distances[np.flatnonzero(changed).max(initial=0)])
