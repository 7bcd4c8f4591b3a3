"""Initial data and gauge records for the equation with any coefficients."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._support.boundary import entry_point
from .._support.checks import either, finite_number, finite_vector, positive_number, real_array
from .._support.messages import Message, message_of
from .._support.types import Floats
from .._support.unwrap import loaded, unwrapped
from ..periodic import PeriodicSpectrum, periodic_spectrum
from ..periodic.arguments import checked_period
from ..periodic.solve import solve_period
from ..perturbed import solve_perturbed
from ..profiles.samples import Rescaled, require_few
from ..solution import Solution, solve
from ..spectral import Background
from ..spectral.radiation import source_of
from ..steps import solve_step
from .coefficients import Coefficients
from .energy import Spectra, energy_spectra
from .wave import Wave

Data = Callable[..., Any] | ArrayLike


@entry_point
class Equation(Coefficients):
    """The equation ``u_t + c u_x + alpha u u_x + beta u_xxx = 0``.

    Its methods take a profile u(x, 0) or, with `t` or `gauge`, a time series u(gauge, t). A time
    series is carried along x by ``u_x + u_t/c - (alpha/c²) u u_t - (beta/c⁴) u_ttt = 0``, which is
    the same model as long as c u_x is much larger than the other two terms.

    Parameters
    ----------
    c : float, optional
    alpha, beta : float, optional
        Of either sign, but not zero.

    Attributes
    ----------
    c, alpha, beta : float

    Examples
    --------
    >>> u = Equation(c=1, alpha=-6, beta=1).solve(lambda x: -2 / np.cosh(x) ** 2)
    >>> u.soliton_heights.round(8), u.soliton_speeds.round(8)
    (array([-2.]), array([5.]))
    """

    def solve(
        self,
        u0: Data,
        x: ArrayLike | None = None,
        *,
        t: ArrayLike | None = None,
        gauge: float | None = None,
        support: ArrayLike | None = None,
        breakpoints: ArrayLike | None = None,
        tol: float | None = None,
    ) -> Wave:
        """Solve for data that decay at both ends.

        Parameters
        ----------
        u0 : callable or array_like
            A profile or a time series, as a function or as samples.
        x : array_like, optional
            The places of a profile's samples.
        t : array_like, optional
            The times of a time series' samples.
        gauge : float, optional
            The x at which the time series was taken; 0 by default. Giving it marks a callable as a
            function of time.
        support, breakpoints, tol : optional
            As for `kdvrh.solve`, in the data's own coordinate.

        Returns
        -------
        Wave
        """
        grid, gauge = self._coordinate(x, t, gauge)
        q0, grid = self._standard("u0", u0, grid, gauge)
        marks = self._marks(gauge, support=support, breakpoints=breakpoints)
        with self._in_our_terms("u0", gauge):
            solution = solve(q0, grid, tol=tol, **marks)
        return self._wave(solution, gauge)

    def solve_step(
        self,
        u0: Data,
        x: ArrayLike | None = None,
        *,
        t: ArrayLike | None = None,
        gauge: float | None = None,
        levels: ArrayLike | None = None,
        support: ArrayLike | None = None,
        breakpoints: ArrayLike | None = None,
        tol: float | None = None,
    ) -> Wave:
        """Solve for data that tend to a level at each end, such as a bore.

        Parameters
        ----------
        u0, x, t, gauge
            As for `solve`.
        levels : (float, float), optional
            The values of u at the two ends, in ascending order of the data's own coordinate.
        support, breakpoints, tol : optional
            As for `kdvrh.solve_step`, in that coordinate.

        Returns
        -------
        Wave
        """
        grid, gauge = self._coordinate(x, t, gauge)
        q0, grid = self._standard("u0", u0, grid, gauge)
        marks, scale = (
            self._marks(gauge, support=support, breakpoints=breakpoints),
            self._frame(gauge).scale,
        )
        if levels is not None:
            levels = finite_vector("levels", levels, self._units.value) / scale
        with self._in_our_terms("u0", gauge):
            solution = solve_step(q0, grid, levels=levels, tol=tol, **marks)
        return self._wave(solution, gauge)

    def solve_periodic(
        self,
        u0: Data,
        period: float,
        *,
        x: ArrayLike | None = None,
        t: ArrayLike | None = None,
        gauge: float | None = None,
        start: float = 0.0,
        breakpoints: ArrayLike | None = None,
        tol: float | None = None,
        max_gaps: int | None = None,
    ) -> Wave:
        """Solve for periodic data.

        Parameters
        ----------
        u0 : callable or array_like
            One period of a profile or of a time series.
        period : float
            A length for a profile, and a duration for a time series.
        x, t, gauge : optional
            As for `solve`.
        start, breakpoints, tol, max_gaps : optional
            As for `kdvrh.solve_periodic`, in the data's own coordinate.

        Returns
        -------
        Wave
        """
        grid, gauge = self._coordinate(x, t, gauge)
        q0, grid = self._standard("u0", u0, grid, gauge)
        marks = self._marks(gauge, period=period, start=start, breakpoints=breakpoints)
        with self._in_our_terms("u0", gauge):
            one, tol = checked_period(q0, x=grid, tol=tol, **marks)
            solution = solve_period(one, tol, max_gaps)
        k = 2 * math.pi / one.period * np.arange(1, len(one.harmonics) + 1)
        return self._wave(solution, gauge, [(k, one.harmonics**2)])

    def periodic_spectrum(
        self,
        u0: Data,
        period: float,
        *,
        x: ArrayLike | None = None,
        t: ArrayLike | None = None,
        gauge: float | None = None,
        start: float = 0.0,
        breakpoints: ArrayLike | None = None,
        tol: float | None = None,
        max_gaps: int | None = None,
    ) -> PeriodicSpectrum:
        """Find the nonlinear Fourier spectrum of periodic data, without solving for u.

        Parameters
        ----------
        u0, period, x, t, gauge, start, breakpoints, tol, max_gaps
            As for `solve_periodic`.

        Returns
        -------
        PeriodicSpectrum
        """
        grid, gauge = self._coordinate(x, t, gauge)
        q0, grid = self._standard("u0", u0, grid, gauge)
        marks = self._marks(gauge, period=period, start=start, breakpoints=breakpoints)
        with self._in_our_terms("u0", gauge):
            found = periodic_spectrum(q0, x=grid, tol=tol, max_gaps=max_gaps, **marks)
        scale = self._frame(gauge).scale
        sizes = ("amplitudes", "linear_amplitudes", "amplitude", "rms", "left_out", "noise")
        spectrum = replace(
            found,
            mean=scale * found.mean,
            axis_unit=self._axis(gauge)[1],
            value_unit=self._units.value,
            **{name: abs(scale) * getattr(found, name) for name in sizes},
        )
        energies = [(2 * math.pi * spectrum.frequencies, found.linear_amplitudes**2)]
        self._review(spectrum.mean, spectrum.amplitude, energies, gauge)
        return spectrum

    def solve_perturbed(
        self,
        swell: Wave,
        bump: Data,
        x: ArrayLike | None = None,
        *,
        t: ArrayLike | None = None,
        support: ArrayLike | None = None,
        breakpoints: ArrayLike | None = None,
        tol: float | None = None,
    ) -> Wave:
        """Solve for a bump that is added to swell.

        Parameters
        ----------
        swell : Wave
            From this equation's `solve_periodic` or `cnoidal`.
        bump : callable or array_like
            A profile if `swell` was made from one, and otherwise a time series at the same gauge.
        x, t, support, breakpoints, tol : optional
            As for `solve`.

        Returns
        -------
        Wave
        """
        if not isinstance(swell, Wave):
            raise TypeError(
                f"swell must be a Wave from solve_periodic or cnoidal, not {type(swell).__name__}"
            )
        if swell.equation != self:
            raise ValueError(f"swell belongs to {swell.equation!r}; make it with this equation")
        if swell.solution.radiation or len(swell.solution.solitons):
            raise ValueError("swell has solitons or radiation; make it from periodic data alone")
        grid, other = (x, t) if swell.gauge is None else (t, x)
        if other is not None:
            kind = "a profile in x" if swell.gauge is None else "a time series in t"
            raise TypeError(f"swell was made from {kind}, so the bump must be one too")
        q0, grid = self._standard("bump", bump, grid, swell.gauge)
        marks = self._marks(swell.gauge, support=support, breakpoints=breakpoints)
        with self._in_our_terms("bump", swell.gauge):
            solution = solve_perturbed(swell.solution.background, q0, grid, tol=tol, **marks)
        return self._wave(solution, swell.gauge)

    def cnoidal(
        self,
        height: float,
        period: float | None = None,
        *,
        wavelength: float | None = None,
        gauge: float | None = None,
        mean: float = 0.0,
        phase: float = 0.0,
    ) -> Wave:
        """Return a cnoidal wave.

        Parameters
        ----------
        height : float
            From trough to crest.
        period : float
            The wavelength or, with `gauge`, the period in time.
        wavelength : float
            In place of `period`, if there is no `gauge`.
        gauge : float, optional
        mean : float, optional
            The mean of u over a period.
        phase : float, optional
            There is a peak at ``-period·phase/2π``. Peaks point the way that solitons do.

        Returns
        -------
        Wave
        """
        _, gauge = self._coordinate(None, None, gauge)
        name, period = either(period=period, wavelength=wavelength)
        if wavelength is not None and gauge is not None:
            raise TypeError("a gauge records a period in time; give period, or omit gauge")
        scale = self._frame(gauge).scale
        background = Background.cnoidal(
            positive_number("height", height, self._units.value) / abs(scale),
            positive_number(name, period, self._axis(gauge)[1]),
            mean=finite_number("mean", mean, self._units.value) / scale,
            phase=phase,
        )
        return self._wave(Solution(background=background), gauge)

    def _coordinate(
        self, x: ArrayLike | None, t: ArrayLike | None, gauge: float | None
    ) -> tuple[ArrayLike | None, float | None]:
        """Return the samples' grid, and the gauge's place if they are a time series."""
        if t is None and gauge is None:
            return x, None
        if x is not None:
            raise TypeError("give x for a profile, or t and gauge for a time series, but not both")
        return t, 0.0 if gauge is None else finite_number("gauge", gauge, self._units.x)

    def _axis(self, gauge: float | None) -> tuple[str, str]:
        """Return the name and the unit of the data's own coordinate."""
        return ("x", self._units.x) if gauge is None else ("t", self._units.t)

    def _marks(self, gauge: float | None, **given: ArrayLike | None) -> dict[str, Any]:
        """Return arguments that lie along the data's own coordinate, as plain numbers."""
        _, unit = self._axis(gauge)
        return {name: unwrapped(name, value, unit) for name, value in given.items()}

    def _standard(
        self, name: str, u0: Data, grid: ArrayLike | None, gauge: float | None
    ) -> tuple[Data, Floats | None]:
        """Return the data as values of q, and their grid as plain numbers."""
        scale, unit = self._frame(gauge).scale, self._units.value
        axis, grid_unit = self._axis(gauge)
        if callable(u0):
            if grid is not None:
                raise TypeError(
                    f"{axis} is the grid of samples, but {name} is callable; omit {axis}, and mark "
                    "a function of time with gauge="
                )
            function = u0
            return lambda s: real_array(name, function(s), unit) / scale, None
        require_few(name, u0)
        require_few(axis, grid)
        samples = loaded(u0)
        q0 = Rescaled(finite_vector(name, samples, unit) / scale, samples)
        return q0, None if grid is None else finite_vector(axis, grid, grid_unit)

    @contextmanager
    def _in_our_terms(self, name: str, gauge: float | None) -> Iterator[None]:
        """Give the standard solvers' complaints with the user's own names and values."""
        try:
            yield
        except (TypeError, ValueError) as error:
            if isinstance(message := message_of(error), Message):
                terms = {"data": name, "axis": self._axis(gauge)[0]}
                error.args = (message.restated(terms, self._frame(gauge).scale),)
            raise

    def _wave(
        self, solution: Solution, gauge: float | None, energies: Spectra | None = None
    ) -> Wave:
        wave = Wave(self, solution, gauge)
        level = solution.background.mean
        if (
            solution.radiation and source_of(solution.radiation).threshold
        ):  # the amplitude spans both
            level = min(
                solution.far_field("left").level, solution.far_field("right").level, key=abs
            )
        level *= self._frame(gauge).scale
        self._review(level, wave.amplitude, energies or energy_spectra(solution), gauge)
        return wave

    def _review(
        self,
        level: float,
        amplitude: float,
        energies: Spectra,
        gauge: float | None,
    ) -> None:
        """Warn if the equation is a poor model of such waves; bare coefficients cannot tell."""

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash((self.c, self.alpha, self.beta))

    def __repr__(self) -> str:
        return f"Equation(c={self.c:.6g}, alpha={self.alpha:.6g}, beta={self.beta:.6g})"
