"""Reads the members of an archive, and inflates none before its size has been checked."""

import io
import math
import re
import zipfile
from typing import IO

import numpy as np

from .records import Array

MOST_MANIFEST_BYTES = 1 << 20  # those that `save` writes have a few thousand
# Deflate packs zeros a thousandfold. Real data pack far less: a profile's cell has 152 bytes, and
# its edge, which differs from every other, takes at least one byte of the file.
MOST_INFLATION = 160
FREE_BYTES = 16 << 20  # however small the file; the largest table of ρ has half as many
NPY_MAGIC = b"\x93NUMPY\x01\x00"
# NumPy's own reader evaluates a header as Python, which can fail or warn in many ways.
HEADER_FIELDS = (
    re.compile(rb"""['"]descr['"]: *['"]([^'"]*)['"]"""),
    re.compile(rb"""['"]fortran_order['"]: *(True|False)"""),
    re.compile(rb"""['"]shape['"]: *\(([\d, ]{0,100})\)"""),
)


class Members:
    """The contents of a ZIP archive, of which only so much may be read."""

    def __init__(self, content: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        self._allowance = FREE_BYTES + MOST_INFLATION * len(content)

    def __contains__(self, member: object) -> bool:
        return member in self._archive.namelist()

    def text(self, member: str) -> bytes:
        """Return a small member whole."""
        size = self._size(member)
        if size > MOST_MANIFEST_BYTES:
            raise ValueError(f"{member} has {size} bytes, above the limit of {MOST_MANIFEST_BYTES}")
        with self._archive.open(member) as stream:
            return stream.read(size)  # without a size, it inflates all that is there

    def check_array(self, member: str, wanted: Array, lengths: dict[str | int, int]) -> None:
        """Hold an array's header against its record, whose axes so far have these `lengths`."""
        size = self._size(member)
        with self._archive.open(member) as stream:
            dtype, by_columns, shape, start = _header(stream, member)
        expected = tuple(
            lengths.setdefault(axis, length) if isinstance(axis, str) else axis
            for axis, length in zip(wanted.shape, shape, strict=False)
        )
        fits = shape == expected and len(shape) == len(wanted.shape)
        if not fits or by_columns or dtype != wanted.dtype:
            raise ValueError(f"{member} has the wrong shape or type")
        if size - start != math.prod(shape) * np.dtype(dtype).itemsize:
            raise ValueError(f"{member} is not of the size that its header gives")
        self._allowance -= size
        if self._allowance < 0:
            raise ValueError(f"{member} has {size} bytes, too many for a file of this size")

    def array(self, member: str) -> np.ndarray:
        """Return an array that has passed `check_array`."""
        with self._archive.open(member) as stream:
            dtype, _, shape, start = _header(stream, member)
            stored = np.frombuffer(stream.read(self._size(member) - start), dtype).reshape(shape)
        if not np.isfinite(stored).all():
            raise ValueError(f"{member} holds values that are not finite")
        return stored.astype(stored.dtype.newbyteorder("="))

    def _size(self, member: str) -> int:
        if member not in self:
            raise KeyError(member)
        info = self._archive.getinfo(member)
        # zipfile inflates the other methods without a bound.
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError(f"{member} is neither stored nor deflated")
        return info.file_size


def _header(stream: IO[bytes], member: str) -> tuple[str, bool, tuple[int, ...], int]:
    """Return an array's type, whether it is in column order, its shape and its header's size."""
    magic = stream.read(len(NPY_MAGIC))
    length = int.from_bytes(stream.read(2), "little")
    text = stream.read(length).strip()
    dtype, order, shape = (field.search(text) for field in HEADER_FIELDS)
    if not (magic == NPY_MAGIC and text[:1] + text[-1:] == b"{}" and dtype and order and shape):
        raise ValueError(f"{member} has a malformed header")
    axes = tuple(map(int, re.findall(rb"\d+", shape[1])))
    return dtype[1].decode("latin-1"), order[1] == b"True", axes, len(NPY_MAGIC) + 2 + length
