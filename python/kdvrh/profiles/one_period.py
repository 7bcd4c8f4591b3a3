"""One period of a periodic profile as cells, from a callable or from samples."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._numerics.chebyshev import synthesis
from .._numerics.roughness import Roughness
from .._support.checks import finite_vector
from .._support.constants import EPSILON
from .._support.messages import Message
from .._support.types import Complexes, Floats
from .functions import fit_function
from .piecewise import NEGLIGIBLE, TERMS, Piecewise, peaks
from .profile import Profile, read_breakpoints
from .samples import (
    MERGE_FLOOR,
    Samples,
    join,
    merge_targets,
    read_samples,
    require_few,
    split_splines,
    uncertainty,
)
from .splines import MAX_DEGREE, Spline, make_spline
from .survey import EVEN_PROBES, Function, Survey, spread

MAX_HARMONIC = 8192  # higher ones are not looked for in the spectrum, and count as error
PADDING = 48  # samples repeated at each end; a spline forgets its end conditions within them
UPSAMPLING = 24  # points a wavelength; a spline of the highest degree is then exact to rounding
TOP_SHARE = 8  # the highest 1/8 of a record's harmonics stand for those it could not hold
WHITE = 3.0  # a floor is noise if it is within this factor in energy from 5/8 of the way up
CLOSE_ENOUGH = 2e-14  # of the range; the rounding of a long grid is not worth following
SAME_POINT = 1e-6  # of the sample spacing; leaves room for a grid that was printed or summed
SAME_VALUE = 16  # times the fit's error: two parts of a period this close are equal


class Period(NamedTuple):
    """A periodic profile less its mean, on a shortest period that begins in a trough.

    `profile.centre` is where that period begins, and its edges run from 0 to the period.
    """

    profile: Profile
    period: float
    mean: float
    coefficients: Complexes  # of the Fourier modes, from the first
    samples: int = 0  # in the period; none for a callable
    crest: float | None = None  # the highest of them
    noise: float = 0.0  # their standard deviation
    beyond: float = 0.0  # the root mean square of their harmonics above MAX_HARMONIC

    @property
    def harmonics(self) -> Floats:
        """The amplitudes of the Fourier modes."""
        return np.abs(self.coefficients)

    @property
    def amplitude(self) -> float:
        """The highest crest above the mean, or half the deepest trough if that is more."""
        if self.crest is not None:
            return max(self.crest - self.mean, self.profile.amplitude / 2)
        crest = (self.profile.series @ synthesis(4 * TERMS)[:TERMS]).max()
        ends = self.profile.series.sum(axis=1).max()
        return float(max(crest, ends, self.profile.amplitude / 2))


def _fit_callable(function: Function, start: float, period: float, breaks: Floats) -> Piecewise:
    fixed = np.unique(np.concatenate([[start, start + period], start + breaks]))
    between = fixed[:-1, None] + np.outer(np.diff(fixed), spread(0, 1, 4))
    x = np.union1d(spread(fixed[0], fixed[-1], 2 * EVEN_PROBES), between)
    values = function(x)
    if not values.any():
        return Piecewise(np.array([0, period]), np.zeros((1, TERMS)), np.zeros(1))
    cells = fit_function(function, fixed, fixed, Survey(fixed[0], fixed[-1], x, values))
    edges = cells.edges - start
    edges[-1] = period
    return cells._replace(edges=edges)


def _trigonometric(samples: Samples, period: float) -> tuple[Spline, float]:
    """Return a fine spline on the trigonometric interpolant, and what was left out."""
    count = len(samples.x)
    spectrum = np.fft.rfft(samples.values) / count
    if count % 2 == 0:
        spectrum[-1] /= 2

    def largest_sum(first: int) -> float:
        part = np.where(np.arange(len(spectrum)) >= first, spectrum, 0)
        return float(np.abs(np.fft.irfft(part, 2 * count, norm="forward")).max())

    (large,) = np.nonzero(np.abs(spectrum) > NEGLIGIBLE * np.abs(samples.values).max())
    kept = min(int(large.max(initial=0)), MAX_HARMONIC) + 1
    fine = UPSAMPLING * max(kept, 4)
    index = np.arange(-PADDING, fine + PADDING + 1)
    x = index.astype(float) * (period / fine)
    values = np.fft.irfft(spectrum[:kept], fine, norm="forward")[index % fine]
    doubt = TOP_SHARE / 2 * largest_sum(max(len(spectrum) - 1 - count // (2 * TOP_SHARE), 1))
    silent = Roughness(*np.zeros((2, len(x))))
    spline = Spline(make_spline(x, values, MAX_DEGREE), MAX_DEGREE, doubt, 0.0, x, silent)
    return spline, largest_sum(kept)


def _one_period(samples: Samples, period: float) -> Samples:
    """Move the first sample to 0, and drop a last one that repeats it."""
    x, values = samples.x - samples.x[0], samples.values
    slack = SAME_POINT * period / len(x) + 4 * EPSILON * np.abs(samples.x).max()
    if x[-1] > period + slack:
        raise ValueError(
            Message(
                "{axis} spans {span:.9g}, which is more than the period {period:.9g}; "
                "give one period",
                span=x[-1],
                period=period,
            )
        )
    if x[-1] > period - slack:
        x, values = x[:-1], values[:-1]
    even = np.arange(len(x), dtype=float) * (period / len(x))
    return Samples(even if np.abs(x - even).max() <= slack else x, values, samples.quantum)


def _is_even(samples: Samples, period: float) -> bool:
    count = len(samples.x)
    return np.array_equal(samples.x, np.arange(count) * (period / count))


def _noise(values: Floats, quantum: float) -> tuple[float, float]:
    """Return the deviation of even samples' white noise, and what lies above MAX_HARMONIC."""
    count, size, rounding = len(values), float(np.ptp(values)) or 1.0, quantum / np.sqrt(3)
    power = np.abs(np.fft.rfft(values / size, norm="forward")[1:]) ** 2
    beyond = size * float(np.sqrt(2 * power[MAX_HARMONIC:].sum()))
    if len(power) < TOP_SHARE:
        return rounding, beyond
    *_, middle, _, _, top = (part.mean() for part in np.array_split(power, TOP_SHARE))
    # Where the spectrum still falls, the waves hide the noise, which must lie well below them.
    floor = top if middle <= WHITE * top else top * (top / middle) ** 2
    return max(size * float(np.sqrt(count * floor)), rounding), beyond


