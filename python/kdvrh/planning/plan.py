"""The data that the compiled core needs for one tile; cpp/src/kdv/plan.hpp defines each field."""

from enum import IntEnum
from typing import NamedTuple

from .._support.types import Complexes, Floats


class Kind(IntEnum):
    """The kinds of piece, numbered as in the core."""

    RIGHT_LENS = 0
    LEFT_LENS = 1
    REAL_SEGMENT = 2
    GAP = 3
    GAP_PANEL = 4
    SOLITONS = 5


class Piece(NamedTuple):
    """One piece of contour, or all the solitons."""

    kind: Kind
    anchor: float
    start: complex
    end: complex
    shape: list[float]
    p_common: float
    w_common: float
    log_jump: Complexes
    p: Complexes
    w: Complexes
    origin: Floats
    noise: Floats
    x_noise: Floats
    t_noise: Floats


class Plan(NamedTuple):
    """The pieces, with the solitons last, and the constants of the dressing formula."""

    pieces: list[Piece]
    p_residue: float
    gap_trace: float
    negligible: float
    truncation: float

    @property
    def size(self) -> int:
        """The number of nodes."""
        return sum(len(piece.log_jump) for piece in self.pieces)
