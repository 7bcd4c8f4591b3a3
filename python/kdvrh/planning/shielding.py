"""The tiles and the contours where the radiation reflects nearly everything."""

import math

import numpy as np

from .. import _core
from .._support.frozen import cached_property
from ..spectral.sources.interface import Side
from ._states import OTHER, OWN
from .axis import Step
from .barrier import Barrier
from .bridges import Works, bridge, clear_margins
from .deformation import FROM_AXIS, Deformation, Segment, Shield, beyond_lens, make_delta
from .program import TOLERANCE, Point, Program
from .screens import fit_screen
from .segments import cut_zone
from .zones import Chart, Zone, chart

# The most by which h may change from a tile's middle to a corner, at a tight and at a loose goal.
# |Ψ|² gains about its exponential, so wider tiles need digits to spare.
SHIFTS, LOG_GOALS = (3.0, 5.0), (-24.0, -18.0)
ROUGH_SHARE = 0.1  # of the shift: the fault of h that does not matter for cutting a cell
MOST_PARTS = 12  # at a time, since one part of a cell may need far fewer than another
MOST_LEFT = 16  # but a cell that needs a great many is cut until each part needs about this many
NODES_PER_PIECE = 18  # of the contour's allowance, for each in a zone with resonances
MEASURED = 1.5  # over the end of the opaque k: how far lenses measure their jumps
LONGEST_APPROACH = 0.5  # of a screen that ends at a step's edge: the part in which χ may step
STEP_RATIO = 3.0  # of the distances of that step's ends from the edge
NOISE_GROWTH = 5.0  # e-folds that are allowed where the lens leaves the axis


def _mean(*points: Point) -> Point:
    return sum(x for x, _ in points) / len(points), sum(t for _, t in points) / len(points)


