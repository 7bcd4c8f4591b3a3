"""From the input file and its options to a solution."""

import sys
import warnings
from argparse import Namespace
from pathlib import Path
from typing import Any, NamedTuple, overload

from .._support.types import Floats
from ..periodic import PeriodicSpectrum
from ..periodic.selection import USUAL_GAPS
from ..profiles.steps import is_step
from ..solution import Solution
from ..spectral import Background, Radiation, ScatteringData, Solitons
from ..storage.archive import MANIFEST, ZIP_SIGNATURE, load, unpack
from ..storage.records import Storable
from ..units import Equation, ShallowWater, ValidityWarning, Wave
from .options import UsageError
from .report import levels_note, note
from .samples import read_samples

STANDARD = Equation()
KINDS = ("period", "periodic", "background", "cnoidal")
TABLE_OPTIONS = (
    *("columns", "step", "scale", "level", "remove_level", "decimal", "skip", "support"),
    *("time_format", "sheet", "window", "drop_bad_rows", "detrend"),
    *("breakpoints", "depth", "gravity", "snapshot", "gauge", "coefficients", "max_gaps", *KINDS),
)
EXCLUSIVE = [
    KINDS,
    ("depth", "coefficients"),
    ("snapshot", "gauge"),
    ("level", "remove_level"),
    ("step", "time_format"),
    ("support", "period", "periodic"),
]
NEEDS = {
    "gravity": ("depth",),
    "snapshot": ("depth",),
    "gauge": ("depth", "coefficients"),
    "max_gaps": ("period", "periodic"),
}


class Job(NamedTuple):
    """The solution, and the grid and the periodic spectrum of samples that came from a table."""

    wave: Wave
    grid: Floats | None
    spectrum: PeriodicSpectrum | None = None

    @property
    def result(self) -> Wave | Solution:
        """The plain solution if no units were given."""
        return self.wave.solution if self.wave.equation == STANDARD else self.wave


def _given(options: Namespace, names: tuple[str, ...]) -> list[str]:
    values = vars(options)
    return [_flag(name) for name in names if values[name] is not None and values[name] is not False]


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _check(options: Namespace) -> None:
    for group in EXCLUSIVE:
        if len(given := _given(options, group)) > 1:
            raise UsageError(f"{given[0]} and {given[1]} cannot be used together")
    for name, needed in NEEDS.items():
        if _given(options, (name,)) and not _given(options, needed):
            raise UsageError(f"{_flag(name)} needs {' or '.join(map(_flag, needed))}")


def _as_wave(saved: Storable, tol: float | None) -> Wave:
    if isinstance(saved, ScatteringData):
        saved = Solution(saved.radiation, saved.solitons, tol=saved.tol)
    elif isinstance(saved, Radiation | Solitons | Background):
        part: dict[str, Any] = {type(saved).__name__.lower(): saved}
        saved = Solution(**part)
    wave = saved if isinstance(saved, Wave) else Wave(STANDARD, saved)
    if tol is None:
        return wave
    old = wave.solution
    solution = Solution(old.radiation, old.solitons, old.background, tol=tol)
    return Wave(wave.equation, solution, wave.gauge)


def _units(options: Namespace) -> tuple[Equation, float | None]:
    """Return the equation, and the gauge's place if the data are a time series."""
    if options.depth is None:
        return Equation(*options.coefficients or ()), options.gauge
    gravity = () if options.gravity is None else (options.gravity,)
    return ShallowWater(options.depth, *gravity), None if options.snapshot else options.gauge or 0.0


def _swell(options: Namespace, equation: Equation, gauge: float | None) -> Wave:
    if options.cnoidal:
        height, period, phase = [*options.cnoidal, 0.0][:3]
        return equation.cnoidal(height, period, gauge=gauge, phase=phase)
    swell = _as_wave(load(options.background), None)
    if (swell.equation, swell.gauge) != (equation, gauge):
        raise ValueError(
            f"{options.background} holds {swell!r}; give the bump the same --depth, "
            "--coefficients, --gauge and --snapshot as that was made with"
        )
    return swell


def is_timed(options: Namespace) -> bool:
    """Tell whether a table is a gauge's time series."""
    return _units(options)[1] is not None


@overload
def read_job(options: Namespace) -> Job: ...
@overload
def read_job(options: Namespace, describe: bool, solve: bool) -> Job | PeriodicSpectrum: ...
def read_job(
    options: Namespace, describe: bool = False, solve: bool = True
) -> Job | PeriodicSpectrum:
    """Read the file, and scatter it unless it holds saved data.

    To `describe` periodic data, find their spectrum; a long one is all, unless told to `solve`.
    """
    _check(options)
    piped = options.file == "-"
    name = "standard input" if piped else options.file
    content = sys.stdin.buffer.read() if piped else Path(name).read_bytes()
    if content.startswith(ZIP_SIGNATURE) and MANIFEST.encode() in content:
        if given := _given(options, TABLE_OPTIONS):
            raise UsageError(f"{name} holds saved data, which {given[0]} cannot change; drop it")
        return Job(_as_wave(unpack(content, name), options.tol), None)

    equation, gauge = _units(options)
    record = read_samples(content, name, options, gauge is not None)
    grid, values, spectrum = record.grid, record.values, None
    common = {"x" if gauge is None else "t": grid, "breakpoints": options.breakpoints}
    common["tol"] = options.tol
    if options.periodic or options.period is not None:
        period = record.period if options.periodic else options.period
        common |= {"gauge": gauge, "max_gaps": options.max_gaps}
        if describe:
            spectrum = equation.periodic_spectrum(values, period, **common)
            if spectrum.kept.sum() > USUAL_GAPS and not solve:
                return spectrum
        with warnings.catch_warnings():
            if describe:  # they have been given already
                warnings.simplefilter("ignore", ValidityWarning)
            wave = equation.solve_periodic(values, period, **common)
    elif options.cnoidal or options.background is not None:
        swell = _swell(options, equation, gauge)
        wave = equation.solve_perturbed(swell, values, support=options.support, **common)
    elif options.support is None and is_step(values):
        wave = equation.solve_step(values, gauge=gauge, **common)
        note(levels_note(wave))
    else:
        wave = equation.solve(values, gauge=gauge, support=options.support, **common)
    return Job(wave, grid, spectrum)
