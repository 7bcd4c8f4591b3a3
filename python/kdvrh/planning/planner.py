"""Decides how each cell is cut and what each tile's plan is, when the engine asks."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .. import _core
from .._support.types import Floats
from . import tiles
from .axis import Axis
from .contours import Candidate
from .deformation import NO_RADIATION, Deformation
from .gapped_axis import GappedAxis
from .problem import RHProblem
from .shapes import Offer, Shapes
from .tiles import Division

CACHE_BYTES = 128 << 20
RETRY_TARGETS = 2.0  # a point whose error is more targets than this is tried on a finer tile
TIGHTENING = 30.0  # of the accuracy, for each zoom
MOST_RETRY_NODES = 200  # a shape that needs more is not worth trying second
FINEST_ACCURACY = 1e-17  # of the amplitude; the jumps are not known better
WASTED_SHARE = 1e-3  # of what a contour leaves out; nothing is gained by more accuracy
SLIDE_SLACK = 1.5  # the error of a slid plan, over that of a tile's own

LENS_KINDS = (0, 1)  # as docs/plan-format.md numbers the pieces
Q, SLOPE, ERROR, FLOOR = range(4)  # the columns of a plan's results


class Planned(NamedTuple):
    """A tile's contour, and the plan on it."""

    deformation: Deformation
    maker: _core.PieceMaker
    resolved: _core.Resolved


