"""A function or samples become a piecewise polynomial."""

from .profile import Profile, make_profile

__all__ = ["Profile", "make_profile"]
