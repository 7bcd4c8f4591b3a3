"""What stands behind a call of a solution: its planner, seen from the caller's frame."""

from typing import Any

from numpy.typing import ArrayLike

from .._support.checks import real_array
from .._support.frozen import cached_property
from ..planning.planner import Planner
from ..planning.problem import RHProblem
from ..spectral.background import Background
from ..spectral.radiation import Radiation, source_of
from ..spectral.solitons import Solitons
from ..spectral.superposition import combine
from .frame import STANDARD_FRAME, Frame
from .values import coordinates, fill


class Evaluator:
    """Evaluates one superposition. All frames of it share their plans."""

    def __init__(
        self,
        radiation: Radiation | None,
        solitons: Solitons,
        background: Background,
        tol: float,
        frame: Frame = STANDARD_FRAME,
    ) -> None:
        self._parts, self.frame = (radiation, solitons, background, tol), frame
        source = source_of(radiation) if radiation else None
        amplitude, error = combine(source, solitons, background, tol)
        self.problem = RHProblem(source, solitons, background, tol, amplitude, error)
        self.allowed_error = tol * max(amplitude, abs(background.level))
        self._original: Evaluator | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Evaluator, (*self._parts, self.frame)

    @cached_property
    def planner(self) -> Planner:
        """The planner, which is made at its first use."""
        return Planner(self.problem) if self._original is None else self._original.planner

    def seen_from(self, frame: Frame) -> "Evaluator":
        """Return the same solution in other units."""
        other = Evaluator.__new__(Evaluator)
        vars(other).update(vars(self), frame=frame, _original=self)
        return other

    def fill(
        self, x: ArrayLike, t: ArrayLike, threads: int | None, progress: bool, count: int
    ) -> tuple[list[Any], str]:
        """Return the value, with its error if `count` is 2, and the warning to give, if any."""
        frame, allowed = self.frame, self.allowed_error
        x, t = real_array("x", x, frame.units.x), real_array("t", t, frame.units.t)
        coordinates(x, t)  # complains in the user's terms if they do not broadcast
        x, t = coordinates(*frame.standard(x, t))
        outputs, misses = fill(self.planner, x, t, count, allowed, threads, progress)
        size, (place, time) = abs(frame.scale), frame.physical(misses.x, misses.t)
        misses = misses._replace(error=size * misses.error, x=place, t=time)
        for output, factor in zip(outputs, (frame.scale, size), strict=False):
            output *= factor
        return [output[()] for output in outputs], misses.complaint(size * allowed, x.size)
