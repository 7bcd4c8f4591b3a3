"""The shapes that the radiation's contour can take over a tile, best first."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from .._support.types import Complexes, Floats, Mask
from ..spectral.sources.interface import Side
from . import lenses
from .lenses import Course, Lens, Stroke, Surveyor, polygon, stations
from .plan import Kind
from .problem import RHProblem
from .steps import SPLIT_COST, Step, step_in_band, steps_among_gaps
from .tiles import Tile

MILD_BARRIER = 8.0  # behind a more opaque one, a lens on the wrong side is ill-conditioned
HIGHEST_SADDLE = 1e12  # over the width; no ρ is above rounding there
DEAREST_ALTERNATIVE = 100.0  # in cost over the best shape, for one that is worth trying after it
MOST_SHAPES = 3
MOST_CONTOUR_NODES = 1400  # on the radiation's contour; ρ is cut off where they run out
FEW_NODES = 200
WORTHWHILE_GAIN = 8.0  # in accuracy, for spending more than FEW_NODES on a hopeless tolerance
LENS_KINDS = {Side.RIGHT: Kind.RIGHT_LENS, Side.LEFT: Kind.LEFT_LENS}


class Deformation(NamedTuple):
    """A contour in the first quadrant, and the factorization that it belongs to."""

    lenses: list[Lens]
    segment: list[Stroke]
    inner: Side  # the side next to k = 0
    step: Step | None = None  # where χ passes over to the other side
    hidden: int = 0  # the solitons under the inner lens, which need no unknowns
    truncation: float = 0.0
    exhausted: bool = False  # whether the nodes ran out before ρ did

    @property
    def strokes(self) -> list[tuple[Kind, Stroke]]:
        """Every straight part, from left to right."""
        parts = [(LENS_KINDS[lens.side], each) for lens in self.lenses for each in lens.strokes]
        parts += [(Kind.REAL_SEGMENT, each) for each in self.segment]
        return sorted(parts, key=lambda part: part[1].start.real)

    def under(self, k: Complexes, side: Side) -> Mask:
        """Return which k of the first quadrant lie between the axis and a lens of that side."""
        found = np.zeros(k.shape, bool)
        for lens in self.lenses:
            if lens.side is side:
                found |= k.imag < np.interp(k.real, lens.position, lens.height, 0, 0)
        return found

    @property
    def nodes(self) -> float:
        """The number of nodes that the oscillation will need."""
        return sum(stroke.nodes for _, stroke in self.strokes)

    def anchor(self, position: float) -> float:
        """Return the anchor for a piece there; those near the saddle share one."""
        middle = (self.step.first + self.step.last) / 2 if self.step else 0.0
        return middle if abs(position - middle) < middle / 2 else 0.0


NO_RADIATION = Deformation([], [], Side.RIGHT)
Candidate = Callable[[float], Deformation | None]


def candidates(problem: RHProblem, tile: Tile | None) -> list[Candidate]:
    """Return functions from an accuracy to a deformation, or to None if that shape is too dear."""
    if tile is None:
        return [lambda _: NO_RADIATION]
    single = {side: partial(_single_lens, problem, tile, side) for side in Side}
    start, speed = problem.front
    natural = Side.LEFT if np.mean(tile.x - speed * tile.t) < start else Side.RIGHT
    outer = Side.RIGHT if tile.t[0] > 0 else Side.LEFT
    if tile.early or natural is outer:
        return [single[natural], single[Side(-natural)]]

    saddles = problem.stationary_points(tile.x, tile.t)
    cutoff = problem.cutoff(problem.target)

    if not 0 < saddles.max() < HIGHEST_SADDLE / problem.source.width:
        return [single[natural]]
    if problem.through_gaps:
        steps, inner_cost, outer_cost = steps_among_gaps(problem, tile, natural, saddles)
    else:
        steps = [step_in_band(problem, tile, saddles)]
        inner_cost = _phase(tile, saddles, min(saddles.min(), cutoff), cutoff)
        outer_cost = _phase(tile, saddles, 0, min(saddles.max(), cutoff))
    if saddles.min() > saddles.max() / 4 and problem.barrier(saddles.max() / 2) > MILD_BARRIER:
        outer_cost += SPLIT_COST
    options: list[tuple[float, Candidate]] = [
        (inner_cost, single[natural]),
        (outer_cost, single[outer]),
    ]
    options += [(step.cost, partial(_split, problem, tile, natural, step)) for step in steps]
    options.sort(key=lambda option: option[0])
    worthwhile = [shape for cost, shape in options if cost < options[0][0] + DEAREST_ALTERNATIVE]
    # The lens that belongs next to zero can always be cut short, with an honest estimate.
    return list(dict.fromkeys([*worthwhile[:MOST_SHAPES], single[natural]]))


def _phase(tile: Tile, saddles: Floats, first: float, last: float) -> float:
    """Return the largest change of 2Θ/i between two real k."""
    swing = 4 * (last**3 - first**3) - 12 * saddles**2 * (last - first)
    return float(2 * np.abs(tile.t * swing).max())


def _from_axis(
    problem: RHProblem, surveyor: Surveyor, end: float, saddle_step: float | None = None
) -> tuple[Course, float, int]:
    """Survey from the imaginary axis to `end`, coming down there if `saddle_step` is given."""
    crossing, hidden = surveyor.crossing(min(1 / problem.source.width, end / 2))
    if saddle_step is None:
        position = stations(crossing / 2, end)
        return (
            surveyor.course(position, crossing + lenses.SLOPE_FROM_AXIS * position),
            crossing,
            hidden,
        )
    position = np.append(
        stations(crossing / 2, end / 2), end - stations(saddle_step, end / 2)[-2::-1]
    )
    limit = np.minimum(
        crossing + lenses.SLOPE_FROM_AXIS * position, lenses.SLOPE_FROM_SADDLE * (end - position)
    )
    return surveyor.course(position, limit), crossing, hidden


def _left_out(problem: RHProblem, course: Course) -> float:
    """Return the effect of a course's negligible parts, and of ρ past its end."""
    end = course.position[-1:]
    damping = min(0.0, float(course.log_size[-1] - problem.source.log_envelope(end)[0]))
    return float(course.dropped.sum() + problem.source.truncation_error(end[0]) * np.exp(damping))


