"""What the commands print."""

import sys
from collections.abc import Iterator

import numpy as np

from .._support.types import Floats
from ..units import ShallowWater, Wave

COLUMN_WIDTH = 17  # fits ten digits with a sign and an exponent


def note(message: str) -> None:
    """Print a line on standard error, which keeps standard output for results."""
    print(f"kdvrh: {message}", file=sys.stderr)


def _table(what: str, columns: dict[str, Floats]) -> Iterator[str]:
    rows = np.column_stack(list(columns.values()))
    yield f"{len(rows)} {what}{'' if len(rows) == 1 else 's'}"
    if len(rows):
        yield " ".join(name.rjust(COLUMN_WIDTH) for name in columns)
    for row in rows:
        yield " ".join(f"{value:{COLUMN_WIDTH}.10g}" for value in row)


def summary(wave: Wave, standard: bool) -> Iterator[str]:
    """Describe the solitons, the tallest first, and the background's modes."""
    solution, water = wave.solution, isinstance(wave.equation, ShallowWater)

    def named(name: str, unit: str) -> str:
        return f"{name} ({unit})" if water else name

    solitons = solution.solitons
    columns = {"kappa": solitons.kappa} if standard else {}
    columns[named("height", "m")] = wave.soliton_heights
    columns[named("speed", "m/s")] = wave.soliton_speeds
    if standard:
        columns |= {"position": solitons.position, "log_c": solitons.log_c}
    else:
        columns[named("width", "m")] = wave.soliton_widths
    if solution.radiation or len(solitons) or not solution.background.genus:
        yield from _table("soliton", {name: values[::-1] for name, values in columns.items()})
    if len((dark := wave.dark_solitons).modes):
        columns = {"mode": dark.modes + 1.0, named("speed", "m/s"): dark.speeds}
        yield from _table("dark soliton", columns | {named("width", "m"): dark.widths})
    if solution.background.genus:
        labels = ("wavenumber", "1/m"), ("frequency", "rad/s"), ("amplitude", "m")
        headings = [*(named(*label) for label in labels), "modulus"]
        yield from _table("mode", dict(zip(headings, wave.modes, strict=True)))
    yield f"amplitude {wave.amplitude:.6g}{' m' if water else ''}, tol {wave.tol:.2g}"
