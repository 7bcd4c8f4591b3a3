"""Where the radiation lets almost nothing through, and the phase that it reflects with there."""

from typing import NamedTuple

import numpy as np

from .. import _core
from .._support.constants import EPSILON
from .._support.frozen import cached_property
from .._support.types import Floats
from ..spectral.sources.interface import Side
from .problem import RHProblem

MILD = 6.0  # h may be anywhere between its bounds if they are this close, or the phase this small
LEAST_SPARE = 12.5  # the same where there are resonances; it leaves about the default tolerance
STRONG = 0.8  # of the envelope of ρ; beyond the last such k, -log τ is under a third
SAMPLE_PHASE = 0.4  # k times the radiation's reach, between the first samples
FEWEST_SAMPLES = 32
OCTAVES = 2.0 ** -np.arange(1.0, 44)  # towards zero and towards a threshold, where τ vanishes
LARGEST_CHANGE = 1.0  # of -log τ or of a phase between two samples
FINEST = 4e-14  # of k: the closest that two samples may be
# A resonance costs some hundred nodes for each decade by which it is narrower than the samples.
FREE_DECADES = 1.5
ALL_DECADES = 6.0  # beyond those, of all resonances together


class Table(NamedTuple):
    """At ascending k: -log τ, and the continuous phases of the reference side's jump and of T."""

    k: Floats
    depth: Floats
    phase: Floats
    outer_phase: Floats


class Resonances(NamedTuple):
    """The k of waves that a well between barriers nearly traps, and bounds on their half-widths."""

    k: Floats
    widths: Floats


def _find_resonances(table: Table, threshold: float) -> Resonances:
    """Find them as dips of -log τ, about which the samples crowd."""
    k, depth = table.k, table.depth
    (dips,) = np.nonzero((depth[1:-1] < depth[:-2]) & (depth[1:-1] <= depth[2:]))
    places, widths = k[dips + 1], k[dips + 2] - k[dips]
    own = np.minimum(places, np.abs(places - threshold)) > 8 * widths
    return Resonances(places[own], widths[own])


