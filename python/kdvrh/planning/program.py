"""The convex program that chooses h in δ = exp C[-h] where reflection is nearly total.

Let u be h for a right reference side, and -log τ - h for a left one, and let φ be the phase of that
side's jump. The program minimizes ½⟨u, |D|u⟩ + ⟨φ', u⟩ over 0 ≤ u ≤ -log τ. So φ + Hu, with H the
Hilbert transform, rises where u is 0, falls where u is -log τ, and stands still in between. Those
conditions are imposed cell by cell on a sum of Gaussians, and the cells shrink where they fail.
"""

from collections.abc import Sequence

import numpy as np

from .._numerics.complementarity import solve_in_box
from .._support.types import Floats, Mask
from ..spectral.solitons import norming_of
from .opacity import FINEST, Opacity

FIRST_CELLS = 16
OVERHANG = 1.25  # the end of the cells over that of the opaque k
WIDTH = 1.3  # of a Gaussian, over its cell
GRADING = 0.25  # the most by which a cell is wider than its neighbour
TOLERANCE = 0.7  # of u; Ψ gains about its exponential
WORST_SHARE = 0.2  # of the worst cell's fault; a smaller one may only be its echo
MOST_SHRINKAGE = 6.0  # of a cell in one pass
MOST_PASSES = 40
MOST_CELLS = 700

Point = tuple[float, float]  # x from the radiation's centre, and t


def _graded(k: Floats, sizes: Floats) -> Floats:
    """Return edges across `k`, with cells that are no larger than `sizes` and change slowly."""
    ramp = GRADING * k
    sizes = np.minimum.accumulate(sizes - ramp) + ramp
    sizes = np.minimum.accumulate((sizes + ramp)[::-1])[::-1] - ramp
    counts = np.append(0, np.cumsum(np.diff(k) / np.sqrt(sizes[1:] * sizes[:-1])))
    return np.interp(np.linspace(0, counts[-1], int(counts[-1]) + 2), counts, k)


