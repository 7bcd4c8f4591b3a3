"""From a table and the options that describe it to a grid and values."""

from argparse import Namespace
from typing import NamedTuple

import numpy as np

from .._support.types import Floats
from ..tables import Table, names
from ..tables.cells import CLOCK, DATE
from .options import UsageError
from .report import note

QUIET_SHARE = 0.05  # of a record, at each end, from which the still level is taken
VALUE_NAMES = {"q", "q0", "u", "u0", "eta", "η", "elevation"}
UNEVEN = 0.05  # of a step; times that were rounded for printing stay within it


class Samples(NamedTuple):
    """A profile or a time series."""

    grid: Floats
    values: Floats


def _named(table: Table, text: str, wanted: int) -> list[int]:
    text = text.encode(errors="surrogateescape").decode(errors="replace")  # in an ASCII locale
    keys = [key.strip() for key in text.split(",")]
    if len(keys) != wanted:
        form = (
            "one column, since --step gives the grid" if wanted == 1 else "two columns, as in 1,3"
        )
        raise UsageError(f"--columns must name {form}")
    if "0" in keys:
        raise UsageError("--columns counts from 1")
    chosen = [table._index(int(key) - 1 if key.isdecimal() else key) for key in keys]
    if len(set(chosen)) < wanted:
        raise UsageError("--columns names one column twice")
    return chosen


def _evident(table: Table, wanted: int) -> list[int]:
    """Return the columns to use, if the table leaves no choice."""
    usable, first = list(table._layout.numeric), table._layout.rows[0].cells
    if len(usable) > wanted and any(table.names) and not table.names[usable[0]]:
        del usable[0]  # the row numbers that pandas and R write
    if len(usable) > wanted and DATE.fullmatch(first[usable[0]]) and ":" not in first[usable[0]]:
        del usable[0]  # the day, beside the time of day
    grids = [i for i in usable if names.axis(table.names[i]) or CLOCK.fullmatch(first[i])]
    others = [i for i in usable if i not in grids]
    if len(others) > 1:
        named = [i for i in others if names.stem_and_unit(table.names[i])[0] in VALUE_NAMES]
        others = named or others
    if wanted == 2 and len(grids) == len(others) == 1:
        return grids + others
    if len(usable) == wanted:
        return usable
    if len(usable) < wanted:
        raise ValueError(
            f"{table.source} has one column of numbers; give the samples' spacing with --step"
        )
    raise ValueError(f"{table.source} has {table._listing()}; choose {wanted} with --columns")


def _unit(table: Table, column: int, units: dict[str, float], base: str) -> float:
    """Return the factor that takes a column to metres or seconds."""
    unit = names.stem_and_unit(table.names[column])[1]
    if unit in names.UNITS and unit not in units:
        raise ValueError(
            f"{table.source}: {table._label(column)} should be in {base}, or convertible to them; "
            "check --columns, --snapshot and --gauge"
        )
    if unit and units.get(unit) != 1:
        action = f"converted from {unit} to" if unit in units else "taken to be in"
        note(f"{table._label(column)} is {action} {base}")
    return units.get(unit, 1.0)


def _check_order(table: Table, column: int, grid: Floats) -> None:
    steps = np.diff(grid)
    wrong = steps * (1 if (steps > 0).sum() >= (steps < 0).sum() else -1) <= 0
    if wrong.any():
        row = int(np.argmax(wrong)) + 1
        cause = "repeats" if steps[row - 1] == 0 else f"is out of order after {grid[row - 1]:.10g}"
        complaint = f"{grid[row]:.10g} {cause}; the grid must rise or fall, so check the rows"
        raise table._fault(row, column, f"{complaint} and --columns")


def _still_level(values: Floats, periodic: bool) -> float:
    if periodic:
        return float(values.mean())
    count = max(1, round(QUIET_SHARE * len(values)))
    return float(np.median(np.append(values[:count], values[-count:])))


def read_samples(table: Table, options: Namespace, timed: bool) -> Samples:
    """Return the chosen columns, less their level and, with a depth, in metres and seconds."""
    wanted = 2 if options.step is None else 1
    chosen = _named(table, options.columns, wanted) if options.columns else _evident(table, wanted)
    *grids, values = table.columns(*chosen)
    if len(values) < 2:
        raise ValueError(f"{table.source} has one row of numbers; at least two are needed")
    water = options.depth is not None
    if grids:
        (grid,), column = grids, chosen[0]
        _check_order(table, column, grid)
        stated = names.axis(table.names[column])
        if water and options.gauge is None and stated == ("x" if timed else "t"):
            advice = "add --snapshot for a profile" if timed else "drop --snapshot for a gauge"
            raise ValueError(f"{table.source}: the grid is {table._label(column)}; {advice}")
        if water and not CLOCK.fullmatch(table._layout.rows[0].cells[column]):
            units = (names.TIMES, "seconds") if timed else (names.LENGTHS, "metres")
            grid = grid * _unit(table, column, *units)
    elif options.step > 0:
        grid = options.step * np.arange(len(values))
    else:
        raise UsageError("--step must be positive")

    level = options.level or 0.0
    if options.remove_level:
        level = _still_level(values, options.periodic or options.period is not None)
        note(f"the still level is taken to be {level:.6g}")
    scale = options.scale
    if scale is None:
        scale = _unit(table, chosen[-1], names.LENGTHS, "metres") if water else 1.0
    with np.errstate(all="ignore"):
        values = (values - level) * scale
    if not np.isfinite(values).all():
        raise UsageError("the values overflow; check --level and --scale")
    return Samples(grid, values)


def whole_period(grid: Floats) -> float:
    """Return the period of even samples, of which the last is a step short of it."""
    step = (grid[-1] - grid[0]) / (len(grid) - 1)
    if np.abs(np.diff(grid) / step - 1).max() > UNEVEN:
        raise ValueError("--periodic needs evenly spaced samples; give --period instead")
    return float(abs(step) * len(grid))
