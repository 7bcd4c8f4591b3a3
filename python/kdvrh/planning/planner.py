"""Plans tiles on demand, keeps the recent plans, and sends points to the core."""

from collections import OrderedDict

import numpy as np

from .. import _core
from .._support.locks import ForkSafeLock
from .._support.types import Floats, Indices, Mask
from .contours import candidates
from .pieces import PieceMaker
from .problem import RHProblem
from .resolution import HOPELESS, Resolved, resolve
from .tiles import Key, Tile, Tiling

CACHE_BYTES = 128 << 20
BYTES_PER_PLAN = 40_000  # beside its matrix
ZOOMS = 3  # a point that misses the target is tried again on a smaller tile with a finer plan
TIGHTENING = 30.0  # of the accuracy, for each zoom
ILL_CONDITIONED = 20.0  # |Ψ|² above which another shape of contour may do better
MOST_RETRY_NODES = 200  # a shape that needs more is not worth trying second
FINEST_ACCURACY = 1e-17  # of the amplitude; the jumps are not known better

Q, SLOPE, ERROR, FLOOR = range(4)  # the columns of the core's results


def _could_improve(best: Resolved, problem: RHProblem) -> bool:
    """Return whether another shape of contour might meet a target that `best` misses."""
    unresolved = problem.through_gaps and best.error > 3 * best.floor
    return best.error > problem.target and (best.amplification > ILL_CONDITIONED or unresolved)


def _bytes(resolved: Resolved) -> int:
    return 32 * resolved.plan.size**2 + BYTES_PER_PLAN


class Planner:
    """Evaluates one problem at any points. A plan depends on its tile alone, never on history."""

    def __init__(self, problem: RHProblem) -> None:
        self.problem = problem
        self.tiling = Tiling(problem) if problem.radiation else None
        self._cache: OrderedDict[Key, Resolved] = OrderedDict()
        self._cached_bytes = 0
        self._guard = ForkSafeLock()

    def plan(self, key: Key) -> Resolved:
        """Return a tile's plan."""
        with self._guard.lock:
            if key in self._cache:
                self._cache.move_to_end(key)
                return self._cache[key]
        with np.errstate(all="ignore"):
            resolved = self._make(key)
        with self._guard.lock:
            if key not in self._cache:
                self._cache[key] = resolved
                self._cached_bytes += _bytes(resolved)
            while self._cached_bytes > CACHE_BYTES and len(self._cache) > 1:
                self._cached_bytes -= _bytes(self._cache.popitem(last=False)[1])
        return resolved

    def _probes(self, tile: Tile | None) -> list[tuple[float, float]]:
        if tile is not None:
            return [(x + self.problem.centre, t) for x, t in tile.probes()]
        gaps, positions = self.problem.background.gaps, self.problem.solitons.position
        if not len(gaps):
            return [(0.0, 0.0)]
        # Phases that are far from each other, on both sides of the solitons and among them.
        places = np.array([0.0, 0.83, -7.3, 23.1]) / gaps[0, 1]
        if len(positions):
            places += [np.median(positions), positions[0], positions.min(), positions.max()]
        return [(x, 0.0) for x in places.tolist()]

    def _make(self, key: Key) -> Resolved:
        problem = self.problem
        tile = self.tiling.tile(key) if self.tiling else None
        probes = self._probes(tile)
        goal = problem.goal / TIGHTENING**key.zoom
        finest = FINEST_ACCURACY * problem.source.amplitude if tile else 0.0
        best: Resolved | None = None
        for shape in candidates(problem, tile):
            accuracy = max(goal, finest)
            for _ in range(2):
                deformation = shape(accuracy)
                if deformation is None or (
                    best and (deformation.exhausted or deformation.nodes > MOST_RETRY_NODES)
                ):
                    break
                found = resolve(
                    PieceMaker(problem, deformation, accuracy), tile, probes, accuracy, goal
                )
                if best is None or found.error < best.error:
                    best = found
                hopeless = (
                    found.exhausted
                    or found.amplification > HOPELESS
                    or found.floor > max(best.error / 3, problem.target)
                )
                if found.error <= goal or found.amplification < 2 or hopeless:
                    break
                accuracy = max(goal / found.amplification, finest)
            if best and not _could_improve(best, problem):
                break
        assert best is not None
        return best

    def group(self, x: Floats, t: Floats, zoom: int) -> tuple[list[Key], Indices, list[int]]:
        """Return the tiles that hold the points, an order by tile, and how many each has."""
        if self.tiling is None:
            return [Key(zoom, 0, 1, 0)], np.arange(len(x)), [len(x)]
        return self.tiling.group(x, t, zoom)

    def _execute(self, x: Floats, t: Floats, zoom: int, threads: int) -> tuple[Floats, Mask]:
        """Return the results at one zoom, and where another zoom could improve them."""
        keys, order, counts = self.group(x, t, zoom)
        results, improvable = np.empty((len(x), 4)), np.empty(len(x), bool)
        shares: list[tuple[Resolved, int]] = []
        held = done = 0
        for key, count in zip(keys, counts, strict=True):
            shares.append((self.plan(key), count))
            held += _bytes(shares[-1][0])
            if held < CACHE_BYTES / 2 and key is not keys[-1]:
                continue
            sizes = [count for _, count in shares]
            points = order[done : done + sum(sizes)]
            systems = [(plan.system, count) for plan, count in shares]
            found = results[points] = _core.execute(systems, x[points], t[points], threads)
            spent = np.repeat([plan.exhausted for plan, _ in shares], sizes)
            ill = np.repeat([plan.amplification > ILL_CONDITIONED for plan, _ in shares], sizes)
            improvable[points] = ~spent & (ill | (found[:, ERROR] > 2 * found[:, FLOOR]))
            shares, held, done = [], 0, done + len(points)
        return results, improvable

    def solve(self, x: Floats, t: Floats, threads: int) -> Floats:
        """Return rows of q, its slope, its error and the floor of that, for finite points."""
        limit = 2 * self.problem.target
        results, improvable = self._execute(x, t, 0, threads)
        points = np.flatnonzero(improvable & (results[:, ERROR] > limit))
        for zoom in range(1, ZOOMS):
            if not len(points):
                break
            found, improvable = self._execute(x[points], t[points], zoom, threads)
            previous = results[points, ERROR]
            better = found[:, ERROR] < previous
            results[points[better]] = found[better]
            gaining = found[:, ERROR] < previous / 2
            points = points[improvable & gaining & (found[:, ERROR] > limit)]
        return results