def _fit_samples(
    samples: Samples, period: float, breaks: Floats, tol: float | None
) -> tuple[Piecewise, float]:
    """Return cells for samples that start at 0, and the samples' own error."""
    count, left_out = len(samples.x), 0.0
    marks = np.array([0, period])
    if breaks.size:  # every piece then ends at a breakpoint, so the period begins at one
        marks = np.append(breaks, breaks[0] + period)
        x = np.concatenate([samples.x, samples.x + period])
        inside = (x > marks[0]) & (x < marks[-1])
        padded = Samples(x[inside], np.tile(samples.values, 2)[inside], samples.quantum)
        splines = split_splines(padded, marks)
    elif _is_even(samples, period):
        spline, left_out = _trigonometric(samples, period)
        splines = [spline]
    else:
        laps, index = np.divmod(np.arange(-PADDING, count + PADDING + 1), count)
        padded = Samples(samples.x[index] + laps * period, samples.values[index], samples.quantum)
        splines = split_splines(padded, marks)
    target, smoothing = merge_targets(samples, splines, tol)
    if tol is None:
        target = max(target, CLOSE_ENOUGH * float(np.ptp(samples.values)))
    cells = join(splines, marks, target, smoothing)
    return cells._replace(errors=cells.errors + left_out), uncertainty(samples, splines)


