"""From the folded, deformed problem back to the original: its contour, and Φ(k; x, t)."""

from typing import NamedTuple

import numpy as np

from .. import _core
from .._support.constants import NUDGE
from .._support.types import Complexes, Floats
from ..planning import Planner
from ..planning.plan import Kind, Piece
from ..planning.resolution import Resolved
from ..planning.tiles import Key
from ..spectral.solitons import log_blaschke
from ..spectral.sources.interface import Side

NAMES = {
    Kind.RIGHT_LENS: "right lens",
    Kind.LEFT_LENS: "left lens",
    Kind.REAL_SEGMENT: "real segment",
    Kind.GAP: "gap",
    Kind.GAP_PANEL: "gap",
}
EXTRA_NODES = 8  # Φ near a contour converges more slowly than q
FINE_ZOOM = 1
FIELD_NOISE = 1e-14


class Contour(NamedTuple):
    """One part of the jump contour.

    Attributes
    ----------
    kind : str
        "right lens", "left lens", "real segment", "gap" or "soliton".
    points : ndarray of complex
        The two ends of a straight piece, or a soliton's pole.
    """

    kind: str
    points: Complexes


def _key(planner: Planner, x: float, t: float, zoom: int) -> Key:
    return planner.group(np.array([x]), np.array([t]), zoom)[0][0]


def contours(planner: Planner, x: float, t: float) -> list[Contour]:
    """Return the pieces of the plan for one point, with their images in the other quadrants."""
    found = []
    for piece in planner.plan(_key(planner, x, t, 0)).plan.pieces:
        if piece.kind is Kind.SOLITONS:
            poles = [sign * kappa for kappa in piece.shape for sign in (1j, -1j)]
            found += [Contour("soliton", np.array([pole], complex)) for pole in poles]
            continue
        ends: Complexes = np.array([piece.start, piece.end], complex) + complex(piece.anchor)
        images = [ends, -ends.conj()[::-1]]
        if ends.imag.any():
            images += [image.conj() for image in images]
        found += [Contour(NAMES[piece.kind], image) for image in images]
    return found


def _refined(resolved: Resolved, planner: Planner) -> _core.Collocation:
    """Return the plan with enough nodes for pointwise values; q needs only half on a gap."""
    maker, lower = resolved.maker, planner.problem.background.gaps[:, 0]

    def finer(piece: Piece) -> Piece:
        size = len(piece.log_jump)
        if piece.kind is Kind.SOLITONS:
            return piece
        if piece.kind is Kind.GAP:
            return maker.gap(int(np.searchsorted(lower, piece.start.real)), 2 * size + 1)
        ends = piece.anchor + piece.start, piece.anchor + piece.end
        return maker.straight(piece.kind, *ends, size + EXTRA_NODES)

    pieces = [finer(piece) for piece in resolved.plan.pieces]
    return _core.Collocation(resolved.plan._replace(pieces=pieces, negligible=0.0))


def _upper_quadrant(
    resolved: Resolved, system: _core.Collocation, k: Complexes, x: float, t: float
) -> tuple[Complexes, Floats]:
    maker = resolved.maker
    problem, deformation = maker.problem, maker.deformation
    field, _, flipped, error = system.field(x, t, 0.0, np.concatenate([k, -k]))
    psi = field.reshape(2, -1)
    scale = np.maximum(np.abs(psi), 1)
    flips = log_blaschke(problem.solitons.kappa[deformation.hidden :][flipped], k)
    for side in Side:
        under = deformation.under(k, side)
        if under.any():
            log_jump, _, exponent = maker.log_jump(side, 0.0, k[under])
            phase = (x - problem.centre) * exponent.p + t * exponent.w
            row = int(side is Side.LEFT)
            term = np.exp(log_jump + 2 * side * (1j * phase - flips[under])) * psi[1 - row, under]
            psi[row, under] += term
            scale[row, under] += np.abs(term)
    p, w = problem.dispersion.corrections(0.0, k)
    factor = np.exp(np.outer([1, -1], maker.log_scalar(0.0, k) + flips - 1j * (x * p + t * w)))
    relative = FIELD_NOISE + (error / problem.amplitude if error else 0)
    phi = psi * factor
    return phi.T, (relative * scale * np.abs(factor)).max(axis=0) / np.abs(phi).max(axis=0)


def eigenfunction(planner: Planner, k: Complexes, x: Floats, t: Floats) -> tuple[Complexes, Floats]:
    """Return rows (Φ₁, Φ₂) and their relative errors, for flat arrays of finite points."""
    below = k.imag < 0
    upper = np.where(below, -k, k)
    left = upper.real < 0
    folded = np.abs(upper.real) + 1j * np.maximum(upper.imag, NUDGE * np.abs(upper))
    phi, error = np.empty((len(k), 2), complex), np.empty(len(k))
    places, which = np.unique(np.column_stack([t, x]), axis=0, return_inverse=True)
    order = np.argsort(which.ravel(), kind="stable")
    groups = np.split(order, np.cumsum(np.bincount(which.ravel()))[:-1])
    current = None
    with np.errstate(all="ignore"):
        for (time, place), points in zip(places.tolist(), groups, strict=False):
            key = _key(planner, place, time, FINE_ZOOM)
            if key != current:
                current, resolved = key, planner.plan(key)
                system = _refined(resolved, planner)
            phi[points], error[points] = _upper_quadrant(
                resolved, system, folded[points], place, time
            )
    phi[left] = phi[left].conj()
    phi[below] = phi[below, ::-1]
    return phi, error
