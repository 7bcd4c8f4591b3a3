"""From two columns to samples that a solver can take, with a note on each thing that was done."""

from datetime import datetime
from typing import NamedTuple

import numpy as np

from .._numerics.roughness import spikes
from .._support.messages import Message
from .._support.types import Floats
from . import names
from .choice import Choice
from .clocks import doubt, find_clock, read_clock
from .contents import Contents
from .repair import still_level, trend_slope
from .rows import Complaints, keep_rows
from .times import Times

BASES = {"t": (names.TIMES, "seconds"), "x": (names.LENGTHS, "metres")}
MOST_SPIKES_NAMED = 5


class Recipe(NamedTuple):
    """The arguments of `read_record`, checked. `axis` is the kind of grid that is expected."""

    step: float | None
    time_format: str | None
    window: Floats | None
    drop_bad_rows: bool
    level: float | None
    remove_level: bool
    detrend: bool
    scale: float | None
    periodic: bool
    convert_units: bool
    axis: str | None = None


def _unit(contents: Contents, column: int, kind: str, notes: list[str]) -> float:
    """Return the factor that takes a column to seconds or metres."""
    units, base = BASES[kind]
    unit, label = names.stem_and_unit(contents.names[column])[1], contents.label(column)
    if unit in names.UNITS and unit not in units:
        template = (
            "{source}: {label} should be in {base}, or convertible to them; check {unit_options}"
        )
        raise ValueError(Message(template, source=contents.source, label=label, base=base))
    if unit and units.get(unit) != 1:
        action = f"converted from {unit} to" if unit in units else "taken to be in"
        notes.append(f"{label} is {action} {base}")
    return units.get(unit, 1.0)


def _grid(contents: Contents, choice: Choice, recipe: Recipe) -> Times:
    column, notes = choice.grid, list[str]()
    if column is None:
        count = contents.length([choice.values])
        return Times((recipe.step or 1.0) * np.arange(count), {})
    clock = find_clock(contents, column, recipe.time_format)
    if clock and choice.values in clock.columns:
        template = "{source}: {label} is part of the time; choose the values with {columns_option}"
        label = contents.label(choice.values)
        raise ValueError(Message(template, source=contents.source, label=label))
    count = contents.length([*(clock.columns if clock else [column]), choice.values])
    if clock:
        times = read_clock(contents, clock, count, recipe.time_format is not None)
        origin = [f"times are seconds from {times.origin}"] if times.origin else []
        return times._replace(notes=(*times.notes, *origin))
    grid, complaints = contents.numbers(column, count)
    if recipe.time_format is None and count > 1 and recipe.convert_units and recipe.axis != "x":
        notes += doubt(contents, column, grid)
    if recipe.convert_units:
        unit = names.stem_and_unit(contents.names[column])[1]
        stated = "x" if unit in names.LENGTHS else names.axis(contents.names[column])
        grid = grid * _unit(contents, column, recipe.axis or stated or "t", notes)
    return Times(grid, complaints, None, tuple(notes))


def _spike_notes(grid: Floats, values: Floats) -> list[str]:
    if not len(found := spikes(grid, values)):
        return []
    places = ", ".join(f"{place:.12g}" for place in grid[found[:MOST_SPIKES_NAMED]])
    if len(found) > MOST_SPIKES_NAMED:
        places += f" and {len(found) - MOST_SPIKES_NAMED} more places"
    template = (
        "suspected {what} at {places}: the samples jump there. They are kept; leave them out with "
        "{window_option}, or blank them and use {drop_option}"
    )
    return [Message(template, what="spike" if len(found) == 1 else "spikes", places=places)]


def prepare(
    contents: Contents, choice: Choice, recipe: Recipe
) -> tuple[Floats, Floats, datetime | None, list[str]]:
    """Return the grid, the values, the moment that 0 stands for, and the notes."""
    times = _grid(contents, choice, recipe)
    notes, count = [*contents.notes, *times.notes], len(times.values)
    values, unreadable = contents.numbers(choice.values, count)
    complaints: Complaints = {row: (choice.values, text) for row, text in unreadable.items()}
    complaints |= {row: (choice.grid, text) for row, text in times.complaints.items()}
    complaints |= {row: (None, text) for row, text in contents.misfits.items()}
    if count == len(contents) and contents.cut_column in {choice.grid, choice.values} - {None}:
        if recipe.drop_bad_rows:
            complaints.setdefault(count - 1, (None, "the row is cut off"))
        else:
            template = "line {line} may be cut off; {drop_option} leaves it out"
            notes.append(Message(template, line=contents.line(count - 1)))
    grid, values = keep_rows(
        contents,
        choice.grid,
        (times.values, values),
        complaints,
        window=recipe.window,
        periodic=recipe.periodic,
        drop=recipe.drop_bad_rows,
        notes=notes,
    )
    with np.errstate(all="ignore"):
        values = values - (recipe.level or 0.0)
        if recipe.detrend:
            slope = trend_slope(grid, values, recipe.periodic)
            values = values - slope * (grid - (grid[0] + grid[-1]) / 2)
            notes.append(f"a drift of {slope * np.ptp(grid):.3g} over the record is removed")
        if recipe.remove_level or recipe.detrend:
            values = values - (level := still_level(values, recipe.periodic))
            notes.append(f"the still level is taken to be {level:.6g}")
        if recipe.scale is not None:
            values = values * recipe.scale
        elif recipe.convert_units:
            values = values * _unit(contents, choice.values, "x", notes)
    if not np.isfinite(values).all():
        raise OverflowError(Message("the values overflow; check {scale_options}"))
    return grid, values, times.origin, notes + _spike_notes(grid, values)
