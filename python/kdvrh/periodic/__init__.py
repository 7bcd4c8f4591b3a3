"""The initial-value problem for periodic data."""

from .solve import solve_periodic
from .spectrum import PeriodicSpectrum, periodic_spectrum

__all__ = ["PeriodicSpectrum", "periodic_spectrum", "solve_periodic"]
