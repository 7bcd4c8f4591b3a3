"""Large times against asymptotic formulas, with scattering data in closed form.

The tail is that of Deift and Zhou, with solitons (Grunert and Teschl, Math. Phys. Anal. Geom. 12,
Theorem 5.4) and with its Stokes correction:

    q = -a sin θ - a² (1 + cos 2θ) / (8 k²) + O(t^-3/2 log² t),   a² = 4νk / (3t),   x = -12k²t.
"""

import mpmath as mp
import numpy as np
import pytest

import kdvrh
from cases import evaluate_noting_warning, sech2

DIGITS = 30


class Sech2:
    """The scattering data of A sech²x."""

    def __init__(self, height):
        self.s = s = mp.sqrt(mp.mpf(height) + 0.25) - 0.5
        self.kappa = [s - j for j in range(int(mp.ceil(s)))] if height > 0 else []
        self.c = [
            2 * k * mp.gamma(s + k + 1) / (mp.factorial(j) * mp.gamma(k + 1) ** 2) / 2
            for j, k in enumerate(self.kappa)
        ]

    def reflection(self, k):
        s, ik = self.s, 1j * k
        transmission = mp.gammaprod([-s - ik, 1 + s - ik], [-ik, 1 - ik])
        return transmission * 1j * mp.sin(mp.pi * s) / mp.sinh(mp.pi * k)

    def log_tau(self, k):
        return -mp.log1p(abs(mp.sin(mp.pi * self.s) / mp.sinh(mp.pi * k)) ** 2)

    def tail(self, x, t):
        """Return the amplitude, the leading term and the correction."""
        k = mp.sqrt(-mp.mpf(x) / (12 * t))
        edge = self.log_tau(k)
        nu = -edge / (2 * mp.pi)
        # The integral of (log τ(z) - log τ(k)) / (z - k) over (-k, k), folded onto (0, k).
        integral = mp.quad(
            lambda z: (self.log_tau(z) - edge) * 2 * k / (z * z - k * k or 1), [0, k]
        )
        phase = 16 * t * k**3 - nu * mp.log(192 * t * k**3) + mp.pi / 4
        phase += mp.arg(mp.gamma(1j * nu)) - mp.arg(self.reflection(k)) - integral / mp.pi
        phase += 4 * sum(mp.atan(kappa / k) for kappa in self.kappa)
        a = mp.sqrt(4 * nu * k / (3 * t))
        return a, -a * mp.sin(phase), -a * a * (1 + mp.cos(2 * phase)) / (8 * k * k)

    def track(self, j, t):
        """Return the crest of soliton j, counted from the fastest; the profile is even."""
        k = self.kappa[j]
        shift = sum(2 * mp.log((other - k) / (other + k)) for other in self.kappa[:j])
        return mp.sign(t) * (mp.log(self.c[j] / (2 * k)) + shift) / (2 * k) + 4 * k * k * t


class Well(Sech2):
    """The scattering data of a box of height -1 on (-1, 1)."""

    def __init__(self):
        self.kappa = []

    def _coefficients(self, k):
        m = mp.sqrt(k * k - 1)
        sine = 2 * mp.sinc(2 * m)
        a = mp.exp(2j * k) * (mp.cos(2 * m) - 1j * (k * k + m * m) / (2 * k) * sine)
        return a, -1j * sine / (2 * k)

    def reflection(self, k):
        a, b = self._coefficients(k)
        return b / a

    def log_tau(self, k):
        return -mp.log1p(abs(self._coefficients(k)[1]) ** 2)


def case(height, tol=1e-10):
    if height == "well":
        return kdvrh.solve(lambda x: -1, support=(-1, 1), tol=tol), Well()
    return kdvrh.solve(sech2(height), tol=tol), Sech2(height)


@pytest.mark.parametrize(
    ("height", "tol"), [(-1, 1e-10), (3.2, 1e-10), (15, 1e-10), ("well", 1e-10), ("well", 1e-6)]
)
def test_the_tail_converges_at_its_rate(height, tol):
    scaled = []
    with mp.workdps(DIGITS):
        q, data = case(height, tol)
        for t in (1e4, 1e7):
            x = np.array([-12 * k * k * t + 1 / k for k in (0.09, 0.6, 1.7)])
            _, first, second = np.array([data.tail(place, t) for place in x], float).T
            for sign in (1, -1):
                values, estimate, _ = evaluate_noting_warning(q, sign * x, sign * t)
                rest = np.maximum(np.abs(values - first - second) - 3 * estimate, 0).max()
                scaled.append(rest * t**1.5 / np.log(t) ** 2)
    assert max(scaled[2:]) < 5 * min(scaled[:2]) < 5


@pytest.mark.parametrize("t", [1e4, -1e4, 1e8])
@pytest.mark.parametrize("height", [3.2, 15])
def test_the_solitons_follow_their_tracks(height, t):
    with mp.workdps(DIGITS):
        q, data = case(height)
        for j, kappa in enumerate(data.kappa):
            crest = data.track(j, t)
            x = float(crest) + np.array([-1.5, -0.66, 0, 0.66]) / float(kappa)
            exact = [float(2 * kappa**2 * mp.sech(kappa * (place - crest)) ** 2) for place in x]
            values, estimate, _ = evaluate_noting_warning(q, x, t)
            assert np.all(np.abs(values - exact) <= 3 * estimate)
