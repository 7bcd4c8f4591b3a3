"""Example figures, each with the numbers that bear out what it shows."""

from .catalogue import FIGURES, draw

__all__ = ["FIGURES", "draw"]
