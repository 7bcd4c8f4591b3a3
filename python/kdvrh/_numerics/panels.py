"""Piecewise Chebyshev densities on straight contours, and their Cauchy transforms."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from .. import _core
from .._support.types import Complexes
from .chebyshev import coefficient_bounds, unit_nodes

PANEL_SIZE = 40
OFF_CENTRE = 0.5037  # where panels are split; a transform is wanted at the very middle
HIGHEST_PLATEAU = 3e-12  # of the densities, which are logarithms and so have no units
MOST_PANELS = 400
SHORTEST_PANEL = 1e-13  # of its distance from zero; its nodes would run together
NOISE_PLATEAU = 2e-15  # relative to the largest coefficient on a panel


class Panel(NamedTuple):
    """A density's values at the Chebyshev points from `start` to `end`."""

    start: complex
    end: complex
    values: Complexes


def resolve(
    function: Callable[[Complexes], Complexes], edges: Iterable[complex], accuracy: float
) -> tuple[list[Panel], float]:
    """Bisect until `function` is resolved; return the panels in order, and the error left."""
    corners = list(edges)
    pending = list(zip(corners[-2::-1], corners[:0:-1], strict=True))
    panels: list[Panel] = []
    error = 0.0
    while pending:
        start, end = pending.pop()
        values = function(start + (end - start) * unit_nodes(PANEL_SIZE) + 0j)
        bounds = coefficient_bounds(values)
        # A flat tail far below the function is its noise, which no bisection removes.
        flat = bounds[PANEL_SIZE // 2] < 10 * bounds[-3]
        plateau = flat and bounds[-3] < HIGHEST_PLATEAU * max(1, bounds[0])
        good = plateau or bounds[-3] <= max(accuracy, NOISE_PLATEAU * bounds[0])
        spent = len(panels) + len(pending) >= MOST_PANELS
        if good or spent or abs(end - start) < SHORTEST_PANEL * abs(end):
            panels.append(Panel(start, end, values))
            error = max(error, float(bounds[-2]))
        else:
            middle = start + OFF_CENTRE * (end - start)
            pending += [(middle, end), (start, middle)]
    return panels, error


def odd_transform(
    panels: Iterable[Panel], panel_anchor: float, anchor: float, offsets: Complexes
) -> Complexes:
    """Return G(k) - G(-k) at k = anchor + offsets, where G transforms the panels and their images.

    The panels' ends are relative to `panel_anchor`. The image of a density u is conj u(-conj k).
    """
    ahead, behind = (anchor - panel_anchor) + offsets, -(anchor + panel_anchor) - offsets
    points = np.concatenate([ahead, behind.conj(), behind, ahead.conj()])
    total = np.zeros(len(points), complex)
    for panel in panels:
        total += _core.segment_transform(*panel, points)
    direct, image, opposite, opposite_image = total.reshape(4, -1)
    return direct + image.conj() - opposite - opposite_image.conj()
