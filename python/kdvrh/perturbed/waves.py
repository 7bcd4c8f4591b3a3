"""A background at t = 0, and its Bloch waves Ψ₁(∓k) exp(±ipy), to full precision."""

from typing import NamedTuple

import numpy as np

from .. import _core
from .._support.types import Complexes, Floats
from ..finite_genus.dispersion import POINTWISE_ACCURACY
from ..planning import RHProblem
from ..planning.contours import NO_RADIATION
from ..planning.pieces import PieceMaker
from ..spectral import Background, Solitons
from ..spectral.background import dispersion_of, shifted


class Waves(NamedTuple):
    """At one y, with a first axis for the wave that decays to the left and to the right."""

    factor: Complexes  # Ψ₁(k) and Ψ₁(-k)
    slope: Complexes  # ±ψ'/ψ + ik, which is zero for plane waves


class BlochWaves:
    """The waves of a background less its level, in the coordinate y = x - centre."""

    def __init__(self, background: Background, centre: float) -> None:
        self.dispersion = dispersion_of(background)
        centred = shifted(background, 2 * self.dispersion.p_gaps * centre)
        maker = PieceMaker(RHProblem(None, Solitons([]), centred, 1.0, 1.0, 0.0), NO_RADIATION, 1.0)
        sizes = [len(maker.gap_poles(j, POINTWISE_ACCURACY, 2)) + 1 for j in range(centred.genus)]
        pieces = [maker.gap(j, size) for j, size in enumerate(sizes)]
        self._system = _core.Collocation(maker.plan(pieces, 0.0, 0.0))

    def values(self, y: Floats) -> Floats:
        """Return the background."""
        flat = np.ascontiguousarray(y, float).ravel()
        found = _core.execute([(self._system, len(flat))], flat, np.zeros(len(flat)), 1)
        return found[:, 0].reshape(np.shape(y))

    def at(self, y: float, anchor: float, offsets: Complexes, excess: Complexes) -> Waves:
        """Return the waves at k = anchor + offsets, where p - k is `excess`."""
        found = [self._system.field(y, 0.0, sign * anchor, sign * offsets) for sign in (1, -1)]
        factor, rate = (np.stack([each[part] for each in found]) for part in (0, 1))
        return Waves(factor, rate / factor * np.array([[1], [-1]]) - 1j * excess)
