"""Takes the numbers out of an argument, without the loss of a unit or a mask.

``np.asarray`` would drop both. Quantities and containers are known by their methods or through
``sys.modules``, so none of their packages is imported.
"""

import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

Given = Any  # numbers, in whatever the user holds them

PLAIN = frozenset({float, int, bool, complex, np.ndarray, *np.sctypeDict.values()})
FLAT = (str, bytes, bytearray, memoryview, range)  # sequences that can hide nothing
DEEPEST = 64  # NumPy's limit on axes; it refuses deeper lists itself
UNIT_NAMES = {"m": "metres", "s": "seconds", "m/s**2": "m/s²"}


class Units(NamedTuple):
    """The units of x, t and a solution's values; empty where they are pure numbers."""

    x: str = ""
    t: str = ""
    value: str = ""


PURE_NUMBERS = Units()


def is_instance(value: object, module: str, *classes: str) -> bool:
    """Return whether `value` is of a class in `module`, which must be loaded if it is."""
    loaded = sys.modules.get(module)
    if loaded is None:
        return False
    # It may be half imported.
    return isinstance(value, tuple(getattr(loaded, name, ()) for name in classes))


def unwrapped(name: str, value: Given, unit: str | None = "", depth: int = 0) -> Given:
    """Return what ``np.asarray`` can take safely, in `unit` or, if that is None, as stored.

    Plain numbers count as being in `unit` already. A Dask array is computed.
    """
    if type(value) in PLAIN:
        return value
    if isinstance(value, Sequence) and not isinstance(value, FLAT):
        if depth > DEEPEST or PLAIN.issuperset(map(type, value)):
            return value
        return [unwrapped(name, item, unit, depth + 1) for item in value]
    value = loaded(value)
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked entries; remove or fill them first")
    numbers = magnitude(name, value, unit)
    return value if numbers is value else unwrapped(name, numbers, unit, depth)


def loaded(value: Given) -> Given:
    """Return the array that an xarray or Dask array stands for, and anything else as it is."""
    if is_instance(value, "xarray", "DataArray", "Variable"):
        value = value.data
    return value.compute() if is_instance(value, "dask.array", "Array") else value


def magnitude(name: str, value: Given, unit: str | None) -> Given:
    """Return a quantity's numbers in `unit`, lazy if they were, and anything else as it is."""
    if type(value) in PLAIN:
        return value
    if hasattr(type(value), "m_as"):  # pint
        given, numbers = value.units, value.magnitude
    elif hasattr(type(value), "unit") and hasattr(value.unit, "to"):  # astropy
        given, numbers = value.unit, value.value
    elif isinstance(value, np.ndarray) and (given := getattr(value, "units", None)) is not None:
        raise TypeError(
            f"{name} is in {given}, but only pint's and astropy's units can be read; "
            f"pass plain numbers{f' in {UNIT_NAMES[unit]}' if unit else ''}"
        )
    else:
        return value
    if unit is None:
        return numbers
    if np.ma.is_masked(numbers):
        return numbers  # to be refused; a conversion might drop the mask
    if hasattr(numbers, "astype") and numbers.dtype.kind in "iuf":
        numbers = numbers.astype(np.float64, copy=False)  # a short type would round again
    try:
        if hasattr(type(value), "m_as"):
            return type(value)(numbers, given).m_as(unit)
        return given.to(unit, numbers)
    except (TypeError, ValueError):
        stated = f"is in {given}" if str(given) not in ("", "dimensionless") else "has no dimension"
        if unit:
            advice = f"which cannot be converted to {UNIT_NAMES[unit]}; check the argument"
        else:
            advice = (
                "but must be a pure number; divide it by its unit. Only ShallowWater and its "
                "waves convert lengths and times"
            )
        raise TypeError(f"{name} {stated}, {advice}") from None
