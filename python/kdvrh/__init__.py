"""Solutions of the Korteweg-de Vries equation at any (x, t), with no time stepping."""

from ._checks import AccuracyWarning
from .config import __version__, show_config
from .solution import Evaluation, Solution, solve
from .spectral import Background, Radiation, ScatteringData, Solitons, scatter

__all__ = [
    "AccuracyWarning",
    "Background",
    "Evaluation",
    "Radiation",
    "ScatteringData",
    "Solitons",
    "Solution",
    "__version__",
    "scatter",
    "show_config",
    "solve",
]
