"""A profile with different levels at its two ends."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._support.checks import finite_vector, tolerance
from .._support.constants import EPSILON
from .._support.messages import Message
from .._support.types import Floats
from .functions import fit_located
from .noise import END_SAMPLES, end_offset
from .piecewise import Piecewise
from .profile import Profile, centred, make_profile, read_breakpoints, read_data, read_support
from .samples import MERGE_FLOOR, UNDECAYED, Samples, fit_samples
from .survey import PER_OCTAVE, Function, Survey, geometric_probes, spread, survey

LEVEL_ROUNDING = 4 * EPSILON  # of the larger level: what a formula may miss its limit by
LEVEL_SHARE = 0.03  # of a noisy record, at each end, whose mean is the level there
CERTAINTY = 3.0  # standard deviations of such a mean
SLIGHT = 0.1  # of the range of a record: a larger difference of its ends is a step in any case
RESTING_STRETCHES = 4  # of that length at an end, whose means must agree
RESTING_SHARE = 0.03  # of the step: how closely; a steady drift across the record fails this
UNSETTLED = (
    "{data} does not settle to a level, or no faster than 1/{axis}²: it is {height:.3g} from it at "
    "{axis} = {place:.3g}. Check the levels, or {pass_support} to keep them outside an interval"
)
SETTLED = 6 * PER_OCTAVE  # probes at each end, over which a function must be at its level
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

    @property
    def lowered(self) -> "Levels":
        """The same step with its higher level at zero."""
        return Levels(self.left - self.high, self.right - self.high)

    def sharp(self, y: Floats) -> Floats:
        """Return the step that jumps at y = 0."""
        return np.where(y < 0, self.left, self.right)


def _read_levels(levels: ArrayLike) -> Levels:
    """Check a user's levels."""
    values = finite_vector("levels", levels)
    if len(values) != 2:
        raise ValueError(f"levels must be a pair (left, right), but has {len(values)} entries")
    return Levels(*values.tolist())


