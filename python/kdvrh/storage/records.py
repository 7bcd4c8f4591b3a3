"""What is stored of each type, and how it is built again. docs/file-format.md lists the same."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from .._support.types import Floats
from ..finite_genus.modes import Modes, WaveFamily
from ..finite_genus.thin_bands import DIGITS
from ..periodic.solve import MOST_MODES
from ..perturbed.jost_solutions import BlochJost
from ..perturbed.source import BlochScattered
from ..profiles.noise import Noise
from ..profiles.piecewise import TERMS as CELL_TERMS
from ..profiles.profile import Profile
from ..profiles.steps import Levels
from ..scattering import Jost
from ..scattering.step_jost import StepJost
from ..solution import Solution
from ..spectral import Background, Radiation, ScatteringData, Solitons
from ..spectral.background import Uncertainty, background_from, modes_of, uncertainty_of
from ..spectral.radiation import radiation_from, source_of
from ..spectral.solitons import Norming, norming_of, solitons_from
from ..spectral.sources.interface import ReflectionSource
from ..spectral.sources.scattered import Scattered
from ..spectral.sources.step import StepScattered
from ..spectral.sources.tabulated import Tabulated
from ..spectral.sources.taylor_discs import TERMS as DISC_TERMS
from ..spectral.sources.taylor_discs import TaylorDiscs
from ..units import Equation, ShallowWater, Wave

VERSION = 2  # version 1 lacks some types and the optional fields


class Array(NamedTuple):
    """An array's shape and type. Axes of one name have one length throughout a record."""

    shape: tuple[str | int, ...]
    dtype: str = "<f8"


class Field(NamedTuple):
    """What a field holds, and how it is read if it is not the attribute of that name."""

    holds: Any
    read: Callable[[Any], Any] | None = None
    optional: bool = False  # whether files may lack it; `build` then has a default


class Record(NamedTuple):
    """A stored type. `build` takes the fields as keywords."""

    kind: type
    build: Callable[..., Any]
    fields: dict[str, Field]


def _require(condition: object, complaint: str) -> None:
    if not condition:
        raise ValueError(complaint)


def _solitons(kappa: Floats, **norming: Floats) -> Solitons:
    solitons = solitons_from(kappa, Norming(**norming))
    _require(np.array_equal(solitons.kappa, kappa), "kappa does not ascend")
    return solitons


def _norming(name: str) -> Field:
    return Field(ROW.holds, lambda solitons: getattr(norming_of(solitons), name))


def _background(
    gaps: Floats, phases: Floats, level: float, uncertainty: Uncertainty, modes: Modes | None
) -> Background:
    if (
        modes and modes.family.is_long
    ):  # too many gaps to have been given, so they follow from these
        _require(np.array_equal(gaps, modes.family.curve.gaps()), "gaps does not fit the modes")
        _require(len(uncertainty.phases) == len(gaps), "the background's parts differ in genus")
        _require(np.isfinite([*phases, level]).all(), "phases and level must be finite")
        return background_from(gaps, phases, level, uncertainty, modes)
    checked = Background(gaps, phases, level)
    counts = {len(uncertainty.phases), len(modes.wavenumbers) if modes else len(gaps)}
    _require(counts == {len(gaps)}, "the background's parts differ in genus")
    return background_from(checked.gaps, checked.phases, checked.level, uncertainty, modes)


def _modes(
    lengths: Floats,
    thinning: Floats | None = None,
    digits: float = DIGITS,
    **others: Any,  # noqa: ANN401
) -> Modes:
    _require(len(lengths) == 2 * len(others["wavenumbers"]), "lengths does not fit the genus")
    _require((lengths > 0).all(), "lengths must be positive")
    _require(len(lengths) <= 2 * MOST_MODES, "there are too many modes")
    _require(thinning is None or (thinning >= 0).all(), "thinning must not be negative")
    _require(0 < digits <= DIGITS, "digits is out of range")
    return Modes(WaveFamily(lengths, thinning, digits), **others)


def _profile(**fields: Any) -> Profile:  # noqa: ANN401
    edges = fields["edges"]
    _require(len(edges) == len(fields["series"]) + 1 > 1, "edges does not fit the cells")
    _require((np.diff(edges) > 0).all(), "edges does not ascend")
    return Profile(**fields)


