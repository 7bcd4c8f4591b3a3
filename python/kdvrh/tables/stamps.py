"""How dates and times of day are spelled, in one cell or across several."""

import re
from collections.abc import Sequence
from datetime import date

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
MONTH = rf"(?:{'|'.join(MONTHS)})[a-z]{{0,6}}"
DAY = r"\d\d?(?:st|nd|rd|th)?"
DATE = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)"
    rf"|{DAY}[-/. ]*{MONTH}[-/., ]*(?:\d{{4}}|\d\d)|{MONTH}[-/. ]+{DAY}[-/, ]+\d{{4}}"
    rf"|\d{{4}}[-/ ]{MONTH}[-/ ]\d\d?"
)
CLOCK = (
    r"(?P<hour>\d\d?)(?::(?P<minute>[0-5]\d)"
    r"(?::(?P<second>[0-6]\d(?:[.,]\d+)?)|(?P<fraction>\.\d+))?|(?= ?[ap]\.?m))"
    r"(?: ?(?P<half>[ap])\.?m\.?)?"
    r"(?: ?(?:Z|UTC|GMT))?(?: ?(?P<zone>[+-]\d\d):?(?P<zone_minute>\d\d)?)?"
)
STAMP = re.compile(
    r"(?:(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?"
    rf"(?P<date>{DATE})(?:$|[T_]|,? +))?(?:{CLOCK})?(?<=.)",
    re.IGNORECASE | re.ASCII,
)
MOST_CELLS = 7  # year, month, day, hour, minute, second and AM or PM
CENTURY_PIVOT = 69  # two-digit years from here on are 19xx, as in POSIX
ORDERS = ("dmy", "mdy", "ymd")


def stamp_spans(cells: Sequence[str]) -> list[range]:
    """Return the runs of cells in a row that spell a date, a time of day, or both."""
    spans, start = [], 0
    while start < len(cells):
        stop = start + 1
        for end in range(min(start + MOST_CELLS, len(cells)), start, -1):
            parts = cells[start:end]
            # A signed number in a cell of its own is a measurement, not a time zone.
            signed = any(part[:1] in ("", "+", "-") for part in parts)
            if not signed and STAMP.fullmatch(" ".join(parts)):
                spans.append(range(start, stop := end))
                break
        start = stop
    return spans


def full_year(year: int) -> int:
    """Give a two-digit year its century."""
    return year if year > 99 else year + (1900 if year >= CENTURY_PIVOT else 2000)


def day_numbers(text: str) -> dict[str, int]:
    """Return the ordinal of a date in each of the `ORDERS` that make it one.

    A date that shows its own order, by a month's name or a leading year, has one value for all.
    """
    fields = re.findall(r"\d+", text)
    numbers = list(map(int, fields))
    if name := re.search(MONTH, text, re.IGNORECASE):
        year, day = numbers if len(fields[0]) == 4 else numbers[::-1]
        readings = dict.fromkeys(ORDERS, (year, MONTHS.index(name[0][:3].lower()) + 1, day))
    elif len(fields[0]) == 4:
        readings = dict.fromkeys(ORDERS, (numbers[0], numbers[1], numbers[2]))
    else:
        a, b, c = numbers
        readings = {"dmy": (c, b, a), "mdy": (c, a, b), "ymd": (a, b, c)}
    days = {}
    for order, (year, month, day) in readings.items():
        try:
            days[order] = date(full_year(year), month, day).toordinal()
        except ValueError:
            continue
    return days


def time_of_day(stamp: re.Match[str], minutes_first: bool) -> tuple[int, float]:
    """Return a stamp's whole minutes since midnight UTC, and the seconds past them."""
    hour, minute = int(stamp["hour"] or 0), int(stamp["minute"] or 0)
    if stamp["fraction"] or (minutes_first and not (stamp["second"] or stamp["half"])):
        return hour, minute + float(stamp["fraction"] or 0)
    if stamp["half"] and hour <= 12:
        hour = hour % 12 + 12 * (stamp["half"] in "pP")
    if stamp["zone"]:
        hour -= int(stamp["zone"])
        minute -= int(stamp["zone"][0] + (stamp["zone_minute"] or "0"))
    return 60 * hour + minute, float((stamp["second"] or "0").replace(",", "."))
