"""Where a table's cells are: its separator, its heading, and its first and last rows of data."""

import csv
import re
from collections import Counter
from typing import NamedTuple

from .cells import MISSING, is_value, is_word
from .names import UNITS
from .stamps import MONTH, stamp_spans

COMMENT = re.compile(r"\s*(?:#(?![A-Za-z/0]+[!?]|N/A)|%|//|!)+")
TRAILING_COMMENT = re.compile(r'\s+[#%!](?:\s[^"]*)?$')
# Between spaces: a quoted cell, a date with its time, or a word with its unit in brackets.
SPACED_CELL = re.compile(
    r'"([^"]*)"|(\d{4}[-/]\d\d?[-/]\d\d? +\d\d?:\S+|\S+(?: [(\[][^)\]]*[)\]])?)'
)
UNIT_CELL = re.compile(r"[(\[].*[)\]]|[^\s()]{0,7}|degrees?_\w+|\w{1,3}(?: \w{1,2}-\d)+")
SEPARATORS = ("\t", ";", "|", ",", " ")  # of two that fit equally, the first is taken
SAMPLED = 200  # lines from which the layout is judged
NEARLY_ALL = 0.8  # of those lines; titles with numbers in them make up the rest


# Pickled tables of release 0.1 name these two classes, so they keep their place and their fields.
class Row(NamedTuple):
    """The cells on one line, which is counted from 1."""

    line: int
    cells: list[str]


class Layout(NamedTuple):
    """The rows that name the columns, the rows of data, and which columns hold values."""

    heading: list[Row]
    rows: list[Row]
    separator: str
    width: int
    numeric: list[int]


def split(line: str, separator: str) -> list[str]:
    """Return a line's cells, without their quotes and outer spaces."""
    if separator == " ":
        return [quoted.strip() or bare for quoted, bare in SPACED_CELL.findall(line)]
    cells = line.split(separator)
    if '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip().strip("'") for cell in cells]


