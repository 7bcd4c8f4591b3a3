"""Curves with prescribed wavenumbers: a cnoidal wave's, and that of a subset of modes."""

from typing import Any, cast

import numpy as np

from .._support.types import Floats, Indices
from .abel import abel_map
from .curve import Curve

THINNEST_BAND = 1e-90  # over its gap; the edge b then stays within the range of a background
MATCHED = 1e-13  # relative error in the spacing of the wavenumbers
DIFFERENCE_STEP = 1e-6  # in the logarithm of a band's length
FIRST_STEP = 2.0  # likewise, as a root mean square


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
    """Return lengths with the same gaps, and the bands that give them these wavenumbers."""
    from scipy.optimize import approx_fprime, root

    wanted, bands, gaps = np.diff(wavenumbers, prepend=0), lengths[::2], lengths[1::2]

    def with_bands(logs: Floats) -> Floats:  # they start at 1, which sets the scale of a step
        return np.column_stack([bands * np.exp(logs - 1), gaps]).ravel()

    def mismatch(logs: Floats) -> Floats:
        found = abel_map(Curve(with_bands(logs)))[1].wavenumbers
        return np.log(np.diff(found, prepend=0) / wanted)

    def residual(logs: Floats) -> Floats:  # the solver has no other way to hear "close enough"
        values = mismatch(logs)
        return values * ~(np.abs(values * wanted / wavenumbers).max() < MATCHED)

    def jacobian(logs: Floats) -> Floats:
        if (logs != 1).any():
            return np.atleast_2d(approx_fprime(logs, cast(Any, mismatch), DIFFERENCE_STEP))
        # Between narrow gaps, a band's length is the step in the square of half the wavenumber.
        below = np.tril(np.outer(1 / (2 * np.cumsum(lengths)[1::2]), bands))
        return np.diag(1 / (1 + np.log1p(gaps / bands))) - below

    start = np.ones(len(bands))
    options: Any = {"xtol": 0.0, "factor": FIRST_STEP, "diag": start}
    solution = root(residual, start, jac=jacobian, method="hybr", options=options)
    if solution.fun.any():
        raise ValueError(
            "no wave train was found with these modes' amplitudes and wavenumbers; "
            "choose other modes"
        )
    return with_bands(solution.x)
