"""Which rows a record keeps: those in its window, less the bad ones if they may be dropped."""

import numpy as np

from .._support.messages import Message
from .._support.types import Floats
from .contents import Contents
from .repair import LONGEST_FILL, filled, missing_samples

EDGE_SLACK = 1e-3  # of a step; a sample so near the window's end lies on it
MOST_NAMED = 12  # runs of lines in one note
MOST_DROPPED = 0.5  # of the rows; beyond it the file was misread, or the wrong column chosen

Complaints = dict[int, tuple[int | None, str]]  # for a row, the column at fault and the cause


def _lines(contents: Contents, rows: list[int]) -> str:
    """Write "lines 3, 7-9"."""
    lines = np.array([contents.line(row) for row in rows])
    runs = np.split(lines, np.flatnonzero(np.diff(lines) > 1) + 1)
    named = ", ".join(f"{r[0]}-{r[-1]}" if len(r) > 1 else f"{r[0]}" for r in runs[:MOST_NAMED])
    more = sum(map(len, runs[MOST_NAMED:]))
    return f"{contents.line_word}{'s' * (len(rows) > 1)} {named}" + f" and {more} more" * bool(more)


def _inside(grid: Floats, window: Floats | None, periodic: bool) -> np.ndarray:
    """Mark the samples in the window. A period's end is the next one's start, so it is left out."""
    if window is None:
        return np.ones(len(grid), bool)
    steps = np.abs(np.diff(grid[np.isfinite(grid)]))
    slack = EDGE_SLACK * float(np.median(steps)) if steps.size else 0.0
    return (grid >= window[0] - slack) & (grid <= window[1] + (-slack if periodic else slack))


def _check_order(contents: Contents, column: int | None, rows: np.ndarray, grid: Floats) -> None:
    steps = np.diff(grid)
    wrong = steps * (1 if (steps > 0).sum() >= (steps < 0).sum() else -1) <= 0
    if wrong.any():
        i = int(np.argmax(wrong)) + 1
        template = (
            "{place:.10g} repeats; check {columns_option}, or drop such rows with {drop_option}"
            if grid[i] in grid[:i]
            else "{place:.10g} is out of order after {before:.10g}; the grid must rise or fall, so "
            "check the rows, {columns_option} and {time_format_option}"
        )
        complaint = Message(template, place=grid[i], before=grid[i - 1])
        raise contents.fault(int(rows[i]), column, complaint)


def _sound(
    contents: Contents, rows: np.ndarray, grid: Floats, bad: list[int], notes: list[str]
) -> np.ndarray:
    """Return `rows` without the bad ones, and with the first of those that share a time."""
    rows = np.setdiff1d(rows, bad)
    kept = np.sort(rows[np.unique(grid[rows], return_index=True)[1]])
    if bad:
        notes.append(f"dropped {_lines(contents, bad)}: a value is missing, unreadable or cut off")
    if repeats := np.setdiff1d(rows, kept).tolist():
        notes.append(f"dropped {_lines(contents, repeats)}: the time or place repeats")
    return kept


def _bridged(grid: Floats, values: Floats, notes: list[str]) -> tuple[Floats, Floats]:
    missing = missing_samples(grid)
    short = np.where(missing <= LONGEST_FILL, missing, 0)
    if (long := missing - short).any():
        i = int(np.argmax(long))
        template = (
            "gaps of over {most} samples stay open: {count}, the longest from {start:.10g} to "
            "{stop:.10g}; {window_option} can avoid them"
        )
        facts = {"count": np.count_nonzero(long), "start": grid[i], "stop": grid[i + 1]}
        notes.append(Message(template, most=LONGEST_FILL, **facts))
    if not short.any():
        return grid, values
    notes.append(f"filled {short.sum()} missing sample{'s' * int(short.sum() > 1)} from a spline")
    return filled(grid, values, short)


def keep_rows(
    contents: Contents,
    column: int | None,
    samples: tuple[Floats, Floats],
    complaints: Complaints,
    *,
    window: Floats | None,
    periodic: bool,
    drop: bool,
    notes: list[str],
) -> tuple[Floats, Floats]:
    """Return the samples to use, on a rising grid, and add to `notes` what was done."""
    grid, values = samples
    inside = _inside(grid, window, periodic)
    if window is not None and inside.sum() < 2 <= np.isfinite(grid).sum():
        template = (
            "{source} runs from {first:.10g} to {last:.10g}, and under two samples lie in the "
            "window; change {window_option}"
        )
        facts = {"first": np.nanmin(grid), "last": np.nanmax(grid)}
        raise ValueError(Message(template, source=contents.source, **facts))
    rows = np.flatnonzero(inside) if inside.any() else np.arange(len(grid))
    # A row without a time belongs to the window if it stands among those that do.
    rows = np.union1d(rows, rows[0] + np.flatnonzero(np.isnan(grid[rows[0] : rows[-1]])))
    bad = [row for row in rows.tolist() if row in complaints]
    if bad and not drop:
        raise contents.refuse_bad_row(bad[0], *complaints[bad[0]])
    if len(bad) > MOST_DROPPED * len(rows):
        fault = Message(
            "{cause}. Most rows are bad, so check {columns_option}, or pick a stretch with "
            "{window_option}",
            cause=complaints[bad[0]][1],
        )
        raise contents.fault(bad[0], complaints[bad[0]][0], fault)
    if drop:
        count, rows = len(rows), _sound(contents, rows, grid, bad, notes)
        if count - len(bad) - len(rows) > MOST_DROPPED * count:
            template = "{source}: most times repeat, so they are too coarse; give {step_option}"
            raise ValueError(Message(template, source=contents.source))
    if len(rows) < 2:
        raise ValueError(f"{contents.source} has one row of numbers; at least two are needed")
    _check_order(contents, column, rows, grid[rows])
    if drop and window is not None:  # a dropout at the window's end is filled from beyond it
        near = range(
            max(rows[0] - 2 * LONGEST_FILL, 0), min(rows[-1] + 2 * LONGEST_FILL, len(grid))
        )
        beyond = np.array([i for i in near if not inside[i] and i not in complaints], int)
        rows = np.append(rows, beyond)
    rows = rows[np.unique(grid[rows], return_index=True)[1]]
    grid, values = _bridged(grid[rows], values[rows], notes) if drop else (grid[rows], values[rows])
    inside = _inside(grid, window, periodic)
    return grid[inside], values[inside]
