"""What stands behind a call of a solution: its planner, seen from the caller's frame."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._support.boundary import NUMPY_DEFAULT
from .._support.checks import real_array
from .._support.frozen import cached_property
from ..planning.planner import Planner
from ..planning.problem import RHProblem
from ..spectral.background import Background
from ..spectral.measured import without_noise
from ..spectral.radiation import Radiation, source_of
from ..spectral.solitons import Solitons
from ..spectral.superposition import combine
from .derivatives import Orders, standard_derivative
from .frame import STANDARD_FRAME, Frame
from .sample_error import SampleError, sample_error_of
from .values import coordinates, fill, modes_limit


class Evaluator:
    """Evaluates one superposition, or a derivative of it. All frames and orders share plans."""

    def __init__(
        self,
        radiation: Radiation | None,
        solitons: Solitons,
        background: Background,
        tol: float,
        frame: Frame = STANDARD_FRAME,
        orders: tuple[int, int] = (0, 0),
    ) -> None:
        self._parts, self.frame = (radiation, solitons, background, tol), frame
        source = source_of(radiation) if radiation else None
        solitons = without_noise(source, solitons)
        amplitude, error = combine(source, solitons, background, tol)
        self.problem = RHProblem(source, solitons, background, tol, amplitude, error)
        self.allowed_error = tol * max(amplitude, abs(background.level))
        self._original: Evaluator | None = None
        self.orders = Orders(*orders)
        self._derivatives: dict[tuple[int, int], Evaluator] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Evaluator, (*self._parts, self.frame, tuple(self.orders))

    @cached_property
    def planner(self) -> Planner:
        """The planner, which is made at its first use."""
        return Planner(self.problem) if self._original is None else self._original.planner

    @cached_property
    def sample_error(self) -> SampleError | None:
        """What a noisy record adds to the error at each point."""
        return sample_error_of(self.problem, self.orders, self._request[0])

    def seen_from(self, frame: Frame) -> "Evaluator":
        """Return the same solution in other units."""
        return self._copy(frame=frame, _original=self)

    def derivative(self, dx: int, dt: int) -> "Evaluator":
        """Return what evaluates a derivative of this solution, given a user's orders."""
        if type(dx) is int and type(dt) is int and (known := self._derivatives.get((dx, dt))):
            return known
        orders = Orders.checked(dx, dt)
        with np.errstate(**NUMPY_DEFAULT):  # type: ignore[arg-type]
            # It holds the planner itself, since a cycle would keep the plans from being freed.
            other = self._copy(orders=orders, planner=self.planner, _original=None)
        return self._derivatives.setdefault(orders, other)

    def _copy(self, **changes: object) -> "Evaluator":
        other = Evaluator.__new__(Evaluator)
        vars(other).update(vars(self), _derivatives={}, **changes)
        for cached in "point", "_request", "sample_error":
            vars(other).pop(cached, None)
        return other

    @cached_property
    def _request(self) -> tuple[_core.Derivative | None, float]:
        """What to ask of the engine, and the factor from its result to the caller's."""
        if not any(self.orders):
            return None, self.frame.scale
        return standard_derivative(self.problem, self.frame, self.orders)

    @property
    def tolerance(self) -> float:
        """The absolute error to stay under, in the caller's units."""
        return abs(self._request[1]) * self.allowed_error

    @cached_property
    def point(self) -> Callable[[float, float], tuple[float, float] | None]:
        """A quick way to the value and the error at one point, or to None if `fill` is needed."""
        with np.errstate(**NUMPY_DEFAULT):  # type: ignore[arg-type]
            if self.sample_error or modes_limit(self.problem) < 0:
                return lambda _x, _t: None
            engine, (derivative, scale) = self.planner.engine, self._request
        solve: Callable[[float, float, float], tuple[float, float] | None] = (
            (lambda x, t, velocity: engine.derivative_at(x, t, velocity, derivative))
            if derivative
            else engine.point
        )
        limit = min(self.allowed_error, modes_limit(self.problem))
        _, _, dispersion, gauge, _ = self.frame
        velocity = self.frame.velocity

        def point(x: float, t: float) -> tuple[float, float] | None:
            if gauge is not None:
                x, t = t, x - gauge
            found = solve(x, dispersion * t, velocity)
            if found is None or not found[1] <= limit:
                return None
            return found if scale == 1 else (scale * found[0], abs(scale) * found[1])

        return point

    def fill(
        self, x: ArrayLike, t: ArrayLike, threads: int | None, progress: bool, count: int
    ) -> tuple[list[Any], str]:
        """Return the value, with its error if `count` is 2, and the warning to give, if any."""
        frame, allowed = self.frame, self.allowed_error
        x, t = real_array("x", x, frame.units.x), real_array("t", t, frame.units.t)
        coordinates(x, t)  # complains in the user's terms if they do not broadcast
        along, time = frame.axes(x, t)
        points = *coordinates(along, time), frame.velocity
        derivative, scale = self._request
        outputs, misses = fill(
            self.planner, *points, count, allowed, threads, progress, derivative, self.sample_error
        )
        size, (place, moment) = abs(scale), frame.physical(misses.x, misses.t)
        misses = misses._replace(error=size * misses.error, x=place, t=moment)
        for output, factor in zip(outputs, (scale, size), strict=False):
            if factor != 1:
                output *= factor
        complaint = misses.complaint(self.tolerance, points[0].size, self.orders)
        return [output[()] for output in outputs], complaint
