"""Scattering coefficients and transfer matrices against closed forms and ODE solvers."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import mpmath as mp
import numpy as np
import pytest
from scipy.integrate import solve_ivp

from kdvrh.profiles import make_profile
from kdvrh.scattering import Jost

K = np.array([0.3, 1, 3, 7, 20, 60, 1e3, 1e5, 0.2 + 0.1j, 3 + 0.3j, -2 + 1j, 30 + 50j, 300j])


def sech2(height):
    return Jost(make_profile(lambda x: height / np.cosh(x) ** 2))


def sech2_exact(height, ks):
    with mp.workdps(30):
        s = mp.sqrt(mp.mpf(height) + 0.25) - 0.5
        rows = [
            (
                mp.gamma(1 - ik) * mp.gamma(-ik) * mp.rgamma(-ik - s) * mp.rgamma(1 + s - ik),
                -mp.sin(mp.pi * s) / mp.sin(mp.pi * ik) if ik.imag else 0,
            )
            for ik in (1j * mp.mpc(k) for k in ks)
        ]
    return np.array(rows, complex).T


def reflection(jost, k):
    a, right, _ = jost.coefficients(k)
    return right / a * np.exp(-2j * k * (jost.edges[-1] + jost.profile.centre))


@pytest.mark.parametrize("height", [3.2, -0.7, -20])
def test_sech2_on_and_off_the_real_axis(height):
    jost = sech2(height)
    a, right, left = jost.coefficients(K)
    exact_a, exact_b = sech2_exact(height, K)
    allowed = 4e-15 * max(abs(height), 1) * np.maximum(np.abs(a), 1)
    assert np.all(np.abs(a - exact_a) < allowed)
    assert np.all(np.abs(right - exact_b * np.exp(2j * K * jost.edges[-1])) < allowed)
    assert np.all(np.abs(left + exact_b * np.exp(-2j * K * jost.edges[0])) < allowed)


def test_small_wavenumbers():
    k = np.array([1e-10, 1e-6, 1e-3])
    a, b = sech2_exact(3.2, k)
    jost = sech2(3.2)
    np.testing.assert_allclose(jost.coefficients(k)[0], a, rtol=1e-13)
    np.testing.assert_allclose(reflection(jost, k), b / a, rtol=0, atol=2e-15)


def test_a_weak_profile_keeps_relative_accuracy():
    k = np.array([1e-10, 1e-3, 0.3, 1])
    a, b = sech2_exact(1e-8, k)
    np.testing.assert_allclose(reflection(sech2(1e-8), k), b / a, rtol=1e-14)


@pytest.mark.parametrize("height", [1.5, -9.0, 400.0])
def test_box(height):
    jost = Jost(make_profile(lambda x: height, support=(-1, 1)))
    a, right, _ = jost.coefficients(K)
    with mp.workdps(30):
        for k, found_a, found_b in zip(map(mp.mpc, K), a, right, strict=True):
            p = mp.sqrt(k * k + height)
            sinc, turn = 2 * mp.sinc(2 * p), mp.exp(2j * k)
            exact_a = turn * (mp.cos(2 * p) - 0.5j * (k * k + p * p) / k * sinc)
            exact_b = turn * 0.5j * height / k * sinc
            allowed = 2e-15 * max(1, abs(height) ** 0.5) * max(1, abs(exact_a))
            assert abs(found_a - exact_a) < allowed
            assert abs(found_b - exact_b) < allowed


def test_gaussian_reference_value():
    jost = Jost(make_profile(lambda x: 1.2 * np.exp(-(x**2))))
    assert abs(reflection(jost, np.array(0.1)) - (-0.9651837057640 + 0.0680187336119j)) < 1e-13


def lopsided(x):
    return 1.5 * np.exp(-(((x - 1) / 1.5) ** 2)) - 0.7 * np.exp(-(((x + 2) / 2) ** 2))


@pytest.mark.parametrize("k2", [0, 0.7, -0.2, 2 + 0.5j, 2 - 0.5j])
def test_transfer_matrix_against_an_ode_solver(k2):
    jost = Jost(make_profile(lopsided, support=(-4, 3)))
    flow = solve_ivp(
        lambda x, m: np.concatenate([m[2:], -(k2 + lopsided(x)) * m[:2]]),
        (-4, 3),
        np.eye(2, dtype=complex).ravel(),
        "DOP853",
        rtol=1e-13,
        atol=1e-14,
    )
    np.testing.assert_allclose(jost.transfer(k2).ravel(), flow.y[:, -1], rtol=0, atol=2e-11)


def test_the_left_coefficient_is_that_of_the_mirrored_profile():
    _, _, left = Jost(make_profile(lopsided, support=(-4, 3))).coefficients(K)
    _, right, _ = Jost(make_profile(lambda x: lopsided(-x), support=(-3, 4))).coefficients(K)
    np.testing.assert_allclose(left, -right, rtol=0, atol=1e-14)


def test_transmission_through_a_wide_barrier_is_relatively_accurate():
    k = np.linspace(0.01, 2, 40)
    a, right, _ = Jost(make_profile(lambda x: -1.2 * np.exp(-((x / 4) ** 2)))).coefficients(k)
    assert np.abs(a).max() > 1e5
    np.testing.assert_allclose(np.abs(a) ** 2, 1 + np.abs(right) ** 2, rtol=1e-14)


def test_limits_at_zero():
    assert sech2(1.999).at_zero() == sech2(2.001).at_zero() == sech2(1e-8).at_zero() == (-1, 0)
    assert sech2(2).at_zero() == pytest.approx((0, -1), abs=1e-12)
    assert sech2(6).at_zero() == pytest.approx((0, 1), abs=1e-12)
    assert sech2(420).at_zero() == pytest.approx((0, 1), abs=1e-10)


def test_a_lopsided_resonance():
    # ψ = 2 + tanh x solves the problem at k = 0, and rises from 1 to 3.
    jost = Jost(make_profile(lambda x: 2 * np.tanh(x) / np.cosh(x) ** 2 / (2 + np.tanh(x))))
    assert jost.at_zero() == pytest.approx((0.8, 0.6), abs=1e-13)
    assert reflection(jost, np.array(1e-6)) == pytest.approx(0.8, abs=1e-5)


@pytest.mark.parametrize(
    ("q0", "top"),
    [
        (lambda x: 3.2 / np.cosh(x) ** 2, 12),
        (lambda x: 1e-8 / np.cosh(x) ** 2, 12),
        (lambda x: 1.0 * (np.abs(x) < 1), 3000),
        (lambda x: np.exp(-np.abs(x - 0.3)), 500),
        (lambda x: np.sqrt(np.maximum(1 - x * x, 0)), 500),
        (lambda x: np.cos(20 * x) * np.exp(-((x / 20) ** 2)), 10.3),
        (lambda x: np.exp(-x * x) + 1e-6 * np.cos(50 * x) * np.exp(-((x / 5) ** 2)), 26),
        (lambda x: np.exp(-x * x) + np.exp(-((x - 300) ** 2)), 5),
    ],
)
def test_envelope_bounds_the_reflection(q0, top):
    jost = Jost(make_profile(q0))
    k, bound, _ = jost.envelope
    assert np.all(np.diff(k) > 0)
    assert np.all(np.diff(bound) <= 0)
    assert bound[-1] < 1e-15
    s = np.random.default_rng(0).uniform(k[0], top, 1500)
    size = np.abs(reflection(jost, s))
    assert np.all(size <= bound[np.searchsorted(k, s, "right") - 1] + 1e-16)


def test_envelope_is_not_wasteful():
    k, bound, _ = sech2(3.2).envelope
    a, b = sech2_exact(3.2, k[k < 9])
    assert np.all(bound[k < 9] < 5 * np.abs(b / a))


def test_pickling_and_threads_change_nothing():
    jost = sech2(3.2)
    copy = pickle.loads(pickle.dumps(jost))
    assert not copy.profile.edges.flags.writeable
    with ThreadPoolExecutor(4) as pool:
        for result in pool.map(copy.coefficients, [K] * 8):
            np.testing.assert_array_equal(result, jost.coefficients(K))


def test_limits_on_size():
    with pytest.raises(ValueError, match="too large"):
        sech2(1e12)
    with pytest.raises(ValueError, match="too deep"):
        sech2(-1e5).coefficients(K)
