"""Solves a Riemann-Hilbert problem, and wraps the result."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike

from .._core import Curve, RhpSolution, solve_rhp
from .._support.boundary import entry_point, warn
from .._support.checks import AccuracyWarning, complex_array, tolerance
from .._support.types import Complexes
from .conditions import Conditions, Residue, separate
from .jumps import Sampler

MAX_UNKNOWNS = 3000  # by default: half a gigabyte, and some seconds for each factorization
LARGEST_COUNT = 2**31 - 1  # what the compiled core takes; its own limits are lower


class Status(IntEnum):
    """Why the compiled solver missed its tolerance; the numbers are those of its own Status."""

    MET = 0
    SINGULAR = 1
    INCONSISTENT = 2
    OUT_OF_ROOM = 3
    UNRESOLVED = 4
    ILL_CONDITIONED = 5
    ROUNDING = 6
    UNRECORDED = 7


def count(name: str, value: int) -> int:
    """Return a whole number that is not negative."""
    if isinstance(value, bool) or not isinstance(value, int | np.integer):
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}")
    if value < 0:
        raise ValueError(f"{name} must not be negative, but is {value}")
    return min(int(value), LARGEST_COUNT)


@dataclass(frozen=True, repr=False, eq=False)
class Solution:
    """The solution Φ of a Riemann-Hilbert problem, as `solve` returns it.

    Each value of Φ has the shape of `at_infinity`: (2, 2), or (2,) for a row vector.
    """

    _core: RhpSolution
    _shape: tuple[int, ...]

    def __call__(self, z: ArrayLike) -> Complexes:
        """Return Φ(z), with the axes of `z` first. On the contour it is Φ⁺."""
        points = complex_array("z", z)
        return self._core.evaluate(points.ravel(), False).reshape(points.shape + self._shape)

    def boundary_values(self, z: ArrayLike) -> tuple[Complexes, Complexes]:
        """Return Φ⁺(z) and Φ⁻(z), from the left and the right, at points of the contour.

        At a junction they are the limits along the first piece that has the point.
        """
        points = complex_array("z", z)
        sides = self._core.evaluate(points.ravel(), True)
        shape = points.shape + self._shape
        return sides[:, 0].reshape(shape), sides[:, 1].reshape(shape)

    def coefficient(self, order: int) -> Complexes:
        """Return Φₙ in the expansion Φ = Φ₀ + Φ₁/z + Φ₂/z² + … at infinity, for n = `order`."""
        return self._core.coefficient(count("order", order)).reshape(self._shape)

    def coefficient_error(self, order: int) -> float:
        """Return the estimated absolute error of `coefficient(order)`."""
        return self._core.coefficient_error(count("order", order))

    @property
    def error(self) -> float:
        """The estimated absolute error of Φ; infinite if the problem is singular."""
        return self._core.error()

    @property
    def points(self) -> int:
        """The number of collocation points."""
        return self._core.points()

    def __repr__(self) -> str:
        kind = "2×2" if self._shape == (2, 2) else "row vector"
        return f"<kdvrh.rhp.Solution: {kind}, {self.points} points, error {self.error:.1e}>"


def solve_sampled(
    curves: Sequence[Curve],
    sample: Callable[[int, Complexes], Complexes],
    residues: Sequence[Residue],
    at_infinity: Complexes,
    tol: float,
    max_unknowns: int,
) -> RhpSolution:
    """Run the compiled solver; `sample(i, z)` is the jump of curve i."""
    poles = np.array([residue.pole for residue in residues], complex)
    matrices = np.array([residue.matrix for residue in residues], complex)
    return solve_rhp(curves, sample, poles, matrices, at_infinity, tol, max_unknowns)


@entry_point
def solve(
    conditions: Conditions,
    *,
    at_infinity: ArrayLike = ((1, 0), (0, 1)),
    tol: float = 1e-10,
    max_unknowns: int = MAX_UNKNOWNS,
) -> Solution:
    """Find the bounded Φ with the given jumps, poles and value at infinity.

    Parameters
    ----------
    conditions : iterable of Segment, Ray, Arc, Circle, Ellipse and Residue
        Pieces may meet and cross. Messages number them from 0, not counting residues.
    at_infinity : array_like
        Φ(∞): a 2×2 matrix, or two numbers for a row-vector problem.
    tol : float
        The error to aim for, relative to the largest entry of Φ on the contour, or to 100 times
        that of `at_infinity` if that is less.
    max_unknowns : int
        No larger system is allocated. Each collocation point has one unknown if its jump is
        triangular with a unit diagonal, and two otherwise.

    Returns
    -------
    Solution

    Raises
    ------
    ValueError
        If the jumps are inconsistent at a junction or a free end, if pieces overlap or are
        tangent, or if the jumps alone need more than `max_unknowns`.

    Warns
    -----
    AccuracyWarning
        If the estimated error is above `tol`, as it is for a singular problem.
    """
    pieces, residues = separate(conditions)
    limit = complex_array("at_infinity", at_infinity)
    if limit.shape not in ((2,), (1, 2), (2, 2)):
        raise ValueError(
            f"at_infinity has shape {limit.shape}; give a 2×2 matrix, or a row such as [1, 1]"
        )
    samplers = [Sampler(piece.jump, f"the jump of piece {i}") for i, piece in enumerate(pieces)]
    core = solve_sampled(
        [piece._curve() for piece in pieces],
        lambda index, z: samplers[index](z),
        residues,
        limit,
        tolerance(tol),
        count("max_unknowns", max_unknowns),
    )
    if core.status() != Status.MET:
        warn(core.warning(), AccuracyWarning)
    return Solution(core, limit.shape)
