"""A solution in physical units."""

from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._support.boundary import entry_point, shielded_within
from .._support.checks import finite_number, real_array
from .._support.frozen import Recorded, brief
from .._support.types import Floats, Indices
from ..evaluation import asymptotics, containers
from ..evaluation.evaluator import Evaluator
from ..evaluation.frame import STANDARD_FRAME, Frame
from ..evaluation.values import Evaluation
from ..solution import Solution, evaluator_of
from ..spectral.background import shifted
from .coefficients import Coefficients
from .soliton_table import SolitonTable, soliton_table

if TYPE_CHECKING:
    from .equation import Equation

JUST_BEFORE = -np.finfo(float).tiny  # a time at which the early tracks have their places at t = 0


class ModeTable(NamedTuple):
    """The nonlinear Fourier modes of a wave train; the frequencies are angular."""

    wavenumbers: Floats
    frequencies: Floats
    amplitudes: Floats
    moduli: Floats


class _DarkColumns(NamedTuple):
    modes: Indices
    speeds: Floats
    widths: Floats


class DarkTable(_DarkColumns):
    """The dark solitons of a `Wave`, under the names of `DarkSolitons`.

    It unpacks as `modes`, `speeds` and `widths`.

    Attributes
    ----------
    modes : ndarray of int
        The index of the mode that each lies in.
    speeds : ndarray
        The mean dx/dt.
    widths : ndarray
        Lengths in x.
    k : ndarray
        That of the `Solution` behind the wave, per unit of the data's own coordinate.
    """

    k: Floats

    @property
    def gap(self) -> Indices:
        """The same as `modes`."""
        return self.modes

    @property
    def speed(self) -> Floats:
        """The same as `speeds`."""
        return self.speeds

    @property
    def width(self) -> Floats:
        """The same as `widths`."""
        return self.widths


