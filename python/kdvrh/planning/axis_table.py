"""Samples of a source's opacity and phases along the real axis."""

from typing import NamedTuple

import numpy as np

from .._support.types import Complexes, Floats, Mask
from ..spectral.sources.interface import ReflectionSource, Side

OCTAVES = 2.0 ** -np.arange(1.0, 44)  # towards zero and towards a threshold, where τ vanishes
LARGEST_CHANGE = 1.0  # of -log τ or of a phase between two samples
LARGEST_RATIO = 3.0  # of an interval to both its neighbours; a longer one may hide a double dip
FINEST = 4e-14  # of k: the closest that two samples may be


class Table(NamedTuple):
    """At ascending k: -log τ, and the continuous phases of the reference side's jump and of T."""

    k: Floats
    depth: Floats
    phase: Floats
    outer_phase: Floats


def _rough(k: Floats, values: Complexes, threshold: float) -> Mask:
    (jump, outer), depth, lengths = np.diff(values), -2 * values[1].real, np.diff(k)
    turns = np.abs(np.angle(np.exp(1j * np.array([jump.imag, outer.imag])))).max(axis=0)
    rough = np.maximum(turns, 2 * np.abs(outer.real)) > LARGEST_CHANGE
    rough[1:-1] |= lengths[1:-1] > LARGEST_RATIO * np.maximum(lengths[2:], lengths[:-2])
    rough &= (np.maximum(depth[1:], depth[:-1]) > LARGEST_CHANGE) | (k[1:] < threshold)
    # A logarithm is nearly straight over an octave.
    rough &= (k[1:] < 1.5 * k[:-1]) | (turns > LARGEST_CHANGE)
    return rough & (lengths > FINEST * k[1:])


def tabulate(source: ReflectionSource, side: Side, end: float, spacing: float) -> Table:
    """Return samples up to `end`, between which all three functions are nearly straight."""
    k = np.linspace(0, end, int(end / spacing) + 1)[1:]
    beside = source.threshold * (1 + np.outer([-1, 1], OCTAVES)).ravel()
    k = np.unique(np.concatenate([k, k[0] * OCTAVES, beside[beside < end]]))
    k = k[(k > 0) & (k != source.threshold)]
    values = np.array(source.compiled.log_jump(k + 0j, side))
    while (split := np.flatnonzero(_rough(k, values, source.threshold))).size:
        middles = (k[split] + k[split + 1]) / 2
        k = np.insert(k, split + 1, middles)
        values = np.insert(values, split + 1, source.compiled.log_jump(middles + 0j, side), axis=1)
    return Table(k, -2 * values[1].real, *np.unwrap(values.imag))
