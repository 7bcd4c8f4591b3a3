"""Derivatives against closed forms, and against interpolation of the values."""

import pickle
import warnings
from functools import cache, partial

import mpmath as mp
import numpy as np
import pytest
from numpy.polynomial import Chebyshev, Hermite
from scipy.special import airy

import kdvrh
from cases import GAPS, gaussian, sech2, superposition
from kdvrh.evaluation.values import modes_limit

ORDERS = [(dx, dt) for dt in range(2) for dx in range(4)]
each_order = pytest.mark.parametrize(("dx", "dt"), ORDERS[1:])
PAIR = kdvrh.Solitons([1, 2], log_c=np.log([6, 12]))


def two_solitons(x, t):
    top = 3 + 4 * mp.cosh(2 * x - 8 * t) + mp.cosh(4 * x - 64 * t)
    return 12 * top / (3 * mp.cosh(x - 28 * t) + mp.cosh(3 * x - 36 * t)) ** 2


def cnoidal(b, a, level, x, t):
    m = 1 - (mp.mpf(b) / a) ** 2
    place = a * (x + (2 * (mp.mpf(a) ** 2 + mp.mpf(b) ** 2) - 6 * mp.mpf(level)) * t)
    return level + m * a * a * (2 * mp.ellipfun("cn", place, m) ** 2 - 1)


def differentiated(formula, x, t, dx, dt):
    with mp.workdps(25):
        return np.array([float(mp.diff(formula, at, (dx, dt)).real) for at in np.broadcast(x, t)])


def assert_bounded(q, x, t, dx, dt, exact, accuracy=0.0, every=1):
    """Without a warning, the estimate bounds the error and the tolerance bounds the estimate."""
    values, estimate = q.evaluate(x, t, dx=dx, dt=dt)
    assert np.all(np.abs(values[::every] - exact) <= estimate[::every] + accuracy)
    assert estimate.max() <= q.tolerance(dx=dx, dt=dt)


def assert_matches(q, formula, dx, dt, length, duration):
    """On scattered points, a row and a column, since each is solved in its own way."""
    line = np.linspace(-1, 1, 601)
    for x, t, every in (
        (length * line[::85], duration * np.cos(9 * line[::85]), 1),
        (length * line, np.full_like(line, duration / 3), 67),
        (np.full_like(line, length / 9), duration * line, 67),
    ):
        exact = differentiated(formula, x[::every], t[::every], dx, dt)
        assert_bounded(q, x, t, dx, dt, exact, every=every)
        assert q.tolerance(dx=dx, dt=dt) < 1e6 * q.tol * np.abs(exact).max()


@each_order
@pytest.mark.parametrize("tol", [1e-5, 1e-11])
def test_two_solitons(dx, dt, tol):
    assert_matches(kdvrh.Solution(solitons=PAIR, tol=tol), two_solitons, dx, dt, 3, 0.2)


@each_order
def test_a_cnoidal_wave_on_a_level(dx, dt):
    q = kdvrh.Solution(background=kdvrh.Background([(0.5, 1.25)], level=-0.75))
    assert_matches(q, partial(cnoidal, 0.5, 1.25, -0.75), dx, dt, 5, 1)


def test_the_rounding_of_a_place_counts_at_a_crest():
    q, t = kdvrh.Solution(solitons=kdvrh.Solitons([0.7], [0.1]), tol=1e-5), 1e7 + np.arange(9)
    x = 0.1 + 4 * 0.7**2 * t
    kappa = mp.mpf(0.7)

    def soliton(x, t):
        return 2 * kappa**2 * mp.sech(kappa * (x - 0.1 - 4 * kappa**2 * t)) ** 2

    for dx in 1, 3:
        assert_bounded(q, x, t, dx, 0, differentiated(soliton, x, t, dx, 0))


@pytest.mark.parametrize("tol", [1e-5, 1e-10])
@pytest.mark.parametrize("height", [1.5, -2])
def test_the_profile_has_its_own_derivatives(height, tol):
    q, x = kdvrh.solve(gaussian(height), tol=tol), np.linspace(-9, 9, 400)
    exact = [height * Hermite.basis(n)(-x) * np.exp(-(x**2)) for n in range(4)]
    for every in 1, 37:
        for dx in 1, 2, 3:
            assert_bounded(q, x[::every], 0, dx, 0, exact[dx][::every])
        assert_bounded(q, x[::every], 0, 0, 1, (-6 * exact[0] * exact[1] - exact[3])[::every])


def linear_gaussian(x, t, dx):
    """exp(-x²) under q_t + q_xxx = 0, which is a shifted and damped copy of Airy's function."""
    width, damping = (3 * t) ** (1 / 3), 1 / (12 * t)
    z = (x + damping / 4) / width
    value, slope = airy(z)[:2]
    airys = np.array([value, slope, z * value, value + z * slope]) / width ** np.c_[:4]
    envelope = np.sqrt(np.pi) / width * np.exp(damping * x + damping**2 / 6)
    return envelope * ((np.polynomial.Polynomial([damping, 1]) ** dx).coef @ airys[: dx + 1])


