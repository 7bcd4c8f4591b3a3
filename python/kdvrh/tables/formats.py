"""Tells a file's format from its first bytes, and hands it to its reader."""

import gzip
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from .._support.messages import Message
from . import arrays, labview
from .cells import MARK_NAMES
from .contents import Contents
from .delimited import from_layout
from .layout import find_layout
from .text import read_lines
from .workbook import read_workbook

ZIP = b"PK\x03\x04"
CAMPBELL = ('"TOA5"', "TOA5,")
ARRAY_FORMATS = {
    (b"\x93NUMPY",): ("a NumPy array", arrays.read_numpy),
    (ZIP,): ("a workbook or a NumPy archive", arrays.read_numpy),
    (b"MATLAB 5",): ("a MATLAB file", arrays.read_matlab),
    (b"MATLAB 7.3",): ("a MATLAB file", arrays.read_matlab_hdf5),
    (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF"): ("a NetCDF file", arrays.read_netcdf),
}


@contextmanager
def _as_fault_of(source: str, kind: str) -> Iterator[None]:
    """Turn what a library raises on a damaged file, which may be anything, into a ValueError."""
    try:
        yield
    except (ImportError, MemoryError):
        raise
    except Exception as error:
        if type(error) is LookupError:  # our readers' way to say that a sound file has no record
            raise ValueError(*error.args) from None
        raise ValueError(
            f"{source} cannot be read as {kind} ({error}); save it again, or as CSV"
        ) from error


def read_contents(
    content: bytes, source: str, decimal: str | None, skip: int, sheet: str | None
) -> Contents:
    """Return the columns of a file of any known format."""
    if decimal is not None and decimal not in MARK_NAMES:
        raise ValueError(f'decimal is {decimal!r}; give "." or ","')
    if not isinstance(skip, int | np.integer) or skip < 0:
        raise ValueError(f"skip is {skip!r}; give a number of lines")
    if content.startswith(b"\x1f\x8b"):
        with _as_fault_of(source, "a gzip file"):
            content = gzip.decompress(content)
    if content.startswith(ZIP) and b"xl/workbook" in content:
        with _as_fault_of(source, "a workbook"):
            return read_workbook(content, source, decimal, int(skip), sheet)
    if sheet is not None:
        raise ValueError(Message("{source} is not a workbook; drop {sheet_option}", source=source))
    for signatures, (kind, read) in ARRAY_FORMATS.items():
        if content.startswith(signatures):
            if skip:
                template = "{source} has no lines to skip; pick a stretch with {window_option}"
                raise ValueError(Message(template, source=source))
            with _as_fault_of(source, kind):
                return read(content, source)
    lines = read_lines(content, source)
    if lines[0].startswith(labview.SIGNATURE) and not skip:
        return labview.read_labview(lines, source, decimal, not lines[-1])
    if lines[0].startswith(CAMPBELL) and len(lines) > 4:
        lines[0] = lines[3] = ""  # the station and the processing, around the names and the units
    layout = find_layout(lines, source, decimal, int(skip))
    return from_layout(layout, source, decimal, layout.rows[-1].line < len(lines))
