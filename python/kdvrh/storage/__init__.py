"""Solutions and spectral data in files."""

from .archive import load, save

__all__ = ["load", "save"]
