"""The panels of a gap that a lens comes close to, or that holds the step of χ."""

import numpy as np

from .._support.types import Complexes, Floats
from ..finite_genus.dispersion import clearances
from .axis import Step

REACH = 3.0  # a panel's length over its distance from the nearest feature
WHOLE_REACH = 1.5  # the same for a whole gap, whose error estimate needs faster convergence
POINTS_ON_STROKE = 17
TRIALS = 2.0 ** -np.arange(0, 60, 0.25)


def _features(
    strokes: list[list[complex]], step: Step | None, lower: float, upper: float
) -> tuple[Complexes, Floats]:
    """Return points near which the density varies, each with the least scale of that."""
    points: list[Complexes] = [np.empty(0, complex)]
    scales: list[Floats] = [np.empty(0)]
    inside = step is not None and lower < step.first < upper
    if step is not None:
        points.append(np.array(step[:2], complex))
        scales.append(np.full(2, (step.last - step.first) / REACH if inside else 0.0))
    for start, end in strokes:
        lands = inside and 0 in (start.imag, end.imag)
        scale = min(abs(end - start) / 2, 2 * step.scale) if step and lands else 0.0
        points.append(np.linspace(start, end, POINTS_ON_STROKE, dtype=complex))
        scales.append(np.full(POINTS_ON_STROKE, scale))
    return np.concatenate(points), np.concatenate(scales)


def gap_cuts(
    gaps: Floats, index: int, strokes: list[list[complex]], step: Step | None
) -> list[float]:
    """Return the ends of a gap's panels, or none if it can stay whole."""
    lower, upper = gaps[index].tolist()
    points, scales = _features(strokes, step, lower, upper)

    def room(start: float, ends: Floats) -> Floats:
        along = np.maximum(np.maximum(start - points.real, points.real - ends[:, None]), 0)
        return (np.hypot(along, points.imag) + scales).min(axis=1, initial=np.inf)

    stops = [end for end in (step[:2] if step else ()) if lower < end < upper]
    if not stops and upper - lower <= WHOLE_REACH * room(lower, np.array([upper]))[0]:
        return []
    below, above = clearances(gaps)[index]
    cuts = [lower]
    for stop in [*(stops or [(lower + upper) / 2]), upper]:
        while (start := cuts[-1]) < stop:
            lengths = (stop - start) * TRIALS
            ends = start + lengths
            # An edge is a feature for every panel but its own, which sees the next band's end.
            behind = start - lower if start > lower else REACH * below
            ahead = np.where((stop == upper) & (TRIALS == 1), REACH * above, upper - ends)
            fits = lengths <= REACH * np.minimum(room(start, ends), np.minimum(behind, ahead))
            fits[1:3] = False  # these would leave a sliver before the stop
            fits[-1] = True
            cuts.append(stop if fits[0] else max(ends[np.argmax(fits)], np.nextafter(start, stop)))
    return cuts
