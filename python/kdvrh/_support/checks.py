"""Argument checks whose messages name the argument, the cause and the way out.

A quantity is converted to `unit`, and must be dimensionless if there is none.
"""

import numpy as np
from numpy.typing import ArrayLike

from .types import Complexes, Floats
from .unwrap import unwrapped

TIGHTEST_TOLERANCE = 1e-15  # a few units of rounding


class AccuracyWarning(UserWarning):
    """The estimated error of a result is above the requested tolerance."""


def _numbers(name: str, value: object, kinds: str, wanted: str, unit: str = "") -> np.ndarray:
    numbers = unwrapped(name, value, unit)
    try:
        array = np.asarray(numbers)
    except ValueError:
        raise ValueError(f"{name} is ragged; give rows of equal length") from None
    if array.dtype.kind == "c" and "c" not in kinds:
        raise TypeError(f"{name} is complex, but must be real; pass its real part if that is meant")
    if array.dtype.kind not in kinds:
        raise TypeError(f"{name} must hold {wanted}, not {type(value).__name__} of {array.dtype}")
    return array


def real_array(name: str, value: ArrayLike, unit: str = "") -> Floats:
    """Convert to float64, refusing complex numbers, text and objects."""
    return _numbers(name, value, "biuf", "real numbers", unit).astype(np.float64, copy=False)


def complex_array(name: str, value: ArrayLike) -> Complexes:
    """Convert to complex128, refusing text and objects."""
    return _numbers(name, value, "biufc", "numbers").astype(np.complex128, copy=False)


def finite_array(name: str, value: ArrayLike, unit: str = "") -> Floats:
    """Return a read-only float64 copy, refusing NaN and infinity."""
    array = np.array(real_array(name, value, unit))
    if not np.isfinite(array).all():
        index = int(np.argmin(np.isfinite(array)))
        where = f" at index {index}" if array.ndim else ""
        raise ValueError(f"{name} is {array.flat[index]}{where}; give finite values")
    array.flags.writeable = False
    return array


def finite_vector(name: str, value: ArrayLike, unit: str = "") -> Floats:
    """Return a read-only one-dimensional copy; a scalar becomes one entry."""
    array = np.atleast_1d(finite_array(name, value, unit))
    if array.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, but has shape {array.shape}")
    return array


def finite_number(name: str, value: ArrayLike, unit: str = "") -> float:
    """Return one finite real number."""
    array = finite_array(name, value, unit)
    if array.ndim:
        raise TypeError(f"{name} must be a single number, but has shape {array.shape}")
    return float(array)


def positive_number(name: str, value: ArrayLike, unit: str = "") -> float:
    """Return one finite number above zero."""
    number = finite_number(name, value, unit)
    if number <= 0:
        raise ValueError(f"{name} must be positive, but is {number:g}")
    return number


def either(**given: float | None) -> tuple[str, float]:
    """Return the name and the value of an argument that has two names."""
    found = [(name, value) for name, value in given.items() if value is not None]
    if len(found) != 1:
        raise TypeError(f"give {' or '.join(given)}{', not both' if found else ''}")
    return found[0]


def index_among(name: str, value: object, count: int) -> int:
    """Return an index from 0, given one that may count from the end."""
    if isinstance(value, bool) or not isinstance(value, int | np.integer):
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}")
    if not -count <= value < count:
        raise ValueError(f"{name} is {value}, but there are only {count} to choose from")
    return int(value) % count


def tolerance(value: float) -> float:
    """Return a usable relative tolerance."""
    tol = finite_number("tol", value)
    if not TIGHTEST_TOLERANCE <= tol < 1:
        raise ValueError(
            f"tol is {tol:g}, but it is relative to the largest amplitude; "
            f"choose it from {TIGHTEST_TOLERANCE:g} up to, but not including, 1"
        )
    return tol
