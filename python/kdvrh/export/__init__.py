"""Plans in a file, from which C++ evaluates a solution without Python."""

from .plans import export_plans

__all__ = ["export_plans"]
