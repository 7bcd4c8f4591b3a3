"""Nearly resonant, nearly degenerate, tall, rough and sampled profiles."""

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

import kdvrh
import oracles
from cases import assert_close, assert_honest, evaluate_noting_warning, gaussian, reference, sech2


def box(x):
    return np.where(np.abs(x) < 1, 1.0, 0.0)


@pytest.mark.parametrize(
    ("q0", "kappa"),
    [
        (sech2(2.001), [3.33296305e-4, 1.00033330]),
        (sech2(2), [1]),
        (sech2(1.999), [0.99966663]),
        (lambda x: sech2(2, 6)(x) + sech2(2, -6)(x), [0.9999877131, 1.0000122899]),
        (sech2(420), np.arange(1, 21)),
    ],
)
def test_every_soliton_is_found_and_the_profile_comes_back(q0, kappa):
    q = kdvrh.solve(q0)
    np.testing.assert_allclose(q.solitons.kappa, kappa, rtol=1e-8)
    x = np.linspace(-12, 12, 25) + 0.1
    assert_close(q(x, 0), q0(x), q.tol * q.amplitude)


@pytest.mark.parametrize("height", [2.001, 1.999])
def test_near_a_resonance_at_later_times(height):
    x = np.linspace(-150, 42, 2048, endpoint=False)
    expected = oracles.step(sech2(height)(x), 192, 0.25, 1e-4)
    assert_close(kdvrh.solve(sech2(height))(x[1400:1700:10], 0.25), expected[1400:1700:10], 3e-10)


def test_the_tiny_soliton_emerges_in_the_end():
    q = kdvrh.solve(sech2(2.001), tol=1e-12)
    height = q.soliton_peak(0, 1e13)[1]
    assert height == pytest.approx(2 * 3.33296305e-4**2, rel=1e-6)


@pytest.mark.parametrize("tol", [1e-4, 1e-8])
def test_a_tiny_soliton_is_not_negligible_beside_radiation(tol):
    # The eigenfunction grows like 1/κ, so such a soliton changes q by far more than 2κ².
    radiation, x = kdvrh.scatter(sech2(3.2)).radiation, np.array([-26.0, -9.0, -3.0])
    q = kdvrh.Solution(radiation, kdvrh.Solitons([1e-4, 0.9], [0, 3]), tol=tol)
    expected, accuracy, _ = evaluate_noting_warning(kdvrh.Solution(radiation, q.solitons), x, 0.3)
    assert_honest(q, x, 0.3, expected, accuracy)


def test_a_distant_soliton():
    q = kdvrh.solve(sech2(2, 400), support=(360, 440))
    assert q.solitons.log_c == pytest.approx([np.log(2) + 800], abs=1e-10)
    x = np.linspace(395, 425, 13)
    assert_close(q(x, 3), sech2(2, 412)(x), 2e-10)


def test_under_a_barrier_with_tau_below_1e_minus_10():
    q0 = gaussian(-1.2, 4.5)
    q = kdvrh.solve(q0)
    assert abs(q.radiation.transmission(0.1)) ** 2 < 1e-10
    x = np.linspace(-12, 12, 17)
    assert_honest(q, x, 0, q0(x))
    assert_close(q(x, 0), q0(x), 1.2e-10)


def box_reflection(k):
    inside = np.sqrt(k * k + 1)
    sine, cosine = np.sin(2 * inside) / inside, np.cos(2 * inside)
    return 1j * sine * np.exp(-2j * k) / (2 * k * cosine - 1j * (2 * k * k + 1) * sine)


def marchenko(reflection, x, t, height):
    """q from the Fredholm determinant of the Marchenko kernel, on a path above every pole."""
    nodes, weights = np.polynomial.legendre.leggauss(120)
    ray = np.exp(1j * np.pi / 6) * 3 / np.cbrt(t)
    k = 1j * height + ray * (nodes + 1) / 2
    masses = ray / 2 * weights * reflection(k) * np.exp(2j * k * x + 8j * k**3 * t) / (2 * np.pi)
    k, masses = np.append(k, -k.conj()), np.append(masses, masses.conj())
    matrix = np.eye(len(k)) + masses[:, None] * 1j / (k[:, None] + k)
    psi = np.linalg.solve(matrix, masses)
    return (-2 * (psi.sum() ** 2 + 2j * k @ psi)).real


