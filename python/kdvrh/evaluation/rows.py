"""Interpolation along rows of equal t, where points are denser than q's own scale.

A solve gives q and its slope. Hermite interpolation at n + 1 Chebyshev points therefore has degree
2n - 1. The points are doubled until the last coefficients are under the target, or until solving
at the requested points would be cheaper.
"""

import numpy as np

from .. import _core
from .._support.types import Floats, Indices
from ..planning import Planner, RHProblem
from ..planning.planner import ERROR, SLOPE, Q

SPAN_PHASE = 56.0  # of the fastest linear wave across one span; harmonics come on top
FIRST_INTERVALS = 8
MOST_INTERVALS = 128
FEWEST_POINTS = 24  # in a span, and one more for each two radians of its phase
LARGEST_EFFORT = 0.55  # solves for each requested point, before a span is given up
TAIL_SHARE = 0.3  # of the target
CHEAP_UNKNOWNS = 16  # a solve this small costs less than sorting the points


def _wavenumbers(problem: RHProblem, x: Floats, t: Floats) -> Floats:
    """Return the largest wavenumber that linear theory expects at each point."""
    fixed = max(
        4 * problem.solitons.kappa.max(initial=0), 2 * problem.background.gaps.max(initial=0)
    )
    if problem.radiation is None:
        return np.full(len(x), fixed)
    start, speed = problem.front
    behind = np.maximum(np.sign(t) * (start + speed * t - (x - problem.centre)), 0)
    time = np.abs(t) + 1e-200
    arrived = np.sqrt((behind + 3 * problem.source.width) / (12 * time)) + 1 / np.cbrt(time)
    return np.maximum(2 * np.minimum(arrived, problem.cutoff(problem.target)), fixed)


def _hermite(values: Floats, slopes: Floats) -> Floats:
    """Return Chebyshev coefficients from rows of values and slopes at cos(jπ/n), j = 0..n."""
    n = values.shape[1] - 1
    turning = slopes * np.sin(np.pi * np.arange(n + 1) / n)
    # On these points cos mθ and cos (2n - m)θ agree, and their derivatives tell them apart.
    even = np.fft.rfft(np.hstack([values, values[:, -2:0:-1]])).real / n
    odd = -np.fft.rfft(np.hstack([turning, -turning[:, -2:0:-1]])).imag / n
    high = (np.arange(1, n) * even[:, 1:n] - odd[:, 1:n]) / (2 * n)
    return np.hstack([even[:, :1] / 2, even[:, 1:n] - high, even[:, n:] / 2, high[:, ::-1]])


def _spans(problem: RHProblem, x: Floats, t: Floats) -> tuple[Indices, Indices]:
    """Return the first point and the count of each span worth trying, for sorted points."""
    steps = np.diff(x) * _wavenumbers(problem, x, t)[1:]
    breaks = (t[1:] != t[:-1]) | ~(steps < SPAN_PHASE / 4)
    phase = np.append(0, np.cumsum(np.where(breaks, 0, steps)))
    # Cut each unbroken run into equal spans.
    starts = np.flatnonzero(np.append(True, breaks))
    lengths = np.diff(starts, append=len(x))
    totals = phase[starts + lengths - 1] - phase[starts]
    density = np.maximum(np.round(totals / SPAN_PHASE), 1) / (totals * (1 + 1e-9) + 1e-300)
    part = np.floor((phase - np.repeat(phase[starts], lengths)) * np.repeat(density, lengths))
    first = np.flatnonzero(np.append(True, breaks | (part[1:] != part[:-1])))
    counts = np.diff(first, append=len(x))
    extent = phase[first + counts - 1] - phase[first]
    dense = (counts >= FEWEST_POINTS + extent) & (extent > 1e-6)
    return first[dense], counts[dense]


def _members(first: Indices, counts: Indices) -> Indices:
    return np.repeat(first - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())


def _interpolate(planner: Planner, x: Floats, t: Floats, threads: int, results: Floats) -> None:
    """Fill in the rows of `results` that interpolation can serve, for sorted points."""
    first, counts = _spans(planner.problem, x, t)
    n, known = FIRST_INTERVALS, np.empty((len(first), 0, 3))
    while len(first):
        low, high = x[first, None], x[first + counts - 1, None]
        middle, half = low + (high - low) / 2, (high - low) / 2
        cosines = np.cos(np.pi * np.arange(n + 1) / n)
        new = slice(1, None, 2) if known.shape[1] else slice(None)
        nodes = np.clip(middle + half * cosines[new], low, high)
        found = planner.solve(nodes.ravel(), np.repeat(t[first], nodes.shape[1]), threads)
        data = np.empty((len(first), n + 1, 3))
        data[:, new] = found[:, :3].reshape(*nodes.shape, 3)
        # Far from zero the nodes are rounded; move the values back to where they belong.
        data[:, new, Q] += data[:, new, SLOPE] * (half * cosines[new] - (nodes - middle))
        if known.shape[1]:
            data[:, ::2] = known

        series = _hermite(data[:, :, Q], data[:, :, SLOPE] * half)
        tails = np.abs(series[:, -6:]).sum(axis=1)
        errors = data[:, :, ERROR].max(axis=1)
        done = tails <= np.maximum(TAIL_SHARE * planner.problem.target, errors / 8)
        done &= np.isfinite(errors)
        points, sizes = _members(first[done], counts[done]), counts[done]
        s = (x[points] - np.repeat(middle[done], sizes)) / np.repeat(half[done], sizes)
        results[points, Q] = _core.chebyshev_sums(series[done], sizes.tolist(), s)
        results[points, SLOPE] = np.repeat(np.abs(data[done, :, SLOPE]).max(axis=1), sizes)
        results[points, ERROR] = np.repeat((errors + tails)[done], sizes)

        n *= 2
        again = ~done & (n <= LARGEST_EFFORT * counts) & (n <= MOST_INTERVALS) & np.isfinite(tails)
        first, counts, known = first[again], counts[again], data[again]


def solve_rows(planner: Planner, x: Floats, t: Floats, threads: int) -> Floats:
    """Return rows of q, a bound on its slope and its error, for finite points in any order."""
    problem = planner.problem
    unknowns = 3 * problem.background.genus + len(problem.solitons)
    if len(x) < FEWEST_POINTS or (problem.radiation is None and unknowns <= CHEAP_UNKNOWNS):
        return planner.solve(x, t, threads)
    order = np.lexsort((x, t))
    x, t = x[order], t[order]
    results = np.full((len(x), 3), -1.0)
    with np.errstate(over="ignore", invalid="ignore"):
        _interpolate(planner, x, t, threads, results)
    rest = np.flatnonzero(results[:, ERROR] < 0)
    if len(rest):
        results[rest] = planner.solve(x[rest], t[rest], threads)[:, :3]
    unsorted = np.empty_like(results)
    unsorted[order] = results
    return unsorted
