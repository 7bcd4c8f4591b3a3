"""LabVIEW measurement files (.lvm): a file header, then segments with headers of their own."""

from typing import NamedTuple

from .cells import NUMBER, decimal_mark
from .contents import Contents
from .delimited import from_layout
from .layout import Layout, Row
from .names import with_unit

SIGNATURE = "LabVIEW Measurement"
GRID = "X_Value"


class _Segment(NamedTuple):
    settings: dict[str, list[str]]  # each header line's cells, which stand over their columns
    rows: list[Row]

    def setting(self, key: str, column: int) -> str:
        cells = self.settings.get(key, [])
        stated = [cell for cell in cells[1:] if cell]
        if len(stated) == 1 and key != "Y_Unit_Label":  # one value stands for all the channels
            return stated[0]
        return cells[column] if 0 < column < len(cells) else ""


def _segments(lines: list[str], separator: str) -> list[_Segment]:
    segments, special = [_Segment({}, [])], False
    for number, line in enumerate(lines, 1):
        cells = [cell.strip() for cell in line.split(separator)]
        key = cells[0]
        if key in ("***Start_Special***", "***End_Special***"):
            special = "Start" in key
        elif special or not any(cells) or key.startswith("***"):
            continue
        elif not key or NUMBER.fullmatch(key) or key.lower() == "nan":
            segments[-1].rows.append(Row(number, cells))
        else:
            if segments[-1].rows:
                segments.append(_Segment(dict(segments[-1].settings), []))
            segments[-1].settings[key] = cells
    return [segment for segment in segments if segment.rows]


def _stated_grid(segments: list[_Segment], column: int) -> list[str] | None:
    """Return a channel's grid from X0 and Delta_X, if the headers give them."""
    grid: list[float] = []
    for segment in segments:
        try:
            step = float(segment.setting("Delta_X", column).replace(",", "."))
            start = float(segment.setting("X0", column).replace(",", ".") or 0)
        except ValueError:
            return None
        if grid and start < grid[-1] + step / 2:  # every segment may count from 0 again
            start = grid[-1] + step
        grid += [start + step * i for i in range(len(segment.rows))]
    return list(map(repr, grid))


def read_labview(lines: list[str], source: str, decimal: str | None, ended: bool) -> Contents:
    """Return the channels, with the X_Value column filled in from the header if it is empty."""
    stated = next((line for line in lines if line.startswith("Separator")), "Separator\t")
    separator = stated[len("Separator") :][:1] or "\t"
    segments = _segments(lines, separator)
    rows = [row for segment in segments for row in segment.rows]
    if not rows:
        raise ValueError(f"{source} has no rows of numbers")
    first = segments[0]
    titles = first.settings.get(GRID) or [GRID, *[""] * (len(rows[0].cells) - 1)]
    for segment in segments:
        if segment.settings.get(GRID) != first.settings.get(GRID):
            raise ValueError(
                f"{source}, line {segment.rows[0].line}: this segment has other channels than the "
                "first; save the segments as separate files"
            )
    width = titles.index("Comment") if "Comment" in titles else len(titles)
    rows = [Row(line, cells[:width]) for line, cells in rows]
    channels = [i for i in range(width) if titles[i] != GRID]
    timed = first.setting("X_Dimension", 1) in ("", "Time")
    grid_name = with_unit(GRID, first.setting("X_Unit_Label", 1) or "s" * timed)
    names = [
        with_unit(titles[i], first.setting("Y_Unit_Label", i)) if i in channels else grid_name
        for i in range(width)
    ]
    mark = decimal or first.setting("Decimal_Separator", 1)
    mark = mark if mark in (".", ",") else decimal_mark(rows[-1].cells + rows[0].cells) or ","
    layout = Layout([Row(0, names)], rows, separator, width, list(range(width)))
    contents = from_layout(layout, source, mark, ended)
    if any(contents.columns[0]):
        contents.grids = {i: max(j for j in range(i) if j not in channels) for i in channels}
        return contents
    contents.numeric.remove(0)
    for channel in channels:
        if grid := _stated_grid(segments, channel):
            _add_grid(contents, channel, [cell.replace(".", mark) for cell in grid])
    if contents.grids and len(segments) > 1:
        contents.notes.append(f"the {len(segments)} segments are joined by their X0 and Delta_X")
    return contents


def _add_grid(contents: Contents, channel: int, grid: list[str]) -> None:
    """Put the first grid in the empty column, and those of other sampling rates at the end."""
    column = next((i for i in contents.grids.values() if contents.columns[i] == grid), None)
    if column is None and not contents.grids:
        column, contents.columns[0] = 0, grid
        contents.numeric.insert(0, 0)
    elif column is None:
        column = len(contents.columns)
        contents.columns.append(grid)
        contents.names.append(f"{channel + 1}: {contents.names[0]}")
    contents.grids[channel] = column