def _at_once(parts: int) -> int:
    return max(min(parts, MOST_PARTS), parts // MOST_LEFT)


class Shielding:
    """The program at the middle of one cell, and what follows from it.

    Attributes
    ----------
    shift : float
        The most by which h may differ from the program's within a tile.
    """

    def __init__(self, barrier: Barrier, source: _core.Reflection, tile: _core.Corners) -> None:
        self._source, opacity = source, barrier.opacity
        self._problem, self._opacity, self._tile = opacity.problem, opacity, tile
        log_goal = math.log(self._problem.goal / self._problem.source.amplitude)
        self.shift = float(np.interp(log_goal, LOG_GOALS, SHIFTS))
        self._corners = list(zip(tile.x, tile.t, strict=True))
        self._program = Program(barrier, _mean(*self._corners))

    def parts(self, early: bool) -> tuple[int, int]:
        """Return the cell's parts along x and along t, so that one h serves each."""
        a, b, c, d = self._corners
        sides = [_mean(a, d), _mean(b, c), _mean(a, b), _mean(c, d)]
        while True:
            shifts = self._program.shifts(sides).reshape(2, 2).max(axis=1) * [1, not early]
            fault = self._program.fault
            self._program.refine(max(TOLERANCE, ROUGH_SHARE * shifts.sum(), fault / 8))
            if self._program.fault == fault:
                break
        if shifts.sum() <= self.shift:
            return 1, 1
        across = math.ceil(shifts[1] / (self.shift / 2)) or 1
        along = math.ceil(shifts[0] / (self.shift - shifts[1] / across)) or 1
        return _at_once(along), _at_once(across)

    @property
    def obstructed(self) -> bool:
        """Whether resonances need too many pieces, and a plain lens could pass over them."""
        if self._problem.source.threshold or not self._opacity.resonances.k.size:
            return False
        pieces = sum(len(lens.strokes) for works in self._works for lens in works.lenses)
        return pieces + len(self._segments) > self._problem.most_nodes / NODES_PER_PIECE

    def exposure(self, side: Side) -> float:
        """Return about the logarithm of |Ψ|² if that side's lens takes the place of the screens."""
        k = np.concatenate([np.linspace(zone.first, zone.last, 33) for zone in self._chart.zones])
        u = self._program.at(k)[0]
        distances = u if side == self._opacity.side else self._program.depth(k) - u
        return float(distances.max()) + self.shift

    def deformation(self, accuracy: float) -> Deformation:
        """Return the contour: lenses where h is at a bound, and real segments between them."""
        problem = self._problem
        end, found = max(problem.cutoff(accuracy), MEASURED * self._opacity.end), self._chart
        sides = {OWN: self._opacity.side, OTHER: Side(-self._opacity.side)}
        inner = sides[OTHER if found.inner == OTHER else OWN]
        delta = self._delta(inner, accuracy)

        def lens(state: int, start: tuple[float, float], stop: tuple[float, float]) -> _core.Lens:
            return _core.Lens(
                problem.compiled, self._tile, sides[state], accuracy, start, stop, delta
            )

        lenses, state, start = [], found.inner, FROM_AXIS
        for zone in found.zones:
            if zone.before is not None:
                lenses.append(lens(state, start, (zone.first, (zone.rise - zone.first) / 2)))
            state, start = zone.after, (zone.last, (zone.last - zone.fall) / 2)
            if step := self._overpass(zone):
                start = step.last, (zone.last - step.last) / 2
            end = max(end, 2 * zone.last - zone.first)
        lenses.append(lens(state, start, (end, 0.0)))
        lenses += [each for works in self._works for each in works.lenses]
        truncation = beyond_lens(problem, self._tile, end)
        return Deformation(lenses, self._segments, inner, None, truncation, delta)

    @cached_property
    def _chart(self) -> Chart:
        """Return the zones, without those in the clear that are too long to be resolved."""
        self._program.refine()
        least = MEASURED * self._opacity.end
        found = chart(
            self._program, self._corners, max(self._problem.cutoff(self._problem.target), least)
        )
        for zone in found.zones:
            turned = np.diff(np.interp([max(zone.first, least), zone.last], found.k, found.turned))
            if turned > self._problem.most_nodes:  # the last lens is then cut short
                found = chart(self._program, self._corners, max(zone.first / 2, least))
                break
        return found._replace(zones=[clear_margins(z, self._program.view.k) for z in found.zones])

    @cached_property
    def _works(self) -> list[Works]:
        """What the resonances add to each zone."""
        return [
            bridge(
                self._program,
                zone.rise,
                step.first if (step := self._overpass(zone)) else zone.fall,
            )
            for zone in self._chart.zones
        ]

    @cached_property
    def _segments(self) -> list[Segment]:
        return [
            segment
            for zone, works in zip(self._chart.zones, self._works, strict=True)
            for segment in cut_zone(
                self._program, self._chart, zone, self._overpass(zone), works.landings
            )
        ]

    def _overpass(self, zone: Zone) -> Step | None:
        """Return where χ steps in a screen that ends at the edge, before a lens passes over."""
        if zone.last != self._opacity.edge:
            return None
        c, extent = zone.last, self._problem.source.extent
        longest = min(self._opacity.approach, LONGEST_APPROACH * (c - zone.rise))
        k = c - longest / STEP_RATIO * 2.0 ** -np.arange(0, 40, 0.5)
        # Below c that lens's waves are evanescent, so the rounding in the low tail grows.
        growth = 2 * np.sqrt((c - k) * (c + k)) * extent - self._program.at(k)[0]
        landing = float(k[np.argmax(growth <= NOISE_GROWTH)])
        return Step(c - STEP_RATIO * (c - landing), landing, 0.0)

    def _delta(self, inner: Side, accuracy: float) -> _core.Delta:
        problem, program = self._problem, self._program
        threshold = problem.source.threshold
        steps, screens, anchors, overpass = [], [], [], np.inf
        for zone, works in zip(self._chart.zones, self._works, strict=True):
            first, rise, fall, last, before, after, shallow = zone
            if shallow and before is not None:
                steps += [Step(first, last, 0.0)] * (before != after)
                anchors.append((first + last) / 2)
                continue
            screens += [fit_screen(program, zone[:4], lambda k: program.at(k)[0]), *works.screens]
            steps += [Step(first, rise, 0.0)] * (before == OTHER) + works.steps
            if step := self._overpass(zone):
                overpass = step.last
            steps += [step or Step(fall, last, 0.0)] * (after == OTHER)
            anchors += [rise, threshold if first < threshold < last else fall]
            anchors += [each.first for each in works.bridges]
        flipped = problem.solitons.kappa[program.flipped]
        bridges = [each for works in self._works for each in works.bridges]
        opaque_below = MEASURED * self._opacity.end
        shield = Shield(screens, flipped, opaque_below, overpass, self._source, bridges)
        return make_delta(problem, inner, steps, anchors, shield, accuracy)
