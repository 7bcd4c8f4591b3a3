"""q and its error on arrays of any shape and size."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._support.checks import real_array
from .._support.constants import EPSILON
from .._support.cores import usable_cores
from .._support.messages import Message
from .._support.progress import ProgressBar
from .._support.types import Floats
from ..planning import Planner
from ..planning.problem import RHProblem
from ..spectral.background import modes_of
from ..spectral.sources.scattered import Scattered
from .derivatives import Orders
from .sample_error import SampleError

CHUNK = 1 << 18  # points at a time, which bounds the temporary arrays
MODES_CHUNK = 1024  # points between two reports of progress
MOST_THREADS = 1024


class Evaluation(NamedTuple):
    """Values of a solution with their estimated absolute errors, in arrays of one shape."""

    q: Floats
    error: Floats


class Misses(NamedTuple):
    """The worst error above the tolerance, where it is, and how many points have such an error."""

    error: float = 0.0
    x: float = 0.0
    t: float = 0.0
    points: int = 0

    def complaint(self, allowed: float, total: int, orders: Orders) -> str:
        """Return the warning for `total` points, or nothing if none of them missed."""
        if not self.points:
            return ""
        opening = "the estimated error is above tol·amplitude"
        if any(orders):
            opening = f"the estimated error is above tolerance(dx={orders.dx}, dt={orders.dt})"
        return Message(
            "{opening} = {allowed:.2g} at {points} of "
            "{total} points, and is {error:.2g} at x = {x:.8g}, t = {t:.8g}; "
            "{error_source} gives it for each point",
            allowed=allowed,
            total=total,
            opening=opening,
            **self._asdict(),
        )


def thread_count(threads: int | None) -> int:
    """Check `threads`, and turn None into the number of cores that this process may use."""
    if threads is None:
        return usable_cores()
    if isinstance(threads, bool) or not isinstance(threads, int | np.integer):
        raise TypeError(f"threads must be an integer or None, not {type(threads).__name__}")
    if threads < 1:
        raise ValueError(f"threads is {threads}; give 1 or more, or None for every core")
    return min(int(threads), MOST_THREADS)


def coordinates(x: ArrayLike, t: ArrayLike) -> tuple[Floats, Floats]:
    """Return x and t as real arrays of one shape, without copying them out."""
    x, t = real_array("x", x), real_array("t", t)
    try:
        shape = np.broadcast_shapes(x.shape, t.shape)
    except ValueError:
        raise ValueError(
            f"x of shape {x.shape} and t of shape {t.shape} do not broadcast; "
            "for a grid, pass x and t[:, None]"
        ) from None
    return np.broadcast_to(x, shape), np.broadcast_to(t, shape)


def modes_limit(problem: RHProblem) -> float:
    """Return the error of the plans above which a computed background evaluates itself.

    It knows its bands better than the edges of its gaps can say, which may matter to the value, or
    to the phases at a distant point. The limit is negative if the plans are never good enough.
    """
    modes = modes_of(problem.background)
    if not (modes and problem.background_only):
        return np.inf
    if modes.family.is_long or modes.family.curve.thinning.any() or modes.focus:
        return -1.0
    if problem.data_error >= max(problem.target, 2 * modes.error):
        return -1.0
    # Beyond the tolerance, a plan is worth its speed only if it adds little to the data's error.
    return max(2.5 * problem.target, problem.data_error + 2 * modes.error)


def _solve(
    planner: Planner,
    x: Floats,
    t: Floats,
    velocity: float,
    threads: int,
    report: Callable[[int], None] | None,
    derivative: _core.Derivative | None,
) -> tuple[Floats, Floats]:
    finite = np.isfinite(x) & np.isfinite(t)
    if not finite.all():
        q, error = np.full((2, len(x)), np.nan)
        if finite.any():
            q[finite], error[finite] = _solve(
                planner, x[finite], t[finite], velocity, threads, report, derivative
            )
        return q, error
    limit, background = modes_limit(planner.problem), planner.problem.background
    if limit < 0:
        q, error = np.empty(len(x)), np.full(len(x), np.inf)
    else:
        q, error = planner.evaluate(x, t, velocity, threads, report, derivative)
    modes = modes_of(background) if limit < np.inf else None
    if modes is None:
        return q, error
    terms, unit = (derivative.depth + 1, 1 / derivative.wavenumber) if derivative else (1, 1.0)
    doubtful = np.flatnonzero(error > limit)
    for start in range(0, len(doubtful), MODES_CHUNK):
        rest = doubtful[start : start + MODES_CHUNK]
        places = x[rest] - velocity * t[rest]
        series, errors = modes.expand(background.phases, places, t[rest], threads, terms, unit)
        values = derivative.from_series(series) if derivative else background.level + series[:, 0]
        errors += EPSILON * abs(background.level)
        better = ~(errors > error[rest])
        q[rest[better]], error[rest[better]] = values[better], errors[better]
        if report and limit < 0:
            report(len(rest))
    return q, error


def _mend_start(problem: RHProblem, x: Floats, t: Floats, q: Floats, error: Floats) -> None:
    """At t = 0, put a record's own values where its plans miss, if it is all that q holds.

    Until a spike has dispersed, no contour is long enough for its shortest waves.
    """
    source, background = problem.source, problem.background
    alone = problem.solitons == source.poles and not (background.genus or source.threshold)
    if alone and isinstance(source, Scattered):
        rough = (t == 0) & (error > problem.data_error + problem.target)
        q[rough] = background.level + source.scatterer(x[rough] - source.centre)
        error[rough] = problem.data_error


def fill(
    planner: Planner,
    x: Floats,
    t: Floats,
    velocity: float,
    count: int,
    allowed: float,
    threads: int | None,
    progress: bool,
    derivative: _core.Derivative | None,
    sample_error: SampleError | None,
) -> tuple[list[Floats], Misses]:
    """Return q at (x - velocity·t, t), with its error if `count` is 2; x and t have one shape.

    A derivative, which is divided by its scale, takes the place of q.
    """
    threads = thread_count(threads)
    # Rows of equal t stay together.
    turned = x.size > CHUNK and x.ndim > 1 and x.strides[-1] == 0 and t.strides[-1] != 0
    if turned:
        x, t = x.T, t.T
    outputs: list[Floats] = [np.empty(x.size) for _ in range(count)]
    misses = Misses()
    with ProgressBar(x.size, "q(x, t)", progress) as bar:
        for start in range(0, x.size, CHUNK):
            part = slice(start, start + CHUNK)
            xs, ts = (each.flat[part] if x.size > CHUNK else each.ravel() for each in (x, t))
            report = bar.advance if progress else None
            q, error = _solve(planner, xs, ts, velocity, threads, report, derivative)
            if sample_error:
                if not derivative:
                    _mend_start(planner.problem, xs, ts, q, error)
                error += sample_error(xs - velocity * ts, ts, q)
            for output, values in zip(outputs, (q, error), strict=False):
                output[part] = values
            if missed := int(np.count_nonzero(error > allowed)):
                at = np.nanargmax(error)
                worst = max(misses, Misses(error[at], xs[at], ts[at]))
                misses = worst._replace(points=misses.points + missed)
            bar.advance(start + len(xs) - bar.done)
    outputs = [output.reshape(x.shape) for output in outputs]
    return [np.ascontiguousarray(each.T) for each in outputs] if turned else outputs, misses
