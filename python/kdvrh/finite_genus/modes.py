"""A background with no other part: its phases at (x, t), its value there, and the error in that."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._numerics.galilean import frame_speed
from .._support.constants import EPSILON
from .._support.frozen import cached_property
from .._support.types import Floats
from .abel import Rates, abel_map
from .curve import Curve
from .series import SeriesSolver
from .thin_bands import DIGITS, ThinBandSolver

LOST = 1e20  # a phase this large has no digits left
FINER = 1.15  # times the digits, for the rule that measures the error
NOISE_WORK = 2e10  # the cube of the unknowns times the points at which rounding is measured
NOISE_POINTS = (2, 24)  # the fewest and the most
NOISE_SAFETY = 16  # the worst of very many points is this much above the worst of a few


def _in_batches(solver: ThinBandSolver, phases: Floats) -> Floats:
    starts = range(0, len(phases), solver.batch)
    return np.concatenate([solver(phases[i : i + solver.batch]) for i in starts])


class WaveFamily:
    """What is computed once for a curve, at level zero, and shared by all its backgrounds."""

    def __init__(self, lengths: Floats) -> None:
        self.curve = Curve(lengths)

    def __reduce__(self) -> tuple[type["WaveFamily"], tuple[Floats]]:
        return WaveFamily, (self.curve.lengths,)

    @cached_property
    def rates(self) -> Rates:
        """The wavenumbers, the frequencies and the mean."""
        return abel_map(self.curve)[1]

    @cached_property
    def _solver(self) -> SeriesSolver:
        return SeriesSolver(self.curve)

    @property
    def batch(self) -> int:
        """How many points `values` should be given at once."""
        return self._solver.batch if self.curve.genus else 1 << 16

    @cached_property
    def slopes(self) -> Floats:
        """Rough bounds on the derivative of q by each phase."""
        gaps, decay = self.curve.lengths[1::2], self.curve.decay[1::2]
        return gaps * (1 + np.pi / decay)

    @cached_property
    def noise(self) -> float:
        """The error in `values`, measured at a few phases against a finer rule."""
        if not self.curve.genus:
            return 0.0
        count = int(np.clip(NOISE_WORK / self._solver.unknowns**3, *NOISE_POINTS))
        phases = np.random.default_rng(0).uniform(-np.pi, np.pi, (count, self.curve.genus))
        finer = _in_batches(ThinBandSolver(self.curve, FINER * DIGITS), phases * (1 + 2 * EPSILON))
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

    def evaluate(
        self,
        phases: Floats,
        x: Floats,
        t: Floats,
        threads: int,
        values: Callable[[Floats], Floats] | None = None,
    ) -> tuple[Floats, Floats]:
        """Return q less its level, or other `values` of the phases, and q's error."""
        family, q = self.family, np.empty(len(x))
        of_phases = values or family.values

        def fill(start: int) -> None:
            part = slice(start, start + family.batch)
            with np.errstate(over="ignore", invalid="ignore"):  # the error is infinite there
                moved = np.outer(x[part], self.wavenumbers) - np.outer(t[part], self.frequencies)
            q[part] = of_phases(phases + np.nan_to_num(np.clip(moved, -LOST, LOST)))

        starts = range(0, len(x), family.batch)
        if threads == 1 or len(starts) < 2:
            for start in starts:
                fill(start)
        else:
            from concurrent.futures import ThreadPoolExecutor  # slow to import

            with ThreadPoolExecutor(min(threads, len(starts))) as pool:
                list(pool.map(fill, starts))
        by_x = family.slopes @ (self.wavenumber_errors + EPSILON * self.wavenumbers)
        by_t = family.slopes @ (self.frequency_errors + EPSILON * np.abs(self.frequencies))
        with np.errstate(over="ignore"):
            return q, self.error + family.noise + by_x * np.abs(x) + by_t * np.abs(t)
