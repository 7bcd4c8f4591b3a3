"""The Riemann-Hilbert problem for Painlevé II, u'' = xu + 2u³."""

import numpy as np

from kdvrh import rhp

HASTINGS_MCLEOD = (-1j, 0, 1j)
HASTINGS_MCLEOD_AT_ZERO = 0.36706155154807807


def rays(stokes, x):
    def jump(index, s):
        if index % 2 == 0:
            return lambda z: [[1, 0], [s * np.exp(8j / 3 * z**3 + 2j * x * z), 1]]
        return lambda z: [[1, s * np.exp(-8j / 3 * z**3 - 2j * x * z)], [0, 1]]

    multipliers = [*stokes, *(-s for s in stokes)]
    return [
        rhp.Ray(0, np.pi / 6 + index * np.pi / 3, jump(index, s))
        for index, s in enumerate(multipliers)
        if s
    ]


def solve(stokes, x, tol=1e-12):
    """Return u(x) and the solution that it came from."""
    phi = rhp.solve(rays(stokes, x), tol=tol)
    return 2 * phi.coefficient(1)[0, 1], phi
