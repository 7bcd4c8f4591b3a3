"""The forward transform: from a profile to its scattering coefficients and its spectrum."""

from .bound_states import BoundStates, find_bound_states
from .jost_solutions import Jost

__all__ = ["BoundStates", "Jost", "find_bound_states"]
