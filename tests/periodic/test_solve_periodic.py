"""Periodic initial-value problems against time stepping, closed forms and their own data."""

import pickle

import numpy as np
import pytest
from scipy import special

import kdvrh
from oracles import step

TURN = 2 * np.pi


def two_waves(x):
    return np.cos(x) + 0.5 * np.sin(2 * x)


def zabusky_kruskal(x):
    return np.cos(0.022 * np.pi * x) / 6


def assert_gives_back(q, q0, lo, hi, wanted):
    x = np.random.default_rng(0).uniform(lo, hi, 60)
    found, estimate = q.evaluate(x, 0)
    assert np.all(np.abs(found - q0(x)) <= estimate)
    assert estimate.max() < wanted


@pytest.mark.parametrize(
    ("q0", "period", "t", "dt"),
    [
        (two_waves, TURN, 0.3, 5e-5),
        (lambda x: 0.7 + np.exp(np.sin(x)), TURN, 0.1, 2e-5),
        (zabusky_kruskal, 2 / 0.022, 30, 4e-3),
    ],
)
def test_against_time_stepping(q0, period, t, dt):
    x = np.arange(512) * period / 512
    q = kdvrh.solve_periodic(q0, period)
    np.testing.assert_allclose(q(x, t), step(q0(x), period, t, dt), rtol=0, atol=2e-10)
    backwards = step(q0(-x), period, t / 10, dt)
    np.testing.assert_allclose(q(-x, -t / 10), backwards, rtol=0, atol=2e-10)


@pytest.mark.parametrize(
    ("q0", "period"),
    [
        (zabusky_kruskal, 2 / 0.022),
        (zabusky_kruskal, 6 / 0.022),
        (lambda x: 1000 * np.cos(x), TURN),
        (lambda x: 5000 * np.cos(x), TURN),
        (lambda x: 30 * np.cos(2 * x + 1) + 5 * np.sin(x), TURN),
        (lambda x: 1 / (1.02 + np.cos(x)), TURN),
        (lambda x: np.cos(x) + np.cos(60 * x), TURN),
        (lambda x: 1e4 + two_waves(x), TURN),
        (lambda x: 1e-3 * two_waves(x), TURN),
        (lambda x: 1e-2 * two_waves(x), TURN),
        (lambda x: 3e-5 * two_waves(x + 1), TURN),
        (lambda x: 3e-5 * np.cos(x), TURN),
        (lambda x: 1e-12 * two_waves(x + 1), TURN),
        (lambda x: 1e6 * two_waves(1e3 * x), TURN / 1e3),
        (lambda x: 1e-6 * two_waves(1e-3 * x), TURN * 1e3),
    ],
)
def test_the_profile_comes_back(q0, period):
    q = kdvrh.solve_periodic(q0, period)
    assert_gives_back(q, q0, -period, 2 * period, 1e-10 * max(q.amplitude, abs(q.background.level)))


def test_gaps_are_those_of_mathieu():
    background = kdvrh.solve_periodic(lambda x: 4 * np.cos(2 * x), np.pi).background
    n = np.arange(1, 6)
    edges = np.column_stack([special.mathieu_b(n, 2), special.mathieu_a(n, 2)])
    np.testing.assert_allclose(background.gaps[:5] ** 2 - background.level, edges, atol=1e-12)
    assert -background.level == pytest.approx(special.mathieu_a(0, 2), abs=1e-12)
    np.testing.assert_allclose(background.wavenumbers[:5], 2 * n, rtol=1e-15)
    assert background.mean == pytest.approx(0, abs=1e-14)


def test_a_cnoidal_wave_has_one_gap_and_keeps_its_speed():
    m = 0.9

    def wave(x, t=0):
        return 2 * m * special.ellipj(x - 0.4 - 4 * (2 * m - 1) * t, m)[1] ** 2

    q = kdvrh.solve_periodic(wave, 2 * special.ellipk(m))
    assert q.background.moduli == pytest.approx([m], abs=1e-13)
    assert q.background.amplitudes == pytest.approx([m], abs=1e-13)
    x = np.linspace(0, 5, 20)
    np.testing.assert_allclose(q(x, 100), wave(x, 100), rtol=0, atol=1e-10)


