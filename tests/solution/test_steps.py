"""Steps: against closed forms, the limits at large times, and problems that decay."""

import pickle

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import ellipe, ellipk, loggamma

import kdvrh
from cases import assert_close, sech, sech2
from kdvrh import solve_step


def down(x):
    return (1 - np.tanh(x)) / 2


def up(x):
    return down(-x)


@pytest.mark.parametrize("m", [0.3, 0.7, 0.95])
def test_a_bore_has_the_envelope_of_gurevich_and_pitaevskii(m):
    def speed(m):
        return 2 * (1 + m) - 4 * m * (1 - m) / (ellipe(m) / ellipk(m) - 1 + m)

    t = 1e4
    x = speed(m) * t + np.linspace(0, 2.1 * ellipk(m), 400)
    q = solve_step(down, tol=1e-7)(x, t)
    for place, sign in (q.argmax(), 1), (q.argmin(), -1):
        local = brentq(lambda m: speed(m) - x[place] / t, 0.01, 0.999)  # noqa: B023
        assert abs(q[place] - (1 + sign * local)) < 3 / t


def test_a_rarefaction_is_x_over_6t_to_first_order():
    q, speeds = solve_step(up, tol=1e-8), np.array([1.0, 3.0, 5.0])
    for t in 1e3, 1e4:
        assert_close(q(speeds * t, t), speeds / 6, 0.5 / t)


@pytest.mark.parametrize("side", [-1, 1])
def test_a_sharp_step_is_the_middle_of_a_long_box(side):
    # The far end's short waves run left, so it is felt least when it lies on the left.
    x, t = side * np.array([-6.0, -1.0, 0.5, 3.0]), side * 1.0
    for height in 0.7, -0.7:
        step = solve_step(lambda y: height * (side * y < 0))  # noqa: B023
        box = kdvrh.solve(lambda y: height + 0 * y, support=sorted([0, -side * 30]))  # noqa: B023
        assert_close(step(x, t), box(x, t), 2e-10)


@pytest.mark.parametrize("side", [-1, 1])
def test_solitons_follow_their_tracks_on_both_levels(side):
    q = solve_step(lambda x: 0.2 + 0.25 * np.tanh(side * x) + sech2(7, 1.5)(x), tol=1e-8)
    assert len(q.solitons) >= 2
    for t, region in (-300.0, "left"), (300.0, "right"):
        level = q.far_field(region).level
        assert level == pytest.approx(0.2 + 0.25 * side * np.sign(t))
        steepness = np.sqrt(q.solitons.kappa**2 + q.background.level - level)
        flanks = q(q.soliton_tracks(t) + 1 / steepness, t)
        assert_close(flanks, level + 2 * (steepness * sech(1.0)) ** 2, 1e-6)
    assert_close(q.soliton_heights, 2 * steepness**2, 1e-12)
    assert_close(q.soliton_speeds, 4 * steepness**2 + 6 * level, 1e-12)


def test_the_reflection_of_a_tanh_step():
    k = np.array([0.3, 0.99, 1.5, 2.0 + 0.2j])
    lam = np.sqrt(k - 1) * np.sqrt(k + 1)
    plus, minus = 0.5j * (k + lam), 0.5j * (k - lam)
    above = loggamma(1j * k) + loggamma(-plus) + loggamma(1 - plus)
    exact = np.exp(above - loggamma(-1j * k) - loggamma(minus) - loggamma(1 + minus))
    radiation = solve_step(lambda x: up(x - 3)).radiation
    assert_close(radiation.reflection(k), exact * np.exp(-6j * k), 1e-10)
    mirrored = solve_step(lambda x: down(x + 3)).radiation
    assert_close(mirrored.transmission(k), radiation.transmission(k), 1e-12)
    assert_close(np.abs(radiation.transmission(1.5)) ** 2, 1 - abs(exact[2]) ** 2, 1e-12)


@pytest.mark.parametrize("profile", [up, down])
def test_derivatives_and_the_eigenfunction_obey_their_equations(profile):
    q, x, t = solve_step(profile), np.linspace(-8, 9, 5), 2.0
    assert_close(q(x, t, dt=1) + 6 * q(x, t) * q(x, t, dx=1), -q(x, t, dx=3), 1e-7)
    k, y = 0.6 + 0.5j, 1.0 + 1e-2 * np.arange(-2, 3)
    psi = q.eigenfunction(k, y, t)[:, 0] * np.exp(-1j * k * y)
    curvature = np.array([-1, 16, -30, 16, -1]) @ psi / 12e-4
    assert abs(curvature / psi[2] + q(1.0, t) - 1 + k * k) < 1e-6


