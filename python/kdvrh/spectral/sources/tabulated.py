"""A reflection coefficient that is held on a chain of discs."""

import numpy as np

from ... import _core
from ..._support.frozen import cached_property
from ..._support.types import Complexes, Floats
from ...scattering.envelope import Envelope
from ..solitons import Solitons
from .interface import ReflectionSource
from .taylor_discs import CEILING, NEAR_ZERO, STRIDE, Function, TaylorDiscs

SAMPLES_PER_DISC = 8
WIDTHS_IN_EXTENT = 8  # a Gaussian is at rounding by then


def _mirrored(function: Function, k: Complexes) -> Complexes:
    """Extend a function with f(-conj k) = conj f(k) from the right half-plane."""
    left = k.real < 0
    values = function(np.where(left, -k.conj(), k))
    return np.where(left, values.conj(), values)


class Tabulated(ReflectionSource):
    """ρ from its series; `error` covers what lies past the last disc.

    `kappa` holds the bound states of the profile that it was tapered from, which only T shows.
    """

    discs: TaylorDiscs
    kappa: Floats = np.empty(0)

    def __init__(
        self, discs: TaylorDiscs, centre: float, error: float, kappa: Floats = kappa
    ) -> None:
        self._set(discs=discs, centre=centre, error=error, poles=Solitons([]), kappa=kappa)
        k, values = self._on_axis
        weights, sizes = np.gradient(k), np.abs(values)
        energy = weights @ sizes**2
        spread = weights @ np.abs(np.gradient(values, k)) ** 2
        width = float(np.sqrt(spread / energy) / 2) if energy else 1.0
        # Linear theory; the second form stays finite when ρ decays like 1/k².
        amplitude = min(4 / np.pi * weights @ (k * sizes), 4 * (k**2 * sizes).max())
        self._set(width=width, extent=WIDTHS_IN_EXTENT * width, amplitude=float(amplitude))

    @property
    def bound_states(self) -> Floats:  # noqa: D102
        return self.kappa

    @cached_property
    def compiled(self) -> _core.Tabulated:  # noqa: D102
        return _core.Tabulated(self.discs, STRIDE, CEILING, NEAR_ZERO)

    @cached_property
    def _on_axis(self) -> tuple[Floats, Complexes]:
        centres = self.discs.centres
        edges = np.append(centres, centres[-1] + self.discs.radii[-1] * STRIDE / 2)
        steps = np.arange(0.5, SAMPLES_PER_DISC * len(centres)) / SAMPLES_PER_DISC
        k = np.interp(steps, np.arange(len(edges)), edges)
        return k, self.compiled.rho(k + 0j)

    def _require_covered(self, k: Complexes) -> None:
        ceiling = self.compiled.ceiling(np.abs(k.real))
        beyond = np.abs(k.imag) > ceiling
        if beyond.any():
            raise ValueError(
                f"k = {k[beyond][0]:.6g} is too far from the real axis; there this radiation is "
                f"known only for |Im k| ≤ {ceiling[beyond][0]:.3g}"
            )

    def reflection(self, k: Complexes) -> Complexes:  # noqa: D102
        self._require_covered(k)
        return _mirrored(self.compiled.rho, k)

    def tau(self, k: Complexes) -> Complexes:  # noqa: D102
        self._require_covered(k)
        return np.exp(_mirrored(self.compiled.log_tau, k))

    @cached_property
    def envelope(self) -> Envelope:  # noqa: D102
        k, values = self._on_axis
        bound = 1.2 * np.maximum.accumulate(np.abs(values)[::-1])[::-1]
        return Envelope(k, bound, bound)
