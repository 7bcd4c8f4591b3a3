"""The public solution object."""

from collections.abc import Callable
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ._support.boundary import entry_point, shielded_within, warn
from ._support.checks import (
    AccuracyWarning,
    complex_array,
    finite_array,
    finite_number,
    index_among,
    positive_number,
    real_array,
    tolerance,
)
from ._support.frozen import Recorded
from ._support.types import Complexes, Floats
from .evaluation import asymptotics, containers, unfolding
from .evaluation.asymptotics import DarkSolitons
from .evaluation.evaluator import Evaluator
from .evaluation.peaks import find_peaks
from .evaluation.unfolding import Contour
from .evaluation.values import Evaluation, coordinates
from .spectral import Background, Radiation, ScatteringData, Solitons, scatter
from .spectral.background import evaluate_by
from .spectral.data import DEFAULT_TOLERANCE

Part = TypeVar("Part")


@entry_point
class Solution(Recorded):
    """A solution of ``q_t + 6 q q_x + q_xxx = 0``, given by its spectral data.

    It is the nonlinear superposition of whichever parts are given. Call it as ``q(x, t)``.

    Parameters
    ----------
    radiation : Radiation or ScatteringData, optional
        It must be under the tolerance on the background's gaps; see `Radiation.taper`. What
        `scatter` returns gives the solitons too.
    solitons : Solitons, optional
    background : Background, optional
    tol : float, optional
        The error to stay under, relative to `amplitude`. The default is 1e-10, or the `tol` of
        the `ScatteringData`.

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
    _evaluator: Evaluator

    def __init__(
        self,
        radiation: Radiation | ScatteringData | None = None,
        solitons: Solitons | None = None,
        background: Background | None = None,
        *,
        tol: float | None = None,
    ) -> None:
        if isinstance(data := radiation, ScatteringData):
            if solitons is not None:
                raise TypeError(
                    "the ScatteringData hold solitons already; to replace them, pass "
                    "data.radiation in place of the data"
                )
            radiation, solitons, tol = (
                data.radiation,
                data.solitons,
                data.tol if tol is None else tol,
            )
        radiation = _part("radiation", radiation, Radiation)
        solitons = _part("solitons", solitons, Solitons) or Solitons([])
        background = _part("background", background, Background) or Background([])
        tol = tolerance(DEFAULT_TOLERANCE if tol is None else tol)
        evaluator = Evaluator(radiation, solitons, background, tol)
        self._set(
            radiation=radiation,
            solitons=solitons,
            background=background,
            tol=tol,
            amplitude=evaluator.problem.amplitude,
            _evaluator=evaluator,
        )

    @shielded_within
    def __call__(
        self,
        x: ArrayLike,
        t: ArrayLike,
        *,
        dx: int = 0,
        dt: int = 0,
        threads: int | None = None,
        progress: bool = False,
    ) -> Floats:
        """Return q at the points (x, t), which broadcast against each other.

        Parameters
        ----------
        x, t : array_like
            Any real values. NaN or infinity in either gives NaN there. A Dask array gives a lazy
            result, and an xarray DataArray a labelled one.
        dx, dt : int, optional
            Return the derivative of these orders instead: 0 to 3 in x, and 0 or 1 in t. It is held
            to its own `tolerance`.
        threads : int, optional
            By default, one for each core, or one for each Dask task. The result does not depend on
            it.
        progress : bool, optional
            Whether to show a progress bar on standard error.

        Returns
        -------
        ndarray, or a scalar if both arguments are scalars

        Warns
        -----
        AccuracyWarning
            If the estimated error is above the tolerance anywhere.
        """
        return containers.evaluate(self._evaluator, x, t, dx, dt, threads, progress, 1)[0]

    @shielded_within
    def evaluate(
        self,
        x: ArrayLike,
        t: ArrayLike,
        *,
        dx: int = 0,
        dt: int = 0,
        threads: int | None = None,
        progress: bool = False,
    ) -> Evaluation:
        """Return q and its estimated absolute error; the arguments are those of a call.

        Returns
        -------
        Evaluation
            With the fields `q`, which holds a derivative if one is asked for, and `error`.
        """
        return Evaluation(*containers.evaluate(self._evaluator, x, t, dx, dt, threads, progress, 2))

    def tolerance(self, *, dx: int = 0, dt: int = 0) -> float:
        """Return the absolute error above which q, or a derivative of it, comes with a warning.

        For q it is `tol` times the amplitude, or times the level if that is larger. Each order in
        x multiplies it by the highest wavenumber that matters in the solution, and the order in t
        by the highest frequency.

        Parameters
        ----------
        dx, dt : int, optional
            The orders of the derivative, as in a call.
        """
        return self._evaluator.derivative(dx, dt).tolerance

    def far_field(self, region: Literal["left", "right"] | int) -> Background:
        """Return the exact background that q tends to in a region.

        Parameters
        ----------
        region : {"left", "right"} or int
            A side, or one of the n + 2 regions that n solitons leave at large positive times: 0 is
            left of the dispersive tail, 1 is between it and the slowest soliton, and n + 1 is right
            of the fastest.

        Returns
        -------
        Background
            With the same gaps and level, and shifted phases. Call it for its values. For a step it
            is the left level in region 0, and the right one elsewhere.
        """
        count = len(self.solitons) + 2
        if isinstance(region, str):
            if region not in ("left", "right"):
                raise ValueError(f'region is {region!r}; give "left", "right" or an integer')
            region = 0 if region == "left" else -1
        return asymptotics.far_field(self._evaluator.problem, index_among("region", region, count))

    @property
    def soliton_heights(self) -> Floats:
        """The height 2κ² of each soliton alone, smallest first; for a step, on the right level."""
        return 2 * asymptotics.steepness(self._evaluator.problem) ** 2

    @property
    def soliton_widths(self) -> Floats:
        """The length w = 1/κ in each soliton's shape, ``height·sech²(x/w)``."""
        return 1 / asymptotics.steepness(self._evaluator.problem)

    @property
    def soliton_speeds(self) -> Floats:
        """The solitons' mean speeds on the background, in the order of their κ."""
        return asymptotics.speeds(self._evaluator.problem)

    @property
    def dark_solitons(self) -> DarkSolitons:
        """The eigenvalues in the gaps, which only `solve_perturbed` gives."""
        return asymptotics.dark_solitons(self._evaluator.problem)

    def soliton_tracks(self, t: ArrayLike) -> Floats:
        """Return the straight tracks that the solitons follow once they are apart.

        Each includes the shifts from everything that the soliton has met by a large time of the
        sign of `t`. On a background the peak swings about its track.

        Parameters
        ----------
        t : array_like

        Returns
        -------
        ndarray, shape (number of solitons, *t.shape)
        """
        return asymptotics.tracks(self._evaluator.problem, real_array("t", t))

    def soliton_peak(
        self, index: int, t: ArrayLike, width: float | None = None
    ) -> tuple[Floats, Floats]:
        """Return the place and the height of the largest q near a soliton's track.

        Parameters
        ----------
        index : int
            Which soliton, in ascending order of κ; -1 is the fastest.
        t : array_like
        width : float, optional
            The length of the interval that is searched; 2/κ by default.

        Returns
        -------
        x, q : ndarray
            With the shape of `t`.
        """
        index, t = index_among("index", index, len(self.solitons)), finite_array("t", t)
        kappa = self.solitons.kappa
        width = 2 / kappa[index] if width is None else positive_number("width", width)
        wavenumber = 2 * max(kappa[-1], self.background.gaps.max(initial=0))
        return find_peaks(self, np.asarray(self.soliton_tracks(t)[index]), t, width, wavenumber)

    def eigenfunction(self, k: ArrayLike, x: ArrayLike, t: ArrayLike) -> Complexes:
        """Return the row vector Φ(k; x, t) that solves the Riemann-Hilbert problem.

        With ``θ = ikx + 4ik³t``, both ``Φ₁ exp(-θ)`` and ``Φ₂ exp(θ)`` solve the Lax pair of q. On
        a `level`, they do so for q - level in the moving frame ``x - 6·level·t``.

        Parameters
        ----------
        k : array_like of complex
            Not zero. On the real axis, the value is the limit from above.
        x, t : array_like
            They broadcast with `k`.

        Returns
        -------
        ndarray of complex, with a last axis of length 2

        Warns
        -----
        AccuracyWarning
            If the estimated error, relative to the larger component, is above the tolerance.
        """
        k, x, t = np.broadcast_arrays(complex_array("k", k), *coordinates(x, t))
        if np.any(k == 0):
            raise ValueError("k is 0, where the two half-planes' solutions meet; use a small k")
        finite = np.isfinite(k) & np.isfinite(x) & np.isfinite(t)
        phi = np.full((*k.shape, 2), complex(np.nan, np.nan))
        moving = self._evaluator.problem.moving(x[finite], t[finite])
        phi[finite], error = unfolding.eigenfunction(
            self._evaluator.planner, k[finite], moving, t[finite]
        )
        if not np.all(error <= self.tol):
            message = f"the estimated relative error of Φ reaches {error.max():.2g}, above tol"
            warn(message, AccuracyWarning)
        return phi

    def contours(self, x: float, t: float) -> list[Contour]:
        """Return the jump contour that is used at one point, unfolded to the whole k plane.

        Parts on which the jump is negligible are left out, as they are from the computation.

        Parameters
        ----------
        x, t : float

        Returns
        -------
        list of Contour
        """
        x, t = finite_number("x", x), finite_number("t", t)
        return unfolding.contours(self._evaluator.planner, self._evaluator.problem.moving(x, t), t)

    def __repr__(self) -> str:
        parts = [f"radiation={self.radiation!r}"] if self.radiation else []
        if len(self.solitons):
            parts.append(f"solitons={self.solitons!r}")
        if self.background.genus or self.background.level:
            parts.append(f"background={self.background!r}")
        return f"Solution({', '.join([*parts, f'tol={self.tol:.3g}'])})"


@entry_point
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
    return Solution(scatter(q0, x, support=support, breakpoints=breakpoints, tol=tol))


def evaluator_of(solution: Solution) -> Evaluator:
    """Return what computes a solution."""
    return solution._evaluator


def _part(name: str, value: object, kind: type[Part]) -> Part | None:
    if value is None or isinstance(value, kind):
        return value
    raise TypeError(f"{name} must be a kdvrh.{kind.__name__} or None, not {type(value).__name__}")


evaluate_by(lambda background: Solution(background=background))