def test_a_small_wave_is_linear():
    q = kdvrh.solve_periodic(lambda x: 1e-10 * np.sin(3 * x), TURN)
    x = np.linspace(0, 6, 20)
    np.testing.assert_allclose(q(x, 2), 1e-10 * np.sin(3 * x + 54), rtol=0, atol=1e-19)


def test_the_estimate_grows_with_time_and_holds():
    q, shifted = (kdvrh.solve_periodic(two_waves, TURN, start=s) for s in (0, 1.234))
    x = np.linspace(0, 6, 20)
    with pytest.warns(kdvrh.AccuracyWarning):
        first, second = q.evaluate(x, 1e8), shifted.evaluate(x, 1e8)
    assert np.all(np.abs(first.q - second.q) < first.error + second.error)
    assert first.error.max() < 1e-3


def test_a_looser_tolerance_keeps_fewer_gaps():
    solutions = [kdvrh.solve_periodic(two_waves, TURN, tol=tol) for tol in (1e-3, 1e-7, 1e-11)]
    assert np.all(np.diff([q.background.genus for q in solutions]) > 0)
    for q in solutions:
        assert_gives_back(q, two_waves, 0, TURN, q.tol * q.amplitude)


def test_start_says_where_a_callable_is_read():
    q = kdvrh.solve_periodic(lambda x: 2 / np.cosh(x) ** 2, 40, start=-20)
    assert q(np.array([40.0, 81]), 10) == pytest.approx([2, 2 / np.cosh(1) ** 2], abs=1e-11)


@pytest.mark.parametrize("level", [0, 2.5])
def test_a_constant(level):
    q = kdvrh.solve_periodic(lambda x: level, 3)
    assert q.background.genus == 0
    assert q(1, 2) == level


@pytest.mark.parametrize("max_gaps", [10, 60])
def test_a_box_warns_and_its_estimate_holds(max_gaps):
    def box(x):
        return 1.0 * (x % TURN < 2)

    q = kdvrh.solve_periodic(box, TURN, max_gaps=max_gaps)
    finer = kdvrh.solve_periodic(box, TURN, breakpoints=[2], max_gaps=120)
    assert q.background.genus == max_gaps
    x = np.linspace(0.01, TURN - 0.01, 100)
    with pytest.warns(kdvrh.AccuracyWarning):
        now, later, better = q.evaluate(x, 0), q.evaluate(x, 0.1), finer(x, 0.1)
    assert np.all(np.abs(now.q - box(x)) < now.error)
    assert np.all(np.abs(later.q - better) < later.error)
    assert np.median(np.abs(now.q - box(x))) < 0.5 / max_gaps
    assert np.std(later.q - better) < 0.5 / np.sqrt(max_gaps)


def test_nearly_equal_solitons_lose_digits_and_say_so():
    def q0(x):
        return 60 * np.cos(3 * x) + 5 * np.cos(x)

    with pytest.warns(kdvrh.AccuracyWarning):
        assert_gives_back(kdvrh.solve_periodic(q0, TURN), q0, 0, TURN, 1e-2)


@pytest.mark.parametrize(
    "x",
    [
        np.arange(8) * TURN / 8,
        np.arange(20_001) * TURN / 20_001,
        np.linspace(1, 1 + TURN, 65),
        np.linspace(3, 3 - TURN, 65),
        np.sort(np.random.default_rng(1).uniform(-2, TURN - 2, 300)),
    ],
)
def test_samples(x):
    assert_gives_back(kdvrh.solve_periodic(two_waves(x), TURN, x=x), two_waves, 0, TURN, 1e-10)


def test_samples_without_a_grid_begin_at_start():
    values = two_waves(-1 + np.arange(32) * TURN / 32)
    assert_gives_back(kdvrh.solve_periodic(values, TURN, start=-1), two_waves, 0, TURN, 1e-10)


