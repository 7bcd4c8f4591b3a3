"""How high a lens goes.

Rising makes the exponential decay, but makes ρ and its noise grow. A cheap bound on the jump is
minimized over the height at a row of stations, and the lens is the polygon with the fewest corners
that stays near those heights. Where the bound is negligible, there is no lens.
"""

from typing import NamedTuple

import numpy as np

from .._support.types import Complexes, Floats, Indices, Mask
from ..spectral.solitons import log_blaschke
from ..spectral.sources.interface import TINY, Side
from .problem import RHProblem
from .tiles import Tile

HEIGHTS = np.linspace(0, 1, 20)  # exponents between the lowest and the highest height tried
SLACK = 1.0  # growth, in e-folds over the least, that a higher and so smoother lens may cost
HIDDEN_PEAK = 4.0  # e-folds by which the jump may peak between two stations
STATION_RATIO = 1.35
CORRIDOR = (0.1, 0.55)  # shares of the best height: where height does not matter, and where it does
SLOPE_FROM_AXIS = 0.58  # 30°, the steepest descent of exp(8ik³t)
SLOPE_FROM_SADDLE = 1.0
CLEARANCE = 1.5  # the ratio of heights that is kept to any pole on the imaginary axis
NEGLIGIBLE_SHARE = 0.01  # of the accuracy, for the stretch around one station
SMALL_JUMP = 1e-4  # a larger one is no perturbation, however short its contour
VISIBLE_DEPTH = 10.0  # over the height: how far into the profile a lens still sees
WIDTHS_IN_REACH = 4.0
LANDED = 1e-9  # of the stations' spacing: the height at which a lens meets the real axis
DEEPEST_DECAY = -40.0  # e-folds; a jump below this is gone
WORTH_HOLES = 150  # nodes; a shorter lens is cheaper to sample whole
SMALLEST_HOLE = 20  # nodes that a hole must save
PEAK_REACH = 10.0  # heights; this far from a peak, its harmonic measure is 3 %


class Stroke(NamedTuple):
    """A straight part of a lens, and the number of nodes that its oscillation will need."""

    start: complex
    end: complex
    nodes: float


class Course(NamedTuple):
    """The best heights at ascending stations."""

    position: Floats
    height: Floats
    lowest: Floats  # that a lens may sink to, to save a corner
    log_size: Floats
    live: Mask
    dropped: Floats  # the effect on q of leaving out the lens around each station
    nodes: Floats  # needed from the first station up to each
    holes: Floats  # rows (from, to) of stretches between the peaks of ρ, which need no lens

    def cut(self, count: int) -> "Course":
        """Return the first `count` stations."""
        return Course(*(part[:count] for part in self[:-1]), self.holes)  # type: ignore[arg-type, call-arg]


class Lens(NamedTuple):
    """The strokes of a lens, and its whole outline, with the negligible parts."""

    side: Side
    strokes: list[Stroke]
    position: Floats
    height: Floats


def reach(problem: RHProblem) -> float:
    """Return the half-width in x of what matters in the radiation."""
    return min(problem.source.extent, WIDTHS_IN_REACH * problem.source.width)


def stations(step: float, length: float) -> Floats:
    """Return distances from 0 to `length` whose spacing grows from about `step`."""
    growth = np.log1p(length * (STATION_RATIO - 1) / step)
    count = max(2, int(np.ceil(growth / np.log(STATION_RATIO))))
    return length * np.expm1(np.linspace(0, growth, count + 1)) / np.expm1(growth)


def _outside(holes: Floats, position: Floats) -> Floats:
    """Return each position less the length of the holes before it."""
    return position - (np.clip(position[:, None], *holes.T) - holes[:, 0]).sum(axis=1)


def _around(holes: Floats, stroke: Stroke) -> list[Stroke]:
    """Return the parts of a stroke that lie outside the holes."""
    start, end, nodes = stroke
    if not len(holes):
        return [stroke]
    cuts = np.concatenate([[start.real], holes.ravel().clip(start.real, end.real), [end.real]])
    shares = ((cuts - start.real) / (end - start).real).reshape(-1, 2)
    shares = shares[shares[:, 0] < shares[:, 1]]
    laid = np.diff(shares).sum()
    return [
        Stroke(
            start + (end - start) * low,
            end - (end - start) * (1 - high),
            nodes * (high - low) / laid,
        )
        for low, high in shares.tolist()
    ]


