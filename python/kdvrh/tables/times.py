"""From the columns that tell the time to seconds since the first row."""

import re
from datetime import datetime, timedelta, timezone
from typing import NamedTuple

import numpy as np

from .._support.messages import Message
from .._support.types import Floats
from .cells import MISSING
from .contents import Contents
from .stamps import MOST_CELLS, ORDERS, STAMP, day_numbers, time_of_day

DAY = 86400.0  # seconds
# For times that are plain numbers: the seconds in one, and a count with the moment it stands for.
COUNTS = {
    "seconds": (1.0, 0, None),
    "unix": (1.0, 0, datetime(1970, 1, 1)),
    "unix-ms": (1e-3, 0, datetime(1970, 1, 1)),
    "unix-us": (1e-6, 0, datetime(1970, 1, 1)),
    "unix-ns": (1e-9, 0, datetime(1970, 1, 1)),
    "excel": (DAY, 0, datetime(1899, 12, 30)),
    "matlab": (DAY, 367, datetime(1, 1, 1)),
}
ROUND_STEPS = (60.0, 1.0, 0.1, 0.01, 0.001)  # seconds; loggers sample at multiples of these
MOST_DECIMALS = 12


class Times(NamedTuple):
    """Seconds, with NaN in each row that has a complaint, and the moment that 0 stands for."""

    values: Floats
    complaints: dict[int, str]
    origin: datetime | None = None
    notes: tuple[str, ...] = ()

    def plus(self, seconds: Floats, complaints: dict[int, str]) -> "Times":
        """Add a column of seconds, and count from the first row again."""
        values = self.values + seconds
        start = _first(values)
        return Times(values - start, self.complaints | complaints, _moment(self.origin, start))


def _first(values: Floats) -> float:
    return float(next(iter(values[np.isfinite(values)]), np.nan))


def _moment(epoch: datetime | None, seconds: float) -> datetime | None:
    try:
        return epoch + timedelta(seconds=round(seconds, 3)) if epoch else None
    except (OverflowError, ValueError):
        return None


def rounded_seconds(counts: Floats, unit: float) -> Floats:
    """Return seconds since the first count, less the jitter that rounding the counts has left."""
    known = counts[np.isfinite(counts)]
    seconds = (counts.astype(float) - _first(counts)) * unit
    if not known.size:
        return seconds
    decimals = next((k for k in range(MOST_DECIMALS) if (known.round(k) == known).all()), np.inf)
    if unit <= 1 and decimals < MOST_DECIMALS:  # such counts are exact as they were written
        return (seconds / unit).round(int(decimals)) * unit
    jitter = unit * max(10.0**-decimals, 2 * float(np.spacing(np.abs(known).max())))
    for step in ROUND_STEPS:
        snapped = np.round(seconds / step) * step
        if step > 2 * jitter and np.nanmax(np.abs(snapped - seconds)) <= jitter:
            return snapped.round(3)
    return seconds


def from_counts(contents: Contents, span: range, count: int, kind: str) -> Times:
    """Read counts of days or seconds; in two columns they are whole days and a fraction."""
    parsed = [contents.numbers(column, count) for column in span]
    counts = np.sum([each.values for each in parsed], axis=0)
    complaints = {row: text for each in parsed for row, text in each.complaints.items()}
    unit, zero, epoch = COUNTS[kind]
    if epoch is None:
        return Times(counts, complaints)
    origin = _moment(epoch, (_first(counts) - zero) * unit)
    return Times(rounded_seconds(counts, unit), complaints, origin)


def _joined(contents: Contents, columns: range | list[int], count: int) -> list[str]:
    cells = (contents.cells(column, count) for column in columns)
    return [" ".join(parts).strip() for parts in zip(*cells, strict=True)]


def _complaint(cell: str, like: str) -> str:
    if MISSING.fullmatch(cell):
        return "the time is missing; fill it in"
    return f"{cell[:40]!r} is not a time like {like!r}; correct it"


def _strptime(cell: str, pattern: str) -> datetime | None:
    try:
        moment = datetime.strptime(cell, pattern)
    except (ValueError, re.error):
        return None
    return moment.astimezone(timezone.utc).replace(tzinfo=None) if moment.tzinfo else moment


def pattern_span(contents: Contents, starts: list[int], pattern: str) -> range:
    """Return the columns that fit a pattern, of those that begin at one of `starts`."""
    width, rows = len(contents.names), 3  # the first row may be a bad one
    for start in starts:
        for stop in range(start + 1, min(start + MOST_CELLS, width) + 1):
            if len({len(contents.columns[i]) for i in range(start, stop)}) > 1:
                break
            if any(_strptime(c, pattern) for c in _joined(contents, range(start, stop), rows)):
                return range(start, stop)
    complaint = Message(
        "{cell!r} does not fit {pattern!r}; give {time_format_option} a pattern such as "
        "'%d/%m/%Y %H:%M:%S', or one of {kinds}",
        cell=contents.cells(starts[0], 1)[0],
        pattern=pattern,
        kinds=", ".join(COUNTS),
    )
    raise contents.fault(0, starts[0], complaint)


