"""The base of the immutable public objects."""

from collections.abc import Callable
from typing import Any, Generic, NoReturn, TypeVar, overload

import numpy as np

Value = TypeVar("Value")


class cached_property(Generic[Value]):
    """``functools.cached_property`` without the lock that it holds before Python 3.12.

    A child forked while another thread held that lock would wait for ever. Here threads that race
    may each compute the value, and all get the first that was stored.
    """

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, instance: None, owner: type | None = None) -> "cached_property[Value]": ...
    @overload
    def __get__(self, instance: object, owner: type | None = None) -> Value: ...
    def __get__(self, instance: object, owner: type | None = None) -> object:
        if instance is None:
            return self
        return vars(instance).setdefault(self._name, self._compute(instance))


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


class Recorded(Frozen):
    """A public object, which is pickled as its saved record and so names nothing internal."""

    def __reduce__(self) -> tuple[Any, ...]:
        return by_record(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        from ..storage.released import upgrade  # only pickles of release 0.1 have a state

        upgrade(self, state)


class Compared(Recorded):
    """A public object that equals, and hashes like, any other of its type with the same numbers."""

    def _numbers(self) -> tuple[float, ...]:
        raise NotImplementedError

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Compared) or type(other) is not type(self):
            return NotImplemented
        return self._numbers() == other._numbers()

    def __hash__(self) -> int:
        return hash(self._numbers())


def by_record(obj: object) -> tuple[Any, ...]:
    """Return what pickle needs to rebuild a public object."""
    from ..storage.pickles import reduce

    return reduce(obj)


def brief(values: np.ndarray) -> str:
    """Write an array on one line, for a repr."""
    text = np.array2string(
        values, separator=", ", threshold=8, formatter={"float_kind": lambda value: f"{value:.6g}"}
    )
    return " ".join(text.split())
