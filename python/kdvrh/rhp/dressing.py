"""The dressing method: a solution of KdV from a contour and a matrix V(k) on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._core import Curve
from .._support.boundary import entry_point, warn
from .._support.checks import TIGHTEST_TOLERANCE, AccuracyWarning, finite_array, tolerance
from .._support.types import Complexes, Floats
from .conditions import Conditions, Residue, separate
from .jumps import Sampler
from .solver import MAX_UNKNOWNS, Status, count, solve_sampled
from .symmetry import check_jumps, check_residues

MARGIN = 0.01  # Q weighs the error of Φ by the contour's length and radius
LARGEST_EXPONENT = 200.0  # a larger residue constant acts as an infinite one
# The mean over a circle of complex x: the nodes on its upper half, and its radius in units of
# 1/|k|. Q has its poles about 1/|k| away, so the rule errs by RADIUS ** (2 * NODES) or so.
DETOUR_NODES = 6
DETOUR_RADIUS = 0.02
# A detour cures ill-conditioning, but not a lack of room or a jump that is cut short.
INCURABLE = (Status.INCONSISTENT, Status.OUT_OF_ROOM, Status.UNRESOLVED)


class Estimate(NamedTuple):
    """A value of Q, its error, and what the solver said."""

    q: complex
    error: float
    status: Status


def _conjugated(matrices: Complexes, k: Complexes, x: complex, t: float, most: float) -> Complexes:
    """Return e^{-θσ₃} V e^{θσ₃}, by logarithms so that a tiny V can meet a huge exponential."""
    result = matrices.copy()
    with np.errstate(all="ignore"):
        phase = 2j * k * (x + 4 * k * k * t)
        for row, sign in enumerate((-1, 1)):
            entry = matrices[:, row, 1 - row]
            size = np.minimum(np.log(np.abs(entry)) + sign * phase.real, most)
            result[:, row, 1 - row] = np.exp(size + 1j * (np.angle(entry) + sign * phase.imag))
    return result


@dataclass(frozen=True)
class _Problem:
    curves: Sequence[Curve]
    samplers: Sequence[Sampler]
    residues: Sequence[Residue]
    tol: float
    max_unknowns: int

    def allowed(self, estimate: Estimate) -> float:
        return self.tol * max(1.0, abs(estimate.q))

    def solve(self, x: complex, t: float, tol: float) -> Estimate:
        poles = np.array([residue.pole for residue in self.residues], complex)
        matrices = np.array([residue.matrix for residue in self.residues], complex)
        matrices = _conjugated(matrices.reshape(-1, 2, 2), poles, x, t, LARGEST_EXPONENT)
        phi = solve_sampled(
            self.curves,
            lambda index, k: _conjugated(self.samplers[index](k), k, x, t, np.inf),
            [Residue(pole, matrix) for pole, matrix in zip(poles, matrices, strict=True)],
            np.ones(2, complex),
            max(tol, TIGHTEST_TOLERANCE),
            self.max_unknowns,
        )
        if not np.isfinite(phi.error()):
            return Estimate(np.nan, np.inf, Status(phi.status()))
        # The Wronskian of Φ₁e^{-θ} and Φ₂e^{θ} is 2ik. At order 1/k that turns the dressing
        # formula, Q = 2i lim k ∂ₓΦ₁, into Q = 2 lim k²(1 - Φ₁Φ₂), which needs no derivative.
        first, second = phi.coefficient(1)[0].tolist(), phi.coefficient(2)[0].tolist()
        q = -2 * (second[0] + second[1] + first[0] * first[1])
        error = 4 * (phi.coefficient_error(2) + abs(first[0]) * phi.coefficient_error(1))
        error = max(error, 2 * abs(second[0] - second[1]), 0 if x.imag else abs(q.imag))
        return Estimate(q, error, Status(phi.status()))

    def detour(self, x: float, t: float) -> Estimate:
        """Return the mean of Q round x, where the problem may be singular although Q is smooth."""
        features = [abs(residue.pole) for residue in self.residues]
        features += [np.abs(curve.trace([0.1, 0.5, 0.9])[0]).max() for curve in self.curves]
        turns = np.exp(1j * np.pi * (np.arange(DETOUR_NODES) + 0.5) / DETOUR_NODES)
        points = x + DETOUR_RADIUS / max(features) * turns
        ring = [self.solve(point, t, MARGIN**2 * self.tol) for point in points]
        values = np.array([estimate.q for estimate in ring])
        # If Q is analytic inside, its negative Fourier modes vanish.
        stray = max(abs(np.mean(values * turns**n).real) for n in (1, 2))
        worst = max(ring, key=lambda estimate: estimate.error)
        return Estimate(values.real.mean(), worst.error + np.nan_to_num(stray), worst.status)

    def evaluate(self, x: float, t: float) -> Estimate:
        best = self.solve(x, t, MARGIN * self.tol)
        if best.error > self.allowed(best) and best.status is Status.MET:
            tighter = MARGIN**2 * self.tol * self.allowed(best) / best.error
            best = min(best, self.solve(x, t, tighter), key=lambda estimate: estimate.error)
        if best.error > self.allowed(best) and best.status not in INCURABLE:
            best = min(best, self.detour(x, t), key=lambda estimate: estimate.error)
        return best


@entry_point
def dress(
    conditions: Conditions,
    x: ArrayLike,
    t: ArrayLike,
    *,
    tol: float = 1e-10,
    max_unknowns: int = MAX_UNKNOWNS,
) -> Floats:
    """Return the solution Q(x, t) of KdV that the dressing method makes from V(k).

    With θ = ikx + 4ik³t, the row vector Φ → (1, 1) has the jump e^{-θσ₃} V e^{θσ₃}, and
    Q = 2i lim k ∂ₓΦ₁. The contour is used as given, so it must suit (x, t).

    Parameters
    ----------
    conditions : iterable of Segment, Ray, Arc, Circle, Ellipse and Residue
        The whole contour, with V(k) as each piece's jump. Residue matrices are conjugated in the
        same way. Neither depends on x or t.
    x, t : array_like
        They broadcast together. Each point is a problem of its own.
    tol : float
        The error to aim for, relative to the larger of |Q| and 1.
    max_unknowns : int
        As for `solve`.

    Returns
    -------
    ndarray
        Q, which satisfies Q_t + 6QQ_x + Q_xxx = 0.

    Raises
    ------
    ValueError
        If det V ≠ 1, if the contour or V lacks the symmetries in k → conj(k) and k → -conj(k),
        or as for `solve`.

    Warns
    -----
    AccuracyWarning
        If the estimated error of Q is above `tol` anywhere. Where no digit is left, Q is NaN.
    """
    pieces, residues = separate(conditions)
    xs, ts = finite_array("x", x), finite_array("t", t)
    try:
        xs, ts = np.broadcast_arrays(xs, ts)
    except ValueError:
        raise ValueError(f"x of shape {xs.shape} and t of {ts.shape} do not broadcast") from None
    problem = _Problem(
        [piece._curve() for piece in pieces],
        [Sampler(piece.jump, f"the jump of piece {i}") for i, piece in enumerate(pieces)],
        residues,
        tolerance(tol),
        count("max_unknowns", max_unknowns),
    )
    check_jumps(problem.curves, problem.samplers, problem.tol)
    check_residues(residues)

    q = np.empty(xs.shape)
    misses = []
    for index in np.ndindex(q.shape):
        where = f"at x = {xs[index]:g}, t = {ts[index]:g}"
        try:
            estimate = problem.evaluate(float(xs[index]), float(ts[index]))
        except ValueError as error:
            raise ValueError(f"{where}, {error}") from error
        q[index] = estimate.q.real
        if not estimate.error <= problem.allowed(estimate):
            misses.append((estimate.error, where))
    if misses:
        worst, where = max(misses)
        warn(
            f"Q misses tol = {tol:g} at {len(misses)} of {q.size} points; its estimated error is "
            f"{worst:.1e} {where}. Loosen tol, or choose a contour on which the jumps are smaller "
            "and oscillate less there",
            AccuracyWarning,
        )
    return q[()]
