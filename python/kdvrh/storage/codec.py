"""Between objects and their records: plain dictionaries that name their arrays."""

import math
from operator import attrgetter
from typing import Any, Protocol

import numpy as np

from .records import RECORDS, Array, record_name


class ArrayStore(Protocol):
    """Where the arrays of a record are kept."""

    def check_array(self, member: str, wanted: Array, lengths: dict[str | int, int]) -> None:
        """Refuse an array that does not fit its record, whose axes so far have these `lengths`."""

    def array(self, member: str) -> np.ndarray:
        """Return an array that has passed that check."""


def encode(obj: object, place: str, arrays: dict[str, np.ndarray]) -> object:
    """Return the record of `obj`, and add its arrays to `arrays`."""
    if obj is None or isinstance(obj, bool):
        return obj
    if isinstance(obj, int | float):
        return float(obj) if math.isfinite(obj) else str(float(obj))
    name = record_name(obj)
    entry: dict[str, object] = {"type": name}
    for key, field in RECORDS[name].fields.items():
        value = (field.read or attrgetter(key))(obj)
        if isinstance(field.holds, Array):
            entry[key] = member = f"{place}.{key}.npy"
            arrays[member] = np.ascontiguousarray(value, field.holds.dtype)
        else:
            entry[key] = encode(value, f"{place}.{key}", arrays)
    return entry


def decode(entry: Any, holds: Any, place: str, archive: ArrayStore) -> Any:  # noqa: ANN401
    """Return the object of a record, which must be of the type `holds`."""
    value = entry
    if type(entry) is int or entry in ("inf", "-inf"):
        value = float(entry)
    elif isinstance(entry, dict):
        if entry["type"] not in RECORDS:
            raise ValueError(f"{place} has the unknown type {entry['type']!r}")
        record, fields = RECORDS[entry["type"]], {}
        lengths: dict[str | int, int] = {}
        stored = {
            key: each for key, each in record.fields.items() if key in entry or not each.optional
        }
        for key, field in stored.items():
            if key not in entry:
                raise KeyError(f"{place}.{key}")
            if isinstance(field.holds, Array):
                archive.check_array(entry[key], field.holds, lengths)
        for key, field in stored.items():
            if isinstance(field.holds, Array):
                fields[key] = archive.array(entry[key])
            else:
                fields[key] = decode(entry[key], field.holds, f"{place}.{key}", archive)
        value = record.build(**fields)
    if not isinstance(value, holds) or (isinstance(value, float) and math.isnan(value)):
        raise ValueError(f"{place} is of the wrong type")
    return value
