"""A wave record, read from a file and made ready for a solver."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np
from numpy.typing import ArrayLike

from .._support.boundary import entry_point
from .._support.checks import finite_number, finite_vector, positive_number
from .._support.files import PathLike, as_path
from .._support.frozen import Frozen
from .._support.messages import Message
from .._support.types import Floats
from .choice import choose
from .formats import read_contents
from .preparation import Recipe, prepare
from .repair import UNEVEN


@entry_point
class Record(Frozen):
    """The samples of one gauge or one profile; `read_record` makes one.

    Attributes
    ----------
    grid : ndarray
        The times or the places, rising.
    values : ndarray
    origin : datetime or None
        The moment at which the grid is 0, if the file's dates tell it. It is in UTC if they have a
        time zone, and otherwise as the file has it.
    notes : tuple of str
        What was assumed, converted, dropped or filled.
    """

    grid: Floats
    values: Floats
    origin: datetime | None
    notes: tuple[str, ...]

    def __init__(
        self, grid: Floats, values: Floats, origin: datetime | None, notes: Sequence[str]
    ) -> None:
        self._set(
            grid=np.array(grid),
            values=np.array(values),
            origin=origin,
            notes=tuple(map(str, notes)),
        )

    @property
    def period(self) -> float:
        """The number of samples times their spacing, which must be even."""
        step = np.ptp(self.grid) / (len(self) - 1)
        strays = np.abs(np.diff(self.grid) / step - 1)
        if strays.max() > UNEVEN:
            template = (
                "a whole period needs evenly spaced samples, but the step changes after "
                "{place:.10g}; fill short gaps with {drop_option}, pick a stretch with "
                "{window_option}, or give {period_option} instead"
            )
            raise ValueError(Message(template, place=self.grid[np.argmax(strays)]))
        return float(step * len(self))

    def __len__(self) -> int:
        return len(self.grid)

    def __repr__(self) -> str:
        return f"<Record of {len(self)} samples from {self.grid[0]:.10g} to {self.grid[-1]:.10g}>"


@entry_point
def read_record(
    path: PathLike,
    *columns: str | int,
    step: float | None = None,
    time_format: str | None = None,
    window: ArrayLike | None = None,
    drop_bad_rows: bool = False,
    level: float | None = None,
    remove_level: bool = False,
    detrend: bool = False,
    scale: float | None = None,
    periodic: bool = False,
    convert_units: bool = True,
    decimal: str | None = None,
    skip: int = 0,
    sheet: str | None = None,
) -> Record:
    """Read one gauge's record, or one profile, as the command line does.

    Parameters
    ----------
    path : str or Path
        Any file that `read_table` reads.
    *columns : str or int
        The grid and the values, or the values alone, by heading or by index from 0. They are
        needed if the file leaves a choice.
    step : float, optional
        The spacing of the samples, from 0, in place of a grid column.
    time_format : str, optional
        A pattern of `datetime.strptime`, with a space between columns; or "unix", "unix-ms",
        "unix-us", "unix-ns", "excel", "matlab" or "seconds".
    window : (float, float), optional
        Keep the samples from the first to the second, in the units of the returned grid.
    drop_bad_rows : bool, optional
        Drop missing values, repeated times and a cut-off last line, and fill dropouts of up to five
        samples in an even record.
    level : float, optional
        Subtract this, in the file's own unit.
    remove_level : bool, optional
        Subtract the median of the first and last 5 % of the samples, or the mean if `periodic`.
    detrend : bool, optional
        Subtract a steady drift, and then the level.
    scale : float, optional
        Then multiply by this. It takes the place of a unit in the values' heading.
    periodic : bool, optional
        The samples are one period: they have no quiet ends, and the window's end is left out.
    convert_units : bool, optional
        Convert the units that the headings state to seconds and metres.
    decimal, skip, sheet : optional
        As for `read_table`.

    Returns
    -------
    Record

    Raises
    ------
    ValueError
        If the file leaves a doubt, or has a bad row. The message names the line and the way out.
    ImportError
        If the format needs a library that is not installed.
    """
    if len(columns) > (2 if step is None else 1):
        raise TypeError("name the grid and the values, or with step the values alone")
    if time_format is not None and not isinstance(time_format, str):
        raise TypeError(f"time_format must be a string, not {type(time_format).__name__}")
    if time_format is not None and step is not None:
        raise TypeError("step takes the place of the time column; omit it or time_format")
    if level is not None and remove_level:
        raise TypeError("give level or remove_level, but not both")
    ends = None if window is None else finite_vector("window", window)
    if ends is not None and (len(ends) != 2 or ends[0] >= ends[1]):
        raise ValueError(f"window is {ends.tolist()}; give (lo, hi) with lo < hi")
    recipe = Recipe(
        step=None if step is None else positive_number("step", step),
        time_format=time_format,
        window=ends,
        drop_bad_rows=drop_bad_rows,
        level=None if level is None else finite_number("level", level),
        remove_level=remove_level,
        detrend=detrend,
        scale=None if scale is None else finite_number("scale", scale),
        periodic=periodic,
        convert_units=convert_units,
    )
    source = as_path("path", path)
    contents = read_contents(source.read_bytes(), str(source), decimal, skip, sheet)
    choice = choose(contents, columns, step is not None, time_format)
    if choice.grid == choice.values:
        raise ValueError("the grid and the values are one column; choose two")
    return Record(*prepare(contents, choice, recipe))