@entry_point
class Wave(Recorded):
    """A solution of an `Equation`, in that equation's units. Call it as ``u(x, t)``.

    The equation's `solve` methods make one.

    Parameters
    ----------
    equation : Equation
    solution : Solution
        The solution of the standard equation that stands behind it.
    gauge : float, optional
        The x of the gauge, if the data were a time series.

    Attributes
    ----------
    equation : Equation
    solution : Solution
    gauge : float or None
    """

    equation: "Equation"
    solution: Solution
    gauge: float | None
    _evaluator: Evaluator

    def __init__(
        self, equation: "Equation", solution: Solution, gauge: float | None = None
    ) -> None:
        if not isinstance(equation, Coefficients):
            raise TypeError(f"equation must be a kdvrh.Equation, not {type(equation).__name__}")
        if not isinstance(solution, Solution):
            raise TypeError(f"solution must be a kdvrh.Solution, not {type(solution).__name__}")
        gauge = None if gauge is None else finite_number("gauge", gauge, equation._units.x)
        evaluator = evaluator_of(solution).seen_from(equation._frame(gauge))
        self._set(equation=equation, solution=solution, gauge=gauge, _evaluator=evaluator)

    @property
    def _frame(self) -> Frame:
        return self._evaluator.frame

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
        """Return u at the points (x, t); the arguments are those of a `Solution`.

        `dx` and `dt` refer to the equation's own x and t, also if the data came from a gauge.
        It is fastest for many x at each t or, if the data came from a gauge, many t at each x.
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
        """Return u and its estimated absolute error, as the fields `q` and `error`.

        The error is that of solving the equation, not that of the equation as a model.
        """
        return Evaluation(*containers.evaluate(self._evaluator, x, t, dx, dt, threads, progress, 2))

    def tolerance(self, *, dx: int = 0, dt: int = 0) -> float:
        """Return the absolute error above which u, or a derivative of it, comes with a warning.

        It is that of `Solution.tolerance`, in the equation's units.

        Parameters
        ----------
        dx, dt : int, optional
            The orders of the derivative, as in a call.
        """
        return self._evaluator.derivative(dx, dt).tolerance

    def far_field(self, region: Literal["left", "right"] | int) -> "Wave":
        """Return the exact swell that u tends to in a region.

        Parameters
        ----------
        region : {"left", "right"} or int
            A side in x, or one of the n + 2 regions that n solitons leave at late times: 0 is
            beyond the dispersive tail, 1 is between it and the smallest soliton, and n + 1 is
            beyond the tallest. If the data came from a gauge, the side that the waves run towards
            is what it records before they come.

        Returns
        -------
        Wave
            With the same modes, shifted phases, and no solitons or radiation.
        """
        solution, frame = self.solution, self._frame
        swell = solution.far_field(region)
        downstream = 1.0 if self.gauge is None else np.sign(frame.drift)
        if isinstance(region, str):
            mirrored = self.gauge is not None and downstream > 0
        else:
            mirrored = frame.dispersion * downstream < 0  # the standard equation's time runs back
        if mirrored and not swell.genus:  # a step's other level
            left, right = solution.far_field("left"), solution.far_field("right")
            swell = right if swell.level == left.level else left
        elif mirrored:  # all that had not shifted the phases now does
            swell = shifted(solution.background, solution.far_field("left").phases - swell.phases)
        return Wave(self.equation, Solution(background=swell, tol=self.tol), self.gauge)

    def soliton_tracks(self, t: ArrayLike) -> Floats:
        """Return the x of the straight tracks that the solitons follow once they are apart.

        From t = 0 on, or once it has passed the gauge, a track includes the shifts from all that
        its soliton will ever meet. Before, it is the track on which the soliton came.

        Parameters
        ----------
        t : array_like

        Returns
        -------
        ndarray, shape (number of solitons, *t.shape)
        """
        frame, t = self._frame, real_array("t", t, self._frame.units.t)
        column = (slice(None),) + (None,) * t.ndim
        early, late = (self.solution.soliton_tracks(time)[column] for time in (JUST_BEFORE, 0.0))
        problem = evaluator_of(self.solution).problem
        rates = [frame.speeds(asymptotics.speeds(problem, side))[column] for side in (-1, 1)]
        if self.gauge is None:
            return np.where(
                (t < 0) == (frame.dispersion > 0), early + rates[0] * t, late + rates[1] * t
            )
        forwards = frame.dispersion * rates[1] > 0
        is_early = (t < np.where(forwards, late, early)) == forwards
        return self.gauge + np.where(is_early, rates[0] * (t - early), rates[1] * (t - late))

    @property
    def tol(self) -> float:
        """The error to stay under, relative to `amplitude`."""
        return self.solution.tol

    @property
    def amplitude(self) -> float:
        """The amplitude of the largest part."""
        return abs(self._frame.scale) * self.solution.amplitude

    @property
    def _steepness(self) -> Floats:
        return asymptotics.steepness(evaluator_of(self.solution).problem, self._frame.late_side)

    @property
    def soliton_heights(self) -> Floats:
        """The height of each soliton alone, smallest first; negative where they are troughs."""
        return self._frame.scale * 2 * self._steepness**2

    @property
    def soliton_speeds(self) -> Floats:
        """The mean dx/dt of each soliton."""
        return self._frame.speeds(
            asymptotics.speeds(evaluator_of(self.solution).problem, self._frame.late_side)
        )

    @property
    def soliton_widths(self) -> Floats:
        """The length w in each soliton's shape, ``height·sech²(x/w)``."""
        return self._frame.lengths(1 / self._steepness, self.soliton_speeds)

    @property
    def soliton_table(self) -> SolitonTable:
        """The same, with `passages`, `height_errors`, and which solitons are `doubtful`."""
        return soliton_table(self.solution, self._frame)

    @property
    def dark_solitons(self) -> DarkTable:
        """The `modes`, `speeds` and `widths` of the dark solitons that a bump makes on swell."""
        dark = self.solution.dark_solitons
        speeds = self._frame.speeds(dark.speed)
        table = DarkTable(dark.gap, speeds, self._frame.lengths(dark.width, speeds))
        table.k = dark.k
        return table

    @property
    def modes(self) -> ModeTable:
        """The background's `wavenumbers`, angular `frequencies`, `amplitudes` and `moduli`."""
        background = self.solution.background
        rates = self._frame.rates(background.wavenumbers, background.frequencies)
        return ModeTable(*rates, abs(self._frame.scale) * background.amplitudes, background.moduli)

    def __repr__(self) -> str:
        origin = "a profile" if self.gauge is None else f"a gauge at x = {self.gauge:g}"
        parts = [f"amplitude {self.amplitude:.4g}"]
        if len(self.solution.solitons):
            parts.append(f"solitons of heights {brief(self.soliton_heights)}")
        if genus := self.solution.background.genus:
            parts.append(f"a background of genus {genus}")
        return f"<Wave of {self.equation!r} from {origin}: {', '.join(parts)}>"


def frame_of(solution: Wave | Solution) -> Frame:
    """Return the change of variables from the caller's units to the standard equation."""
    return solution._frame if isinstance(solution, Wave) else STANDARD_FRAME
