"""A table whose columns become numbers when they are asked for."""

from collections.abc import Iterator
from typing import Any

from .._support.boundary import entry_point
from .._support.files import PathLike, as_path
from .._support.frozen import Frozen
from .._support.types import Floats
from .clocks import read_clock, stamp_clocks
from .contents import Contents
from .delimited import from_layout
from .formats import read_contents


@entry_point
class Table(Frozen):
    """The columns of a file; `read_table` makes one.

    ``table["eta"]`` is one column, chosen as in `columns`. Iteration gives the headings.

    Attributes
    ----------
    source : str
        The file's name.
    names : tuple of str
        Each column's heading, or an empty string.
    """

    source: str
    names: tuple[str, ...]
    _contents: Contents

    def __init__(
        self, content: bytes, source: str, decimal: str | None, skip: int, sheet: str | None = None
    ) -> None:
        contents = read_contents(content, source, decimal, skip, sheet)
        if contents.misfits:  # it is not certain which column a cell of such a row belongs to
            row = min(contents.misfits)
            raise contents.refuse_bad_row(row, None, contents.misfits[row])
        self._hold(contents)

    def _hold(self, contents: Contents) -> None:
        self._set(source=contents.source, names=tuple(contents.names), _contents=contents)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self._contents) | {"notes": []}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_layout" in state:  # from release 0.1
            mark = state["_mark"] if state["_mark_chosen"] else None
            self._hold(from_layout(state["_layout"], state["source"], mark))
        else:
            self._hold(Contents(**state))

    def columns(self, *keys: str | int) -> list[Floats]:
        """Return columns as arrays of one length.

        Dates and times of day become seconds from the first row, and numbers stay as they are. The
        columns may end together before the file does, as those of a shorter record do beside a
        longer one.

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
        chosen = [self._contents.index(key) for key in keys]
        count = self._contents.length(chosen)
        return [self._convert(column, count) for column in chosen]

    def _convert(self, column: int, count: int) -> Floats:
        contents = self._contents
        clock = next((each for each in stamp_clocks(contents) if column in each.columns), None)
        if clock and not contents.cells(column, 1)[0].isdecimal():
            values, complaints, *_ = read_clock(contents, clock, count)
        else:
            values, complaints = contents.numbers(column, count)
        if complaints:
            raise contents.refuse_bad_row(min(complaints), column, complaints[min(complaints)])
        return values

    def __getitem__(self, key: str | int) -> Floats:
        return self.columns(key)[0]

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(self._contents)

    def __repr__(self) -> str:
        return f"<Table of {len(self)} rows from {self.source}: {self._contents.listing()}>"


@entry_point
def read_table(
    path: PathLike, *, decimal: str | None = None, skip: int = 0, sheet: str | None = None
) -> Table:
    """Read a file of columns, finding its encoding, separator, titles and headings.

    Parameters
    ----------
    path : str or Path
        Text, LabVIEW's .lvm, .xlsx, .npy, .npz, .mat or NetCDF, gzipped or not.
    decimal : {".", ","}, optional
        The decimal mark, for a file whose numbers leave it open.
    skip : int, optional
        How many lines to pass over, for a preamble that looks like data.
    sheet : str, optional
        The name of a workbook's sheet; by default, the one with the most rows of numbers.

    Returns
    -------
    Table
    """
    source = as_path("path", path)
    return Table(source.read_bytes(), str(source), decimal, skip, sheet)
