"""What is done to samples on request: dropouts filled, and a level or a trend taken off."""

import numpy as np

from .._support.types import Floats

UNEVEN = 0.05  # of a step; times that were rounded for printing stay within it
LONGEST_FILL = 5  # samples; a spline across more would invent a wave
MOSTLY = 0.6  # of the steps must be single ones, or the record is not an even one with dropouts
QUIET_SHARE = 0.05  # of a record, at each end, from which the still level is taken
SLOPE_HARMONICS = 15  # enough to outvote a wave's own, and few enough to lie below a sea's


def missing_samples(grid: Floats) -> np.ndarray:
    """Count the samples that each step of an even grid leaves out; none if it is uneven."""
    steps = np.diff(grid)
    ratios = steps / np.quantile(steps, 0.5, method="lower")
    counts = np.round(ratios)
    even = (np.abs(ratios - counts) <= UNEVEN * counts).all() and (counts == 1).mean() >= MOSTLY
    return (counts - 1).astype(int) if even else np.zeros(len(steps), int)


def filled(grid: Floats, values: Floats, missing: np.ndarray) -> tuple[Floats, Floats]:
    """Put `missing` samples in each step of a rising grid, from a cubic spline."""
    from scipy.interpolate import CubicSpline

    gaps = np.flatnonzero(missing)
    new = np.concatenate([np.linspace(grid[i], grid[i + 1], missing[i] + 2)[1:-1] for i in gaps])
    places = np.repeat(gaps + 1, missing[gaps])
    return np.insert(grid, places, new), np.insert(values, places, CubicSpline(grid, values)(new))


def _ends(array: Floats) -> tuple[Floats, Floats]:
    count = max(1, round(QUIET_SHARE * len(array)))
    return array[:count], array[-count:]


def still_level(values: Floats, periodic: bool) -> float:
    """Return the mean of periodic samples, or else the median of the two quiet ends."""
    return float(values.mean() if periodic else np.median(np.append(*_ends(values))))


def trend_slope(grid: Floats, values: Floats, periodic: bool) -> float:
    """Return the slope of a drift. A least-squares line would take part of the waves with it."""
    if not periodic:
        (t0, t1), (y0, y1) = (map(np.median, _ends(array)) for array in (grid, values))
        return float((y1 - y0) / (t1 - t0))
    # A slope puts a known share in every harmonic, and waves fill few of the lowest ones.
    even = np.linspace(grid[0], grid[-1], len(grid))
    ramp, record = (
        np.fft.rfft(array)[1 : SLOPE_HARMONICS + 1]
        for array in (even - even[0], np.interp(even, grid, values))
    )
    return float(np.median((record / ramp).real))
