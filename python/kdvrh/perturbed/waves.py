"""A background at t = 0, and its Bloch waves Ψ₁(∓k) exp(±ipy), to full precision."""

from typing import NamedTuple

import numpy as np

from .._support.types import Complexes, Floats
from ..finite_genus.dispersion import POINTWISE_ACCURACY
from ..planning.problem import background_plan
from ..spectral import Background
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
        self._plan = background_plan(centred, POINTWISE_ACCURACY)

    def values(self, y: Floats) -> Floats:
        """Return the background."""
        return self._plan.solve(y, np.zeros(np.size(y)))[:, 0].reshape(np.shape(y))

    def at(self, y: float, anchor: float, offsets: Complexes) -> Waves:
        """Return the waves at k = anchor + offsets."""
        found = [self._plan.field(y, 0.0, sign * anchor, sign * offsets) for sign in (1, -1)]
        factor, rate = (np.stack([found[0][part], found[1][part]]) for part in (0, 1))
        return Waves(factor, rate / factor * np.array([[1], [-1]]))
