"""The real axis where ρ matters at the gaps, as it does for a bump on a background.

The step of χ must then keep clear of their edges and of the poles on them. It lies in a band or in
a gap, in whichever nearby interval leaves the lenses least on their wrong sides.
"""

from itertools import pairwise

import numpy as np

from .. import _core
from .._numerics.chebyshev import unit_nodes
from .._support.constants import EPSILON, NUDGE
from .._support.types import Floats
from ..spectral.sources.interface import Side
from .axis import SADDLE_WIDTH, SPLIT_COST, Axis, Choices, Step
from .gap_panels import gap_cuts
from .problem import RHProblem
from .rays import Rays

LANDING_COST = 12.0
GROWTH_COST = 5.0  # for each e-fold by which a lens's jump grows over a gap
SQUEEZE_COST = 8.0  # for each e-fold by which an interval is narrower than the saddle
LANDING_GROWTH = 1.5  # e-folds allowed where a lens lands on its wrong side
DEEPEST_DECAY = 40.0  # e-folds; a jump below this is gone
MILD_OPACITY = 3.0  # -log τ for which the usual step of χ is just wide enough
MOST_INTERVALS = 8
POINTS_ON_GAP = 12


class _Costs:
    """What a choice of step costs over one tile, from the exponent along the real axis."""

    def __init__(
        self, problem: RHProblem, tile: _core.Corners, inner: Side, saddles: Floats
    ) -> None:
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
        p, w, _ = self._problem.compiled.exponents(0.0, k + 1j * NUDGE)
        theta = np.outer(self._tile.x, p) + np.outer(self._tile.t, w)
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


class GappedAxis(Axis):
    """The axis with the gaps of the background whose Bloch waves ρ refers to."""

    uniform = False

    def __init__(self, problem: RHProblem) -> None:
        super().__init__(problem)
        self._rays = Rays(problem)

    def choices(self, tile: _core.Corners, inner: Side, saddles: list[float]) -> Choices:  # noqa: D102
        problem = self.problem
        costs = _Costs(problem, tile, inner, np.array(saddles))
        edges = problem.background.gaps.ravel()
        obstacles = np.concatenate([[0], np.union1d(edges, problem.source.gap_poles), [np.inf]])
        begin, end = np.searchsorted(obstacles, [min(saddles), max(saddles)], side="right")
        intervals = list(pairwise(obstacles[max(begin - 3, 0) : end + 3].tolist()))
        intervals.sort(key=lambda interval: interval[0] - interval[1])
        natural = SADDLE_WIDTH / np.sqrt(24 * np.abs(tile.t).max() * max(saddles))
        steps = []
        for low, high in intervals[:MOST_INTERVALS]:
            if np.searchsorted(edges, low, side="right") % 2:
                step = costs.step_in_gap(low, high)
            else:
                step = self._step_in_band(tile, saddles, low, high)
            squeeze = SQUEEZE_COST * max(0.0, np.log(natural / (high - low) + 1e-300))
            cost = step.cost + squeeze + costs.wrong_side(step.first, step.last)
            # Close to an edge or a pole, the rounding of k itself shows in T.
            steps.append(step._replace(cost=cost, noise=16 * EPSILON * step.last / step.scale))
        cutoff = problem.cutoff(problem.target)
        return Choices(steps, costs.wrong_side(cutoff, np.inf), costs.wrong_side(0.0, 0.0))

    def gap_cuts(self, strokes: list[list[complex]], step: Step | None) -> list[list[float]]:  # noqa: D102
        gaps = self.problem.background.gaps
        return [gap_cuts(gaps, index, strokes, step) for index in range(len(gaps))]

    def rays(self, time: float, near: float, far: float, tail_width: float) -> list[float]:  # noqa: D102
        cuts = self._rays.cuts(time, tail_width)
        return cuts[(cuts > near) & (cuts < far)].tolist()

    def _widening(self, k: float) -> float:
        """Return the factor by which a step must be wider than the saddle at k.

        The program for h knows no gaps. For a constant τ, its solution lies between its bounds over
        the half-width √(-log τ / 24π t k₀), and the step spans that.
        """
        return float(np.sqrt(max(self.problem.source.opacity(k) / MILD_OPACITY, 1)))

    def _saddle_width(self, time: float, k: float) -> float:
        return super()._saddle_width(time * max(1.0, self.problem.compiled.slopes(k)[0]), k)
