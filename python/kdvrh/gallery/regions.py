"""A profile with the discrete Fourier transform of each region in which only swell is left."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from .._support.types import Floats
from ..solution import Solution

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Interval = tuple[float, float]

FAINT = 0.01  # of the background's amplitude; a region begins where a soliton's tail is this low
PADDED = 1 << 17  # points of a transform, which sets how finely its peaks are placed
LINE_WIDTH = 0.6
HEADROOM = 0.7  # of the profile's range, added above it for the insets


def listed(values: Floats, digits: int = 4) -> str:
    """Write numbers with commas between them."""
    return ", ".join(f"{value:.{digits}g}" for value in np.ravel(values))


def regions(q: Solution, t: float, x: Floats, tail: Interval) -> list[Interval]:
    """Return the n + 2 stretches of `x` that are clear of the `tail` and of the solitons."""
    kappa, tracks = q.solitons.kappa, q.soliton_tracks(t)
    reach = np.log(8 * kappa**2 / (FAINT * q.background.amplitudes.sum())) / (2 * kappa)
    ends = [x[0], *tail, *np.column_stack([tracks - reach, tracks + reach]).ravel(), x[-1]]
    return list(zip(ends[::2], ends[1::2], strict=True))


def amplitude_spectrum(x: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Return wavenumbers and the amplitudes at them, from even samples under a Hann window."""
    window = np.hanning(len(x))
    transform = np.fft.rfft((values - np.average(values, weights=window)) * window, PADDED)
    return 2 * np.pi * np.fft.rfftfreq(PADDED, x[1] - x[0]), 2 * np.abs(transform) / window.sum()


def highest_peaks(wavenumbers: Floats, amplitudes: Floats, count: int) -> Floats:
    """Return, in ascending order, where the `count` highest local maxima are."""
    middle = amplitudes[1:-1]
    peaks = 1 + np.flatnonzero((middle > amplitudes[:-2]) & (middle >= amplitudes[2:]))
    return np.sort(wavenumbers[peaks[np.argsort(amplitudes[peaks])[-count:]]])


def with_insets(ax: "Axes", q: Solution, x: Floats, t: float, tail: Interval) -> Iterator[str]:
    """Draw q(x, t), shade the regions, and put each one's transform above it."""
    values, background = q(x, t), q.background
    ax.plot(x, values, linewidth=LINE_WIDTH)
    low, span = values.min(), np.ptp(values)
    ax.set(xlabel="x", ylabel="q", xmargin=0, ylim=(low - span / 20, low + (1 + HEADROOM) * span))
    ax.set_title(f"t = {t:g}", loc="left")
    stretches = regions(q, t, x, tail)
    width = min(0.17, 0.72 / len(stretches))
    for index, (left, right) in enumerate(stretches):
        inside = (x >= left) & (x <= right)
        wavenumbers, amplitudes = amplitude_spectrum(x[inside], values[inside])
        colour = f"C{index + 1}"
        ax.axvspan(left, right, ymax=0.6, color=colour, alpha=0.15, linewidth=0)
        start = 0.045 + index * (0.94 - width) / (len(stretches) - 1)
        inset = ax.inset_axes((start, 0.74, width, 0.23))
        shown = wavenumbers < 1.5 * background.wavenumbers[-1]
        inset.plot(wavenumbers[shown], amplitudes[shown], color=colour, linewidth=1)
        for wavenumber in background.wavenumbers:
            inset.axvline(wavenumber, color="0.3", linestyle=":", linewidth=0.8)
        top = 1.25 * background.amplitudes.max()
        inset.set(xmargin=0, ylim=(0, top))
        inset.set_xlabel("wavenumber", fontsize=7, labelpad=0)
        inset.text(0.03, 0.8, "|DFT|", fontsize=7, transform=inset.transAxes)
        inset.tick_params(labelsize=6, length=2, pad=1)

        far = Solution(background=q.far_field(index), tol=q.tol)
        yield (
            f"t = {t:g}, region {index}, x from {left:.0f} to {right:.0f}: DFT peaks at "
            f"{listed(highest_peaks(wavenumbers, amplitudes, background.genus))}; phases "
            f"{listed(far.background.phases, 3)}; "
            f"|q - far field| <= {np.abs(values[inside] - far(x[inside], t)).max():.1e}"
        )
