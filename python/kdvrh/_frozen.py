"""The base of the immutable public objects."""

from functools import cached_property
from typing import Any, NoReturn

import numpy as np


class Frozen:
    """Refuses assignment, keeps its arrays read-only, and leaves its caches out of pickles."""

    def _set(self, **fields: object) -> None:
        for value in fields.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
        vars(self).update(fields)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"{type(self).__name__} is immutable; build a new one")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"{type(self).__name__} is immutable; build a new one")

    def __getstate__(self) -> dict[str, Any]:
        return {
            name: value
            for name, value in vars(self).copy().items()
            if not isinstance(getattr(type(self), name, None), cached_property)
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._set(**state)


def brief(values: np.ndarray) -> str:
    """Write an array on one line, for a repr."""
    text = np.array2string(
        values, separator=", ", threshold=8, formatter={"float_kind": lambda value: f"{value:.6g}"}
    )
    return " ".join(text.split())
