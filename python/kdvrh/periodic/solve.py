"""The public entry for periodic data."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._support.boundary import entry_point
from .._support.checks import finite_number, positive_number, tolerance
from ..profiles.one_period import read_period
from ..solution import Solution
from ..spectral.background import HIGHEST_GENUS, computed_background
from ..spectral.data import DEFAULT_TOLERANCE, profile_accuracy
from .spectrum import periodic_data

DROPPED_SHARE = 0.05  # of the tolerance, for the gaps that are left out
LOUDEST_NOISE = 0.02  # of the amplitude; however coarse the samples, larger modes are kept
PERIOD_RANGE = (1e-40, 1e40)  # keeps the gaps within the range of a background


@entry_point
def solve_periodic(
    q0: Callable[..., Any] | ArrayLike,
    period: float,
    *,
    x: ArrayLike | None = None,
    start: float = 0.0,
    breakpoints: ArrayLike | None = None,
    tol: float | None = None,
    max_gaps: int = 200,
) -> Solution:
    """Solve the initial-value problem for a periodic profile.

    Parameters
    ----------
    q0 : callable or array_like
        The profile q(x, 0) on one period, as a function or as samples.
    period : float
    x : array_like, optional
        The grid of the samples. By default they are evenly spaced from `start`, and the last one
        is a step short of ``start + period``.
    start : float, optional
        Where the period begins: a callable is read from `start` to ``start + period``. It is not
        used if `x` is given.
    breakpoints : array_like, optional
        The positions of jumps and kinks.
    tol : float, optional
        The error to stay under, relative to the largest amplitude. The default is 1e-10, or what
        samples can support. If it is given, the interpolant of the samples counts as exact.
    max_gaps : int, optional
        The most gaps to keep. Those that `tol` needs beyond it count in the error estimate.

    Returns
    -------
    Solution
        Its `background` holds the profile's nonlinear Fourier modes.

    Examples
    --------
    >>> q = solve_periodic(np.cos, 2 * np.pi)
    >>> q.background.wavenumbers[:3]
    array([1., 2., 3.])
    """
    period, start = positive_number("period", period), finite_number("start", start)
    if not PERIOD_RANGE[0] <= period <= PERIOD_RANGE[1]:
        raise ValueError(f"period is {period:g}, but must lie in {PERIOD_RANGE}; change the units")
    if start + period / 2**20 == start:
        raise ValueError(f"start is {start:g}, where rounding hides the period; move it towards 0")
    if isinstance(max_gaps, bool) or not isinstance(max_gaps, int | np.integer):
        raise TypeError(f"max_gaps must be an integer, not {type(max_gaps).__name__}")
    if not 1 <= max_gaps <= HIGHEST_GENUS:
        raise ValueError(f"max_gaps is {max_gaps}; choose it from 1 to {HIGHEST_GENUS}")
    tol = None if tol is None else tolerance(tol)

    one = read_period(q0, period, x, start, breakpoints, tol)
    profile = one.profile
    doubt, working_tol = profile_accuracy(profile, tol)
    budget = DROPPED_SHARE * (tol or DEFAULT_TOLERANCE) * profile.amplitude
    noise = 0.0 if tol else min(profile.sample_error / 2, LOUDEST_NOISE * profile.amplitude)
    modes, phases, level = periodic_data(one, doubt, budget, noise, int(max_gaps))
    return Solution(background=computed_background(modes, phases, level), tol=working_tol)
