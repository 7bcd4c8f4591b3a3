"""Lenses over the narrow resonances in a zone; cpp/src/planning/deformation.hpp has the idea.

Each bridge is on the reference side, unless its resonances are flipped. Then χ steps to the other
side around it, so that δ holds their poles, and a second screen takes the rest of T out again.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .. import _core
from .._support.constants import EPSILON
from .._support.types import Floats, Indices, Mask
from ..spectral.sources.interface import Side
from ..spectral.sources.scattered import Scattered
from .axis import Step
from .deformation import Bridge, Screen
from .program import Program
from .screens import fit_screen
from .zones import Zone

# These distances from a resonance are in units of its scale.
LANDING, STEP_END, HEIGHT = 0.5, 1.4, 2.5
JOINED = 2.0  # over the sum of two scales: the widest gap that one bridge spans
HALVINGS = 0.5 ** np.arange(32)  # of the distance to a landing, tried in turn
LARGEST_GAIN = 2.0  # e-folds by which the diagonal may grow from a resonance to a landing
FAINT = -40.0  # the logarithm of a diagonal that may be ignored
PLACE_ROUNDING = 2 * EPSILON  # of a resonance's k


class Works(NamedTuple):
    """All that a zone's resonances add to a contour, and the `landings` at which its axis is cut.

    Each landing is a resonance's place and the signed distance from it.
    """

    bridges: list[Bridge]
    lenses: list[_core.Lens]
    steps: list[Step]
    screens: list[Screen]
    landings: list[tuple[float, float]]


def _clear_part(first: float, last: float, k: Floats) -> tuple[float, float]:
    """Return the longest part of an interval that keeps away from the ascending k."""
    lows, highs = np.append(-np.inf, k), np.append(k, np.inf)
    clearances = np.minimum(highs - lows, last - first) / 4
    lows, highs = np.maximum(lows + clearances, first), np.minimum(highs - clearances, last)
    best = np.argmax(highs - lows)
    return float(lows[best]), float(highs[best])


def clear_margins(zone: Zone, k: Floats) -> Zone:
    """Return a zone whose ends, where χ may step and lenses land, avoid the resonances at k."""
    if not k.size:
        return zone
    first, rise = _clear_part(*zone[:2], k) if zone.first < zone.rise else zone[:2]
    fall, last = _clear_part(*zone[2:4], k) if zone.fall < zone.last else zone[2:4]
    shallow = zone.shallow and not ((k > first) & (k < last)).any()
    return Zone(first, rise, fall, last, zone.before, zone.after, shallow)


def _runs(members: Indices, joined: Mask) -> list[Indices]:
    return np.split(members, 1 + np.flatnonzero(~joined))


class _Builder:
    """The resonances between two ends, and what has been built for them."""

    def __init__(self, program: Program, first: float, last: float) -> None:
        view = program.view
        inside = (view.k > first) & (view.k < last)
        self._program, self._numbers, self._k = program, view.numbers[inside], view.k[inside]
        room = np.minimum(self._k - first, last - self._k) / (STEP_END + LANDING / 2)
        self._scales = np.minimum(view.scales[inside], room)
        self._flipped = program.flipped_resonances[inside]
        self.works = Works([], [], [], [], [])

    def build(self) -> None:
        k, scales, flipped = self._k, self._scales, self._flipped
        if not k.size:
            return
        above = k > self._program.opacity.problem.source.threshold
        joined = np.diff(k) < JOINED * (scales[1:] + scales[:-1])
        joined &= (flipped[1:] == flipped[:-1]) & (above[1:] == above[:-1])
        for group in _runs(np.arange(len(k)), joined):
            side = Side(self._program.opacity.side * (-1 if flipped[group[0]] else 1))
            if flipped[group[0]]:
                self._add_frame(group[0], group[-1])
            resonances = self._program.opacity.resonances
            cuts = [resonances.cut(number, side) for number in self._numbers[group].tolist()]
            for run in _runs(group, np.array([a is b for a, b in pairwise(cuts)], bool)):
                self._add_bridges(run, side)

    def _add_frame(self, first: int, last: int) -> None:
        program, k, scales = self._program, self._k, self._scales
        for j, signs in (first, (-STEP_END, -LANDING)), (last, (LANDING, STEP_END)):
            distances = [sign * scales[j] for sign in signs]
            noise = PLACE_ROUNDING * k[j] / (LANDING * scales[j])
            self.works.steps.append(Step(k[j] + distances[0], k[j] + distances[1], 0.0, 0.0, noise))
            self.works.landings.extend((k[j], distance) for distance in distances)
        ends = (*self.works.steps[-2][:2], *self.works.steps[-1][:2])
        self.works.screens.append(fit_screen(program, ends, lambda y: -program.view.outer_depth(y)))

    def _add_bridges(self, run: Indices, side: Side) -> None:
        """Bridge resonances of one well, in parts where the diagonal would peak between two."""
        program, k = self._program, self._k[run]
        cut = program.opacity.resonances.cut(self._numbers[run[0]], side)

        def diagonal(y: Floats) -> Floats:
            u = program.at(y)[0]
            shield = u if side == program.opacity.side else program.view.outer_depth(y) - u
            return shield + 2 * cut.near.log_outer(y + 0j).real

        own, between = np.split(diagonal(np.append(k, (k[1:] + k[:-1]) / 2)), [len(k)])
        allowed = np.maximum(own + LARGEST_GAIN, FAINT)
        for part in _runs(run, between <= np.maximum(allowed[1:], allowed[:-1])):
            before, first_slope = self._landing(part[0], -1, diagonal)
            after, last_slope = self._landing(part[-1], 1, diagonal)
            first, last = self._k[part[0]] + before, self._k[part[-1]] + after
            noise = PLACE_ROUNDING * last / min(-before, after)
            noise += self._shift(last) * max(first_slope, last_slope)
            self.works.bridges.append(Bridge(first, last, side, *cut, noise))
            scale = self._scales[part].min()
            self.works.lenses.append(_arch(side, first, last, scale))

    def _landing(
        self, j: int, direction: int, diagonal: Callable[[Floats], Floats]
    ) -> tuple[float, float]:
        """Return the signed distance to a landing, and the slope of the diagonal's logarithm."""
        distances = direction * LANDING * self._scales[j] * HALVINGS
        logs = diagonal(self._k[j] + np.append(distances, 0))
        worst = np.maximum.accumulate(logs[::-1])[::-1]
        best = min(int(np.argmax(worst <= max(logs[-1] + LARGEST_GAIN, FAINT))), len(HALVINGS) - 1)
        self.works.landings.append((self._k[j], distances[best]))
        return distances[best], abs((logs[best] - logs[-1]) / distances[best])

    def _shift(self, k: float) -> float:
        """Return how far the error of the profile's fit may move a resonance."""
        source = self._program.opacity.problem.source
        assert isinstance(source, Scattered)
        return source.scatterer.error / (2 * k)


def _arch(side: Side, first: float, last: float, scale: float) -> _core.Lens:
    height = HEIGHT * scale
    top = [first + height * (1 + 1j), last - height * (1 - 1j)]
    if last - first < 3 * height:
        top = [(first + last) / 2 + 0.5j * (last - first)]
    return _core.Lens.through(side, np.array([first, *top, last]), 1 / scale)


def bridge(program: Program, first: float, last: float) -> Works:
    """Return what the narrow resonances between two k need."""
    builder = _Builder(program, first, last)
    builder.build()
    return builder.works
