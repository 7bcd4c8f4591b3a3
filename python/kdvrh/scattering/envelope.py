"""A non-increasing bound on |ρ| along the real axis, from samples that miss none of its peaks.

b is the Fourier transform of a function with the profile's support, so even samples at a step set
by that length see every peak. They are needed as far as the profile's own spectrum reaches, and
then for its sums of frequencies. A sum at k has a part above k/2, which bounds it. Even sampling
goes on while that bound matters, and where it costs too much the bound enters the envelope.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._support.types import Floats
from ..profiles.piecewise import TERMS
from ..profiles.profile import Profile
from ..profiles.tails import Tail

PHASE_STEP = 2.0  # of k·width between samples: of two in a row, one is near a crest of sin(k·width)
SAFETY = 1.5  # covers a crest that falls between samples
PER_OCTAVE = 8
FLOOR = 1e-16  # |ρ| below this is rounding, for a profile that is not weak
ROUNDING = 4e-15  # of 2k·b, over ∫|q|
LONG_PROFILE = 100.0  # ∫|q| over the root of the amplitude; a shorter one has little rounding
LONG_PACKET = 48  # k·length of a run of cells; a shorter one, as at a cusp, has a broad spectrum
CHEAP_SAMPLES = 256  # worth taking anyway, since even samples give the tighter bound
WORK = 500_000  # cells times evenly spaced samples; past it an FFT says where to look
MOST_WORK = 60_000_000  # the same, where sums of frequencies must be found; some seconds
EVEN_SAMPLES = (64, 4096)  # the fewest and the most, within WORK
SUM_GAIN = 2.0  # a sum over its part, in units of amplitude/k²; ten times that of a plain harmonic
MAX_TRANSFORM = 1 << 21
MAX_OCTAVES = 64


class Envelope(NamedTuple):
    """Ascending k, a bound on |ρ| from each k onwards, and a bound on |ρ| around each."""

    k: Floats
    bound: Floats
    local: Floats


class _Ruler:
    """Counts even samples from zero. They thin out where the profile's tails no longer reflect."""

    def __init__(self, tails: dict[int, Tail]) -> None:
        self._k = np.union1d(tails[1].wavenumbers, tails[-1].wavenumbers)
        widths = sum(tail.end(self._k) for tail in tails.values())
        self.steps: Floats = PHASE_STEP / np.asarray(widths)
        self._counts = np.append(0, np.cumsum(np.diff(self._k) / self.steps[:-1]))

    def count(self, k: float) -> int:
        i = np.searchsorted(self._k, k, side="right") - 1
        return int(self._counts[i] + (k - self._k[i]) / self.steps[i])

    def samples(self, first: int, last: int) -> Floats:
        counts = np.arange(first, last + 1)
        i = np.searchsorted(self._counts, counts, side="right") - 1
        return self._k[i] + (counts - self._counts[i]) * self.steps[i]


def _bandwidth(profile: Profile, step: float) -> float:
    """Return a k beyond which the profile has no peak too narrow for geometric sampling."""
    # A term T_n can follow exp(2iky) only while k·width is below about n/2.
    significant = np.abs(profile.series) > profile.error
    degree = (significant * np.arange(TERMS)).max(axis=1)
    widths = np.diff(profile.edges)
    reach = np.maximum(degree / 2, np.pi) / widths
    order = np.argsort(-reach)
    packet = reach[order] * np.cumsum(widths[order]) > LONG_PACKET
    return float(reach[order][packet].max(initial=min(reach.max(), CHEAP_SAMPLES * step)))


def _spectral_peaks(profile: Profile, start: float, stop: float) -> Floats:
    """Return the peak in each band of k of the Fourier transform, which ρ follows there."""
    lo, hi = profile.edges[[0, -1]]
    count = 1 << int(np.ceil(np.log2(min(2 * stop * (hi - lo) / np.pi + 2, MAX_TRANSFORM))))
    spectrum = np.abs(np.fft.rfft(profile(np.linspace(lo, hi, count, endpoint=False)), 2 * count))
    k = np.arange(len(spectrum)) * (np.pi / (2 * (hi - lo)))
    bands = start * 2 ** np.arange(0, np.log2(max(k[-1] / start, 1)), 1 / PER_OCTAVE)
    limits = np.unique(np.append(np.searchsorted(k, bands), len(k)))
    return np.array([k[i + spectrum[i:j].argmax()] for i, j in pairwise(limits)])