class Surveyor:
    """Chooses the heights of one side's lenses over a tile."""

    def __init__(self, problem: RHProblem, tile: Tile, side: Side, accuracy: float) -> None:
        self._problem, self._tile, self._side, self._accuracy = problem, tile, side, accuracy
        # Low enough to be harmless even where the exponential grows.
        self._lowest = 0.1 / (problem.source.extent + np.ptp(tile.x * (tile.t[-1] / tile.t)))
        poles, solitons = problem.source.poles.kappa, problem.solitons.kappa
        foreign = np.setdiff1d(solitons, poles) if side is Side.LEFT else np.empty(0)
        self._poles = np.concatenate([poles, foreign, foreign])

    def _growth(self, k: Complexes) -> Floats:
        """Return the logarithm of the exponential's largest size over the tile."""
        phase = self._problem.exponent(0.0, k).at(self._tile.x, self._tile.t)
        return (-2 * self._side * phase.imag).max(axis=0)

    def _best(
        self, position: Floats, limit: Floats, negligible: Floats
    ) -> tuple[Floats, Floats, Indices]:
        """Return trial heights at each station, the log of the jump's bound, and the best trial."""
        source = self._problem.source
        limit = np.minimum(limit, source.ceiling(position))[:, None]
        lowest = np.minimum(self._lowest, limit / 8)
        heights = lowest * (limit / lowest) ** HEIGHTS
        k = position[:, None] + 1j * heights
        growth = self._growth(k)
        sizes, noise = source.log_bound(position[:, None], heights, self._side)
        # Each pole also displaces the radiation; the quarter keeps its factor finite.
        sizes = sizes + growth + log_blaschke(self._poles, k + heights / 4).real
        noise = noise + growth
        quiet = noise <= np.maximum(noise.min(axis=1) + SLACK, negligible)[:, None]

        def highest_good(usable: Mask) -> Indices:
            least = np.where(usable, sizes, np.inf).min(axis=1)
            good = usable & (sizes <= np.maximum(least + SLACK, negligible)[:, None])
            return (good * np.arange(len(HEIGHTS))).argmax(axis=1)

        # Between a station that holds the lens down and one that does not, the first still counts.
        best, rows = highest_good(quiet), np.arange(len(position))
        held = np.where(best < len(HEIGHTS) - 1, np.log2(heights[rows, best]), np.inf)
        cap = 2 ** (held + np.abs(rows[:, None] - rows)).min(axis=1)
        return heights, sizes, highest_good(quiet & (heights <= 1.01 * cap[:, None]))

    def _negligible(self, k: Floats, length: Floats) -> Floats:
        """Return the log of the jump that does not matter over that length of contour."""
        harmless = NEGLIGIBLE_SHARE * self._accuracy / (4 / np.pi * k * length)
        return np.log(np.minimum(harmless, SMALL_JUMP))

    def course(self, position: Floats, limit: Floats) -> Course:
        """Return the best heights, each at most its `limit`."""
        spacing = np.gradient(position)
        limit = np.maximum(limit, LANDED * spacing)
        negligible = self._negligible(position + limit, spacing)
        heights, sizes, best = self._best(position, limit, negligible)
        rows, lower = np.arange(len(position)), np.maximum(best, 1) - 1
        height, size = heights[rows, best], sizes[rows, best]
        size = np.maximum(size, self._seen(position + 1j * height, size <= negligible))
        live = size > negligible
        # The rate of decay upwards is the rate of oscillation along.
        rate = np.abs(np.diff(sizes)[rows, lower] / np.diff(heights)[rows, lower]) / 2
        rate = live * (rate + np.minimum(reach(self._problem), VISIBLE_DEPTH / height))
        rate = np.minimum(rate[1:], rate[:-1])
        holes: Floats = np.empty((0, 2))
        if rate @ np.diff(position) > WORTH_HOLES:
            holes = self._holes(position, height, size - negligible, rate)
        nodes = np.cumsum(rate * np.diff(_outside(holes, position)))
        harmless = sizes <= np.maximum(size + 2 * SLACK, negligible)[:, None]
        lowest = np.clip(heights[rows, np.argmax(harmless, axis=1)], *np.outer(CORRIDOR, height))
        # Away from a live station, what is left out could have run at any height.
        beside = np.convolve(live, [1, 1, 1], "same") > 0
        bound = np.where(beside, size, np.minimum(size, sizes.min(axis=1) + HIDDEN_PEAK))
        unlaid = np.where(live, 1 - np.gradient(_outside(holes, position)) / spacing, 1)
        weight = 4 / np.pi * (position + limit) * spacing * unlaid
        dropped = weight * np.exp(np.minimum(bound, negligible))
        return Course(position, height, lowest, size, live, dropped, np.append(0, nodes), holes)

    def _seen(self, k: Complexes, wanted: Mask) -> Floats:
        """Return the log of the jump itself at some stations, as a check on its bound."""
        source, seen = self._problem.source, np.full(len(k), -np.inf)
        growth = self._growth(k)
        # Nothing in a profile can grow faster than its ends do.
        wanted = wanted & (growth + 2 * k.imag * source.extent > DEEPEST_DECAY)
        if wanted.any():
            seen[wanted] = source.log_seen(k[wanted], self._side) + growth[wanted]
        return seen

    def _holes(self, position: Floats, height: Floats, excess: Floats, rate: Floats) -> Floats:
        """Return rows (from, to) between the peaks of ρ, over which a live lens is negligible."""
        k, _, local = self._problem.source.envelope
        inside = (k > position[0]) & (k < position[-1])
        k, log_local = k[inside], np.log(local[inside] + TINY)
        gain = excess - self._problem.source.log_envelope(position)
        after = np.searchsorted(position, k)
        loud = log_local + np.maximum(gain[after - 1], gain[after]) > 0
        peaks = np.concatenate([position[:1], k[loud], position[-1:]])
        # Above the axis a peak is felt further away, and the samples beside it only bound it.
        margin = PEAK_REACH * np.interp(peaks, position, height)
        margin[1:-1] += np.gradient(k)[loud] if len(k) > 1 else np.inf
        starts = np.maximum.accumulate(peaks + margin)[:-1]
        ends = np.minimum.accumulate((peaks - margin)[::-1])[-2::-1]
        saved = (ends - starts) * rate[np.searchsorted(position, peaks[1:]) - 1]
        return np.column_stack([starts, ends])[saved > SMALLEST_HOLE]

    def crossing(self, limit: float) -> tuple[float, int]:
        """Return the height at the imaginary axis, and the number of solitons below it."""
        kappa, passable = self._problem.obstacles
        if passable < len(kappa):
            limit = min(limit, kappa[passable] / CLEARANCE)
        top = np.array([limit])
        heights, _, best = self._best(np.zeros(1), top, self._negligible(top, top))
        height = heights[0, best[0]]
        for pole in kappa[::-1]:
            if pole / CLEARANCE < height < pole * CLEARANCE:
                height = pole / CLEARANCE
        return float(height), int(np.count_nonzero(kappa < height))


