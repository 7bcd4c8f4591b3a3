"""The Jost solutions of a profile, and the scattering coefficients that they define."""

from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._support.checks import complex_array
from .._support.constants import EPSILON
from .._support.frozen import cached_property
from .._support.types import Complexes, Floats
from ..profiles.piecewise import TERMS, halve, peaks, to_powers
from ..profiles.profile import Profile
from ..profiles.tails import Tail, find_tails
from . import _series
from .envelope import Envelope, reflection_envelope

# Bounds width²·|q| on a step. The series then sums with little cancellation, and since it is
# below π², no solution with k² ≤ 0 has two zeros there.
MAX_STRENGTH = 4.0
MAX_GROWTH = 16  # a step's Taylor coefficients may add up to this many amplitudes
MAX_PHASE = 20_000  # ∫√|q|, which is about π times the number of solitons
MAX_OPACITY = 300  # ∫√(-q) over the barriers; |a|² is about exp of twice this
LARGEST_EXPONENT = 500  # binary; a value that is larger is scaled down to this
BATCH = 1 << 20  # steps crossed between two chances for Ctrl-C, which bounds the memory too
EXPANSION_BATCH = 4096  # steps expanded likewise
TRACE_COST = 8  # of a step whose solutions are kept, in steps that are only crossed
ROUNDING = 4 * EPSILON  # times the amplitude: the change in q that rounding amounts to

Item = TypeVar("Item", bound=np.generic)


class Threshold(NamedTuple):
    """The solution at k = 0 that is 1 on the left: its value and slope on the right."""

    value: float
    slope: float
    noise: float  # what rounding may have added to the slope

    @property
    def resonant(self) -> bool:
        """Whether the solution is bounded, as far as rounding lets one tell."""
        return abs(self.slope) <= self.noise


def _steps(profile: Profile, widest: float) -> tuple[Floats, Floats, Floats]:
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
        split = (size * widths**2 > MAX_STRENGTH) | (size > largest) | (widths > widest)
        if not split.any():
            return np.append(edges, profile.edges[-1]), widths, np.array(series)
        series, counts = halve(series, split), 1 + split
        widths, edges = (widths / counts).repeat(counts), edges.repeat(counts)
        second = counts.cumsum()[split] - 1
        edges[second] += widths[second]


def _unscaled(results: Complexes) -> Complexes:
    exponents = results[-1].real
    return results[:-1] * 2**exponents if exponents.any() else results[:-1]


