"""General row-vector and 2×2 Riemann-Hilbert problems, and the dressing method built on them."""

from .conditions import Arc, Circle, Ellipse, Ray, Residue, Segment
from .dressing import dress
from .solver import Solution, solve

__all__ = ["Arc", "Circle", "Ellipse", "Ray", "Residue", "Segment", "Solution", "dress", "solve"]
