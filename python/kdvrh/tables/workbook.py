"""Excel workbooks. A sheet is laid out like any table, so it is read as lines with tabs."""

import io
import warnings
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta

from .._support.messages import Message
from .contents import Contents
from .delimited import from_layout
from .layout import find_layout
from .libraries import require
from .text import PLAIN


def _text(value: object, with_clock: bool) -> str:
    if isinstance(value, datetime) and not with_clock:
        value = value.date()
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return repr(value.total_seconds())
    text = "" if value is None else str(value)
    return " ".join(text.translate(PLAIN).replace('"', "").split())


def _lines(values: Iterable[tuple[object, ...]]) -> list[str]:
    rows = list(values)
    # Excel has no dates without a time: a column of days is one of midnights.
    clocked = {
        i
        for row in rows
        for i, v in enumerate(row)
        if isinstance(v, datetime) and v.time() != time()
    }
    return ["\t".join(_text(v, i in clocked) for i, v in enumerate(row)) for row in rows] or [""]


def read_workbook(
    content: bytes, source: str, decimal: str | None, skip: int, sheet: str | None
) -> Contents:
    """Read the sheet of that name, or else the one with the most rows of numbers."""
    openpyxl = require("openpyxl", "excel", source)
    with warnings.catch_warnings():
        # It warns of styles and extensions that it would lose on saving.
        warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        pages = {page.title: page for page in book.worksheets}
        if sheet is not None and sheet not in pages:
            raise LookupError(f"{source} has no sheet {sheet!r}; choose from {list(pages)}")
        layouts = {}
        for title in pages if sheet is None else [sheet]:
            pages[title].reset_dimensions()  # some programs write them wrongly
            lines = _lines(pages[title].iter_rows(values_only=True))
            try:
                layouts[title] = find_layout(lines, source, decimal, skip, "\t")
            except ValueError:
                continue
    if not layouts:
        raise LookupError(f"{source} has no rows of numbers")
    title = max(layouts, key=lambda title: len(layouts[title].rows))
    contents = from_layout(layouts[title], source, decimal)
    contents.line_word = "row"
    if len(layouts) > 1:
        template = "the sheet {title!r} is read; choose another of {titles} with {sheet_option}"
        contents.notes.append(Message(template, title=title, titles=list(layouts)))
    return contents
