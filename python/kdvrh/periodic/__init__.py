"""The initial-value problem for periodic data."""

from .solve import solve_periodic

__all__ = ["solve_periodic"]
