"""A table whose columns become numbers when they are asked for."""

import re
import unicodedata
from itertools import zip_longest

import numpy as np

from .._support.boundary import entry_point
from .._support.files import PathLike, as_path
from .._support.frozen import Frozen
from .._support.messages import Message, message_of
from .._support.types import Floats
from .cells import CLOCK, MARK_NAMES, decimal_mark, to_instant, to_number
from .layout import SAMPLED, Layout, find_layout
from .names import stem_and_unit
from .text import read_lines

PLAIN_NUMBERS = re.compile(r"[\d.eE+\-\n]*", re.ASCII)
SWAPPED_MARKS = str.maketrans(".,", ",.")
# Loggers write -999 and the like for a gap. It counts as one if it dwarfs all the other values.
FILLERS = [float("9" * n + tail) for n in range(2, 7) for tail in ("", ".9", ".99", ".999")]
FILLER_RATIO = 10
SKIP_ADVICE = Message(". If the data start further down, pass over it with {skip_option}")


def _fault_at(place: str, complaint: str, first_row: bool) -> ValueError:
    advice = SKIP_ADVICE if first_row else ""
    return ValueError(
        Message("{place}: {complaint}{advice}", place=place, complaint=complaint, advice=advice)
    )


@entry_point
class Table(Frozen):
    """The columns of a text file; `read_table` makes one.

    Attributes
    ----------
    source : str
        The file's name.
    names : tuple of str
        Each column's heading, or an empty string.
    """

    source: str
    names: tuple[str, ...]
    _layout: Layout
    _mark: str | None
    _mark_chosen: bool

    def __init__(self, content: bytes, source: str, decimal: str | None, skip: int) -> None:
        layout = find_layout(read_lines(content, source), source, decimal, skip)
        stacked = zip_longest([""] * layout.width, *(r.cells for r in layout.heading), fillvalue="")
        names = tuple(_join(*parts[1:]) for parts in stacked)[: layout.width]
        rows = layout.rows[:: 1 + len(layout.rows) // (10 * SAMPLED)]
        mark = decimal or decimal_mark(cell for row in rows for cell in row.cells)
        self._set(
            source=source, names=names, _layout=layout, _mark=mark, _mark_chosen=bool(decimal)
        )
        self._check_widths()

    def _check_widths(self) -> None:
        """Refuse rows in which it is not certain which column a cell belongs to."""
        heading, rows, separator, width, numeric = self._layout
        hint = "; a decimal comma needs quotes here" if separator == "," else ""
        if heading and len(heading[0].cells) <= numeric[-1]:
            raise ValueError(
                f"{self.source}, line {rows[0].line}: there are {width} cells, but line "
                f"{heading[0].line} names {len(heading[0].cells)}{hint or '; name them all'}"
            )
        longest_below = 0
        faulty = None
        for row in reversed(rows):
            count = len(row.cells)
            if any(row.cells[width:]) and count > max(len(h.cells) for h in heading or [rows[0]]):
                faulty = row, hint or "; correct the row"
            elif count <= numeric[-1] and (separator == " " or count < longest_below):
                faulty = row, ", so a value is missing; fill it in or delete the row"
            elif row is rows[0] and any(row.cells[width:]) and not heading:
                faulty = row, hint or "; correct the row"
            longest_below = max(longest_below, count)
        if faulty:
            row, advice = faulty
            place = f"{self.source}, line {row.line}"
            complaint = f"the row has {len(row.cells)} of {width} cells{advice}"
            raise _fault_at(place, complaint, row is rows[0])

    def columns(self, *keys: str | int) -> list[Floats]:
        """Return columns as arrays of one length.

        Times of day and ISO dates become seconds from the first row. The columns may end together
        before the file does, as those of a shorter record do beside a longer one.

        Parameters
        ----------
        *keys : str or int
            A heading, in any letter case and with or without its unit, or an index from 0.

        Returns
        -------
        list of ndarray

        Raises
        ------
        ValueError
            If a value is missing or is not a number. The message names its line.
        """
        texts = {
            i: [cells[i] if i < len(cells) else "" for _, cells in self._layout.rows]
            for i in map(self._index, keys)
        }
        count = len(self)
        while count > 1 and not any(cells[count - 1] for cells in texts.values()):
            count -= 1
        return [self._convert(i, texts[i][:count]) for i in map(self._index, keys)]

    def _index(self, key: object) -> int:
        if isinstance(key, int | np.integer) and not isinstance(key, bool):
            if not -len(self.names) <= key < len(self.names):
                raise ValueError(f"{self.source} has only {len(self.names)} columns")
            return int(key) % len(self.names)
        if not isinstance(key, str):
            raise TypeError(f"a column is chosen by its name or index, not {type(key).__name__}")
        for form in (str.strip, _folded, lambda name: _folded(stem_and_unit(name)[0])):
            found = [i for i, name in enumerate(self.names) if name and form(name) == form(key)]
            if len(found) == 1:
                return found[0]
            if found:
                break
        cause = "several columns" if found else "no column"
        raise ValueError(
            f"{self.source} has {cause} named {key!r}; choose from {self._listing()}, or by number"
        )

    def _label(self, index: int) -> str:
        return f"column {index + 1}" + (f" ({self.names[index]!r})" if self.names[index] else "")

    def _listing(self) -> str:
        return ", ".join(map(self._label, self._layout.numeric))

    def _fault(self, row: int, column: int, complaint: object) -> ValueError:
        place = f"{self.source}, line {self._layout.rows[row].line}, {self._label(column)}"
        return _fault_at(place, message_of(complaint), not row)

    def _convert(self, column: int, cells: list[str]) -> Floats:
        values = self._plain(cells)
        if values is None:
            values = self._spelled(column, cells)
        sizes = np.abs(values)
        filler = np.isin(sizes, FILLERS)
        others = sizes[~filler].max(initial=0) or np.inf
        gaps = ~np.isfinite(values) | filler & (sizes > FILLER_RATIO * others)
        if gaps.any():
            row = int(np.argmax(gaps))
            cause = "marks a missing value" if filler[row] else "is too large"
            raise self._fault(row, column, f"{cells[row]!r} {cause}; correct it or delete the row")
        return values

    def _plain(self, cells: list[str]) -> Floats | None:
        """Convert in one step, if no cell has more than digits, a decimal mark and an exponent."""
        text = "\n".join(cells).translate(SWAPPED_MARKS if self._mark == "," else {})
        if not PLAIN_NUMBERS.fullmatch(text):
            return None
        try:
            return np.array(text.split("\n"), float)
        except ValueError:
            return None

    def _spelled(self, column: int, cells: list[str]) -> Floats:
        values, start = np.empty(len(cells)), None
        timed = CLOCK.fullmatch(cells[0])
        for row, cell in enumerate(cells):
            try:
                if timed:
                    minutes, seconds = to_instant(cell)
                    start = start or (minutes, seconds)
                    values[row] = 60 * (minutes - start[0]) + (seconds - start[1])
                else:
                    values[row] = to_number(cell, self._mark, self._mark_chosen)
            except ValueError as error:
                raise self._fault(row, column, error) from None
        return values

    def __len__(self) -> int:
        return len(self._layout.rows)

    def __repr__(self) -> str:
        return f"<Table of {len(self)} rows from {self.source}: {self._listing()}>"


def _join(name: str = "", unit: str = "") -> str:
    unit = unit.strip("([])")
    return f"{name} ({unit})" if unit.strip("-") and not stem_and_unit(name)[1] else name


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


@entry_point
def read_table(path: PathLike, *, decimal: str | None = None, skip: int = 0) -> Table:
    """Read a text file of columns, finding its encoding, separator, titles and headings.

    Parameters
    ----------
    path : str or Path
    decimal : {".", ","}, optional
        The decimal mark, for a file whose numbers leave it open.
    skip : int, optional
        How many lines to pass over, for a preamble that looks like data.

    Returns
    -------
    Table
    """
    if decimal is not None and decimal not in MARK_NAMES:
        raise ValueError(f'decimal is {decimal!r}; give "." or ","')
    if not isinstance(skip, int | np.integer) or skip < 0:
        raise ValueError(f"skip is {skip!r}; give a number of lines")
    source = as_path("path", path)
    return Table(source.read_bytes(), str(source), decimal, int(skip))
