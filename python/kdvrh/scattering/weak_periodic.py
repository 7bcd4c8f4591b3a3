"""The gaps of a weak periodic profile, with errors relative to the profile rather than to λ.

The scattering coefficients of one period keep their relative accuracy however weak it is. Near the
j-th gap write k·period = jπ + p, ζ = -ib·exp(ik·period - ijπ) and σ = |a| sin(p - arg a). Then
Δ² - 1 = |ζ|² - σ², and at the Dirichlet eigenvalue σ = Re ζ.
"""

import numpy as np

from .._numerics.chebyshev import analyse, nodes
from .._numerics.roots import find_roots
from .._support.constants import EPSILON
from .._support.types import Complexes, Floats, Indices
from .jost_solutions import Jost
from .monodromy import Dirichlet, Spectrum

WEAK = 0.3  # amplitude·period² below which each iteration gains more than a digit
ITERATIONS = 14
GAP_NODES = 8  # (Δ² - 1) over its two zeros is nearly constant, so few are needed


def _bottom(jost: Jost, period: float) -> float:
    def excess(energy: Floats, _: object) -> Floats:
        return np.trace(jost.transfer(energy).real, axis1=1, axis2=2) - 2

    ends = np.array([-1 / period**2]), np.array([1 / period**2])
    values = excess(ends[0], None), excess(ends[1], None)
    return float(find_roots(excess, ends, values, EPSILON / period**2)[0])


def weak_spectrum(jost: Jost, count: int) -> Spectrum:
    """Return the first `count` gaps of a profile with amplitude·period² below WEAK."""
    period = float(jost.edges[-1] - jost.edges[0])
    centres = np.pi * np.arange(1, count + 1)

    def coefficients(p: Floats) -> tuple[Complexes, Complexes]:
        a, reflected, _ = jost.coefficients((centres + p) / period)
        return a, -1j * reflected * np.exp(-1j * p)

    p: Floats = np.zeros((3, count))  # at each gap's bottom, its eigenvalue and its top
    for _ in range(ITERATIONS):
        a, zeta = coefficients(p)
        sigma = np.array([-np.abs(zeta[0]), zeta[1].real, np.abs(zeta[2])])
        p = np.angle(a) + np.arcsin(sigma / np.abs(a))
    parts = np.maximum(np.diff(p, axis=0), 0)
    width, larger = parts.sum(axis=0), parts.max(axis=0)

    # The distance to the nearer edge would lose half its digits in that subtraction. It follows
    # from Δ² - 1 = (Im ζ)², divided by the other distance and by a smooth factor.
    s = nodes(GAP_NODES)[:, None]
    inner = p[0] + width * (1 + s) / 2
    a, inner_zeta = coefficients(inner)
    excess = np.abs(inner_zeta) ** 2 - (np.abs(a) * np.sin(inner - np.angle(a))) ** 2
    with np.errstate(divide="ignore", invalid="ignore"):  # a closed gap gives 0/0
        factor = np.clip(np.nan_to_num(excess / ((width / 2) ** 2 * (1 - s**2))), 0.5, 2)
        position = np.nan_to_num((parts[0] - parts[1]) / width)
        smooth = np.polynomial.chebyshev.chebval(position, analyse(factor.T).T, tensor=False)
        smaller = np.nan_to_num(zeta[1].imag ** 2 / (larger * np.clip(smooth, 0.5, 2)))
    parts = np.where(parts < larger / 4, np.minimum(smaller, larger / 2), parts)

    parts *= (2 * centres + p[:-1] + p[1:]) / period**2
    bottoms, _, tops = ((centres + p) / period) ** 2
    bottom = _bottom(jost, period)
    bands = bottoms - np.append(bottom, tops[:-1])
    falling = np.where(zeta[1].imag < 0, -1.0, 1.0)

    def dirichlet(which: Indices) -> Dirichlet:
        with np.errstate(divide="ignore"):
            return Dirichlet(parts[:, which], np.log(parts[:, which]), falling[which])

    return Spectrum(bottom, bands, np.log(bands), parts.sum(axis=0), width / 2, dirichlet)
