"""Checks the arguments that describe periodic data, and reads the period."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._support.checks import finite_number, positive_number, tolerance
from ..profiles.one_period import Period, read_period

PERIOD_RANGE = (1e-40, 1e40)  # keeps the gaps within the range of a background


def checked_limit(max_gaps: int | None, ceiling: int) -> int | None:
    """Return `max_gaps`, which may be left out."""
    if max_gaps is None:
        return None
    if isinstance(max_gaps, bool) or not isinstance(max_gaps, int | np.integer):
        raise TypeError(f"max_gaps must be an integer, not {type(max_gaps).__name__}")
    if not 1 <= max_gaps <= ceiling:
        raise ValueError(f"max_gaps is {max_gaps}; choose it from 1 to {ceiling}")
    return int(max_gaps)


def checked_period(
    q0: Callable[..., Any] | ArrayLike,
    period: float,
    x: ArrayLike | None,
    start: float,
    breakpoints: ArrayLike | None,
    tol: float | None,
) -> tuple[Period, float | None]:
    """Return the period and the tolerance; the arguments are those of `solve_periodic`."""
    period, start = positive_number("period", period), finite_number("start", start)
    if not PERIOD_RANGE[0] <= period <= PERIOD_RANGE[1]:
        raise ValueError(f"period is {period:g}, but must lie in {PERIOD_RANGE}; change the units")
    if start + period / 2**20 == start:
        raise ValueError(f"start is {start:g}, where rounding hides the period; move it towards 0")
    tol = None if tol is None else tolerance(tol)
    return read_period(q0, period, x, start, breakpoints, tol), tol