class Planner:
    """Plans one problem. What it decides for a cell depends on that cell alone."""

    def __init__(self, problem: RHProblem) -> None:
        self.problem = problem
        on_gaps = problem.radiation and problem.radiation.bloch_background
        self.axis = GappedAxis(problem) if on_gaps else Axis(problem)
        self.tiling = tiles.make_tiling(problem) if problem.radiation else None
        self._shapes = Shapes(self.axis, self.tiling) if self.tiling else None
        self.retry_above = RETRY_TARGETS * problem.target
        self.engine = _core.Engine(
            self.tiling, CACHE_BYTES, problem.background.level, problem.data_error, self.retry_above
        )

    def evaluate(
        self,
        x: Floats,
        t: Floats,
        velocity: float,
        threads: int,
        report: Callable[[int], None] | None = None,
        derivative: _core.Derivative | None = None,
    ) -> tuple[Floats, Floats]:
        """Return q, or a scaled derivative, and its error at the finite points (x - velocity·t, t).

        `report` is told from time to time how many more points have a value.
        """
        derivative = derivative or _core.Derivative(0, 0, (1.0, 0.0, 0.0), 0.0)
        with np.errstate(all="ignore"):
            return self.engine.evaluate(self, x, t, velocity, threads, report, derivative)

    def locate(self, x: float, t: float, zoom: int = 0) -> _core.Cell:
        """Return the tile that holds a point of the moving frame."""
        with np.errstate(all="ignore"):
            return self.engine.locate(self, x, t, zoom)

    def plan_at(self, x: float, t: float, zoom: int = 0) -> _core.Plan:
        """Return the plan that serves such a point."""
        with np.errstate(all="ignore"):
            return self.engine.plan_at(self, x, t, zoom)

    def divide(self, cell: _core.Cell) -> Division:
        """Return how a cell is cut into tiles."""
        assert self._shapes is not None
        division, slides = self._shapes.divide(cell)
        if not slides:
            return division
        if tiles.too_long_to_slide(self.problem, cell):
            return tiles.HALVES
        slide = self._slide(cell, division.parts)
        return division._replace(slide=slide) if slide else tiles.HALVES

    def plan(self, tile: _core.Cell) -> _core.Plan:
        """Return a tile's plan."""
        return self.design(tile).resolved.prepared

    def design(self, tile: _core.Cell) -> Planned:
        """Return the best of the contours that suit a tile."""
        corners = self.tiling.corners(tile) if self.tiling else None
        shapes, margin = (
            self._shapes.offer(tile) if self._shapes else Offer([lambda _: NO_RADIATION])
        )
        best: Planned | None = None
        for shape in shapes:
            best = self._try(
                shape, corners, self.problem.goal / TIGHTENING**tile.zoom, margin, best
            )
            if best and not self._could_improve(best.resolved):
                break
        assert best is not None
        return best

    def _try(
        self,
        shape: Candidate,
        tile: _core.Corners | None,
        goal: float,
        margin: float,
        best: Planned | None,
    ) -> Planned | None:
        """Return the better of `best` and a shape, planned again if that may meet the goal."""
        finest = FINEST_ACCURACY * self.problem.source.amplitude if tile else 0.0
        accuracy = max(goal / margin, finest)
        for _ in range(2):
            deformation = shape(accuracy)
            if deformation is None or (best and _dear(deformation)):
                break
            accuracy = max(accuracy, WASTED_SHARE * deformation.truncation)
            maker = deformation.maker(self.axis, accuracy)
            rival = best.resolved.error if best else np.inf
            found = maker.resolve(tile, self._probes(tile), accuracy, goal, rival)
            if best is None or found.error < best.resolved.error:
                best = Planned(deformation, maker, found)
            hopeless = found.prepared.exhausted or found.amplification > _core.HOPELESS
            at_floor = found.floor > max(best.resolved.error / 3, self.problem.target)
            # One more plan is cheaper than those of the finer tiles that a near miss calls for.
            near = RETRY_TARGETS * goal < found.error < TIGHTENING * goal
            miss = found.error / goal if near else 0.0
            curable = found.amplification >= 2 * margin or miss
            if found.error <= goal or not curable or hopeless or at_floor:
                break
            accuracy = max(min(goal / found.amplification, accuracy / max(2 * miss, 1)), finest)
        return best

    def _could_improve(self, best: _core.Resolved) -> bool:
        """Return whether another shape of contour might meet a target that `best` misses."""
        unresolved = not self.axis.uniform and best.error > 3 * best.floor
        return best.error > self.problem.target and (best.prepared.ill_conditioned or unresolved)

    def _probes(self, tile: _core.Corners | None) -> Sequence[Sequence[float]]:
        if tile is not None:
            return _core.tile_probes(tile, self.problem.centre)
        gaps, positions = self.problem.background.gaps, self.problem.solitons.position
        if not len(gaps):
            return [(0.0, 0.0)]
        # Phases that are far from each other, on both sides of the solitons and among them.
        places = np.array([0.0, 0.83, -7.3, 23.1]) / gaps[0, 1]
        if len(positions):
            places += [np.median(positions), positions[0], positions.min(), positions.max()]
        return [(x, 0.0) for x in places.tolist()]

    def _slide(self, cell: _core.Cell, parts: float) -> _core.Slide | None:
        """Return one contour for all parts of a cell, if it does as well as their own would."""
        assert self.tiling is not None
        first, middle, last = (cell.part(parts, share) for share in (0, 0.5, 1))
        ends = [(self.design(tile).resolved, tile) for tile in (first, last)]
        plans = [resolved.prepared for resolved, _ in ends]
        # Where the inner lens reaches back to zero, its nodes have no anchor to move with.
        if any(
            kind in LENS_KINDS and not anchor for p in plans for kind, anchor, _, _ in p.pieces()
        ):
            return None
        truncation = max(plan.truncation for plan in plans)
        allowed = SLIDE_SLACK * max(self.problem.goal, *(resolved.error for resolved, _ in ends))
        for model in sorted(ends, key=lambda end: -end[0].prepared.size):
            slide = _core.Slide.make(self.problem.compiled, self.tiling, cell, *model, truncation)
            if slide is None:
                break
            if all(self._error(slide.prepare(t), t) <= allowed for t in (first, middle, last)):
                return slide
        return None

    def _error(self, plan: _core.Plan, tile: _core.Cell) -> float:
        assert self.tiling is not None
        x, t = np.transpose(self._probes(self.tiling.corners(tile)))
        return float(plan.solve(x, t)[:, ERROR].max())


def _dear(deformation: Deformation) -> bool:
    exhausted = any(lens.exhausted for lens in deformation.lenses)
    return exhausted or deformation.nodes > MOST_RETRY_NODES
