"""From rows of text to columns, with the rows in which a cell may be out of place."""

import re
from itertools import zip_longest

from .cells import decimal_mark
from .contents import Contents
from .layout import SAMPLED, Layout
from .names import with_unit

FIXED_ROWS = 5  # this many rows with as many decimals each show a fixed format


def from_layout(layout: Layout, source: str, decimal: str | None, ended: bool = True) -> Contents:
    """Return the columns of a table, whose last line has `ended` unless the file stops in it."""
    heading, rows, separator, width, numeric = layout
    hint = "; a decimal comma needs quotes here" if separator == "," else ""
    if heading and len(heading[0].cells) <= numeric[-1]:
        raise ValueError(
            f"{source}, line {rows[0].line}: there are {width} cells, but line "
            f"{heading[0].line} names {len(heading[0].cells)}{hint or '; name them all'}"
        )
    stacked = zip_longest([""] * width, *(row.cells for row in heading), fillvalue="")
    sample = rows[:: 1 + len(rows) // (10 * SAMPLED)]
    return Contents(
        source,
        names=[with_unit(*parts[1:]) for parts in stacked][:width],
        columns=[[cells[i] if i < len(cells) else "" for _, cells in rows] for i in range(width)],
        numeric=numeric,
        lines=[row.line for row in rows],
        mark=decimal or decimal_mark(cell for row in sample for cell in row.cells),
        mark_chosen=bool(decimal),
        misfits=_misfits(layout, hint),
        cut_column=_cut_column(layout, ended),
    )


def _misfits(layout: Layout, hint: str) -> dict[int, str]:
    heading, rows, separator, width, numeric = layout
    named = max(len(row.cells) for row in heading or rows[:1])
    misfits, longest_below = {}, 0
    for i in reversed(range(len(rows))):
        cells, advice = rows[i].cells, ""
        if any(cells[width:]) and (len(cells) > named or not (i or heading)):
            advice = hint or "; correct the row"
        elif len(cells) <= numeric[-1] and (separator == " " or len(cells) < longest_below):
            advice = ", so a value is missing; fill it in"
        if advice:
            misfits[i] = f"the row has {len(cells)} of {width} cells{advice}"
        longest_below = max(longest_below, len(cells))
    return misfits


def _cut_column(layout: Layout, ended: bool) -> int | None:
    """Return the column of the file's last cell, if that seems to have lost its end."""
    *above, last = (row.cells for row in layout.rows[-FIXED_ROWS - 1 :])
    column = len(last) - 1
    if ended or len(above) < FIXED_ROWS:
        return None
    if len(last) < min(map(len, above)):
        return column
    tails = {_tail("".join(cells[column : column + 1])) for cells in above}
    return column if len(tails) == 1 and _tail(last[column]) < min(tails) else None


def _tail(cell: str) -> int:
    """Count the characters from the decimal mark on, but for an exponent's sign."""
    return len(re.sub(r"^[^.,]*|[+-]", "", cell))
