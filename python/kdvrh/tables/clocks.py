"""Which columns tell the time, and in what form."""

import re
from typing import NamedTuple

import numpy as np

from .._support.messages import Message
from .contents import Contents
from .names import UNITS, axis, is_date, stem_and_unit
from .stamps import stamp_spans
from .times import COUNTS, DAY, Times, from_counts, from_pattern, from_stamps, pattern_span

# The headings of a date that has a column for each field, in the order that settles "mm".
FIELDS = {
    "%Y": r"#?(?:yy|yyyy|yr|year)",
    "%m": r"mm|mo|mon|month",
    "%d": r"dd|dy|day",
    "%H": r"hh|hr|hour",
    "%M": r"mm|mi|mn|min|minute",
    "%S": r"ss|sec|second",
}
UNNAMED_FIELDS = re.compile(
    r"(?:19|20)\d\d (?:0?[1-9]|1[0-2]) [0-3]?\d [0-2]?\d(?: [0-5]?\d){0,2}(?= )"
)
COMPACT = {8: "%Y%m%d", 10: "%Y%m%d%H", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}
COMPACT_DATE = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d(?:[0-2]\d(?:[0-5]\d){0,2})?")
COMPACT_STAMP = re.compile(r"\d{8}T\d{6}Z?")
# Where each kind of count lies for the years of instrumental records.
RANGES = {
    "excel": (1e4, 8e4),
    "matlab": (6.9e5, 7.7e5),
    "unix": (3e8, 4e9),
    "unix-ms": (3e11, 4e12),
    "unix-us": (3e14, 4e15),
    "unix-ns": (3e17, 4e18),
}
DESCRIPTIONS = {"excel": "spreadsheet serial days", "matlab": "MATLAB's serial days"}
# Sampling intervals in seconds. As days, none is within the slack of a round number.
USUAL_STEPS = (
    0.05,
    0.1,
    0.2,
    0.25,
    0.5,
    1,
    2,
    5,
    10,
    15,
    20,
    30,
    60,
    120,
    300,
    600,
    900,
    1800,
    3600,
)
STEP_SLACK = 0.01
MODEL_ROWS = 5  # the first few rows may be bad ones


class Clock(NamedTuple):
    """Columns that tell the time together: by a pattern, as a kind of count, or as stamps."""

    columns: list[int]
    form: str = ""


def _top_rows(contents: Contents) -> list[list[str]]:
    columns = [contents.cells(i, MODEL_ROWS) for i in range(len(contents.names))]
    return [list(row) for row in zip(*columns, strict=False)]


def stamp_clocks(contents: Contents) -> list[Clock]:
    """Return each run of columns that spells a date or a time of day."""
    found = [stamp_spans(row) for row in _top_rows(contents)]
    return [Clock(list(span)) for span in max(found, key=found.count)]


def field_clock(contents: Contents) -> Clock | None:
    """Return the columns of a date such as `YY MM DD hh mm ss`."""
    first, *below = _top_rows(contents)
    if any(contents.names):
        stems = [stem_and_unit(name)[0] for name in contents.names]
        columns: list[int] = []
        for heading in FIELDS.values():
            fitting = (i for i, stem in enumerate(stems) if re.fullmatch(heading, stem))
            if (column := next((i for i in fitting if i not in columns), None)) is None:
                break
            columns.append(column)
    else:
        found = UNNAMED_FIELDS.match(" ".join(first))
        # A grid that happens to start at 2000 does not stay there.
        years = {row[0] for row in below} | {first[0]}
        columns = list(range(len(found[0].split()))) if found and len(years) <= 2 else []
    if len(columns) < 3:
        return None
    codes = list(FIELDS)[: len(columns)]
    codes[0] = "%Y" if len(first[columns[0]]) > 2 else "%y"
    codes[1] = "%m" if not first[columns[1]].isalpha() else "%b"
    clocks = [i for i, cell in enumerate(first) if re.fullmatch(r"\d\d?(?::\d\d){1,2}", cell)]
    if len(columns) == 3 and clocks:
        columns.append(clocks[0])
        codes.append("%H:%M" + ":%S" * (first[clocks[0]].count(":") - 1))
    return Clock(columns, " ".join(codes))


def _steps_like_days(contents: Contents, column: int) -> bool:
    """Tell whether the step, as days, goes evenly into an hour; 0.01 s and the like do not."""
    values = contents.numbers(column, len(contents.columns[column])).values
    steps = np.abs(np.diff(values[np.isfinite(values)]))
    usual = steps[steps < 1.5 * np.median(steps)] if steps.size else steps
    seconds = DAY * float(usual.mean()) if usual.size else 0.0
    return any(abs(seconds / step - 1) < STEP_SLACK for step in USUAL_STEPS)


