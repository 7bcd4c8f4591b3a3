"""A solution in physical units."""

from typing import TYPE_CHECKING, NamedTuple

from numpy.typing import ArrayLike

from .._support.boundary import entry_point, shielded_within
from .._support.checks import finite_number
from .._support.frozen import Recorded, brief
from .._support.types import Floats, Indices
from ..evaluation import containers
from ..evaluation.evaluator import Evaluator
from ..evaluation.frame import STANDARD_FRAME, Frame
from ..evaluation.values import Evaluation
from ..solution import Solution, evaluator_of
from .coefficients import Coefficients
from .soliton_table import SolitonTable, soliton_table

if TYPE_CHECKING:
    from .equation import Equation


class ModeTable(NamedTuple):
    """The nonlinear Fourier modes of a wave train; the frequencies are angular."""

    wavenumbers: Floats
    frequencies: Floats
    amplitudes: Floats
    moduli: Floats


class DarkTable(NamedTuple):
    """The dark solitons on a wave train: the mode that each lies in, its dx/dt and its length."""

    modes: Indices
    speeds: Floats
    widths: Floats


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
        self, x: ArrayLike, t: ArrayLike, *, threads: int | None = None, progress: bool = False
    ) -> Floats:
        """Return u at the points (x, t); the arguments are those of a `Solution`.

        It is fastest for many x at each t or, if the data came from a gauge, many t at each x.
        """
        return containers.evaluate(self._evaluator, x, t, threads, progress, 1)[0]

    @shielded_within
    def evaluate(
        self, x: ArrayLike, t: ArrayLike, *, threads: int | None = None, progress: bool = False
    ) -> Evaluation:
        """Return u and its estimated absolute error, as the fields `q` and `error`.

        The error is that of solving the equation, not that of the equation as a model.
        """
        return Evaluation(*containers.evaluate(self._evaluator, x, t, threads, progress, 2))

    @property
    def tol(self) -> float:
        """The error to stay under, relative to `amplitude`."""
        return self.solution.tol

    @property
    def amplitude(self) -> float:
        """The amplitude of the largest part."""
        return abs(self._frame.scale) * self.solution.amplitude

    @property
    def soliton_heights(self) -> Floats:
        """The height of each soliton alone, smallest first; negative where they are troughs."""
        return self._frame.scale * 2 * self.solution.solitons.kappa**2

    @property
    def soliton_speeds(self) -> Floats:
        """The mean dx/dt of each soliton."""
        return self._frame.speeds(self.solution.soliton_speeds)

    @property
    def soliton_widths(self) -> Floats:
        """The length w in each soliton's shape, ``height·sech²(x/w)``."""
        return self._frame.lengths(1 / self.solution.solitons.kappa, self.soliton_speeds)

    @property
    def soliton_table(self) -> SolitonTable:
        """The same, with `passages`, `height_errors`, and which solitons are `doubtful`."""
        return soliton_table(self.solution, self._frame)

    @property
    def dark_solitons(self) -> DarkTable:
        """The `modes`, `speeds` and `widths` of the dark solitons that a bump makes on swell."""
        dark = self.solution.dark_solitons
        speeds = self._frame.speeds(dark.speed)
        return DarkTable(dark.gap, speeds, self._frame.lengths(dark.width, speeds))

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
