"""Gaussians in place of the program's spline, since a jump must be smooth and need not be exact."""

import math
from collections.abc import Callable

import numpy as np

from .._support.types import Floats
from .deformation import Screen
from .program import GRADING, TOLERANCE, Program

WIDTH = 3.0  # of a Gaussian, over its cell
SAMPLES = 3  # in each cell
DENSITIES = (0.6, 1.0, 1.6, 2.5)  # Gaussians for each of the program's cells, tried in turn
FEWEST = 3
BEYOND = np.arange(1.0, 8)  # cells outside each end, without which a fit is poor next to it
DAMPING = 0.1  # the misfit that a height as large as u is worth; ones that cancel cost δ its digits


def fit_screen(
    program: Program, ends: tuple[float, float, float, float], function: Callable[[Floats], Floats]
) -> Screen:
    """Return the fewest Gaussians that add a function to u, in a window with those ends."""
    edges, (start, _, fall, stop) = program.edges, ends
    while edges[-1] < stop:  # u is zero beyond the program's cells, and the fit must be too
        edges = np.append(edges, edges[-1] + (1 + GRADING) * (edges[-1] - edges[-2]))
    counts = np.arange(len(edges))
    first, last = np.interp([start, stop], edges, counts)
    marks = np.linspace(
        first, last, SAMPLES * max(math.ceil(DENSITIES[-1] * (last - first)), FEWEST)
    )
    k = np.append(np.interp(marks, counts, edges), stop)
    u = program.opacity.side * function(k)
    root = np.sqrt((stop - k) * (stop + k)) if fall == stop else np.ones(len(k))
    for density in DENSITIES:
        marks = np.linspace(first, last, max(math.ceil(density * (last - first)), FEWEST) + 1)
        cells = np.interp(marks, counts, edges)
        below = cells[0] - (cells[1] - cells[0]) * BEYOND[::-1]
        cells = np.concatenate(
            [below[below > 0], cells, cells[-1] + (cells[-1] - cells[-2]) * BEYOND]
        )
        centres, widths = (cells[1:] + cells[:-1]) / 2, WIDTH * np.diff(cells)
        own, image = (
            np.exp(-np.minimum(((k[:, None] - c) / widths) ** 2, 80)) for c in (centres, -centres)
        )
        basis = root[:, None] * (own + image)
        damping = np.diag(np.full(len(centres), root.max() * DAMPING / (1 + np.abs(u).max())))
        heights = np.linalg.lstsq(
            np.vstack([basis, damping]), np.append(u, 0 * centres), rcond=None
        )[0]
        if np.abs(basis @ heights - u).max() <= TOLERANCE:
            break
    return Screen(ends, centres, widths, heights)
