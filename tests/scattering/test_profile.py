"""Profiles from callables and from samples: accuracy, honest estimates and bad input."""

import math

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from kdvrh.profiles import make_profile


def hump(x):
    return 3.2 / np.cosh(np.minimum(np.abs(x), 300)) ** 2


def distance(profile, q0, lo, hi):
    x = np.random.default_rng(0).uniform(lo, hi, 20_000)
    return np.abs(profile(x - profile.centre) - q0(x)).max()


@pytest.mark.parametrize(
    ("q0", "lo", "hi"),
    [
        (hump, -30, 30),
        (lambda x: 1 - np.tanh(x) ** 2, -30, 30),
        (lambda x: np.sinh(x) / np.cosh(x) ** 3, -30, 30),
        (lambda x: np.sin(x) / x * np.exp(-x * x), -8, 8),
        (lambda x: 1 / (1 + x**4), -50, 50),
        (lambda x: np.exp(-x * x) + np.exp(-((x - 3000) ** 2)), 2990, 3010),
        (lambda x: hump(x) + 1e-6 * np.exp(-((x + 500) ** 2)), -510, -490),
        (lambda x: hump(x) + np.exp(-(((x - 3.3) / 0.003) ** 2)), 3.2, 3.4),
        (lambda x: np.exp(-((x / 1e-6) ** 2)), -1e-5, 1e-5),
        (lambda x: np.exp(-((x / 1e6) ** 2)), -1e7, 1e7),
        (lambda x: np.where(np.abs(x) < 1, np.exp(-1 / np.abs(1 - x * x)), 0), -2, 2),
    ],
)
def test_smooth_callables_are_located_and_resolved(q0, lo, hi):
    profile = make_profile(q0)
    assert distance(profile, q0, lo, hi) <= 2 * profile.error < 2e-14 * profile.amplitude
    assert profile.sample_error == 0


def test_scalar_callables():
    profile = make_profile(lambda x: 3.2 / math.cosh(x) ** 2)
    assert distance(profile, hump, -30, 30) < 4e-15
    assert make_profile(lambda x: 2 if 0 < x < 1 else 0)(0) == 2


def test_cost_does_not_depend_on_units():
    counts = [len(make_profile(lambda x, s=s: s * s * hump(s * x)).peaks) for s in (1e-3, 1, 1e3)]
    assert max(counts) <= 26


def test_centre_balances_the_profile():
    assert make_profile(lambda x: hump(x - 7.3)).centre == pytest.approx(7.3, abs=0.1)
    assert make_profile(lambda x: hump(x) + hump(x - 200)).centre == pytest.approx(100, abs=1)


@pytest.mark.parametrize("given", [True, False])
@pytest.mark.parametrize(
    ("q0", "points", "cells"),
    [
        (lambda x: 1.0 * (np.abs(x - 0.1) < 1.3), [-1.2, 1.4], 1),
        (lambda x: 1.0 * (np.abs(x) <= 1), [-1, 1], 8),
        (lambda x: np.maximum(1 - np.abs(x - 0.3), 0), [-0.7, 0.3, 1.3], 2),
        (lambda x: np.exp(-np.abs(x - 0.3)), [0.3], 16),
        (lambda x: np.exp(-x * x) * (1 + (x > 1e-4)), [1e-4], 16),
        (lambda x: np.maximum(1 - (x / 1.1) ** 2, 0) ** 2, [-1.1, 1.1], 4),
    ],
)
def test_jumps_and_kinks(q0, points, cells, given):
    profile = make_profile(q0, breakpoints=points if given else None)
    assert len(profile.peaks) <= cells
    assert distance(profile, q0, -3, 3) < 1e-14
    assert profile.error < 1e-14


def test_a_noisy_callable_reports_its_noise():
    profile = make_profile(lambda x: hump(x).astype(np.float32))
    assert distance(profile, hump, -20, 20) <= profile.error < 1e-6


@pytest.mark.parametrize(
    ("count", "wanted"), [(61, 0.1), (201, 1e-5), (801, 1e-12), (50_001, 1e-13)]
)
@pytest.mark.parametrize("uneven", [False, True])
def test_smooth_samples(count, wanted, uneven):
    x = np.linspace(-20, 20, count)
    if uneven:
        x += np.random.default_rng(1).uniform(-0.2, 0.2, count) * (x[1] - x[0])
    profile = make_profile(hump(x), x)
    estimate = profile.error + profile.sample_error
    assert distance(profile, hump, -20, 20) <= estimate
    assert distance(profile, hump, -20, 20) < wanted
    assert estimate < 30 * wanted
    assert len(profile.peaks) <= 64


def test_noisy_samples_get_the_cubic_spline():
    random = np.random.default_rng(2)
    x = np.linspace(-8, 8, 101) + random.uniform(-0.05, 0.05, 101)
    values = hump(x) + 0.02 * random.normal(size=101)
    for profile in make_profile(values, x), make_profile(values[::-1], x[::-1], tol=1e-4):
        assert distance(profile, CubicSpline(x, values), x[0], x[-1]) < 1e-14
        assert distance(profile, hump, x[0], x[-1]) < profile.sample_error < 0.5
        assert profile(x[-1] + 0.01 - profile.centre) == 0


@pytest.mark.parametrize(
    ("store", "step"),
    [
        (lambda q: q.astype(np.float32), 2e-7),
        (lambda q: q + np.random.default_rng(3).uniform(-1e-3, 1e-3, q.size), 1e-3),
    ],
)
def test_dense_noisy_samples_are_compressed(store, step):
    x = np.linspace(-20, 20, 40_001)
    profile = make_profile(store(hump(x)), x)
    assert len(profile.peaks) < 30
    assert distance(profile, hump, -20, 20) < profile.sample_error < 6 * step


