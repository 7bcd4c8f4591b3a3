"""Finds the gaps of one period, and chooses those that matter."""

from functools import partial
from typing import NamedTuple

import numpy as np

from .._support.types import Floats, Indices
from ..profiles.one_period import MAX_HARMONIC, Period
from ..scattering import Jost
from ..scattering.monodromy import Monodromy, Spectrum
from ..scattering.weak_periodic import WEAK, weak_spectrum
from ..spectral.data import DEFAULT_TOLERANCE

USUAL_GAPS = 200  # so many are kept for the tolerance; more only for FAITHFUL
FAITHFUL = 0.01  # of a record's root mean square, which its modes may miss
SCANNED = 0.001  # likewise, for the harmonics beyond the last gap that is found
DROPPED_SHARE = 0.05  # of the tolerance, for the gaps that are left out
LOUDEST_NOISE = 0.02  # of the amplitude; however coarse the samples, larger modes are kept
SPARE_GAPS = 16  # found beyond those that may be kept, to see what leaving them out costs
TRAPPING = 0.25  # a gap of this height holds waves back; to close it changes more than its energy


class Selection(NamedTuple):
    """The gaps that were found, those that are `kept`, and root mean squares of the profile."""

    spectrum: Spectrum
    kept: Indices
    importance: Floats
    size: float
    left_out: float
    allowed: float  # to be left out of a record


def _importance(spectrum: Spectrum, amplitude: float) -> Floats:
    """Return what q loses without each gap: its width, or more if the bands beside it are thin."""
    return np.maximum(spectrum.gaps, amplitude * np.minimum(spectrum.heights, 1))


def _energies(spectrum: Spectrum, period: float) -> Floats:
    """Return each gap's part of the mean of q², with half an ellipse for its action."""
    k = np.pi / period * np.arange(1, len(spectrum.gaps) + 1)
    return 2 * k * spectrum.gaps * spectrum.heights / period


def _tails(one: Period) -> Floats:
    """Return the mean square of the harmonics from each one on."""
    return np.append(np.cumsum(one.harmonics[::-1] ** 2)[::-1] / 2, 0) + one.beyond**2


def _goes_on(one: Period, spectrum: Spectrum, dominant: int) -> bool:
    """Tell whether the last gaps are far wider than their harmonics, as a steep sine wave's are."""
    count = len(spectrum.gaps)
    last = slice(max(count - dominant - SPARE_GAPS // 2, 0), count)
    linear = np.pad(one.harmonics, (0, count))[last] ** 2 / 2
    excess = np.maximum(_energies(spectrum, one.period)[last] - 4 * linear, 0).sum()
    return bool(excess > FAITHFUL**2 * _tails(one)[0])


def _scan(one: Period, budget: float, noise: float, most: int, fewest: int) -> Spectrum:
    """Find `fewest` gaps, and go on until the last are negligible, or far more than `most`."""
    jost, amplitude = Jost(one.profile), one.profile.amplitude
    weak = amplitude * one.period**2 < WEAK
    find = partial(weak_spectrum, jost) if weak else partial(Monodromy.spectrum_of, jost)
    # A narrow gap is as wide as its harmonic is high.
    strongest = np.argsort(-one.harmonics[:MAX_HARMONIC])[:most]
    floor = max(budget / most, noise / most, one.profile.error)
    highest = 1 + int(strongest[one.harmonics[strongest] > floor].max(initial=0))
    trapped = int(np.sqrt(2 * amplitude) * one.period / np.pi)
    limit = min(max(max(highest, most) * 5 // 4, trapped, fewest), MAX_HARMONIC) + SPARE_GAPS
    dominant = 1 + int(strongest[0])
    count = max(highest + dominant, trapped, fewest) + SPARE_GAPS
    while True:
        count = min(count, limit)
        spectrum = find(count)
        # Gaps open at sums of the harmonics, so they come back at least once in every `highest`.
        last = _importance(spectrum, amplitude)[-max(min(highest, count // 2), 4) :]
        if one.samples and count < MAX_HARMONIC and _goes_on(one, spectrum, dominant):
            count = limit = min(count + max(count // 2, dominant), MAX_HARMONIC)
            continue
        if count == limit or last.sum() <= budget / 4 or np.linalg.norm(last) < noise / 4:
            return spectrum
        count *= 2


def most_important(importance: Floats, budget: float, noise: float, most: int) -> Indices:
    """Drop the least important gaps while their sum is within the budget, or they are noise."""
    order = np.argsort(importance)
    ascending = importance[order]
    needed = (np.cumsum(ascending) > budget) & (np.sqrt(np.cumsum(ascending**2)) > noise)
    return np.sort(order[needed][-most:])


def select_gaps(one: Period, tol: float | None, max_gaps: int | None, ceiling: int) -> Selection:
    """Keep what `tol` or the noise calls for, and then what a record needs, up to `ceiling`."""
    profile, tails = one.profile, _tails(one)
    budget = DROPPED_SHARE * (tol or DEFAULT_TOLERANCE) * profile.amplitude
    noise = 0.0 if tol else min(profile.sample_error / 2, LOUDEST_NOISE * profile.amplitude)
    size, most = float(np.sqrt(tails[0])), max_gaps or USUAL_GAPS
    allowed = (
        max(FAITHFUL * size, 0.0 if tol else min(one.noise, size / 2)) if one.samples else np.inf
    )
    extended = bool(one.samples) and max_gaps is None
    fewest = int(np.sum(tails - tails[-1] > (SCANNED * size) ** 2)) if extended else 0
    spectrum = _scan(one, budget, noise, most, fewest)
    importance, energies = _importance(spectrum, profile.amplitude), _energies(spectrum, one.period)
    if max_gaps is None:
        most = min(most + int(np.sum(spectrum.heights > TRAPPING)) * (not extended), ceiling)
    kept = most_important(importance, budget, noise, most)
    unseen = tails[min(len(energies), len(tails) - 1)]
    if extended:
        rank = np.where(spectrum.heights > TRAPPING, size**2 + spectrum.heights, energies)
        order = np.argsort(rank)
        needed = order[unseen + np.cumsum(rank[order]) > allowed**2]
        needed = needed[spectrum.gaps[needed] > 0][-ceiling:]
        kept = np.sort(needed) if len(needed) > most else np.union1d(kept, needed)
    left_out = float(np.sqrt(unseen + np.delete(energies, kept).sum()))
    return Selection(spectrum, kept, importance, size, min(left_out, size), allowed)
