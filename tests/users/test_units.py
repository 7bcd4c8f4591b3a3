"""Physical units, against closed forms and against the equations themselves."""

import pickle

import numpy as np
import pytest

import kdvrh

SIGNS = [(1.3, 2.0, 0.7), (-0.4, -3.0, 0.5), (0.0, 1.5, -2.0), (2.0, -1.0, -0.3)]


def hump(s):
    return np.exp(-s * s)


def derivatives(f, step):
    """Return f, f' and f''' at zero, from a polynomial through nine values."""
    s = np.arange(-4, 5)
    fit = np.polynomial.polynomial.polyfit(s, f(step * s), 8)
    return fit[0], fit[1] / step, 6 * fit[3] / step**3


def residual(u, x, t):
    """Return what is left of the wave's equation at a point, relative to its nonlinear term."""
    c, alpha, beta = u.equation.c, u.equation.alpha, u.equation.beta
    value, u_x, u_xxx = derivatives(lambda d: u(x + d, t), 0.02 if u.gauge is None else 0.002)
    _, u_t, u_ttt = derivatives(lambda d: u(x, t + d), 0.002 if u.gauge is None else 0.02)
    if u.gauge is None:
        return (u_t + c * u_x + beta * u_xxx) / (alpha * value * u_x) + 1
    return (u_x + u_t / c - beta / c**4 * u_ttt) / (alpha / c**2 * value * u_t) - 1


@pytest.mark.parametrize(("c", "alpha", "beta"), SIGNS)
def test_a_soliton(c, alpha, beta):
    width = 1.7
    height = 12 * beta / (alpha * width**2)
    speed = c + alpha * height / 3
    u = kdvrh.Equation(c, alpha, beta).solve(lambda x: height / np.cosh((x - 2) / width) ** 2)
    found = [u.soliton_heights, u.soliton_speeds, u.soliton_widths]
    np.testing.assert_allclose(np.ravel(found), [height, speed, width], rtol=1e-12)
    x = np.linspace(-5, 5, 11)
    exact = height / np.cosh(x / width) ** 2
    np.testing.assert_allclose(u(2 + 30 * speed + x, 30), exact, atol=1e-9 * abs(height))


@pytest.mark.parametrize(("c", "alpha", "beta"), SIGNS)
@pytest.mark.parametrize("kind", ["decaying", "periodic", "perturbed"])
@pytest.mark.parametrize("gauge", [None, 0.5])
def test_the_data_and_the_equation_hold(c, alpha, beta, kind, gauge):
    equation = kdvrh.Equation(c if gauge is None else c + 2, alpha, beta)
    s = np.linspace(-2, 2, 5)

    def at_start(u):
        return u(s, 0) if gauge is None else u(gauge, s)

    if kind == "decaying":
        u, start = equation.solve(hump, gauge=gauge), hump(s)
    elif kind == "periodic":
        u, start = equation.solve_periodic(np.sin, 2 * np.pi, gauge=gauge), np.sin(s)
    else:
        swell = equation.cnoidal(0.3, 4, gauge=gauge, mean=0.1)
        u, start = equation.solve_perturbed(swell, hump, tol=1e-9), at_start(swell) + hump(s)
    np.testing.assert_allclose(at_start(u), start, atol=1e-8)
    assert abs(residual(u, 0.9, 0.4)) < 1e-3


@pytest.mark.parametrize("gauge", [None, 3.0])
def test_small_swell_has_the_linear_dispersion(gauge):
    water, height = kdvrh.ShallowWater(2.0), 1e-6
    swell = water.cnoidal(height, 40.0, gauge=gauge)
    (k,), (omega,), (amplitude,), _ = swell.modes
    assert (k if gauge is None else omega) == pytest.approx(2 * np.pi / 40)
    assert amplitude == pytest.approx(height / 2)
    exact = np.sqrt(water.gravity * k * np.tanh(2 * k))
    assert abs(omega / exact - 1) < 0.06 * (2 * k) ** 4  # the first term that the equation lacks
    wave = height / 2 * np.cos(k * (50 - (gauge or 0)) - omega * 7)
    assert swell(50, 7) == pytest.approx(wave, abs=1e-3 * height)


def test_a_gauge_and_a_snapshot_of_one_solitary_wave_agree():
    water, height = kdvrh.ShallowWater(depth=4.0), 0.08
    width, speed = np.sqrt(4 * 4.0**3 / (3 * height)), water.c * (1 + height / 8)
    t = 1.7e9 + np.arange(-100, 100, 0.5)  # a logger's clock
    record = height / np.cosh(speed * (t - 1.7e9) / width) ** 2
    wave = water.solve(record, t=t, gauge=100.0, tol=1e-6)
    assert wave.soliton_heights[-1] == pytest.approx(height, rel=0.01)
    assert wave.soliton_speeds[-1] == pytest.approx(speed, rel=3e-4)
    later = wave(100 + 2000, t + 2000 / speed)
    np.testing.assert_allclose(later, record, atol=0.02 * height)


