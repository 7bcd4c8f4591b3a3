"""The convex program that chooses h in δ = exp C[-h] where reflection is nearly total.

Let u be h for a right reference side, and -log τ - h for a left one, and let φ be the phase of that
side's jump. The program minimizes ½⟨u, |D|u⟩ + ⟨φ', u⟩ over 0 ≤ u ≤ -log τ. So φ + Hu, with H the
Hilbert transform, rises where u is 0, falls where u is -log τ, and stands still in between. Those
conditions are imposed cell by cell on a spline, and the cells shrink where they fail.

A narrow resonance adds 2π to φ if it is flipped, which it is where u is above its level. So each
has an unknown from 0 to 1 too.
"""

from collections.abc import Sequence

import numpy as np

from .._numerics.complementarity import solve_in_box
from .._support.types import Complexes, Floats, Indices, Mask
from ..spectral.solitons import norming_of
from .axis_table import FINEST
from .barrier import Barrier, View
from .splines import Splines

FIRST_CELLS = 14
OVERHANG = 1.25  # the end of the cells over that of the opaque k
GRADING = 0.25  # the most by which a cell is wider than its neighbour
TOLERANCE = 0.7  # of u; Ψ gains about its exponential
WORST_SHARE = 0.2  # of the worst cell's fault; a smaller one may only be its echo
MOST_SHRINKAGE = 6.0  # of a cell in one pass
NARROW = 4.0 ** -np.arange(1.0, 9)  # of half an end cell: where its conditions are tested too
MOST_PASSES = 40
MOST_CELLS = 500
SOFTNESS = 2.0  # the range of u in which a resonance may be flipped or not

Point = tuple[float, float]  # x from the radiation's centre, and t


def _graded(places: Floats, sizes: Floats) -> Floats:
    """Return edges across `places`, for cells no larger than `sizes` that change slowly."""
    ramp = GRADING * places
    sizes = np.minimum.accumulate(sizes - ramp) + ramp
    sizes = np.minimum.accumulate((sizes + ramp)[::-1])[::-1] - ramp
    sizes = np.maximum(sizes, FINEST * places[-1])
    counts = np.append(0, np.cumsum(np.diff(places) / np.sqrt(sizes[1:] * sizes[:-1])))
    return np.interp(np.linspace(0, counts[-1], int(counts[-1]) + 2), counts, places)


