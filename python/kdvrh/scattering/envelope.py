"""A non-increasing bound on |ρ| along the real axis, from samples that miss none of its peaks."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from .._types import Floats
from .cells import TERMS
from .profile import Profile

PHASE_STEP = 2.0  # of k·width between samples: of two in a row, one is near a crest of sin(k·width)
SAFETY = 1.5  # covers a crest that falls between samples
PER_OCTAVE = 8
FLOOR = 1e-16  # |ρ| below this is rounding, for a profile that is not weak
LONG_PACKET = 48  # k·length of a run of cells; a shorter one, as at a cusp, has a broad spectrum
CHEAP_SAMPLES = 256  # worth taking anyway, since even samples give the tighter bound
WORK = 500_000  # cells times evenly spaced samples; past it an FFT says where to look
EVEN_SAMPLES = (64, 4096)  # the fewest and the most
MAX_TRANSFORM = 1 << 21
MAX_OCTAVES = 64


def _bandwidth(profile: Profile) -> float:
    """Return a k beyond which ρ has no peak too narrow for geometric sampling."""
    # A term T_n can follow exp(2iky) only while k·width is below about n/2.
    significant = np.abs(profile.series) > profile.error
    degree = (significant * np.arange(TERMS)).max(axis=1)
    widths = np.diff(profile.edges)
    reach = np.maximum(degree / 2, np.pi) / widths
    order = np.argsort(-reach)
    packet = reach[order] * np.cumsum(widths[order]) > LONG_PACKET
    cheap = min(reach.max(), CHEAP_SAMPLES * PHASE_STEP / widths.sum())
    return float(reach[order][packet].max(initial=cheap))


def _spectral_peaks(profile: Profile, start: float, stop: float) -> Floats:
    """Return the peak in each band of k of the Fourier transform, which ρ follows there."""
    lo, hi = profile.edges[[0, -1]]
    count = 1 << int(np.ceil(np.log2(min(2 * stop * (hi - lo) / np.pi + 2, MAX_TRANSFORM))))
    spectrum = np.abs(np.fft.rfft(profile(np.linspace(lo, hi, count, endpoint=False)), 2 * count))
    k = np.arange(len(spectrum)) * (np.pi / (2 * (hi - lo)))
    bands = start * 2 ** np.arange(0, np.log2(max(k[-1] / start, 1)), 1 / PER_OCTAVE)
    limits = np.unique(np.append(np.searchsorted(k, bands), len(k)))
    return np.array([k[i + spectrum[i:j].argmax()] for i, j in pairwise(limits)])


def reflection_envelope(
    profile: Profile, modulus: Callable[[Floats], Floats]
) -> tuple[Floats, Floats]:
    """Return ascending k and a bound on sup |ρ| beyond each; `modulus` computes |ρ|."""
    width = profile.edges[-1] - profile.edges[0]
    mass = float(profile.peaks @ np.diff(profile.edges))
    step = PHASE_STEP / width
    if mass == 0:
        return np.array([step]), np.zeros(1)

    # Below ∫|q|, even a weak profile reflects everything.
    octaves = np.log2(4 * step / min(step, mass)) + 4
    low = 4 * step * 2 ** -np.arange(0.5, octaves, 0.5)[::-1]
    top = max(_bandwidth(profile), 2 * np.sqrt(profile.amplitude))
    affordable = np.clip(WORK // len(profile.peaks), *EVEN_SAMPLES)
    count = int(np.clip(top / step, EVEN_SAMPLES[0], affordable))
    even = step * np.arange(4, count + 1)
    k = np.concatenate([low, even])
    size = modulus(k)

    # Further out ρ falls like 1/k² or faster, while it oscillates too quickly to follow.
    floor = FLOOR * min(1, mass * width)
    far: list[Floats] = [np.empty(0)]
    far_size: list[Floats] = [np.empty(0)]
    if even[-1] + step < top:
        far = [_spectral_peaks(profile, even[-1] + step, top)]
        far_size = [modulus(far[0])]
    ratios = 2 ** (np.arange(1, 2 * PER_OCTAVE + 1) / PER_OCTAVE)
    for octave in range(0, MAX_OCTAVES, 2):
        far.append(even[-1] * 2.0**octave * ratios)
        far_size.append(modulus(far[-1]))
        if far_size[-1][PER_OCTAVE:].max() <= floor:
            break
    far_k, order = np.unique(np.concatenate(far), return_index=True)
    weighted = np.pad(np.concatenate(far_size)[order] * far_k**2, (PER_OCTAVE // 2, PER_OCTAVE))
    crests = np.lib.stride_tricks.sliding_window_view(weighted, 3 * PER_OCTAVE // 2 + 1).max(axis=1)

    size = np.concatenate([size, crests / far_k**2])
    size[1 : len(k)] = np.maximum(size[1 : len(k)], size[: len(k) - 1])
    bound = np.maximum.accumulate(size[::-1])[::-1]
    return np.concatenate([k, far_k]), np.minimum(SAFETY * bound, 1)
