"""Fit cells to a function by bisection, down to rounding, and find its jumps and kinks."""

from functools import cache

import numpy as np

from .._numerics.chebyshev import analyse, nodes, synthesis
from .._support.constants import EPSILON
from .._support.messages import Message
from .._support.types import Floats
from .piecewise import NEGLIGIBLE, NODES, TERMS, Piecewise, assemble, misfit
from .survey import Function, Survey

PLATEAU = 24  # coefficients from here on show a cell's noise
ROUNDING_NOISE = 64 * EPSILON  # times the amplitude: what a long formula may lose
WITNESS_SLACK = 32  # the error at a point may be this many times that of a coefficient
MAX_PENDING = 1 << 15  # unresolved cells at one level; beyond it the function is taken as noisy
MAX_NOISE = 1e-4  # times the amplitude; a rougher function is refused
THINNEST = 16  # cell width in units of the spacing of floating-point numbers
SINGULAR = 2.0**-12  # a cell this much thinner than the profile may hide a jump or a kink
SHARPENINGS = 4  # rounds that place such a point, each THINNEST times finer
SLIVER = 1e-3  # the error of a cell thinner than this part of the profile counts by its area
UNBOUNDED = 1e3  # bisection that finds values this far above the survey's is closing in on a pole


class _TooRoughError(Exception):
    def __init__(self, noise: float) -> None:
        self.noise = noise


@cache
def _slopes() -> Floats:
    """Return the matrix that takes a series to its derivative at the nodes."""
    derivative = np.polynomial.chebyshev.chebder(np.eye(TERMS), axis=1)
    return derivative @ synthesis(NODES)[: TERMS - 1]


def _core_width(found: Survey) -> float:
    """Return ∫|q| over max|q|, roughly."""
    size = np.abs(found.values)
    return float(np.diff(found.x) @ (size[1:] + size[:-1]) / (2 * size.max()))


def _bisect(function: Function, edges: Floats, found: Survey, noise: float) -> Piecewise:
    """Halve the cells until each is resolved and agrees with every value seen so far."""
    amplitude, core = np.abs(found.values).max(), _core_width(found)
    ceiling = UNBOUNDED * amplitude
    left, right = edges[:-1], edges[1:]
    points, signs = nodes(NODES), (-1.0) ** np.arange(TERMS)
    done = []
    while left.size:
        half = (right - left) / 2
        reach = np.maximum(np.abs(left), np.abs(right))
        grain = np.spacing(np.maximum(reach, core))
        inset = np.minimum(THINNEST * grain, half)
        offsets = np.outer(half, 1 + points)
        x = left[:, None] + offsets
        sampled = function(np.column_stack([x, left + inset, right - inset]))
        values = sampled[:, :NODES]
        amplitude = max(amplitude, np.abs(values).max())
        if amplitude > ceiling:
            raise ValueError(
                Message(
                    "{data} seems unbounded near {axis} = {place:g}; smooth it there, or put "
                    "breakpoints on both sides of a narrow spike",
                    data=function.name,
                    place=x.flat[np.abs(values).argmax()],
                )
            )

        # Far from the origin the nodes are rounded; move the values back to where they belong.
        slopes = analyse(values)[:, :TERMS] @ _slopes() / half[:, None]
        thinnest = 2 * half <= THINNEST * grain
        slopes[thinnest] = 0
        values = values + slopes * (offsets - (x - left[:, None]))
        full = analyse(values)
        series = full[:, :TERMS]
        series[np.abs(series) < NEGLIGIBLE / 16 * amplitude] = 0

        tail, plateau = np.abs(full[:, TERMS:]).max(axis=1), np.abs(full[:, PLATEAU:]).max(axis=1)
        jitter = EPSILON * reach * np.abs(slopes).max(axis=1)  # from the function's own use of x
        is_noise = plateau <= ROUNDING_NOISE * amplitude + jitter
        allowed = np.maximum(max(NEGLIGIBLE * amplitude, noise), 3 * plateau * is_noise)
        resolved = tail <= allowed

        # The nodes can miss a narrow hump, or a jump next to an edge.
        at_ends = np.maximum(
            np.abs(series @ signs + slopes[:, 0] * inset - sampled[:, -2]),
            np.abs(series.sum(axis=1) - slopes[:, -1] * inset - sampled[:, -1]),
        )
        seen = np.zeros(len(left))
        seen[resolved] = misfit(
            left[resolved], right[resolved], series[resolved], found.x, found.values
        )
        resolved &= np.maximum(at_ends, seen) <= WITNESS_SLACK * (allowed + jitter)
        resolved |= thinnest

        residual = np.abs(series @ synthesis(NODES)[:TERMS] - values).max(axis=1)
        errors = np.maximum(residual, seen) * np.minimum(1, 2 * half / (SLIVER * core))
        done.append((left[resolved], series[resolved], errors[resolved]))
        left, right = left[~resolved], right[~resolved]
        if left.size > MAX_PENDING:
            raise _TooRoughError(float(np.quantile(tail[~resolved], 0.99)))
        middle = left + (right - left) / 2
        left, right = np.column_stack([left, middle]), np.column_stack([middle, right])
        left, right = left.ravel(), right.ravel()
    return assemble(done, edges[-1])


