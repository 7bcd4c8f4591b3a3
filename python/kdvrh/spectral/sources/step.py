"""The reflection coefficient of a step; cpp/src/planning/step_scattered.hpp has the conventions."""

import numpy as np

from ... import _core
from ..._support.constants import NUDGE
from ..._support.frozen import cached_property
from ..._support.types import Complexes, Floats
from ...scattering.step_jost import StepJost
from ..background import Background
from ..solitons import Solitons
from .interface import Side
from .scattered import JOST_NOISE, Scattered

LEAST_WIDTH = 0.25  # over the root of the amplitude: even a sharp step reflects from about this far


class StepScattered(Scattered):
    """ρ of a profile whose higher level is zero."""

    jost: StepJost

    def __init__(self, jost: StepJost, poles: Solitons, error: float, noisy: bool) -> None:
        threshold = float(np.sqrt(jost.levels.drop))
        self._set(threshold=threshold, low_side=jost.levels.low_side)
        super().__init__(jost, poles, error, noisy=noisy)
        width = max(self.width, LEAST_WIDTH / np.sqrt(self.amplitude))
        self._set(width=width, extent=max(self.extent, width))

    def _excess(self, y: Floats) -> Floats:
        return self.scatterer(y) - self.jost.levels.sharp(y)

    def _weigh(self) -> tuple[Floats, Floats]:
        places, masses = super()._weigh()
        front = int(np.searchsorted(places, 0.0))
        mass = self.threshold**2 / np.sqrt(self.scatterer.amplitude)  # what the jump stands for
        return np.insert(places, front, 0.0), np.insert(masses, front, mass)

    def _above(self, k: Complexes) -> Complexes:
        """Return k, kept off zero and the threshold."""
        if (k.imag < 0).any():
            raise ValueError(
                "k is below the real axis, where a step's ρ and T have a cut; give Im k ≥ 0"
            )
        return np.where(
            (k == 0) | (np.abs(k) == self.threshold), k + 1j * NUDGE * self.threshold, k
        )

    def wavenumbers(self, k: Complexes) -> tuple[Complexes, Complexes]:  # noqa: D102
        k = self._above(k)
        low = np.sqrt(k - self.threshold) * np.sqrt(k + self.threshold)
        return (low, k) if self.low_side < 0 else (k, low)

    def reflection(self, k: Complexes) -> Complexes:  # noqa: D102
        a, b, _, _ = self._continued(self._above(k), Side.RIGHT)
        return b / a

    def log_outer(self, k: Complexes) -> Complexes:  # noqa: D102
        return self.compiled.log_outer(self._above(k))

    def error_on(self, background: Background, allowed: float) -> float:  # noqa: D102
        if background.genus:
            raise ValueError("the radiation of a step cannot lie on a background with gaps")
        return 0.0

    @cached_property
    def compiled(self) -> _core.Scattered:  # noqa: D102
        mass = self.scatterer.peaks @ np.diff(self.scatterer.edges) + self.threshold
        return _core.StepScattered(
            self._weighed(float(mass), JOST_NOISE), self.threshold, self.low_side
        )