def _single_lens(problem: RHProblem, tile: Tile, side: Side, accuracy: float) -> Deformation:
    source = problem.source
    surveyor = Surveyor(problem, tile, side, accuracy)
    end = max(problem.cutoff(accuracy), 1 / source.extent)
    course, crossing, hidden = _from_axis(problem, surveyor, end)
    truncation = _left_out(problem, course)
    saddles = problem.rough_stationary_points(tile.x, tile.t)
    if (saddles > end / 2).any():  # nothing damps the ρ at a saddle beyond the lens
        truncation += source.truncation_error(max(end, 0.7 * saddles[saddles > 0].min()))
    exhausted = bool(course.nodes[-1] > MOST_CONTOUR_NODES)
    if exhausted:
        errors = np.array([source.truncation_error(k) for k in course.position])
        most, few = np.maximum(np.searchsorted(course.nodes, [MOST_CONTOUR_NODES, FEW_NODES]), 2)
        count = max(few, 1 + int(np.argmax(errors <= WORTHWHILE_GAIN * errors[most - 1])))
        course, truncation = course.cut(count), float(errors[count - 1])
    return Deformation(
        [polygon(side, course, crossing, None)],
        [],
        side,
        None,
        hidden,
        truncation,
        exhausted,
    )


def _split(
    problem: RHProblem, tile: Tile, inner: Side, step: Step, accuracy: float
) -> Deformation | None:
    """Lay an inner lens down to the step, a real segment along it, and an outer lens beyond."""
    source, outer = problem.source, Side(-inner)
    cutoff = problem.cutoff(accuracy)
    first, last, spacing = step.first, step.last, step.scale / 2
    surveyor = Surveyor(problem, tile, inner, accuracy)
    course, crossing, hidden = _from_axis(problem, surveyor, first, spacing)
    both, segment = [polygon(inner, course, crossing, 0.0)], []
    truncation = (
        4 / np.pi * last * (last - first) * float(np.exp(source.log_envelope(np.array(first))))
    )
    if truncation > lenses.NEGLIGIBLE_SHARE * accuracy:
        rate = lenses.reach(problem) + 6 * float(np.abs(tile.t).max()) * (last**2 - first**2)
        segment = [
            Stroke(start, end, rate * (end - start))
            for start, end in _bands_within(problem, first, last)
        ]
        truncation = 0.0
    truncation += float(course.dropped.sum())
    distance = stations(spacing, max(cutoff - last, last - first))
    course = Surveyor(problem, tile, outer, accuracy).course(
        last + distance, lenses.SLOPE_FROM_SADDLE * distance
    )
    both.append(polygon(outer, course, 0.0, None))
    truncation += _left_out(problem, course)
    deformation = Deformation(both, segment, inner, step, hidden, truncation)
    return deformation if deformation.nodes <= MOST_CONTOUR_NODES else None


def _bands_within(problem: RHProblem, first: float, last: float) -> list[tuple[float, float]]:
    """Return the parts of [first, last] outside the gaps, on which ρ is negligible."""
    edges = np.clip(np.concatenate([[first], problem.background.gaps.ravel(), [last]]), first, last)
    return [(start, end) for start, end in edges.reshape(-1, 2).tolist() if start < end]
