"""A bump on a background, against time stepping on a whole number of its periods."""

import pickle

import numpy as np
import pytest
from scipy.linalg import eigh

import kdvrh
import oracles
from cases import (
    assert_close,
    assert_honest,
    evaluate_noting_warning,
    gaussian,
    lopsided,
    planned_nodes,
    sech,
    sech2,
)

CNOIDAL = kdvrh.Background([(0.6, 0.8)], [1.0], level=0.2)
PERIOD = 2 * np.pi / CNOIDAL.wavenumbers[0]


def two_modes():
    return kdvrh.solve_periodic(lambda x: 0.3 * np.cos(x) + 0.2 * np.sin(2 * x), 2 * np.pi)


def grid(period, periods, count):
    return (np.arange(count) / count - 0.8) * periods * period


def initial(background, bump, x):
    # Hundreds of periods out, the rounding of the phase is above this tolerance, and it warns.
    wave = kdvrh.Solution(background=background, tol=1e-12)
    values, estimate, _ = evaluate_noting_warning(wave, x, 0)
    assert estimate.max() <= 1e-11 * wave.amplitude
    return values + bump(x)


@pytest.mark.parametrize("height", [0.9, -0.5])
@pytest.mark.parametrize("genus", [1, 2])
def test_against_time_stepping(genus, height):
    if genus == 1:
        background, period = CNOIDAL, PERIOD
    else:
        background, period = two_modes().background.select([0, 1]), 2 * np.pi
    assert background.genus == genus
    bump, t = gaussian(height, 2, 1), 0.6
    periods = round(320 / period)
    x = grid(period, periods, 3072)
    expected = oracles.step(initial(background, bump, x), periods * period, t, 3e-4)
    q = kdvrh.solve_perturbed(background, bump)
    near = slice(2000, 2800, 8)
    assert_close(q(x[near], t), expected[near], 5e-10)


def test_backwards_in_time():
    periods, t = 60, 0.7
    x = grid(PERIOD, periods, 3072)
    expected = oracles.step(initial(CNOIDAL, lopsided, -x), periods * PERIOD, t, 2e-4)
    near = slice(2000, 2700, 12)
    assert_close(kdvrh.solve_perturbed(CNOIDAL, lopsided)(-x[near], -t), expected[near], 5e-10)


@pytest.mark.parametrize(
    ("gaps", "bump"),
    [
        ([(0.3, 0.9), (1, 1.5), (1.6, 1.7)], gaussian(1.5)),
        ([(2.5, 2.54), (4, 4.013)], sech2(3.2, -7)),
        ([(0.6, 0.8)], sech2(1e-3)),
        ([(0.05, 0.8)], gaussian(4, 0.7, 300)),
        ([], lopsided),
    ],
)
def test_the_profile_comes_back(gaps, bump):
    background = kdvrh.Background(gaps, np.arange(len(gaps)))
    centre = 300 * (bump(300.0) > 1)
    q = kdvrh.solve_perturbed(background, bump, support=(centre - 40, centre + 40))
    x = centre + np.linspace(-20, 20, 21)
    assert_close(q(x, 0), initial(background, bump, x), 2 * q.tol * q.amplitude)


def test_a_bump_that_is_wider_than_the_waves_in_the_gap():
    def bump(x):
        return 0.3 * sech(x / 4) ** 2

    x = np.array([0.5, 6.0])
    q = kdvrh.solve_perturbed(CNOIDAL, bump)
    assert_close(q(x, 0), initial(CNOIDAL, bump, x), q.tol * q.amplitude)


def test_a_wide_bump_on_a_wide_gap():
    background, bump, x = kdvrh.Background([(0.3, 0.9)]), gaussian(0.5, 8), np.array([-6, -0.5])
    q = kdvrh.solve_perturbed(background, bump, tol=7e-10)
    assert_close(q(x, 0), initial(background, bump, x), q.tolerance())


def test_a_sampled_bump():
    x = np.linspace(-10, 10, 201)
    q = kdvrh.solve_perturbed(CNOIDAL, gaussian(0.9, 1.5)(x), x=x)
    expected = kdvrh.solve_perturbed(CNOIDAL, gaussian(0.9, 1.5))(x[::20], 1)
    assert_honest(q, x[::20], 1, expected, 1e-10)