def _count_clock(contents: Contents, column: int) -> Clock | None:
    """Return the form of a column of numbers whose heading and size show a date."""
    name, cell = contents.names[column], contents.cells(column, 1)[0]
    if stem_and_unit(name)[1] in UNITS or axis(name) == "x":
        return None
    if COMPACT_STAMP.fullmatch(cell):
        return Clock([column], "%Y%m%dT%H%M%S" + "%z" * cell.endswith("Z"))
    # Ten such digits are a Unix time too, but not before 2030. Eight may well be a count.
    if COMPACT_DATE.fullmatch(cell) and (is_date(name) or (axis(name) and len(cell) > 8)):
        return Clock([column], COMPACT[len(cell)])
    if column and is_date(contents.names[column - 1]) and cell.isdecimal():
        day = contents.cells(column - 1, 1)[0]
        widths = set(map(len, contents.cells(column, len(contents) - 1)))
        if len(day) == 8 and COMPACT_DATE.fullmatch(day) and widths in ({4}, {6}):
            return Clock([column - 1, column], "%Y%m%d %H%M" + "%S" * (len(cell) == 6))
    if column and is_date(contents.names[column - 1]):
        days, fractions = (
            contents.numbers(i, len(contents.columns[i])).values for i in (column - 1, column)
        )
        serial = RANGES["excel"][0] < days[0] < RANGES["excel"][1] and not days[0] % 1
        if serial and axis(name) and not (fractions > 1).any():
            return Clock([column - 1, column], "excel")
    first = contents.numbers(column, 1).values[0]
    kind = next((kind for kind, (lo, hi) in RANGES.items() if lo < first < hi), None)
    if kind in DESCRIPTIONS:  # without such a heading, these may well be seconds
        dated = is_date(name) or (axis(name) and _steps_like_days(contents, column))
        return Clock([column], kind) if dated else None
    # Unix seconds are seconds already, and stay as they are.
    return Clock([column], kind) if kind and kind != "unix" else None


def find_clock(contents: Contents, column: int, time_format: str | None) -> Clock | None:
    """Return the clock that a grid column is part of, or None if it holds plain numbers."""
    stamped = next((each for each in stamp_clocks(contents) if column in each.columns), None)
    if time_format in COUNTS:
        return Clock([column], time_format) if time_format != "seconds" else None
    if time_format is not None:
        starts = [*(stamped.columns[:1] if stamped else []), *range(column, -1, -1)]
        return Clock(list(pattern_span(contents, starts, time_format)), time_format)
    fields = field_clock(contents)
    if fields and column in fields.columns:
        leading = column in (fields.columns[0], min(fields.columns))
        if (stamped and len(stamped.columns) == 1) or (leading and not stamped):
            return fields
    return stamped or _count_clock(contents, column)


def read_clock(contents: Contents, clock: Clock, count: int, chosen: bool = True) -> Times:
    """Return the seconds since the first row; a form that was not `chosen` is noted."""
    span = range(clock.columns[0], clock.columns[-1] + 1)
    if not clock.form:
        return from_stamps(contents, span, count)
    if clock.form not in COUNTS:
        if clock.form.endswith(" %S") and not chosen:  # a column of seconds may have decimals
            whole = from_pattern(contents, clock.columns[:-1], count, clock.form[:-3])
            seconds, complaints = contents.numbers(clock.columns[-1], count)
            return whole.plus(seconds, complaints)
        return from_pattern(contents, clock.columns, count, clock.form)
    times = from_counts(contents, span, count, clock.form)
    note = Message(
        "{label} is taken as {kind}; if it holds seconds, give {time_format_option} seconds",
        label=contents.label(span[0]),
        kind=DESCRIPTIONS.get(clock.form, f"Unix time in {clock.form[-2:]}"),
    )
    return times if chosen else times._replace(notes=(note,))


def doubt(contents: Contents, column: int, grid: np.ndarray) -> list[str]:
    """Return a note if a time column that is read as plain numbers looks like dates."""
    name = contents.names[column]
    if axis(name) == "x" or stem_and_unit(name)[1] in UNITS:
        return []
    kind = next((kind for kind, (lo, hi) in RANGES.items() if lo < grid[0] < hi), None)
    # Serial days have steps far below 1, unless the samples are days apart.
    if not kind or (kind in DESCRIPTIONS and np.median(np.abs(np.diff(grid))) >= 1):
        return []
    template = (
        "{label} is used as it stands; if it holds {what}, {time_format_option} {kind} gives "
        "seconds from the first row"
    )
    what = DESCRIPTIONS.get(kind, "Unix times")
    return [Message(template, label=contents.label(column), what=what, kind=kind)]
