"""The Abel map, which turns Dirichlet data into phases, and the rates at which those advance.

With c_l the middle of gap l and y² = λ∏(λ - edge), the differentials ∏_{l≠m}(λ - c_l) dλ/y are
each concentrated on their own gap m. Their period matrix is therefore well conditioned at any
genus, where that of the powers of λ is not. By Dubrovin's equations the sum of the m-th over the
Dirichlet points advances at the rate 2 in x and 8c_m in t.
"""

from typing import NamedTuple

import numpy as np

from .._support.types import Floats
from .curve import Curve

DIGITS = 39.0  # a cosine series is cut where its terms have fallen by e to this power


class Rates(NamedTuple):
    """Each phase is φ + wavenumber·x - frequency·t, at level zero; `mean` is that of q."""

    wavenumbers: Floats
    frequencies: Floats
    mean: float


def _integrals(curve: Curve, ends: Floats, passed: Floats, digits: float) -> tuple[Floats, Floats]:
    """Return the differentials' means over each gap (a column each), and their sums up to `ends`.

    The last row is for ∏(λ - c_l) dλ/y, which has a pole at infinity.
    """
    genus = curve.genus
    counts = np.ceil(min(digits, DIGITS) / curve.decay[1::2]).astype(int) + 1
    first = np.cumsum(counts) - counts
    gap = np.repeat(np.arange(genus), counts)
    angle = np.pi * (np.arange(len(gap)) - first[gap] + 0.5) / counts[gap]
    points, speed = curve.place(2 * gap + 1, angle)
    separations = curve.separations()
    hidden = curve.hidden_angles()
    means, sums = np.empty((genus + 1, genus)), np.zeros(genus + 1)
    for i, count in enumerate(counts):
        own = slice(first[i], first[i] + count)
        distance = separations[points.edge[own]] + points.offset[own, None]
        to_middle = (distance[:, 1::2] + distance[:, 2::2]) / 2
        root = np.sqrt(np.abs(distance))
        root[:, 2 * i + 1 : 2 * i + 3] = 1
        factors = np.abs(to_middle) / (root[:, 1::2] * root[:, 2::2])
        rise = to_middle[:, i].copy()
        factors[:, i] = to_middle[:, i] = 1
        density = np.column_stack([rise[:, None] / to_middle, rise])
        density[:, i] = 1
        density *= (speed[own] * factors.prod(axis=1) / root[:, 0])[:, None]
        means[:, i] = density.mean(axis=0) + hidden[:, i] @ density[[-1, 0]] / np.pi
        behind = np.array([hidden[0, i] - passed[0, i], passed[1, i]])
        sums += np.copysign(1, ends[i]) * behind @ density[[-1, 0]]
        if ends[i]:
            from scipy.fft import dct

            n = np.arange(1, count)
            weights = dct(np.append(ends[i], np.sin(n * ends[i]) / n), 3)
            sums += weights @ density / count
    return means, sums


def abel_map(
    curve: Curve, angles: Floats | None = None, passed: Floats | None = None, digits: float = DIGITS
) -> tuple[Floats, Rates]:
    """Return the phases of Dirichlet points at these angles, and the curve's rates.

    An angle is that of `Curve.gap_angles`, negated for a point that rises as x increases.
    `passed` is `Curve.hidden_angles` of the points.
    """
    if not curve.genus:
        return np.empty(0), Rates(np.empty(0), np.empty(0), 0.0)
    angles = np.zeros(curve.genus) if angles is None else angles
    passed = curve.hidden_angles() * [[1], [0]] if passed is None else passed
    means, sums = _integrals(curve, angles, passed, digits)
    middles = curve.edges[1::2] + curve.lengths[1::2] / 2
    known = np.column_stack([sums[:-1], np.full(curve.genus, 2.0), -8 * middles])
    phases, wavenumbers, frequencies = np.linalg.solve(means[:-1], known).T
    return np.angle(np.exp(1j * phases)), Rates(
        wavenumbers, frequencies, float(means[-1] @ wavenumbers)
    )
