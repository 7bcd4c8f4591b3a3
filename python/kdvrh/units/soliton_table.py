"""The solitons of a wave: where each is in the data, and how well the data determine it."""

from typing import NamedTuple

import numpy as np

from .._support.types import Floats, Mask
from ..evaluation import asymptotics
from ..evaluation.frame import Frame
from ..solution import Solution, evaluator_of
from ..spectral.radiation import source_of
from ..spectral.solitons import norming_of
from ..spectral.sources.scattered import Scattered

SIGNIFICANT = 3.0  # standard deviations of its height; noise alone makes none that is higher


class SolitonTable(NamedTuple):
    """The solitons of a `Wave`, smallest first.

    Attributes
    ----------
    heights, speeds, widths : ndarray
        As `soliton_heights`, `soliton_speeds` and `soliton_widths`.
    passages : ndarray
        The time at which each passes the gauge or, for a profile, its place at t = 0. Solitons that
        have not yet parted share their hump's.
    height_errors : ndarray
        The standard deviation that the samples' noise gives, or else the error of the computation.
    doubtful : ndarray of bool
        Whether noise, or an end that is off zero, could have made it.
    """

    heights: Floats
    speeds: Floats
    widths: Floats
    passages: Floats
    height_errors: Floats
    doubtful: Mask


def soliton_table(solution: Solution, frame: Frame) -> SolitonTable:
    """Describe the solitons in the units of `frame`."""
    kappa, errors = solution.solitons.kappa, norming_of(solution.solitons).kappa_error
    source, offset = solution.radiation and source_of(solution.radiation), 0.0
    if isinstance(source, Scattered) and np.array_equal(source.poles.kappa, kappa):
        places, deviations = source.sensitivity
        passages = source.centre + places
        errors = np.maximum(norming_of(source.poles).kappa_error, deviations)
        offset = source.scatterer.noise.offset if source.scatterer.noise else 0.0
    else:  # midway between the tracks on which it comes and leaves
        passages = solution.soliton_tracks([-np.finfo(float).tiny, 0]).mean(axis=1)
    problem = evaluator_of(solution).problem
    steepness = asymptotics.steepness(problem, frame.late_side)
    heights, height_errors = 2 * steepness**2, 4 * kappa * errors
    speeds = frame.speeds(asymptotics.speeds(problem, frame.late_side))
    return SolitonTable(
        frame.scale * heights,
        speeds,
        frame.lengths(1 / steepness, speeds),
        passages,
        abs(frame.scale) * height_errors,
        # A long shelf breaks into solitons of up to twice its height.
        2 * kappa**2 < np.maximum(SIGNIFICANT * height_errors, 2 * offset),
    )
