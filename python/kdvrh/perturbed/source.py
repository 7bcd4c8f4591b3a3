"""The reflection coefficient of a bump on a background."""

import numpy as np

from .. import _core
from .._support.frozen import cached_property
from .._support.types import Complexes, Floats
from ..profiles.tails import Tail, whole_tails
from ..scattering.envelope import Envelope, reflection_envelope
from ..spectral import Background, Solitons
from ..spectral.sources.interface import Side
from ..spectral.sources.scattered import JOST_NOISE, Scattered
from .jost_solutions import BlochJost

ROUNDED_PHASE = 10.0  # radians of the background whose rounding doubles the noise
LIFT = 0.25  # over the bump's extent; ρ grows little by then
PARTS = ("gaps", "phases", "level")
UPPER_HALF_ONLY = "k must have Im k ≥ 0 for the radiation of a bump on a background"


class BlochScattered(Scattered):
    """ρ of `jost`'s bump, in and above the real axis only: the gaps are cuts."""

    jost: BlochJost

    def __init__(self, jost: BlochJost, poles: Solitons, error: float, noisy: bool = False) -> None:
        super().__init__(jost, poles, error, jost.bump, noisy)
        self._set(bloch_background=jost.background, gap_poles=jost.dark_states())

    @cached_property
    def _tails(self) -> dict[int, Tail]:
        return whole_tails(self.jost.profile)  # on a background, a smooth tail still reflects

    @property
    def lift(self) -> float:  # noqa: D102
        return LIFT / self.extent

    @property
    def uncentred(self) -> float:  # noqa: D102
        return 0.0

    @cached_property
    def compiled(self) -> _core.BlochScattered:  # noqa: D102
        jost, gaps = self.jost, self.jost.background.gaps
        lower, upper = gaps.T
        phase = float(np.average(upper, weights=(upper - lower) * upper)) * self.extent
        # The background's reflections cancel, but not their rounding.
        mass = float(jost.profile.peaks @ np.diff(jost.profile.edges))
        return _core.BlochScattered(
            self._weighed(mass, JOST_NOISE * (1 + phase / ROUNDED_PHASE)),
            *(jost.rows, jost.waves.dispersion.transform, gaps.ravel(), self.gap_poles),
            *(self.lift, jost.highest_integrated, jost.steepest_read),
        )

    def error_on(self, background: Background, allowed: float) -> float:  # noqa: D102
        own = self.jost.background
        if not all(np.array_equal(getattr(own, name), getattr(background, name)) for name in PARTS):
            raise ValueError(
                "radiation came from a bump on a background, and means nothing without it; "
                "pass that solution's background too"
            )
        return 0.0

    def _off_zero(self, k: Complexes) -> Complexes:
        return np.where(k == 0, 1e-20j / self.extent, k)

    def reflection(self, k: Complexes) -> Complexes:  # noqa: D102
        if np.any(k.imag < 0):
            raise ValueError(UPPER_HALF_ONLY)
        k = self._off_zero(k)
        a, b, _, _ = self._continued(k, Side.RIGHT)
        return b / a * np.exp(-2j * self.centre * self.jost.wavenumber_excess(k))

    def tau(self, k: Complexes) -> Complexes:  # noqa: D102
        raise ValueError(UPPER_HALF_ONLY)

    def log_outer(self, k: Complexes) -> Complexes:  # noqa: D102
        with np.errstate(all="ignore"):  # T vanishes at the edges, so a is not finite there
            return self.compiled.log_outer(self._off_zero(k))

    @cached_property
    def envelope(self) -> Envelope:  # noqa: D102
        def modulus(position: Floats) -> Floats:
            k = position + 1j * self.lift
            a, b, _, _, wavenumber, log_noise = self.compiled.read(k, Side.RIGHT)
            # The growth with Im p, which is large over a gap, is added by the compiled bound.
            growth = np.exp(self.compiled.shortfall(wavenumber.imag))
            return np.maximum(np.abs(b) - 4 * np.exp(log_noise), 0) / np.abs(a) / growth

        tails = whole_tails(self.scatterer)
        return reflection_envelope(self.scatterer, tails, self.jost.profile.amplitude, modulus)
