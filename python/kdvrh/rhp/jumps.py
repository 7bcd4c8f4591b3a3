"""Evaluates a user's jump at many points, whether or not it is vectorised."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._numerics.callables import Given, Vectorized
from .._support.checks import complex_array
from .._support.types import Complexes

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


class Sampler(Vectorized):
    """Maps points to a stack of matrices."""

    def __init__(self, jump: Jump, name: str) -> None:
        super().__init__(jump if callable(jump) else lambda _: jump, name)

    def __call__(self, z: Complexes) -> Complexes:
        """Return an array of shape (len(z), 2, 2), which may have entries that are not finite."""
        return self.probe(z)

    def _each(self, points: Complexes) -> Iterable[Given]:
        return points  # NumPy's scalars have the methods of arrays

    def _undefined(self) -> Complexes:
        return np.full((2, 2), np.nan, complex)

    def _from_result(self, points: Complexes, result: Given) -> Complexes | None:
        with suppress(Exception):
            if isinstance(result, np.ndarray) and result.shape == (len(points), 2, 2):
                values = complex_array(self.name, result)
            else:
                values = np.empty((len(points), 2, 2), complex)
                (a, b), (c, d) = result
                for index, entry in enumerate((a, b, c, d)):
                    values[:, index // 2, index % 2] = complex_array(self.name, entry)
            return values if self._agrees(points, values) else None
        return None

    def _from_results(self, points: Complexes, results: list[Given]) -> Complexes:
        return np.array([self._matrix(result) for result in results]).reshape(-1, 2, 2)

    def _agrees(self, z: Complexes, values: Complexes) -> bool:
        # Matrix products and transposes run on a stack without complaint, and give nonsense.
        distance = np.abs(values - np.eye(2)).max(axis=(1, 2))
        index = int(np.argmax(np.where(np.isfinite(distance), distance, -1)))
        for i in {index, len(z) // 3}:
            try:
                single = self._matrix(self._result(z[i]))
            except Exception:
                return True  # it takes arrays only
            if (np.abs(single - values[i]) > AGREEMENT * np.abs(single)).any():
                return False
        return True

    def _matrix(self, result: Given) -> Complexes:
        matrix = complex_array(self.name, result)
        if matrix.shape != (2, 2):
            raise ValueError(
                f"{self.name} has shape {matrix.shape} at one point; return a 2×2 matrix, "
                "such as [[1, 0], [f(z), 1]]"
            )
        return matrix
