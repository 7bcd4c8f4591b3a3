"""What one cell holds: a number in any of its spellings, a time of day, a gap or a word."""

import re
from collections.abc import Iterable

from .._support.messages import Message
from .stamps import STAMP

NUMBER = re.compile(
    r"(?P<sign>[+-]?)(?P<digits>\d+(?:[.,'’ ]\d+)*\.?|[.,]\d+)"
    r"(?:[edq](?P<exponent>[+-]?\d+)|(?P<bare>[+-]\d{3}))?",  # Fortran drops the E from 1.0-100
    re.IGNORECASE | re.ASCII,
)
DATE_LIKE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}(?:[T ].*)?|\d{8}T\d{4,6}Z?")
MISSING = re.compile(
    r"|[-?.*—]+|[+-]?(?:nan|inf|infinity)|n/?a|n\.a\.|nat|null|none|nil|missing|mm|#[a-z/0]+[!?]?",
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
    return bool(NUMBER.fullmatch(cell) or STAMP.fullmatch(cell) or DATE_LIKE.fullmatch(cell))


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
    """Read a number whose decimal mark is `mark`; the user chose it if it is `certain`.

    A faulty cell raises ValueError, and a doubt that an option must settle raises LookupError.
    """
    found = NUMBER.fullmatch(cell)
    if not found or (found["bare"] and "." not in cell):
        if MISSING.fullmatch(cell):
            shown = f" ({cell!r})" if cell else ""
            raise ValueError(f"the value is missing{shown}; fill it in")
        if DATE_LIKE.fullmatch(cell):
            template = (
                "{cell!r} is not a number or a known time; describe it with {time_format_option}"
            )
            raise ValueError(Message(template, cell=cell))
        raise ValueError(f"{cell[:40]!r} is not a number; correct it")
    digits, used = found["digits"], mark or "."
    if not DECIMAL[used].fullmatch(digits):
        raise ValueError(
            f"{cell!r} is not a number with a decimal {MARK_NAMES[used]}, as the file's others "
            "are; correct it"
        )
    if not certain and re.fullmatch(rf"\d+[^\d{used}'’ ]\d+", digits):
        raise LookupError(
            Message(
                "{cell!r} may have a decimal mark or a thousands separator; choose the decimal "
                "mark with {decimal_option}",
                cell=cell,
            )
        )
    plain = re.sub(rf"[^\d{used}]", "", digits).replace(",", ".")
    return float(f"{found['sign']}{plain}e{found['exponent'] or found['bare'] or 0}")
