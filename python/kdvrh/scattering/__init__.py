"""The forward transform: from a profile to its scattering coefficients and bound states."""

from .eigenvalues import BoundStates, bound_states
from .jost import Jost
from .profile import Profile, make_profile

__all__ = ["BoundStates", "Jost", "Profile", "bound_states", "make_profile"]
