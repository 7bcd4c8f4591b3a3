"""How the cells of the (x, t) plane are cut into tiles; cpp/src/planning/tiling.hpp has the cells.

In the dispersive tail a cell is cut so that the stationary point moves by only a few of its own
widths across a tile.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from .. import _core
from .axis import Axis
from .problem import RHProblem

FIRST_SLAB_PHASE = 2.0  # 8k³t at the cutoff of ρ; below it, time hardly changes the contour
WIDTHS_PER_TILE = 3.0  # of the radiation; a narrower tile would need no fewer nodes
TAIL_WIDTH = 3.0  # over √(24 t k₀), in x; it balances plans against nodes
MOST_PARTS = 2.0**40  # of a cell; rounding has ruined the phase long before
FEWEST_SLID = 16  # tiles; sliding one contour across them costs about as much as planning half
SLIDE_PHASE = 6.0  # by which ρ may turn along one slide
SLIDE_PEAK = 10.0  # the most by which |ρ| may exceed its size at both ends


class Division(NamedTuple):
    """How a cell is cut; the same header defines the fields."""

    parts: float = 1.0
    time_parts: float = 1.0
    cuts: Sequence[float] = ()
    final: bool = True
    slide: _core.Slide | None = None


HALVES = Division(2.0, final=False)


def make_tiling(problem: RHProblem) -> _core.Tiling:
    """Return the cells of a problem that has radiation."""
    wavenumber = max(problem.cutoff(problem.target), 1 / problem.source.width)
    return _core.Tiling(problem.compiled, FIRST_SLAB_PHASE / (8 * wavenumber**3))


def _saddle(cell: _core.Cell, reach: float) -> float:
    return math.sqrt(abs(reach / (12 * cell.end_time)))


def divide(axis: Axis, cell: _core.Cell) -> Division:
    """Return the parts of a cell, before any thought of sliding."""
    if cell.early or cell.end_time * (cell.low + cell.high) > 0:
        return Division()
    problem, time = axis.problem, abs(cell.end_time)
    near, far = sorted((abs(cell.low), abs(cell.high)))
    if rays := axis.rays(time, near, far, TAIL_WIDTH):
        cuts = rays if cell.end_time < 0 else [-ray for ray in reversed(rays)]
        return Division(cuts=cuts, final=False)
    if not near or _saddle(cell, near) > 1.2 * problem.cutoff(problem.target):
        return Division()
    spread = math.sqrt(24 * time * _saddle(cell, (near + far) / 2))
    natural = max(TAIL_WIDTH * spread, WIDTHS_PER_TILE * problem.source.width)
    return Division(min(max(round((far - near) / natural), 1), MOST_PARTS))


def slides(axis: Axis, division: Division) -> bool:
    """Return whether a division has so many like parts that one contour should serve them all."""
    return axis.uniform and division.parts >= FEWEST_SLID


def too_long_to_slide(problem: RHProblem, cell: _core.Cell) -> bool:
    """Return whether ρ must vary too much across a cell for its jumps to be interpolated."""
    low, high = sorted(_saddle(cell, reach) for reach in (cell.low, cell.high))
    if 2 * problem.compiled.reach() * (high - low) > SLIDE_PHASE:
        return True
    # Something faint and long gives ρ a narrow peak, of which the cell's ends know nothing.
    k, _, local = problem.source.envelope
    first, last = k.searchsorted([low, high])
    sizes = local[max(first - 1, 0) : last + 1]
    peaked = sizes.max() > SLIDE_PEAK * max(sizes[0], sizes[-1])
    return bool(peaked or (last - first > _core.SLIDE_MEMBERS and sizes.any()))
