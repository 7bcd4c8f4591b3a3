"""What lies on the real axis in the contour's way, and where χ steps from one side to the other."""

import math
from typing import NamedTuple

from .. import _core
from ..spectral.sources.interface import Side
from .problem import RHProblem

SADDLE_WIDTH = 1.5  # over √(24 t k₀): the least half-width of the real segment
NEAREST_END = 0.4  # of the way from an edge, or from zero, to the step's middle
SPLIT_COST = 24.0  # costs are in radians of phase that a low lens must follow


class Step(NamedTuple):
    """An interval of the real axis, and the finest scale that the lenses have at its ends."""

    first: float
    last: float
    scale: float
    cost: float = SPLIT_COST
    noise: float = 0.0  # of log T along it


class Choices(NamedTuple):
    """Steps near a tile's saddles, and the costs of the inner and of the outer lens alone."""

    steps: list[Step]
    inner_cost: float
    outer_cost: float


class Axis:
    """The real axis where ρ is negligible on every gap, so that a contour may ignore them."""

    uniform = True  # whether neighbouring tiles have like contours, which refining always resolves

    def __init__(self, problem: RHProblem) -> None:
        self.problem = problem

    def choices(self, tile: _core.Corners, inner: Side, saddles: list[float]) -> Choices:
        """Return where χ could step. Here that is across the tile's stationary points."""
        cutoff = self.problem.cutoff(self.problem.target)
        return Choices(
            [self._step_in_band(tile, saddles, self.problem.source.threshold)],
            _phase(tile, saddles, min(*saddles, cutoff), cutoff),
            _phase(tile, saddles, 0, min(max(saddles), cutoff)),
        )

    def gap_cuts(self, strokes: list[list[complex]], step: Step | None) -> list[list[float]]:
        """Return, for gaps that cannot stay whole beside these strokes, their panels' ends."""
        return []

    def rays(self, time: float, near: float, far: float, tail_width: float) -> list[float]:
        """Return the distances behind the front, at that time, at which the contour changes."""
        return []

    def _widening(self, k: float) -> float:
        return 1.0

    def _saddle_width(self, time: float, k: float) -> float:
        return SADDLE_WIDTH / math.sqrt(24 * time * k)

    def _step_in_band(
        self, tile: _core.Corners, saddles: list[float], low: float = 0.0, high: float = math.inf
    ) -> Step:
        """Return the step across the saddles, or as near to them as the band (low, high) allows."""
        time = max(map(abs, tile.t))
        middle, half = (max(saddles) + min(saddles)) / 2, (max(saddles) - min(saddles)) / 2
        free = SADDLE_WIDTH / math.sqrt(24 * time * max(middle, low))
        # Beside an edge the saddle narrows; stay where it is as wide as its distance from the edge.
        margins = [0.0, 0.0]
        for end, (edge, inward) in enumerate(((low, 1), (high, -1))):
            if 0 < edge < math.inf:
                margins[end] = min(free, (high - low) / 2)
                for _ in range(3):
                    width = self._saddle_width(time, edge + inward * margins[end])
                    margins[end] = min(margins[end], width)
        middle = min(max(middle, low + margins[0]), high - margins[1])
        width = self._saddle_width(time, middle)
        half = max(half, width * self._widening(middle), 1e-13 * middle)
        first = max(middle - half, low + NEAREST_END * (middle - low))
        last = middle + min(half, (1 - NEAREST_END) * (high - middle))
        scale = min(width, 1 / self.problem.source.width, (first - low) / 2, (high - last) / 2)
        return Step(first, last, scale)


def _phase(tile: _core.Corners, saddles: list[float], first: float, last: float) -> float:
    """Return the largest change of 2Θ/i between two real k."""
    swings = (4 * (last**3 - first**3) - 12 * k * k * (last - first) for k in saddles)
    return 2 * max(abs(t * swing) for t, swing in zip(tile.t, swings, strict=True))
