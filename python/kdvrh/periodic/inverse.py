"""From the gaps that matter to their phases, their rates and the error of the wave train."""

import numpy as np

from .._numerics.galilean import frame_speed
from .._support.constants import EPSILON
from .._support.types import Floats, Indices
from ..finite_genus.abel import abel_map
from ..finite_genus.curve import Curve
from ..finite_genus.lengths import close_gaps
from ..finite_genus.modes import Modes, WaveFamily
from ..finite_genus.thin_bands import DIGITS
from ..profiles.one_period import Period
from ..scattering.monodromy import Spectrum
from ..spectral.measured import DEVIATIONS
from .selection import USUAL_GAPS, Selection, most_important

TAIL_REACH = 6  # harmonics up to this multiple of the last gap found stand for the gaps beyond it
MOST_IN_ABEL_MAP = 1200
CHECK_POINTS = 48  # at which the result is compared with the profile
FEWEST_CHECKS, CHECK_WORK = 8, 2e9  # the work is the points times the cube of the genus
CHECK_SAFETY = 20  # the worst of all points and times, over the worst of those
THINNEST_BAND = 1e-140  # over the amplitude; the product of two must not underflow
STAND_IN = 1e-18  # over the gap above it: the width that stands in for that of a thinner band
SPARE_DIGITS = 10.0  # of the quadrature, as a power of e, beyond those that the modes have
PEAK_OVER_RMS = 4.0  # for the sum of many small modes


def flat_modes(one: Period, doubt: float) -> tuple[Modes, Floats, float]:
    """Return the wave train with no modes."""
    nothing = Modes.of(WaveFamily(np.empty(0)), 0.0)
    return nothing._replace(error=one.profile.amplitude + doubt), np.empty(0), one.mean


def _curve(spectrum: Spectrum, chosen: Indices, widened: bool) -> Curve:
    """Return the curve of the `chosen` gaps, with stand-ins for its thinnest bands if `widened`."""
    lengths = close_gaps(np.column_stack([spectrum.bands, spectrum.gaps]).ravel(), chosen)
    if not widened:
        return Curve(lengths)
    floors = STAND_IN * lengths[1::2]
    thin = lengths[::2] < floors
    thinning = np.where(thin, np.log(floors) - spectrum.log_bands[chosen], 0)
    lengths[::2] = np.maximum(lengths[::2], floors)
    return Curve(lengths, thinning)


def _dropped(one: Period, selection: Selection) -> float:
    """Return a bound on the change in q from the modes that are left out."""
    importance, kept = selection.importance, selection.kept
    beyond = one.harmonics[len(importance) : TAIL_REACH * len(importance)]
    left_out = np.append(np.delete(importance, kept), beyond[beyond > one.profile.error])
    # Riding on the large modes, a small one can stand higher than its amplitude; not all at once.
    return float(left_out.sum() + np.linalg.norm(left_out))


def _focus(one: Period, selection: Selection) -> tuple[float, float]:
    """Return how far the dropped modes exceed chance at a jump or a spike, and how long for."""
    gaps = np.pad(selection.spectrum.gaps, (0, len(one.harmonics)), constant_values=np.inf)
    gaps[selection.kept] = 0
    # A harmonic that is higher than its gap is bound to the modes that are kept.
    sizes = np.minimum(one.harmonics, gaps[: len(one.harmonics)])
    rest = np.append(0, sizes * np.exp(1j * np.angle(one.coefficients)))
    excess = (
        np.abs(np.fft.irfft(rest / 2, norm="forward")).max() - PEAK_OVER_RMS * selection.left_out
    )
    if excess <= 0:
        return 0.0, 1.0
    k = 2 * np.pi / one.period * np.arange(1, len(sizes) + 1)
    middle = np.average(k, weights=sizes)
    return float(excess), float(
        1 / (middle * (np.average((k - middle) ** 2, weights=sizes) + k[0] ** 2))
    )


