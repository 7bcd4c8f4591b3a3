"""The bytes of a plan file, as docs/plan-format.md defines them."""

import struct
import zlib
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .cover import Region

SIGNATURE = b"KDVRHPLN"
VERSION = 3
FRAME_BYTES = 32  # the signature, the version, the length and the checksum


def _integers(*values: int) -> bytes:
    return struct.pack(f"<{len(values)}Q", *values)


def _reals(*values: ArrayLike) -> bytes:
    return b"".join(np.asarray(value, "<f8").tobytes() for value in values)


def encode_tile(region: Region, plan: bytes) -> bytes:
    """Return the record of a tile and its encoded plan."""
    return _reals(*region) + plan


def encode_file(header: Sequence[float], layers: Sequence[Sequence[bytes]]) -> bytes:
    """Return a whole file, from the numbers of its header and its layers of tile records."""
    parts = [_reals(header), _integers(len(layers))]
    for tiles in layers:
        parts += [_integers(len(tiles)), *tiles]
    body = b"".join([SIGNATURE, _integers(VERSION, FRAME_BYTES + sum(map(len, parts))), *parts])
    return body + _integers(zlib.crc32(body))
