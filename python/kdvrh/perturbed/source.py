"""The reflection coefficient of a bump on a background."""

import numpy as np

from .._support.frozen import cached_property
from .._support.types import Complexes, Floats
from ..profiles.tails import Tail, whole_tails
from ..scattering.envelope import Envelope, reflection_envelope
from ..spectral import Solitons
from ..spectral.solitons import log_blaschke
from ..spectral.sources.interface import TINY, Side
from ..spectral.sources.scattered import JOST_NOISE, Scattered
from .jost_solutions import BlochJost

ROUNDED_PHASE = 10.0  # radians of the background whose rounding doubles the noise
LIFT = 0.25  # over the bump's extent; ρ grows little by then


class BlochScattered(Scattered):
    """ρ of `jost`'s bump, in and above the real axis only: the gaps are cuts."""

    jost: BlochJost

    def __init__(self, jost: BlochJost, poles: Solitons, error: float) -> None:
        super().__init__(jost, poles, error, jost.bump)
        lower, upper = jost.background.gaps.T
        phase = np.average(upper, weights=(upper - lower) * upper) * self.extent
        self._set(_noise=JOST_NOISE * (1 + phase / ROUNDED_PHASE))
        self._set(
            bloch_background=jost.background, gap_poles=jost.dark_states(), lift=LIFT / self.extent
        )

    @cached_property
    def _tails(self) -> dict[int, Tail]:
        return whole_tails(self.jost.profile)  # on a background, a smooth tail still reflects

    def _wavenumber(self, k: Complexes) -> Complexes:
        return k + self.jost.wavenumber_excess(k)

    def _log_relief(self, k: Complexes, wavenumber: Complexes, side: Side) -> Floats:
        return self._shortfall(wavenumber.imag, side, 0) * self.jost.integrates(k, wavenumber)

    def _term_size(self, k: Floats) -> Floats:
        whole = self.jost.profile  # the background's reflections cancel, but not their rounding
        return whole.peaks @ np.diff(whole.edges) / (2 * k)

    def reflection(self, k: Complexes) -> Complexes:  # noqa: D102
        if np.any(k.imag < 0):
            raise ValueError("k must have Im k ≥ 0 for the radiation of a bump on a background")
        k = np.where(k == 0, 1e-20j / self.extent, k)
        centring = 2j * self.centre * self.jost.wavenumber_excess(k)
        return np.exp(self.log_jump(k, Side.RIGHT)[0] - centring)

    def tau(self, k: Complexes) -> Complexes:  # noqa: D102
        raise ValueError("k must have Im k ≥ 0 for the radiation of a bump on a background")

    def log_outer(self, k: Complexes) -> Complexes:  # noqa: D102
        k = np.where(k == 0, 1e-20j / self.extent, k)
        edges = self.jost.background.gaps.ravel()
        position = np.abs(k.real)
        on_gap = (k.imag == 0) & (
            (np.searchsorted(edges, position) % 2 == 1) | np.isin(position, edges)
        )
        with np.errstate(divide="ignore", invalid="ignore"):  # T vanishes at the edges
            values = super().log_outer(k)
        # There T is real, and its sign changes nothing.
        values.imag[on_gap] = -log_blaschke(self.poles.kappa, k[on_gap]).imag
        return values

    def log_bound(self, position: Floats, height: Floats, side: Side) -> tuple[Floats, Floats]:  # noqa: D102
        size, noise = super().log_bound(position, height, side)
        # The envelope was taken at `lift`; lower down, ρ grows towards the poles and the edges.
        growth = np.zeros(size.shape)
        for points, power in ((self.gap_poles, 1.0), (self.jost.background.gaps.ravel(), 0.5)):
            nearest = np.abs(position[..., None] - points).min(axis=-1, initial=np.inf)
            growth = np.maximum(
                growth, power * np.log(self.lift / np.hypot(nearest, height) + TINY)
            )
        return size + growth, noise + growth

    @cached_property
    def envelope(self) -> Envelope:  # noqa: D102
        def modulus(position: Floats) -> Floats:
            k = position + 1j * self.lift
            a, right, _ = self.jost.coefficients(k)
            wavenumber = self._wavenumber(k)
            relief = np.exp(self._log_relief(k, wavenumber, Side.RIGHT))
            noise = 4 * self._noise * self._term_size(np.abs(k)) * relief
            # The growth with Im p, which is large over a gap, is added by `log_bound`.
            growth = np.exp(self._shortfall(wavenumber.imag, Side.RIGHT, 0))
            return np.maximum(np.abs(right) - noise, 0) / np.abs(a) / growth

        tails = whole_tails(self.scatterer)
        return reflection_envelope(self.scatterer, tails, self.jost.profile.amplitude, modulus)
