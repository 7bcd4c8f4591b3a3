"""A reflection coefficient that is held on a chain of discs."""

import numpy as np

from ..._numerics.chebyshev import unit_nodes
from ..._numerics.panels import Panel, odd_transform, resolve
from ..._support.frozen import cached_property
from ..._support.types import Complexes, Floats
from ...scattering.envelope import Envelope
from ..solitons import Solitons
from .interface import TINY, ReflectionSource, Side
from .taylor_discs import CEILING, NEAR_ZERO, STRIDE, TERMS, Function, TaylorDiscs

ROUNDING = 4e-16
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
    def _on_axis(self) -> tuple[Floats, Complexes]:
        centres = self.discs.centres
        edges = np.append(centres, centres[-1] + self.discs.radii[-1] * STRIDE / 2)
        steps = np.arange(0.5, SAMPLES_PER_DISC * len(centres)) / SAMPLES_PER_DISC
        k = np.interp(steps, np.arange(len(edges)), edges)
        return k, self.discs.evaluate(self.discs.rho, k + 0j)

    def _require_covered(self, k: Complexes) -> None:
        ceiling = self.ceiling(np.abs(k.real))
        beyond = np.abs(k.imag) > ceiling
        if beyond.any():
            raise ValueError(
                f"k = {k[beyond][0]:.6g} is too far from the real axis; there this radiation is "
                f"known only for |Im k| ≤ {ceiling[beyond][0]:.3g}"
            )

    def reflection(self, k: Complexes) -> Complexes:  # noqa: D102
        self._require_covered(k)
        return _mirrored(lambda s: self.discs.evaluate(self.discs.rho, s), k)

    def _log_tau(self, k: Complexes) -> Complexes:
        values = self.discs.evaluate(self.discs.log_tau, k)
        if self.discs.vanishes:
            near = (self.discs.centres < NEAR_ZERO * self.discs.radii)[self.discs.locate(k.real)]
            near &= k.real <= self.discs.centres[-1] + self.discs.radii[-1] * STRIDE / 2
            values[near] += 2 * np.log(k[near] + TINY)
        return values

    def tau(self, k: Complexes) -> Complexes:  # noqa: D102
        self._require_covered(k)
        return np.exp(_mirrored(self._log_tau, k))

    @cached_property
    def _outer_panels(self) -> list[Panel]:
        # Taking log(k²/(k² + μ²)) out of log τ leaves a smooth density, which decays like 1/k².
        scale, end = self.discs.radii[0], self._on_axis[0][-1]
        edges = np.append(0, scale * 8.0 ** np.arange(0, 30))
        edges = edges[: np.searchsorted(edges, 1e8 * max(scale, end)) + 1]

        def density(k: Complexes) -> Complexes:
            correction = np.log1p((scale / k.real) ** 2) if self.discs.vanishes else 0
            return (self._log_tau(k).real + correction) / 2 + 0j

        return resolve(density, edges, max(ROUNDING, float(self.discs.log_tau_error.max())))[0]

    def log_outer(self, k: Complexes) -> Complexes:  # noqa: D102
        # On the axis the boundary value from above is wanted, not the mean.
        nudged = np.where(k.imag == 0, k + 1e-17j * (np.abs(k) + self.discs.radii[0]), k)
        values = odd_transform(self._outer_panels, 0.0, 0.0, nudged)
        if self.discs.vanishes:
            values += np.log(k / (k + 1j * self.discs.radii[0]) + TINY)
        return values

    def log_jump(self, k: Complexes, side: Side) -> tuple[Complexes, Floats]:  # noqa: D102
        disc = self.discs.locate(k.real)
        if side is Side.RIGHT:
            rho = self.discs.evaluate(self.discs.rho, k) + TINY
            value = np.log(rho)
        else:
            rho = self.discs.evaluate(self.discs.rho, k.conj()).conj() + TINY
            value = np.log(-rho) + 2 * self.log_outer(k) - self._log_tau(k)
        noise = ROUNDING + self.discs.rho_error[disc] / np.abs(rho)
        return value, noise + self.discs.log_tau_error[disc]

    @cached_property
    def _slopes(self) -> dict[Side, Floats]:
        """Return the growth rate of log |ρ| with height, for each disc."""
        level = self.log_envelope(self.discs.centres)
        along = STRIDE * (unit_nodes(4) - 0.5)
        slopes = {}
        for side in Side:
            powers = np.vander(along + 1j * side * CEILING, TERMS, increasing=True)
            top = np.log(np.abs(self.discs.rho @ powers.T).max(axis=1) + TINY)
            slopes[side] = np.maximum(top - level, 0) / (CEILING * self.discs.radii)
        return slopes

    def log_bound(self, position: Floats, height: Floats, side: Side) -> tuple[Floats, Floats]:  # noqa: D102
        disc = self.discs.locate(position)
        size = self.log_envelope(position) + height * self._slopes[side][disc]
        return size, np.broadcast_to(np.log(self.discs.rho_error[disc] + TINY), size.shape)

    def ceiling(self, position: Floats) -> Floats:  # noqa: D102
        return CEILING * self.discs.radii[self.discs.locate(position)]

    @cached_property
    def envelope(self) -> Envelope:  # noqa: D102
        k, values = self._on_axis
        bound = 1.2 * np.maximum.accumulate(np.abs(values)[::-1])[::-1]
        return Envelope(k, bound, bound)
