"""Even functions on (-K, K) that end like a square root, with their Hilbert transforms."""

import numpy as np

from .._support.types import Complexes, Floats

DEGREE = 5  # u must be right to a unit where it is a million
MIRRORED = 8  # values that are reflected about zero, to make a spline even
GAUSS = np.polynomial.legendre.leggauss(4)  # on each cell


class Splines:
    """√(K² - k²) times a spline, known by its values at the middles of cells from 0 to K."""

    def __init__(self, edges: Floats) -> None:
        from scipy.interpolate import make_interp_spline

        self.edges, self.middles = edges, (edges[1:] + edges[:-1]) / 2
        self._end = end = edges[-1]
        values = np.diag(1 / np.sqrt((end - self.middles) * (end + self.middles)))
        mirror = slice(MIRRORED - 1, None, -1)
        self._spline = make_interp_spline(
            np.append(-self.middles[mirror], self.middles),
            np.vstack([values[mirror], values]),
            DEGREE,
        )
        angles = np.arcsin(edges / end)
        halves = np.diff(angles)[:, None] / 2
        angles = (angles[:-1, None] + halves * (1 + GAUSS[0])).ravel()
        self._nodes = end * np.sin(angles)
        self._weights = (halves * GAUSS[1]).ravel() * (end * np.cos(angles)) ** 2 / np.pi
        self._at_nodes = self._spline(self._nodes)

    def __call__(self, k: Floats | Complexes) -> Complexes:
        """Return the matrix from the values to u + iHu at k, or to its continuation upwards."""
        kernel = (
            self._weights
            * 2
            * k[:, None]
            / ((k[:, None] - self._nodes) * (k[:, None] + self._nodes))
        )
        # The spline's value below each k is taken out, which leaves nothing singular to sum.
        root = np.sqrt(k - self._end + 0j) * np.sqrt(k + self._end + 0j)
        below = self._spline(np.minimum(k.real, self._end))
        return 1j * (kernel @ self._at_nodes + (k - root - kernel.sum(axis=1))[:, None] * below)
