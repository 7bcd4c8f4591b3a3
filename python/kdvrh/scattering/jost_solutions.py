"""The Jost solutions of a profile, and the scattering coefficients that they define."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._support.checks import complex_array
from .._support.constants import EPSILON
from .._support.frozen import cached_property
from .._support.types import Complexes, Floats
from ..profiles.piecewise import halve, peaks, to_powers
from ..profiles.profile import Profile
from ..profiles.tails import Tail, find_tails
from . import _jost
from .envelope import Envelope, reflection_envelope

# Bounds width²·|q| on a step. The series then sums with little cancellation, and since it is
# below π², no solution with k² ≤ 0 has two zeros there.
MAX_STRENGTH = 4.0
MAX_GROWTH = 16  # a step's Taylor coefficients may add up to this many amplitudes
MAX_PHASE = 20_000  # ∫√|q|, which is about π times the number of solitons
MAX_OPACITY = 300  # ∫√(-q) over the barriers; |a|² is about exp of twice this
BATCH = 1 << 20  # steps crossed between two chances for Ctrl-C, about 0.1 s
EXPANSION_BATCH = 4096  # steps expanded likewise
ROUNDING = 4 * EPSILON  # times the amplitude: the change in q that rounding amounts to

Result = TypeVar("Result", bound=NDArray[Any])


class Threshold(NamedTuple):
    """The solution at k = 0 that is 1 on the left: its value and slope on the right."""

    value: float
    slope: float
    noise: float  # what rounding may have added to the slope

    @property
    def resonant(self) -> bool:
        """Whether the solution is bounded, as far as rounding lets one tell."""
        return abs(self.slope) <= self.noise


def _steps(profile: Profile) -> tuple[Floats, Floats, Floats]:
    """Halve the cells until the kernel can cross each in one step; return edges, widths, series."""
    edges, series = profile.edges[:-1], profile.series
    widths = np.diff(profile.edges)
    phase = float(widths @ np.sqrt(profile.peaks))
    if phase > MAX_PHASE:
        raise ValueError(
            f"the profile is too large: the integral of √|q| is about {phase:.3g}, above the limit "
            f"of {MAX_PHASE}. Check its units, or scatter a shorter part of it"
        )
    growth = np.abs(to_powers()).sum(axis=1)
    largest = max(MAX_GROWTH * profile.amplitude, profile.error / (MAX_GROWTH * EPSILON))
    while True:
        size = np.abs(series) @ growth
        split = (size * widths**2 > MAX_STRENGTH) | (size > largest)
        if not split.any():
            return np.append(edges, profile.edges[-1]), widths, np.array(series)
        series = halve(series, split)
        widths = np.repeat(widths / (1 + split), 1 + split)
        edges = np.repeat(edges, 1 + split)
        second = np.cumsum(1 + split)[split] - 1
        edges[second] += widths[second]


class Jost:
    """Solutions of -ψ'' - qψ = k²ψ for one profile, in its centred coordinate.

    Attributes
    ----------
    profile : Profile
    edges : ndarray
        The edges of the steps, which refine the profile's cells.
    peaks : ndarray
        The largest |q| on each step.
    """

    def __init__(self, profile: Profile) -> None:
        edges, widths, series = _steps(profile)
        heights = peaks(series)
        edges.flags.writeable = heights.flags.writeable = False
        self._profile, self._edges, self._peaks = profile, edges, heights
        self._opacity = float(widths @ np.sqrt(np.maximum(-series[:, 0], 0)))
        parts = [
            _jost.expand(
                series[i : i + EXPANSION_BATCH] @ to_powers(), widths[i : i + EXPANSION_BATCH]
            )
            for i in range(0, len(widths), EXPANSION_BATCH)
        ]
        table, terms = (np.concatenate(part) for part in zip(*parts, strict=True))
        self._kernel = _jost.Kernel(table, terms, widths)
        self._batch = max(1, BATCH // len(widths))

    def __reduce__(self) -> tuple[Any, ...]:
        return Jost, (self._profile,)

    def __repr__(self) -> str:
        return f"<Jost solutions in {len(self._peaks)} steps of {self._profile!r}>"

    @property
    def profile(self) -> Profile:
        """The profile."""
        return self._profile

    @property
    def edges(self) -> Floats:
        """The edges of the steps."""
        return self._edges

    @property
    def peaks(self) -> Floats:
        """The largest |q| on each step."""
        return self._peaks

    def _run(self, sweep: Callable[[Any], Result], k: NDArray[Any]) -> Result:
        k = np.ascontiguousarray(k)
        if len(k) <= self._batch:
            return sweep(k)
        parts = [sweep(k[i : i + self._batch]) for i in range(0, len(k), self._batch)]
        return np.concatenate(parts)  # type: ignore[return-value]

    def _require_transparent(self) -> None:
        if self._opacity > MAX_OPACITY:
            raise ValueError(
                f"the profile is too deep a trough: the integral of √(-q) is {self._opacity:.3g}, "
                f"above the limit of {MAX_OPACITY}, so its transmission underflows. Check its units"
            )

    def coefficients(self, k: ArrayLike) -> tuple[Complexes, Complexes, Complexes]:
        """Return a(k), b(k)·exp(2ik·hi) and b(-k)·exp(-2ik·lo), for Im k ≥ 0 and k ≠ 0.

        Here lo and hi are the ends of the profile. All three stay bounded however large Im k is.
        """
        self._require_transparent()
        k = complex_array("k", k)
        a, right, left = self._run(self._kernel.coefficients, k.ravel()).T
        return a.reshape(k.shape), right.reshape(k.shape), left.reshape(k.shape)

    def transfer(self, k2: ArrayLike) -> Complexes:
        """Return the matrices that carry (ψ, ψ') from lo to hi, along two new last axes."""
        k = np.sqrt(complex_array("k2", k2))
        return self._run(self._kernel.transfer, k.ravel()).reshape(*k.shape, 2, 2).swapaxes(-1, -2)

    def dirichlet(self, k2: Floats) -> Floats:
        """Return the solutions that are (0, 1) at each end, on axes (quantity, side, k², edge).

        The quantities are ψ and its slope away from that end; the left solution comes first.
        """
        return self._run(self._kernel.dirichlet, np.sqrt(k2 + 0j)).real.transpose(3, 1, 0, 2)

    def entry_slopes(self, k: Complexes) -> Complexes:
        """Return ±ψ'/ψ + ik of the left and the right solution, where each enters the profile."""
        return np.zeros((len(k), 2), complex)

    def shoot(self, kappa: Floats) -> Floats:
        """Return rows: 2κ·a(iκ) as mantissa and binary exponent, and the states above κ."""

        def sweep(part: Floats) -> Floats:
            return self._kernel.shoot(part, self.entry_slopes(1j * part).real.copy())

        return self._run(sweep, kappa).T

    def trace(self, k: Complexes, slopes: Complexes | None = None) -> Complexes:
        """Return both Jost solutions at every edge, with axes (quantity, side, k, edge).

        The quantities are ψ, its outward-going part ±ψ' + ikψ, and a binary exponent for both.
        The left solution comes first; each is divided by the exponential that it starts as.
        `slopes` replaces `entry_slopes`.
        """
        if slopes is not None:
            return self._kernel.trace(k, slopes).transpose(3, 1, 0, 2)
        traces = self._run(lambda part: self._kernel.trace(part, self.entry_slopes(part)), k)
        return traces.transpose(3, 1, 0, 2)

    @cached_property
    def threshold(self) -> Threshold:
        """The solution at k = 0."""
        self._require_transparent()
        psi, slope, exponent = self.trace(np.zeros(1, complex)).real[:, :, 0]
        psi, slope = psi * 2**exponent, slope * 2**exponent
        # A change δq moves the Wronskian by ∫ δq ψ₋ψ₊.
        product = np.abs(psi[0] * psi[1])
        weights = np.diff(self._edges) * (self._peaks > 0)
        noise = ROUNDING * self._profile.amplitude * weights @ (product[1:] + product[:-1]) / 2
        excess = slope[0, -1] + slope[1, -1] * psi[0, -1]  # over the right solution's own slope
        return Threshold(float(psi[0, -1]), float(excess), float(noise))

    def at_zero(self) -> tuple[float, float]:
        """Return the limits of ρ and T at k = 0."""
        if not self.threshold.resonant:
            return -1.0, 0.0
        value = self.threshold.value
        return (value - 1 / value) / (value + 1 / value), 2 / (value + 1 / value)

    @cached_property
    def tails(self) -> dict[int, Tail]:
        """Where each side of the profile may end, by its sign."""
        return find_tails(self._profile)

    @cached_property
    def envelope(self) -> Envelope:
        """Bounds on |ρ| along the real axis."""

        def modulus(k: Floats) -> Floats:
            a, b, _ = self.coefficients(k)
            return np.abs(b / a)

        return reflection_envelope(self._profile, self.tails, self._profile.amplitude, modulus)
