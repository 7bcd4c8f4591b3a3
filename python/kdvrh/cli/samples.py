"""From a file and the options that describe it to a record."""

from argparse import Namespace

import numpy as np

from ..tables import Record, names
from ..tables.choice import choose
from ..tables.formats import read_contents
from ..tables.preparation import Recipe, prepare
from .options import UsageError
from .report import note
from .terms import reworded


def _keys(options: Namespace) -> list[str | int]:
    if not options.columns:
        return []
    text = options.columns.encode(errors="surrogateescape").decode(errors="replace")  # if ASCII
    keys = [key.strip() for key in text.split(",")]
    if options.step is not None and len(keys) > 1:
        raise UsageError("--columns must name one column, since --step gives the grid")
    if len(keys) > 2:
        raise UsageError("--columns must name two columns, as in 1,3, or the values alone")
    if "0" in keys:
        raise UsageError("--columns counts from 1")
    return [int(key) - 1 if key.isdecimal() else key for key in keys]


def read_samples(content: bytes, source: str, options: Namespace, timed: bool) -> Record:
    """Return the chosen columns, less their level and, with a depth, in metres and seconds."""
    if options.step is not None and options.step <= 0:
        raise UsageError("--step must be positive")
    if options.window and options.window[0] >= options.window[1]:
        raise UsageError("--window must be LO:HI with LO below HI")
    contents = read_contents(content, source, options.decimal, options.skip or 0, options.sheet)
    choice = choose(contents, _keys(options), options.step is not None, options.time_format)
    if choice.grid == choice.values:
        raise UsageError("--columns names one column twice")
    water = options.depth is not None
    stated = None if choice.grid is None else names.axis(contents.names[choice.grid])
    if water and options.gauge is None and stated == ("x" if timed else "t"):
        advice = "add --snapshot for a profile" if timed else "drop --snapshot for a gauge"
        raise ValueError(f"{source}: the grid is {contents.label(choice.grid or 0)}; {advice}")
    recipe = Recipe(
        step=options.step,
        time_format=options.time_format,
        window=options.window and np.array(options.window),
        drop_bad_rows=options.drop_bad_rows,
        level=options.level,
        remove_level=options.remove_level,
        detrend=options.detrend,
        scale=options.scale,
        periodic=options.periodic or options.period is not None,
        convert_units=water,
        axis="t" if timed else "x",
    )
    try:
        grid, values, origin, notes = prepare(contents, choice, recipe)
    except OverflowError as error:
        raise UsageError(*error.args) from None
    for each in notes:
        note(reworded(each))
    return Record(grid, values, origin, notes)