def test_compression_keeps_to_the_tolerance():
    x = np.linspace(-20, 20, 20_001)
    loose, tight = (make_profile(hump(x), x, tol=tol) for tol in (1e-4, 1e-12))
    assert len(loose.peaks) < len(tight.peaks) < 30
    assert distance(loose, hump, -20, 20) <= 1.1 * loose.error <= 1.1 * 3.2e-4 / 30
    assert distance(tight, hump, -20, 20) <= 3.2e-12 / 30


def test_integer_samples():
    x = np.arange(-100, 101)
    profile = make_profile(np.round(100 * hump(x / 10)).astype(int), x)
    assert distance(profile, lambda x: 100 * hump(x / 10), -100, 100) < profile.sample_error < 3


def test_ends_that_are_not_zero_count_as_error():
    x = np.linspace(-4, 4, 400)
    assert make_profile(hump(x), x).sample_error == hump(4.0)
    assert make_profile(hump(x), x, support=(-4, 4)).sample_error < 1e-12


def test_samples_far_from_the_origin():
    y = np.arange(-640, 641) / 32
    profile = make_profile(hump(y), 2**20 + y)
    assert (
        np.abs(profile(y[1:] - 1 / 64 + (2**20 - profile.centre)) - hump(y[1:] - 1 / 64)).max()
        < 1e-13
    )


@pytest.mark.parametrize("count", [2, 3, 4, 5, 6, 7, 12])
def test_few_samples(count):
    x = np.linspace(0, 1, count)
    profile = make_profile(1 + x, x, support=(0, 1))
    assert distance(profile, lambda x: 1 + x, 0, 1) < 2e-15


def test_breakpoints_split_the_spline():
    def q0(x):
        return np.exp(-np.abs(x)) + 1.0 * (np.abs(x - 2) < 0.52)

    x = np.linspace(-36, 36, 1441)
    profile = make_profile(q0(x), x, breakpoints=[0, 1.48, 2.52])
    assert distance(profile, q0, -5, 5) <= profile.error + profile.sample_error < 1e-9


def test_the_zero_profile():
    for profile in make_profile([0, 0, 0], [0, 1, 2]), make_profile(lambda x: 0, support=(0, 1)):
        assert profile.amplitude == profile.error == profile(0.3) == 0


GRID = np.linspace(-9, 9, 50)


@pytest.mark.parametrize(
    ("q0", "options", "error", "message"),
    [
        ([0, np.nan, 0], {"x": [0, 1, 2]}, ValueError, "q0 is nan at index 1"),
        ([0, 1, 0], {"x": [0, np.inf, 2]}, ValueError, "x is inf"),
        ([0, 1j, 0], {"x": [0, 1, 2]}, TypeError, "q0 is complex"),
        ([0, 1, 0], {"x": [0, 1, 1]}, ValueError, "repeated point 1"),
        ([0, 1, 0], {"x": [0, 2, 1]}, ValueError, "sort the samples"),
        ([0, 1, 0], {"x": [0, 1]}, ValueError, "3 samples but x has 2"),
        ([1], {"x": [0]}, ValueError, "at least two"),
        ([], {"x": []}, ValueError, "at least two"),
        (np.ones((3, 3)), {"x": [0, 1, 2]}, ValueError, "one-dimensional"),
        ("sech(x)", {"x": [0, 1]}, TypeError, "real numbers"),
        ([0, 1, 0], {}, TypeError, "pass their grid"),
        (np.broadcast_to(0.0, 10**9), {"x": GRID}, ValueError, "above the limit"),
        (np.tanh(GRID), {"x": GRID}, ValueError, "does not decay"),
        (hump(GRID), {"x": GRID, "support": (20, 30)}, ValueError, "does not overlap"),
        (hump(GRID), {"x": GRID, "breakpoints": [0.01, 0.02]}, ValueError, "no sample between"),
        (hump, {"x": GRID}, TypeError, "omit x"),
        (hump, {"support": (1, 1)}, ValueError, "lo < hi"),
        (hump, {"support": (0, np.inf)}, ValueError, "support is inf"),
        (hump, {"breakpoints": [np.nan]}, ValueError, "breakpoints is nan"),
        (hump, {"tol": 0}, ValueError, "tol"),
        (np.tanh, {}, ValueError, "does not decay"),
        (np.cos, {}, ValueError, "does not decay"),
        (lambda x: 1, {}, ValueError, "does not decay"),
        (lambda x: 1 / (1 + x * x), {}, ValueError, "does not decay"),
        (lambda x: hump(x) + 1e-9, {}, ValueError, "does not decay"),
        (np.exp, {}, ValueError, "q0 is inf"),
        (lambda x: np.sqrt(1 - x * x), {}, ValueError, "q0 is nan"),
        (lambda x: np.exp(-((x - 1e7) ** 2)), {}, ValueError, "could not be located"),
        (lambda x: 1j * hump(x), {}, TypeError, "complex"),
        (lambda x: np.zeros(3), {}, ValueError, "one number for each x"),
        (lambda x: None, {}, TypeError, "real numbers"),
        (lambda x: hump(x) / (x - 0.3), {}, ValueError, "q0"),
        (lambda x: hump(x) / np.abs(x) ** 0.5, {}, ValueError, "q0"),
        (lambda x: hump(x) * np.random.default_rng(0).random(x.shape), {}, ValueError, "noisy"),
    ],
)
def test_bad_input(q0, options, error, message):
    with pytest.raises(error, match=message):
        make_profile(q0, **options)
