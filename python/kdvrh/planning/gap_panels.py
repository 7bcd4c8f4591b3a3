"""The panels of the gap that holds the step of χ, where lenses may land."""

from itertools import pairwise

import numpy as np

from ..spectral.dispersion import clearances
from .contours import Layout
from .problem import Problem

GRADING = 4.0  # of one panel's distance from a feature to the last one's
END_REACH = 12.0  # of the band beyond an edge; an end panel sees the square root of that ratio


def _graded(start: float, end: float, first: float, last: float) -> list[float]:
    """Return cuts of (start, end) that grow from the sizes `first` and `last` at its ends."""
    length, powers = end - start, GRADING ** np.arange(40)
    ahead, behind = (size * powers[size * powers < 0.6 * length] for size in (first, last))
    if len(ahead) and len(behind) and ahead[-1] + behind[-1] > 0.8 * length:
        ahead, behind = np.append(ahead[:-1], length / 2), behind[:-1]
    return sorted([*(start + ahead), *(end - behind)])


def gap_panels(problem: Problem, layout: Layout, index: int) -> list[tuple[float, float]]:
    """Return the panels of a gap, or none if it can stay whole."""
    gaps = problem.background.gaps
    lower, upper = gaps[index].tolist()
    if not (problem.through_gaps and layout.step and lower < layout.step.first < upper):
        return []
    first, last = layout.step[:2]
    below, above = END_REACH * clearances(gaps)[index]
    # The density has a kink at each end of the step, and near a landing it varies like the lens.
    near_first = (GRADING - 1) * min(first - lower, last - first)
    near_last = (GRADING - 1) * min(upper - last, last - first)
    for _, stroke in layout.strokes:
        if stroke.end == first:
            near_first = min(near_first, 2 * abs(stroke.end - stroke.start), 8 * layout.step.scale)
        if stroke.start == last:
            near_last = min(near_last, 2 * abs(stroke.end - stroke.start), 8 * layout.step.scale)
    cuts = [
        *(lower, *_graded(lower, first, below, near_first)),
        *(first, *_graded(first, last, near_first, near_last)),
        *(last, *_graded(last, upper, near_last, above), upper),
    ]
    return list(pairwise(cuts))
