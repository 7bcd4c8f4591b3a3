"""Turn samples into cells: check them, interpolate them, and merge intervals where that is safe."""

from collections.abc import Sized
from itertools import pairwise
from operator import length_hint
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._numerics.chebyshev import analyse, nodes
from .._support.checks import finite_vector
from .._support.constants import EPSILON
from .._support.messages import Message
from .._support.types import Floats
from .._support.unwrap import unwrapped
from . import _sums
from .crowding import best_spline
from .noise import Noise, end_offset, measure_noise
from .piecewise import NEGLIGIBLE, NODES, TERMS, Piecewise, assemble, misfit, ranges
from .splines import Spline

MAX_SAMPLES = 4_000_000
UNDECAYED = 0.5  # an end sample above this part of the amplitude is not the end of a hump
TOLERANCE_SHARE = 1 / 30  # of tol·amplitude, spent on merging intervals
SAMPLE_ERROR_SHARE = 1 / 8  # of the samples' own error, spent likewise when there is no tol
LOOSEST_MERGE = 1e-4  # of the amplitude; noise in one place must not blur a wave in another
MERGE_FLOOR = 8 * EPSILON  # times the amplitude: the rounding in a spline's values
FEW_SAMPLES = 128  # so few are cheap enough that no accuracy is traded for fewer cells
RINGING = 32  # samples within which the ringing of a spline through rough data dies out
FEWEST_MERGED = 3  # intervals; fewer are cheaper as they are
FEWEST_SMOOTHED = 64  # intervals; a cell with this many averages their noise, and cannot fit it
CHANCE = 6.0  # standard deviations, which no sum of a smoothed cell's residuals may exceed
OVERSAMPLING = 3  # nodes for each interval of a merged cell


class Samples(NamedTuple):
    """Values on an ascending grid, and half the step of the type in which they were stored."""

    x: Floats
    values: Floats
    quantum: float


class Rescaled:
    """Samples in other units, which remember how they were rounded in the `original` ones."""

    def __init__(self, values: Floats, original: object) -> None:
        self.values, self.original = values, original

    def __array__(self, dtype: None = None, copy: bool | None = None) -> Floats:
        return self.values.copy() if copy else self.values


def _quantum(name: str, given: object, values: Floats) -> float:
    """Return half the step of the type in which `values` were given, in their own units."""
    stored = np.asarray(
        unwrapped(name, given.original if isinstance(given, Rescaled) else given, None)
    )
    largest = float(np.abs(values).max())
    if stored.dtype.kind == "f":
        return max(float(np.finfo(stored.dtype).eps), EPSILON) / 2 * largest
    return 0.5 * (largest / max(float(stored.max()), -float(stored.min())) if largest else 1)


def require_few(name: str, given: object) -> None:
    """Refuse too many samples before any of them is copied."""
    sized = isinstance(given, Sized) and getattr(given, "shape", None) != ()
    if sized and (count := length_hint(given)) > MAX_SAMPLES:
        raise ValueError(
            Message(
                "{data} has {count} samples, above the limit of {limit}; thin them",
                data=name,
                count=count,
                limit=MAX_SAMPLES,
            )
        )


def read_samples(q0: ArrayLike, x: ArrayLike, name: str) -> Samples:
    """Check samples and put them in ascending order."""
    require_few(name, q0)
    require_few("x", x)
    values, grid = finite_vector(name, q0), finite_vector("x", x)
    if len(values) != len(grid):
        raise ValueError(
            Message(
                "{data} has {count} samples but {axis} has {points}; "
                "give one {axis} for each sample",
                data=name,
                count=len(values),
                points=len(grid),
            )
        )
    if len(grid) < 2:
        raise ValueError(
            Message("{data} has {count} samples; give at least two", data=name, count=len(grid))
        )
    steps = np.diff(grid)
    if not steps.all():
        raise ValueError(
            Message(
                "{axis} has the repeated point {place:g}; remove or average the "
                "repeats, and mark a jump with {pass_breakpoints}",
                place=grid[np.argmin(steps != 0)],
            )
        )
    if (steps < 0).all():
        grid, values = grid[::-1].copy(), values[::-1].copy()
    elif (steps < 0).any():
        turn = int(np.argmax(steps * steps[0] < 0))
        raise ValueError(
            Message(
                "{axis} turns back or is repeated at index {index}; sort the samples by "
                "{axis}, and remove any repeats",
                index=turn + 1,
            )
        )
    return Samples(grid, values, _quantum(name, q0, values))


