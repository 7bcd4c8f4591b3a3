"""A background with no other part: its phases at (x, t), its value there, and the error in that."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from .._numerics.galilean import frame_speed
from .._support.constants import EPSILON
from .._support.frozen import cached_property
from .._support.types import Floats, Indices
from .abel import Rates, abel_map
from .carrying import carry
from .curve import Curve
from .series import SeriesSolver
from .thin_bands import DIGITS, ThinBandSolver

LOST = 1e20  # a phase this large has no digits left
FINER = 1.15  # times the digits, for the rule that measures the error
NOISE_WORK = 2e10  # the cube of the unknowns times the points at which rounding is measured
NOISE_POINTS = (2, 24)  # the fewest and the most
NOISE_SAFETY = 16  # the worst of very many points is this much above the worst of a few
LONG_GENUS = 200  # above it, one solution is carried along x to serve its neighbours
REACH = 5.5  # s·δ on the lowest band, by which a carried solution has lost about half its digits
REACH_SHARE = 0.02  # of the longest wavelength, over which the cuts' own widths do not tell
REACH_TRIALS = 2
DISCREPANCY = 300.0  # times exp(-digits) and the norm of the gaps; the modes are less certain still
DISCREPANCY_SAFETY = 4.0


def _in_batches(solver: ThinBandSolver, phases: Floats) -> Floats:
    starts = range(0, len(phases), solver.batch)
    return np.concatenate([solver(phases[i : i + solver.batch]) for i in starts])


class WaveFamily:
    """What is computed once for a curve, at level zero, and shared by all its backgrounds."""

    def __init__(
        self,
        lengths: Floats,
        thinning: Floats | None = None,
        digits: float = DIGITS,
        rates: Rates | None = None,
    ) -> None:
        self.curve, self.digits, self._rates = Curve(lengths, thinning), digits, rates

    def __reduce__(self) -> tuple[type["WaveFamily"], tuple[Floats, Floats, float]]:
        return WaveFamily, (self.curve.lengths, self.curve.thinning, self.digits)

    @cached_property
    def rates(self) -> Rates:
        """The wavenumbers, the frequencies and the mean."""
        return self._rates or abel_map(self.curve, digits=self.digits)[1]

    @cached_property
    def _solver(self) -> SeriesSolver:
        return SeriesSolver(self.curve, self.digits)

    @property
    def is_long(self) -> bool:
        """Whether there are so many modes, known so roughly, that solutions are worth carrying."""
        return self.curve.genus > LONG_GENUS and self.digits < DIGITS

    @cached_property
    def reach(self) -> float:
        """How far a solution is carried."""
        reach = REACH_SHARE * 2 * np.pi / np.diff(self.rates.wavenumbers, prepend=0).min()
        return min(reach, REACH / self._solver.growth) if self._solver.growth else reach

    @cached_property
    def _carrying_error(self) -> float:
        """What the quadrature loses over the reach, measured at a few phases."""
        trials = np.random.default_rng(1).uniform(-np.pi, np.pi, (REACH_TRIALS, self.curve.genus))
        seeds = map(self._solver.seed, trials - self.reach * self.rates.wavenumbers)
        q, discrepancy = np.hstack([carry(seed, np.array([self.reach])) for seed in seeds])
        excess = np.abs(q - self.values(trials)) - DISCREPANCY_SAFETY * discrepancy
        return DISCREPANCY_SAFETY * float(np.nan_to_num(excess).max(initial=0))

    def along(
        self, phases_at: Callable[[float], Floats], x: Floats, terms: int, unit: float
    ) -> Floats:
        """Return rows: q's Taylor `terms` in x/`unit`, and what carrying adds to its error.

        The x lie within twice the `reach`.
        """
        if terms == 1 and not np.ptp(x):
            return np.outer([self.values(phases_at(x[0]))[0], 0], np.ones(len(x)))
        middle = x.min() + np.ptp(x) / 2
        results = carry(self._solver.seed(phases_at(middle)[0]), x - middle, terms, unit)
        allowed = DISCREPANCY * np.exp(-self.digits) * np.linalg.norm(self.curve.lengths[1::2])
        lost = ~(results[-1] <= allowed)
        results[-1] = DISCREPANCY_SAFETY * results[-1] + self._carrying_error
        for side in lost & (x < middle), lost & (x > middle):
            if side.any():
                results[:, side] = self.along(phases_at, x[side], terms, unit)
        return results

    @property
    def batch(self) -> int:
        """How many points `values` should be given at once."""
        return self._solver.batch if self.curve.genus else 1 << 16

    @cached_property
    def slopes(self) -> Floats:
        """Rough bounds on the derivative of q by each phase."""
        gaps, decay = self.curve.lengths[1::2], self.curve.decay[1::2]
        return gaps * (1 + np.pi / decay * (1 + self.curve.hidden_angles().sum(axis=0) / np.pi))

    @cached_property
    def noise(self) -> float:
        """The error in `values`, measured at a few phases against a finer rule."""
        if not self.curve.genus:
            return 0.0
        count = int(np.clip(NOISE_WORK / self._solver.unknowns**3, *NOISE_POINTS))
        phases = np.random.default_rng(0).uniform(-np.pi, np.pi, (count, self.curve.genus))
        finer = _in_batches(
            ThinBandSolver(self.curve, FINER * self.digits), phases * (1 + 2 * EPSILON)
        )
        change = np.abs(finer - self.values(phases)).max()
        return float(NOISE_SAFETY * (change + EPSILON * self.curve.lengths[1::2].sum()))

    def values(self, phases: Floats) -> Floats:
        """Return q for each row of phases."""
        if not self.curve.genus:
            return np.zeros(len(phases))
        return _in_batches(self._solver, phases)

    def series(self, phases: Floats, rates: Floats, count: int) -> Floats:
        """Return rows of Taylor coefficients in h, of q at one batch of phases + h·rates."""
        if not self.curve.genus:
            return np.zeros((len(phases), count))
        if count == 1:
            return self.values(phases)[:, None]
        return self._solver.expand(phases, rates, count)


class Modes(NamedTuple):
    """A computed background, to more digits than the edges of its gaps can hold.

    The rates include the level's share.
    """

    family: WaveFamily
    wavenumbers: Floats
    frequencies: Floats
    error: float  # of q, everywhere
    wavenumber_errors: Floats
    frequency_errors: Floats
    amplitude: float = np.inf  # the highest crest, if they came from samples
    focus: float = 0.0  # more error at t = 0, where dropped modes meet at a jump
    focus_time: float = 1.0  # after which they disperse

    @classmethod
    def of(cls, family: WaveFamily, level: float) -> "Modes":
        """Return the modes of a curve that is itself exact."""
        wavenumbers, frequencies, _ = family.rates
        rounding = EPSILON * (4 + family.curve.genus)
        drift = frame_speed(level) * wavenumbers
        sizes = np.abs(frequencies) + np.abs(drift)
        return cls(
            family, wavenumbers, frequencies + drift, 0.0, rounding * wavenumbers, rounding * sizes
        )

    def _moved(self, phases: Floats, x: Floats | float, t: Floats | float) -> Floats:
        with np.errstate(over="ignore", invalid="ignore"):  # the error is infinite there
            moved = np.outer(x, self.wavenumbers) - np.outer(t, self.frequencies)
        return phases + np.nan_to_num(np.clip(moved, -LOST, LOST))

    def expand(
        self, phases: Floats, x: Floats, t: Floats, threads: int, terms: int, unit: float
    ) -> tuple[Floats, Floats]:
        """Return the Taylor `terms` in x/`unit` of q less its level, and q's error."""
        family, q, added = self.family, np.empty((len(x), terms)), np.zeros(len(x))
        if not len(x):
            return q, added

        def fill(part: Indices) -> None:
            if family.is_long:
                phases_at = partial(self._moved, phases, t=t[part[0]])
                rows = family.along(phases_at, x[part], terms, unit)
                q[part], added[part] = rows[:-1].T, rows[-1]
            else:
                moved = self._moved(phases, x[part], t[part])
                q[part] = family.series(moved, unit * self.wavenumbers, terms)

        if family.is_long:  # a part is one stretch of x at one t
            stretch = np.floor(x / (2 * family.reach))
            order = np.lexsort((stretch, t))
            breaks = (np.diff(stretch[order]) != 0) | (np.diff(t[order]) != 0)
            parts = np.split(order, 1 + np.flatnonzero(breaks))
        else:
            parts = np.split(np.arange(len(x)), range(family.batch, len(x), family.batch))
        if threads == 1 or len(parts) < 2:
            for part in parts:
                fill(part)
        else:
            from concurrent.futures import ThreadPoolExecutor  # slow to import

            with ThreadPoolExecutor(min(threads, len(parts))) as pool:
                list(pool.map(fill, parts))
        by_x = family.slopes @ (self.wavenumber_errors + EPSILON * self.wavenumbers)
        by_t = family.slopes @ (self.frequency_errors + EPSILON * np.abs(self.frequencies))
        with np.errstate(over="ignore"):
            added += self.focus / np.sqrt(1 + np.abs(t) / self.focus_time)
            return q, self.error + family.noise + added + by_x * np.abs(x) + by_t * np.abs(t)
