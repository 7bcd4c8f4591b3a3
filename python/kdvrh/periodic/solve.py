"""The public entry for periodic data."""

from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from .._support.boundary import entry_point, warn
from .._support.checks import AccuracyWarning
from .._support.messages import Message
from ..profiles.one_period import Period
from ..solution import Solution
from ..spectral.background import computed_background
from ..spectral.data import NOISY, profile_accuracy, supported_tolerance
from .arguments import checked_limit, checked_period
from .inverse import flat_modes, periodic_data
from .selection import select_gaps

MOST_MODES = 3000  # their phases then take about a minute and a gigabyte


@entry_point
def solve_periodic(
    q0: Callable[..., Any] | ArrayLike,
    period: float,
    *,
    x: ArrayLike | None = None,
    start: float = 0.0,
    breakpoints: ArrayLike | None = None,
    tol: float | None = None,
    max_gaps: int | None = None,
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
        The most gaps to keep; the rest count in the error estimate. The default is about 200 or,
        for samples, as many as reproduce them to 1 % of their root mean square or to their noise.

    Returns
    -------
    Solution
        Its `background` holds the profile's nonlinear Fourier modes.

    Warns
    -----
    AccuracyWarning
        If the modes miss more of the samples than that, or the samples support no useful answer.

    Examples
    --------
    >>> q = solve_periodic(np.cos, 2 * np.pi)
    >>> q.background.wavenumbers[:3]
    array([1., 2., 3.])
    """
    return solve_period(*checked_period(q0, period, x, start, breakpoints, tol), max_gaps)


def solve_period(one: Period, tol: float | None, max_gaps: int | None) -> Solution:
    """Solve for a period that has been read."""
    max_gaps = checked_limit(max_gaps, MOST_MODES)
    profile = one.profile
    doubt = profile.error + (0.0 if tol else profile.sample_error)
    selection = None
    if profile.amplitude > profile.error:
        selection = select_gaps(one, tol, max_gaps, MOST_MODES)
    if selection is None or not selection.kept.size:
        background = computed_background(*flat_modes(one, doubt))
        return Solution(background=background, tol=profile_accuracy(profile, tol)[1])
    if too_few := selection.left_out > selection.allowed:
        template = (
            "{count} modes miss {share:.1%} of the record, as a root mean square; "
            "keep more with {gaps_option}, up to {most}, or take a shorter stretch"
        )
        count, share = len(selection.kept), selection.left_out / selection.size
        warn(Message(template, count=count, share=share, most=MOST_MODES), AccuracyWarning)
    if tol:
        one = one._replace(noise=0.0)
    noisy = bool(one.samples) and max(doubt, selection.left_out) > NOISY * profile.amplitude
    modes, phases, level = periodic_data(one, selection, doubt, noisy)
    if tol is None:
        error = modes.error if noisy and not too_few else profile.sample_error
        tol = supported_tolerance(error, one.amplitude)
    return Solution(background=computed_background(modes, phases, level), tol=tol)
