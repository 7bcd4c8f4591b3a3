"""The tiles that cover a region, found by walking from neighbour to neighbour."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._support.constants import EPSILON
from .._support.types import Floats
from ..planning import Planner

FIRST_STEP = 64 * EPSILON  # of an edge's place; it grows until it reaches the neighbour
STEP_GROWTH = 4.0
SEAM = 1e-7  # of a tile; the reader bridges ten times as much between neighbours
PLASTIC = 1.324717957244746  # multiples of its first two inverse powers spread evenly on a square

Pair = tuple[float, float]
Key = tuple[float, ...]  # names a tile


class Region(NamedTuple):
    """A quadrilateral between two times, with the x of its straight sides at each of them."""

    t: Pair
    left: Pair
    right: Pair

    def sides(self, t: Floats | float) -> Floats:
        """Return the left side and the right at some times."""
        return np.array([np.interp(t, self.t, side) for side in (self.left, self.right)])

    @property
    def middle(self) -> Pair:
        """The x and t of a point well inside."""
        t = self.t[0] + (self.t[1] - self.t[0]) / 2
        left, right = self.sides(t).tolist()
        return left + (right - left) / 2, t

    def shrunk(self) -> "Region":
        """Return the region less a thin rim, so that it no longer touches its neighbours."""
        inwards = SEAM * np.array([1, -1])
        t = self.t + inwards * (self.t[1] - self.t[0])
        sides = self.sides(t)
        return _region(t, *(sides + np.outer(inwards, sides[1] - sides[0])))

    def shared_times(self, other: "Region") -> Floats | None:
        """Return the first and the last time at which two regions meet, if they do."""
        t = np.array([max(self.t[0], other.t[0]), min(self.t[1], other.t[1])])
        if t[0] > t[1]:
            return None
        for first, second in ((self, other), (other, self)):
            room = first.sides(t)[1] - second.sides(t)[0]
            if room.max() < 0:
                return None
            if room.min() < 0:
                t[room.argmin()] = t[0] + (t[1] - t[0]) * room[0] / (room[0] - room[1])
        return t

    def sample(self, other: "Region", count: int) -> tuple[Floats, Floats]:
        """Return the x and t of four corners and some inner points of what two regions share."""
        times = self.shared_times(other)
        if times is None:
            return np.empty(0), np.empty(0)
        inner = (0.5 + np.arange(count - 4) / [[PLASTIC], [PLASTIC**2]]) % 1
        across, along = np.hstack([[[0, 1, 0, 1], [0, 0, 1, 1]], inner])
        t = times[0] + (times[1] - times[0]) * along
        left, right = np.stack([self.sides(t), other.sides(t)], axis=1)
        return left.max(axis=0) + (right.min(axis=0) - left.max(axis=0)) * across, t


def _region(*pairs: Floats) -> Region:
    return Region(*((float(first), float(last)) for first, last in pairs))


def _tile_at(planner: Planner, zoom: int, x: float, t: float) -> tuple[Key, Region]:
    assert planner.tiling is not None
    cell = planner.locate(x, t, zoom)
    corners = planner.tiling.corners(cell)
    places, times = np.array(corners.x) + planner.problem.centre, np.array(corners.t)
    left, right = ([0, 3], [1, 2]) if times[0] < times[3] else ([3, 0], [2, 1])
    return cell.key, _region(times[left], places[left], places[right])


def _walk(
    planner: Planner, zoom: int, tile: Region, region: Region, side: int
) -> Iterator[tuple[Key, Region]]:
    """Yield a tile's neighbours to the left (side 0) or right (1) until the region is passed."""
    sign, middle = 2 * side - 1, sum(tile.t) / 2
    times = np.clip(tile.t, *region.t)
    while np.any(sign * tile.sides(times)[side] < sign * region.sides(times)[side]):
        edges = tile.sides(middle)
        step = FIRST_STEP * np.abs(edges).max()
        while True:
            key, neighbour = _tile_at(planner, zoom, edges[side] + sign * step, middle)
            if neighbour != tile:
                break
            step *= STEP_GROWTH
        seam = abs(neighbour.sides(middle)[1 - side] - edges[side])
        if not seam <= SEAM * (edges[1] - edges[0]) + 16 * EPSILON * abs(edges[side]):
            raise ValueError(
                f"near x = {edges[side]:.3g}, t = {middle:.3g} rounding does not tell the tiles "
                "apart; export a box that is closer to the origin"
            )
        yield key, (tile := neighbour)


def cover(planner: Planner, zoom: int, region: Region) -> Iterator[tuple[Key, Region]]:
    """Yield the tiles of one zoom that meet a region, whose x is in the level's moving frame."""
    if planner.tiling is None:
        yield planner.locate(0.0, 0.0, zoom).key, region
        return
    t = region.t[0]
    while True:
        key, tile = _tile_at(planner, zoom, region.sides(t)[0], t)
        yield key, tile
        for side in (0, 1):
            yield from _walk(planner, zoom, tile, region, side)
        if tile.t[1] >= region.t[1]:
            return
        t = tile.t[1] + SEAM * (tile.t[1] - tile.t[0])