class Jost:
    """Solutions of -ψ'' - qψ = k²ψ for one profile, in its centred coordinate.

    No step is wider than `widest`, and on each the profile is cut off after `terms` of its series.

    Attributes
    ----------
    profile : Profile
    edges : ndarray
        The edges of the steps, which refine the profile's cells.
    peaks : ndarray
        The largest |q| on each step.
    steps : _core.Steps
        Their series, and the compiled sweeps across them.
    """

    def __init__(self, profile: Profile, widest: float = np.inf, terms: int = TERMS) -> None:
        edges, widths, series = _steps(profile, widest)
        series[:, terms:] = 0
        heights = peaks(series)
        edges.flags.writeable = heights.flags.writeable = False
        self._profile, self._edges, self._peaks = profile, edges, heights
        self._opacity = float(widths @ np.sqrt(np.maximum(-series[:, 0], 0)))
        parts = [
            _series.expand(
                series[i : i + EXPANSION_BATCH] @ to_powers(), widths[i : i + EXPANSION_BATCH]
            )
            for i in range(0, len(widths), EXPANSION_BATCH)
        ]
        table, lengths = (np.concatenate(part) for part in zip(*parts, strict=True))
        self.steps = _core.Steps(table, lengths, widths)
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

    def sweep(
        self,
        k: Complexes,
        starts: ArrayLike,
        *,
        scaled: bool = True,
        mirrored: bool = False,
        every_edge: bool = False,
    ) -> Complexes:
        """Carry one or two states across the steps; cpp/src/simd/kernels.hpp defines the options.

        The result has the axes (quantity, k, edge). Its last quantity is the binary exponent of the
        others, plus i times the number of zeros that the first has had.
        """
        starts = np.broadcast_to(np.asarray(starts, complex), (len(k), np.shape(starts)[-1]))
        parts = [
            self.steps.sweep(k[part], starts[part], scaled, mirrored, every_edge)
            for part in (slice(i, i + self._batch) for i in range(0, len(k) or 1, self._batch))
        ]
        return (parts[0] if len(parts) == 1 else np.concatenate(parts)).transpose(2, 0, 1)

    def require_transparent(self) -> None:
        """Refuse a profile whose a and b overflow unless they are scaled."""
        if self._opacity > MAX_OPACITY:
            raise ValueError(
                f"the profile is too deep a trough: the integral of √(-q) is {self._opacity:.3g}, "
                f"above the limit of {MAX_OPACITY}, so its transmission underflows. Check its units"
            )

    def coefficients(self, k: ArrayLike) -> tuple[Complexes, Complexes, Complexes]:
        """Return a(k), b(k)·exp(2ik·hi) and b(-k)·exp(-2ik·lo), for Im k ≥ 0 and k ≠ 0.

        Here lo and hi are the ends of the profile. All three stay bounded however large Im k is.
        """
        self.require_transparent()
        k = complex_array("k", k)
        (psi, beta), (_, mirrored) = (
            _unscaled(self.sweep(k.ravel(), [1, 0], mirrored=side)).reshape(2, *k.shape)
            for side in (False, True)
        )
        return psi - beta / (2j * k), beta / (2j * k), mirrored / (-2j * k)

    def scaled_transfer(self, k2: ArrayLike) -> tuple[Complexes, Floats]:
        """Return `transfer` as matrices and their binary exponents, which cannot overflow."""
        k = np.sqrt(complex_array("k2", k2))
        results = self.sweep(k.ravel(), [1, 0, 0, 1], scaled=False)[..., 0]
        matrices = results[:-1].T.reshape(*k.shape, 2, 2).swapaxes(-1, -2)
        return matrices, results[-1].real.reshape(k.shape)

    def transfer(self, k2: ArrayLike) -> Complexes:
        """Return the matrices that carry (ψ, ψ') from lo to hi, along two new last axes."""
        matrices, exponents = self.scaled_transfer(k2)
        return matrices * 2 ** exponents[..., None, None]

    def dirichlet(self, k2: Floats) -> Floats:
        """Return the solutions that are (0, 1) at each end, on axes (quantity, side, k², edge).

        The quantities are ψ, its slope away from that end, and a binary exponent for both. The left
        solution comes first.
        """
        k = np.sqrt(k2 + 0j)
        sides = [
            self.sweep(k, [0, 1], scaled=False, mirrored=side, every_edge=True).real
            for side in (False, True)
        ]
        return np.stack(sides, axis=1)

    def entry_slopes(self, k: Complexes) -> Complexes:
        """Return ±ψ'/ψ + ik of the left and the right solution, where each enters the profile."""
        return np.zeros((len(k), 2), complex)

    def norming_shift(self, kappa: Floats) -> Floats:
        """Return what log c gains where the solutions' usual scale is not that of `trace`."""
        return np.zeros(len(kappa))

    def shoot(self, kappa: Floats) -> Floats:
        """Return rows: 2κ·a(iκ) as mantissa and binary exponent, and the states above κ."""
        starts = self.entry_slopes(1j * kappa).real
        psi, beta, rest = self.sweep(1j * kappa, starts[:, :1] * [0, 1] + [1, 0])[..., 0]
        wronskian = beta.real + (2 * kappa + starts[:, 1]) * psi.real
        # No step is wide enough for two zeros, and one more may lie beyond the end.
        beyond = (wronskian != 0) & ((wronskian < 0) != (psi.real < 0))
        return np.array([wronskian, rest.real, rest.imag + beyond])

    def trace(
        self, k: Complexes, slopes: Complexes | None = None, every_edge: bool = True
    ) -> Complexes:
        """Return both Jost solutions at the edges, with axes (quantity, side, k, edge).

        The quantities are ψ, its outward-going part ±ψ' + ikψ, and a binary exponent for both.
        The left solution comes first; each is divided by the exponential that it starts as.
        `slopes` replaces `entry_slopes`. Unless at `every_edge`, each is given where it leaves.
        """
        slopes = self.entry_slopes(k) if slopes is None else slopes
        starts = slopes.T[:, :, None] * [0, 1] + [1, 0]
        sides = [self.sweep(k, starts[j], mirrored=j > 0, every_edge=every_edge) for j in (0, 1)]
        traces = np.stack(sides, axis=1)
        traces[2].imag = 0
        return traces

    def batches(self, values: NDArray[Item]) -> list[NDArray[Item]]:
        """Split an array, with an entry for each k, into parts whose traces fit in a batch."""
        count = 1 + TRACE_COST * len(values) * len(self._edges) // BATCH
        return np.array_split(values, max(min(count, len(values)), 1))

    def log_sizes(self, k: Complexes, traces: Complexes) -> Floats:
        """Return the logarithms of the sizes of `trace`'s solutions, on axes (side, k, edge).

        Slopes count too, in units of the local wavelength, so a zero of ψ at an edge is harmless.
        """
        psi, outward, exponent = traces
        local = np.maximum(np.append(self._peaks, 0), np.append(0, self._peaks))
        slope = np.abs(outward - 1j * k[:, None] * psi) / np.sqrt(np.abs(k[:, None]) ** 2 + local)
        with np.errstate(divide="ignore"):
            return np.log(np.hypot(np.abs(psi), slope)) + np.log(2) * exponent.real

    @cached_property
    def threshold(self) -> Threshold:
        """The solution at k = 0."""
        psi, slope, exponent = self.trace(np.zeros(1, complex)).real[:, :, 0]
        shift = max(exponent[0, -1] - LARGEST_EXPONENT, 0)  # only ratios matter under a barrier
        # A change δq moves the Wronskian by ∫ δq ψ₋ψ₊.
        product = np.abs(psi[0] * psi[1]) * 2 ** np.minimum(
            exponent.sum(axis=0) - shift, 1.5 * LARGEST_EXPONENT
        )
        weights = np.diff(self._edges) * (self._peaks > 0)
        noise = ROUNDING * self._profile.amplitude * weights @ (product[1:] + product[:-1]) / 2
        excess = slope[0, -1] + slope[1, -1] * psi[0, -1]  # over the right solution's own slope
        scale = 2 ** (exponent[0, -1] - shift)
        return Threshold(float(psi[0, -1] * scale), float(excess * scale), float(noise))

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
        return reflection_envelope(
            self._profile, self.tails, self._profile.amplitude, self._modulus
        )

    def _modulus(self, k: Floats) -> Floats:
        psi, beta, _ = self.sweep(k + 0j, [1, 0])[..., 0]
        return np.abs(beta / (2j * k * psi - beta))