def polygon(side: Side, course: Course, first: float, last: float | None) -> Lens:
    """Join the live stations. The lens starts at height `first`, and ends at `last` if given."""
    position = course.position
    upper = course.height.copy()
    lower = course.lowest.copy()
    upper[0] = lower[0] = first
    order = np.arange(len(position))
    if last is not None:  # the end at the saddle matters most, so it is drawn first
        upper[-1] = lower[-1] = last
        order = order[::-1]
    wanted = course.live[order[1:]] | course.live[order[:-1]]
    strokes = []
    step = 0
    while step < len(wanted):
        if not wanted[step]:
            step += 1
            continue
        origin = order[step]
        least, most, run = -np.inf, np.inf, 0.0
        while step < len(wanted) and wanted[step]:
            station = order[step + 1]
            distance = abs(position[station] - position[origin])
            low = max(least, (lower[station] - upper[origin]) / distance)
            high = min(most, (upper[station] - upper[origin]) / distance)
            if low > high:
                break
            least, most, run, step = low, high, distance, step + 1
        corner = order[step]
        if lower[corner] < upper[corner]:
            upper[corner] = upper[origin] + most * run
        i, j = sorted((origin, corner))
        upper[i:j] = np.interp(position[i:j], position[[i, j]], upper[[i, j]])
        nodes = course.nodes[j] - course.nodes[i]
        stroke = Stroke(complex(position[i], upper[i]), complex(position[j], upper[j]), nodes)
        strokes += _around(course.holes, stroke)
    return Lens(side, sorted(strokes, key=lambda stroke: stroke.start.real), position, upper)
