"""The Jost solutions of a profile that ends at zero on one side and at -c² on the other."""

from typing import Any

import numpy as np

from .._support.frozen import cached_property
from .._support.types import Complexes, Floats
from ..profiles.profile import Profile
from ..profiles.steps import Levels
from ..profiles.tails import Tail, whole_tails
from .jost_solutions import Jost


class StepJost(Jost):
    """On the low side the solution starts as a wave of wavenumber λ = √(k² - c²).

    Attributes
    ----------
    levels : Levels
        Of the profile as it is stored, so the higher is zero.
    """

    def __init__(self, profile: Profile, levels: Levels) -> None:
        super().__init__(profile)
        self.levels = levels

    def __reduce__(self) -> tuple[Any, ...]:
        return StepJost, (self.profile, self.levels)

    def entry_slopes(self, k: Complexes) -> Complexes:  # noqa: D102
        c = np.sqrt(self.levels.drop)
        slopes = super().entry_slopes(k)
        # The first form keeps a tiny real part of k, by which bound states are differentiated.
        root = np.where(k.imag > 0, 1j * np.sqrt(c * c - k * k), np.sqrt(k - c) * np.sqrt(k + c))
        slopes[:, int(self.levels.low_side > 0)] = 1j * c * c / (k + root)
        return slopes

    def norming_shift(self, kappa: Floats) -> Floats:  # noqa: D102
        if self.levels.low_side < 0:  # the left solution's scale cancels
            return np.zeros(len(kappa))
        mu = np.sqrt(kappa**2 + self.levels.drop)
        return np.log(mu / kappa) + 2 * (mu - kappa) * self.edges[-1]

    @cached_property
    def tails(self) -> dict[int, Tail]:  # noqa: D102
        return whole_tails(self.profile)

    def _modulus(self, k: Floats) -> Floats:
        mirrored = self.levels.low_side > 0
        starts = self.entry_slopes(k + 0j)[:, int(mirrored), None] * [0, 1] + [1, 0]
        psi, beta, _ = self.sweep(k + 0j, starts, mirrored=mirrored)[..., 0]
        return np.abs(beta / (2j * k * psi - beta))