def _probes(support: tuple[float, float] | None) -> Floats:
    x = geometric_probes()
    if support is None:
        return x
    inset = 8 * np.spacing(np.abs(support).max())
    ends = [support[0] + inset, support[1] - inset]
    return np.unique(np.concatenate([ends, spread(*support, len(x) // 4)]))


def _function_levels(function: Function, support: tuple[float, float] | None) -> Levels:
    """Return a function's outermost values; further out, its formula may overflow."""
    values = function.probe(x := _probes(support))
    finite = np.isfinite(values)
    if not finite.any():
        function.require_finite(x, values)
    levels = Levels(*values[finite][[0, -1]].tolist())
    if support is None:  # a slow tail is not at its level even so far out
        for end, inward, level in (0, SETTLED, levels.left), (-1, -SETTLED, levels.right):
            if (
                finite[end]
                and abs(excess := values[inward] - level)
                > 16 * LEVEL_ROUNDING * np.abs(levels).max()
            ):
                raise ValueError(
                    Message(UNSETTLED, data=function.name, height=excess, place=x[inward])
                )
    return levels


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


def _fit_function(
    function: Function, levels: Levels, support: tuple[float, float] | None, breaks: Floats
) -> Profile:
    """Return a function less its higher level, as far as it differs from either."""
    front = _front(function, levels, support) if levels.drop else 0.0

    def excess(x: Floats) -> Floats:
        values = function.probe(x) - levels.sharp(x - front)
        return np.where(np.abs(values) <= LEVEL_ROUNDING * np.abs(levels).max(), 0, values)

    def lowered(x: Floats) -> Floats:
        inside = x if support is None else np.clip(x, *support)
        return np.where(x == inside, function.probe(inside), levels.sharp(x - front)) - levels.high

    if not levels.drop:
        return make_profile(excess, support=support, breakpoints=breaks)
    length = 1 / np.sqrt(levels.drop)
    marks = np.union1d(breaks, front + length * np.concatenate([-BESIDE, BESIDE]))
    if support is not None:
        marks, breaks = (
            marks[(marks > support[0]) & (marks < support[1])],
            np.union1d(breaks, support),
        )
    found = survey(Function(excess, function.name), support, marks, UNSETTLED)
    if found is not None:  # a faint step under a tall hump has the hump's scale
        length = min(length, 1 / np.sqrt(np.abs(found.values).max()))
    lo, hi = front - length / 4, front + length / 4
    x = spread(lo, hi, SECTIONS)
    if found is not None:
        lo, hi, x = min(lo, found.lo), max(hi, found.hi), np.union1d(x, found.x)
    shifted = Function(lowered, function.name)
    cells = fit_located(shifted, Survey(lo, hi, x, shifted(x)), None, breaks)
    unit = 2.0 ** np.floor(np.log2(min(length, hi - lo) / 64))  # so that the edges move exactly
    return centred(cells, 0.0, 0.0, centre=float(np.round(front / unit) * unit))


def _end_level(end: Floats) -> tuple[float, float]:
    """Return the level at which a record begins, and how far that is in doubt."""
    steps = np.diff(end[:END_SAMPLES])
    if (steps >= 0).all() or (steps <= 0).all():
        return float(end[0]), float(np.abs(steps).sum())
    stretch = end[: max(END_SAMPLES, int(LEVEL_SHARE * len(end)))]
    return float(stretch.mean()), float(CERTAINTY * stretch.std() / np.sqrt(len(stretch)))


def _sample_levels(values: Floats) -> Levels:
    """Return the levels at the two ends, or their mean twice if they cannot be told apart."""
    (left, first), (right, last) = _end_level(values), _end_level(values[::-1])
    if abs(left - right) <= min(first + last, SLIGHT * float(np.ptp(values))):
        left = right = (left + right) / 2
    return Levels(left, right)


def _require_near(levels: Levels, values: Floats) -> None:
    misses = np.abs(values[[0, -1]] - levels)
    if misses.max() > UNDECAYED * max(float(np.ptp(values)), levels.drop):
        template = (
            "{data} is {height:.3g} at an end, which is far from the level given for it. Give the "
            "levels in ascending order of {axis}, or {pass_support} if it does jump to them"
        )
        raise ValueError(Message(template, height=values[-int(misses.argmax())]))


def is_step(values: Floats) -> bool:
    """Tell whether samples rest at clearly different levels at their two ends."""
    count, drop = int(LEVEL_SHARE * len(values)) + 1, _sample_levels(values).drop
    if len(values) < 2 * RESTING_STRETCHES * count or not drop > SLIGHT * np.ptp(values):
        return False
    for end in values, values[::-1]:
        stretches = end[: RESTING_STRETCHES * count].reshape(RESTING_STRETCHES, count)
        chance = CERTAINTY * np.diff(stretches.ravel()).std() / np.sqrt(count)
        if np.ptp(stretches.mean(axis=1)) > RESTING_SHARE * drop + chance:
            return False
    return True


def _fit_samples(
    samples: Samples,
    levels: Levels,
    support: tuple[float, float] | None,
    breaks: Floats,
    tol: float | None,
) -> Profile:
    """Return samples less their higher level, without the ends that are at a level to rounding."""
    x, values, quantum = samples
    if not levels.drop:
        return centred(
            *fit_samples(Samples(x, values - levels.high, quantum), support, breaks, tol, "q0")
        )
    whole = support or (x[0], x[-1])
    cells, origin, error, noise = fit_samples(
        Samples(x, values - levels.high, quantum), whole, breaks, tol, "q0"
    )
    if support is None:  # as for a hump, the profile presumably goes on past an unmarked end
        ends = values - levels.left, values[::-1] - levels.right
        first, last = (
            max(end_offset(end), _end_level(end)[1]) * (place not in breaks)
            for end, place in zip(ends, whole, strict=True)
        )
        error, noise = max(error, first, last), noise._replace(first_offset=first, last_offset=last)
    front = float(np.clip(x[_crossing(values, levels)] - origin, cells.edges[0], cells.edges[-1]))
    excess = cells.series.copy()
    excess[:, 0] += levels.drop
    flat = np.abs(excess).sum(axis=1) <= MERGE_FLOOR * np.abs(values).max()
    flat &= levels.low_side * (cells.edges[:-1] - front) > 0
    count = int(np.argmin(np.append(flat[:: -levels.low_side][:-1], False)))
    first, last = (count, len(flat)) if levels.low_side < 0 else (0, len(flat) - count)
    cells = Piecewise(
        cells.edges[first : last + 1], cells.series[first:last], cells.errors[first:last]
    )
    return centred(
        cells, origin, error, noise, float(np.clip(front, cells.edges[0], cells.edges[-1]))
    )


def make_step(
    q0: Callable[..., Any] | ArrayLike,
    x: ArrayLike | None,
    levels: ArrayLike | None,
    support: ArrayLike | None,
    breakpoints: ArrayLike | None,
    tol: float | None,
) -> tuple[Profile, Levels]:
    """Return a profile less its higher level, and its levels; `solve_step` has the arguments."""
    interval, breaks = read_support(support), read_breakpoints(breakpoints)
    tol = None if tol is None else tolerance(tol)
    data = read_data(q0, x, "q0")
    if levels is not None:
        ends = _read_levels(levels)
    elif isinstance(data, Samples):
        inside = (
            data.values
            if interval is None
            else data.values[slice(*np.searchsorted(data.x, interval))]
        )
        ends = _sample_levels(inside if len(inside) else data.values)
    else:
        ends = _function_levels(data, interval)
    if levels is not None and interval is None and isinstance(data, Samples):
        _require_near(ends, data.values)
    if ends.drop <= LEVEL_ROUNDING * np.abs(ends).max():
        ends = Levels(ends.high, ends.high)
    if isinstance(data, Samples):
        return _fit_samples(data, ends, interval, breaks, tol), ends
    return _fit_function(data, ends, interval, breaks), ends
