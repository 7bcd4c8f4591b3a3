"""The jumps on each kind of piece, as far as they do not depend on (x, t)."""

import numpy as np

from .. import _core
from .._numerics.chebyshev import unit_nodes
from .._support.constants import EPSILON
from .._support.types import Complexes, Floats
from ..finite_genus.dispersion import clearances
from ..spectral.background import uncertainty_of
from ..spectral.solitons import log_blaschke, norming_of
from ..spectral.sources.interface import Side
from .contours import Deformation
from .delta import Delta
from .plan import Kind, Piece, Plan
from .problem import Exponent, RHProblem

# The errors of 2xp and 2tw, over |xp| and |tw|: a rounding of x or k, and one of each product.
X_ROUNDING = 2 * EPSILON
T_ROUNDING = 3 * EPSILON


class PieceMaker:
    """Builds the pieces of one deformation at any resolution."""

    def __init__(self, problem: RHProblem, deformation: Deformation, accuracy: float) -> None:
        self.problem, self.deformation = problem, deformation
        self._delta = Delta(problem, deformation, accuracy)
        # Solitons under a left lens count as flipped for good.
        self._flipped = problem.solitons.kappa[
            : deformation.hidden if deformation.inner is Side.LEFT else 0
        ]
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
        """Return a piece of a lens, of the real segment or of a gap."""
        if kind is Kind.GAP_PANEL:
            return self.gap_panel(start.real, end.real, size)
        problem, source = self.problem, self.problem.source
        anchor = self.deformation.anchor((start + end).real / 2)
        start, end = start - anchor, end - anchor
        offsets = start + (end - start) * unit_nodes(size) + 0j
        k = anchor + offsets
        side = Side.LEFT if kind is Kind.LEFT_LENS else Side.RIGHT
        log_jump, noise, exponent = self.log_jump(side, anchor, offsets)
        shape = []
        if kind is Kind.REAL_SEGMENT:
            outer, chi = source.log_outer(k), self._delta.chi(anchor, offsets.real)
            shape = np.exp(2 * outer.real * np.stack([1 - chi, chi])).ravel().tolist()
            if self.deformation.inner is Side.RIGHT:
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

    def _gap_phase(self, index: int, anchor: float, offsets: Complexes) -> Floats:
        """Return the part of 2α that does not move."""
        phase = np.full(len(offsets), self.problem.background.phases[index])
        if self.deformation.step or self.deformation.inner is Side.LEFT:
            phase -= 2 * self.log_scalar(anchor, offsets).imag
        return phase

    def _on_gap(
        self, index: int, geometry: tuple[Kind, float, float, float, list[float]], phases: Complexes
    ) -> Piece:
        known, dispersion = uncertainty_of(self.problem.background), self.problem.dispersion
        zeros = np.zeros_like(phases)
        return Piece(
            *geometry, dispersion.p_gaps[index], dispersion.w_gaps[index], phases, zeros, zeros,
            origin=zeros.real,
            noise=known.phases[index] + self._delta.error + EPSILON * np.abs(phases),
            x_noise=zeros.real + (known.wavenumbers[index] + 2 * dispersion.p_error[index]),
            t_noise=zeros.real + (known.frequencies[index] + 2 * dispersion.w_error[index]),
        )  # fmt: skip

    def gap(self, index: int, size: int) -> Piece:
        """Return a whole gap."""
        lower, upper = self.problem.background.gaps[index].tolist()
        poles = self.gap_poles(index, 1.0, size)
        basis = _core.Gap(lower, upper, poles)
        anchors, offsets = np.hstack([basis.dual_nodes(), basis.nodes()])
        at_probes, at_nodes = self._gap_phase(index, lower, anchors - lower + offsets).reshape(
            2, -1
        )
        return self._on_gap(index, (Kind.GAP, 0.0, lower, upper, poles), at_probes + 1j * at_nodes)

    def gap_panel(self, start: float, end: float, size: int) -> Piece:
        """Return part of a gap; at an edge, its nodes are Chebyshev points in a square root."""
        gaps = self.problem.background.gaps
        index = int(np.searchsorted(gaps[:, 1], (start + end) / 2))
        at_lower, at_upper = np.abs(gaps[index] - (start, end)) <= EPSILON * gaps[index, 1]
        anchor = self.deformation.anchor((start + end) / 2)
        start, end = start - anchor, end - anchor
        squares = (end - start) * (2 * unit_nodes(2 * size)[size:] - 1) ** 2
        offsets = start + (squares if at_lower else (end - start) * unit_nodes(size))
        phases = self._gap_phase(index, anchor, (end - squares if at_upper else offsets) + 0j)
        shape = [0.5 * at_lower, -0.5 * at_upper]
        return self._on_gap(index, (Kind.GAP_PANEL, anchor, start, end, shape), phases * (1 + 1j))

    def plan(self, pieces: list[Piece], negligible: float, truncation: float) -> Plan:
        """Return the plan with these pieces."""
        lower, upper = self.problem.background.gaps.T
        trace = float((upper - lower) @ (upper + lower))
        return Plan(pieces, self.problem.dispersion.p_residue, trace, negligible, truncation)

    def solitons(self) -> list[Piece]:
        """Return the piece for the solitons that are not hidden, if there are any."""
        solitons, shown = self.problem.solitons, slice(self.deformation.hidden, None)
        kappa = solitons.kappa[shown]
        origin, log_ratio, kappa_error, log_error = (part[shown] for part in norming_of(solitons))
        if not len(kappa):
            return []
        k = 1j * kappa
        p, w = self.problem.dispersion.corrections(0.0, k)
        displaced: Floats = -2 * origin * p.imag
        log_jump = log_ratio + displaced - 2 * self.log_scalar(0.0, k).real
        p, w = 1j * (kappa + p.imag), 1j * (w.imag - 4 * kappa**3)
        rounding = X_ROUNDING * (np.abs(log_jump) + np.abs(displaced) + len(kappa))
        rounding += self._delta.error
        return [
            Piece(
                Kind.SOLITONS, 0.0, 0, 0, kappa.tolist(), 0.0, 0.0, log_jump + 0j, p, w, origin,
                noise=log_error + kappa_error / kappa + rounding,
                x_noise=X_ROUNDING * np.abs(p) + 2 * kappa_error,
                t_noise=T_ROUNDING * np.abs(w) + 24 * kappa**2 * kappa_error,
            )
        ]  # fmt: skip
