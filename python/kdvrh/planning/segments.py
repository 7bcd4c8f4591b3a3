"""A zone's first real segments: of about equal work, and shorter towards a step's threshold."""

import math
from itertools import pairwise

import numpy as np

from .._support.types import Floats
from .axis import Step
from .deformation import Segment, band_parts
from .program import Program
from .zones import Chart, Zone

CELLS_PER_SEGMENT = 8.0  # of the program's
PHASE_PER_SEGMENT = 60.0
NODES_PER_CELL = 3.0
APPROACH_RATIO = 6.0  # the most by which the distance from a threshold falls along one segment
GRADED = APPROACH_RATIO ** -np.arange(1.0, 5)  # the cuts on each side of one that a zone crosses
MOST_GRADES = 18  # they reach from the rounding of k to k itself

Landings = list[tuple[float, float]]  # a resonance's k, and the signed distance from it to a cut


def _add_landings(program: Program, zone: Zone, ends: Floats, landings: Landings) -> Floats:
    """Add cuts at the landings, and away from each resonance until the cells can follow it."""
    found, edges = program.opacity.resonances, program.edges
    followed = (found.k > zone.first) & (found.k < zone.last)
    followed[program.view.numbers] = False
    if not (landings or followed.any()):
        return ends
    places, distances = np.reshape(landings, (-1, 2)).T
    needed = places + distances
    places = np.append(places, np.tile(found.k[followed], 2))
    distances = np.concatenate([distances, -found.widths[followed], found.widths[followed]])
    marks = np.union1d(found.k, [zone.first, zone.last])
    gaps = np.abs(marks[np.searchsorted(marks, places) + np.sign(distances).astype(int)] - places)
    reaches = np.minimum(gaps / 3, np.interp(places, edges[1:], np.diff(edges)))
    graded = distances[:, None] * APPROACH_RATIO ** np.arange(1.0, MOST_GRADES)
    graded = (places[:, None] + graded)[np.abs(graded) < reaches[:, None]]
    return np.unique(np.concatenate([ends, needed, graded]))


def cut_zone(
    program: Program, chart: Chart, zone: Zone, overpass: Step | None, landings: Landings
) -> list[Segment]:
    """Return a zone's segments; `overpass` is the step of χ before a threshold that it ends at."""
    problem = program.opacity.problem
    c, k = problem.source.threshold, np.union1d(chart.k, [zone.first, zone.last])
    cells = np.interp(k, program.edges, np.arange(len(program.edges)))
    turned = np.interp(k, chart.k, chart.turned)
    work = cells / CELLS_PER_SEGMENT + turned / PHASE_PER_SEGMENT + 1e-6 * k / k[-1]  # ascending

    def cuts(first: float, last: float) -> Floats:
        start, stop = np.interp([first, last], k, work)
        inside = np.linspace(start, stop, round(stop - start) + 1)[1:-1]
        return np.array([first, *np.interp(inside, work, k), last])

    if overpass:
        span = (c - zone.rise) / (c - overpass.first)
        count = math.ceil(math.log(span) / math.log(APPROACH_RATIO))
        graded = [c - (c - overpass.first) * span ** (j / count) for j in range(count - 1, 0, -1)]
        graded += [overpass.first, overpass.last, c]
        ends = np.append(cuts(zone.first, graded[0]), graded[1:])
    elif zone.first < c < zone.last:
        below, above = cuts(zone.first, c), cuts(c, zone.last)
        beside = c + np.outer([below[-2] - c, above[1] - c], GRADED)
        ends = np.unique(np.concatenate([below, beside.ravel(), above]))
    else:
        ends = cuts(zone.first, zone.last)
    ends = _add_landings(program, zone, ends, landings)
    nodes = np.diff(np.interp(ends, k, NODES_PER_CELL * cells + turned / 2))
    return [
        Segment(start, end, count)
        for (first, last), count in zip(pairwise(ends.tolist()), nodes.tolist(), strict=True)
        for start, end in band_parts(problem, first, last)
    ]
