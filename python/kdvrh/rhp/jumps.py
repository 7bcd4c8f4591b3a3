"""Evaluates a user's jump at many points, whether or not it is vectorised."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._checks import complex_array
from .._types import Complexes

Jump: TypeAlias = Callable[[Any], Any] | ArrayLike

AGREEMENT = 1e-9  # array and scalar calls differ by rounding, unless one of them is wrong


def constant_matrix(name: str, value: Any) -> tuple[tuple[complex, ...], ...]:  # noqa: ANN401
    """Return a finite 2×2 matrix as nested tuples, which are immutable and comparable."""
    matrix = complex_array(name, value)
    if matrix.shape != (2, 2):
        raise ValueError(f"{name} must be a 2×2 matrix, but has shape {matrix.shape}")
    if not np.isfinite(matrix).all():
        raise ValueError(f"{name} is {matrix.tolist()}; give finite entries")
    return tuple(map(tuple, matrix.tolist()))


class Sampler:
    """Maps points to a stack of matrices: in one call if the jump allows it, or one by one."""

    def __init__(self, jump: Jump, name: str) -> None:
        self._function: Callable[[Any], Any] = jump if callable(jump) else lambda _: jump
        self._name = name
        self._vectorised = True

    def __call__(self, z: Complexes) -> Complexes:
        """Return an array of shape (len(z), 2, 2), which may have entries that are not finite."""
        with np.errstate(all="ignore"):
            if self._vectorised:
                # A function for one point can fail on an array in any way. A real fault is
                # raised again below.
                with suppress(Exception):
                    values = self._all_at_once(z)
                    if self._agrees(z, values):
                        return values
                self._vectorised = False
            return np.array([self._at(point) for point in z])

    def _all_at_once(self, z: Complexes) -> Complexes:
        result = self._function(z.copy())
        if isinstance(result, np.ndarray) and result.shape == (len(z), 2, 2):
            return complex_array(self._name, result)
        values = np.empty((len(z), 2, 2), complex)
        (a, b), (c, d) = result
        for index, entry in enumerate((a, b, c, d)):
            values[:, index // 2, index % 2] = complex_array(self._name, entry)
        return values

    def _agrees(self, z: Complexes, values: Complexes) -> bool:
        # Matrix products and transposes run on a stack without complaint, and give nonsense.
        distance = np.abs(values - np.eye(2)).max(axis=(1, 2))
        index = int(np.argmax(np.where(np.isfinite(distance), distance, -1)))
        for i in {index, len(z) // 3}:
            try:
                single = self._at(z[i])
            except Exception:
                return True  # it takes arrays only
            if (np.abs(single - values[i]) > AGREEMENT * np.abs(single)).any():
                return False
        return True

    def _at(self, z: complex) -> Complexes:
        try:
            result = self._function(z)
        except (OverflowError, ZeroDivisionError):
            return np.full((2, 2), np.nan, complex)
        matrix = complex_array(self._name, result)
        if matrix.shape != (2, 2):
            raise ValueError(
                f"{self._name} has shape {matrix.shape} at one point; return a 2×2 matrix, "
                "such as [[1, 0], [f(z), 1]]"
            )
        return matrix