def _step(profile: Profile, left: float, right: float, **others: Any) -> StepScattered:  # noqa: ANN401
    _require(
        -np.inf < min(left, right) < max(left, right) == 0, "one level must be 0, and one below it"
    )
    return StepScattered(StepJost(profile, Levels(left, right)), **others)


def _noise(**fields: Any) -> Noise:  # noqa: ANN401
    _require(
        len(fields["edges"]) == len(fields["spacings"]) + 1 > 1, "edges does not fit the noise"
    )
    _require((fields["spacings"] > 0).all(), "spacings must be positive")
    return Noise(**fields)


def _discs(**fields: Any) -> TaylorDiscs:  # noqa: ANN401
    centres = fields["centres"]
    _require(len(centres) and (np.diff(centres) > 0).all(), "centres does not ascend")
    _require((fields["radii"] > 0).all(), "radii must be positive")
    return TaylorDiscs(**fields)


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
        {"kappa": ROW} | {name: _norming(name) for name in Norming._fields},
    ),
    "Background": Record(
        Background,
        _background,
        {
            "gaps": Field(Array(("n", 2))),
            "phases": ROW,
            "level": NUMBER,
            "uncertainty": Field(Uncertainty, uncertainty_of),
            "modes": Field(Modes | None, modes_of),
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
            "lengths": Field(Array(("intervals",)), attrgetter("family.curve.lengths")),
            "wavenumbers": ROW,
            "frequencies": ROW,
            "error": NUMBER,
            "wavenumber_errors": ROW,
            "frequency_errors": ROW,
            "amplitude": NUMBER._replace(optional=True),
            "focus": NUMBER._replace(optional=True),
            "focus_time": NUMBER._replace(optional=True),
            "thinning": Field(ROW.holds, attrgetter("family.curve.thinning"), optional=True),
            "digits": Field(float, attrgetter("family.digits"), optional=True),
        },
    ),
    "Radiation": Record(Radiation, radiation_from, {"source": Field(ReflectionSource, source_of)}),
    "Scattered": Record(
        Scattered,
        lambda profile, poles, error, noisy=False: Scattered(
            Jost(profile), poles, error, noisy=noisy
        ),
        {
            "profile": Field(Profile, attrgetter("jost.profile")),
            "poles": Field(Solitons),
            "error": NUMBER,
            "noisy": Field(bool, optional=True),
        },
    ),
    "Step": Record(
        StepScattered,
        _step,
        {
            "profile": Field(Profile, attrgetter("jost.profile")),
            "left": Field(float, attrgetter("jost.levels.left")),
            "right": Field(float, attrgetter("jost.levels.right")),
            "poles": Field(Solitons),
            "error": NUMBER,
            "noisy": Field(bool),
        },
    ),
    "Perturbation": Record(
        BlochScattered,
        lambda bump, background, poles, error, noisy=False: BlochScattered(
            BlochJost(bump, background), poles, error, noisy
        ),
        {
            "bump": Field(Profile, attrgetter("jost.bump")),
            "background": Field(Background, attrgetter("jost.background")),
            "poles": Field(Solitons),
            "error": NUMBER,
            "noisy": Field(bool, optional=True),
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
            "noise": Field(Noise | None, optional=True),
        },
    ),
    "Noise": Record(
        Noise,
        _noise,
        {
            "edges": Field(Array(("edges",))),
            "deviations": ROW,
            "spacings": ROW,
            "first_offset": NUMBER,
            "last_offset": NUMBER,
        },
    ),
    "Tabulated": Record(
        Tabulated,
        Tabulated,
        {
            "discs": Field(TaylorDiscs),
            "centre": NUMBER,
            "error": NUMBER,
            "kappa": ROW._replace(optional=True),
        },
    ),
    "Discs": Record(
        TaylorDiscs,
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


def record_name(obj: object) -> str:
    """Return the type under which an object is stored."""
    names = {record.kind: name for name, record in RECORDS.items()}
    return next(names[kind] for kind in type(obj).__mro__ if kind in names)


# What a file may hold at its top.
Storable = Wave | Solution | ScatteringData | Radiation | Solitons | Background
