"""From one period of a profile to the gaps that matter, their phases and their rates."""

from functools import partial

import numpy as np

from .._numerics.galilean import frame_speed
from .._support.constants import EPSILON
from .._support.types import Floats, Indices
from ..finite_genus.abel import abel_map
from ..finite_genus.curve import Curve
from ..finite_genus.lengths import close_gaps
from ..finite_genus.modes import Modes, WaveFamily
from ..profiles.one_period import MAX_HARMONIC, Period
from ..scattering import Jost
from ..scattering.monodromy import Monodromy, Spectrum
from ..scattering.weak_periodic import WEAK, weak_spectrum

SPARE_GAPS = 16  # found beyond those that may be kept, to see what leaving them out costs
TAIL_REACH = 6  # harmonics up to this multiple of the last gap found stand for the gaps beyond it
MOST_IN_ABEL_MAP = 1200
CHECK_POINTS = 48  # at which the result is compared with the profile
FEWEST_CHECKS, CHECK_WORK = 8, 2e9  # the work is the points times the cube of the genus
CHECK_SAFETY = 20  # the worst of all points and times, over the worst of those


def _importance(spectrum: Spectrum, amplitude: float) -> Floats:
    """Return what q loses without each gap: its width, or more if the bands beside it are thin."""
    return np.maximum(spectrum.gaps, amplitude * np.minimum(spectrum.heights, 1))


def _scan(one: Period, budget: float, noise: float, max_gaps: int) -> Spectrum:
    """Find gaps until the last of them are negligible, or far more than may be kept."""
    jost, amplitude = Jost(one.profile), one.profile.amplitude
    weak = amplitude * one.period**2 < WEAK
    find = partial(weak_spectrum, jost) if weak else Monodromy(jost).spectrum
    # A narrow gap is as wide as its harmonic is high.
    strongest = np.argsort(-one.harmonics[:MAX_HARMONIC])[:max_gaps]
    floor = max(budget / max_gaps, noise / max_gaps, one.profile.error)
    highest = 1 + int(strongest[one.harmonics[strongest] > floor].max(initial=0))
    limit = min(max(highest, max_gaps) * 5 // 4, MAX_HARMONIC) + SPARE_GAPS
    trapped = int(np.sqrt(2 * amplitude) * one.period / np.pi)
    dominant = 1 + int(strongest[0])
    count = max(highest + dominant, trapped) + SPARE_GAPS
    while True:
        count = min(count, limit)
        spectrum = find(count)
        # Gaps open at sums of the harmonics, so they come back at least once in every `highest`.
        last = _importance(spectrum, amplitude)[-max(min(highest, count // 2), 4) :]
        if count == limit or last.sum() <= budget / 4 or np.linalg.norm(last) < noise / 4:
            return spectrum
        count *= 2


def _choose(importance: Floats, budget: float, noise: float, most: int) -> Indices:
    """Drop the least important gaps while their sum is within the budget, or they are noise."""
    order = np.argsort(importance)
    ascending = importance[order]
    needed = (np.cumsum(ascending) > budget) & (np.sqrt(np.cumsum(ascending**2)) > noise)
    return np.sort(order[needed][-most:])


def periodic_data(
    one: Period, doubt: float, budget: float, noise: float, max_gaps: int
) -> tuple[Modes, Floats, float]:
    """Return the modes, the phases and the level of a profile that is known to within `doubt`.

    Gaps are kept until the rest add up to `budget`, or to `noise` as a root sum of squares.
    """
    profile = one.profile
    nothing = Modes.of(WaveFamily(np.empty(0)), 0.0)._replace(error=profile.amplitude + doubt)
    flat = nothing, np.empty(0), one.mean
    if profile.amplitude <= profile.error:
        return flat
    spectrum = _scan(one, budget, noise, max_gaps)
    importance = _importance(spectrum, profile.amplitude)
    lengths = np.column_stack([spectrum.bands, spectrum.gaps]).ravel()
    kept = _choose(importance, budget, noise, max_gaps)
    if not kept.size:
        return flat

    # The gaps that are dropped still have their say in the phases and the rates.
    found = _choose(importance, 0.0, 0.0, MOST_IN_ABEL_MAP)
    curve = Curve(close_gaps(lengths, found))
    angles = curve.gap_angles(spectrum.above_bottom[found], spectrum.below_top[found])
    phases, rates = abel_map(curve, spectrum.falling[found] * angles)
    among = np.searchsorted(found, kept)
    wavenumbers = 2 * np.pi * (kept + 1).astype(float) / one.period
    # The period and the mean are known exactly, so scale away what the curve misses of them.
    own = (rates.frequencies - frame_speed(rates.mean) * rates.wavenumbers)[among]
    correction = own * ((wavenumbers / rates.wavenumbers[among]) ** 3 - 1)
    frequencies = own + correction + frame_speed(one.mean) * wavenumbers
    drift = abs(rates.mean - spectrum.bottom) + doubt + 4 * EPSILON * profile.amplitude
    frequency_errors = np.abs(correction) + 4 * EPSILON * np.abs(own) + 6 * wavenumbers * drift

    family = WaveFamily(close_gaps(lengths, kept))
    level = -family.rates.mean
    checks = int(np.clip(CHECK_WORK / len(kept) ** 3, FEWEST_CHECKS, CHECK_POINTS))
    y = one.period * (np.arange(checks) * (np.sqrt(5) - 1) / 2 % 1)
    rebuilt = level + family.values(phases[among] + np.outer(y, wavenumbers))
    beyond = one.harmonics[len(importance) : TAIL_REACH * len(importance)]
    left_out = np.append(np.delete(importance, kept), beyond[beyond > profile.error])
    # Riding on the large modes, a small one can stand higher than its amplitude; not all at once.
    dropped = left_out.sum() + np.linalg.norm(left_out)
    # What the dropped gaps do not explain was lost to rounding, and may be worse at other times.
    unexplained = max(np.abs(rebuilt - profile(y)).max() - dropped, 0)
    error = dropped + CHECK_SAFETY * unexplained

    start = np.fmod(profile.centre, one.period)
    phases = np.angle(np.exp(1j * (phases[among] - wavenumbers * start)))
    error += doubt + family.slopes @ wavenumbers * EPSILON * abs(profile.centre)
    modes = Modes(family, wavenumbers, frequencies, float(error), 0 * wavenumbers, frequency_errors)
    return modes, phases, one.mean + level
