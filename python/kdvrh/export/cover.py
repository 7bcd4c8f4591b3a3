"""The tiles that cover a region, found by walking from neighbour to neighbour."""

from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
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
    planner: Planner, zoom: int, tile: Region, region: Region, side: int, t: float
) -> Iterator[tuple[Key, Region]]:
    """Yield a tile's neighbours to the left (side 0) or right (1) at t, until the region ends."""
    sign = 2 * side - 1
    while True:
        times = np.clip(tile.t, *region.t)
        if np.all(sign * tile.sides(times)[side] >= sign * region.sides(times)[side]):
            return
        edges = tile.sides(t)
        step = FIRST_STEP * np.abs(edges).max()
        while True:
            key, neighbour = _tile_at(planner, zoom, edges[side] + sign * step, t)
            if neighbour != tile:
                break
            step *= STEP_GROWTH
        seam = abs(neighbour.sides(t)[1 - side] - edges[side])
        if not seam <= SEAM * (edges[1] - edges[0]) + 16 * EPSILON * abs(edges[side]):
            raise ValueError(
                f"near x = {edges[side]:.3g}, t = {t:.3g} rounding does not tell the tiles "
                "apart; export a box that is closer to the origin"
            )
        yield key, (tile := neighbour)


def cover(planner: Planner, zoom: int, region: Region) -> Iterator[tuple[Key, Region]]:
    """Yield the tiles of one zoom that meet a region, whose x is in the level's moving frame."""
    if planner.tiling is None:
        yield planner.locate(0.0, 0.0, zoom).key, region
        return
    t, seen = region.t[0], set()
    while True:
        key, first = _tile_at(planner, zoom, region.sides(t)[0], t)
        inside = float(np.clip(t, *first.shrunk().t))
        walks = (_walk(planner, zoom, first, region, side, inside) for side in (0, 1))
        ending = first.t  # of the tile that ends soonest; its neighbours may last longer
        for each, tile in chain([(key, first)], *walks):
            ending = min(ending, tile.t, key=lambda times: times[1])
            if each not in seen:
                seen.add(each)
                yield each, tile
        if ending[1] >= region.t[1]:
            return
        t = ending[1] + SEAM * (ending[1] - ending[0])


def in_rows(tiles: Sequence[Region], times: Pair) -> list[tuple[Region, int]]:
    """Cut tiles wherever another begins or ends, so that they form rows over these `times`.

    Returns the parts in the order of a file, each with the index of its tile.
    """
    breaks, parts = np.unique([tile.t for tile in tiles]), []
    for index, tile in enumerate(tiles):
        for t in pairwise(breaks[(breaks >= tile.t[0]) & (breaks <= tile.t[1])].tolist()):
            if t == tile.t:
                parts.append((tile, index))
            elif t[0] <= times[1] and t[1] >= times[0]:
                parts.append((_region(np.array(t), *tile.sides(np.array(t))), index))
    return sorted(parts)
