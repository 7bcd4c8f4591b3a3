"""Solutions of the Korteweg-de Vries equation at any (x, t), with no time stepping."""

from importlib import import_module
from typing import TYPE_CHECKING

from ._support import moved as _moved
from ._support.checks import AccuracyWarning
from .config import __version__, show_config
from .evaluation.asymptotics import DarkSolitons
from .evaluation.unfolding import Contour
from .evaluation.values import Evaluation
from .solution import Solution, solve
from .spectral import Background, Radiation, ScatteringData, Solitons, scatter

_moved.install()

# What is built on Solution loads on first use, which halves the time that the import takes.
_LAZY = {
    "export": ("export_plans",),
    "periodic": ("PeriodicSpectrum", "periodic_spectrum", "solve_periodic"),
    "perturbed": ("solve_perturbed",),
    "plot": ("plot",),
    "rhp": ("rhp",),
    "steps": ("solve_step",),
    "storage": ("load", "save"),
    "tables": ("Record", "Table", "read_record", "read_table"),
    "units": ("Equation", "ShallowWater", "ValidityWarning", "Wave"),
}

if TYPE_CHECKING:
    from . import plot, rhp
    from .export import export_plans
    from .periodic import PeriodicSpectrum, periodic_spectrum, solve_periodic
    from .perturbed import solve_perturbed
    from .steps import solve_step
    from .storage import load, save
    from .tables import Record, Table, read_record, read_table
    from .units import Equation, ShallowWater, ValidityWarning, Wave
else:

    def __getattr__(name: str) -> object:
        for home, names in _LAZY.items():
            if name in names:
                module = import_module(f".{home}", __name__)
                return module if name == home else getattr(module, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)


__all__ = [
    "AccuracyWarning",
    "Background",
    "Contour",
    "DarkSolitons",
    "Equation",
    "Evaluation",
    "PeriodicSpectrum",
    "Radiation",
    "Record",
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
    "periodic_spectrum",
    "plot",
    "read_record",
    "read_table",
    "rhp",
    "save",
    "scatter",
    "show_config",
    "solve",
    "solve_periodic",
    "solve_perturbed",
    "solve_step",
]
