"""Checks the symmetries of V(k) that make the dressing method's Q a real solution of KdV.

They say that Φ(-k) = Φ(k)σ and Φ(k̄) = conj Φ(k)σ, where σ swaps the columns. Reversing a piece
inverts its jump, so they are tested in a form that holds for any orientation.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .._core import Curve
from .._support.types import Complexes
from .conditions import Residue
from .jumps import Sampler

# Uneven and irrational, so that no sample falls on a junction or on a symmetry's fixed point.
FRACTIONS = (1 - np.cos(np.pi * (np.arange(48) + 0.381966) / 49)) / 2
SAME_POINT = 1e-10  # relative to the curve's extent
ALLOWED = 1e-8  # relative to each entry; a smaller asymmetry shows in the error of Q
ROUNDING = 1e-13  # relative to the largest entry


def _swapped(matrices: Complexes) -> Complexes:
    return matrices[..., ::-1, ::-1]


def _inverse(matrices: Complexes) -> Complexes:
    """Invert matrices of determinant one."""
    return _swapped(matrices).swapaxes(-1, -2) * np.array([[1, -1], [-1, 1]])


class Reflection(NamedTuple):
    """A map of the plane, with what it does to a jump that is carried along and to a residue."""

    name: str
    point: Callable[[Complexes], Complexes]
    jump: Callable[[Complexes], Complexes]
    residue: Callable[[Complexes], Complexes]


REFLECTIONS = (
    Reflection(
        "conj(k)", np.conj, lambda v: _inverse(_swapped(v.conj())), lambda r: _swapped(r.conj())
    ),
    Reflection("-conj(k)", lambda k: -k.conj(), lambda v: _inverse(v.conj()), lambda r: -r.conj()),
)


def _show(values: Complexes) -> str:
    text = np.array2string(values + 0, formatter={"complex_kind": "{:.9g}".format}, separator=", ")
    return text.replace("\n", "")


def _differ(found: Complexes, wanted: Complexes, floor: float) -> np.ndarray:
    size = np.abs(wanted)
    allowed = ALLOWED * size + floor * size.max(axis=(-1, -2), keepdims=True)
    return (np.abs(found - wanted) > allowed).any(axis=(-1, -2))


def _jump_along(
    curves: Sequence[Curve], samplers: Sequence[Sampler], k: Complexes, tangent: Complexes
) -> tuple[Complexes, np.ndarray]:
    """Return the jump for a curve through k with this tangent, and where the contour has one."""
    values = np.tile(np.eye(2, dtype=complex), (len(k), 1, 1))
    covered = np.zeros(len(k), bool)
    for curve, sampler in zip(curves, samplers, strict=True):
        nearest, direction = curve.project(k)
        alignment = (direction * tangent.conj()).real
        on = (np.abs(nearest - k) <= SAME_POINT * np.abs(k).max()) & (np.abs(alignment) > 0.999)
        if on.any():
            found = sampler(nearest)[on]
            values[on] = np.where(alignment[on, None, None] > 0, found, _inverse(found))
            covered |= on
    return values, covered


def check_jumps(curves: Sequence[Curve], samplers: Sequence[Sampler], tol: float) -> None:
    """Raise ValueError unless det V = 1 and V has both symmetries, at samples of every piece."""
    floor = max(tol, ROUNDING)
    traces = [curve.trace(FRACTIONS.tolist()) for curve in curves]
    jumps = [sampler(k) for sampler, (k, _) in zip(samplers, traces, strict=True)]
    # Far out on a ray V may overflow; NaN fails no comparison, and the solver reports the rest.
    with np.errstate(all="ignore"):
        for index, ((k, _), v) in enumerate(zip(traces, jumps, strict=True)):
            diagonal, other = v[:, 0, 0] * v[:, 1, 1], v[:, 0, 1] * v[:, 1, 0]
            allowed = 10 * floor * (np.abs(diagonal) + np.abs(other))
            for i in np.flatnonzero(np.abs(diagonal - other - 1) > allowed):
                raise ValueError(
                    f"det V is {(diagonal - other)[i]:.12g} at k = {k[i]:.6g} on piece {index}, "
                    "but must be 1"
                )
        for index, ((k, tangent), v) in enumerate(zip(traces, jumps, strict=True)):
            for reflection in REFLECTIONS:
                image = reflection.point(k)
                wanted = reflection.jump(v)
                found, covered = _jump_along(curves, samplers, image, reflection.point(tangent))
                for i in np.flatnonzero(_differ(found, wanted, floor)):
                    problem = (
                        f"on the image of the piece, with the image of its orientation, V must be "
                        f"{_show(wanted[i])}, but is {_show(found[i])}"
                        if covered[i]
                        else "the contour does not pass there; add the image of the piece"
                    )
                    raise ValueError(
                        f"piece {index} breaks the symmetry k -> {reflection.name}, which takes "
                        f"{k[i]:.6g} to {image[i]:.6g}: {problem}"
                    )


def check_residues(residues: Sequence[Residue]) -> None:
    """Raise ValueError unless the residue conditions are triangular and have both symmetries."""
    poles = np.array([residue.pole for residue in residues], complex)
    matrices = np.array([residue.matrix for residue in residues], complex)
    for pole, matrix in zip(poles, matrices, strict=True):
        if matrix[0, 0] or matrix[1, 1] or (matrix[0, 1] and matrix[1, 0]):
            raise ValueError(
                f"the matrix of the pole {pole:.6g} must be [[0, 0], [c, 0]] or [[0, c], [0, 0]]"
            )
        for reflection in REFLECTIONS:
            image, wanted = reflection.point(pole), reflection.residue(matrix)
            i = np.argmin(np.abs(poles - image))
            if abs(poles[i] - image) > SAME_POINT * abs(pole) or _differ(matrices[i], wanted, 0):
                raise ValueError(
                    f"the pole {pole:.6g} breaks the symmetry k -> {reflection.name}, which "
                    f"needs a pole at {image:.6g} with the matrix {_show(wanted)}"
                )
