"""Resonances far narrower than rounding: solitons under a step, and waves between troughs."""

import numpy as np
import pytest

import kdvrh
import oracles
from cases import assert_close, evaluate_noting_warning, sech
from kdvrh.spectral.radiation import source_of

KAPPA = 0.6


def soliton(x, t=0.0):
    return 2 * (KAPPA * sech(KAPPA * (x - 4 * KAPPA**2 * t))) ** 2


def under_a_step(distance, way=1):
    """The soliton at x = 0, and a unit step that it cannot climb."""
    return lambda x: (1 + np.tanh((way * x - distance) / 2)) / 2 + soliton(x)


def troughs(x):
    return -np.exp(-(((x - 14) / 7) ** 2)) - 1.3 * np.exp(-(((x + 14) / 6) ** 2))


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("distance", [10, 22])
def test_a_trapped_soliton_comes_back_at_the_start(distance, way):
    profile, x = under_a_step(distance, way), way * np.array([-12.0, -2.0, 0.3, 3.0])
    q = kdvrh.solve_step(profile)
    assert not len(q.solitons)
    assert_close(q(x, 0), profile(x), 1e-10)


@pytest.mark.parametrize(("distance", "x"), [(12, [-12.5, -10.0]), (40, [-40.0, 0.5])])
def test_a_low_soliton_far_from_a_steep_step(distance, x):
    def profile(y):
        return (1 + np.tanh(y)) / 2 + 0.5 * sech((y + distance) / 2) ** 2

    assert_close(kdvrh.solve_step(profile)(x, 0), profile(np.array(x)), 1e-10)


@pytest.mark.parametrize("way", [1, -1])
def test_it_travels_as_a_soliton_until_the_step_reaches_it(way):
    q, t = kdvrh.solve_step(under_a_step(150, way), tol=1e-8), way * 1.0
    x = 4 * KAPPA**2 * t + np.array([-4.0, -1.5, 0.4])
    # Only the step's shortest waves, of under 1e-9, have come so far.
    assert_close(q(x, t), soliton(x, t), 1e-8)


def test_its_derivatives_and_its_eigenfunction():
    profile, y = under_a_step(22), 0.7 + 1e-2 * np.arange(-2, 3)
    q = kdvrh.solve_step(profile)
    assert abs(q(0.7, 0, dx=1) - np.array([1, -8, 0, 8, -1]) @ profile(y) / 0.12) < 1e-8
    for k in np.sqrt(1 - KAPPA**2) + np.array([0.004j, 0.3j]):  # under the bridge, and over it
        psi = q.eigenfunction(k, y, 0)[:, 0] * np.exp(-1j * k * y)
        curvature = np.array([-1, 16, -30, 16, -1]) @ psi / 12e-4
        assert abs(curvature / psi[2] + profile(0.7) - 1 + k * k) < 1e-5


def test_two_deep_troughs_against_time_stepping():
    q, x, t = kdvrh.solve(troughs, tol=1e-8), np.linspace(-200, 100, 3072, endpoint=False), 1.0
    chosen = np.searchsorted(x, [-24, -12, -3, 9])
    assert_close(q(x[chosen], 0), troughs(x[chosen]), 1e-8)
    assert_close(q(x[chosen], t), oracles.step(troughs(x), 300, t, 1e-3)[chosen], 1e-8)


@pytest.mark.parametrize("side", [-1, 1])
def test_a_cut_profile_and_its_remainder_add_up(side):
    source = source_of(kdvrh.scatter(lambda x: np.exp(-(x**2)) - sech(x - 3)).radiation)
    k, edge = np.array([0.4 + 0.03j, 1.3 + 0.02j]), np.searchsorted(source.jost.edges, -1)
    whole = source.compiled
    parts = whole.split(side, edge, source.jost.edges[edge])
    total = sum(np.exp(part.log_jump(k, side)[0]) for part in parts)
    assert_close(total, np.exp(whole.log_jump(k, side)[0]), 1e-13)


def test_a_resonance_behind_one_thin_barrier():
    """It stands out little from the waves outside, among which the profile must not be cut."""

    def profile(x):
        return -0.0729 * np.exp(-(((x - 12.7) / 4.06) ** 2)) - 1.18 * sech((x + 12.7) / 3.84) ** 2

    q, x = kdvrh.solve(profile, tol=1e-8), np.array([-12.0, -3.0, 10.0])
    assert_close(q(x, 0), profile(x), 1e-8)
    assert_close(q(47.5, -84.3), kdvrh.solve(lambda y: profile(-y))(-47.5, 84.3), 1e-8)


def test_the_resonance_at_the_top_of_a_flat_trough():
    def profile(x):
        return -0.297 * (np.tanh((x + 49.6) / 3.46) - np.tanh((x - 49.6) / 3.46)) / 2

    x = np.array([-100.0, -50.0, -15.0])
    assert_close(kdvrh.solve(profile, tol=1e-4)(x, 0), profile(x), 3e-5)


def test_equal_wells_are_right_or_warn():
    def profile(x):
        return -2 * sum(sech((x - place) / 2) ** 2 for place in (-14, 0, 14))

    q = kdvrh.solve(profile, tol=1e-6)
    value, error, warned = evaluate_noting_warning(q, -7.0, 0)
    assert abs(value - profile(-7.0)) <= (error if warned else q.tolerance())
