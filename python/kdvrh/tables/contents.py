"""A file's columns, whatever its format: their names, their cells, and where each row stood."""

import re
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .._support.messages import Message, message_of
from .._support.types import Floats
from .cells import to_number
from .names import stem_and_unit

PLAIN_NUMBERS = re.compile(r"[\d.eE+\-\n]*", re.ASCII)
SWAPPED_MARKS = str.maketrans(".,", ",.")
# Loggers write -999 and the like for a gap. It counts as one if it dwarfs all the other values.
FILLERS = [float("9" * n + tail) for n in range(2, 7) for tail in ("", ".9", ".99", ".999")]
FILLERS += [32767.0, 32768.0, 1e20, 1e30, 1e35, 1e36]
FILLER_RATIO = 10
PLAIN_FILLER = 9999  # from here on, it need only dwarf the others' range, as on a deep-sea gauge
SKIP_ADVICE = Message(". If the data start further down, pass over it with {skip_option}")


class Parsed(NamedTuple):
    """A column's numbers, with NaN in each row that has a complaint."""

    values: Floats
    complaints: dict[int, str]


@dataclass
class Contents:
    """What a reader found. Every field is plain data, since a `Table` is pickled as them."""

    source: str
    names: list[str]
    columns: list[list[str] | np.ndarray]  # text, or the arrays of a binary file
    numeric: list[int]  # the columns that hold numbers or times
    lines: list[int] | None = None  # of each row, from 1; arrays have none
    line_word: str = "line"
    mark: str | None = "."
    mark_chosen: bool = True
    misfits: dict[int, str] = field(default_factory=dict)  # rows whose cells are out of place
    cut_column: int | None = None  # where the last row seems to have been cut off
    grids: dict[int, int] = field(default_factory=dict)  # each channel's own grid, if stated
    notes: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return max(map(len, self.columns))

    def index(self, key: object) -> int:
        """Return the column that a heading or an index from 0 stands for."""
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
            f"{self.source} has {cause} named {key!r}; choose from {self.listing()}, or by number"
        )

    def label(self, column: int) -> str:
        """Name a column for a message."""
        return f"column {column + 1}" + (f" ({self.names[column]!r})" if self.names[column] else "")

    def listing(self) -> str:
        """Name the columns that hold values."""
        return ", ".join(map(self.label, self.numeric))

    def line(self, row: int) -> int:
        """Return the number by which the user finds a row."""
        return self.lines[row] if self.lines else row + 1

    def fault(self, row: int, column: int | None, complaint: object) -> ValueError:
        """Return the error that names a row, and a column if the fault lies in one."""
        place = f"{self.source}, {self.line_word} {self.line(row)}"
        return ValueError(
            Message(
                "{place}: {complaint}{advice}",
                place=place if column is None else f"{place}, {self.label(column)}",
                complaint=message_of(complaint),
                advice=SKIP_ADVICE if self.lines and not row else "",
            )
        )

    def cells(self, column: int, count: int) -> list[str]:
        """Return the text of a column's first `count` rows."""
        cells = self.columns[column][:count]
        return cells if isinstance(cells, list) else cells.astype(str).tolist()

    def length(self, columns: list[int]) -> int:
        """Count the rows of columns that may end together before the file does."""
        chosen = [self.columns[column] for column in columns]
        if len(sizes := set(map(len, chosen))) > 1:
            both = " and ".join(f"{self.label(i)} has {len(self.columns[i])}" for i in columns)
            raise ValueError(f"{self.source}: {both} values; choose columns of one length")
        count = max(sizes, default=0)
        while count > 1 and all(str(cells[count - 1]) == "" for cells in chosen):
            count -= 1
        return count

    def numbers(self, column: int, count: int) -> Parsed:
        """Convert a column's first `count` rows."""
        cells = self.cells(column, count)
        values, complaints = self._plain(cells), {}
        if values is None:
            values = np.full(count, np.nan)
            for row, cell in enumerate(cells):
                try:
                    values[row] = to_number(cell, self.mark, self.mark_chosen)
                except ValueError as error:
                    complaints[row] = message_of(error)
                except LookupError as error:  # the whole column is in doubt, not this row
                    raise self.fault(row, column, error) from None
        filler = _fillers(values)
        for row in np.flatnonzero(np.isinf(values) | filler).tolist():
            cause = "marks a missing value" if filler[row] else "is too large"
            complaints[row], values[row] = f"{cells[row]!r} {cause}; correct it", np.nan
        return Parsed(values, complaints)

    def _plain(self, cells: list[str]) -> Floats | None:
        """Convert in one step, if no cell has more than digits, a decimal mark and an exponent."""
        text = "\n".join(cells).translate(SWAPPED_MARKS if self.mark == "," else {})
        if not PLAIN_NUMBERS.fullmatch(text):
            return None
        try:
            return np.array(text.split("\n"), float)
        except ValueError:
            return None

    def refuse_bad_row(self, row: int, column: int | None, complaint: str) -> ValueError:
        """Return the error for a row that could be dropped."""
        advised = Message("{cause}, or drop such rows with {drop_option}", cause=complaint)
        return self.fault(row, column, advised)


def _fillers(values: Floats) -> np.ndarray:
    sizes = np.abs(values)
    filler = np.isin(sizes, FILLERS)
    others = values[np.isfinite(values) & ~filler]
    if not (filler.any() and others.any()):
        return np.zeros(len(values), bool)
    with np.errstate(over="ignore"):
        dwarfs = sizes > FILLER_RATIO * np.abs(others).max()
        reach = max(FILLER_RATIO * np.ptp(others), PLAIN_FILLER / FILLER_RATIO)
        return filler & (dwarfs | (sizes >= PLAIN_FILLER) & (np.abs(values - others[0]) > reach))


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
