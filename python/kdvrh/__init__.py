"""Solutions of the Korteweg-de Vries equation at any (x, t), with no time stepping."""

from . import rhp
from ._checks import AccuracyWarning
from .config import __version__, show_config
from .evaluation.asymptotics import DarkSolitons
from .evaluation.unfolding import Contour
from .evaluation.values import Evaluation
from .export import export_plans
from .periodic import solve_periodic
from .perturbed import solve_perturbed
from .solution import Solution, solve
from .spectral import Background, Radiation, ScatteringData, Solitons, scatter

__all__ = [
    "AccuracyWarning",
    "Background",
    "Contour",
    "DarkSolitons",
    "Evaluation",
    "Radiation",
    "ScatteringData",
    "Solitons",
    "Solution",
    "__version__",
    "export_plans",
    "rhp",
    "scatter",
    "show_config",
    "solve",
    "solve_periodic",
    "solve_perturbed",
]
