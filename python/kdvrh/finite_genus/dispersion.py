"""The functions p(k) and w(k) that replace k and 4k³ on a finite-genus background.

Each is its free value plus odd Cauchy transforms over the gaps, chosen so that its real part is
constant on every gap and it stays bounded at the edges.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from .. import _core
from .._support.constants import EPSILON
from .._support.frozen import cached_property
from .._support.types import Complexes, Floats

MOST_UNKNOWNS = 12_000  # the dense system then takes about a gigabyte
# p and w are multiplied by x and t, so they get every digit. The constants converge faster.
POINTWISE_ACCURACY = 2e-16
CONSTANTS_ACCURACY = 1e-10
FEW_GAPS = 4  # for so few, setting up a second system costs more than a larger one does
NARROW = 1e-3  # of its place; every pole of such a gap is as good as one at infinity


def clearances(gaps: Floats) -> Floats:
    """Return the distance from each edge to the next singularity, as rows (below, above)."""
    lower, upper = gaps.T
    bands = lower[1:] - upper[:-1]
    # The first gap faces its mirror image; beyond the last, anything is as far as the origin.
    return np.column_stack([np.append(lower[:1], bands), np.append(bands, upper[-1:])])


def _cubic_rise(anchor: Floats | float, offset: Any) -> Any:  # noqa: ANN401
    """Return 4(anchor + offset)³ - 4·anchor³ without cancellation."""
    return 4 * offset * (3 * anchor * (anchor + offset) + offset * offset)


def thinness(gaps: Floats) -> Floats:
    """Return the logarithm of each gap's width over the nearer band's; rounding grows with it."""
    return np.log1p((gaps[:, 1] - gaps[:, 0]) / clearances(gaps).min(axis=1))


class _Flattener:
    """Finds the odd transforms that make a function's real part constant on each gap."""

    def __init__(self, gaps: Floats, accuracy: float) -> None:
        lower, self._upper = gaps.T
        poles = [
            # 4k³ has a triple pole at infinity, where the basis alone has a simple one.
            [1.0] * (2 if a - b > NARROW * a else 0)
            + _core.Gap.choose_poles(a - b, below, above, accuracy, 2)
            for (b, a), (below, above) in zip(gaps, clearances(gaps), strict=True)
        ]
        self._ends = np.cumsum([0] + [len(each) for each in poles])
        if self._ends[-1] > MOST_UNKNOWNS:
            raise ValueError(
                f"these gaps need {self._ends[-1]} unknowns, and the limit is {MOST_UNKNOWNS}; "
                "use fewer gaps"
            )
        self.bases = [_core.Gap(b, a, each) for (b, a), each in zip(gaps, poles, strict=True)]
        # The conditions are imposed at the dual nodes, and then at each upper edge.
        nodes = [basis.dual_nodes() for basis in self.bases]
        self.anchors = np.concatenate([*(anchors for anchors, _ in nodes), self._upper])
        self.offsets = np.concatenate([*(offsets for _, offsets in nodes), 0j * self._upper])
        self.weights = np.concatenate([np.empty(0), *(basis.weights() for basis in self.bases)])
        self._lower = np.append(np.repeat(lower, np.diff(self._ends)), lower)

    def solve(self, data: Floats) -> tuple[Floats, Floats]:
        """Return the densities and the constants, for columns of values at the conditions."""
        count = self._ends[-1]
        matrix = np.zeros((len(data), len(data)), order="F")
        for j, (first, last) in enumerate(pairwise(self._ends)):
            basis = self.bases[j]
            direct = basis.rows(self.anchors, self.offsets)
            # A density that is bounded at the edge gives the plain Gauss sum there.
            anchors, offsets = basis.nodes()
            distances = anchors - self._upper[j] + offsets
            direct[count + j] = basis.weights() / distances / (2j * np.pi)
            matrix[:, first:last] = (basis.rows(-self.anchors, -self.offsets) - direct).imag
            matrix[first:last, count + j] = matrix[count + j, count + j] = -1
        answer = np.linalg.solve(matrix, -data)
        return answer[:count], answer[count:]

    @cached_property
    def free_waves(self) -> tuple[Floats, Floats]:
        """The solution for k and 4k³, each less its value at the gap's lower edge."""
        rise = (self.anchors - self._lower) + self.offsets.real
        return self.solve(np.column_stack([rise, _cubic_rise(self._lower, rise)]))

    def transform(self, densities: Floats, anchor: float, offsets: Complexes) -> Complexes:
        """Return what each column of densities adds at k = anchor + offsets."""
        total = np.zeros((len(offsets), densities.shape[1]), complex)
        anchors = np.full(len(offsets), anchor)
        for basis, (first, last) in zip(self.bases, pairwise(self._ends), strict=True):
            rows = basis.rows(anchors, offsets) - basis.rows(-anchors, -offsets)
            total += 1j * np.einsum("ij,jk->ik", rows, densities[first:last])
        return total


class Dispersion:
    """p and w for a set of gaps, given as rows (b, a).

    Attributes
    ----------
    p_gaps, w_gaps : ndarray
        The real parts on each gap.
    p_error, w_error : ndarray
        Bounds on their rounding errors.
    p_residue : float
        The coefficient of 1/k in p.
    """

    def __init__(self, gaps: Floats) -> None:
        self.gaps = gaps
        lower, upper = gaps.T
        flattener = (
            self._pointwise if len(gaps) <= FEW_GAPS else _Flattener(gaps, CONSTANTS_ACCURACY)
        )
        densities, constants = flattener.free_waves
        self.p_gaps = lower + constants[:, 0]
        self.w_gaps = 4 * lower**3 + constants[:, 1]
        self.p_residue = -float(flattener.weights @ densities[:, 0]) / np.pi
        size = upper + np.cumsum((upper - lower) * (4 + thinness(gaps)))
        self.p_error = EPSILON * size
        self.w_error = EPSILON * 4 * (upper**2 * size + np.abs(constants[:, 1]))

    @cached_property
    def _pointwise(self) -> _Flattener:
        return _Flattener(self.gaps, POINTWISE_ACCURACY)

    def flatten(
        self, data: Callable[[Complexes], Floats], k: Complexes
    ) -> tuple[Floats, Complexes]:
        """Let the columns of `data` take the place of k in p.

        Return their constants on the gaps, and at `k` what is added to them.
        """
        flattener = self._pointwise
        densities, constants = flattener.solve(data(flattener.anchors + flattener.offsets))
        return constants, flattener.transform(densities, 0.0, k)

    @cached_property
    def transform(self) -> _core.GapTransform:
        """What the gaps add to k and to 4k³."""
        flattener = self._pointwise
        return _core.GapTransform(flattener.bases, *flattener.free_waves[0].T)

    def corrections(self, anchor: float, offsets: Complexes) -> tuple[Complexes, Complexes]:
        """Return p - k and w - 4k³ at k = anchor + offsets; on a gap, their real parts."""
        p, w = self.transform(anchor, offsets).T
        return p.reshape(offsets.shape), w.reshape(offsets.shape)
