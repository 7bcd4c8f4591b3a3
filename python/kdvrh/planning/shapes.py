"""Chooses between the plain contours and a shield, for each cell of a problem with radiation."""

import math
import threading
from typing import NamedTuple

from .. import _core
from .._support.frozen import cached_property
from ..spectral.sources.interface import Side
from . import tiles
from .axis import Axis
from .continuation import continued
from .contours import Candidate, candidates, natural_side
from .deformation import NO_RADIATION
from .opacity import Opacity
from .shielding import Shielding
from .tiles import Division

SHIELD_MARGIN = 20.0  # about |Ψ|² at a corner of a tile whose h is the program's
MOST_EXPOSURE = 36.0  # log |Ψ|² at which no digit is left


class Offer(NamedTuple):
    """The shapes to try on a tile, best first, and the |Ψ|² to expect on them."""

    shapes: list[Candidate]
    margin: float = 1.0


class Shapes:
    """What each cell's contour can be, and how the cell must be cut for that."""

    def __init__(self, axis: Axis, tiling: _core.Tiling) -> None:
        self._axis, self._problem, self._tiling = axis, axis.problem, tiling
        self._opacity = Opacity(axis.problem) if axis.uniform else None
        self._latest = threading.local()  # a tile is planned just after it is found to be one

    def divide(self, cell: _core.Cell) -> tuple[Division, bool]:
        """Return the parts of a cell, and whether one contour should slide across them."""
        division = tiles.divide(self._axis, cell)
        shielding = self._shielding(cell)
        if shielding is None:
            return division, tiles.slides(self._axis, division)
        parts = shielding.parts(cell.early)
        self._latest.found = cell.key, shielding
        if parts == (1, 1):  # a saddle in the clear may still need a smaller tile
            parts = min(division.parts, tiles.FEWEST_SLID), 1
        return Division(*parts, final=False), False

    def offer(self, tile: _core.Cell) -> Offer:
        """Return the shapes that suit a tile."""
        problem, corners, shielding = (
            self._problem,
            self._tiling.corners(tile),
            self._shielding(tile),
        )
        if shielding is None:
            return Offer(candidates(self._axis, corners, tile.early, self._safe_sides(corners)))
        if not shielding.obstructed(problem.goal):
            return Offer([shielding.deformation], SHIELD_MARGIN)
        natural = natural_side(problem, corners)
        if (exposure := shielding.exposure(natural)) > MOST_EXPOSURE:
            lost = NO_RADIATION._replace(truncation=2 * problem.amplitude)
            return Offer([lambda _: lost])
        return Offer(candidates(self._axis, corners, tile.early, [natural]), math.exp(exposure))

    def _safe_sides(self, tile: _core.Corners) -> list[Side]:
        if self._opacity is None:
            return list(Side)
        return self._opacity.safe_sides(tile, natural_side(self._problem, tile))

    @cached_property
    def _continued(self) -> _core.Reflection:
        assert self._opacity is not None
        return continued(self._opacity)

    def _shielding(self, cell: _core.Cell) -> Shielding | None:
        """Return the program for a cell in which h cannot simply step across the saddle."""
        if self._opacity is None:
            return None
        corners = self._tiling.corners(cell)
        if natural_side(self._problem, corners) in self._safe_sides(corners):
            return None
        # It is out of reach while it is in use, since a signal's handler may evaluate too.
        key, shielding = vars(self._latest).pop("found", (None, None))
        return shielding if key == cell.key else Shielding(self._opacity, self._continued, corners)
