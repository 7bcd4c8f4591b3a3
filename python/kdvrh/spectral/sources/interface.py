"""What the planner asks of a reflection coefficient, wherever it came from."""

from abc import ABC, abstractmethod
from enum import IntEnum

import numpy as np

from ..._support.frozen import Frozen, cached_property
from ..._support.types import Complexes, Floats
from ...scattering.envelope import Envelope
from ..background import Background
from ..solitons import Solitons

TINY = 1e-300  # stands in for zero under a logarithm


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
    lift : float
        A height that is small, but clear of those gaps.
    """

    centre: float
    width: float
    extent: float
    amplitude: float
    error: float
    poles: Solitons
    bloch_background: Background | None = None
    gap_poles: Floats = np.empty(0)
    lift: float = 0.0

    @abstractmethod
    def reflection(self, k: Complexes) -> Complexes:
        """Return ρ of the centred coordinate."""

    def doubt(self, k: Complexes) -> tuple[Floats, Floats]:
        """Return what leaving the real axis adds to the error of ρ, and of log τ."""
        return np.zeros(k.shape), np.zeros(k.shape)

    @abstractmethod
    def tau(self, k: Complexes) -> Complexes:
        """Return 1 - ρ(k)ρ(-k), to relative accuracy."""

    @abstractmethod
    def log_outer(self, k: Complexes) -> Complexes:
        """Return, up to 2πi, log T for Im k ≥ 0, with the poles' Blaschke product divided out."""

    @abstractmethod
    def log_jump(self, k: Complexes, side: Side) -> tuple[Complexes, Floats]:
        """Return log ρ, or on the left log(-ρ(-k) T_outer²/τ), and its relative error."""

    @abstractmethod
    def log_bound(self, position: Floats, height: Floats, side: Side) -> tuple[Floats, Floats]:
        """Estimate, cheaply, the logarithms of the jump's size and noise at position + i·height."""

    def log_seen(self, k: Complexes, side: Side) -> Floats:
        """Return the logarithm of the jump's true size, wherever `log_bound` could be below it."""
        return np.full(k.shape, -np.inf)

    @property
    @abstractmethod
    def envelope(self) -> Envelope:
        """Bounds on |ρ| along the real axis."""

    @property
    def bound_states(self) -> Floats:
        """The κ of the poles of T."""
        return self.poles.kappa

    def ceiling(self, position: Floats) -> Floats:
        """Return the height up to which `log_jump` may be asked for."""
        return np.full(position.shape, np.inf)

    @cached_property
    def _log_envelope(self) -> tuple[Floats, Floats]:
        k, bound, _ = self.envelope
        return k, np.log(np.maximum(bound, TINY))

    def log_envelope(self, k: Floats) -> Floats:
        """Return the logarithm of a bound on |ρ| from k onwards."""
        return np.interp(k, *self._log_envelope)

    @cached_property
    def _opacities(self) -> tuple[Floats, Floats]:
        k, log_bound = self._log_envelope
        strong = k[np.count_nonzero(log_bound[:-1] > np.log(0.8))]
        k = strong * 2 ** np.append(np.arange(-24, -3), np.arange(-3, 0.1, 0.25))
        opacity = -2 * self.log_outer(k + 1j * self.lift).real
        return np.log(k), np.maximum.accumulate(opacity[::-1])[::-1]

    def opacity(self, k: Floats) -> Floats:
        """Return about the largest -log τ from k onwards, wherever that is above 1."""
        return np.interp(np.log(k + TINY), *self._opacities)

    @cached_property
    def _truncations(self) -> tuple[Floats, Floats]:
        # Cutting at k takes (4/π) ∫ s ρ exp(2θ) ds from q. That oscillates, so octaves do not add
        # up: twice the worst one bounds it, even for a jump in the profile.
        k, log_bound = self._log_envelope
        density = 4 / np.pi * k * np.exp(log_bound)
        beyond = np.append(np.cumsum((density[:-1] * np.diff(k))[::-1])[::-1], 0)
        octave = beyond - np.interp(2 * k, k, beyond)
        return k, np.minimum(beyond, 2 * np.maximum.accumulate(octave[::-1])[::-1])

    def truncation_error(self, k: float) -> float:
        """Return a bound on the change of q when ρ is cut off at k."""
        return float(np.interp(k, *self._truncations))

    def cutoff(self, error: float) -> float:
        """Return the k beyond which ρ changes q by less than `error`."""
        k, errors = self._truncations
        return float(k[np.argmax(errors <= error)])
