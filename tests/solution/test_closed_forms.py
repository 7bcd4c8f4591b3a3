"""Solitons and finite-genus waves, against determinants, elliptic functions and Dubrovin."""

import mpmath as mp
import numpy as np
import pytest

import oracles
from cases import GAPS, assert_close, assert_honest
from kdvrh import Background, Solitons, Solution


def cnoidal(b, a, phase, x, t):
    with mp.workdps(50):
        b, a = mp.mpf(b), mp.mpf(a)
        m = 1 - (b / a) ** 2
        shift = 2 * a * (a * a + b * b) * t + mp.ellipk(m) * phase / mp.pi
        values = [m * a * a * (2 * mp.ellipfun("cn", a * y + shift, m) ** 2 - 1) for y in x]
    return np.array(values, float)


@pytest.mark.parametrize("t", [0, 1e-9, -3, 1e3])
@pytest.mark.parametrize("position", [0.5, -1e6])
def test_one_soliton(t, position):
    offsets = np.arange(-20, 20, 0.25)
    q = Solution(solitons=Solitons(1.5, position))
    x = position + 9 * t + offsets
    exact = 4.5 / np.cosh(1.5 * ((x - position) - 9 * t)) ** 2
    assert_close(q(x, t), exact, 1e-11)


def test_solitons_may_come_in_any_order_and_by_norming_constant():
    by_place = Solitons([2, 0.5], [1, -3])
    assert by_place.kappa.tolist() == [0.5, 2]
    assert_close(by_place.log_c, [-3, np.log(4) + 4], 1e-15)
    assert_close(Solitons([0.5, 2], log_c=by_place.log_c).position, [-3, 1], 1e-15)


@pytest.mark.parametrize(("count", "points"), [(3, 12), (10, 6), (40, 2)])
def test_many_solitons(count, points):
    rng = np.random.default_rng(count)
    solitons = Solitons(rng.uniform(0.2, 2, count), rng.uniform(-3, 3, count))
    x, t = rng.uniform(-count, 3, points), rng.uniform(-1, 1, points)
    c = np.exp(solitons.log_c)
    exact = [oracles.solitons(solitons.kappa, c, *at, 250) for at in zip(x, t, strict=True)]
    assert_close(Solution(solitons=solitons)(x, t), exact, 1e-11)


def test_a_dense_gas_with_close_eigenvalues():
    rng = np.random.default_rng(0)
    solitons = Solitons(rng.uniform(0.5, 2, 60), rng.uniform(-10, 0, 60))
    x, t = rng.uniform(-120, 0, 2000), rng.uniform(0, 1, 2000)
    values, estimate = Solution(solitons=solitons).evaluate(x, t)
    assert estimate.max() < 1e-11
    i = np.argmax(estimate)
    exact = oracles.solitons(solitons.kappa, np.exp(solitons.log_c), x[i], t[i], 250)
    assert values[i] == pytest.approx(exact, abs=1e-12)


def test_two_hundred_solitons_make_one_hump():
    n = 200
    log_c = [
        float(mp.log(j * mp.factorial(n + j) / (mp.factorial(j) ** 2 * mp.factorial(n - j))))
        for j in range(1, n + 1)
    ]
    q = Solution(solitons=Solitons(np.arange(1, n + 1), log_c=log_c))
    x = np.array([-3, -0.7, 0, 0.01, 0.4, 2])
    estimate = assert_honest(q, x, 0, n * (n + 1) / np.cosh(x) ** 2)
    assert estimate.max() < q.tol * q.amplitude


@pytest.mark.parametrize("b", [0.999, 0.7, 0.1, 1e-3, 1e-5])  # down to m = 1 - 1e-10
@pytest.mark.parametrize("t", [0, -0.7, 50])
def test_cnoidal_wave(b, t):
    x = np.linspace(-12, 12, 13)
    q = Solution(background=Background([(1.3 * b, 1.3)], [0.4]))
    estimate = assert_honest(q, x, t, cnoidal(1.3 * b, 1.3, 0.4, x, t))
    assert estimate.max() < q.tol * q.amplitude


@pytest.mark.parametrize("t", [1e5, -1e8])
def test_the_estimate_covers_the_rounding_of_a_large_phase(t):
    x = np.linspace(0, 5, 9)
    q = Solution(background=Background([(0.6, 1.3)], [0.4]))
    assert assert_honest(q, x, t, cnoidal(0.6, 1.3, 0.4, x, t)).max() < 1e-12 * abs(t)


@pytest.mark.parametrize(
    "gaps",
    [
        GAPS,
        [(0.2, 0.7), (0.71, 1.2), (1.5, 1.6)],
        [(0.5, 0.9), (1.4, 1.4 + 1e-12)],
        [(0.4 * j, 0.4 * j + 0.2 / j) for j in range(1, 9)],
    ],
)
def test_dubrovins_equations(gaps):
    x, t = [0.0, 1.7, -3.1], [0.03, -0.02, 0.0]
    exact = [oracles.finite_gap(gaps, *at) for at in zip(x, t, strict=True)]
    assert_close(Solution(background=Background(gaps))(x, t), exact, 1e-10)


def test_genus_two_hundred():
    j = np.arange(1, 201)
    gaps = np.column_stack([j / 20, j / 20 + 0.02 / j])
    x, t = [0.0, 0.3, -0.1], [0.0, 0.0, 1e-3]
    exact = [oracles.finite_gap(gaps, *at) for at in zip(x, t, strict=True)]
    assert_close(Solution(background=Background(gaps))(x, t), exact, 1e-10)


def test_a_gap_of_width_1e_minus_12_is_a_sine_wave():
    b, a = 2.5, 2.5 + 1e-12
    x, t = np.linspace(0, 3, 11), 0.2
    wave = (a - b) * (a + b) * np.cos((a + b) * x + (a + b) ** 3 * t + 0.3)
    assert_close(Solution(background=Background([(b, a)], [0.3]))(x, t), wave, 1e-21)


def test_no_parts_is_a_constant():
    assert Solution()(3.0, 1.0) == 0
    assert Solution(background=Background([], level=-2))(np.zeros(2), 1.0).tolist() == [-2, -2]
