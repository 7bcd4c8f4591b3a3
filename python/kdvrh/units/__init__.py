"""The equation with any coefficients, and shallow water in metres and seconds."""

from .equation import Equation
from .water import ShallowWater, ValidityWarning
from .wave import Wave

__all__ = ["Equation", "ShallowWater", "ValidityWarning", "Wave"]
