"""The three parts of a solution's spectral data."""

from .background import Background
from .data import ScatteringData, scatter
from .radiation import Radiation
from .solitons import Solitons

__all__ = ["Background", "Radiation", "ScatteringData", "Solitons", "scatter"]
