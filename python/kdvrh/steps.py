"""The initial-value problem for a profile with different levels at its two ends."""

from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from ._support.boundary import entry_point
from .profiles.steps import make_step
from .scattering import Jost
from .scattering.step_jost import StepJost
from .solution import Solution
from .spectral import Background
from .spectral.data import scatter_profile
from .spectral.sources.step import StepScattered


@entry_point
def solve_step(
    q0: Callable[..., Any] | ArrayLike,
    x: ArrayLike | None = None,
    *,
    levels: ArrayLike | None = None,
    support: ArrayLike | None = None,
    breakpoints: ArrayLike | None = None,
    tol: float | None = None,
) -> Solution:
    """Solve the initial-value problem for a profile that tends to a level at each end.

    A step down to the right becomes an undular bore, and a step up a rarefaction.

    Parameters
    ----------
    q0 : callable or array_like
        The profile q(x, 0), as a function or as samples. It may have humps and jumps.
    x : array_like, optional
        The grid of the samples: even or uneven, ascending or descending.
    levels : (float, float), optional
        The values far to the left and far to the right. By default they are read from the ends.
        Equal ones are a plain pedestal.
    support : (float, float), optional
        An interval outside which the profile is taken to be at its levels.
    breakpoints : array_like, optional
        The positions of jumps and kinks.
    tol : float, optional
        The error to stay under, relative to the largest distance from the higher level. The
        default is 1e-10, or what samples can support. If it is given, the spline through the
        samples counts as exact.

    Returns
    -------
    Solution
        Its `background` is the higher level, and its `solitons` are those that can stand on that.

    Examples
    --------
    >>> q = solve_step(lambda x: (1 + np.tanh(x)) / 2)
    >>> float(q(3e3, 1e3).round(2))
    0.5
    """
    profile, ends = make_step(q0, x, levels, support, breakpoints, tol)
    if ends.drop:
        data = scatter_profile(StepJost(profile, ends.lowered), x, tol, StepScattered)
    else:
        data = scatter_profile(Jost(profile), x, tol)
    return Solution(data, background=Background([], level=ends.high))
