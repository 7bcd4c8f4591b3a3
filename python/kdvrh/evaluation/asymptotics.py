"""Closed forms for large times: the background in each region, and the solitons' tracks.

Where only the gaps are left, q is the background with every α changed by -arg d. Flattening that
function over the gaps, as for p, gives the shifts of the phases.
"""

from typing import NamedTuple

import numpy as np

from .._numerics.galilean import frame_speed
from .._support.constants import NUDGE
from .._support.types import Complexes, Floats, Indices
from ..planning import RHProblem
from ..spectral import Background
from ..spectral.background import shifted
from ..spectral.solitons import norming_of
from ..spectral.sources.interface import Side


def _twists(problem: RHProblem, k: Complexes) -> Floats:
    """Return -arg d on the gaps: a column for each soliton's flip, then one for the radiation."""
    flips = -2 * np.arctan2(problem.solitons.kappa, k.real[:, None])
    radiation = np.zeros(len(k))
    if problem.radiation is not None and len(k):
        order = np.argsort(k.real)
        radiation[order] = -np.unwrap(problem.source.log_outer(k[order]).imag)
    return np.column_stack([flips, radiation])


def _drop(problem: RHProblem, side: int) -> float:
    """Return how far the level on that side lies below the background's, as a step's may."""
    source = problem.radiation
    return source.threshold**2 if source and source.low_side == side else 0.0


def steepness(problem: RHProblem, side: int = Side.RIGHT) -> Floats:
    """Return each soliton's own κ on that side; it is on the right at late times."""
    kappa, drop = problem.solitons.kappa, _drop(problem, side)
    return np.sqrt(kappa**2 + drop) if drop else kappa


def far_field(problem: RHProblem, region: int) -> Background:
    """Return the background in a region, counted from 0 on the left at large positive times."""
    if problem.background_only:
        return problem.background
    if drop := _drop(problem, Side.RIGHT if region else Side.LEFT):
        return Background([], level=problem.background.level - drop)
    shifts, _ = problem.dispersion.flatten(lambda k: _twists(problem, k), np.empty(0, complex))
    to_the_right = shifts if region == 0 else shifts[:, region - 1 : -1]
    return shifted(problem.background, 2 * to_the_right.sum(axis=1))


def _exponents(problem: RHProblem) -> tuple[Floats, Floats]:
    """Return Im p and Im w at each iκ."""
    kappa = problem.solitons.kappa
    p, w = problem.dispersion.corrections(0.0, 1j * kappa)
    return kappa + p.imag, w.imag - 4 * kappa**3


def speeds(problem: RHProblem, side: int = Side.RIGHT) -> Floats:
    """Return the solitons' mean speeds on that side."""
    p, w = _exponents(problem)
    return frame_speed(problem.background.level) - w / p - 2 * _drop(problem, side)


class DarkSolitons(NamedTuple):
    """Eigenvalues inside a background's gaps: localized slips of one phase.

    Attributes
    ----------
    k : ndarray
        Ascending; the eigenvalue is k², above the background's level.
    gap : ndarray of int
        The index of the gap that holds each.
    speed : ndarray
    width : ndarray
        Each decays like ``exp(-2 |distance| / width)``, as a soliton does with the width 1/κ.
    """

    k: Floats
    gap: Indices
    speed: Floats
    width: Floats

    @property
    def modes(self) -> Indices:
        """The same as `gap`."""
        return self.gap

    @property
    def speeds(self) -> Floats:
        """The same as `speed`."""
        return self.speed

    @property
    def widths(self) -> Floats:
        """The same as `width`."""
        return self.width


def dark_solitons(problem: RHProblem) -> DarkSolitons:
    """Return the dark solitons of a bump on a background."""
    k = problem.radiation.gap_poles if problem.radiation else np.empty(0)
    gap = np.searchsorted(problem.background.gaps[:, 1], k)
    if not len(k):
        return DarkSolitons(k, gap, k, k)
    p, w, _ = problem.compiled.exponents(0.0, k * (1 + 1j * NUDGE))
    return DarkSolitons(k, gap, frame_speed(problem.background.level) - w.imag / p.imag, 1 / p.imag)


def _log_ratios(kappa: Floats) -> Floats:
    return np.log(np.abs(kappa[:, None] - kappa) / (kappa[:, None] + kappa) + np.eye(len(kappa)))


def _on_low_level(problem: RHProblem, side: Side, starts: Floats) -> Floats:
    """Restate the tracks' starts on a step's low side, where each soliton is steeper than its κ."""
    kappa, own = problem.solitons.kappa, steepness(problem, side)
    faster = np.triu(_log_ratios(own) - _log_ratios(kappa), 1).sum(axis=1)
    return (
        problem.centre
        + (kappa * (starts - problem.centre) + side * (np.log(kappa / own) + faster)) / own
    )


def tracks(problem: RHProblem, t: Floats) -> Floats:
    """Return where each soliton's E is 1, given what has passed it by a large time of t's sign."""
    solitons = problem.solitons
    kappa, norming = solitons.kappa, norming_of(solitons)
    # Entry (j, l) is what log E_j gains when l, or lastly the radiation, lies to its right.
    outer: Floats = np.zeros(len(kappa))
    if problem.radiation is not None and len(kappa):
        outer = problem.source.log_outer(1j * kappa).real
    _, through_gaps = problem.dispersion.flatten(lambda k: _twists(problem, k), 1j * kappa)
    gains = np.column_stack([2 * _log_ratios(kappa), -2 * outer]) - 2 * through_gaps.imag
    own = np.diagonal(gains) / 2  # its own flip changes the background from one side to the other
    late = np.triu(gains[:, :-1], 1).sum(axis=1)
    early = np.tril(gains[:, :-1], -1).sum(axis=1) + gains[:, -1]

    p, _ = _exponents(problem)
    column = (slice(None),) + (None,) * t.ndim
    lines = []
    for side, gain in (Side.LEFT, early), (Side.RIGHT, late):
        start = (norming.log_ratio + own + gain + 2 * kappa * norming.origin) / (2 * p)
        if _drop(problem, side):
            start = _on_low_level(problem, side, start)
        lines.append(start[column] + speeds(problem, side)[column] * t)
    return np.where(t < 0, *lines)
