"""The Taylor series in x of a background's value, from the equations of `ThinBandSolver`.

Each exponent g is linear in x, so every derivative of the matrix is known in closed form, and each
further term of the solution takes one more solve.
"""

import math
from collections.abc import Sequence

import numpy as np

from .._support.types import Complexes, Floats
from .thin_bands import ThinBandSolver


def _joined(real: Floats, imaginary: Floats) -> Complexes:
    return np.hstack([real, 1j * imaginary])


def _terms(
    g: Complexes, rate: Complexes, factor: Complexes | float, odd: int, count: int
) -> list[Floats]:
    """Return the Taylor coefficients of factor·cosh g, or of factor·sinh g, which are real."""
    pair = np.cosh(g), np.sinh(g)
    return [(factor * rate**j / math.factorial(j) * pair[(j + odd) % 2]).real for j in range(count)]


def _product(a: Sequence[Floats], b: Sequence[Floats]) -> list[Floats]:
    return [np.sum([a[i] * b[j - i] for i in range(j + 1)], axis=0) for j in range(len(a))]


class SeriesSolver(ThinBandSolver):
    """Expands q along a direction in its phases."""

    def expand(self, phases: Floats, rates: Floats, count: int) -> Floats:
        """Return rows of `count` Taylor coefficients in h, of q at phases + h·rates."""
        rows, columns = self._rows, self._columns
        powers = self._powers(phases)
        turning = -np.diff(rates[: self._split], prepend=0)[None] / (2 * np.pi)
        g, pole_g = (_joined(*nodes.parts(powers, phases)) for nodes in (rows, columns))
        rate, pole_rate = (
            _joined(*nodes.linear(turning, rates[None])) for nodes in (rows, columns)
        )
        s, total = rows.s[:, None], rows.s[:, None] + columns.s
        direct, mirrored = (
            _terms(
                g[..., None] + sign * pole_g[:, None], rate.T + sign * pole_rate, factor, 0, count
            )
            for sign, factor in ((-1, s * total * self._cauchy / 2), (1, s / total / 2))
        )
        scale = 1 / (np.abs(rows.s) * np.sqrt(self._nearest + np.cosh(g).real ** 2))
        matrices = [(a + b) * scale[..., None] for a, b in zip(direct, mirrored, strict=True)]
        v: list[Floats] = []
        for j, side in enumerate(_terms(g, rate, rows.s, 1, count)):
            known = sum(np.einsum("prc,pc->pr", matrices[j - i], v[i]) for i in range(j))
            v.append(np.linalg.solve(matrices[0], (scale * side - known)[..., None])[..., 0])
        first, second = (
            [
                term.sum(axis=1)
                for term in _product(v, _terms(pole_g, pole_rate, factor, odd, count))
            ]
            for odd, factor in enumerate((1.0, columns.s))
        )
        series = 4 * np.array(second) - 2 * np.array(_product(first, first))
        series[0] += self._crest
        return series.T
