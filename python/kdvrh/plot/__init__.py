"""Pictures of solutions. They need Matplotlib, which is imported only when one is drawn.

Each function takes a `Solution` or a `Wave`, draws on `ax` or else in a new pyplot figure, and
returns the axes.
"""

from .pictures import animate, contours, profile, spacetime, spectrum

__all__ = ["animate", "contours", "profile", "spacetime", "spectrum"]
