"""The shapes that the radiation's contour can take over a tile, best first."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from .. import _core
from .._support.types import Complexes, Mask
from ..spectral.sources.interface import Side
from .axis import SPLIT_COST, Axis, Step
from .problem import RHProblem

MILD_BARRIER = 8.0  # behind a more opaque one, a lens on the wrong side is ill-conditioned
HIGHEST_SADDLE = 1e12  # over the width; no ρ is above rounding there
DEAREST_ALTERNATIVE = 100.0  # in cost over the best shape, for one that is worth trying after it
MOST_SHAPES = 3
FROM_AXIS = (0.0, 0.0)  # the start of a lens that crosses the imaginary axis


class Segment(NamedTuple):
    """A part of the real axis, and the number of nodes that its oscillation will need."""

    start: float
    end: float
    nodes: float


class Deformation(NamedTuple):
    """A contour in the first quadrant, and the factorization of the jump that it belongs to."""

    lenses: list[_core.Lens]
    segments: list[Segment]
    inner: Side  # the side next to k = 0
    step: Step | None = None  # where χ passes over to the other side
    truncation: float = 0.0  # beside that of the lenses

    @property
    def nodes(self) -> float:
        """The number of nodes that the oscillation will need."""
        return sum(part.nodes for part in self.lenses) + sum(part.nodes for part in self.segments)

    @property
    def hidden(self) -> int:
        """The solitons under the inner lens, which need no unknowns."""
        return sum(lens.hidden for lens in self.lenses)

    def under(self, k: Complexes, side: Side) -> Mask:
        """Return which k of the first quadrant lie between the axis and a lens of that side."""
        found = np.zeros(k.shape, bool)
        for lens in self.lenses:
            if lens.side == side:
                found |= k.imag < np.interp(k.real, lens.position, lens.height, 0, 0)
        return found

    def maker(self, axis: Axis, accuracy: float) -> _core.PieceMaker:
        """Return what builds its pieces."""
        strokes = [stroke for lens in self.lenses for stroke in lens.strokes]
        strokes += [[complex(start), complex(end)] for start, end, _ in self.segments]
        steps = [self.step] if self.step else []
        return _core.PieceMaker(
            *(axis.problem.compiled, self.inner, self.lenses, self.segments),
            [(step.first, step.last, step.noise) for step in steps],
            [(step.first + step.last) / 2 for step in steps],
            *(axis.gap_cuts(strokes, self.step), self.truncation, accuracy),
        )


NO_RADIATION = Deformation([], [], Side.RIGHT)
Candidate = Callable[[float], Deformation | None]


def candidates(axis: Axis, tile: _core.Corners, early: bool) -> list[Candidate]:
    """Return functions from an accuracy to a deformation, or to None if that one is too dear."""
    problem, corners = axis.problem, list(zip(tile.x, tile.t, strict=True))
    start, speed = problem.front
    natural = Side.LEFT if sum(x - speed * t for x, t in corners) < 4 * start else Side.RIGHT
    own, other = (partial(_single_lens, problem, tile, Side(s * natural)) for s in (1, -1))
    if early or natural * tile.t[0] > 0:
        return [own, other]

    saddles = [problem.compiled.stationary_point(x, t) for x, t in corners]
    if not 0 < max(saddles) < HIGHEST_SADDLE / problem.source.width:
        return [own]
    steps, inner_cost, outer_cost = axis.choices(tile, natural, saddles)
    if min(saddles) > max(saddles) / 4 and problem.barrier(max(saddles) / 2) > MILD_BARRIER:
        outer_cost += SPLIT_COST
    options: list[tuple[float, Candidate]] = [(inner_cost, own), (outer_cost, other)]
    options += [(step.cost, partial(_split, problem, tile, natural, step)) for step in steps]
    options.sort(key=lambda option: option[0])
    worthwhile = [shape for cost, shape in options if cost < options[0][0] + DEAREST_ALTERNATIVE]
    # The lens that belongs next to zero can always be cut short, with an honest estimate.
    return list(dict.fromkeys([*worthwhile[:MOST_SHAPES], own]))


def _single_lens(
    problem: RHProblem, tile: _core.Corners, side: Side, accuracy: float
) -> Deformation:
    end = max(problem.cutoff(accuracy), 1 / problem.source.extent)
    lens = _core.Lens(problem.compiled, tile, side, accuracy, FROM_AXIS, (end, 0.0))
    start, speed = problem.front
    squares = [-(x - start - speed * t) / (12 * t) for x, t in zip(tile.x, tile.t, strict=True)]
    truncation = 0.0
    if max(squares) > (end / 2) ** 2:  # nothing damps the ρ at a saddle beyond the lens
        nearest = math.sqrt(min(square for square in squares if square > 0))
        truncation = problem.source.bounds.truncation_error(max(end, 0.7 * nearest))
    return Deformation([lens], [], side, None, truncation)


def _split(
    problem: RHProblem, tile: _core.Corners, inner: Side, step: Step, accuracy: float
) -> Deformation | None:
    """Lay an inner lens down to the step, a real segment along it, and an outer lens beyond."""
    first, last, spacing = step.first, step.last, step.scale / 2
    end = max(problem.cutoff(accuracy), 2 * last - first)
    lenses = [
        _core.Lens(problem.compiled, tile, inner, accuracy, FROM_AXIS, (first, spacing)),
        _core.Lens(problem.compiled, tile, -inner, accuracy, (last, spacing), (end, 0.0)),
    ]
    size = math.exp(problem.source.bounds.log_bound(first))
    segments, truncation = [], 4 / math.pi * last * (last - first) * size
    if truncation > _core.NEGLIGIBLE_SHARE * accuracy:
        rate = problem.compiled.reach() + 6 * max(map(abs, tile.t)) * (last**2 - first**2)
        bands = _bands_within(problem, first, last)
        segments, truncation = [Segment(a, b, rate * (b - a)) for a, b in bands], 0.0
    deformation = Deformation(lenses, segments, inner, step, truncation)
    return deformation if deformation.nodes <= _core.MOST_CONTOUR_NODES else None


def _bands_within(problem: RHProblem, first: float, last: float) -> list[tuple[float, float]]:
    """Return the parts of [first, last] outside the gaps."""
    inside = [min(max(edge, first), last) for edge in problem.background.gaps.ravel().tolist()]
    edges = [first, *inside, last]
    return [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]
