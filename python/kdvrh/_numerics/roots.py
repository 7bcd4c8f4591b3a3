"""Many bracketed roots at once, by Chandrupatla's blend of bisection and inverse interpolation."""

from collections.abc import Callable

import numpy as np

from .._support.constants import EPSILON
from .._support.types import Floats, Indices

MAX_ITERATIONS = 200  # bisection alone would need about 60 for each bracket met here


def find_roots(
    function: Callable[[Floats, Indices], Floats],
    ends: tuple[Floats, Floats],
    values: tuple[Floats, Floats],
    resolution: float = 0.0,
) -> Floats:
    """Return a root in each bracket, to the last bit or to within `resolution`.

    `function(x, which)` evaluates the brackets numbered `which`; `values` are those at the `ends`.
    """
    (a, b), (fa, fb) = ends, values
    roots, which = np.empty(len(a)), np.arange(len(a))
    fraction = np.full(len(a), 0.5)
    with np.errstate(all="ignore"):  # a failed interpolation falls back on bisection
        for _ in range(MAX_ITERATIONS):
            if not which.size:
                break
            x = a + fraction * (b - a)
            fx = function(x, which)
            same = (fx < 0) == (fa < 0)
            c, fc = np.where(same, a, b), np.where(same, fa, fb)
            b, fb = np.where(same, b, a), np.where(same, fb, fa)
            a, fa = x, fx

            secant = fa / (fa - fb)
            roots[which] = np.where(np.isfinite(secant), a + np.clip(secant, 0, 1) * (b - a), a)
            margin = (EPSILON * np.abs(a) + resolution) / np.abs(b - a)
            xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
            quadratic = secant * fc / (fc - fb) + (c - a) / (b - a) * fa / (fc - fa) * fb / (
                fc - fb
            )
            trusted = (phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi)
            fraction = np.clip(np.where(trusted, quadratic, 0.5), margin, 1 - margin)
            going = (margin < 0.5) & (fa != 0)
            if not going.all():
                a, b, fa, fb, fraction, which = (v[going] for v in (a, b, fa, fb, fraction, which))
    return roots
