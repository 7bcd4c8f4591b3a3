"""From a solved program to the stretches of the real axis on which no lens can open."""

from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from .._support.types import Floats, Indices
from ._states import OTHER, OWN, REAL, cheapest
from .axis import SPLIT_COST
from .axis_table import FINEST
from .program import TOLERANCE, Point, Program

SLACK = 2 * TOLERANCE  # how far u may be from a bound that a lens takes it to be at
FAR_RATIO = 1.2  # between the points beyond the program's cells
FINE_PHASE = 1.0  # across an interval next to a change of state
MOST_ROUNDS = 16
PARTS = 8  # into which such an interval is cut
MARGIN = 3.0  # the phase over which u is blended into its bound
LONGEST_MARGIN = 0.45  # of the way to the next zone, or to zero
NEAR = 0.25  # of a threshold; a zone that ends closer to it has finer pieces on both sides
CLOSING_COST = 20.0  # of those, for each e-fold
THRESHOLD_COSTS = {OTHER: 30.0, REAL: 200.0}  # of a segment up to a step's threshold, or through it


class Zone(NamedTuple):
    """A real segment. From `rise` to `fall` u is the program's, and at the ends it is a bound."""

    first: float
    rise: float
    fall: float
    last: float
    before: int | None  # the state next to it, unless it starts at zero
    after: int
    shallow: bool  # whether u is so near one bound or the other that a plain step will do


class Chart(NamedTuple):
    """A tile's zones, the state next to zero, and the phase that is turned up to each k."""

    zones: list[Zone]
    inner: int
    k: Floats
    turned: Floats


class _Survey:
    """The phase and u on a grid that can be refined."""

    def __init__(self, program: Program, corners: list[Point], end: float) -> None:
        self._program, self._corners = program, corners
        edges = program.edges
        count = np.ceil(np.log(max(end / edges[-1], FAR_RATIO)) / np.log(FAR_RATIO))
        far = edges[-1] * FAR_RATIO ** np.arange(1, count + 1)
        self._threshold = program.opacity.problem.source.threshold
        self.k: Floats = np.unique(np.concatenate([edges, far, [self._threshold]]))
        self._values = self._sample(self.k)

    def _sample(self, k: Floats) -> Floats:
        program = self._program
        u, phase = program.at(k)
        rest = phase - program.exponent(k, program.point)
        phases = [rest + program.exponent(k, corner) for corner in self._corners]
        return np.array([u, program.depth(k), *phases])

    def cut(self, intervals: Indices) -> None:
        """Cut some intervals into equal parts."""
        k = self.k[intervals, None] + np.outer(
            np.diff(self.k)[intervals], np.arange(1, PARTS) / PARTS
        )
        places = np.repeat(intervals + 1, PARTS - 1)
        self._values = np.insert(self._values, places, self._sample(k.ravel()), axis=1)
        self.k = np.insert(self.k, places, k.ravel())

    @property
    def turns(self) -> Floats:
        """The change of the phase across each interval, by corner."""
        return np.diff(self._values[2:])

    @property
    def distances(self) -> Floats:
        """By state, how far u is on each interval from where that state needs it."""
        u, depth = self._values[:2]
        ends = np.array([u, 0 * u, depth - u])
        return np.maximum(ends[:, 1:], ends[:, :-1])

    def states(self) -> Indices:
        """Return the cheapest state for each interval; a cost is phase that nodes must follow."""
        turns = self.turns
        wrong = np.maximum([-turns.min(axis=0), np.abs(turns).max(axis=0), turns.max(axis=0)], 0)
        # Where it is opaque, a jump on its wrong side grows as well.
        wrong[[OWN, OTHER]] *= 1 + (self.k[:-1] < self._program.opacity.end)
        costs = np.where(self.distances > SLACK, np.inf, wrong).T
        if not self._threshold:
            return cheapest(costs, SPLIT_COST / 2)[1]
        above = int(np.searchsorted(self.k, self._threshold))
        options = []
        last = OTHER if self._program.opacity.edge else REAL
        for pair, extra in ((OWN, OWN), 0.0), ((REAL, last), THRESHOLD_COSTS[last]):
            forced = costs.copy()
            forced[above - 1 : above + 1][np.arange(3) != np.array(pair)[:, None]] = np.inf
            total, states = cheapest(forced, SPLIT_COST / 2)
            if pair == (OWN, OWN) and (below := np.flatnonzero(states[:above] == REAL)).size:
                extra = CLOSING_COST * max(
                    np.log(NEAR / (1 - self.k[below[-1] + 1] / self._threshold)), 0
                )
            options.append((total + extra, states))
        return min(options[::-1], key=lambda option: option[0])[1]


def _margin(k: Floats, gains: Floats, room: float) -> float:
    """Return how far from k[0] a lens has gained the margin's phase; `gains` are by interval."""
    gained = np.append(0, np.cumsum(np.maximum(gains, 0)))
    return min(float(np.interp(MARGIN, gained, np.abs(k - k[0]))), LONGEST_MARGIN * room)


def chart(program: Program, corners: list[Point], end: float) -> Chart:
    """Return the zones below `end` that serve a tile with those corners."""
    survey = _Survey(program, corners, end)
    for round_ in range(MOST_ROUNDS + 1):
        states, turns, k = survey.states(), survey.turns, survey.k
        changes = np.diff(states) != 0
        beside = np.append(changes, False) | np.append(False, changes)
        coarse = (np.abs(turns).max(axis=0) > FINE_PHASE) & (np.diff(k) > PARTS * FINEST * k[1:])
        if round_ == MOST_ROUNDS or not (beside & coarse).any():
            break
        survey.cut(np.flatnonzero(beside & coarse))

    starts = np.cumsum([0, *(len(list(run)) for _, run in groupby(states.tolist()))]).tolist()
    runs = [(a, b) for a, b in pairwise(starts) if states[a] != REAL]
    gains = {OWN: turns.min(axis=0), OTHER: -turns.max(axis=0)}
    distances, zones, threshold = survey.distances, [], program.opacity.problem.source.threshold
    for (back, first), (last, ahead) in zip([(0, 0), *runs], runs, strict=False):
        if not last:
            continue
        before, after = (int(states[back]) if first else None), int(states[last])
        start = k[first]
        if before is not None:
            clear = max(k[back], threshold) if k[first] > threshold else k[back]
            start -= _margin(
                k[back : first + 1][::-1], gains[before][back:first][::-1], k[first] - clear
            )
        clear = min(k[ahead], threshold) if k[last] < threshold else k[ahead]
        stop = k[last] + _margin(
            k[last : ahead + 1], gains[after][last:ahead], min(clear - k[last], k[last])
        )
        if k[last] == threshold:
            stop = threshold
        depth = (distances[OWN] + distances[OTHER])[max(first - 1, 0) : last + 1].max()
        zones.append(
            Zone(start, k[first], k[last], stop, before, after, bool(depth < 2 * SLACK + 1))
        )
    turned = np.append(0, np.cumsum(np.abs(turns).max(axis=0)))
    return Chart(zones, int(states[0]), k, turned)
