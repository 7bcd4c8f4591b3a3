"""A solution in physical units."""

from typing import TYPE_CHECKING, Any, NamedTuple

from numpy.typing import ArrayLike

from .. import _containers
from .._boundary import entry_point
from .._checks import finite_number, real_array
from .._frozen import Frozen, brief
from .._types import Floats, Indices
from .._unwrap import Units
from ..evaluation.values import Evaluation, coordinates, fill
from ..solution import Solution
from .frame import Frame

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
class Wave(Frozen):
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
    _frame: Frame

    def __init__(
        self, equation: "Equation", solution: Solution, gauge: float | None = None
    ) -> None:
        from .equation import Equation  # which itself imports this class

        for name, value, kind in ("equation", equation, Equation), ("solution", solution, Solution):
            if not isinstance(value, kind):
                raise TypeError(
                    f"{name} must be a kdvrh.{kind.__name__}, not {type(value).__name__}"
                )
        gauge = None if gauge is None else finite_number("gauge", gauge, equation._units.x)
        self._set(equation=equation, solution=solution, gauge=gauge, _frame=equation._frame(gauge))

    def __call__(
        self, x: ArrayLike, t: ArrayLike, *, threads: int | None = None, progress: bool = False
    ) -> Floats:
        """Return u at the points (x, t); the arguments are those of a `Solution`.

        It is fastest for many x at each t or, if the data came from a gauge, many t at each x.
        """
        return _containers.evaluate(self, x, t, threads, progress, 1)[0]

    def evaluate(
        self, x: ArrayLike, t: ArrayLike, *, threads: int | None = None, progress: bool = False
    ) -> Evaluation:
        """Return u and its estimated absolute error, as the fields `q` and `error`.

        The error is that of solving the equation, not that of the equation as a model.
        """
        return Evaluation(*_containers.evaluate(self, x, t, threads, progress, 2))

    @property
    def _units(self) -> Units:
        return self.equation._units

    def _fill(
        self, x: ArrayLike, t: ArrayLike, threads: int | None, progress: bool, count: int
    ) -> tuple[list[Any], str]:
        solution, frame = self.solution, self._frame
        x, t = real_array("x", x, self._units.x), real_array("t", t, self._units.t)
        coordinates(x, t)  # complains in the user's terms if they do not broadcast
        x, t = coordinates(*frame.standard(x, t))
        allowed, size = solution._allowed_error, abs(frame.scale)
        outputs, misses = fill(solution._planner, x, t, count, allowed, threads, progress)
        place, time = frame.physical(misses.x, misses.t)
        misses = misses._replace(error=size * misses.error, x=place, t=time)
        for output, factor in zip(outputs, (frame.scale, size), strict=False):
            output *= factor
        return [output[()] for output in outputs], misses.complaint(size * allowed, x.size)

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
