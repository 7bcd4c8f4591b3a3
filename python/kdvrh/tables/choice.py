"""Which columns are the grid and the values, where the user leaves that to the table."""

from collections.abc import Sequence
from typing import NamedTuple

from .._support.messages import Message
from .clocks import field_clock, find_clock, stamp_clocks
from .contents import Contents
from .names import axis, is_date, stem_and_unit

# The first set that any heading belongs to decides; beside an elevation, u is a velocity.
VALUE_NAMES = (
    {"eta", "η", "elevation"},
    {"q", "q0", "u", "u0"},
    {"level", "water level", "water_level", "sea level", "sea_level"},
)


class Choice(NamedTuple):
    """Two columns; the grid is None if a step takes its place."""

    grid: int | None
    values: int


def _candidates(contents: Contents, wanted: int, time_format: str | None) -> tuple[list[int], ...]:
    """Return the usable columns, those of them that are grids, and the others."""
    usable, names = list(contents.numeric), contents.names
    clocks = stamp_clocks(contents)
    fields = field_clock(contents)
    if time_format and "%" in time_format and len(clocks) < 2:
        start = next((i for i in usable if axis(names[i]) or is_date(names[i])), usable[0])
        start = clocks[0].columns[0] if clocks else start  # the pattern may reach past that stamp
        fields = find_clock(contents, min(fields.columns) if fields else start, time_format)
    clocks = [fields] if fields else clocks
    timing = {i for clock in clocks for i in clock.columns}
    usable = sorted({*usable} - timing | {min(clock.columns) for clock in clocks})
    if len(usable) > wanted and any(names) and not names[usable[0]] and usable[0] not in timing:
        del usable[0]  # the row numbers that pandas and R write
    grids = [i for i in usable if i in timing or axis(names[i]) or i in contents.grids.values()]
    dates = [i for i in usable if is_date(names[i]) and i not in grids]
    others = [i for i in usable if i not in grids + dates]
    if len(grids) > 1:  # a day in a column apart from the time is the lesser grid
        days = [i for i in grids if i in timing and ":" not in contents.cells(i, 1)[0]]
        lone = [i for i in days if [i] in (clock.columns for clock in clocks)]
        grids = [i for i in grids if i not in lone] or grids
    for known in VALUE_NAMES:
        others = [i for i in others if stem_and_unit(names[i])[0] in known] or others
    return usable, [min(fields.columns)] if fields else grids or dates, others


def choose(
    contents: Contents, keys: Sequence[object], stepped: bool, time_format: str | None
) -> Choice:
    """Return the columns that `keys` name: the grid and the values, the values, or neither."""
    chosen = [contents.index(key) for key in keys]
    if len(chosen) == 2:
        grid, values = chosen
        own = grid in contents.grids.values() and values in contents.grids
        return Choice(contents.grids[values] if own else grid, values)
    if chosen and stepped:
        return Choice(None, chosen[0])
    wanted = 1 if stepped else 2
    usable, grids, others = _candidates(contents, wanted, time_format)
    others = chosen or others
    if len(others) == 1:
        (values,) = others
        grids = [contents.grids[values]] if values in contents.grids else grids
        grids = [i for i in grids if i != values]
        if chosen and axis(contents.names[values]) == "x":  # gauges named x1, x2, ...
            grids = [i for i in grids if axis(contents.names[i]) != "x"]
        if stepped or len(grids) == 1:
            return Choice(None if stepped else grids[0], values)
    if len(usable) == wanted and not chosen:
        return Choice(None if stepped else usable[0], usable[-1])
    if len(usable) < wanted:
        template = "{source} has one column of numbers; give the spacing with {step_option}"
    elif chosen:
        template = "{source} has {listing}; name the grid too in {columns_option}, or give "
        template += "{step_option}"
    else:
        template = "{source} has {listing}; choose {wanted} with {columns_option}"
    raise ValueError(
        Message(template, source=contents.source, listing=contents.listing(), wanted=wanted)
    )