class Opacity:
    """The opaque part of the real axis.

    Attributes
    ----------
    side : Side
        The side whose lens may pass over all of the axis. The other is barred from a step's
        threshold downwards.
    """

    def __init__(self, problem: RHProblem) -> None:
        self.problem, source = problem, problem.source
        self.side = Side(-source.low_side)
        k, bound, _ = source.envelope
        self.end = max(float(k[np.count_nonzero(bound[:-1] > STRONG)]), 1.1 * source.threshold)

    def safe_sides(self, tile: _core.Corners, natural: Side) -> list[Side]:
        """Return the sides whose lens can pass over the opaque k with h at its bound."""
        sides, problem = self._sides_within(tile, MILD), self.problem
        if natural in sides or problem.source.threshold or not self._costs.any():
            return sides
        # A segment must follow each resonance, so a lens is worth any digits that can be spared.
        spare = float(np.log(problem.goal / (EPSILON * problem.source.amplitude)))
        return [
            side for side in self._sides_within(tile, max(spare, LEAST_SPARE)) if side == natural
        ]

    def _sides_within(self, tile: _core.Corners, exposure: float) -> list[Side]:
        source = self.problem.source
        (start, speed), k = self.problem.front, max(source.opaque_below(exposure), source.threshold)
        distances = [x - start - speed * t for x, t in zip(tile.x, tile.t, strict=True)]
        rates = distances + [x + 12 * k * k * t for x, t in zip(distances, tile.t, strict=True)]
        reach = self.problem.compiled.reach()
        sides = [self.side] if self.problem.source.threshold else list(Side)
        return [s for s in sides if 2 * k * (reach - min(s * rate for rate in rates)) <= exposure]

    @property
    def _spacing(self) -> float:
        return min(self.end / FEWEST_SAMPLES, SAMPLE_PHASE / self.problem.compiled.reach())

    @cached_property
    def table(self) -> Table:
        """Samples between which both functions are nearly straight."""
        source = self.problem.source
        k = np.linspace(0, self.end, int(self.end / self._spacing) + 1)[1:]
        beside = source.threshold * (1 + np.outer([-1, 1], OCTAVES)).ravel()
        k = np.unique(np.concatenate([k, k[0] * OCTAVES, beside[beside < self.end]]))
        k = k[(k > 0) & (k != source.threshold)]
        values = np.array(source.compiled.log_jump(k + 0j, self.side))
        while True:
            jump, outer = np.diff(values)
            depth = -2 * values[1].real
            turns = np.abs(np.angle(np.exp(1j * np.array([jump.imag, outer.imag])))).max(axis=0)
            rough = np.maximum(turns, 2 * np.abs(outer.real)) > LARGEST_CHANGE
            rough &= np.maximum(depth[1:], depth[:-1]) > LARGEST_CHANGE
            rough |= (turns > LARGEST_CHANGE) & (k[1:] < source.threshold)
            # A logarithm is nearly straight over an octave.
            rough &= (k[1:] < 1.5 * k[:-1]) | (turns > LARGEST_CHANGE)
            (split,) = np.nonzero(rough & (np.diff(k) > FINEST * k[1:]))
            if not split.size:
                break
            middles = (k[split] + k[split + 1]) / 2
            k = np.insert(k, split + 1, middles)
            more = source.compiled.log_jump(middles + 0j, self.side)
            values = np.insert(values, split + 1, more, axis=1)
        depth, (phase, outer_phase) = -2 * values[1].real, np.unwrap(values.imag)
        return Table(k, depth, phase, outer_phase)

    @cached_property
    def _resonances(self) -> Resonances:
        return _find_resonances(self.table, self.problem.source.threshold)

    @cached_property
    def _costs(self) -> Floats:
        return np.maximum(np.log10(self._spacing / self._resonances.widths) - FREE_DECADES, 0)

    @cached_property
    def neglected(self) -> Resonances:
        """The resonances that are too narrow to follow, or too many."""
        found, costs = self._resonances, self._costs
        beyond = costs > ALL_DECADES
        if costs[~beyond].sum() > ALL_DECADES:  # following only some would gain nothing
            beyond = costs > 0
        return Resonances(found.k[beyond], found.widths[beyond])

    @cached_property
    def _smoothed(self) -> Table:
        """The table without those resonances."""
        table, clearance = self.table, self._spacing / 4
        kept = np.all(np.abs(table.k[:, None] - self.neglected.k) > clearance, axis=1)
        k, depth, phase, outer_phase = (field[kept] for field in table)
        return Table(k, depth, np.unwrap(phase), outer_phase)

    @cached_property
    def _beside_threshold(self) -> tuple[Floats, Floats]:
        """The samples' distances above the threshold, and -log τ there less its logarithm."""
        c, (k, depth, *_) = self.problem.source.threshold, self.table
        return k - c, depth + np.log(np.abs(k - c) * (k + c) / k**2) / 2

    @cached_property
    def edge(self) -> float:
        """A step's threshold if the axis is clear beyond it, and else zero."""
        if not (threshold := self.problem.source.threshold):
            return 0.0
        distances, depths = self._beside_threshold
        return threshold if depths[distances > 0].max() <= MILD else 0.0

    @cached_property
    def approach(self) -> float:
        """The distance below the edge over which T changes little, but for its fourth root."""
        distances, depths = self._beside_threshold
        below = depths[distances < 0]
        changed = np.abs(below - below[-1]) > MILD / 2
        return float(-distances[np.flatnonzero(changed).max(initial=0)])

    def depth(self, k: Floats) -> Floats:
        """Return about -log τ, which is infinite below a threshold and left out beyond an edge."""
        beyond = 0 if self.edge else np.maximum(np.interp(k, *self._smoothed[:2], right=0), 0)
        return np.where(k >= self.problem.source.threshold, beyond, np.inf)

    def phase(self, k: Floats) -> Floats:
        """Return about the phase of the reference side's jump, held constant beyond `end`."""
        return np.interp(k, self._smoothed.k, self._smoothed.phase)
