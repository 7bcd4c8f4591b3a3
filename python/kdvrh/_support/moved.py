"""Finds the modules that pickles of release 0.1 name, and that have moved or changed since."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType


class Attributes:
    """Stands in for a class that was pickled with its attributes."""


class Arguments(tuple[object, ...]):
    """Stands in for a class that was pickled as the arguments of its constructor."""

    def __new__(cls, *arguments: object) -> "Arguments":
        """Keep the arguments."""
        return super().__new__(cls, arguments)


# For each module that is gone, a stand-in for each of its classes, or the module that now has it.
GONE: dict[str, dict[str, type | str]] = {
    "kdvrh._checks": {"AccuracyWarning": "kdvrh"},
    "kdvrh.perturbed.jost": {"BlochJost": Arguments},
    "kdvrh.perturbed.reflection": {"BlochScattered": Attributes},
    "kdvrh.scattering.jost": {"Jost": Arguments},
    "kdvrh.scattering.profile": {"Profile": Arguments},
    "kdvrh.spectral.discs": {"Discs": Arguments},
    "kdvrh.spectral.scattered": {"Scattered": Attributes},
    "kdvrh.spectral.tabulated": {"Tabulated": Attributes},
    "kdvrh.spectral.train": {"Modes": Arguments, "Train": Arguments},
    "kdvrh.units.frame": {"Frame": Arguments},
}


class _Finder:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in GONE else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for name, new in GONE[module.__name__].items():
            setattr(
                module, name, getattr(import_module(new), name) if isinstance(new, str) else new
            )


def install() -> None:
    """Let those modules be imported; nothing is loaded until a pickle asks for one."""
    sys.meta_path.append(_Finder())