def _exact_pieces(spline: Spline, left: Floats, right: Floats) -> tuple[Floats, Floats, Floats]:
    count = spline.degree + 1
    series = np.zeros((len(left), TERMS))
    x = left[:, None] + np.outer((right - left) / 2, 1 + nodes(count))
    series[:, :count] = analyse(spline.function(x))
    return left, series, np.zeros(len(left))


def _project(spline: Spline, left: Floats, right: Floats, count: int) -> tuple[Floats, Floats]:
    """Return the least-squares series on `count` nodes of each cell, and its largest residual."""
    from scipy.fft import dct, idct, next_fast_len

    count = next_fast_len(count, real=True)
    values = spline.function(left[:, None] + np.outer((right - left) / 2, 1 - nodes(count)))
    full = dct(values)
    series = full[:, :TERMS] / count
    series[:, 0] /= 2
    full[:, :TERMS] = 0
    return series, np.abs(idct(full)).max(axis=1)


def _is_noise(edges: Floats, series: Floats, x: Floats, values: Floats, allowed: Floats) -> bool:
    """Tell whether one cell's residuals are `allowed`, and cancel at every scale as noise does."""
    return _sums.cancel((_sums.evaluate(edges, series[None], x) - values) / allowed)


def merge_intervals(spline: Spline, knots: Floats, target: float, smoothing: float) -> Piecewise:
    """Cover the knots' range with few cells that stay within `target` of the spline.

    A cell of very many intervals may be as far off as `smoothing`, if what it leaves out is like
    the noise there.
    """
    at_knots = spline.function(knots)
    chance = target + CHANCE * np.interp(knots, spline.x, spline.noise.steady)
    first, last = np.array([0]), np.array([len(knots) - 1])
    done = []
    while first.size:
        few = last - first < FEWEST_MERGED
        singles = ranges(first[few], (last - first)[few])
        done.append(_exact_pieces(spline, knots[singles], knots[singles + 1]))
        first, last = first[~few], last[~few]
        if not first.size:
            break
        left, right, longest = knots[first], knots[last], int((last - first).max())
        allowed = max(target, smoothing) if longest >= FEWEST_SMOOTHED else target
        # A glance at a few nodes rejects most cells, which keeps the cost linear.
        series, errors = _project(spline, left, right, NODES)
        hopeful = errors <= allowed
        if hopeful.any():
            ends = left[hopeful], right[hopeful]
            fitted, residual = _project(spline, *ends, NODES + OVERSAMPLING * longest)
            series[hopeful] = fitted
            errors[hopeful] = np.maximum(residual, misfit(*ends, fitted, knots, at_knots))
        good = errors <= allowed
        for j in np.flatnonzero(good & (errors > target)):
            own, ends_of = slice(first[j], last[j] + 1), knots[[first[j], last[j]]]
            good[j] = _is_noise(ends_of, series[j], knots[own], at_knots[own], chance[own])
        done.append((left[good], series[good], errors[good]))
        first, last = first[~good], last[~good]
        middle = (first + last) // 2
        first, last = np.column_stack([first, middle]), np.column_stack([middle, last])
        first, last = first.ravel(), last.ravel()
    return assemble(done, knots[-1])


def split_splines(samples: Samples, marks: Floats) -> list[Spline]:
    """Return a spline between each pair of `marks`, from the samples that lie there."""
    x, values, _ = samples
    splines = []
    for lo, hi in pairwise(marks):
        # A sample on a jump belongs to neither side, so it is used only when others are scarce.
        first = 0 if lo == marks[0] else np.searchsorted(x, lo, "right")
        last = len(x) if hi == marks[-1] else np.searchsorted(x, hi, "left")
        if last - first < 2:
            first, last = np.searchsorted(x, lo, "left"), np.searchsorted(x, hi, "right")
        if last == first:
            raise ValueError(
                "breakpoints has two neighbours with no sample between them; remove one of them"
            )
        splines.append(best_spline(x[first:last], values[first:last], lo, hi))
    return splines


def uncertainty(samples: Samples, splines: list[Spline]) -> float:
    """Return how far the splines may be from the profile that was sampled."""
    error = max(spline.error + spline.loudest for spline in splines)
    # Integers that lie on a polynomial, such as those of a box, were not rounded.
    exact = error <= MERGE_FLOOR * np.abs(samples.values).max()
    return error if exact else max(error, samples.quantum)