@pytest.mark.parametrize("t", [0.5, 30.0])
def test_a_weak_hump_follows_the_linear_equation(t):
    height = 1e-11
    q, x = kdvrh.solve(gaussian(height), tol=1e-6), np.linspace(-90, 8, 500) * t
    for dx in 1, 2, 3:
        assert_bounded(q, x, t, dx, 0, height * linear_gaussian(x, t, dx), 1e-9 * height)
    assert_bounded(q, x, t, 0, 1, -height * linear_gaussian(x, t, 3), 1e-9 * height)


@pytest.mark.parametrize("tol", [1e-4, 1e-7])
def test_short_waves_that_are_negligible_in_q_count_in_a_derivative(tol):
    wide, narrow = gaussian(1e-11, 4, 500), gaussian(1e-13, 0.1, 500)
    q = kdvrh.solve(lambda x: wide(x) + narrow(x), support=(470, 530), tol=tol)
    x, t = -np.geomspace(30, 3000, 60), 0.05  # only the narrow hump's waves get so far
    with pytest.warns(kdvrh.AccuracyWarning):
        values, estimate = q.evaluate(500 + x, t, dx=3)
    assert np.all(np.abs(values - 1e-10 * linear_gaussian(10 * x, 1e3 * t, 3)) <= estimate)


def interpolated(function, at, reach, order, degree):
    """The derivative of a Chebyshev interpolant, which knows nothing of the equation."""
    return Chebyshev.interpolate(function, degree, [at - reach, at + reach]).deriv(order)(at)


@cache
def swell():
    """Its bands are too thin for plans, so it is evaluated from its modes."""
    q = kdvrh.solve_periodic(lambda x: 40 * np.cos(x), 2 * np.pi, tol=1e-9)
    assert modes_limit(q._evaluator.problem) < 0
    return q


@cache
def bump_on_swell():
    return kdvrh.solve_perturbed(kdvrh.Background([(0.9, 1.1)]), gaussian(0.5), tol=1e-9)


@pytest.mark.parametrize("make", [superposition, swell, bump_on_swell])
def test_the_residual_of_the_equation_with_interpolation_on_either_side(make):
    q, x, t = make(), -2.3, 0.6
    q_x, q_xxx, q_t = q(x, t, dx=1), q(x, t, dx=3), q(x, t, dt=1)
    size = abs(q_t) + abs(q_xxx)
    in_t = interpolated(lambda t: q(x, t), t, 3e-3, 1, 60)
    in_x = [interpolated(lambda x: q(x, t), x, 0.15, order, 22) for order in (1, 2, 3)]
    assert abs(in_t + 6 * q(x, t) * q_x + q_xxx) < 1e-6 * size
    assert abs(q_t + 6 * q(x, t) * in_x[0] + in_x[2]) < 1e-4 * size
    assert q(x, t, dx=2) == pytest.approx(in_x[1], rel=1e-5)


@pytest.mark.parametrize(("height", "period"), [(0.5, 6.0), (6.0, 25.0)])
def test_a_computed_cnoidal_wave(height, period):
    wave = kdvrh.Background.cnoidal(height, period)
    with mp.workdps(60):
        m = 1 - mp.exp(
            mp.findroot(
                lambda y: mp.sqrt(8 * (1 - mp.exp(y)) / height) * mp.ellipk(1 - mp.exp(y)) - period,
                -period * height**0.5 / 2**0.5 + 2.5,
            )
        )
        a, b = mp.sqrt(height / 2 / m), mp.sqrt(height / 2 / m * (1 - m))
        formula, x = partial(cnoidal, b, a, wave.level), np.linspace(-2, 3, 5)
        for dx, dt in ORDERS[1:]:
            exact = [float(mp.diff(formula, (place, 0.1), (dx, dt)).real) for place in x]
            assert_bounded(kdvrh.Solution(background=wave), x, 0.1, dx, dt, exact)
            assert wave(x, 0.1, dx=dx, dt=dt) == pytest.approx(exact, rel=1e-7, abs=1e-7)


def test_a_periodic_profile_has_its_own_derivatives():
    x = np.linspace(-3, 4, 15)
    for q, height in (swell(), 40), (kdvrh.solve_periodic(lambda x: np.cos(x), 2 * np.pi), 1):
        for dx in 1, 2, 3:
            assert_bounded(q, x, 0, dx, 0, height * np.cos(x + dx * np.pi / 2))


@each_order
@pytest.mark.parametrize("gauge", [None, 0.25])
def test_physical_units(gauge, dx, dt):
    c, alpha, beta = 1.5, -2.0, -0.75
    u = kdvrh.Wave(kdvrh.Equation(c, alpha, beta), kdvrh.Solution(solitons=PAIR), gauge)

    def formula(x, t):
        if gauge is None:
            return 6 * beta / alpha * two_solitons(x - c * t, beta * t)
        past = x - gauge
        return 6 * beta / mp.mpf(alpha * c**2) * two_solitons(t - past / c, -beta * past / c**4)

    assert_matches(u, formula, dx, dt, *((3, 0.2) if gauge is None else (1, 1.5)))