class Program:
    """The program at one point, solved on cells that `refine` makes finer.

    Attributes
    ----------
    edges, centres, widths, heights : ndarray
        The cells, and the Gaussian on each. With their mirror images they add up to u.
    flipped : ndarray of bool
        The solitons that are flipped, given u.
    fault : float
        About the largest error of u.
    """

    def __init__(self, opacity: Opacity, point: Point) -> None:
        self.opacity, self.point = opacity, point
        self.flipped: Mask = np.zeros(len(opacity.problem.solitons), bool)
        self.edges: Floats = np.linspace(0, OVERHANG * opacity.end, FIRST_CELLS + 1)
        self._passes = 0
        self._solve(np.zeros(FIRST_CELLS, int))

    def refine(self, tolerance: float = TOLERANCE) -> None:
        """Make the cells finer until the fault is under `tolerance`, or rounding forbids it."""
        while self.fault > tolerance and self._passes < MOST_PASSES and len(self.edges) < MOST_CELLS:
            self._passes += 1
            goal = max(0.7 * tolerance, WORST_SHARE * self.fault)
            sizes = np.diff(self.edges) / np.clip(self._faults / goal, 1, MOST_SHRINKAGE)
            k = np.interp(np.arange(0, len(sizes) + 0.1, 0.25), range(len(self.edges)), self.edges)
            around = np.minimum(np.append(sizes, np.inf), np.append(np.inf, sizes))
            sizes = np.append(np.column_stack([around[:-1], sizes, sizes, sizes]), around[-1])
            before, states = self.edges, self._states
            self.edges = _graded(k, np.maximum(sizes, FINEST * k))
            self._solve(states[np.searchsorted(before, (self.edges[1:] + self.edges[:-1]) / 2) - 1])

    def shifts(self, points: Sequence[Point]) -> Floats:
        """Return about the most by which u would differ at each of some other points."""
        own = self.exponent(self.edges, self.point)
        changes = (np.diff(self.exponent(self.edges, point) - own) for point in points)
        others = [solve_in_box(self._matrix, self._rates + change, self._bounds, self._states)[0] for change in changes]
        return np.abs(np.array(others) - self._values).max(axis=1)

    def u(self, k: Floats) -> Floats:
        """Return u at real k."""
        return self._gaussians(k) @ self.heights

    def phase(self, k: Floats) -> Floats:
        """Return φ + Hu at real k."""
        return self._bare_phase(k) + self._transforms(k) @ self.heights

    def exponent(self, k: Floats, point: Point) -> Floats:
        """Return the part of φ that depends on the point."""
        p, w, fixed = self.opacity.problem.compiled.exponents(0.0, k + 0j).real
        return 2 * self.opacity.side * (point[0] * p + point[1] * w + fixed)

    def _bare_phase(self, k: Floats) -> Floats:
        kappa = self.opacity.problem.solitons.kappa[self.flipped]
        flips = 4 * self.opacity.side * np.arctan2(k[:, None], kappa).sum(axis=1)
        return self.opacity.phase(k) + self.exponent(k, self.point) + flips

    def _arguments(self, k: Floats) -> tuple[Floats, Floats]:
        return (k[:, None] - self.centres) / self.widths, (k[:, None] + self.centres) / self.widths

    def _gaussians(self, k: Floats) -> Floats:
        own, image = (np.exp(-np.minimum(z * z, 80)) for z in self._arguments(k))
        return own + image

    def _transforms(self, k: Floats) -> Floats:
        from scipy.special import dawsn

        own, image = map(dawsn, self._arguments(k))
        return 2 / np.sqrt(np.pi) * (own + image)

    def _solve(self, states: np.ndarray) -> None:
        edges = self.edges
        self.centres, self.widths = (edges[1:] + edges[:-1]) / 2, WIDTH * np.diff(edges)
        to_heights = np.linalg.inv(self._gaussians(self.centres))
        at_edges = self._transforms(edges)
        self._matrix = np.diff(at_edges, axis=0) @ to_heights
        self._bounds = self.opacity.depth(self.centres)
        for _ in range(len(self.flipped) + 1):
            bare = self._bare_phase(edges)
            self._rates = np.diff(bare)
            self._values, states = solve_in_box(self._matrix, self._rates, self._bounds, states)
            self.heights: Floats = to_heights @ self._values
            if not self._flip():
                break
        self._states = states

        # Between the points at which they were imposed, the conditions show what is missing.
        at_centres = self.phase(self.centres)
        phases = bare + at_edges @ self.heights
        halves = np.array([at_centres - phases[:-1], phases[1:] - at_centres])
        inside = np.abs(np.clip(self._values - 2 * halves, 0, self._bounds) - self._values).max(axis=0)
        u, bounds = self.u(edges[1:]), self.opacity.depth(edges[1:])
        between = np.abs(np.clip(u[:-1] - np.diff(at_centres), 0, bounds[:-1]) - u[:-1])
        self._faults = np.max([inside / 2, np.append(between, 0), np.append(0, between)], axis=0)
        self._faults[np.diff(edges) < 2 * FINEST * edges[1:]] = 0
        self.fault = float(self._faults.max())

    def _flip(self) -> bool:
        """Flip the solitons as the solver will, given u. Return whether any has changed."""
        from scipy.special import wofz

        problem, side = self.opacity.problem, self.opacity.side
        if not len(kappa := problem.solitons.kappa):
            return False
        norming, (x, t) = norming_of(problem.solitons), self.point
        p, w, _ = problem.compiled.exponents(0.0, 1j * kappa).imag
        logs = norming.log_ratio + 2 * kappa * norming.origin - 2 * ((x + problem.centre) * p + t * w)
        logs += 2 * side * wofz((1j * kappa[:, None] - self.centres) / self.widths).real @ self.heights
        if side < 0:
            logs -= 2 * problem.source.log_outer(1j * kappa).real
        gains = 2 * np.log(np.abs(kappa[:, None] - kappa) / (kappa[:, None] + kappa) + np.eye(len(kappa)))
        before = self.flipped.copy()
        logs += gains @ before
        while (excess := np.where(self.flipped, -logs, logs)).max() > TOLERANCE / 8:
            worst = np.argmax(excess)
            self.flipped[worst] = not self.flipped[worst]
            logs += gains[worst] * (1 if self.flipped[worst] else -1)
        return bool((before != self.flipped).any())
