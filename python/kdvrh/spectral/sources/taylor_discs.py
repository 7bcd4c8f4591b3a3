"""A reflection coefficient given as a function, turned into Taylor series on a chain of discs.

The discs are centred on the positive real axis, each as large as ρ and log τ allow. Finding them
checks that ρ is analytic, shows how high a lens may go, and leaves data that can be stored.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._support.types import Complexes, Floats

Function = Callable[[Complexes], Complexes]

TERMS = 64
STRIDE = 0.5  # of the radius, from one centre to the next
CEILING = 0.4  # of the radius; with the stride, it keeps every point within half of it
# Radii, within which the logarithm at zero would spoil a series. This, TERMS and STRIDE say what
# saved discs mean, so a change to one needs a new version of the file format.
NEAR_ZERO = 3.0
MOST_DISCS = 4000
LARGEST_GROWTH = 30.0  # of |ρ| on a circle over its peak on the axis; it multiplies the noise
NOISE = 4e-15  # coefficients under this, relative to the values, are taken for rounding
SMALLEST_RADIUS = 1e-7  # of the first one tried, or of the centre; below it ρ is not analytic
CIRCLE = np.exp(2j * np.pi * (np.arange(2 * TERMS) + 0.5) / (2 * TERMS))


class TaylorDiscs(NamedTuple):
    """Series in (k - centre)/radius.

    If τ `vanishes` at 0, each disc with centre < NEAR_ZERO·radius holds log(τ/k²), not log τ.
    """

    centres: Floats
    radii: Floats
    rho: Complexes
    log_tau: Complexes
    rho_error: Floats
    log_tau_error: Floats
    vanishes: bool


def _series(values: Complexes, allowed: float) -> tuple[Complexes, float] | None:
    """Return the Taylor coefficients and their error, unless the negative powers show."""
    coefficients = np.fft.fft(values) / (2 * TERMS)
    error = float(np.abs(coefficients[-TERMS // 2 :]).max())
    shift = np.exp(-1j * np.pi * np.arange(TERMS) / (2 * TERMS))
    return (coefficients[:TERMS] * shift, 3 * error) if error <= allowed else None


def cover(
    rho: Function,
    tau: Function | None,
    end: float,
    radius: float,
    peak: float,
    noise: Callable[[float], float],
) -> TaylorDiscs:
    """Cover [0, end], starting from discs of `radius`.

    `tau` is τ where it is known better than 1 - ρ(k)ρ(-k). `peak` is the largest |ρ| on the axis,
    and `noise(k)` the error of ρ near k beyond rounding.
    """
    vanishes = bool(1 - abs(rho(np.array([radius * 1e-12 + 0j]))[0]) < 1e-13)

    def fit(centre: float, radius: float) -> tuple[Complexes, Complexes, float, float] | None:
        k = centre + radius * CIRCLE
        values = rho(k)
        largest = float(np.abs(values).max())
        if not largest <= LARGEST_GROWTH * peak:
            return None
        allowed = NOISE * largest + noise(centre)
        # Conjugation reverses the circle, and ρ(-k) = conj ρ(conj k).
        taus = 1 - values * values[::-1].conj() if tau is None else tau(k)
        lost = (NOISE + allowed * largest) / (1 if tau else np.abs(taus).min())
        logs = np.log(taus / k**2 if vanishes and centre < NEAR_ZERO * radius else taus)
        logs = logs.real + 1j * np.unwrap(logs.imag)
        logs -= 2j * np.pi * np.round(logs.imag.mean() / (2 * np.pi))
        first = _series(values, allowed)
        second = _series(logs, min(1e-4, lost + NOISE * np.abs(logs).max()))
        return first and second and (first[0], second[0], first[1], second[1])

    rows: list[tuple[object, ...]] = []
    last, previous, smallest = 0.0, 0.0, SMALLEST_RADIUS * radius
    while not rows or (last < end and len(rows) < MOST_DISCS):
        centre = last + STRIDE * min(radius, previous)
        with np.errstate(all="ignore"):
            found = fit(centre, radius)
        if found is None:
            radius /= 1.25
            if radius < max(smallest, SMALLEST_RADIUS * centre):
                raise ValueError(
                    f"reflection is not analytic near k = {centre:.6g}, or |ρ| reaches 1 there; "
                    "give a formula that holds for complex k, without abs, real or conj"
                )
            continue
        rows.append((centre, radius, *found))
        last, previous, radius = centre, radius, 1.25 * radius
    centres, radii, rhos, log_taus, rho_errors, tau_errors = map(np.array, zip(*rows, strict=True))
    return TaylorDiscs(centres, radii, rhos, log_taus, rho_errors, tau_errors, vanishes)
