"""From spectral data to plans that the compiled core executes."""

from .planner import Planner
from .problem import Problem

__all__ = ["Planner", "Problem"]