def _far_samples(
    modulus: Callable[[Floats], Floats], start: float, peaks: Floats, floor: float
) -> tuple[Floats, Floats]:
    """Return k and the crests of |ρ|, which falls like 1/k² or faster while it oscillates."""
    k, size = [peaks], [modulus(peaks)]
    ratios = 2 ** (np.arange(1, 2 * PER_OCTAVE + 1) / PER_OCTAVE)
    for octave in range(0, MAX_OCTAVES, 2):
        k.append(start * 2.0**octave * ratios)
        size.append(modulus(k[-1]))
        if size[-1][PER_OCTAVE:].max() <= floor:
            break
    far, order = np.unique(np.concatenate(k), return_index=True)
    weighted = np.pad(np.concatenate(size)[order] * far**2, (PER_OCTAVE // 2, PER_OCTAVE))
    crests = np.lib.stride_tricks.sliding_window_view(weighted, 3 * PER_OCTAVE // 2 + 1).max(axis=1)
    return far, crests / far**2


def _onwards(size: Floats) -> Floats:
    return np.maximum.accumulate(size[::-1])[::-1]


def _sums(k: Floats, size: Floats, first: int, amplitude: float, mass: float) -> Floats:
    """Return a bound on the sums of frequencies at k[first:], from the sizes at half of each k."""
    parts = _onwards(size)[np.maximum(np.searchsorted(k, k[first:] / 2, side="right") - 1, 0)]
    # Near total reflection |ρ| understates a part, but the mass still bounds it.
    parts = np.where(parts > 0.5, np.maximum(parts, mass / k[first:]), parts)
    return parts * np.minimum(SUM_GAIN * amplitude / k[first:] ** 2, 1)


def reflection_envelope(
    profile: Profile, tails: dict[int, Tail], amplitude: float, modulus: Callable[[Floats], Floats]
) -> Envelope:
    """Bound the |ρ| that `modulus` computes; `amplitude` includes whatever the profile lies on."""
    ruler = _Ruler(tails)
    step, cells = float(ruler.steps[0]), len(profile.peaks)
    mass = float(profile.peaks @ np.diff(profile.edges))
    if mass == 0:
        return Envelope(np.array([step]), np.zeros(1), np.zeros(1))
    floor = FLOOR * min(1, mass * PHASE_STEP / step)

    # Below ∫|q|, even a weak profile reflects everything.
    octaves = np.log2(4 * step / min(step, mass)) + 4
    low = 4 * step * 2 ** -np.arange(0.5, octaves, 0.5)[::-1]
    top = max(_bandwidth(profile, float(ruler.steps[-1])), 2 * np.sqrt(amplitude))
    count = int(np.clip(ruler.count(top), EVEN_SAMPLES[0], np.clip(WORK // cells, *EVEN_SAMPLES)))
    near = np.concatenate([low, ruler.samples(4, count)])
    near_size = modulus(near)
    peaks = _spectral_peaks(profile, near[-1], top) if count < ruler.count(top) else np.empty(0)
    far, far_size = _far_samples(modulus, near[-1], peaks[peaks > near[-1]], floor)

    while True:
        k, size = np.concatenate([near, far]), np.concatenate([near_size, far_size])
        sums = _sums(k, size, len(near), amplitude, mass)
        (hidden,) = np.nonzero(sums > SAFETY * np.maximum(_onwards(far_size), floor))
        if not hidden.size:
            break
        last = ruler.count(far[min(hidden[-1] + 1, len(far) - 1)]) + 1
        if last * cells > MOST_WORK:
            far_size = np.maximum(far_size, sums)
            if sums[-1] > floor:
                far, far_size = np.append(far, 2 * far[-1]), np.append(far_size, 0)
            continue
        more = ruler.samples(count + 1, last)
        near, near_size, count = np.append(near, more), np.append(near_size, modulus(more)), last
        far, far_size = _far_samples(modulus, near[-1], peaks[peaks > near[-1]], floor)

    size[1 : len(near)] = np.maximum(near_size[1:], near_size[:-1])
    # The rounding of a long profile would pass for a jump, and keep contours going to huge k.
    rounded = (size < ROUNDING / 8 * mass / (2 * k)) & (k > 2 * np.sqrt(amplitude))
    rounded &= mass > LONG_PROFILE * np.sqrt(amplitude)
    bound = np.minimum(
        SAFETY * _onwards(np.where(rounded, size * np.minimum(amplitude / k**2, 1) ** 2, size)), 1
    )
    # Between its peaks ρ holds only rounding, and the fit's errors, which add up at random.
    noise = (ROUNDING * mass + profile.error * PHASE_STEP / step / np.sqrt(cells)) / (2 * near)
    local = np.minimum(SAFETY * size[: len(near)], 1) * (size[: len(near)] > noise)
    return Envelope(k, bound, np.append(local, bound[len(near) :]))
