"""The Riemann-Hilbert problem of one solution: its data, and the exponent Θ."""

from typing import NamedTuple

import numpy as np

from .._support.frozen import cached_property
from .._support.types import Complexes, Floats
from ..finite_genus.dispersion import Dispersion, cubic_rise
from ..spectral import Background, Solitons
from ..spectral.background import dispersion_of
from ..spectral.solitons import norming_of
from ..spectral.sources.interface import ReflectionSource

TARGET_SHARE = 0.35  # of the tolerance, for plans; points between their probes may do worse
LOOSEST_TARGET = 1e-3  # of the amplitude; a coarser plan is no cheaper, and its estimate is poor
FAINT_SHARE = 0.01  # of κ²
FINEST_GOAL = 1e-14  # of the amplitude
CUTOFF_SHARE = 0.05  # of the target, for the ρ that lies beyond the last contour
MILD_OPACITY = 3.0  # -log τ for which the usual step of χ is just wide enough
COMPLEX_STEP = 1e-30  # of k; the imaginary part of Θ there gives its slope without cancellation
SECTIONS = 24  # of a bracket in each round of the search for a stationary point
ROUNDS = 3  # then a secant step is good to about 1e-8 of the bracket


class Exponent(NamedTuple):
    """Θ/i = (x - centre)(anchor + p) + t (4 anchor³ + w) + fixed, at k = anchor + offset."""

    p: Complexes
    w: Complexes
    fixed: Complexes

    def at(self, x: Floats, t: Floats) -> Complexes:
        """Return Θ/i less the anchor's part, with a new first axis for the (x - centre, t)."""
        return np.multiply.outer(x, self.p) + np.multiply.outer(t, self.w) + self.fixed


class RHProblem:
    """The three parts of a solution, and `target`, the absolute error to plan for."""

    def __init__(
        self,
        radiation: ReflectionSource | None,
        solitons: Solitons,
        background: Background,
        tol: float,
        amplitude: float,
        data_error: float,
    ) -> None:
        self.radiation = radiation if radiation and radiation.amplitude else None
        self.solitons, self.background = solitons, background
        self.amplitude, self.data_error = amplitude, data_error
        self.target = TARGET_SHARE * min(tol, LOOSEST_TARGET) * amplitude
        self.background_only = self.radiation is None and not len(solitons)
        self.centre = radiation.centre if radiation else 0.0

    @property
    def dispersion(self) -> Dispersion:
        """The background's p and w; a computed background on its own never needs them."""
        return dispersion_of(self.background)

    @property
    def source(self) -> ReflectionSource:
        """The radiation, for code that runs only where there is some."""
        assert self.radiation is not None
        return self.radiation

    @property
    def through_gaps(self) -> bool:
        """Whether ρ refers to the background's own waves, and so matters at the gaps."""
        return self.radiation is not None and self.radiation.bloch_background is not None

    @cached_property
    def goal(self) -> float:
        """The accuracy of plans: the target, unless an added soliton is fainter than that.

        Such a soliton makes the system nearly singular, and it can change q by far more than its
        own height. A plan that does not resolve it misses that, and so does the plan's estimate.
        """
        own = self.source.poles.kappa if self.radiation else np.empty(0)
        added = np.setdiff1d(self.solitons.kappa, own)
        if not len(added) or not (self.radiation or self.background.genus):
            return self.target
        return min(self.target, max(FAINT_SHARE * added[0] ** 2, FINEST_GOAL * self.amplitude))

    def cutoff(self, accuracy: float) -> float:
        """Return the k beyond which ρ does not matter."""
        return self.source.cutoff(CUTOFF_SHARE * accuracy)

    def stiffness(self, k: Floats) -> Floats:
        """Return the factor, at least 1, by which strong reflection widens a saddle at k.

        Where τ is tiny the jump acts like a gap, of half-width √(-log τ / 24π t k₀). The step of χ
        must span it, and a tile must be that much narrower, or Ψ grows exponentially.
        """
        return np.sqrt(np.maximum(self.source.opacity(k) / MILD_OPACITY, 1))

    def barrier(self, k: Floats) -> Floats:
        """Return the part of -log τ at k that is not the 1/k² of every profile."""
        return self.source.opacity(k) + 2 * np.log(np.clip(k * self.source.width, 1e-300, 1))

    def exponent(self, anchor: float, offsets: Complexes) -> Exponent:
        """Return the parts of Θ at k = anchor + offsets."""
        rise = cubic_rise(anchor, offsets)
        if not self.background.genus:
            return Exponent(offsets, rise, np.zeros_like(offsets))
        p, w = self.dispersion.corrections(anchor, offsets)
        return Exponent(offsets + p, rise + w, p * (0.0 if self.through_gaps else self.centre))

    def slopes(self, k: Floats, scale: float) -> list[Floats]:
        """Return the k-derivatives of Θ's parts in a band; in a gap, huge values of like sign."""
        step = COMPLEX_STEP * scale
        return [part.imag / step for part in self.exponent(0.0, k + 1j * step)]

    @cached_property
    def front(self) -> tuple[float, float]:
        """The start and the speed of the x - centre at which the stationary point reaches zero."""
        if not self.background.genus:
            return 0.0, 0.0
        p, w, fixed = (part[0] for part in self.slopes(np.zeros(1), self.background.gaps[0, 0]))
        return -fixed / p, -w / p

    def rough_stationary_points(self, x: Floats, t: Floats) -> Floats:
        """Return k₀ for each (x - centre, t) as if the gaps only moved the front; else zero."""
        start, speed = self.front
        return np.sqrt(np.maximum(-(x - start - speed * t) / (12 * t), 0))

    def stationary_points(self, x: Floats, t: Floats) -> Floats:
        """Return k₀ for each (x - centre, t), or zero where there is none."""
        free = self.rough_stationary_points(x, t)
        if not self.background.genus or not free.any():
            return free
        # The gaps change the group velocity by no more than a few times their amplitude.
        lower, upper = self.background.gaps.T
        low, high = np.zeros_like(free), 2 * (free + np.sqrt(np.sum(upper**2 - lower**2)))
        fractions = np.linspace(0, 1, SECTIONS + 1)
        rows = np.arange(len(x))
        for _ in range(ROUNDS):
            k = low[:, None] + (high - low)[:, None] * fractions
            p, w, fixed = self.slopes(k, lower[0])
            rate = (x[:, None] * p + t[:, None] * w + fixed) / (t[:, None] * np.abs(p))
            after = np.clip(np.count_nonzero(rate < 0, axis=1), 1, SECTIONS)
            low, high = k[rows, after - 1], k[rows, after]
        below, above = rate[rows, after - 1], rate[rows, after]
        share = np.clip(-below / np.maximum(above - below, np.finfo(float).tiny), 0, 1)
        return np.where(free > 0, low + (high - low) * share, 0)

    @cached_property
    def obstacles(self) -> tuple[Floats, int]:
        """The ascending κ of every pole and soliton, and how many of the lowest are both.

        A lens may pass above a soliton that is also a pole of ρ with the same residue: the two
        cancel under it. It must pass below all others.
        """
        poles, solitons = self.source.poles, self.solitons
        count = min(len(poles), len(solitons))
        first, second = (
            np.array([each.kappa, *norming_of(each)[:2]])[:, :count] for each in (poles, solitons)
        )
        same = (first == second).all(axis=0)
        return np.union1d(poles.kappa, solitons.kappa), int(np.cumprod(same).sum())
