"""Curves with prescribed wavenumbers: a cnoidal wave's, and that of a subset of modes."""

import numpy as np

from .._types import Floats, Indices
from .abel import abel_map
from .curve import Curve

THINNEST_BAND = 1e-90  # over its gap; the edge b then stays within the range of a background
MATCHED = 1e-13  # relative error in the spacing of the wavenumbers
MAX_STEPS = 60
DIFFERENCE_STEP = 1e-6  # in the logarithm of a band's length
LONGEST_STEP = 8.0  # likewise


def cnoidal_lengths(height: float, wavelength: float) -> Floats:
    """Return the band and the gap of the wave with this height, from trough to crest."""
    from scipy.optimize import brentq
    from scipy.special import elliprf

    gap = height / 2
    wanted = wavelength * np.sqrt(gap) / 2  # K(m)√m, with m = gap/(band + gap)

    def excess(log_ratio: float) -> float:
        ratio = np.exp(log_ratio)
        return float(np.log(elliprf(0, ratio, 1 + ratio) / wanted))

    lowest = np.log(THINNEST_BAND)
    if not excess(lowest) > 0 > excess(-lowest):
        raise ValueError(
            f"wavelength·√height is {wavelength * np.sqrt(height):.3g}, outside the range 1e-44 to "
            "290 of a cnoidal wave. Check the units; crests further apart than that are solitons"
        )
    return gap * np.array([np.exp(brentq(excess, lowest, -lowest, xtol=1e-16, rtol=9e-16)), 1])


def close_gaps(lengths: Floats, kept: Indices) -> Floats:
    """Return the lengths with only the ascending gaps `kept`; the others join the bands."""
    if not kept.size:
        return np.empty(0)
    starts = np.column_stack([np.append(0, 2 * kept[:-1] + 2), 2 * kept + 1]).ravel()
    return np.add.reduceat(lengths[: 2 * kept[-1] + 2], starts)


def match_wavenumbers(lengths: Floats, wavenumbers: Floats) -> Floats:
    """Return lengths with the same gaps, and the bands that give them these wavenumbers.

    This is Broyden's iteration in the logarithms of the bands.
    """
    wanted = np.diff(wavenumbers, prepend=0)

    def with_bands(log_bands: Floats) -> Floats:
        return np.column_stack([np.exp(log_bands), lengths[1::2]]).ravel()

    def residual(log_bands: Floats) -> Floats:
        found = abel_map(Curve(with_bands(log_bands)))[1].wavenumbers
        return np.log(np.diff(found, prepend=0) / wanted)

    def differences(log_bands: Floats, here: Floats) -> Floats:
        nudged = log_bands + DIFFERENCE_STEP * np.eye(len(here))
        return np.column_stack([residual(each) - here for each in nudged]) / DIFFERENCE_STEP

    point = np.log(lengths[::2])
    here = residual(point)
    # Between narrow gaps, a band's length is the step in the square of half the wavenumber.
    jacobian: Floats = np.diag(1 / (1 + np.log1p(lengths[1::2] / lengths[::2])))
    jacobian -= np.tril(np.outer(1 / (2 * np.cumsum(lengths)[1::2]), lengths[::2]))
    for _ in range(MAX_STEPS):
        if np.abs(here * wanted / wavenumbers).max() < MATCHED:
            return with_bands(point)
        step = -np.linalg.solve(jacobian, here)
        step *= min(1, LONGEST_STEP / np.abs(step).max())
        there = residual(point + step)
        if np.linalg.norm(there) < np.linalg.norm(here):
            jacobian += np.outer(there - here - jacobian @ step, step) / (step @ step)
        else:
            jacobian = differences(point, here)
            step = -np.linalg.solve(jacobian, here)
            step *= min(1, LONGEST_STEP / np.abs(step).max())
            for _ in range(MAX_STEPS):
                there = residual(point + step)
                if np.linalg.norm(there) < np.linalg.norm(here):
                    break
                step /= 2
        point, here = point + step, there
    raise ValueError(
        "no wave train was found with these modes' amplitudes and wavenumbers; choose other modes"
    )
