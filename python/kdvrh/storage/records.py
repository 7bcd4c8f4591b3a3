"""What is stored of each type, and how it is built again. docs/file-format.md lists the same."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._types import Floats
from ..perturbed.jost import BlochJost
from ..perturbed.reflection import BlochScattered
from ..scattering import Jost, Profile
from ..scattering.cells import TERMS as CELL_TERMS
from ..solution import Solution
from ..spectral import Background, Radiation, ScatteringData, Solitons
from ..spectral.background import Uncertainty
from ..spectral.discs import TERMS as DISC_TERMS
from ..spectral.discs import Discs
from ..spectral.reflection import Reflection
from ..spectral.scattered import Scattered
from ..spectral.tabulated import Tabulated
from ..spectral.train import Modes, Train
from ..units import Equation, ShallowWater, Wave


class Array(NamedTuple):
    """An array's shape and type. Axes of one name have one length throughout a record."""

    shape: tuple[str | int, ...]
    dtype: str = "<f8"


class Field(NamedTuple):
    """What a field holds, and the attribute it is read from if that has another name."""

    holds: Any
    attribute: str = ""
    optional: bool = False  # whether files may lack it; `build` then has a default


class Record(NamedTuple):
    """A stored type. `build` takes the fields as keywords."""

    kind: type
    build: Callable[..., Any]
    fields: dict[str, Field]


def _require(condition: object, complaint: str) -> None:
    if not condition:
        raise ValueError(complaint)


def _solitons(kappa: Floats, **others: Floats) -> Solitons:
    solitons = Solitons(kappa)
    _require(np.array_equal(solitons.kappa, kappa), "kappa does not ascend")
    solitons._set(**{f"_{name}": values for name, values in others.items()})
    return solitons


def _background(
    gaps: Floats, phases: Floats, level: float, uncertainty: Uncertainty, modes: Modes | None
) -> Background:
    background = Background(gaps, phases, level)
    counts = {len(uncertainty.phases), len(modes.wavenumbers) if modes else len(gaps)}
    _require(counts == {len(gaps)}, "the background's parts differ in genus")
    background._set(_uncertainty=uncertainty, _modes=modes)
    return background


def _modes(lengths: Floats, **others: Any) -> Modes:  # noqa: ANN401
    _require(len(lengths) == 2 * len(others["wavenumbers"]), "lengths does not fit the genus")
    _require((lengths > 0).all(), "lengths must be positive")
    return Modes(Train(lengths), **others)


def _profile(**fields: Any) -> Profile:  # noqa: ANN401
    edges = fields["edges"]
    _require(len(edges) == len(fields["series"]) + 1 > 1, "edges does not fit the cells")
    _require((np.diff(edges) > 0).all(), "edges does not ascend")
    return Profile(**fields)


def _discs(**fields: Any) -> Discs:  # noqa: ANN401
    centres = fields["centres"]
    _require(len(centres) and (np.diff(centres) > 0).all(), "centres does not ascend")
    _require((fields["radii"] > 0).all(), "radii must be positive")
    return Discs(**fields)


NUMBER = Field(float)
ROW = Field(Array(("n",)))

RECORDS = {
    "Solution": Record(
        Solution,
        Solution,
        {
            "radiation": Field(Radiation | None),
            "solitons": Field(Solitons),
            "background": Field(Background),
            "tol": NUMBER,
        },
    ),
    "ScatteringData": Record(
        ScatteringData,
        ScatteringData,
        {"radiation": Field(Radiation), "solitons": Field(Solitons), "tol": NUMBER},
    ),
    "Solitons": Record(
        Solitons,
        _solitons,
        {"kappa": ROW}
        | {
            name: Field(ROW.holds, f"_{name}")
            for name in ("origin", "log_ratio", "kappa_error", "log_error")
        },
    ),
    "Background": Record(
        Background,
        _background,
        {
            "gaps": Field(Array(("n", 2))),
            "phases": ROW,
            "level": NUMBER,
            "uncertainty": Field(Uncertainty, "_uncertainty"),
            "modes": Field(Modes | None, "_modes"),
        },
    ),
    "Uncertainty": Record(
        Uncertainty,
        Uncertainty,
        {"value": NUMBER, "phases": ROW, "wavenumbers": ROW, "frequencies": ROW},
    ),
    "Modes": Record(
        Modes,
        _modes,
        {
            "lengths": Field(Array(("intervals",)), "train.curve.lengths"),
            "wavenumbers": ROW,
            "frequencies": ROW,
            "error": NUMBER,
            "wavenumber_errors": ROW,
            "frequency_errors": ROW,
        },
    ),
    "Radiation": Record(Radiation, Radiation._of, {"source": Field(Reflection, "_source")}),
    "Scattered": Record(
        Scattered,
        lambda profile, poles, error: Scattered(Jost(profile), poles, error),
        {"profile": Field(Profile, "jost.profile"), "poles": Field(Solitons), "error": NUMBER},
    ),
    "Perturbation": Record(
        BlochScattered,
        lambda bump, background, poles, error: BlochScattered(
            BlochJost(bump, background), poles, error
        ),
        {
            "bump": Field(Profile, "jost.bump"),
            "background": Field(Background, "jost.background"),
            "poles": Field(Solitons),
            "error": NUMBER,
        },
    ),
    "Profile": Record(
        Profile,
        _profile,
        {
            "centre": NUMBER,
            "edges": Field(Array(("edges",))),
            "series": Field(Array(("n", CELL_TERMS))),
            "peaks": ROW,
            "error": NUMBER,
            "sample_error": NUMBER,
        },
    ),
    "Tabulated": Record(
        Tabulated,
        Tabulated,
        {
            "discs": Field(Discs),
            "centre": NUMBER,
            "error": NUMBER,
            "kappa": ROW._replace(optional=True),
        },
    ),
    "Discs": Record(
        Discs,
        _discs,
        {
            "centres": ROW,
            "radii": ROW,
            "rho": Field(Array(("n", DISC_TERMS), "<c16")),
            "log_tau": Field(Array(("n", DISC_TERMS), "<c16")),
            "rho_error": ROW,
            "log_tau_error": ROW,
            "vanishes": Field(bool),
        },
    ),
    "Wave": Record(
        Wave,
        Wave,
        {"equation": Field(Equation), "solution": Field(Solution), "gauge": Field(float | None)},
    ),
    "Equation": Record(Equation, Equation, {"c": NUMBER, "alpha": NUMBER, "beta": NUMBER}),
    "ShallowWater": Record(ShallowWater, ShallowWater, {"depth": NUMBER, "gravity": NUMBER}),
}

# What a file may hold at its top.
Storable = Wave | Solution | ScatteringData | Radiation | Solitons | Background
