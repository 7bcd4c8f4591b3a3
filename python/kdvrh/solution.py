"""The public solution object."""

import os
import warnings
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ._checks import AccuracyWarning, real_array, tolerance
from ._frozen import Frozen
from ._types import Floats
from .planning import Planner, Problem
from .planning.planner import ERROR, SLOPE, Q
from .spectral import Background, Radiation, Solitons, scatter
from .spectral.data import DEFAULT_TOLERANCE
from .spectral.dispersion import EPSILON
from .spectral.panels import unit_nodes
from .spectral.reflection import Reflection

TARGET_SHARE = 0.35  # of the tolerance, for plans; points between their probes may do worse
LOOSEST_TARGET = 1e-3  # of the amplitude; a coarser plan is no cheaper, and its estimate is poor
CHUNK = 1 << 18  # points at a time, which bounds the temporary arrays
POINTS_ON_GAP = 32

Part = TypeVar("Part")


class Evaluation(NamedTuple):
    """Values of a solution with their estimated absolute errors, in arrays of one shape."""

    q: Floats
    error: Floats


class Solution(Frozen):
    """A solution of ``q_t + 6 q q_x + q_xxx = 0``, given by its spectral data.

    It is the nonlinear superposition of whichever parts are given. Call it as ``q(x, t)``.

    Parameters
    ----------
    radiation : Radiation, optional
        It must be under the tolerance on the background's gaps; see `Radiation.taper`.
    solitons : Solitons, optional
    background : Background, optional
    tol : float, optional
        The error to stay under, relative to `amplitude`.

    Attributes
    ----------
    radiation : Radiation or None
    solitons : Solitons
        Empty if none were given.
    background : Background
        Of genus zero if none was given.
    tol : float
    amplitude : float
        The amplitude of the largest part.
    """

    radiation: Radiation | None
    solitons: Solitons
    background: Background
    tol: float
    amplitude: float
    _data_error: float

    def __init__(
        self,
        radiation: Radiation | None = None,
        solitons: Solitons | None = None,
        background: Background | None = None,
        *,
        tol: float = DEFAULT_TOLERANCE,
    ) -> None:
        radiation = _part("radiation", radiation, Radiation)
        solitons = _part("solitons", solitons, Solitons) or Solitons([])
        background = _part("background", background, Background) or Background([])
        tol = tolerance(tol)
        lower, upper = background.gaps.T
        amplitude = max(
            radiation._source.amplitude if radiation else 0.0,
            2 * float(solitons.kappa.max(initial=0)) ** 2,
            float((upper - lower) @ (upper + lower)),
        )
        error = background._uncertainty.value + EPSILON * abs(background.level) / 2
        if radiation is not None:
            error += radiation._source.error
            error += _overlap(radiation._source, background, tol * amplitude)
        self._set(
            radiation=radiation,
            solitons=solitons,
            background=background,
            tol=tol,
            amplitude=amplitude,
            _data_error=error,
        )

    @cached_property
    def _planner(self) -> Planner:
        source = self.radiation._source if self.radiation else None
        target = TARGET_SHARE * min(self.tol, LOOSEST_TARGET) * self.amplitude
        if source is not None and source.amplitude == 0:
            source = None
        return Planner(Problem(source, self.solitons, self.background, target))

    def __call__(self, x: ArrayLike, t: ArrayLike, *, threads: int | None = None) -> Floats:
        """Return q at the points (x, t), which broadcast against each other.

        Parameters
        ----------
        x, t : array_like
            Any real values. NaN or infinity in either gives NaN there.
        threads : int, optional
            By default, one for each core. The result does not depend on it.

        Returns
        -------
        ndarray, or a scalar if both arguments are scalars

        Warns
        -----
        AccuracyWarning
            If the estimated error is above the tolerance anywhere.
        """
        return self._evaluate(x, t, threads, 1)[0]

    def evaluate(self, x: ArrayLike, t: ArrayLike, *, threads: int | None = None) -> Evaluation:
        """Return q and its estimated absolute error; the arguments are those of a call.

        Returns
        -------
        Evaluation
            With the fields `q` and `error`.
        """
        return Evaluation(*self._evaluate(x, t, threads, 2))

    def _evaluate(self, x: ArrayLike, t: ArrayLike, threads: int | None, outputs: int) -> list[Any]:
        x, t, threads = real_array("x", x), real_array("t", t), thread_count(threads)
        try:
            x, t = np.broadcast_arrays(x, t)
        except ValueError:
            raise ValueError(
                f"x of shape {x.shape} and t of shape {t.shape} do not broadcast; "
                "for a grid, pass x and t[:, None]"
            ) from None
        results = [np.empty(x.size) for _ in range(outputs)]
        allowed = self.tol * max(self.amplitude, abs(self.background.level))
        missed, worst = 0, (0.0, 0.0, 0.0)
        for start in range(0, x.size, CHUNK):
            part = slice(start, start + CHUNK)
            xs, ts = x.flat[part], t.flat[part]
            q, error = self._solve(xs, ts, threads)
            for result, values in zip(results, (q, error), strict=False):
                result[part] = values
            if count := np.count_nonzero(error > allowed):
                at = np.nanargmax(error)
                missed, worst = missed + count, max(worst, (error[at], xs[at], ts[at]))
        if missed:
            warnings.warn(
                f"the estimated error is above tol·amplitude = {allowed:.2g} at {missed} of "
                f"{x.size} points, and is {worst[0]:.2g} at x = {worst[1]:.8g}, t = {worst[2]:.8g}; "
                "evaluate() gives it for each point",
                AccuracyWarning,
                stacklevel=3,
            )
        return [result.reshape(x.shape)[()] for result in results]

    def _solve(self, x: Floats, t: Floats, threads: int) -> tuple[Floats, Floats]:
        level = self.background.level
        finite = np.isfinite(x) & np.isfinite(t)
        if not finite.all():
            q, error = np.full((2, len(x)), np.nan)
            if finite.any():
                q[finite], error[finite] = self._solve(x[finite], t[finite], threads)
            return q, error
        if self.amplitude == 0:
            return np.full(len(x), level), np.full(len(x), self._data_error)
        drift = 6 * level * t
        results = self._planner.solve(x - drift, t, threads)
        error = results[:, ERROR] + self._data_error
        if level:
            error += np.abs(results[:, SLOPE]) * EPSILON * (np.abs(drift) + np.abs(x - drift) / 2)
        return level + results[:, Q], np.where(np.isnan(error), np.inf, error)

    def __repr__(self) -> str:
        parts = [f"radiation={self.radiation!r}"] if self.radiation else []
        if len(self.solitons):
            parts.append(f"solitons={self.solitons!r}")
        if self.background.genus or self.background.level:
            parts.append(f"background={self.background!r}")
        return f"Solution({', '.join([*parts, f'tol={self.tol:.3g}'])})"


