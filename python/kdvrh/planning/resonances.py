"""The waves that a well between two barriers nearly traps, and where to cut the profile for each.

Such a wave is a pole of ρ and T just below the real axis, often closer than rounding. It acts like
a soliton: it is faint until exp(h) makes up for its width, and must be flipped beyond that.
"""

from typing import NamedTuple

import numpy as np

from .. import _core
from .._support.frozen import cached_property
from .._support.types import Complexes, Floats, Indices, Mask
from ..scattering.jost_solutions import Jost
from ..spectral.sources.interface import ReflectionSource, Side
from ..spectral.sources.scattered import Scattered
from .axis_table import FINEST, Table

# A resonance is followed on the axis unless it is this much narrower than its room, so that its
# well stands out, and than the scale that the nodes are made for.
SHARP, NARROW = 40.0, 12.0
CORE = 6.0  # widths, outside which -log τ is the logarithm of the distance, and a smooth rest
TRANSPARENT = 1.0  # a -log τ under which the barriers have ended
CLEAR_WIDTHS = 3.0  # above the axis, where a resonance is a simple pole
CLEAR_OF_ROUNDING = 1e-9  # of k, likewise
IN_WELL = 2.0  # e-folds by which ψ² may be under its largest


class Cut(NamedTuple):
    """The part of the profile on one side of a well, and what the rest adds to that side's jump."""

    near: _core.Reflection
    remainder: _core.Reflection


def _opaque_around(table: Table, threshold: float, k: Floats, cores: Floats) -> Floats:
    """Return the distance from each k to the nearest transparent sample outside its core."""
    clear = table.k[(table.depth < TRANSPARENT) & (table.k > threshold)]
    clear = np.concatenate([[-np.inf], clear, [np.inf]])
    below, above = clear[np.searchsorted(clear, [k - cores, k + cores]) - np.array([[1], [0]])]
    return np.minimum(k - below, above - k)


def _wells(jost: Jost, k: Complexes) -> Mask:
    """Return, for a k just above each resonance, the inner edges of the steps at which it is large.

    The product of the two Jost solutions is Green's function, which it dominates there.
    """
    logs = jost.log_sizes(k, jost.trace(k)).sum(axis=0)
    inner, outside = logs[:, 1:-1], logs[:, [0, -1]].max(axis=1)
    top = inner.max(axis=1)
    return inner >= np.clip((top + outside) / 2, top - IN_WELL, top)[:, None]


def _shared_edges(wells: Mask) -> Indices:
    """Return an edge in the first well of each row, the same for as many neighbours as can be."""
    first = wells.argmax(axis=1)
    beyond = np.pad(~wells & (np.arange(wells.shape[1]) > first[:, None]), ((0, 0), (0, 1)))
    beyond[:, -1] = True
    spans: list[list[int]] = []
    for low, high in zip(first.tolist(), beyond.argmax(axis=1).tolist(), strict=True):
        if spans and max(low, spans[-1][0]) < min(high, spans[-1][1]):
            spans[-1] = [max(low, spans[-1][0]), min(high, spans[-1][1]), spans[-1][2] + 1]
        else:
            spans.append([low, high, 1])
    lows, highs, counts = np.transpose(spans)
    return np.repeat((lows + highs - 1) // 2, counts)


class Resonances:
    """All that show as dips of -log τ, about which the table's samples crowd.

    Attributes
    ----------
    k, widths : ndarray
        Their places, ascending, and bounds on their half-widths.
    room : ndarray
        Half the distance to the next one, to zero, to a step's threshold or to a transparent k.
    sharp : ndarray of int
        Those that are narrow in that room, if there is a profile to cut.
    """

    def __init__(self, table: Table, source: ReflectionSource, side: Side) -> None:
        self._source, self._side = source, side
        k, depth = table.k, table.depth
        (dips,) = np.nonzero((depth[1:-1] < depth[:-2]) & (depth[1:-1] <= depth[2:]))
        places, widths = k[dips + 1], k[dips + 2] - k[dips]
        clear = np.minimum(places, np.abs(places - source.threshold))
        own = clear > 8 * widths
        self.k, self.widths = places[own], widths[own]
        gaps = np.diff(self.k, prepend=-np.inf, append=np.inf)
        opaque = _opaque_around(table, source.threshold, self.k, CORE * self.widths)
        self.room = np.min([gaps[1:], gaps[:-1], clear[own], opaque], axis=0) / 2
        divisible = isinstance(source, Scattered) and len(source.jost.edges) > 2
        self.sharp = np.flatnonzero(self.narrower_than(self.room * (NARROW / SHARP)) & divisible)
        self._cuts: dict[tuple[Side, int], Cut] = {}

    def narrower_than(self, scales: Floats) -> Mask:
        """Return which are too narrow to be followed by nodes that are made for those scales."""
        return (NARROW * self.widths < scales) | (self.widths < 4 * FINEST * self.k)

    def cut(self, number: int, side: Side) -> Cut:
        """Return the cut for a sharp one. Neighbours in one well get the same object."""
        assert isinstance(self._source, Scattered)
        edge = int(self._edges[side][np.searchsorted(self.sharp, number)])
        if (known := self._cuts.get((side, edge))) is None:
            parts = self._source.compiled.split(side, edge, self._source.jost.edges[edge])
            known = self._cuts.setdefault((side, edge), Cut(*parts))
        return known

    @cached_property
    def log_residues(self) -> Floats:
        """For each sharp one, that of the reference side's jump: twice its width on that side."""
        logs = np.zeros(len(self.k))
        heights = self._heights(CLEAR_WIDTHS)
        for number, height in zip(self.sharp.tolist(), heights.tolist(), strict=True):
            point = np.array([complex(self.k[number], height)])
            jump, _ = self.cut(number, self._side).remainder.log_jump(point, self._side)
            logs[number] = jump[0].real + np.log(height)
        return logs

    def _heights(self, widths: float) -> Floats:
        clear = np.maximum(widths * self.widths, CLEAR_OF_ROUNDING * self.k)
        return np.minimum(clear, self.room / 4)[self.sharp]

    @cached_property
    def _edges(self) -> dict[Side, Indices]:
        """By side, the edge in the outermost well, which leaves no resonance in the near part."""
        assert isinstance(self._source, Scattered)
        jost, k = self._source.jost, self.k[self.sharp] + 1j * self._heights(0)
        wells = np.vstack([_wells(jost, batch) for batch in jost.batches(k)])
        return {
            Side.LEFT: 1 + _shared_edges(wells),
            Side.RIGHT: wells.shape[1] - _shared_edges(wells[:, ::-1]),
        }
