"""The symmetry that puts a solution on a level: level + q(x - speed·t, t) is a solution too."""

from typing import TypeVar

from .._support.types import Floats

Level = TypeVar("Level", float, Floats)


def frame_speed(level: Level) -> Level:
    """Return the speed at which a level carries everything on it."""
    return 6 * level
