"""A background's value as a function of its phases, for bands and gaps of any thinness.

This is the background's own Riemann-Hilbert problem, with the cuts laid on whichever intervals are
thin. Choose a gap r and put s² = (its top) - λ. The bands below it become cuts on the real s axis,
like smeared solitons, and the gaps above it cuts on the imaginary axis. A scalar factor D, a
product of powers of the bands' Joukowski maps, takes up the phases of the first r gaps. With
g = iφ/2 - log D on a gap and g = -log|D| on a band, what is left has the form

    G(s) = 1 + Σ v_n (e^{g_n}/(s - s_n) + e^{-g_n}/(s + s_n)) / 2,

and satisfies e^{-g} G(s) = e^{g} G(-s) on every cut. The poles s_n are the nodes of the trapezoidal
rule in each cut's angle, and the equations are imposed midway between them, where that rule also
gives principal values. One more pole sits at s = 0. Finally, G(s) G(-s) = ∏(λ - μ_j)/(λ - top_j) at
infinity gives the sum of the Dirichlet eigenvalues, and the trace formula gives q.
"""

from typing import NamedTuple

import numpy as np

from .._support.types import Floats, Indices
from .curve import Curve, Points

DIGITS = 46.0  # the quadrature errs by e to minus this power; crowded cuts magnify that by 1e5
MOST_UNKNOWNS = 6000  # a point then takes a few seconds
BATCH_ENTRIES = 1 << 16  # of the matrices built at once; they then stay in cache


class Seed(NamedTuple):
    """One solution: each pole's s², its g on a band or g/i on a gap, its v and dv/dx."""

    square: Floats
    real: Floats
    angle: Floats
    residues: Floats
    slopes: Floats
    crest: float


def _sizes(curve: Curve, digits: float) -> tuple[int, Indices, Indices]:
    """Return the r that needs the fewest poles, the intervals that are cuts, and their poles."""
    counts = np.maximum(np.ceil((digits / curve.decay - 1) / 2), 1).astype(int)
    split = int(np.argmin(np.append(0, 1 + np.cumsum(counts[::2] - counts[1::2]))))
    cuts = np.concatenate([np.arange(0, 2 * split, 2), np.arange(2 * split + 1, len(counts), 2)])
    return split, cuts, counts[cuts]


def _nodes(curve: Curve, cuts: Indices, counts: Indices, poles: bool) -> tuple[Points, Indices]:
    """Return the poles or the points between them, and the interval of each."""
    angles = []
    for cut, count in zip(cuts, counts, strict=True):
        if cut == 0:  # G is bounded at both ends of the first band
            steps = np.arange(1, count + 1) if poles else np.arange(count + 1) + 0.5
            angles.append(np.pi * steps / (count + 1))
        else:  # and may have an inverse square root at the top of each gap
            angle = np.pi * (np.arange(1, count + 1) - 0.5 * poles) / (count + 0.5)
            angles.append(angle if cut % 2 else np.pi - angle)
    interval = np.repeat(cuts, [len(angle) for angle in angles])
    return curve.place(interval, np.concatenate(angles))[0], interval


class _Nodes:
    """Points on the cuts, those on bands first, with what their exponents g are made of."""

    def __init__(
        self, points: Points, interval: Indices, separations: Floats, split: int, thinning: Floats
    ) -> None:
        self.points, self.interval = points, interval
        self.bands = int(np.sum(interval % 2 == 0))
        self.gap = interval[self.bands :] // 2
        self.square = separations[2 * split, points.edge] - points.offset
        self.s = np.sqrt(self.square + 0j).conj()
        edges = np.sqrt(separations[2 * split, : 2 * split])
        total = self.s[:, None] + edges
        difference = -(separations[points.edge, : 2 * split] + points.offset[:, None]) / total
        near = np.sqrt(difference.real + 1j * np.abs(difference.imag)).conj()
        far = np.sqrt(total)
        logs = 2 * np.log((near[:, ::2] + near[:, 1::2]) / (far[:, ::2] + far[:, 1::2]))
        self.log_modulus, self.argument = logs[: self.bands].real.T, logs[self.bands :].imag.T
        # The first band's soliton is near where g = 0, and another's where e^2|g| is one over its
        # width. A stand-in keeps that distance in g, unless the soliton is too far away to matter.
        self._limit, self._shrink = np.full(self.bands, np.inf), np.zeros(self.bands)
        (own,) = np.nonzero(interval[: self.bands] < 2 * split)
        band = interval[own] // 2
        self._shrink[own] = (band > 0) * thinning[band] / 2
        if split and thinning[0]:
            self._limit[own[band == 0]] = -self.log_modulus[0, own[band == 0]] / 2
        self.log_modulus[band, own] -= thinning[band]

    def linear(self, powers: Floats, phases: Floats) -> tuple[Floats, Floats]:
        """Return g on the true bands, and g/i on the gaps; both are linear in the arguments."""
        real = -np.einsum("pl,ln->pn", powers, self.log_modulus)
        return real, phases[:, self.gap] / 2 - np.einsum("pl,ln->pn", powers, self.argument)

    def parts(self, powers: Floats, phases: Floats) -> tuple[Floats, Floats]:
        """Return g on the bands or their stand-ins, and g/i on the gaps."""
        real, imaginary = self.linear(powers, phases)
        return np.sign(real) * np.clip(np.abs(real) - self._shrink, 0, self._limit), imaginary

    def exponents(self, powers: Floats, phases: Floats) -> tuple[Floats, Floats, Floats]:
        """Return cosh g and s·sinh g, which are real everywhere, and e^g on the bands."""
        real, imaginary = self.parts(powers, phases)
        even = np.hstack([np.cosh(real), np.cos(imaginary)])
        odd = np.hstack([np.sinh(real), np.sin(imaginary)]) * np.abs(self.s)
        return even, odd, np.exp(real)


