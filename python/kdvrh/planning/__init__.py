"""From spectral data to plans that the compiled core executes."""

from .planner import Planner
from .problem import RHProblem

__all__ = ["Planner", "RHProblem"]
