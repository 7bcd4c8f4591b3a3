"""The coefficients of an equation, which its waves and its solvers both need."""

from .._support.boundary import entry_point
from .._support.checks import finite_number
from .._support.frozen import Recorded
from .._support.unwrap import Units
from ..evaluation.frame import Frame

COEFFICIENT_RANGE = (1e-30, 1e30)  # β/c⁴ and the like then stay within the range of a double


@entry_point
class Coefficients(Recorded):
    """The base of `Equation`."""

    c: float
    alpha: float
    beta: float
    _units = Units()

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

    def _frame(self, gauge: float | None) -> Frame:
        return Frame.of(self.c, self.alpha, self.beta, gauge, self._units)
