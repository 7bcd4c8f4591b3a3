"""The division of the (x, t) plane into tiles, each of which one plan serves.

Time is cut into slabs that double, with one slab around t = 0. Within a slab, tiles are wedges
along the group lines x ∝ t: they double in width away from the front, and in the dispersive tail
are cut further, so that the stationary point moves by only a few of its own widths.
"""

from typing import NamedTuple

import numpy as np

from .._support.types import Floats, Indices
from .problem import RHProblem
from .rays import Rays

FIRST_SLAB_PHASE = 2.0  # 8k³t at the cutoff of ρ; below it, time hardly changes the contour
FRONT_WIDTH = 10.0  # over t^⅓: the Painlevé region, where one lens does
WIDTHS_PER_TILE = 3.0  # of the radiation; a narrower tile would need no fewer nodes
TAIL_WIDTH = 3.0  # over √(24 t k₀), in x; it balances plans against nodes
BARRIER_PER_TILE = 4.0
MOST_PARTS = 2.0**40  # of an octave; rounding has ruined the phase long before
FARTHEST = 1e40  # on the radiation's own scales; beyond it the planner's own arithmetic overflows


class Key(NamedTuple):
    """Names a tile. Each `zoom` halves the tiles in t and quarters them in x."""

    zoom: int
    slab: int  # signed like t
    octave: int  # signed like x, and never 0
    part: int
    cut: int = 0  # counts the rays before it; zero where there are none


class Tile(NamedTuple):
    """A quadrilateral; x is measured from the radiation's centre."""

    x: Floats
    t: Floats
    early: bool  # whether it is in the slab around t = 0

    def probes(self) -> list[tuple[float, float]]:
        """Return the corners, where the exponent is extreme, and an inner point."""
        weights = np.array([0.31, 0.22, 0.19, 0.28])
        return [
            *zip(self.x.tolist(), self.t.tolist(), strict=True),
            (weights @ self.x, weights @ self.t),
        ]


class Tiling:
    """Maps points to tiles and back."""

    def __init__(self, problem: RHProblem) -> None:
        self._problem = problem
        self._width = problem.source.width
        self._centre = problem.centre
        self._start, self._speed = problem.front
        self._cutoff = problem.cutoff(problem.target)
        self._first = FIRST_SLAB_PHASE / (8 * max(self._cutoff, 1 / self._width) ** 3)

        self._rays = Rays(problem) if problem.through_gaps else None

    def _cuts(self, slab: float, zoom: int) -> Floats:
        assert self._rays is not None
        return self._rays.cuts(float(self._end_time(np.array(slab), zoom)), TAIL_WIDTH)

    def _end_time(self, slab: Floats, zoom: int) -> Floats:
        return self._first * 2 ** (np.abs(slab) / 2**zoom)

    def _unit(self, end_time: Floats) -> Floats:
        return np.maximum(FRONT_WIDTH * np.cbrt(end_time), WIDTHS_PER_TILE * self._width)

    def _octave(self, slab: Floats, octave: Floats, zoom: int) -> tuple[Floats, Floats, Floats]:
        """Return where an octave starts at the slab's end, its length, and its number of parts."""
        time = self._end_time(slab, zoom)
        length = self._unit(time) * 2 ** np.maximum(np.abs(octave) - 2, 0)
        near = np.where(np.abs(octave) > 1, length, 0)
        stationary = np.sqrt(near / (12 * time))
        spread = np.sqrt(24 * time * np.sqrt(1.5) * stationary)
        natural = np.maximum(TAIL_WIDTH * spread, WIDTHS_PER_TILE * self._width)
        natural /= self._problem.stiffness(stationary)
        in_tail = (slab * octave < 0) & (near > 0) & (stationary < 1.2 * self._cutoff)
        parts = np.where(in_tail, np.clip(np.round(length / natural), 1, MOST_PARTS), 1)
        # Behind an opaque barrier, no one contour is well conditioned across the front.
        barrier = self._problem.barrier(np.sqrt(length / (48 * time)).clip(max=1 / self._width))
        at_front = (slab * octave < 0) & (near == 0)
        parts = np.where(at_front, np.maximum(np.floor(barrier / BARRIER_PER_TILE), 1), parts)
        return near, length, parts * 4**zoom

    def group(self, x: Floats, t: Floats, zoom: int) -> tuple[list[Key], Indices, list[int]]:
        """Return the tiles that hold the points, an order by tile, and how many each has."""
        time = np.abs(t)
        distance = (x - self._centre) - self._start - self._speed * t
        if max(time.max() / self._width**3, np.abs(distance).max() / self._width) > FARTHEST:
            raise ValueError(
                f"x or t is more than {FARTHEST:g} times the solution's own scale, where no digit "
                "of its phase is known; check the units"
            )
        time = np.maximum(time, self._first)
        slab = np.copysign(np.ceil(np.log2(time / self._first) * 2**zoom), t)
        end_time = self._end_time(slab, zoom)
        reach = np.abs(distance) * (end_time / time)
        doublings = np.floor(np.log2(np.maximum(reach / self._unit(end_time), 0.5)))
        octave = np.where(distance < 0, -1, 1) * (doublings + 2)
        near, length, parts = self._octave(slab, octave, zoom)
        part = np.clip(np.floor((reach - near) / length * parts), 0, parts - 1)

        cut = np.zeros(len(x))
        if self._rays:
            behind = slab * octave < 0
            for each in np.unique(np.abs(slab[behind])):
                points = behind & (np.abs(slab) == each)
                cut[points] = np.searchsorted(self._cuts(each, zoom), reach[points], side="right")

        order = np.lexsort((cut, part, octave, slab))
        names = np.stack([slab[order], octave[order], part[order], cut[order]])
        starts = np.flatnonzero(np.append(True, (names[:, 1:] != names[:, :-1]).any(axis=0)))
        keys = [Key(zoom, *name) for name in names[:, starts].T.astype(np.int64).tolist()]
        return keys, order, np.diff(starts, append=len(x)).tolist()

    def tile(self, key: Key) -> Tile:
        """Return the corners of a tile, in order around it."""
        slab, octave = np.array(float(key.slab)), np.array(float(key.octave))
        near, length, parts = self._octave(slab, octave, key.zoom)
        reach = near + length * (key.part + np.array([0, 1, 1, 0])) / parts
        if key.cut:
            reach = np.clip(reach, *self._cuts(key.slab, key.zoom)[key.cut - 1 : key.cut + 1])
        reach *= np.sign(octave)
        end_time = self._end_time(slab, key.zoom)
        if key.slab == 0:
            t = end_time * np.array([-1, -1, 1, 1])
        else:
            shrink = 2 ** (np.array([-1, -1, 0, 0]) / 2**key.zoom)
            t, reach = np.sign(slab) * end_time * shrink, reach * shrink
        return Tile(reach + self._start + self._speed * t, t, key.slab == 0)