@pytest.mark.parametrize("t", [0.02, 0.3])
def test_a_box_is_fully_accurate_after_the_start(t):
    x = np.array([-1.5, -1, 0, 0.7, 1, 3])
    expected = [marchenko(box_reflection, each, t, 0.9) for each in x]
    q = kdvrh.solve(box, support=(-1, 1))
    assert_close(q(x, t), expected, 2e-10)
    assert_close(q(-x, -t), expected, 2e-10)


def test_a_box_far_down_its_tail():
    q, t, saddle = kdvrh.solve(box, support=(-1, 1)), 1e3, 7.0
    x = -12 * t * saddle**2 + np.arange(8) * np.pi / (8 * saddle)
    expected = abs(box_reflection(saddle)) * np.sqrt(2 * saddle / (3 * np.pi * t))
    assert np.sqrt(2 * np.var(q(x, t))) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("q0", "options"),
    [(box, {"support": (-1, 1)}), (lambda x: np.exp(-2 * np.abs(x)), {"breakpoints": [0]})],
)
def test_a_rough_profile_at_the_start_is_honest(q0, options):
    x = np.array([-4, -0.99, -0.3, 0.01, 0.5, 1.5, 6])
    assert_honest(kdvrh.solve(q0, **options), x, 0, q0(x))


GRID = np.linspace(-20, 20, 801)
UNEVEN = GRID + 0.02 * np.sin(7 * GRID)


@pytest.mark.parametrize(
    ("x", "convert", "reached"),
    [
        (GRID, np.asarray, 1e-7),
        (UNEVEN, np.asarray, 1e-7),
        (UNEVEN[::-1], np.asarray, 1e-7),
        (GRID, np.float32, 1e-5),
        (GRID[::8], np.asarray, 2e-2),
        (GRID[280:-280], np.asarray, 1e-3),
        (GRID, lambda q: q + 1e-5 * np.random.default_rng(0).normal(size=len(q)), 1e-3),
        (np.linspace(-20, 20, 30_000), np.asarray, 1e-9),
    ],
)
def test_samples_give_what_they_can_support_without_a_warning(x, convert, reached):
    columns = reference("sech2")[1]
    places, times, expected, _ = columns[:, columns[1] <= 1]
    q = kdvrh.solve(convert(sech2(3.2)(x)), x=x)
    values, estimate, warned = evaluate_noting_warning(q, places, times)
    assert not warned
    assert np.all(np.abs(values - expected) <= 3 * estimate)
    assert_close(values, expected, reached)


def test_integer_samples():
    x = np.arange(-3000, 3001) / 300
    q = kdvrh.solve(np.round(gaussian(1000, 0.5)(x)).astype(np.int16), x=x)
    assert q(0.1, 0) == pytest.approx(gaussian(1000, 0.5)(0.1), abs=1)


def test_a_noisy_uneven_record_follows_its_cubic_spline():
    rng = np.random.default_rng(3)
    x = np.sort(rng.choice(np.arange(-200, 1) / 4, 100, replace=False))
    record = -0.09 * np.exp(-(((x + 14) / 6) ** 4)) + 1e-3 * rng.normal(size=100)
    record[[0, -1]] = 0
    grid = np.linspace(-1400, 136, 8192, endpoint=False)
    start = np.where((grid > x[0]) & (grid < x[-1]), CubicSpline(x, record)(grid), 0)
    # The grid cannot hold the noise's shortest waves, but those have long left the window.
    expected = oracles.step(start, 1536, 8, 4e-3)
    window = slice(7100, 7500, 8)
    assert_close(kdvrh.solve(record, x=x, tol=1e-4)(grid[window], 8), expected[window], 1e-4)