def merge_targets(
    samples: Samples, splines: list[Spline], tol: float | None
) -> tuple[float, float]:
    """Return the `target` and `smoothing` of `merge_intervals`."""
    amplitude = float(np.abs(samples.values).max())
    if len(samples.x) <= FEW_SAMPLES:
        return MERGE_FLOOR * amplitude, 0.0
    noise = 2 * max(spline.loudest for spline in splines)
    if tol is None:
        target = min(SAMPLE_ERROR_SHARE * uncertainty(samples, splines), LOOSEST_MERGE * amplitude)
        return max(target, MERGE_FLOOR * amplitude), noise
    target = max(TOLERANCE_SHARE * tol, MERGE_FLOOR) * amplitude
    return target, min(noise, max(tol / 2, 8 * MERGE_FLOOR) * amplitude)


def join(splines: list[Spline], marks: Floats, target: float, smoothing: float) -> Piecewise:
    """Return the cells of all the splines, each between its two marks."""
    pieces = []
    for spline, (lo, hi) in zip(splines, pairwise(marks), strict=True):
        x = spline.x
        inside = x[np.searchsorted(x, lo, "right") : np.searchsorted(x, hi, "left")]
        cells = merge_intervals(spline, np.concatenate([[lo], inside, [hi]]), target, smoothing)
        pieces.append((cells.edges[:-1], cells.series, cells.errors))
    return assemble(pieces, marks[-1])


def fit_samples(
    samples: Samples,
    support: tuple[float, float] | None,
    breaks: Floats,
    tol: float | None,
    name: str,
) -> tuple[Piecewise, float, float, Noise]:
    """Return a decaying profile's cells, their origin, the samples' error and their noise."""
    x, values, quantum = samples
    lo, hi = (x[0], x[-1]) if support is None else (max(x[0], support[0]), min(x[-1], support[1]))
    if lo >= hi:
        raise ValueError(
            Message(
                "support does not overlap {axis}, which runs from {first:g} to {last:g}; "
                "widen or omit it",
                first=x[0],
                last=x[-1],
            )
        )
    amplitude = float(np.abs(values).max())
    # Unless a jump is declared there, the profile presumably goes on past the end of the grid.
    is_open = [support is None and x[end] not in breaks for end in (0, -1)]
    cut = float(np.abs(values[[0, -1]] * is_open).max())
    offsets = [is_open[0] * end_offset(values), is_open[1] * end_offset(values[::-1])]
    if cut > UNDECAYED * amplitude:
        raise ValueError(
            Message(
                "{data} does not decay: an end sample is {share:.0%} of the largest. "
                "{subtract_level}, extend the grid, {use_step}, {use_periodic} for periodic data, "
                "or {pass_support} if it does drop to zero there",
                data=name,
                share=cut / amplitude,
            )
        )

    # Far from 0, nodes between the samples would be rounded.
    origin = float(x[np.argmax(np.abs(values))]) if min(abs(lo), abs(hi)) > hi - lo else 0.0
    marks = np.concatenate([[lo], breaks[(breaks > lo) & (breaks < hi)], [hi]]) - origin
    x = x - origin
    near = slice(np.searchsorted(x, marks[0], "left"), np.searchsorted(x, marks[-1], "right"))
    if near.stop - near.start >= 2:  # what lies outside the support says nothing about the inside
        x, values = x[near], values[near]
    samples = Samples(x, values, quantum)
    splines = split_splines(samples, marks)
    largest = uncertainty(samples, splines)
    noise = measure_noise(splines, marks, (quantum / np.sqrt(3), largest), offsets)
    target, smoothing = merge_targets(samples, splines, tol)

    (large,) = np.nonzero(np.abs(values) > NEGLIGIBLE * amplitude)
    if large.size and len(splines) == 1:
        ringing = 0 if splines[0].loudest <= MERGE_FLOOR * amplitude else RINGING
        first, last = large[0] - 1 - ringing, large[-1] + 1 + ringing
        marks = np.array(
            [x[first] if first > 0 else marks[0], x[last] if last < len(x) - 1 else marks[1]]
        )
    cells = join(splines, marks, target, smoothing)
    return cells.trimmed(NEGLIGIBLE * amplitude), origin, max(largest, cut), noise