def test_a_miss_warns_with_the_derivatives_tolerance():
    q = kdvrh.Solution(solitons=PAIR)
    allowed = q.tolerance(dx=2)
    with pytest.warns(kdvrh.AccuracyWarning, match=rf"tolerance\(dx=2, dt=0\) = {allowed:.2g}"):
        assert q.evaluate(16e12, 1e12, dx=2).error > allowed
    assert q.tolerance() == q.tol * q.amplitude


def test_a_jump_in_the_profile_is_bounded_or_warns():
    q = kdvrh.solve(lambda x: np.ones_like(x), support=(-1, 1), tol=1e-6)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        values, estimate = q.evaluate([-3, 0.3, 1.5], 0, dx=1)
    assert np.all(np.abs(values) <= estimate)
    assert bool(caught) == (estimate.max() > q.tolerance(dx=1))


def test_threads_and_earlier_calls_change_nothing():
    x, t = np.linspace(-30, 10, 700), np.array([[0.5], [0.6]])
    first, second = (kdvrh.solve(sech2(1.3), tol=1e-7) for _ in range(2))
    values = first(x, t)
    assert np.array_equal(first(x, t, dx=2, threads=1), second(x, t, dx=2, threads=3))
    assert np.array_equal(second(x, t), values)


def test_scalars_constants_and_points_that_are_not_finite():
    q = kdvrh.Solution(background=kdvrh.Background(GAPS, level=2))
    assert q(0.3, 0.1, dx=np.int64(1)) == q([0.3], 0.1, dx=1)[0] == q(0.3, 0.1, dx=1)
    assert np.isnan(q([np.nan, 0], [0, np.inf], dt=1)).all()
    assert kdvrh.Background([], level=2)(1.0, 1.0, dx=1) == kdvrh.Solution()(1.0, 1.0, dt=1) == 0
    assert pickle.loads(pickle.dumps(q))(0.3, 0.1, dx=1) == q(0.3, 0.1, dx=1)


@pytest.mark.parametrize(
    ("orders", "error"),
    [
        ({"dx": 4}, ValueError),
        ({"dx": -1}, ValueError),
        ({"dt": 2}, ValueError),
        ({"dx": 0.1}, TypeError),
        ({"dx": 1.0}, TypeError),
        ({"dt": None}, TypeError),
        ({"dx": True}, TypeError),
        ({"dx": [1, 2]}, TypeError),
    ],
)
def test_bad_orders(orders, error):
    q = kdvrh.Solution(solitons=PAIR)
    q(0, 0, dx=1)
    with pytest.raises(error, match="order of the derivative"):
        q(0, 0, **orders)


def test_a_derivative_beyond_the_range_of_a_double():
    u = kdvrh.Wave(kdvrh.Equation(1e-30, 1, 1e30), kdvrh.Solution(solitons=PAIR), gauge=0)
    with pytest.raises(ValueError, match="change the units"):
        u(0, 0, dx=3)


def test_lazy_and_labelled_arrays():
    array, xarray = pytest.importorskip("dask.array"), pytest.importorskip("xarray")
    q, x = kdvrh.Solution(solitons=PAIR), np.linspace(-2, 2, 6)
    place = xarray.DataArray(array.from_array(x, 3), dims="x")
    both = xarray.merge([q(place, 0.1, dx=2), q(place, 0.1, dt=1)]).compute()
    sent = pickle.loads(pickle.dumps(q(place, 0.1, dx=2).data)).compute()
    for found, dx, dt in (both.q_xx, 2, 0), (both.q_t, 0, 1), (sent, 2, 0):
        exact = differentiated(two_solitons, x, 0.1, dx, dt)
        assert np.abs(found - exact).max() < q.tolerance(dx=dx, dt=dt)


@each_order
def test_an_exported_file(dx, dt, tmp_path):
    q = kdvrh.Solution(solitons=PAIR, background=kdvrh.Background([], level=0.5))
    kdvrh.export_plans(q, tmp_path / "pair.plans")
    reader = kdvrh._core.ExportedSolution((tmp_path / "pair.plans").read_bytes()).derivative(dx, dt)
    x = np.linspace(-2, 3, 7)
    values, estimate = np.transpose(reader.evaluate(x, [0.1] * len(x), 1))
    exact = differentiated(lambda x, t: two_solitons(x - 3 * t, t), x, 0.1, dx, dt)
    assert np.all(np.abs(values - exact) <= estimate)
    assert (
        estimate.max()
        < reader.tolerance()
        == pytest.approx(q.tolerance(dx=dx, dt=dt), abs=0, rel=1e-14)
    )
