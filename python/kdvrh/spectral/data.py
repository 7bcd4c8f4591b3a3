"""From a profile to its spectral data."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._support.boundary import entry_point, warn
from .._support.checks import AccuracyWarning, real_array, tolerance
from .._support.frozen import by_record
from .._support.messages import Message
from ..profiles.noise import Noise
from ..profiles.piecewise import NEGLIGIBLE
from ..profiles.profile import Profile, make_profile
from ..profiles.samples import LOOSEST_MERGE
from ..profiles.tails import lost_mass
from ..scattering import BoundStates, Jost, find_bound_states
from .measured import blurred, with_noise
from .radiation import Radiation, radiation_from
from .solitons import Norming, Solitons, solitons_from
from .sources.scattered import Scattered

DEFAULT_TOLERANCE = 1e-10
# Samples' errors move the solitons, by more as time goes on. This leaves room for about a hundred
# soliton widths of travel before that is worth a warning.
SAMPLE_HEADROOM = 100.0
NOISY = 1e-4  # of the amplitude; a smaller error of the samples is simply counted everywhere
NOISY_HEADROOM = 10.0  # a larger one is estimated at each point, and needs less room
LOOSEST_DEFAULT = 0.1  # an answer that is less certain than this is of little use
PEAK_OVER_DEVIATION = 3.0
# An error δq moves κ by its mean over the soliton, divided by 2κ. Samples' errors change sign from
# one to the next, so that mean is about this much of their peak, over the root of their number.
MEAN_OVER_PEAK = 0.35


@dataclass(frozen=True, eq=False)
class ScatteringData:
    """What `scatter` finds in a profile.

    Attributes
    ----------
    radiation : Radiation
    solitons : Solitons
    tol : float
        The tolerance that was asked for, or else the default that the profile supports.
    """

    radiation: Radiation
    solitons: Solitons
    tol: float

    def __reduce__(self) -> tuple[Any, ...]:
        return by_record(self)


@entry_point
def scatter(
    q0: Callable[..., Any] | ArrayLike,
    x: ArrayLike | None = None,
    *,
    support: ArrayLike | None = None,
    breakpoints: ArrayLike | None = None,
    tol: float | None = None,
) -> ScatteringData:
    """Find the radiation and the solitons in a decaying profile.

    Parameters
    ----------
    q0 : callable or array_like
        The profile q(x, 0), as a function or as samples.
    x : array_like, optional
        The grid of the samples: even or uneven, ascending or descending.
    support : (float, float), optional
        An interval outside which the profile is taken to be zero.
    breakpoints : array_like, optional
        The positions of jumps and kinks.
    tol : float, optional
        Matters for samples only. If it is given, the spline through them counts as exact. If not,
        error estimates include what the samples leave open.

    Returns
    -------
    ScatteringData

    Examples
    --------
    >>> scatter(lambda x: 6 / np.cosh(x) ** 2).solitons.kappa.round(10)
    array([1., 2.])
    """
    profile = make_profile(q0, x, support=support, breakpoints=breakpoints, tol=tol)
    return scatter_profile(Jost(profile), x, tol)


def scatter_profile(
    jost: Jost, x: ArrayLike | None, tol: float | None, kind: type[Scattered] = Scattered
) -> ScatteringData:
    """Scatter a profile that was made with this `x` and `tol`, into that `kind` of source."""
    profile = jost.profile
    budget = error_budget(profile, tol)
    states = find_bound_states(jost, budget.fit)
    solitons = measured_solitons(states, profile.centre, budget.samples, x)
    # Whatever travels through a tail is displaced by its mass over k², however faint the tail is.
    error = budget.everywhere + lost_mass(profile) * np.sqrt(profile.amplitude)
    source = kind(jost, solitons, float(error), noisy=budget.noisy)
    return ScatteringData(radiation_from(source), with_noise(source), budget.tol)


class ErrorBudget(NamedTuple):
    """The errors of a profile that are counted `everywhere`, and in its bound states.

    Those of a `noisy` one are estimated at each point instead. `fit` replaces the profile's own.
    """

    tol: float
    noisy: bool
    everywhere: float
    samples: float
    fit: float | None


def error_budget(profile: Profile, tol: float | None) -> ErrorBudget:
    """Decide how the errors of a profile that was made with this `tol` are counted."""
    error, working = profile_accuracy(profile, tol)
    if tol is not None or not _is_noisy(profile):
        return ErrorBudget(working, False, error, error - profile.error, None)
    # The cells' distance from the spline is then mostly noise that was left out.
    error = min(profile.error, LOOSEST_MERGE * profile.amplitude)
    return ErrorBudget(working, True, error, 0.0, NEGLIGIBLE * profile.amplitude)


def measured_solitons(
    states: BoundStates, centre: float, sample_error: float, x: ArrayLike | None
) -> Solitons:
    """Return bound states as solitons, adding what an error in samples on `x` does to them."""
    kappa = states.kappa
    spacing = 0.0 if x is None else np.ptp(grid := real_array("x", x)) / grid.size
    drift = MEAN_OVER_PEAK * np.sqrt(np.minimum(kappa * spacing, 1)) * sample_error / (2 * kappa)
    origin, log_ratio = np.full(len(kappa), centre), states.log_c - np.log(2 * kappa)
    norming = Norming(origin, log_ratio, states.kappa_error, states.log_c_error)
    return blurred(solitons_from(kappa, norming), drift)


def _is_noisy(profile: Profile) -> bool:
    return profile.noise is not None and profile.sample_error > NOISY * profile.amplitude


def _usual_deviation(profile: Profile, noise: Noise) -> float:
    """Return the median along the record or, as for coarse samples, under the waves if higher."""
    order = np.argsort(noise.deviations)
    masses = np.abs(profile((noise.edges[1:] + noise.edges[:-1]) / 2)) * np.diff(noise.edges)
    totals = np.cumsum(masses[order])
    under_waves = noise.deviations[order[np.searchsorted(totals, totals[-1] / 2)]]
    return float(max(np.median(noise.deviations), under_waves))


def supported_tolerance(error: float, amplitude: float) -> float:
    """Return the default tolerance for samples with this error; warn if it is too large for any."""
    share = error / (amplitude or 1)
    if share > 2 * LOOSEST_DEFAULT:
        template = (
            "the samples cannot support a useful answer: their noise, their spacing or their ends "
            "leave {share:.0%} of the amplitude open. Filter or extend them, or sample more finely"
        )
        warn(Message(template, share=share), AccuracyWarning)
    supported = min(SAMPLE_HEADROOM * share, SAMPLE_HEADROOM * NOISY + NOISY_HEADROOM * share)
    return min(max(DEFAULT_TOLERANCE, supported), LOOSEST_DEFAULT)


def profile_accuracy(profile: Profile, tol: float | None) -> tuple[float, float]:
    """Return the absolute error that the profile brings to q, and the tolerance to work to."""
    if tol is not None:
        return profile.error, tolerance(tol)
    error = profile.error + profile.sample_error
    if profile.noise is None or not _is_noisy(profile):
        return error, supported_tolerance(profile.sample_error, profile.amplitude)
    # A burst of noise spoils only the points that it reaches, and those warn for themselves.
    steady = PEAK_OVER_DEVIATION * _usual_deviation(profile, profile.noise)
    typical = min(float(np.hypot(steady, profile.noise.offset)), profile.sample_error)
    return error, supported_tolerance(max(typical, NOISY * profile.amplitude), profile.amplitude)
