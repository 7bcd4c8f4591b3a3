"""A profile with different levels at its two ends."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._support.checks import finite_vector
from .._support.constants import EPSILON
from .._support.messages import Message
from .._support.types import Floats
from .functions import fit_located
from .profile import Profile, centred, read_breakpoints, read_support
from .survey import Function, Survey, geometric_probes, spread, survey

LEVEL_ROUNDING = 4 * EPSILON  # of the larger level: what a formula may miss its limit by
SECTIONS = 16  # of the interval that holds the front, in each round of the search
BESIDE = 2.0 ** np.arange(-30.0, 12)  # over the step's own length: where to look around its front


class Levels(NamedTuple):
    """The values of a profile far to the left and far to the right."""

    left: float
    right: float

    @property
    def high(self) -> float:
        """The higher of the two."""
        return max(self)

    @property
    def drop(self) -> float:
        """Their distance, c²."""
        return abs(self.left - self.right)

    @property
    def low_side(self) -> int:
        """-1 if the lower is on the left, and 1 if it is on the right."""
        return -1 if self.left < self.right else 1

    def sharp(self, y: Floats) -> Floats:
        """Return the step that jumps at y = 0."""
        return np.where(y < 0, self.left, self.right)


def read_levels(levels: ArrayLike) -> Levels:
    """Check a user's levels."""
    values = finite_vector("levels", levels)
    if len(values) != 2:
        raise ValueError(f"levels must be a pair (left, right), but is {levels}")
    return Levels(*values.tolist())


def _probes(support: tuple[float, float] | None) -> Floats:
    x = geometric_probes()
    if support is None:
        return x
    inset = 8 * np.spacing(np.abs(support).max())
    ends = [support[0] + inset, support[1] - inset]
    return np.unique(np.concatenate([ends, spread(*support, len(x) // 4)]))


def function_levels(function: Function, support: tuple[float, float] | None) -> Levels:
    """Return a function's outermost values; further out, its formula may overflow."""
    values = function.probe(x := _probes(support))
    finite = np.isfinite(values)
    if not finite.any():
        function.require_finite(x, values)
    return Levels(*values[finite][[0, -1]].tolist())


def _crossing(values: Floats, levels: Levels) -> int:
    """Return the index before the crossing of the mean level that is nearest to the high end."""
    (changes,) = np.nonzero(np.diff(values > (levels.left + levels.right) / 2))
    return int(changes[-1 if levels.low_side < 0 else 0]) if changes.size else 0


def _front(function: Function, levels: Levels, support: tuple[float, float] | None) -> float:
    x = _probes(support)
    for _ in range(SECTIONS):
        values = function.probe(x)
        x, values = x[np.isfinite(values)], values[np.isfinite(values)]
        first = _crossing(values, levels)
        x = np.linspace(x[first], x[min(first + 1, len(x) - 1)], SECTIONS + 1)
    return float(x[-1])


def fit_step(
    function: Function, levels: Levels, support: tuple[float, float] | None, breaks: Floats
) -> Profile:
    """Return a function less its higher level, as far as it differs from either."""
    front, length = _front(function, levels, support), 1 / np.sqrt(levels.drop)

    def excess(x: Floats) -> Floats:
        values = function.probe(x) - levels.sharp(x - front)
        return np.where(np.abs(values) <= LEVEL_ROUNDING * np.abs(levels).max(), 0, values)

    def lowered(x: Floats) -> Floats:
        inside = x if support is None else np.clip(x, *support)
        return np.where(x == inside, function.probe(inside), levels.sharp(x - front)) - levels.high

    marks = np.union1d(breaks, front + length * np.concatenate([-BESIDE, BESIDE]))
    if support is not None:
        marks, breaks = marks[(marks > support[0]) & (marks < support[1])], np.union1d(breaks, support)
    found = survey(Function(excess, function.name), support, marks, UNSETTLED)
    lo, hi = front - length / 4, front + length / 4
    x = spread(lo, hi, SECTIONS)
    if found is not None:
        lo, hi, x = min(lo, found.lo), max(hi, found.hi), np.union1d(x, found.x)
    shifted = Function(lowered, function.name)
    cells = fit_located(shifted, Survey(lo, hi, x, shifted(x)), None, breaks)
    unit = 2.0 ** np.floor(np.log2(min(length, hi - lo) / 64))  # so that the edges move exactly
    return centred(cells, 0.0, 0.0, centre=float(np.round(front / unit) * unit))


UNSETTLED = (
    "{data} does not settle to a level, or no faster than 1/{axis}²: it is {height:.3g} from it at "
    "{axis} = {place:.3g}. Check the levels, or {pass_support} to keep them outside an interval"
)
