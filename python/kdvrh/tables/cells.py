"""What one cell holds: a number in any of its spellings, a time of day, a gap or a word."""

import re
from collections.abc import Iterable
from datetime import date

from .._support.messages import Message

NUMBER = re.compile(
    r"(?P<sign>[+-]?)(?P<digits>\d+(?:[.,'’ ]\d+)*\.?|[.,]\d+)"
    r"(?:[edq](?P<exponent>[+-]?\d+)|(?P<bare>[+-]\d{3}))?",  # Fortran drops the E from 1.0-100
    re.IGNORECASE | re.ASCII,
)
CLOCK = re.compile(
    r"(?:(?P<year>\d{4})[-/](?P<month>\d\d?)[-/](?P<day>\d\d?)[T ]+)?"
    r"(?P<hour>\d\d?):(?P<minute>[0-5]\d)(?::(?P<second>[0-6]\d(?:[.,]\d+)?))?"
    r"(?: ?(?:Z|UTC|(?P<zone>[+-]\d\d):?(?P<zone_minute>\d\d)?))?",
    re.IGNORECASE | re.ASCII,
)
DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}(?:[T ].*)?")
MISSING = re.compile(
    r"|[-?.*—]+|[+-]?(?:nan|inf|infinity)|n/?a|n\.a\.|null|none|nil|missing|mm|#[a-z/0]+[!?]?",
    re.IGNORECASE,
)
DECIMAL = {
    mark: re.compile(
        rf"(?:\d*|[1-9]\d{{0,2}}(?P<group>[{other}'’ ])\d{{3}}(?:(?P=group)\d{{3}})*)"
        rf"(?:[{mark}]\d*)?"
    )
    for mark, other in (".,", ",.")
}
MARK_NAMES = {".": "point", ",": "comma"}


def is_value(cell: str) -> bool:
    """Tell whether a cell looks like a number, a time or a date."""
    return bool(NUMBER.fullmatch(cell) or CLOCK.fullmatch(cell) or DATE.fullmatch(cell))


def is_word(cell: str) -> bool:
    """Tell whether a cell is text, as opposed to a value, a mistyped one or a gap."""
    letters = sum(map(str.isalpha, cell))
    if not letters or MISSING.fullmatch(cell) or is_value(cell):
        return False
    return letters > 1 or not re.search(r"\d[.,]|[.,]\d|^[+-]?\d", cell)


def decimal_mark(cells: Iterable[str]) -> str | None:
    """Return the mark that most numbers prove; None if there are commas that prove nothing."""
    votes, open_comma = {".": 0, ",": 0}, False
    for cell in cells:
        if found := NUMBER.fullmatch(cell):
            digits = found["digits"]
            fitting = [mark for mark, form in DECIMAL.items() if form.fullmatch(digits)]
            if len(fitting) == 1:
                votes[fitting[0]] += 1
            open_comma |= len(fitting) == 2 and "," in digits
    if not any(votes.values()):
        return None if open_comma else "."
    return max(votes, key=votes.__getitem__)


def to_number(cell: str, mark: str | None, certain: bool) -> float:
    """Read a number whose decimal mark is `mark`; the user chose it if it is `certain`."""
    found = NUMBER.fullmatch(cell)
    if not found or (found["bare"] and "." not in cell):
        if MISSING.fullmatch(cell):
            shown = f" ({cell!r})" if cell else ""
            raise ValueError(f"the value is missing{shown}; fill it in or delete the row")
        if DATE.fullmatch(cell):
            raise ValueError(f"{cell!r} is not a time like 2024-03-01 14:05:00.25; convert it")
        raise ValueError(f"{cell[:40]!r} is not a number; correct it or delete the row")
    digits, used = found["digits"], mark or "."
    if not DECIMAL[used].fullmatch(digits):
        raise ValueError(
            f"{cell!r} is not a number with a decimal {MARK_NAMES[used]}, as the file's others "
            "are; correct it"
        )
    if not certain and re.fullmatch(rf"\d+[^\d{used}'’ ]\d+", digits):
        raise ValueError(
            Message(
                "{cell!r} may have a decimal mark or a thousands separator; choose the decimal "
                "mark with {decimal_option}",
                cell=cell,
            )
        )
    plain = re.sub(rf"[^\d{used}]", "", digits).replace(",", ".")
    return float(f"{found['sign']}{plain}e{found['exponent'] or found['bare'] or 0}")


def to_instant(cell: str) -> tuple[int, float]:
    """Read a time, with or without a date, as whole minutes and the seconds past them."""
    found = CLOCK.fullmatch(cell)
    if not found:
        to_number(cell, ".", True)
        raise ValueError(f"{cell!r} is not a time, as the first row's is; correct it")
    minutes = 60 * int(found["hour"]) + int(found["minute"])
    if found["year"]:
        minutes += 1440 * date(*map(int, found.group("year", "month", "day"))).toordinal()
    if found["zone"]:
        minutes -= 60 * int(found["zone"]) + int(found["zone"][0] + (found["zone_minute"] or "0"))
    if found["second"] is None and not found["year"]:
        raise ValueError(f"{cell!r} may be hours or minutes; write it as hh:mm:ss")
    return minutes, float((found["second"] or "0").replace(",", "."))
