"""The jumps on each kind of piece, as far as they do not depend on (x, t)."""

import numpy as np

from .. import _core
from .._types import Complexes, Floats
from ..spectral.dispersion import EPSILON, clearances
from ..spectral.panels import unit_nodes
from ..spectral.reflection import Side
from ..spectral.solitons import log_blaschke
from .contours import Layout
from .delta import Delta
from .plan import Kind, Piece
from .problem import Exponent, Problem

# The errors of 2xp and 2tw, over |xp| and |tw|: a rounding of x or k, and one of each product.
X_ROUNDING = 2 * EPSILON
T_ROUNDING = 3 * EPSILON


class PieceMaker:
    """Builds the pieces of one layout at any resolution."""

    def __init__(self, problem: Problem, layout: Layout, accuracy: float) -> None:
        self.problem, self.layout = problem, layout
        self._delta = Delta(problem, layout, accuracy)
        # Solitons under a left lens count as flipped for good.
        self._flipped = problem.solitons.kappa[: layout.hidden if layout.inner is Side.LEFT else 0]
        self._clearances = clearances(problem.background.gaps)

    def _log_d(self, anchor: float, offsets: Complexes) -> Complexes:
        return self._delta(anchor, offsets) + log_blaschke(self._flipped, anchor + offsets)

    def log_scalar(self, anchor: float, offsets: Complexes) -> Complexes:
        """Return log d off the radiation's contour, without the flips that the core chooses."""
        values = self._log_d(anchor, offsets)
        k = anchor + offsets
        left = self._delta.on_left(k)
        if left.any():
            values[left] += self.problem.source.log_outer(k[left])
        return values

    def log_jump(
        self, side: Side, anchor: float, offsets: Complexes
    ) -> tuple[Complexes, Floats, Exponent]:
        """Return the fixed part of a lens's log jump, its noise, and the exponent."""
        exponent = self.problem.exponent(anchor, offsets)
        log_jump, noise = self.problem.source.log_jump(anchor + offsets, side)
        log_jump += 2 * side * (1j * exponent.fixed - self._log_d(anchor, offsets))
        return log_jump, noise, exponent

    def straight(self, kind: Kind, start: complex, end: complex, size: int) -> Piece:
        """Return a straight piece of a lens or of the real segment."""
        problem, source = self.problem, self.problem.source
        anchor = self.layout.anchor((start + end).real / 2)
        start, end = start - anchor, end - anchor
        offsets = start + (end - start) * unit_nodes(size) + 0j
        k = anchor + offsets
        side = Side.LEFT if kind is Kind.LEFT_LENS else Side.RIGHT
        log_jump, noise, exponent = self.log_jump(side, anchor, offsets)
        shape = []
        if kind is Kind.REAL_SEGMENT:
            outer, chi = source.log_outer(k), self._delta.chi(anchor, offsets.real)
            shape = np.exp(2 * outer.real * np.stack([1 - chi, chi])).ravel().tolist()
            if self.layout.inner is Side.RIGHT:
                log_jump -= 2j * outer.imag
        w_common = 4 * anchor**3
        return Piece(
            kind, anchor, start, end, shape, anchor, w_common, log_jump, exponent.p, exponent.w,
            origin=np.full(size, problem.centre),
            noise=noise + self._delta.error + X_ROUNDING * np.abs(exponent.fixed),
            x_noise=X_ROUNDING * np.abs(anchor + exponent.p),
            t_noise=T_ROUNDING * np.abs(w_common + exponent.w),
        )  # fmt: skip

    def gap_poles(self, index: int, accuracy: float, fewest: int) -> list[float]:
        """Return the poles of a gap's basis."""
        lower, upper = self.problem.background.gaps[index]
        below, above = self._clearances[index]
        return _core.Gap.choose_poles(upper - lower, below, above, accuracy, fewest)

    def gap(self, index: int, size: int) -> Piece:
        """Return a whole gap."""
        background, dispersion = self.problem.background, self.problem.dispersion
        lower, upper = background.gaps[index].tolist()
        poles = self.gap_poles(index, 1.0, size)
        size = len(poles)
        phase = np.full(2 * size, background.phases[index])
        if self.layout.step or self.layout.inner is Side.LEFT:
            basis = _core.Gap(lower, upper, poles)
            anchors, offsets = np.hstack([basis.dual_nodes(), basis.nodes()])
            phase -= 2 * self.log_scalar(lower, (anchors - lower) + offsets).imag
        known, zeros = background._uncertainty, np.zeros(size, complex)
        return Piece(
            Kind.GAP, 0.0, lower, upper, poles, dispersion.p_gaps[index], dispersion.w_gaps[index],
            phase[:size] + 1j * phase[size:], zeros, zeros,
            origin=zeros.real,
            noise=np.full(size, known.phases[index] + self._delta.error + EPSILON * abs(phase[0])),
            x_noise=np.full(size, known.wavenumbers[index] + 2 * dispersion.p_error[index]),
            t_noise=np.full(size, known.frequencies[index] + 2 * dispersion.w_error[index]),
        )  # fmt: skip

    def solitons(self) -> list[Piece]:
        """Return the piece for the solitons that are not hidden, if there are any."""
        solitons, shown = self.problem.solitons, slice(self.layout.hidden, None)
        kappa, origin = solitons.kappa[shown], solitons._origin[shown]
        if not len(kappa):
            return []
        k = 1j * kappa
        p, w = self.problem.dispersion.corrections(0.0, k)
        displaced: Floats = -2 * origin * p.imag
        log_jump = solitons._log_ratio[shown] + displaced - 2 * self.log_scalar(0.0, k).real
        p, w = 1j * (kappa + p.imag), 1j * (w.imag - 4 * kappa**3)
        kappa_error = solitons._kappa_error[shown]
        rounding = X_ROUNDING * (np.abs(log_jump) + np.abs(displaced) + len(kappa))
        rounding += self._delta.error
        return [
            Piece(
                Kind.SOLITONS, 0.0, 0, 0, kappa.tolist(), 0.0, 0.0, log_jump + 0j, p, w, origin,
                noise=solitons._log_error[shown] + kappa_error / kappa + rounding,
                x_noise=X_ROUNDING * np.abs(p) + 2 * kappa_error,
                t_noise=T_ROUNDING * np.abs(w) + 24 * kappa**2 * kappa_error,
            )
        ]  # fmt: skip