def test_dark_solitons_are_in_the_users_units():
    standard = kdvrh.solve_perturbed(kdvrh.Background.cnoidal(0.5, 4), hump).dark_solitons
    equation = kdvrh.Equation(c=1, alpha=-12, beta=2)  # u = -q(x - t, 2t)
    swell = equation.cnoidal(0.5, 4)
    dark = equation.solve_perturbed(swell, lambda x: -hump(x)).dark_solitons
    assert len(standard.k)
    np.testing.assert_allclose(dark.speeds, 1 + 2 * standard.speed)
    np.testing.assert_allclose(dark.widths, standard.width)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda water: water.solve(lambda x: 0.5 * hump(x / 10)), "too high"),
        (lambda water: water.solve(lambda x: 0.25 * hump(x / 20)), "too high"),  # its solitons
        (lambda water: water.solve(lambda x: 0.01 * hump(x)), "too short"),
        (lambda water: water.solve(lambda t: 0.01 * hump(3 * t), gauge=0), "too short"),
        (lambda water: water.cnoidal(0.01, 5), "too short"),
        (lambda water: water.cnoidal(0.01, 50, mean=1), "too high"),
        (lambda w: w.solve_perturbed(w.cnoidal(0.01, 30), lambda x: hump(x) / 99), "too short"),
    ],
)
def test_validity_warnings(make, message):
    with pytest.warns(kdvrh.ValidityWarning, match=message) as caught:
        make(kdvrh.ShallowWater(1.0))
    assert [warning.filename for warning in caught] == [__file__]


def test_errors_and_their_warning_are_in_the_users_units():
    u = kdvrh.Equation(c=1, alpha=-6e-3).solve(lambda x: -2e3 * hump(x), tol=1e-15)
    with pytest.warns(kdvrh.AccuracyWarning, match=r"at x = 3, t = 2;"):
        result = u.evaluate(3, 2)
    with pytest.warns(kdvrh.AccuracyWarning):
        assert result.error == pytest.approx(1e3 * u.solution.evaluate(1, 2).error)


def test_objects():
    water = kdvrh.ShallowWater(1.0)
    wave = water.solve(lambda x: 0.05 * hump(x / 8), tol=1e-6)
    assert pickle.loads(pickle.dumps(wave))(9, 3) == wave(9, 3)
    assert "ShallowWater(depth=1" in repr(wave)
    assert np.isnan(wave([np.nan, np.inf], np.inf)).all()
    assert len({water, kdvrh.ShallowWater(1.0), kdvrh.Equation()}) == 2
    with pytest.raises(AttributeError, match="immutable"):
        water.depth = 2


def test_labelled_and_lazy_arguments():
    xarray, _ = pytest.importorskip("xarray"), pytest.importorskip("dask.array")
    swell = kdvrh.ShallowWater(1.0).cnoidal(0.1, 10, gauge=0)
    grid = xarray.Dataset({"x": ("gauge", [0.0, 30.0]), "t": ("sample", [1.0, 2.0, 3.0])}).chunk()
    lazy = swell(grid.x, grid.t)
    assert (lazy.dims, bool(lazy.chunks)) == (("gauge", "sample"), True)
    np.testing.assert_allclose(lazy, swell([[0], [30]], [1, 2, 3]), atol=1e-12)


WATER = kdvrh.ShallowWater(1.0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kdvrh.Equation(alpha=0), "alpha is 0"),
        (lambda: kdvrh.Equation(beta=np.nan), "beta is nan"),
        (lambda: kdvrh.ShallowWater(-1), "depth must be positive"),
        (lambda: kdvrh.Equation().solve(hump, gauge=0), "c is 0"),
        (lambda: WATER.solve([0, 1, 0], [1, 2, 3], t=[1, 2, 3]), "not both"),
        (lambda: WATER.solve([0, 1, 0], t=[1, 2]), "but t has 2"),
        (lambda: WATER.solve([0, 1, 0], t=[1, 2, 2]), "^t has the repeated point"),
        (lambda: WATER.solve([0, 1, 0], gauge=0), "grid as t="),
        (lambda: WATER.solve([0, np.nan, 0], t=[1, 2, 3]), "u0 is nan at index 1"),
        (lambda: WATER.solve([1, 1, 1], t=[1, 2, 3]), "^u0 does not decay"),
        (lambda: WATER.solve(hump, t=[1, 2]), "callable"),
        (lambda: WATER.solve_perturbed(kdvrh.Background([]), hump), "must be a Wave"),
        (lambda: WATER.solve_perturbed(kdvrh.Equation().cnoidal(1, 3), hump), "belongs to"),
        (lambda: WATER.solve_perturbed(WATER.cnoidal(0.1, 30), [0], t=[0]), "profile in x"),
        (lambda: WATER.cnoidal(0.1, 30)([1, 2], [1, 2, 3]), "do not broadcast"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
