"""Which derivative a call asks for, and the wavenumber that sets its tolerance."""

import math
from typing import NamedTuple

import numpy as np

from .. import _core
from .._numerics.galilean import frame_speed
from ..planning.problem import RHProblem
from .frame import Frame

MOST_IN_X, MOST_IN_T = 3, 1
STEEPENING = 8.0  # times the amplitude, adds to the squared wavenumber: a tall wave has harmonics
OVERTONE = 2.0  # the first gap that was too narrow to keep may lie this far above the last
# A rough profile has no shortest wave. Its tolerance stops at a multiple of the wavenumber where
# its spectrum falls to a share of its peak, and shorter waves count in the error instead.
MAIN_SHARE, MOST_MAIN_WAVENUMBERS = 0.1, 12.0


class Orders(NamedTuple):
    """How often to differentiate by the caller's x and t."""

    dx: int = 0
    dt: int = 0

    @classmethod
    def checked(cls, dx: object, dt: object) -> "Orders":
        """Return the orders that a user gave."""
        return cls(_order("dx", dx, MOST_IN_X), _order("dt", dt, MOST_IN_T))

    @property
    def name(self) -> str:
        """Such as "q" or "q_xx"."""
        return f"q_{'x' * self.dx}{'t' * self.dt}".rstrip("_")


def _order(name: str, value: object, most: int) -> int:
    meaning = f"it is the order of the derivative in {name[1]}, from 0 to {most}, and not a step"
    if isinstance(value, bool) or not isinstance(value, int | np.integer):
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}; {meaning}")
    if not 0 <= value <= most:
        raise ValueError(f"{name} is {value}, but {meaning}")
    return int(value)


class Bandwidth(NamedTuple):
    """The waves that a solution holds; cpp/src/kdv/derivative.hpp defines the fields."""

    wavenumber: float
    ceiling: float
    centre: float


def bandwidth(problem: RHProblem) -> Bandwidth:
    """Return K, the wavenumber of the shortest wave that matters, and what lies beyond it."""
    cutoff = problem.cutoff(problem.target) if problem.radiation else 0.0
    k = max(
        problem.solitons.kappa.max(initial=0), OVERTONE * problem.background.gaps.max(initial=0)
    )
    if problem.radiation:
        places, bound, _ = problem.source.envelope
        spectrum = places * bound
        main = places[spectrum >= MAIN_SHARE * spectrum.max()][-1]
        k = max(k, min(cutoff, MOST_MAIN_WAVENUMBERS * main))
    # A constant has no scale of its own, and any will do.
    wavenumber = math.hypot(2 * k, math.sqrt(STEEPENING * problem.amplitude)) or 1.0
    return Bandwidth(wavenumber, 2 * cutoff, problem.centre)


def standard_derivative(
    problem: RHProblem, frame: Frame, orders: Orders
) -> tuple[_core.Derivative, float]:
    """Return what to ask of the engine, and the factor from its result to the caller's."""
    along, lapse = orders if frame.gauge is None else orders[::-1]
    speed = frame.velocity + frame_speed(problem.background.level)
    derivative = _core.Derivative(along, lapse, bandwidth(problem), speed)
    factor = math.prod([frame.scale, derivative.scale, *[frame.dispersion] * lapse])
    if not 0 < abs(factor) < math.inf:
        raise ValueError(f"{orders.name} is beyond the range of a double; change the units")
    return derivative, factor
