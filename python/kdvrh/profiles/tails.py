"""Slowly decaying tails, cut off for each k where they no longer reflect it.

A tail like 1/x⁴ reaches rounding only thousands of widths out, and off the real axis the noise in b
grows like exp(2 Im k · that distance). But a smooth tail at y reflects only |k| under some 50/y.
For larger k it can be tapered away: that multiplies a by a phase and divides b by the same one, so
the product ab stays as it is.
"""

from typing import NamedTuple

import numpy as np

from .._numerics.chebyshev import analyse, nodes
from .._support.types import Floats
from .piecewise import NEGLIGIBLE, NODES, TERMS, peaks
from .profile import Profile

CORE_SHARE = 0.99  # of ∫q², which defines the radius of the core
LONG_TAIL = 24.0  # core radii; an exponential tail is at rounding after about 12
SHORTEST_TAIL = 6.0  # core radii
TAPER_WIDTHS = 11.0  # from the centre to the end of a taper
TAPER_MIDDLE = 6.0  # widths from the centre, where erfc then differs from 2 by rounding
TRIAL_WAVENUMBERS = np.array([4.0, 4.5, 5.0, 6.0, 8.0, 12.0])  # times the taper's width
SAMPLES_PER_CELL = 16
SAMPLE_COUNTS = (512, 1 << 16)  # the fewest and the most
MOST_ORDERS = 8  # of scattering; a tail that needs more is no small perturbation
QUIET = 8.0  # times the profile's own error: a reflection that counts as none


class Tail(NamedTuple):
    """The ways to end one side of a profile: from each k on, it may end at that distance."""

    sign: int  # +1 on the right
    wavenumbers: Floats  # ascending from zero
    ends: Floats  # descending from the profile's own

    def end(self, k: Floats) -> Floats:
        """Return the shortest end that holds at each real k."""
        return self.ends[np.searchsorted(self.wavenumbers, k, side="right") - 1]


def taper(distance: Floats, end: float) -> Floats:
    """Return the factor that falls from 1 at the centre to 0 at `end`."""
    from scipy.special import erfc

    return erfc(distance * (TAPER_WIDTHS / end) - TAPER_MIDDLE) / 2


def tapered(profile: Profile, sign: int, end: float) -> Profile:
    """Return the profile with one tail brought smoothly to zero at that distance."""
    steps = sign * np.linspace(0, end, 2 * int(TAPER_WIDTHS) + 1)
    edges = np.union1d(profile.edges[sign * profile.edges < end], steps)
    y = edges[:-1, None] + np.outer(np.diff(edges) / 2, 1 + nodes(NODES))
    series = analyse(profile(y) * taper(sign * y, end))[:, :TERMS].copy()
    return Profile(
        profile.centre, edges, series, peaks(series), profile.error, profile.sample_error
    )


def _reflected_up_to(profile: Profile, sign: int, end: float, first: bool) -> float:
    """Return the k beyond which what lies between this taper and the last reflects nothing."""
    y = sign * profile.edges
    near, far = np.minimum(y[:-1], y[1:]), np.maximum(y[:-1], y[1:])
    removed = profile.peaks * (1 - taper(far, end)) * (near < 2 * end) > profile.error
    finest = np.diff(profile.edges)[removed].min(initial=end)
    count = max(SAMPLE_COUNTS[0], SAMPLES_PER_CELL * 2 * end / finest)
    if count > SAMPLE_COUNTS[1]:
        return np.inf
    distance, step = np.linspace(0, 2 * end, 1 << int(np.ceil(np.log2(count))), retstep=True)
    window = (1 if first else taper(distance, 2 * end)) - taper(distance, end)
    k = np.pi * np.fft.rfftfreq(len(distance), float(step))
    trials = TRIAL_WAVENUMBERS * (TAPER_WIDTHS / end)
    values, quiet = profile(sign * distance), QUIET * profile.error
    # Each order of scattering holds one more factor q/k², and so has a wider spectrum.
    terms, passed = np.tile(values * window, (len(trials), 1)), np.ones(len(trials), bool)
    for _ in range(MOST_ORDERS):
        rest = np.fft.irfft(np.fft.rfft(terms) * (k > trials[:, None]))
        passed &= np.abs(rest).max(axis=1) <= quiet
        terms *= np.outer(passed / trials**2, values)
        if np.abs(terms).max() <= quiet:
            break
    passed &= np.abs(terms).max(axis=1) <= quiet
    return float(trials[passed].min(initial=np.inf))


def whole_tails(profile: Profile) -> dict[int, Tail]:
    """Return tails that every k sees to their ends, by their signs."""
    ends = {1: profile.edges[-1:], -1: -profile.edges[:1]}
    return {sign: Tail(sign, np.zeros(1), end) for sign, end in ends.items()}


def find_tails(profile: Profile) -> dict[int, Tail]:
    """Return the tail on each side, by its sign, with every shorter ending that it allows."""
    energies = profile.peaks**2 * np.diff(profile.edges)
    distances = np.maximum(np.abs(profile.edges[:-1]), np.abs(profile.edges[1:]))
    order = np.argsort(distances)
    total = np.cumsum(energies[order])
    radius = distances[order[np.searchsorted(total, CORE_SHARE * total[-1])]]
    tails = whole_tails(profile)
    for sign, tail in tails.items():
        wavenumbers, ends = [0.0], tail.ends.tolist()
        while ends[0] > LONG_TAIL * radius and ends[-1] > 2 * SHORTEST_TAIL * radius:
            k = _reflected_up_to(profile, sign, ends[-1] / 2, len(ends) == 1)
            if k == np.inf:
                break
            wavenumbers.append(max(k, wavenumbers[-1]))
            ends.append(ends[-1] / 2)
        tails[sign] = Tail(sign, np.array(wavenumbers), np.array(ends))
    return tails


def lost_mass(profile: Profile) -> float:
    """Return about ∫|q| over the tails that were cut off at rounding."""
    floor, total = NEGLIGIBLE * profile.amplitude, 0.0
    for end in profile.edges[[0, -1]]:
        outer = np.maximum(end * profile.edges[1:], end * profile.edges[:-1]) > end**2 / 2
        halfway = profile.peaks[outer]
        if floor and halfway.size:  # the tail goes on falling as it did over its outer half
            total += floor * abs(end) / np.log(max(halfway.max() / floor, 2))
    return total