@pytest.mark.parametrize("bump", [gaussian(0.9, 1.5), gaussian(-0.3, 2.5)])
def test_eigenvalues_are_those_of_a_large_periodic_matrix(bump):
    periods = 40
    x = grid(PERIOD, periods, 900) + 0.3 * periods * PERIOD
    k = 2 * np.pi * np.fft.fftfreq(len(x), x[1] - x[0])
    kinetic = np.fft.ifft(k[:, None] ** 2 * np.fft.fft(np.eye(len(x)), axis=0), axis=0).real
    potential = initial(CNOIDAL, bump, x) - CNOIDAL.level
    spectrum = eigh(kinetic - np.diag(potential), eigvals_only=True)
    q = kdvrh.solve_perturbed(CNOIDAL, bump)
    assert_close(-(q.solitons.kappa[::-1] ** 2), spectrum[spectrum < -1e-3], 1e-9)
    inside = spectrum[(spectrum > 0.6**2 + 1e-4) & (spectrum < 0.8**2 - 1e-4)]
    assert len(inside) > 0
    assert_close(q.dark_solitons.k**2, inside, 1e-5)
    assert q.dark_solitons.gap.tolist() == [0] * len(inside)


def test_a_dark_soliton_to_t_50():
    bump, t, periods = gaussian(-0.3, 2.5), 50.0, 720
    q = kdvrh.solve_perturbed(CNOIDAL, bump, tol=1e-8)
    (speed,) = q.dark_solitons.speed
    x = grid(PERIOD, periods, 12288)
    # The domain is long enough that only faint radiation comes round it.
    expected = oracles.step(initial(CNOIDAL, bump, x), periods * PERIOD, t, 1e-2)
    near = np.abs(x - speed * t) < 25
    assert_close(q(x[near], t), expected[near], 1e-5)


def phase_of_wave(q, place, t):
    x = place + PERIOD * np.arange(32) / 32
    angle = CNOIDAL.wavenumbers[0] * x - CNOIDAL.frequencies[0] * t
    return np.angle(np.sum(q(x, t) * np.exp(-1j * angle)))


@pytest.mark.parametrize("t", [300.0, -3000.0])
def test_the_phase_slips_across_a_dark_soliton(t):
    q = kdvrh.solve_perturbed(CNOIDAL, gaussian(-0.3, 2.5), tol=1e-7)
    place = q.dark_solitons.speed[0] * t
    phases = np.array([phase_of_wave(q, place + offset, t) for offset in (-70, -50, 50, 70)])
    slips = np.abs(np.angle(np.exp(1j * np.diff(phases))))
    assert slips[1] > 1
    assert slips[[0, 2]].max() < 0.1


def test_a_late_dark_soliton_obeys_the_equation():
    q, t = kdvrh.solve_perturbed(kdvrh.Background([(0.6, 0.8)]), gaussian(0.9, 1.5), tol=2e-9), 3e3
    x, h, weights = q.dark_solitons.speeds[0] * t, 0.01, np.array([1, -8, 0, 8, -1]) / 12
    rate = weights @ [q(x, t + j * h) for j in range(-2, 3)] / h
    assert abs(rate + 6 * q(x, t) * q(x, t, dx=1) + q(x, t, dx=3)) < 1e-4


def test_the_far_fields():
    q = pickle.loads(pickle.dumps(kdvrh.solve_perturbed(CNOIDAL, gaussian(0.9, 1.5))))
    for side in ("left", "right"):
        assert_close(q.far_field(side).phases, CNOIDAL.phases, 1e-12)
    x, t = 100 + np.linspace(0, 5, 6), 50.0
    assert x[-1] < q.soliton_tracks(t)[0] - 30
    assert_close(q(x, t), kdvrh.Solution(background=q.far_field(1))(x, t), 1e-9)


@pytest.mark.parametrize("t", [10.0, -400.0])
def test_tolerances_agree_where_the_saddle_crosses_the_gap(t):
    bump = gaussian(0.9, 1.5)
    x = np.linspace(-7.5, -1.5, 9) * t
    expected = kdvrh.solve_perturbed(CNOIDAL, bump)(x, t)
    assert_honest(kdvrh.solve_perturbed(CNOIDAL, bump, tol=1e-6), x, t, expected, 1e-10)


def test_the_work_does_not_grow_with_time():
    def size(t):
        q = kdvrh.solve_perturbed(CNOIDAL, gaussian(0.9, 1.5), tol=1e-7)
        q(np.array([-12, -4.5, -1]) * t, t)
        return planned_nodes(q)

    assert size(1e6) < size(10.0)
