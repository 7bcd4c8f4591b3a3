"""q and its error on arrays of any shape and size."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._numerics.galilean import frame_speed
from .._support.checks import real_array
from .._support.constants import EPSILON
from .._support.cores import usable_cores
from .._support.messages import Message
from .._support.progress import ProgressBar
from .._support.types import Floats
from ..planning import Planner
from ..planning.planner import ERROR, SLOPE, Q
from ..spectral.background import modes_of
from .rows import solve_rows

CHUNK = 1 << 18  # points at a time, which bounds the temporary arrays
PROGRESS_STEPS = 50
SMALLEST_STEP = 256  # points; fewer would keep threads and interpolation from working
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

    def complaint(self, allowed: float, total: int) -> str:
        """Return the warning for `total` points, or nothing if none of them missed."""
        if not self.points:
            return ""
        return Message(
            "the estimated error is above tol·amplitude = {allowed:.2g} at {points} of "
            "{total} points, and is {error:.2g} at x = {x:.8g}, t = {t:.8g}; "
            "{error_source} gives it for each point",
            allowed=allowed,
            total=total,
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


def _solve(planner: Planner, x: Floats, t: Floats, threads: int) -> tuple[Floats, Floats]:
    finite = np.isfinite(x) & np.isfinite(t)
    if not finite.all():
        q, error = np.full((2, len(x)), np.nan)
        if finite.any():
            q[finite], error[finite] = _solve(planner, x[finite], t[finite], threads)
        return q, error
    problem = planner.problem
    background = problem.background
    modes = modes_of(background)
    if not (modes and problem.background_only):
        return _through_plans(planner, x, t, threads)
    # A computed background knows its bands better than the edges of its gaps can say. Where that
    # matters, to the value or to the phases at a distant point, it evaluates itself.
    allowed = max(problem.target, 2 * modes.error)
    q, error = np.empty(len(x)), np.full(len(x), np.inf)
    if problem.data_error < allowed:
        q, error = _through_plans(planner, x, t, threads)
    rest = np.flatnonzero(error > 2.5 * allowed)
    if len(rest):
        values, errors = modes.evaluate(background.phases, x[rest], t[rest], threads)
        errors += EPSILON * abs(background.level)
        better = ~(errors > error[rest])
        q[rest[better]], error[rest[better]] = background.level + values[better], errors[better]
    return q, error


def _through_plans(planner: Planner, x: Floats, t: Floats, threads: int) -> tuple[Floats, Floats]:
    level = planner.problem.background.level
    drift = frame_speed(level) * t
    results = solve_rows(planner, x - drift, t, threads)
    error = results[:, ERROR] + planner.problem.data_error
    if level:
        error += np.abs(results[:, SLOPE]) * EPSILON * (np.abs(drift) + np.abs(x - drift) / 2)
    return level + results[:, Q], np.where(np.isnan(error), np.inf, error)


def fill(
    planner: Planner,
    x: Floats,
    t: Floats,
    count: int,
    allowed: float,
    threads: int | None,
    progress: bool,
) -> tuple[list[Floats], Misses]:
    """Return q, with its error if `count` is 2, for x and t of one shape."""
    threads = thread_count(threads)
    results: list[Floats] = [np.empty(x.shape) for _ in range(count)]
    outputs = results
    if x.ndim > 1 and x.strides[-1] == 0 and t.strides[-1] != 0:
        x, t, *outputs = (array.T for array in (x, t, *outputs))  # keep rows of equal t together
    step = min(CHUNK, max(SMALLEST_STEP, x.size // PROGRESS_STEPS)) if progress else CHUNK
    misses = Misses()
    with ProgressBar(x.size, "q(x, t)", progress) as bar:
        for start in range(0, x.size, step):
            part = slice(start, start + step)
            xs, ts = x.flat[part], t.flat[part]
            q, error = _solve(planner, xs, ts, threads)
            for output, values in zip(outputs, (q, error), strict=False):
                output.flat[part] = values
            if missed := int(np.count_nonzero(error > allowed)):
                at = np.nanargmax(error)
                worst = max(misses, Misses(error[at], xs[at], ts[at]))
                misses = worst._replace(points=misses.points + missed)
            bar.advance(len(xs))
    return results, misses