def solve(
    q0: Callable[..., Any] | ArrayLike,
    x: ArrayLike | None = None,
    *,
    support: ArrayLike | None = None,
    breakpoints: ArrayLike | None = None,
    tol: float | None = None,
) -> Solution:
    """Solve the initial-value problem for a decaying profile.

    Parameters
    ----------
    q0 : callable or array_like
        The profile q(x, 0), as a function or as samples.
    x : array_like, optional
        The grid of the samples: even or uneven, ascending or descending.
    support : (float, float), optional
        An interval outside which the profile is taken to be zero.
    breakpoints : array_like, optional
        The positions of jumps and kinks.
    tol : float, optional
        The error to stay under, relative to the largest amplitude. The default is 1e-10, or what
        samples can support. If it is given, the spline through the samples counts as exact.

    Returns
    -------
    Solution

    Examples
    --------
    >>> q = solve(lambda x: 2 / np.cosh(x) ** 2)
    >>> float(q(40.0, 10.0).round(8))
    2.0
    """
    data = scatter(q0, x, support=support, breakpoints=breakpoints, tol=tol)
    return Solution(data.radiation, data.solitons, tol=data.tol)


def thread_count(threads: int | None) -> int:
    """Check `threads`, and turn None into the number of cores that this process may use."""
    if threads is None:
        if hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1
    if isinstance(threads, bool) or not isinstance(threads, int | np.integer):
        raise TypeError(f"threads must be an integer or None, not {type(threads).__name__}")
    if threads < 1:
        raise ValueError(f"threads is {threads}; give 1 or more, or None for every core")
    return min(int(threads), 1024)


def _part(name: str, value: object, kind: type[Part]) -> Part | None:
    if value is None or isinstance(value, kind):
        return value
    raise TypeError(f"{name} must be a kdvrh.{kind.__name__} or None, not {type(value).__name__}")


def _overlap(source: Reflection, background: Background, allowed: float) -> float:
    """Return the effect on q of the radiation that lies on the gaps, if it is small enough."""
    if not background.genus:
        return 0.0
    lower, upper = background.gaps.T
    k = lower[:, None] + (upper - lower)[:, None] * unit_nodes(POINTS_ON_GAP)
    sizes = np.abs(source.reflection(k.ravel() + 0j)).reshape(k.shape).max(axis=1)
    effects = 4 * sizes * upper * (upper - lower)
    if effects.sum() > allowed / 4:
        first = int(np.argmax(effects > allowed / (4 * len(effects))))
        raise ValueError(
            f"radiation has |ρ| = {sizes[first]:.2g} on the gap ({lower[first]:g}, "
            f"{upper[first]:g}), which is above the tolerance. Cut it off there with "
            f"radiation.taper({lower[first]:g}), or give the profile to solve_perturbed"
        )
    return float(effects.sum())
