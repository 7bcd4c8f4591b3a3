"""The conditions of a Riemann-Hilbert problem: oriented curves with jumps, and residues."""

import math
from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import Curve
from .._support.checks import complex_array, finite_number, positive_number
from .jumps import Jump, constant_matrix


def _point(name: str, value: ArrayLike) -> complex:
    point = complex_array(name, value)
    if point.ndim:
        raise TypeError(f"{name} must be a single complex number, but has shape {point.shape}")
    if not np.isfinite(point):
        raise ValueError(f"{name} is {point}; give a finite point, and use Ray to reach infinity")
    return complex(point)


def _flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {type(value).__name__}")
    return bool(value)


def _jump(name: str, value: Jump) -> Jump:
    return value if callable(value) else constant_matrix(f"{name}, if not a function,", value)


_CHECKS: dict[str, Callable[[str, Any], object]] = {
    **dict.fromkeys(["start", "end", "center", "pole"], _point),
    **dict.fromkeys(["angle", "start_angle", "end_angle"], finite_number),
    **dict.fromkeys(["radius", "a", "b"], positive_number),
    **dict.fromkeys(["inward", "clockwise"], _flag),
    "length": lambda name, value: None if value is None else positive_number(name, value),
    "jump": _jump,
    "matrix": constant_matrix,
}


def _check_fields(condition: Any) -> None:  # noqa: ANN401
    for field in fields(condition):
        checked = _CHECKS[field.name](field.name, getattr(condition, field.name))
        object.__setattr__(condition, field.name, checked)


class Piece:
    """An oriented curve on which Φ⁺ = Φ⁻ jump, where the + side is on the left."""

    jump: Jump

    def __post_init__(self) -> None:
        _check_fields(self)
        self._curve()

    def _curve(self) -> Curve:
        raise NotImplementedError


@dataclass(frozen=True)
class Segment(Piece):
    """A straight piece of contour.

    Parameters
    ----------
    start, end : complex
        It runs from `start` to `end`, with the + side on its left.
    jump : callable or array_like
        G in Φ⁺ = Φ⁻G: a function of z that returns a 2×2 matrix, or a constant matrix.
    """

    start: complex
    end: complex
    jump: Jump

    def _curve(self) -> Curve:
        return Curve.segment(self.start, self.end)


@dataclass(frozen=True)
class Ray(Piece):
    """A half-line, cut where its jump has decayed to the identity.

    Parameters
    ----------
    start : complex
        Its finite end.
    angle : float
        The direction from `start` to infinity, in radians.
    jump : callable or array_like
        As for `Segment`.
    length : float, optional
        Where to cut it. By default that is found from the jump and the tolerance.
    inward : bool
        Whether it runs from infinity to `start`.
    """

    start: complex
    angle: float
    jump: Jump
    _: KW_ONLY
    length: float | None = None
    inward: bool = False

    def _curve(self) -> Curve:
        curve = Curve.ray(self.start, self.angle, self.length or math.inf)
        return curve.reversed() if self.inward else curve


@dataclass(frozen=True)
class Arc(Piece):
    """Part of a circle.

    Parameters
    ----------
    center : complex
    radius : float
    start_angle, end_angle : float
        In radians, at most 2π apart. It runs anticlockwise if `end_angle` is the larger.
    jump : callable or array_like
        As for `Segment`.
    """

    center: complex
    radius: float
    start_angle: float
    end_angle: float
    jump: Jump

    def _curve(self) -> Curve:
        return Curve.arc(self.center, self.radius, self.start_angle, self.end_angle)


@dataclass(frozen=True)
class Circle(Piece):
    """A whole circle.

    Parameters
    ----------
    center : complex
    radius : float
    jump : callable or array_like
        As for `Segment`.
    clockwise : bool
        By default it runs anticlockwise, so that the + side is the inside.
    """

    center: complex
    radius: float
    jump: Jump
    _: KW_ONLY
    clockwise: bool = False

    def _curve(self) -> Curve:
        curve = Curve.ellipse(self.center, self.radius, self.radius, 0.0)
        return curve.reversed() if self.clockwise else curve


@dataclass(frozen=True)
class Ellipse(Piece):
    """A whole ellipse.

    Parameters
    ----------
    center : complex
    a, b : float
        The semi-axes along and across the direction `angle`.
    jump : callable or array_like
        As for `Segment`.
    angle : float
        In radians from the real axis.
    clockwise : bool
        By default it runs anticlockwise, so that the + side is the inside.
    """

    center: complex
    a: float
    b: float
    jump: Jump
    _: KW_ONLY
    angle: float = 0.0
    clockwise: bool = False

    def _curve(self) -> Curve:
        curve = Curve.ellipse(self.center, self.a, self.b, self.angle)
        return curve.reversed() if self.clockwise else curve


@dataclass(frozen=True)
class Residue:
    """A simple pole of Φ, at which Res Φ = lim Φ(z) matrix.

    Parameters
    ----------
    pole : complex
        A point off the contour.
    matrix : array_like
        A 2×2 matrix whose square is zero. With [[0, 0], [c, 0]], the residue of the first column
        of Φ is c times the second column.
    """

    pole: complex
    matrix: ArrayLike

    def __post_init__(self) -> None:
        _check_fields(self)


Conditions = Piece | Residue | Iterable[Piece | Residue]


def separate(conditions: Conditions) -> tuple[list[Piece], list[Residue]]:
    """Return the pieces and the residue conditions, each in the order given."""
    items = list(conditions) if isinstance(conditions, Iterable) else [conditions]
    for item in items:
        if not isinstance(item, Piece | Residue):
            raise TypeError(
                f"conditions has a {type(item).__name__}; give a flat list of Segment, Ray, Arc, "
                "Circle, Ellipse and Residue"
            )
    return (
        [item for item in items if isinstance(item, Piece)],
        [item for item in items if isinstance(item, Residue)],
    )
