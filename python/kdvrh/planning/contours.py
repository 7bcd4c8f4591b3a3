"""The shapes that the radiation's contour can take over a tile, best first."""

import math
from collections.abc import Callable
from functools import partial

from .. import _core
from ..spectral.sources.interface import Side
from .axis import Axis, Step
from .deformation import FROM_AXIS, Deformation, Segment, band_parts, beyond_lens
from .problem import RHProblem

HIGHEST_SADDLE = 1e12  # over the width; no ρ is above rounding there
DEAREST_ALTERNATIVE = 100.0  # in cost over the best shape, for one that is worth trying after it
MOST_SHAPES = 3

Candidate = Callable[[float], Deformation | None]


def natural_side(problem: RHProblem, tile: _core.Corners) -> Side:
    """Return the side whose exponential decays upwards next to k = 0."""
    start, speed = problem.front
    return Side.LEFT if sum(tile.x) - speed * sum(tile.t) < 4 * start else Side.RIGHT


def candidates(axis: Axis, tile: _core.Corners, early: bool, sides: list[Side]) -> list[Candidate]:
    """Return functions from an accuracy to a deformation, or to None if that one is too dear.

    Only these `sides` may lie next to zero, and the first is the natural one.
    """
    problem, corners = axis.problem, list(zip(tile.x, tile.t, strict=True))
    natural = sides[0]
    singles: list[Candidate] = [partial(_single_lens, problem, tile, side) for side in sides]
    own = singles[0]
    if early or natural * tile.t[0] > 0:
        return singles

    saddles = [problem.compiled.stationary_point(x, t) for x, t in corners]
    if not 0 < max(saddles) < HIGHEST_SADDLE / problem.source.width:
        return [own]
    steps, inner_cost, outer_cost = axis.choices(tile, natural, saddles)
    options: list[tuple[float, Candidate]] = list(
        zip((inner_cost, outer_cost), singles, strict=False)
    )
    options += [(step.cost, partial(_split, problem, tile, natural, step)) for step in steps]
    options.sort(key=lambda option: option[0])
    worthwhile = [shape for cost, shape in options if cost < options[0][0] + DEAREST_ALTERNATIVE]
    # The lens that belongs next to zero can always be cut short, with an honest estimate.
    return list(dict.fromkeys([*worthwhile[:MOST_SHAPES], own]))


def _single_lens(
    problem: RHProblem, tile: _core.Corners, side: Side, accuracy: float
) -> Deformation:
    end = max(problem.cutoff(accuracy), 1 / problem.source.extent)
    lens = _core.Lens(problem.compiled, tile, side, accuracy, FROM_AXIS, (end, 0.0), None)
    return Deformation([lens], [], side, None, beyond_lens(problem, tile, end))


def _split(
    problem: RHProblem, tile: _core.Corners, inner: Side, step: Step, accuracy: float
) -> Deformation | None:
    """Lay an inner lens down to the step, a real segment along it, and an outer lens beyond."""
    first, last, spacing = step.first, step.last, step.scale / 2
    end = max(problem.cutoff(accuracy), 2 * last - first)
    lenses = [
        _core.Lens(problem.compiled, tile, inner, accuracy, FROM_AXIS, (first, spacing), None),
        _core.Lens(problem.compiled, tile, -inner, accuracy, (last, spacing), (end, 0.0), None),
    ]
    size = math.exp(problem.source.bounds.log_bound(first))
    segments, truncation = [], 4 / math.pi * last * (last - first) * size
    if truncation > _core.NEGLIGIBLE_SHARE * accuracy:
        rate = problem.compiled.reach() + 6 * max(map(abs, tile.t)) * (last**2 - first**2)
        bands = band_parts(problem, first, last)
        segments, truncation = [Segment(a, b, rate * (b - a)) for a, b in bands], 0.0
    deformation = Deformation(lenses, segments, inner, step, truncation)
    return deformation if deformation.nodes <= problem.most_nodes else None
