"""From the folded, deformed problem back to the original: its contour, and Φ(k; x, t)."""

from typing import NamedTuple

import numpy as np

from .. import _core
from .._support.constants import NUDGE
from .._support.types import Complexes, Floats
from ..planning import Planner
from ..planning.planner import Planned
from ..planning.problem import RHProblem
from ..spectral.solitons import log_blaschke
from ..spectral.sources.interface import Side

NAMES = ("right lens", "left lens", "real segment", "gap", "gap", "soliton")  # by kind of piece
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


def contours(planner: Planner, x: float, t: float) -> list[Contour]:
    """Return the pieces of the plan for one point, with their images in the other quadrants."""
    found = []
    for kind, _, _, points in planner.plan_at(x, t).pieces():
        images = [points, -points.conj()[::-1]]
        if NAMES[kind] == "soliton":
            images = list(np.column_stack([points, -points]).reshape(-1, 1))
        elif points.imag.any():
            images += [image.conj() for image in images]
        found += [Contour(NAMES[kind], image) for image in images]
    return found


def _upper_quadrant(
    problem: RHProblem, planned: Planned, system: _core.Plan, k: Complexes, x: float, t: float
) -> tuple[Complexes, Floats]:
    deformation, maker, _ = planned
    field, _, flipped, error = system.field(x, t, 0.0, np.concatenate([k, -k]))
    psi = field.reshape(2, -1)
    scale = np.maximum(np.abs(psi), 1)
    flips = log_blaschke(problem.solitons.kappa[deformation.hidden :][flipped], k)
    for lens in deformation.lenses:
        under, side = k.imag < np.interp(k.real, lens.position, lens.height, 0, 0), Side(lens.side)
        if under.any():
            log_jump = maker.slow_jump(side, k[under])
            p, w, fixed = problem.compiled.exponents(0.0, k[under])
            phase = (x - problem.centre) * p + t * w + fixed
            row = int(side is Side.LEFT)
            term = np.exp(log_jump + 2 * side * (1j * phase - flips[under])) * psi[1 - row, under]
            psi[row, under] += term
            scale[row, under] += np.abs(term)
    p, w = problem.dispersion.corrections(0.0, k)
    factor = np.exp(np.outer([1, -1], maker.log_scalar(k) + flips - 1j * (x * p + t * w)))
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
            tile = planner.locate(place, time, FINE_ZOOM)
            if tile.key != current:
                current, planned = tile.key, planner.design(tile)
                system = planned.resolved.refined(EXTRA_NODES)
            phi[points], error[points] = _upper_quadrant(
                planner.problem, planned, system, folded[points], place, time
            )
    phi[left] = phi[left].conj()
    phi[below] = phi[below, ::-1]
    return phi, error
