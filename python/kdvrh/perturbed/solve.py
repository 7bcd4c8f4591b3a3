"""The public entry for a bump on a background."""

from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from .._support.boundary import entry_point
from ..profiles.calm import without_calm_ends
from ..profiles.profile import make_profile
from ..scattering import Jost
from ..solution import Solution
from ..spectral import Background
from ..spectral.data import error_budget, measured_solitons, scatter_profile
from ..spectral.measured import with_noise
from ..spectral.radiation import radiation_from
from .jost_solutions import BlochJost
from .source import BlochScattered


@entry_point
def solve_perturbed(
    background: Background,
    bump: Callable[..., Any] | ArrayLike,
    x: ArrayLike | None = None,
    *,
    support: ArrayLike | None = None,
    breakpoints: ArrayLike | None = None,
    tol: float | None = None,
) -> Solution:
    """Solve the initial-value problem ``q(x, 0) = background(x, 0) + bump(x)``.

    Parameters
    ----------
    background : Background
        Of any genus; for a periodic profile, ``solve_periodic(q0, period).background``.
    bump : callable or array_like
        A decaying profile of either sign, as a function or as samples.
    x, support, breakpoints, tol : optional
        As for `solve`; they describe the bump.

    Returns
    -------
    Solution
        Its `solitons` are the bright ones, below the spectrum, and its `dark_solitons` lie in the
        gaps. `far_field` gives the background on each side and between the bright solitons.

    Examples
    --------
    >>> q = solve_perturbed(Background([(0.6, 0.8)]), lambda x: 0.9 * np.exp(-((x / 1.5) ** 2)))
    >>> len(q.solitons), len(q.dark_solitons.k)
    (1, 1)
    """
    if not isinstance(background, Background):
        raise TypeError(
            f"background must be a kdvrh.Background, not {type(background).__name__}; "
            "a Solution holds one as .background"
        )
    profile = make_profile(bump, x, support=support, breakpoints=breakpoints, tol=tol, name="bump")
    if not (background.genus and profile.amplitude):
        data = scatter_profile(Jost(profile), x, tol)
        return Solution(data.radiation, data.solitons, background, tol=data.tol)
    budget = error_budget(profile, tol)
    # Over a gap, ρ grows exponentially with the bump's width, and noise alone would set that.
    jost = BlochJost(without_calm_ends(profile) if budget.noisy else profile, background)
    solitons = measured_solitons(jost.bright_states(budget.fit), profile.centre, budget.samples, x)
    error = budget.everywhere + (budget.everywhere if budget.noisy else jost.profile.error)
    source = BlochScattered(jost, solitons, error, budget.noisy)
    return Solution(radiation_from(source), with_noise(source), background, tol=budget.tol)
