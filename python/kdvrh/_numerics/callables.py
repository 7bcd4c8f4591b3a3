"""A user's function as a map from arrays to arrays, whether or not it was written for them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

Given = Any  # whatever a user's function takes or returns


class Vectorized(ABC):
    """Calls a function once for all points if it allows that, and else for one after another.

    Where it overflows or divides by zero, the value is not finite.
    """

    def __init__(self, function: Callable[[Given], Given], name: str) -> None:
        self._function, self.name = function, name
        self._takes_arrays = True

    def probe(self, points: np.ndarray) -> np.ndarray:
        """Return the values at `points`, finite or not, with the points' axes first."""
        flat = points.ravel()
        with np.errstate(all="ignore"):
            values = self._at_once(flat) if self._takes_arrays else None
            if values is None:
                self._takes_arrays = False
                values = self._from_results(flat, [self._result(each) for each in self._each(flat)])
        return values.reshape(points.shape + values.shape[1:])

    def _at_once(self, points: np.ndarray) -> np.ndarray | None:
        try:
            result = self._function(points.copy())
        except Exception:  # in any way; a real fault is raised again for a single point
            return None
        return self._from_result(points, result)

    def _result(self, point: Given) -> Given:
        try:
            return self._function(point)
        except ArithmeticError:
            return self._undefined()

    def _each(self, points: np.ndarray) -> Iterable[Given]:
        return points.tolist()

    def _undefined(self) -> Given:
        return np.nan

    @abstractmethod
    def _from_result(self, points: np.ndarray, result: Given) -> np.ndarray | None:
        """Return the values in the result for an array, or None to try point by point."""

    @abstractmethod
    def _from_results(self, points: np.ndarray, results: list[Given]) -> np.ndarray:
        """Return the values in the results for single points."""
