"""Where a user's code meets the library: NumPy's error state coming in, and warnings going out."""

import inspect
import os
import sys
import warnings
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

from .frozen import cached_property

Entry = TypeVar("Entry", bound=Callable[..., Any])

PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep
SPECIAL_METHODS = ("__init__", "__post_init__", "__call__", "__getitem__", "__repr__")
NUMPY_DEFAULT = {"divide": "warn", "over": "warn", "under": "ignore", "invalid": "warn"}

_SHIELDED_WITHIN: set[object] = set()


def entry_point(entry: Entry) -> Entry:
    """Shield a public function, or a class's public members, from a stricter ``np.errstate``.

    The numerics underflow by design, and are written for NumPy's default state. What the caller
    ignores stays ignored.
    """
    if not isinstance(entry, type):
        return cast(Entry, _shielded(entry))
    for name, member in list(vars(entry).items()):
        if name.startswith("_") and name not in SPECIAL_METHODS:
            continue
        if isinstance(member, property) and member.fget:
            setattr(entry, name, member.getter(_shielded(member.fget)))
        elif isinstance(member, classmethod | staticmethod):
            setattr(entry, name, type(member)(_shielded(member.__func__)))
        elif isinstance(member, cached_property):
            member._compute = _shielded(member._compute)
        elif inspect.isfunction(member) and member not in _SHIELDED_WITHIN:
            setattr(entry, name, _shielded(member))
    return cast(Entry, entry)


def shielded_within(method: Entry) -> Entry:
    """Exempt a method that is too quick to bear the shield, and puts it on its slow path itself."""
    _SHIELDED_WITHIN.add(method)
    return method


def _shielded(function: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(function)
    def shielded(*arguments: object, **options: object) -> object:
        state: dict[str, Any] = dict(np.geterr())
        if state == NUMPY_DEFAULT:
            return function(*arguments, **options)
        state = {kind: NUMPY_DEFAULT[kind] for kind in state if state[kind] != "ignore"}
        with np.errstate(**state):
            return function(*arguments, **options)

    return shielded


def warn(message: str, category: type[Warning]) -> None:
    """Give a warning at the line that called the library."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
