"""V(k) for solitons, gaps and radiation, on contours that cover all four quadrants."""

import numpy as np

from kdvrh import rhp


def residues(kappa, position):
    c = 2 * kappa * np.exp(2 * kappa * position)
    return [
        rhp.Residue(1j * kappa, [[0, 0], [1j * c, 0]]),
        rhp.Residue(-1j * kappa, [[0, -1j * c], [0, 0]]),
    ]


def circles(kappa, position, radius=0.1):
    """The same soliton, with its poles divided out of Φ inside two circles."""
    c = 2 * kappa * np.exp(2 * kappa * position)
    return [
        rhp.Circle(1j * kappa, radius, lambda k: [[1, 0], [-1j * c / (k - 1j * kappa), 1]]),
        rhp.Circle(
            -1j * kappa, radius, lambda k: [[1, -1j * c / (k + 1j * kappa)], [0, 1]], clockwise=True
        ),
    ]


def ellipses(gap, phase, margin=0.1):
    """A gap and its mirror image, with a local solution divided out of Φ inside each ellipse."""

    def around(b, a, turn):
        def jump(k):
            r = ((k - b) / (k - a)) ** 0.25
            even, odd = (r + 1 / r) / 2, (r - 1 / r) / 2
            return [[even, odd / turn], [odd * turn, even]]

        half = abs(a - b) / 2
        return rhp.Ellipse((a + b) / 2, np.hypot(half, margin), margin, jump)

    b, a = gap
    return [around(b, a, np.exp(1j * phase)), around(-b, -a, np.exp(-1j * phase))]


def line(reflection, reach):
    def jump(k):
        rho = reflection(k.real)
        return [[1 - abs(rho) ** 2, -np.conj(rho)], [rho, 1]]

    return [rhp.Segment(-reach, reach, jump)]
