"""The functions p(k) and w(k) that replace k and 4k³ on a finite-genus background.

Each is its free value plus odd Cauchy transforms over the gaps, chosen so that its real part is
constant on every gap and it stays bounded at the edges.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from .. import _core
from .._types import Complexes, Floats

EPSILON = float(np.finfo(float).eps)
MOST_UNKNOWNS = 12_000  # the dense system then takes about a gigabyte
ACCURACY = 2e-16  # p and w are multiplied by x and t, so they get every digit


def clearances(gaps: Floats) -> Floats:
    """Return the distance from each edge to the next singularity, as rows (below, above)."""
    lower, upper = gaps.T
    bands = lower[1:] - upper[:-1]
    # The first gap faces its mirror image; beyond the last, anything is as far as the origin.
    return np.column_stack([np.append(lower[:1], bands), np.append(bands, upper[-1:])])


def cubic_rise(anchor: Floats | float, offset: Any) -> Any:  # noqa: ANN401
    """Return 4(anchor + offset)³ - 4·anchor³ without cancellation."""
    return 4 * offset * (3 * anchor * (anchor + offset) + offset * offset)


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
        poles = [
            _core.Gap.choose_poles(a - b, below, above, ACCURACY, 2)
            for (b, a), (below, above) in zip(gaps, clearances(gaps), strict=True)
        ]
        self._ends = np.cumsum([0] + [len(each) for each in poles])
        if self._ends[-1] > MOST_UNKNOWNS:
            raise ValueError(
                f"these gaps need {self._ends[-1]} unknowns, and the limit is {MOST_UNKNOWNS}; "
                "use fewer gaps"
            )
        self._bases = [_core.Gap(b, a, each) for (b, a), each in zip(gaps, poles, strict=True)]
        nodes = [basis.nodes() for basis in self._bases]
        self._anchors = np.concatenate([np.empty(0)] + [anchors for anchors, _ in nodes])
        self._offsets = np.concatenate([np.empty(0, complex)] + [offsets for _, offsets in nodes])
        weights = np.concatenate([np.empty(0)] + [basis.weights() for basis in self._bases])

        lower, upper = gaps.T
        base = np.repeat(lower, np.diff(self._ends))
        rise = (self._anchors - base) + self._offsets.real
        self._densities, constants = self._flatten(np.column_stack([rise, cubic_rise(base, rise)]))
        self.p_gaps = lower + constants[:, 0]
        self.w_gaps = 4 * lower**3 + constants[:, 1]
        self.p_residue = -float(weights @ self._densities[:, 0]) / np.pi
        size = upper + 4 * np.cumsum(upper - lower)
        self.p_error = EPSILON * size
        self.w_error = EPSILON * 4 * (upper**2 * size + np.abs(constants[:, 1]))

    def _flatten(self, data: Floats) -> tuple[Floats, Floats]:
        """Find the densities that make `data` constant on each gap, and those constants."""
        count, genus = len(self._anchors), len(self.gaps)
        matrix = np.zeros((count + genus, count + genus), order="F")
        for j, (first, last) in enumerate(pairwise(self._ends)):
            basis = self._bases[j]
            direct = basis.rows(self._anchors, self._offsets)
            direct[first:last] = basis.node_rows()
            matrix[:count, first:last] = (basis.rows(-self._anchors, -self._offsets) - direct).imag
            matrix[first:last, count + j] = -1
            edge = basis.edge_row()
            matrix[count + j, first:last] = edge / np.abs(edge).max()
        answer = np.linalg.solve(matrix, np.vstack([-data, np.zeros((genus, data.shape[1]))]))
        return answer[:count], answer[count:]

    def _transform(self, densities: Floats, anchor: float, offsets: Complexes) -> Complexes:
        total = np.zeros((len(offsets), densities.shape[1]), complex)
        anchors = np.full(len(offsets), anchor)
        for basis, (first, last) in zip(self._bases, pairwise(self._ends), strict=True):
            rows = basis.rows(anchors, offsets) - basis.rows(-anchors, -offsets)
            total += 1j * np.einsum("ij,jk->ik", rows, densities[first:last])
        return total

    def flatten(
        self, data: Callable[[Complexes], Floats], k: Complexes
    ) -> tuple[Floats, Complexes]:
        """Let the columns of `data` take the place of k in p.

        Return their constants on the gaps, and at `k` what is added to them.
        """
        densities, constants = self._flatten(data(self._anchors + self._offsets))
        return constants, self._transform(densities, 0.0, k)

    def corrections(self, anchor: float, offsets: Complexes) -> tuple[Complexes, Complexes]:
        """Return p - k and w - 4k³ at k = anchor + offsets; on a gap, their real parts."""
        p, w = self._transform(self._densities, anchor, offsets.ravel()).T
        return p.reshape(offsets.shape), w.reshape(offsets.shape)
