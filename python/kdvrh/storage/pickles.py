"""Pickles of public objects. They name `restore` and nothing else, so its place never changes."""

from typing import Any

import numpy as np

from .._support.frozen import cached_property
from .codec import decode, encode
from .records import RECORDS, VERSION, Array


class _Arrays(dict[str, np.ndarray]):
    def check_array(self, member: str, wanted: Array, lengths: dict[str | int, int]) -> None:
        """Trust it: a pickle can run any code."""

    def array(self, member: str) -> np.ndarray:
        return np.array(self[member])


def reduce(obj: object) -> tuple[Any, ...]:
    """Return `restore` and its arguments."""
    arrays: dict[str, np.ndarray] = {}
    entry: Any = encode(obj, "object", arrays)
    arguments: tuple[Any, ...] = VERSION, entry, arrays
    if type(obj) is not RECORDS[entry["type"]].kind:  # a user's subclass, with state of its own
        base = vars(restore(*arguments))
        own = {name: value for name, value in vars(obj).items() if name not in base}
        cached = {name for name in own if isinstance(getattr(type(obj), name, 0), cached_property)}
        arguments += type(obj), {name: own[name] for name in own.keys() - cached}
    return restore, arguments


def restore(
    version: int,
    entry: dict[str, Any],
    arrays: dict[str, np.ndarray],
    subclass: type | None = None,
    state: dict[str, Any] | None = None,
) -> object:
    """Return the object that `reduce` took apart."""
    if version > VERSION:
        raise ValueError(f"this pickle is in version {version} of the format; upgrade kdvrh")
    obj = decode(entry, object, "object", _Arrays(arrays))
    if subclass is None:
        return obj
    derived: object = object.__new__(subclass)
    vars(derived).update(vars(obj), **state or {})
    return derived