class Program:
    """The program at one point, solved on cells that `refine` makes finer.

    Attributes
    ----------
    edges : ndarray
        The cells' ends in k.
    flipped : ndarray of bool
        The solitons that are flipped, given u.
    view : View
        The axis as those cells see it.
    fault : float
        About the largest error of u.
    """

    def __init__(self, barrier: Barrier, point: Point) -> None:
        opacity = barrier.opacity
        self._barrier, self.opacity, self.point = barrier, opacity, point
        self._flip_states = np.zeros(len(barrier.resonances.k), int)
        self.flipped: Mask = np.zeros(len(opacity.problem.solitons), bool)
        self._passes = 0
        end = opacity.edge or OVERHANG * opacity.end
        self._solve(np.linspace(0, end, FIRST_CELLS + 1), np.zeros(FIRST_CELLS, int))

    def refine(self, tolerance: float = TOLERANCE) -> None:
        """Make the cells finer until the fault is under `tolerance`, or a limit is reached."""
        while (
            self.fault > tolerance and self._passes < MOST_PASSES and len(self.edges) < MOST_CELLS
        ):
            self._passes += 1
            before, goal = self.edges, max(0.7 * TOLERANCE, WORST_SHARE * self.fault)
            sizes = np.diff(before) / np.clip(self._faults / goal, 1, MOST_SHRINKAGE)
            quarters = np.interp(np.arange(0, len(sizes) + 0.1, 0.25), range(len(before)), before)
            around = np.minimum(np.append(sizes, np.inf), np.append(np.inf, sizes))
            places = _graded(
                quarters, np.append(np.column_stack([around[:-1], sizes, sizes, sizes]), around[-1])
            )
            parents = np.searchsorted(before[1:-1], (places[1:] + places[:-1]) / 2)
            self._solve(places, self._states[parents])

    def shifts(self, points: Sequence[Point]) -> Floats:
        """Return about the most by which u would differ at each of some other points."""
        rest, shifts = self._bare - self.exponent(self._grid, self.point), []
        for point in points:
            bare = rest + self.exponent(self._grid, point)
            values, _ = self._values_for(bare, self._states)
            # A screen that is narrower than a cell shows only as a fault.
            shifts.append(
                max(np.abs(values - self._values).max(), self._faults_of(values, bare).max())
            )
        return np.array(shifts)

    def at(self, k: Floats) -> tuple[Floats, Floats]:
        """Return u, and φ + Hu, at real k."""
        values = self._basis(k) @ self._values
        return values.real, self._bare_phase(k) + values.imag

    @property
    def flipped_resonances(self) -> Mask:
        """Which of the view's resonances must be flipped."""
        return self._values[len(self.edges) - 1 :] >= 1

    def depth(self, k: Floats) -> Floats:
        """Return the bound on u. Its logarithm at zero counts as far as the cells resolve it."""
        return self.view.depth(np.maximum(k, self.edges[1] / 2))

    def exponent(self, k: Floats, point: Point) -> Floats:
        """Return the part of φ that depends on the point."""
        p, w, fixed = self.opacity.problem.compiled.exponents(0.0, k + 0j).real
        return 2 * self.opacity.side * (point[0] * p + point[1] * w + fixed)

    def _basis(self, k: Floats) -> Complexes:
        """Return the matrix from the unknowns to u, plus i times their part of the phase."""
        splines = self._splines(k)
        return np.hstack([splines, 1j * self.view.rises(k)]) if self.view.k.size else splines

    def _bare_phase(self, k: Floats) -> Floats:
        kappa = self.opacity.problem.solitons.kappa[self.flipped]
        flips = 4 * self.opacity.side * np.arctan2(k[:, None], kappa).sum(axis=1)
        return self.view.phase(k) + self.exponent(k, self.point) + flips

    def _solve(self, edges: Floats, states: Indices) -> None:
        self.edges, self._splines = edges, Splines(edges)
        middles, view = self._splines.middles, View(self._barrier, edges)
        self.view = view
        # A new screen is born at an end, where it is narrower than any cell.
        beside_ends = [middles[0] * NARROW, edges[-1] - (edges[-1] - middles[-1]) * NARROW]
        grid = self._grid = np.unique(np.concatenate([edges, middles, *beside_ends]))
        self._on_edges, self._on_grid = np.searchsorted(grid, edges), self._basis(grid)
        self._matrix = np.diff(self._on_grid.imag[self._on_edges], axis=0)
        if view.k.size:
            rows = np.hstack([-self._splines(view.k).real, SOFTNESS * np.eye(len(view.k))])
            self._matrix = np.vstack([self._matrix, 2 * np.pi * rows])
        self._bounds = np.append(self.depth(middles), np.ones(len(view.k)))
        self._depths, states = self.depth(grid), np.append(states, self._flip_states[view.numbers])
        for attempt in range(len(self.flipped), -1, -1):
            self._bare = self._bare_phase(grid)
            self._values, states = self._values_for(self._bare, states)
            if not (attempt and self._flip()):
                break
        self._states, self._faults = states, self._faults_of(self._values, self._bare)
        self._flip_states[view.numbers] = states[len(middles) :]
        self.fault = float(self._faults.max())

    def _values_for(self, bare: Floats, states: Indices) -> tuple[Floats, Indices]:
        levels = 2 * np.pi * (self.view.levels - SOFTNESS / 2)
        rates = np.append(np.diff(bare[self._on_edges]), levels)
        return solve_in_box(self._matrix, rates, self._bounds, states)

    def _faults_of(self, values: Floats, bare: Floats) -> Floats:
        """Return how far the conditions are from holding within each cell."""
        whole = self._on_grid @ values
        u, rates, faults = whole.real, np.diff(bare + whole.imag), np.zeros(1)
        for end in slice(1, None), slice(-1):
            moved = np.clip(u[end] - rates, 0, self._depths[end])
            faults = np.maximum(faults, np.abs(moved - u[end]))
        cells = np.maximum.reduceat(faults, self._on_edges[:-1])
        return np.where(np.diff(self.edges) < 4 * FINEST * self.edges[-1], 0, cells)

    def _flip(self) -> bool:
        """Flip the solitons as the solver will, given u. Return whether any has changed."""
        problem, side = self.opacity.problem, self.opacity.side
        kappa = problem.solitons.kappa
        norming, (x, t) = norming_of(problem.solitons), self.point
        p, w, _ = problem.compiled.exponents(0.0, 1j * kappa).imag
        logs = (
            norming.log_ratio + 2 * kappa * norming.origin - 2 * ((x + problem.centre) * p + t * w)
        )
        logs += side * self._splines(1j * kappa).real @ self._values[: len(self.edges) - 1]
        if side < 0:
            logs -= 2 * problem.source.log_outer(1j * kappa).real
        gains = 2 * np.log(
            np.abs(kappa[:, None] - kappa) / (kappa[:, None] + kappa) + np.eye(len(kappa))
        )
        before = self.flipped.copy()
        logs += gains @ before
        while (excess := np.where(self.flipped, -logs, logs)).max() > TOLERANCE / 8:
            worst = np.argmax(excess)
            self.flipped[worst] = not self.flipped[worst]
            logs += gains[worst] * (1 if self.flipped[worst] else -1)
        return bool((before != self.flipped).any())
