"""A localized bump on a finite-genus background, as an initial-value problem."""

from .solve import solve_perturbed

__all__ = ["solve_perturbed"]