def from_pattern(contents: Contents, columns: range | list[int], count: int, pattern: str) -> Times:
    """Read times by a pattern of `datetime.strptime`, with a space between the columns."""
    cells = _joined(contents, columns, count)
    moments = [_strptime(cell, pattern) for cell in cells]
    first = next(filter(None, moments), datetime.min)
    values = np.array(
        [(moment - first).total_seconds() if moment else np.nan for moment in moments]
    )
    complaints = {i: _complaint(cells[i], pattern) for i in range(count) if not moments[i]}
    if re.search("%[djcx]", pattern):
        return Times(values, complaints, first if re.search("%[Yycx]", pattern) else None)
    return Times(_unwrapped(values, DAY if re.search("%[HIX]", pattern) else 3600.0), complaints)


def _unwrapped(seconds: Floats, cycle: float) -> Floats:
    """Count on where a clock without a date starts again."""
    known = np.isfinite(seconds)
    steps = np.diff(seconds[known])
    short = np.abs(steps) < cycle / 2
    sense = -1 if np.sign(steps[short]).sum() < 0 else 1
    turns = np.cumsum(~short & (sense * steps < 0))
    seconds[np.flatnonzero(known)[1:]] += sense * cycle * turns
    return seconds


def from_stamps(contents: Contents, span: range, count: int) -> Times:
    """Read dates and times of day, in the order of day and month that the file settles."""
    cells = _joined(contents, span, count)
    stamps = {row: found for row, cell in enumerate(cells) if (found := STAMP.fullmatch(cell))}
    model = next(iter(stamps.values()))
    stamps = {row: s for row, s in stamps.items() if bool(s["date"]) == bool(model["date"])}
    days = {text: day_numbers(text) for text in {s["date"] for s in stamps.values()} if text}
    stamps = {row: s for row, s in stamps.items() if not s["date"] or days[s["date"]]}
    complaints = {i: _complaint(cells[i], model[0]) for i in range(count) if i not in stamps}
    values = np.full(count, np.nan)
    if not stamps:
        return Times(values, dict.fromkeys(range(count), f"{model[0]!r} is no date; correct it"))
    minutes_first = bool(re.search(r"(?<!h:)mm:ss", contents.names[span[0]], re.IGNORECASE))
    minutes, seconds = np.array([time_of_day(s, minutes_first) for s in stamps.values()]).T
    rows = list(stamps)
    values[rows] = 60 * (minutes - minutes[0]) + (seconds - seconds[0])
    if not model["date"]:
        in_minutes = minutes_first or model["fraction"]
        notes: tuple[str, ...] = ()
        if not (in_minutes or model["second"] or model["half"]):
            template = "{cell!r} is taken as hours:minutes; if not, give {time_format_option} %M:%S"
            notes = (Message(template, cell=model[0]),)
        return Times(_unwrapped(values, 3600.0 if in_minutes else DAY), complaints, None, notes)

    dates = [days[s["date"]] for s in stamps.values()]
    ordinals = {
        order: np.array([each[order] for each in dates])
        for order in ORDERS
        if all(order in each for each in days.values() if each)
    }
    readings = {order: values[rows] + DAY * (n - n[0]) for order, n in ordinals.items()}
    order = _settled(readings, {order: int(n[0]) for order, n in ordinals.items()})
    if order is None and len(days) == 1 and len(span) > 1:
        return Times(values, complaints)  # a column with one date throughout does not matter
    if order is None:
        complaint = Message(
            "{cell!r} is not a time like 2024-03-01 14:05, and the file does not settle the order "
            "of day and month; state it with {time_format_option}, as in '%d/%m/%Y %H:%M'",
            cell=cells[rows[0]],
        )
        raise contents.fault(rows[0], span[0], complaint)
    values[rows] = readings[order]
    midnight = datetime.fromordinal(int(ordinals[order][0]))
    return Times(values, complaints, _moment(midnight, 60 * minutes[0] + seconds[0]))


def _settled(readings: dict[str, Floats], first_days: dict[str, int]) -> str | None:
    """Return the order of a date's fields, if the possible ones leave no doubt."""
    orders = list(readings)
    # Two digits first are seldom the year, so that order counts only if it changes the steps.
    if len(orders) > 1 and "ymd" in orders and np.array_equal(readings["ymd"], readings[orders[0]]):
        orders.remove("ymd")
    if not orders:
        return None
    alike = all(np.array_equal(readings[order], readings[orders[0]]) for order in orders)
    if alike and len({first_days[order] for order in orders}) == 1:
        return orders[0]
    # A record that runs through midnight would leap by a month there in the wrong order.
    unbroken = [order for order in orders if np.abs(np.diff(readings[order])).max(initial=0) < DAY]
    return unbroken[0] if len(unbroken) == 1 else None
