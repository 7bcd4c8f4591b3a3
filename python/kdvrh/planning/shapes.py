"""Chooses between the plain contours and a shield, for each cell of a problem with radiation."""

import math
import threading
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from .. import _core
from .._support.frozen import cached_property
from ..spectral.sources.interface import Side
from . import tiles
from .axis import Axis
from .contours import Candidate, candidates, natural_side
from .deformation import NO_RADIATION
from .opacity import Opacity
from .tiles import Division

if TYPE_CHECKING:
    from .shielding import Shielding

MOST_EXPOSURE = 36.0  # log |Ψ|² at which no digit is left


class Offer(NamedTuple):
    """The shapes to try on a tile, best first, and the |Ψ|² to expect on them."""

    shapes: list[Candidate]
    margin: float = 1.0


class Shapes:
    """What each cell's contour can be, and how the cell must be cut for that."""

    def __init__(self, axis: Axis, tiling: _core.Tiling) -> None:
        self._axis, self._tiling = axis, tiling
        self._opacity = Opacity(axis.problem) if axis.uniform else None
        self._latest = threading.local()  # a tile is planned just after it is found to be one

    def divide(self, cell: _core.Cell) -> tuple[Division, bool]:
        """Return the parts of a cell, and whether one contour should slide across them."""
        division, corners = tiles.divide(self._axis, cell), self._tiling.corners(cell)
        if self._plain_sides(corners):
            return division, tiles.slides(self._axis, division)
        shielding = self._shielding(cell, corners)
        parts: tuple[float, float] = shielding.parts(cell.early)
        self._latest.found = cell.key, shielding
        if parts == (1, 1):  # a saddle in the clear may still need a smaller tile
            parts = min(division.parts, tiles.FEWEST_SLID), 1
        return Division(*parts, final=False), False

    def offer(self, tile: _core.Cell) -> Offer:
        """Return the shapes that suit a tile."""
        corners = self._tiling.corners(tile)
        if sides := self._plain_sides(corners):
            return Offer(candidates(self._axis, corners, tile.early, sides))
        shielding, problem = self._shielding(tile, corners), self._axis.problem
        if not shielding.obstructed:
            return Offer([shielding.deformation], math.exp(shielding.shift))
        natural = natural_side(problem, corners)
        if (exposure := shielding.exposure(natural)) > MOST_EXPOSURE:
            return Offer([lambda _: NO_RADIATION._replace(truncation=2 * problem.amplitude)])
        return Offer(candidates(self._axis, corners, tile.early, [natural]), math.exp(exposure))

    def _plain_sides(self, corners: _core.Corners) -> list[Side]:
        """Return the sides that may lie next to zero, best first, or none if h must be chosen."""
        natural = natural_side(self._axis.problem, corners)
        sides = [natural, Side(-natural)]
        safe = self._opacity.safe_sides(corners, natural) if self._opacity else sides
        return sides[: len(safe)] if natural in safe else []

    @cached_property
    def _new_shielding(self) -> Callable[[_core.Corners], "Shielding"]:
        # Most problems never need these, and they would add a tenth to the time of the import.
        from .barrier import Barrier
        from .continuation import continued
        from .shielding import Shielding

        assert self._opacity is not None
        return partial(Shielding, Barrier(self._opacity), continued(self._opacity))

    def _shielding(self, cell: _core.Cell, corners: _core.Corners) -> "Shielding":
        # It is out of reach while it is in use, since a signal's handler may evaluate too.
        key, shielding = vars(self._latest).pop("found", (None, None))
        return shielding if key == cell.key else self._new_shielding(corners)
