"""What the planner asks of a reflection coefficient, wherever it came from."""

import math
from abc import ABC, abstractmethod
from enum import IntEnum

import numpy as np

from ... import _core
from ..._numerics.chebyshev import unit_nodes
from ..._support.frozen import Frozen, cached_property
from ..._support.types import Complexes, Floats
from ...scattering.envelope import Envelope
from ..background import Background
from ..solitons import Solitons

TINY = 1e-300  # stands in for zero under a logarithm
POINTS_ON_GAP = 32
OPACITY_SAMPLES = 2 ** np.append(
    np.arange(-24, -3), np.arange(-3, 0.1, 0.25)
)  # of the last strong k


class Side(IntEnum):
    """Which triangular factor of the jump a lens carries; the value is the sign of its exponent."""

    RIGHT = 1
    LEFT = -1


class ReflectionSource(Frozen, ABC):
    """ρ in the coordinate x - centre, in and near the first quadrant of k.

    Attributes
    ----------
    centre, width, extent : float
        Where the radiation is at t = 0, its typical half-width, and its largest.
    amplitude : float
        About the largest |q| that it gives.
    error : float
        The absolute error of q that the data bring.
    poles : Solitons
        The poles of ρ that a lens could meet.
    bloch_background : Background or None
        The background whose Bloch waves ρ refers to, if not to plane waves. Then ρ is not small on
        its gaps, and centring takes exp(2i·centre·p) out of it.
    gap_poles : ndarray
        The poles of ρ on those gaps, ascending.
    threshold : float
        For a step of height c², the k = c below which nothing is transmitted; else zero.
    low_side : int
        The side on which such a step ends at -c². At the other it ends at zero.
    """

    centre: float
    width: float
    extent: float
    amplitude: float
    error: float
    poles: Solitons
    bloch_background: Background | None = None
    gap_poles: Floats = np.empty(0)
    threshold: float = 0.0
    low_side: int = Side.LEFT

    @property
    def worst_error(self) -> float:
        """`error`, and a bound on whatever else is estimated point by point."""
        return self.error

    @abstractmethod
    def reflection(self, k: Complexes) -> Complexes:
        """Return ρ of the centred coordinate."""

    def wavenumbers(self, k: Complexes) -> tuple[Complexes, Complexes]:
        """Return those of the waves on the left and on the right, for moving ρ and T in x."""
        return k, k

    def doubt(self, k: Complexes) -> tuple[Floats, Floats]:
        """Return what leaving the real axis adds to the error of ρ, and of log τ."""
        return np.zeros(k.shape), np.zeros(k.shape)

    @abstractmethod
    def tau(self, k: Complexes) -> Complexes:
        """Return 1 - ρ(k)ρ(-k), to relative accuracy."""

    def log_outer(self, k: Complexes) -> Complexes:
        """Return, up to 2πi, log T for Im k ≥ 0, with the poles' Blaschke product divided out."""
        return self.compiled.log_outer(k)

    @property
    @abstractmethod
    def compiled(self) -> _core.Reflection:
        """What the planner's loops evaluate."""

    @property
    @abstractmethod
    def envelope(self) -> Envelope:
        """Bounds on |ρ| along the real axis."""

    @cached_property
    def bounds(self) -> _core.Envelope:
        """The same as functions of k, with what it costs to cut ρ off there."""
        return _core.Envelope(*self.envelope)

    @property
    def bound_states(self) -> Floats:
        """The κ of the poles of T."""
        return self.poles.kappa

    @property
    def branches_at_zero(self) -> bool:
        """Whether ρ is not analytic at k = 0."""
        return False

    @property
    def uncentred(self) -> float:
        """The shift in x that ρ still holds, as the factor exp(-2i·shift·(p - k))."""
        return self.centre

    def error_on(self, background: Background, allowed: float) -> float:
        """Return the effect on q of the radiation that lies on the gaps, if it is small enough."""
        if not background.genus:
            return 0.0
        lower, upper = background.gaps.T
        k = lower[:, None] + (upper - lower)[:, None] * unit_nodes(POINTS_ON_GAP)
        sizes = np.abs(self.reflection(k.ravel() + 0j)).reshape(k.shape).max(axis=1)
        effects = 4 * sizes * upper * (upper - lower)
        if effects.sum() > allowed / 2:
            first = int(np.argmax(effects > allowed / (2 * len(effects))))
            raise ValueError(
                f"radiation has |ρ| = {sizes[first]:.2g} on the gap ({lower[first]:g}, "
                f"{upper[first]:g}), which is above the tolerance. Cut it off there with "
                f"radiation.taper({lower[first]:g}), or give the profile to solve_perturbed"
            )
        return float(effects.sum())

    @property
    def lift(self) -> float:
        """A height that is small, but clear of any gaps on which ρ matters."""
        return 0.0

    @cached_property
    def _opacities(self) -> tuple[Floats, Floats]:
        k, bound, _ = self.envelope
        k = k[np.count_nonzero(bound[:-1] > 0.8)] * OPACITY_SAMPLES
        opacity = -2 * self.log_outer(k + 1j * self.lift).real
        return np.log(k), np.maximum.accumulate(opacity[::-1])[::-1]

    def opacity(self, k: float) -> float:
        """Return about the largest -log τ from k onwards, wherever that is above 1."""
        return float(np.interp(math.log(k + TINY), *self._opacities))

    def opaque_below(self, opacity: float) -> float:
        """Return about the k from which -log τ stays under `opacity`."""
        log_k, opacities = self._opacities
        return math.exp(np.interp(-opacity, -opacities, log_k, left=-np.inf))