def test_levels_support_and_pedestals():
    x, t = np.array([-3.0, 0.4, 5.0]), 1.5
    ramp = solve_step(lambda y: np.clip(-y, -1, 1))(x, t)
    assert_close(solve_step(lambda y: -y, support=(-1, 1))(x, t), ramp, 1e-9)
    assert_close(solve_step(lambda y: -y, support=(-1, 1), levels=(1, -1))(x, t), ramp, 1e-9)
    moved = solve_step(lambda y: 100 + down(y - 1000), tol=1e-8)
    assert_close(moved(x + 1000 + 600 * t, t) - 100, solve_step(down)(x, t), 1e-6)
    pedestal = solve_step(lambda y: 0.5 + sech2(2)(y))
    assert_close(pedestal(x + 7 * t, t), 0.5 + sech2(2)(x), 1e-10)


@pytest.mark.parametrize("noise", [0, 2e-3])
@pytest.mark.parametrize("profile", [up, down])
def test_the_estimate_covers_what_samples_leave_open(profile, noise):
    grid = np.linspace(-9, 9, 241)
    q = solve_step(profile(grid) + noise * np.random.default_rng(0).normal(size=grid.size), grid)
    exact = solve_step(profile, tol=1e-9)
    for t in 0.0, 4.0:
        x = np.linspace(-5 - 6 * t, 5 + 5 * t, 9)
        found = q.evaluate(x, t)
        assert np.all(np.abs(found.q - exact(x, t)) < 1.5 * found.error)
        assert found.error.max() < 1e-3 + 50 * noise


def test_a_bore_in_a_flume_and_its_solitary_wave():
    def record(t):
        return 0.01 * up(t) + 0.06 * sech(2 * (t - 3)) ** 2

    wave = kdvrh.ShallowWater(0.3).solve_step(record, gauge=0, levels=(0, 0.01), tol=1e-8)
    t = np.array([-1.0, 0.5, 3.0, 9.0])
    assert_close(wave(0, t), record(t), 1e-9)
    assert [wave.far_field(side)(0, 0) for side in ("left", "right")] == pytest.approx([0.01, 0])
    later = 2000.0
    assert_close(wave(wave.soliton_tracks(later)[-1], later), wave.soliton_heights[-1], 1e-7)


def test_a_step_is_saved_pickled_and_exported(tmp_path):
    q = solve_step(lambda x: down(x) + sech2(2, -2)(x), tol=1e-8)
    x, t = np.linspace(-6, 14, 9), 2.0
    kdvrh.save(tmp_path / "step.kdvrh", q)
    for again in kdvrh.load(tmp_path / "step.kdvrh"), pickle.loads(pickle.dumps(q)):
        np.testing.assert_array_equal(again.evaluate(x, t), q.evaluate(x, t))
    kdvrh.export_plans(q, tmp_path / "step.plans", x=(-6, 14), t=(1.9, 2.1))
    exported = kdvrh._core.ExportedSolution((tmp_path / "step.plans").read_bytes())
    assert_close(np.array(exported.evaluate(x, t + 0 * x, 1))[:, 0], q(x, t), 1e-7)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: kdvrh.solve(up), "solve_step"),
        (lambda: kdvrh.solve(up(np.arange(-9.0, 9)), np.arange(-9.0, 9)), "solve_step"),
        (lambda: solve_step(np.sin), "does not settle"),
        (lambda: solve_step(np.arctan), "does not settle"),
        (lambda: solve_step(up, levels=(0, 2)), "does not settle"),
        (lambda: solve_step(up(np.arange(-9.0, 9)), np.arange(-9.0, 9), levels=(1, 0)), "levels"),
        (lambda: solve_step(up, levels=(0, 1, 2)), "levels must be a pair"),
        (lambda: solve_step(up, levels=(0, np.nan)), "levels"),
        (lambda: solve_step(up).radiation.taper(3), "cannot be tapered"),
        (lambda: solve_step(up).radiation.reflection(2 - 1j), "below the real axis"),
        (
            lambda: kdvrh.Solution(solve_step(up).radiation, None, kdvrh.Background([(9, 9.1)])),
            "gaps",
        ),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(ValueError, match=words):
        call()
