"""Initial data and gauge records for the equation with any coefficients."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from numpy.typing import ArrayLike

from .._checks import finite_number, finite_vector, positive_number, real_array
from .._frozen import Frozen
from ..periodic import solve_periodic
from ..perturbed import solve_perturbed
from ..scattering.samples import require_few
from ..solution import Solution, solve
from ..spectral import Background
from .frame import Frame
from .wave import Wave

Data = Callable[..., Any] | ArrayLike
COEFFICIENT_RANGE = (1e-30, 1e30)  # β/c⁴ and the like then stay within the range of a double


class Equation(Frozen):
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

    c: float
    alpha: float
    beta: float

    def __init__(self, c: float = 0.0, alpha: float = 6.0, beta: float = 1.0) -> None:
        for name, given in ("c", c), ("alpha", alpha), ("beta", beta):
            value = finite_number(name, given)
            if value == 0 and name != "c":
                raise ValueError(f"{name} is 0, but the equation needs that term; give its value")
            if value and not COEFFICIENT_RANGE[0] <= abs(value) <= COEFFICIENT_RANGE[1]:
                raise ValueError(
                    f"{name} is {value:g}; its size must lie in {COEFFICIENT_RANGE}, so change "
                    "the units"
                )
            self._set(**{name: value})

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
        grid, gauge = _coordinate(x, t, gauge)
        q0 = self._standard("u0", u0, grid, gauge)
        with _in_our_words(gauge):
            solution = solve(q0, grid, support=support, breakpoints=breakpoints, tol=tol)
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
        max_gaps: int = 200,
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
        grid, gauge = _coordinate(x, t, gauge)
        q0 = self._standard("u0", u0, grid, gauge)
        with _in_our_words(gauge):
            solution = solve_periodic(
                q0, period, x=grid, start=start, breakpoints=breakpoints, tol=tol, max_gaps=max_gaps
            )
        return self._wave(solution, gauge)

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
        background, q0 = swell.solution.background, self._standard("bump", bump, grid, swell.gauge)
        with _in_our_words(swell.gauge):
            solution = solve_perturbed(
                background, q0, grid, support=support, breakpoints=breakpoints, tol=tol
            )
        return self._wave(solution, swell.gauge)

    def cnoidal(
        self,
        height: float,
        period: float,
        *,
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
        gauge : float, optional
        mean : float, optional
            The mean of u over a period.
        phase : float, optional
            There is a peak at ``-period·phase/2π``. Peaks point the way that solitons do.

        Returns
        -------
        Wave
        """
        _, gauge = _coordinate(None, None, gauge)
        scale = self._frame(gauge).scale
        background = Background.cnoidal(
            positive_number("height", height) / abs(scale),
            positive_number("period", period),
            mean=finite_number("mean", mean) / scale,
            phase=phase,
        )
        return self._wave(Solution(background=background), gauge)

    def _frame(self, gauge: float | None) -> Frame:
        return Frame.of(self.c, self.alpha, self.beta, gauge)

    def _standard(self, name: str, u0: Data, grid: ArrayLike | None, gauge: float | None) -> Data:
        """Return the data as values of q."""
        scale, axis = self._frame(gauge).scale, "x" if gauge is None else "t"
        if callable(u0):
            if grid is not None:
                raise TypeError(
                    f"{axis} is the grid of samples, but {name} is callable; omit {axis}, and mark "
                    "a function of time with gauge="
                )
            function = u0
            return lambda s: real_array(name, function(s)) / scale
        require_few(name, u0)
        values = finite_vector(name, u0)
        return u0 if scale == 1 else values / scale

    def _wave(self, solution: Solution, gauge: float | None) -> Wave:
        wave = Wave(self, solution, gauge)
        self._review(wave)
        return wave

    def _review(self, wave: Wave) -> None:
        """Warn if the equation is a poor model of `wave`; bare coefficients cannot tell."""

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash((self.c, self.alpha, self.beta))

    def __repr__(self) -> str:
        return f"Equation(c={self.c:.6g}, alpha={self.alpha:.6g}, beta={self.beta:.6g})"


@contextmanager
def _in_our_words(gauge: float | None) -> Iterator[None]:
    """Make the standard solvers' complaints name the arguments that the user gave."""
    try:
        yield
    except (TypeError, ValueError) as error:
        if len(error.args) == 1 and isinstance(error.args[0], str):
            message = re.sub(r"\bq0\b", "u0", error.args[0])
            error.args = (message if gauge is None else re.sub(r"\bx\b", "t", message),)
        raise


def _coordinate(
    x: ArrayLike | None, t: ArrayLike | None, gauge: float | None
) -> tuple[ArrayLike | None, float | None]:
    """Return the samples' grid, and the gauge's place if they are a time series."""
    if t is None and gauge is None:
        return x, None
    if x is not None:
        raise TypeError("give x for a profile, or t and gauge for a time series, but not both")
    return t, 0.0 if gauge is None else finite_number("gauge", gauge)