def _singular_points(function: Function, cells: Piecewise, core: float) -> Floats:
    """Return the points on which the bisection closed in."""
    widths = np.concatenate([[np.inf], np.diff(cells.edges), [np.inf]])
    width = widths[1:-1]
    thinnest = (width < SINGULAR * core) & (width < 0.75 * widths[:-2]) & (width < 1.5 * widths[2:])
    (first,) = np.nonzero(thinnest)
    if not first.size:
        return np.empty(0)
    # The last halving left a pair of cells; the sharpest bend in and around them is the point.
    point, step = cells.edges[first + 1], width[first] / THINNEST
    window = np.arange(-2 * THINNEST, 2 * THINNEST + 1)
    for _ in range(SHARPENINGS):
        x = np.clip(point[:, None] + np.outer(step, window), cells.edges[0], cells.edges[-1])
        bend = np.nan_to_num(np.abs(np.diff(function.probe(x), 2, axis=1)))
        point = x[np.arange(len(x)), 1 + bend.argmax(axis=1)]
        step = np.maximum(step / THINNEST, np.spacing(np.abs(point)))
    return point


def fit_function(function: Function, edges: Floats, fixed: Floats, found: Survey) -> Piecewise:
    """Return cells that refine `edges`; the points of `fixed` are edges whatever happens."""
    noise, amplitude = 0.0, np.abs(found.values).max()
    while True:
        try:
            cells = _bisect(function, edges, found, noise)
            break
        except _TooRoughError as rough:
            noise = 4 * max(rough.noise, noise, NEGLIGIBLE * amplitude)
            if noise > MAX_NOISE * amplitude:
                raise ValueError(
                    Message(
                        "{data} could not be resolved with {cells} cells: it is noisy, unbounded "
                        "or oscillates too fast. Pass samples of it with {axis}=, or a narrower "
                        "support=(lo, hi)",
                        data=function.name,
                        cells=MAX_PENDING,
                    )
                ) from None
    singular = _singular_points(function, cells, _core_width(found))
    if singular.size:
        try:
            again = _bisect(function, np.union1d(fixed, singular), found, noise)
        except _TooRoughError:
            return cells
        if len(again.edges) < len(cells.edges):
            return again
    return cells


def fit_located(
    function: Function, found: Survey, support: tuple[float, float] | None, breaks: Floats
) -> Piecewise:
    """Return cells for a decaying function, cut off where it becomes negligible."""
    # Widths that are powers of two share their Bessel functions, and k·width is then exact.
    unit = 2.0 ** np.floor(np.log2((found.hi - found.lo) / 4))
    fine = unit / 16
    lo, hi = np.floor(found.lo / fine) * fine, np.ceil(found.hi / fine) * fine
    if support is not None:
        lo, hi = max(lo, support[0]), min(hi, support[1])
    fixed = edges = np.concatenate([[lo], breaks[(breaks > lo) & (breaks < hi)], [hi]])
    if len(fixed) == 2:
        edges = np.union1d(fixed, unit * np.arange(np.floor(lo / unit) + 1, np.ceil(hi / unit)))
    cells = fit_function(function, edges, fixed, found)
    return cells.trimmed(NEGLIGIBLE * np.abs(found.values).max())
