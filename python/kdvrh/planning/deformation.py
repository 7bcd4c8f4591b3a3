"""A contour in the first quadrant, and the factorization of the jump that it belongs to."""

from typing import NamedTuple

from .. import _core
from .._support.types import Floats
from ..spectral.sources.interface import Side
from .axis import Axis, Step
from .problem import RHProblem

FROM_AXIS = (0.0, 0.0)  # the start of a lens that crosses the imaginary axis


class Segment(NamedTuple):
    """A part of the real axis, and the number of nodes that its oscillation will need."""

    start: float
    end: float
    nodes: float


class Screen(NamedTuple):
    """The ends of a window's two steps, and the Gaussians that it adds to h."""

    ends: tuple[float, float, float, float]
    centres: Floats
    widths: Floats
    heights: Floats


class Bridge(NamedTuple):
    """Where a lens passes over narrow resonances; the header below defines the fields."""

    first: float
    last: float
    side: Side
    near: _core.Reflection
    remainder: _core.Reflection
    noise: float


class Shield(NamedTuple):
    """What strong reflection adds to h; cpp/src/planning/deformation.hpp defines the fields."""

    screens: list[Screen]
    flipped: Floats
    opaque_below: float
    overpass: float
    source: _core.Reflection
    bridges: list[Bridge]


def make_delta(
    problem: RHProblem,
    inner: Side,
    steps: list[Step],
    anchors: list[float],
    shield: Shield | None,
    accuracy: float,
) -> _core.Delta:
    """Return δ, where χ starts on the inner side and passes to the other at each step."""
    ends = [(step.first, step.last, step.noise) for step in steps]
    return _core.Delta(problem.compiled, inner, ends, anchors, shield, accuracy)


class Deformation(NamedTuple):
    """Lenses and real segments. A shield's δ is made with them, and any other from the step."""

    lenses: list[_core.Lens]
    segments: list[Segment]
    inner: Side  # the side next to k = 0
    step: Step | None = None  # where χ passes over to the other side
    truncation: float = 0.0  # beside that of the lenses
    shielded: _core.Delta | None = None

    @property
    def nodes(self) -> float:
        """The number of nodes that the oscillation will need."""
        return sum(part.nodes for part in self.lenses) + sum(part.nodes for part in self.segments)

    @property
    def hidden(self) -> int:
        """The solitons under the inner lens, which need no unknowns."""
        return sum(lens.hidden for lens in self.lenses)

    def maker(self, axis: Axis, accuracy: float) -> _core.PieceMaker:
        """Return what builds its pieces."""
        strokes = [stroke for lens in self.lenses for stroke in lens.strokes]
        strokes += [[complex(start), complex(end)] for start, end, _ in self.segments]
        steps = [self.step] if self.step else []
        anchors = [(step.first + step.last) / 2 for step in steps]
        delta = self.shielded or make_delta(
            axis.problem, self.inner, steps, anchors, None, accuracy
        )
        cuts = axis.gap_cuts(strokes, self.step)
        return _core.PieceMaker(
            axis.problem.compiled, delta, self.lenses, self.segments, cuts, self.truncation
        )


NO_RADIATION = Deformation([], [], Side.RIGHT)


def band_parts(problem: RHProblem, first: float, last: float) -> list[tuple[float, float]]:
    """Return the parts of [first, last] outside the gaps."""
    inside = [min(max(edge, first), last) for edge in problem.background.gaps.ravel().tolist()]
    edges = [first, *inside, last]
    return [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]


def beyond_lens(problem: RHProblem, tile: _core.Corners, end: float) -> float:
    """Return the effect on q of a saddle beyond the last lens, where nothing damps ρ."""
    start, speed = problem.front
    squares = [-(x - start - speed * t) / (12 * t) for x, t in zip(tile.x, tile.t, strict=True)]
    if max(squares) <= (end / 2) ** 2:
        return 0.0
    nearest = min(square for square in squares if square > 0) ** 0.5
    return problem.source.bounds.truncation_error(max(end, 0.7 * nearest))
