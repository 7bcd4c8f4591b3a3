"""Where χ steps from one side to the other.

Ordinarily that is across the tile's stationary points. When ρ matters at the gaps, the step must
also keep clear of their edges and of the poles on them. It then lies in a band or in a gap, in
whichever nearby interval leaves the lenses least on their wrong sides.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._numerics.chebyshev import unit_nodes
from .._support.constants import NUDGE
from .._support.types import Floats
from ..spectral.sources.interface import Side
from .problem import RHProblem
from .tiles import Tile

SADDLE_WIDTH = 1.5  # over √(24 t k₀): the least half-width of the real segment
NEAREST_END = 0.4  # of the way from an edge, or from zero, to the step's middle
# Costs are in radians of phase that a low lens must follow.
SPLIT_COST = 24.0
LANDING_COST = 12.0
GROWTH_COST = 5.0  # for each e-fold by which a lens's jump grows over a gap
SQUEEZE_COST = 8.0  # for each e-fold by which an interval is narrower than the saddle
LANDING_GROWTH = 1.5  # e-folds allowed where a lens lands on its wrong side
DEEPEST_DECAY = 40.0  # e-folds; a jump below this is gone
MOST_INTERVALS = 8
POINTS_ON_GAP = 12


class Step(NamedTuple):
    """An interval of the real axis, and the finest scale that the lenses have at its ends."""

    first: float
    last: float
    scale: float
    cost: float = SPLIT_COST


def _width(problem: RHProblem, tile: Tile, k: float) -> float:
    """Return the half-width of the saddle at k, in a band."""
    curvature = 24 * float(np.abs(tile.t).max()) * k
    if problem.through_gaps:
        curvature *= max(1.0, float(problem.slopes(np.array([k]), k)[0][0]))
    return SADDLE_WIDTH / float(np.sqrt(curvature))


def step_in_band(
    problem: RHProblem, tile: Tile, saddles: Floats, low: float = 0.0, high: float = np.inf
) -> Step:
    """Return the step across the saddles, or as near to them as the band (low, high) allows."""
    middle, half = float(saddles.max() + saddles.min()) / 2, float(np.ptp(saddles)) / 2
    free = SADDLE_WIDTH / np.sqrt(24 * np.abs(tile.t).max() * max(middle, low))
    # Beside an edge the saddle narrows; stay where it is as wide as its distance from the edge.
    margins = [0.0, 0.0]
    for end, (edge, inward) in enumerate(((low, 1), (high, -1))):
        if 0 < edge < np.inf:
            margins[end] = min(free, (high - low) / 2)
            for _ in range(3):
                margins[end] = min(
                    margins[end], _width(problem, tile, edge + inward * margins[end])
                )
    middle = min(max(middle, low + margins[0]), high - margins[1])
    width = _width(problem, tile, middle)
    half = max(half, width * float(problem.stiffness(np.array(middle))), 1e-13 * middle)
    first = max(middle - half, low + NEAREST_END * (middle - low))
    last = middle + min(half, (1 - NEAREST_END) * (high - middle))
    scale = min(width, 1 / problem.source.width, (first - low) / 2, (high - last) / 2)
    return Step(first, last, scale)


class _Costs:
    """What a choice of step costs over one tile, from the exponent along the real axis."""

    def __init__(self, problem: RHProblem, tile: Tile, inner: Side, saddles: Floats) -> None:
        self._problem, self._tile, self._inner = problem, tile, inner
        cutoff = problem.cutoff(problem.target)
        self._saddles = np.minimum(saddles, cutoff)
        lower, upper = problem.background.gaps.T
        points = (lower[:, None] + (upper - lower)[:, None] * unit_nodes(POINTS_ON_GAP)).ravel()
        self._points = points[points < cutoff]
        self._growth = self._exponent(self._points).imag
        self._turning = np.diagonal(self._exponent(self._saddles)).real

    def _exponent(self, k: Floats) -> np.ndarray:
        """Return, by corner and k, values whose imaginary part is the inner lens's growth."""
        theta = self._problem.exponent(0.0, k + 1j * NUDGE).at(self._tile.x, self._tile.t)
        return -2 * self._inner * theta

    def wrong_side(self, first: float, last: float) -> float:
        """Return the cost of an inner lens up to `first` and an outer one from `last`."""
        ends = self._exponent(np.array([first, min(last, 2 * first + self._saddles.max())]))
        strayed = np.column_stack([self._saddles < first, self._saddles > last])
        phase = (np.abs(ends.real - self._turning[:, None]) * strayed).max()
        growth = max(
            self._growth[:, self._points < first].max(initial=ends.imag[:, 0].max()),
            -self._growth[:, self._points > last].min(initial=ends.imag[:, 1].min()),
        )
        return float(phase + GROWTH_COST * max(growth, 0))

    def step_in_gap(self, low: float, high: float) -> Step:
        """Return a step between two obstacles, with each lens landing where it has decayed."""
        reach = (high - low) / 3 * 2.0 ** -np.arange(0, 40, 0.5)
        reach = reach[reach >= min(reach[0], 1e-13 * high)]
        margins = []
        for sign, landing in ((1, low + reach), (-1, high - reach)):
            growth = (sign * self._exponent(landing).imag).max(axis=0)
            decays = growth.min() < -LANDING_GROWTH
            allowed = max(0.7 * growth.min(), -DEEPEST_DECAY) if decays else LANDING_GROWTH
            margins.append(reach[np.argmax(growth <= allowed)])
        return Step(
            low + margins[0], high - margins[1], min(margins) / 2, SPLIT_COST + LANDING_COST
        )


def steps_among_gaps(
    problem: RHProblem, tile: Tile, inner: Side, saddles: Floats
) -> tuple[list[Step], float, float]:
    """Return steps near the saddles, and the costs of the inner and of the outer lens alone."""
    costs = _Costs(problem, tile, inner, saddles)
    edges = problem.background.gaps.ravel()
    obstacles = np.concatenate([[0], np.union1d(edges, problem.source.gap_poles), [np.inf]])
    begin, end = np.searchsorted(obstacles, [saddles.min(), saddles.max()], side="right")
    intervals = list(pairwise(obstacles[max(begin - 3, 0) : end + 3].tolist()))
    intervals.sort(key=lambda interval: interval[0] - interval[1])
    natural = SADDLE_WIDTH / np.sqrt(24 * np.abs(tile.t).max() * saddles.max())
    steps = []
    for low, high in intervals[:MOST_INTERVALS]:
        if np.searchsorted(edges, low, side="right") % 2:
            step = costs.step_in_gap(low, high)
        else:
            step = step_in_band(problem, tile, saddles, low, high)
        squeeze = SQUEEZE_COST * max(0.0, np.log(natural / (high - low) + 1e-300))
        steps.append(step._replace(cost=step.cost + squeeze + costs.wrong_side(*step[:2])))
    cutoff = problem.cutoff(problem.target)
    return steps, costs.wrong_side(cutoff, np.inf), costs.wrong_side(0.0, 0.0)
