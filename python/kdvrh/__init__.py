"""Solutions of the Korteweg-de Vries equation at any (x, t), with no time stepping."""

from . import plot, rhp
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
from .storage import load, save
from .tables import Table, read_table
from .units import Equation, ShallowWater, ValidityWarning, Wave

__all__ = [
    "AccuracyWarning",
    "Background",
    "Contour",
    "DarkSolitons",
    "Equation",
    "Evaluation",
    "Radiation",
    "ScatteringData",
    "ShallowWater",
    "Solitons",
    "Solution",
    "Table",
    "ValidityWarning",
    "Wave",
    "__version__",
    "export_plans",
    "load",
    "plot",
    "read_table",
    "rhp",
    "save",
    "scatter",
    "show_config",
    "solve",
    "solve_periodic",
    "solve_perturbed",
]