def test_noise_is_not_taken_for_modes():
    noise = 1e-3 * np.random.default_rng(2).normal(size=256)
    q = kdvrh.solve_periodic(two_waves(np.arange(256) * TURN / 256) + noise, TURN)
    assert q.background.genus < 10
    assert_gives_back(q, two_waves, 0, TURN, 0.03)


def test_samples_with_a_kink():
    def q0(x):
        return np.abs(np.sin((x - 1) / 2)) ** 3

    x = np.arange(128) * TURN / 128
    q = kdvrh.solve_periodic(q0(x), TURN, breakpoints=[1], tol=1e-4)
    assert_gives_back(q, q0, 0, TURN, 1e-4)


def test_a_random_sea_of_high_genus():
    random = np.random.default_rng(3)
    n = np.arange(1, 50)
    heights = 0.1 * np.exp(-(((n - 15) / 10) ** 2)) * random.normal(size=49)
    phases = random.uniform(0, TURN, 49)

    def sea(x):
        return np.cos(np.multiply.outer(x, n) * TURN / 70 + phases) @ heights

    x = np.arange(512) * 70 / 512
    q = kdvrh.solve_periodic(sea(x[::4]), 70)
    assert q.background.genus > 100
    np.testing.assert_allclose(q(x[::16], 0.5), step(sea(x), 70, 0.5, 2e-4)[::16], atol=1e-10)


def test_threads_pickles_and_odd_points():
    q = kdvrh.solve_periodic(zabusky_kruskal, 2 / 0.022)
    x = np.linspace(0, 90, 300)
    copy = pickle.loads(pickle.dumps(q))
    np.testing.assert_array_equal(copy(x, 52, threads=3), q(x, 52, threads=1))
    assert np.isnan(q([np.nan, 1], [0, np.inf])).all()
    assert q([], 0).shape == (0,)
    with pytest.warns(kdvrh.AccuracyWarning):
        q(1e308, -1e308)


def test_a_soliton_can_be_added_to_the_result():
    background = kdvrh.solve_periodic(lambda x: 0.3 * np.cos(2 * x), np.pi).background
    q = kdvrh.Solution(solitons=kdvrh.Solitons([1.0], position=[0]), background=background)
    x = np.linspace(30, 40, 10)
    np.testing.assert_allclose(q(x, 0), 0.3 * np.cos(2 * x), rtol=0, atol=q.tol * q.amplitude)


@pytest.mark.parametrize(
    ("q0", "period", "options", "error", "message"),
    [
        (np.cos, 0, {}, ValueError, "period must be positive"),
        (np.cos, np.nan, {}, ValueError, "period is nan"),
        (np.cos, 1e60, {}, ValueError, "change the units"),
        (np.cos, 1, {"start": 1e17}, ValueError, "start"),
        (np.cos, TURN, {"max_gaps": 0}, ValueError, "max_gaps"),
        (np.cos, TURN, {"max_gaps": 10**6}, ValueError, "max_gaps"),
        (np.cos, TURN, {"max_gaps": 2.5}, TypeError, "max_gaps"),
        (np.cos, TURN, {"tol": 2}, ValueError, "tol"),
        (np.cos, TURN, {"x": [0, 1]}, TypeError, "omit x"),
        (lambda x: np.sqrt(1 - x), TURN, {}, ValueError, "q0 is nan"),
        (lambda x: 1e9 * np.cos(x), TURN, {}, ValueError, "too large"),
        ([0, np.nan], 1, {}, ValueError, "q0 is nan"),
        ([0, 1j], 1, {}, TypeError, "complex"),
        ([], 1, {}, ValueError, "at least two"),
        ([0, 1, 0], 1, {"x": [0, 1, 2]}, ValueError, "more than the period"),
    ],
)
def test_bad_input(q0, period, options, error, message):
    with pytest.raises(error, match=message):
        kdvrh.solve_periodic(q0, period, **options)