def _slip(one: Period, selection: Selection) -> float:
    """Return the rate at which a record's error grows, as its noise changes the waves' speeds.

    Linear waves feel only the mean of the noise. A trapped one feels the noise that is under it.
    """
    k = 2 * np.pi / one.period * np.arange(1, len(one.harmonics) + 1)
    slope = float(np.linalg.norm(k * one.harmonics)) / np.sqrt(2)
    wavenumber = slope / selection.size
    trapped = min(one.profile.amplitude / wavenumber**2, 1)
    local = trapped * np.sqrt(min(wavenumber * one.period / one.samples, 1))
    speed = np.hypot(frame_speed(1.0) / np.sqrt(one.samples), local) * one.noise
    return float(PEAK_OVER_RMS * slope * speed)


def periodic_data(
    one: Period, selection: Selection, doubt: float, noisy: bool
) -> tuple[Modes, Floats, float]:
    """Return the modes, the phases and the level of a profile that is known to within `doubt`.

    For a `noisy` record, independent errors are combined as such, and not at their worst.
    """
    profile, spectrum, kept = one.profile, selection.spectrum, selection.kept
    dropped, digits = _dropped(one, selection), DIGITS
    focus = _focus(one, selection) if noisy else (0.0, 1.0)
    if noisy:
        dropped = min(dropped, PEAK_OVER_RMS * selection.left_out)
    many = len(kept) > USUAL_GAPS
    if many or noisy:
        known = profile.amplitude / (dropped + doubt)
        digits = min(SPARE_DIGITS + max(float(np.log(known)), 0), DIGITS)
    widened = many or spectrum.bands.min() < THINNEST_BAND * profile.amplitude

    # Gaps that are dropped still have their say in the phases and the rates, if that is cheap.
    found = kept
    if not many or digits == DIGITS:
        found = np.union1d(kept, most_important(selection.importance, 0.0, 0.0, MOST_IN_ABEL_MAP))
    curve, points = _curve(spectrum, found, widened), spectrum.dirichlet(found)
    angles = points.falling * curve.gap_angles(*points.distances)
    phases, rates = abel_map(curve, angles, curve.hidden_angles(points.log_distances), digits)
    among = np.searchsorted(found, kept)
    wavenumbers = 2 * np.pi * (kept + 1).astype(float) / one.period
    # The period and the mean are known exactly, so scale away what the curve misses of them.
    own = (rates.frequencies - frame_speed(rates.mean) * rates.wavenumbers)[among]
    correction = own * ((wavenumbers / rates.wavenumbers[among]) ** 3 - 1)
    frequencies = own + correction + frame_speed(one.mean) * wavenumbers

    curve = _curve(spectrum, kept, widened)
    family = WaveFamily(curve.lengths, curve.thinning, digits, rates if found is kept else None)
    level = -family.rates.mean
    checks = int(np.clip(CHECK_WORK / len(kept) ** 3, FEWEST_CHECKS, CHECK_POINTS))
    y = one.period * (np.arange(checks) * (np.sqrt(5) - 1) / 2 % 1)
    rebuilt = level + family.values(phases[among] + np.outer(y, wavenumbers))
    # What the dropped gaps do not explain was lost to rounding, and may be worse at other times.
    unexplained = max(np.abs(rebuilt - profile(y)).max() - dropped - focus[0], 0)

    frequency_errors = 4 * EPSILON * np.abs(own)
    if noisy:
        # To leave out noise is no error.
        lost = np.sqrt(max(selection.left_out**2 - one.noise**2, 0))
        error = (
            np.hypot(PEAK_OVER_RMS * lost, DEVIATIONS * one.noise) + profile.error + 2 * unexplained
        )
        frequency_errors += wavenumbers * _slip(one, selection) / (family.slopes @ wavenumbers)
    else:
        error = dropped + doubt + CHECK_SAFETY * unexplained
        drift = abs(rates.mean - spectrum.bottom) + doubt + 4 * EPSILON * profile.amplitude
        frequency_errors += np.abs(correction) + frame_speed(drift) * wavenumbers

    start = np.fmod(profile.centre, one.period)
    phases = np.angle(np.exp(1j * (phases[among] - wavenumbers * start)))
    error += family.slopes @ wavenumbers * EPSILON * abs(profile.centre)
    crest = one.amplitude if one.samples else np.inf
    errors = float(error), 0 * wavenumbers, frequency_errors
    return (
        Modes(family, wavenumbers, frequencies, *errors, crest, *focus),
        phases,
        one.mean + level,
    )
