"""Series for a wide barrier's jumps on the real axis; cpp/src/planning/continued.hpp says why."""

from typing import NamedTuple

import numpy as np

from .. import _core
from .._numerics.chebyshev import analyse, nodes
from .._support.types import Complexes
from ..spectral.sources.interface import Side
from .opacity import Opacity

WIDE = 100.0  # the radiation's extent times the end of its opaque k; a narrower one needs none
NODES, TERMS = 32, 20
OVERLAP = 1.4  # of a series' interval over the part that it serves, since its ends are the worst
ROUNDING = 1e-15  # of the largest phase that makes up a jump
SHORTEST = 2.0  # over the extent: from a shorter patch, nothing is gained
MOST_PATCHES = 200  # at one level; more mean that the jump is not smooth


class Patch(NamedTuple):
    """One series; the same header defines the fields."""

    first: float
    last: float
    centre: float
    radius: float
    error: float
    series: Complexes


def _patches(opacity: Opacity, side: Side) -> list[Patch]:
    source, table = opacity.problem.source, opacity.table
    phase = table.phase if side == opacity.side else np.pi - table.phase + 2 * table.outer_phase
    start = 0.0 if side == opacity.side else source.threshold
    allowed = ROUNDING * (1 + source.extent * opacity.end)
    first, last, found = np.array([start]), np.array([opacity.end]), []
    while 0 < len(first) <= MOST_PATCHES and (last - first)[0] * source.extent > SHORTEST:
        margins = (OVERLAP - 1) / 2 * (last - first)
        low, high = np.maximum(first - margins, start), np.minimum(last + margins, opacity.end)
        centres, radii = (high + low) / 2, (high - low) / 2
        k = centres[:, None] + np.outer(radii, nodes(NODES))
        values = source.compiled.log_jump(k.ravel() + 0j, side)[0].reshape(k.shape)
        turns = np.round((np.interp(k, table.k, phase) - values.imag) / (2 * np.pi))
        series = analyse(values.real) + 1j * analyse(values.imag + 2 * np.pi * turns)
        errors = 2 * np.abs(series[:, TERMS:]).max(axis=1)
        good = errors <= allowed
        fields = first, last, centres, radii, errors, series[:, :TERMS].copy()
        found += [Patch(*each) for each in zip(*(field[good] for field in fields), strict=True)]
        middle = (first + last)[~good] / 2
        first, last = np.append(first[~good], middle), np.append(middle, last[~good])
    return sorted(found, key=lambda patch: patch.first)


def continued(opacity: Opacity) -> _core.Reflection:
    """Return the source of the jumps on lenses above the opaque k."""
    source = opacity.problem.source
    if source.extent * opacity.end < WIDE:
        return source.compiled
    return _core.Continued(source.compiled, *(_patches(opacity, side) for side in sorted(Side)))