def _from_trough(cells: Piecewise, origin: float, sample_error: float) -> tuple[Profile, float]:
    """Take out the mean, and begin at the lowest edge.

    Dirichlet eigenvalues taken at a crest come in pairs that rounding cannot separate.
    """
    order = np.arange(TERMS)
    means = cells.series[:, ::2] @ (1 / (1 - order[::2] ** 2))
    period = cells.edges[-1] - cells.edges[0]
    mean = float(means @ np.diff(cells.edges) / period)
    first = int(np.argmin(cells.series @ (-1.0) ** order + np.roll(cells.series.sum(axis=1), 1)))
    start = cells.edges[first]
    edges = np.concatenate(
        [cells.edges[first:-1] - start, cells.edges[: first + 1] - start + period]
    )
    series = np.roll(cells.series, -first, axis=0)
    error = float(max(cells.errors.max(), NEGLIGIBLE * peaks(series).max()))
    series[:, 0] -= mean
    kept = np.diff(edges) > 0
    edges, series = np.append(edges[:-1][kept], edges[-1]), series[kept]
    return Profile(float(origin + start), edges, series, peaks(series), error, sample_error), mean


def _coefficients(profile: Profile) -> Complexes:
    y = spread(0, profile.edges[-1], 8 * MAX_HARMONIC)
    return 2 * np.fft.rfft(profile(y), norm="forward")[1 : 2 * MAX_HARMONIC + 1]


def _repeats(profile: Profile, harmonics: Floats) -> int:
    """Return how many times the profile repeats within its period."""
    (strong,) = np.nonzero(harmonics > harmonics.max() / 100)
    repeats = int(np.gcd.reduce(strong + 1))
    period = profile.edges[-1]
    y = spread(0, period, EVEN_PROBES)
    allowed = SAME_VALUE * (profile.error + repeats * MERGE_FLOOR * profile.amplitude)
    for n in range(repeats, 1, -1):
        if (
            repeats % n == 0
            and np.abs(profile((y + period / n) % period) - profile(y)).max() <= allowed
        ):
            return n
    return 1


def _shortest(cells: Piecewise, origin: float, period: float, sample_error: float) -> Period:
    profile, mean = _from_trough(cells, origin, sample_error)
    harmonics = _coefficients(profile)
    repeats = _repeats(profile, np.abs(harmonics)) if profile.amplitude > profile.error else 1
    if repeats == 1:
        return Period(profile, period, mean, harmonics)
    period /= repeats
    inner = profile.edges[(profile.edges > 0) & (profile.edges < period)]
    part = _fit_callable(Function(profile, "q0"), 0.0, period, inner)
    part = part._replace(errors=part.errors + profile.error)
    profile, rest = _from_trough(part, profile.centre, sample_error)
    return Period(profile, period, mean + rest, harmonics[repeats - 1 :: repeats])


def read_period(
    q0: Callable[..., Any] | ArrayLike,
    period: float,
    x: ArrayLike | None,
    start: float,
    breakpoints: ArrayLike | None,
    tol: float | None,
) -> Period:
    """Represent a periodic profile; the arguments are those of `kdvrh.solve_periodic`."""
    breaks = read_breakpoints(breakpoints)
    if callable(q0):
        if x is not None:
            raise TypeError("x is the grid of samples, but q0 is callable; omit x, or pass q0(x)")
        cells = _fit_callable(Function(q0, "q0"), start, period, (breaks - start) % period)
        return _shortest(cells, start, period, 0.0)
    if x is None:
        require_few("q0", q0)
        count = len(finite_vector("q0", q0))
        samples = read_samples(q0, np.arange(count) * (period / max(count, 1)), "q0")
    else:
        samples = read_samples(q0, x, "q0")
        start = float(samples.x[0])
    breaks = np.unique((breaks - start) % period)
    samples = _one_period(samples, period)
    cells, sample_error = _fit_samples(samples, period, breaks, tol)
    one = _shortest(cells, start, period, sample_error)
    even = samples.values
    if not _is_even(samples, period):
        even = one.profile(spread(0, period, len(even)) % one.period)
    noise, beyond = _noise(even, samples.quantum)
    return one._replace(
        samples=len(samples.x), crest=float(samples.values.max()), noise=noise, beyond=beyond
    )
