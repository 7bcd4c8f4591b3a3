"""Initial-value problems and a full superposition, against Fourier time stepping."""

import numpy as np
import pytest

import kdvrh
import oracles
from cases import assert_close, gaussian, lopsided, sech2, superposition


def stepped(q0, lo, hi, count, t, dt):
    x = np.linspace(lo, hi, count, endpoint=False)
    if t > 0:
        return x, oracles.step(q0(x), hi - lo, t, dt)
    return -x, oracles.step(q0(-x), hi - lo, -t, dt)


@pytest.mark.parametrize(
    ("q0", "t"),
    [
        (lopsided, 0.4),
        (lopsided, -0.4),
        (gaussian(-1.2, 4), 0.5),
        (gaussian(2, 3), -0.3),
        (lambda x: np.cos(3 * x) * gaussian(1, 3)(x), 0.1),
    ],
)
def test_initial_value_problem(q0, t):
    x, expected = stepped(q0, -110, 50, 2048, t, 2e-4)
    assert_close(kdvrh.solve(q0)(x[900:1800:9], t), expected[900:1800:9], 5e-10)


@pytest.mark.parametrize("q0", [sech2(3.2), sech2(-5), lopsided, gaussian(100), gaussian(1e-8)])
def test_the_profile_comes_back(q0):
    x = np.linspace(-15, 15, 41)
    q = kdvrh.solve(q0)
    assert_close(q(x, 0), q0(x), q.tol * q.amplitude)


def trough_on_swell():
    radiation = kdvrh.scatter(gaussian(-0.6, 4)).radiation
    return kdvrh.Solution(radiation, background=kdvrh.Background([(2.5, 2.54), (4, 4.013)]))


@pytest.mark.parametrize(("make", "start"), [(superposition, 1.0), (trough_on_swell, 3.0)])
def test_a_short_run_of_a_full_superposition(make, start):
    q, span = make(), 0.01
    x = np.linspace(-64, 64, 4096, endpoint=False)
    # The window's edges shed fast waves, which do not reach the middle in so short a time.
    window = np.exp(-((x / 52) ** 24))
    expected = oracles.step(q(x, start) * window, 128, span, 4e-6)
    middle = np.abs(x) < 8
    assert_close(q(x[middle], start + span), expected[middle], 1e-9)