def _sample(count: int) -> range:
    return range(0, count, 1 + count // SAMPLED)


def _values(cells: list[str]) -> list[str]:
    """Return the cells that are values, or part of a date such as "Mar 13, 2024"."""
    named = re.search(rf"\b{MONTH}\b", " ".join(cells), re.IGNORECASE)
    dated = {i for span in stamp_spans(cells) for i in span} if named else set()
    return [cell for i, cell in enumerate(cells) if i in dated or is_value(cell)]


def _separator(lines: list[str], decimal: str | None) -> str:
    sample = [lines[i] for i in _sample(len(lines))]
    bare_commas = decimal == "," and not any('"' in line for line in sample)
    possible = [each for each in SEPARATORS if not (each == "," and bare_commas)]
    full, digits, regular = {}, {}, {}
    for separator in possible:
        rows = [split(line, separator) for line in sample]
        values = list(map(_values, rows))
        full[separator] = sum(len(row) > 1 and bool(v) for row, v in zip(rows, values, strict=True))
        digits[separator] = sum(sum(map(str.isdigit, "".join(row))) for row in values)
        regular[separator] = max(Counter(map(len, rows)).values(), default=0)
    fitting = [each for each in possible if full[each] >= NEARLY_ALL * max(full.values())]
    if fitting[0] == "\t" and " " in fitting and regular[" "] > regular["\t"]:
        return " "  # tabs that only line the columns up
    if fitting == [",", " "] and digits[" "] > digits[","]:
        return " "  # decimal commas
    return fitting[0]


def _columns(rows: list[Row], separator: str, name: str) -> tuple[int, list[int]]:
    """Return the number of columns, and those that hold values."""
    sample = [rows[i].cells for i in _sample(len(rows))]
    sample = [cells for cells in sample if any(map(is_value, cells))]
    wordless = [cells for cells in sample if not any(map(is_word, cells))]
    sample = wordless if 4 * len(wordless) > len(sample) else sample
    width = max(Counter(map(len, sample)).most_common(1), default=(0, 0))[0]
    if separator != " " and len(sample) > 2:  # a gauge that ends early may leave most rows short
        width = max(width, min(len(cells) for cells in sample[:3]))
    numeric = []
    for i in range(width):
        column = [row[i] for row in sample if i < len(row) and not MISSING.fullmatch(row[i])]
        if 2 * sum(map(is_value, column)) > len(column):
            numeric.append(i)
    if not numeric:
        raise ValueError(f"{name} has no rows of numbers")
    return width, numeric


def _is_remark(row: Row) -> bool:
    """Tell whether a row is words or a ruled line, with no value in it."""
    if any(map(is_value, row.cells)):
        return False
    return any(map(is_word, row.cells)) or not any(map(str.isalnum, "".join(row.cells)))


def _first_row(rows: list[Row], width: int, numeric: list[int]) -> int:
    """Return where the data begin. A faulty row of data must not pass for a title."""

    def picked(row: Row) -> list[str]:
        return [row.cells[i] for i in numeric if i < len(row.cells)]

    def is_heading(row: Row) -> bool:
        return len(row.cells) > numeric[-1] and sum(map(is_word, picked(row))) >= min(
            len(numeric), 2
        )

    def is_sound(row: Row) -> bool:
        return len(row.cells) > numeric[-1] and all(map(is_value, picked(row)))

    # One row of numbers above a heading is a count or a setting; two in a row are data.
    sure = next((i for i in range(len(rows)) if all(map(is_sound, rows[i : i + 2]))), 0)
    start = max((i for i in range(sure) if is_heading(rows[i]) and _is_remark(rows[i])), default=0)
    headed = is_heading(rows[start]) and len(rows[start].cells) == width
    for i, row in enumerate(rows[start:], start):
        cells = picked(row)
        if _is_remark(row):
            continue
        if not any(map(is_word, row.cells)) or (cells and not any(map(is_word, cells))):
            return i
        if len(row.cells) == width and any(map(is_value, cells)):
            mistyped = any(map(is_value, cells[0].split())) and all(map(is_value, cells[1:]))
            if not is_word(cells[0]) or mistyped or (headed and i > start):
                return i
    return len(rows)


def _over_stamp(names: list[str], data: list[str]) -> list[str]:
    """Line names up with a row whose date and time take more cells than names, or fewer."""
    extra = len(data) - len(names)
    for span in stamp_spans(data)[:1]:
        if 0 < extra < len(span):
            return names[: span.stop - extra] + [""] * extra + names[span.stop - extra :]
        if extra == -1 and " " in data[span.start] and "time" in names[span.start + 1].lower():
            i = span.start
            return [*names[:i], " ".join(names[i : i + 2]), *names[i + 2 :]]
    return names


def _names(row: Row, line: str, separator: str, width: int, data: list[str]) -> list[str] | None:
    """Return the cells of a row above the data, if they could name the columns."""
    commented = not row.cells
    if commented or separator == " ":
        # Such a line may be separated unlike the data, and is a heading only if it fits them.
        text = COMMENT.sub("", line, count=1).strip() if commented else line.strip()
        splits = [re.split(r"\s{2,}|\t", text), *(split(text, each) for each in (separator, *", "))]
        splits += [_over_stamp(each, data) for each in splits]
        cells = next((each for each in splits if len(each) == width), [])
        if commented and any(map(is_value, cells)):
            return None
    else:
        cells = row.cells if len(row.cells) >= width else _over_stamp(row.cells, data)
    named = any(is_word(cell) or cell in UNITS for cell in cells)
    # One word alone is a title, unless it stands over a later column.
    return cells if named and (width == 1 or any(cells[1:])) else None


def _heading(
    rows: list[Row], lines: list[str], separator: str, width: int, data: list[str]
) -> list[Row]:
    """Return the last of `rows` that could name the columns, with any row of units below it."""
    fitted = [
        Row(row.line, cells)
        for row in rows
        if (cells := _names(row, lines[row.line - 1], separator, width, data))
    ]
    if len(fitted) > 1:
        names, units = fitted[-2:]
        adjacent = names.line + 1 == units.line and len(names.cells) == len(units.cells)
        known = any(cell.strip("([])") in UNITS for cell in units.cells)
        fitting = all(cell in UNITS or UNIT_CELL.fullmatch(cell) for cell in units.cells)
        if adjacent and known and fitting:
            return [names, units]
    return fitted[-1:]


def find_layout(
    lines: list[str], name: str, decimal: str | None, skip: int, separator: str = ""
) -> Layout:
    """Find the table in `lines`, of which the first `skip` are not looked at."""
    stated = re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE)
    numbers = [n for n, line in enumerate(lines, 1) if n > max(skip, bool(stated)) and line.strip()]
    texts = {
        n: TRAILING_COMMENT.sub("", lines[n - 1])
        for n in numbers
        if not COMMENT.match(lines[n - 1])
    }
    with_digits = [text for text in texts.values() if re.search(r"\d", text)]
    separator = separator or (stated[1] if stated else _separator(with_digits, decimal))
    everything = [Row(n, split(texts[n], separator) if n in texts else []) for n in numbers]
    rows = [row for row in everything if any(row.cells)]

    width, numeric = _columns(rows, separator, name)
    first, last = _first_row(rows, width, numeric), len(rows)
    while last > first and _is_remark(rows[last - 1]):
        last -= 1
    if first == last:
        raise ValueError(f"{name} has no rows of numbers")
    preamble = [row for row in everything[: rows[first].line] if row.line < rows[first].line]
    heading = _heading(preamble, lines, separator, width, rows[first].cells)
    return Layout(heading, rows[first:last], separator, width, numeric)