class ThinBandSolver:
    """q as a function of the phases, for one curve of genus one or more, at level zero."""

    def __init__(self, curve: Curve, digits: float = DIGITS) -> None:
        split, cuts, counts = _sizes(curve, digits)
        self.unknowns = int(counts.sum()) + bool(split)
        if self.unknowns > MOST_UNKNOWNS:
            raise ValueError(
                f"these gaps need {self.unknowns} unknowns, and the limit is {MOST_UNKNOWNS}; "
                "use fewer gaps"
            )
        self.batch = max(1, BATCH_ENTRIES // self.unknowns**2)
        self.growth = float(np.sqrt(curve.edges[2 * split]))  # the largest real s
        self._split, self._crest = split, float(curve.lengths[1::2].sum())
        separations = curve.separations()
        poles, interval = _nodes(curve, cuts, counts, poles=True)
        if split:
            poles = Points(np.append(2 * split, poles.edge), np.append(0, poles.offset))
            interval = np.append(2 * split, interval)
        self._columns = columns = _Nodes(poles, interval, separations, split, curve.thinning)
        self._rows = rows = _Nodes(
            *_nodes(curve, cuts, counts, poles=False), separations, split, curve.thinning
        )
        differences = separations[np.ix_(poles.edge, rows.points.edge)].T
        self._cauchy = 1 / (differences + (poles.offset - rows.points.offset[:, None]))

        s, poles_s = rows.s[: rows.bands, None].real, columns.s[: columns.bands].real
        self._direct = s * (s + poles_s) * self._cauchy[: rows.bands, : columns.bands] / 4
        self._mirrored = s / (s + poles_s) / 4
        self._nearest = np.abs(self._cauchy).max(axis=1) * np.abs(rows.square)
        on_band = np.searchsorted(rows.interval[: rows.bands], 2 * np.arange(split))
        self._coupling = -rows.log_modulus[:, on_band]

    def _powers(self, phases: Floats) -> Floats:
        """Return D's powers. Each is free up to an integer, chosen to keep every |g| small."""
        turns = -np.diff(phases[:, : self._split], axis=1, prepend=0) / (2 * np.pi)
        powers = turns - np.round(turns)
        own = np.diag(self._coupling)
        for _ in range(4 * self._split):
            size = np.einsum("pl,lm->pm", powers, self._coupling)
            excess = np.abs(size) - own / 2
            (points,) = np.nonzero(excess.max(axis=1) > 1)
            if not points.size:
                break
            worst = excess[points].argmax(axis=1)
            powers[points, worst] -= np.sign(size[points, worst])
        return powers

    def _system(
        self, powers: Floats, phases: Floats
    ) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        """Return the matrices, the poles' cosh g and s·sinh g, and the rows' scaled alike."""
        rows, columns = self._rows, self._columns
        row_even, row_odd, row_growth = rows.exponents(powers, phases)
        even, odd, growth = columns.exponents(powers, phases)
        matrix = (rows.square * row_even)[:, :, None] * even[:, None, :]
        matrix -= row_odd[:, :, None] * odd[:, None, :]
        matrix *= self._cauchy
        if self._split:  # between bands those two products are huge and would cancel
            ratio = row_growth[:, :, None] / growth[:, None, :]
            product = row_growth[:, :, None] * growth[:, None, :]
            matrix[:, : rows.bands, : columns.bands] = self._direct * (
                ratio + 1 / ratio
            ) + self._mirrored * (product + 1 / product)
        scale = 1 / (np.abs(rows.s) * np.sqrt(self._nearest + row_even**2))
        matrix *= scale[:, :, None]
        return matrix, even, odd, scale * row_even, scale * row_odd

    def __call__(self, phases: Floats) -> Floats:
        """Return q for each row of phases; `batch` rows at a time is the efficient number."""
        matrix, even, odd, _, row_odd = self._system(self._powers(phases), phases)
        v = np.linalg.solve(matrix, row_odd[:, :, None])[:, :, 0]
        return self._crest - 2 * ((v * even).sum(axis=1) ** 2 - 2 * (v * odd).sum(axis=1))

    def seed(self, phases: Floats) -> Seed:
        """Return the solution at one set of phases, ready to be carried along x."""
        from scipy.linalg import lu_factor, lu_solve

        powers = self._powers(phases[None])
        matrix, even, _, row_even, row_odd = (
            each[0] for each in self._system(powers, phases[None])
        )
        factors = lu_factor(matrix.T, overwrite_a=True, check_finite=False)  # which needs no copy
        v = lu_solve(factors, row_odd, trans=1, check_finite=False)
        # The matrix's derivative in x has rank one.
        change = row_odd * (v @ even) - self._rows.square * row_even
        (real,), (angle,) = self._columns.parts(powers, phases[None])
        slopes = lu_solve(factors, change, trans=1, check_finite=False)
        return Seed(self._columns.square, real, angle, v, slopes, self._crest)
