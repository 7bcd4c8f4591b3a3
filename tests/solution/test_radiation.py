"""ρ and T from a profile, from a formula, and tapered."""

import cmath
import pickle

import numpy as np
import pytest
from scipy.special import loggamma

import kdvrh
import oracles
from cases import GAPS, assert_close, gaussian, reference, sech2

ORDER = (np.sqrt(1 + 4 * 3.2) - 1) / 2  # 3.2 = ν(ν + 1)


def sech2_transmission(k, order=ORDER):
    logs = loggamma(-1j * k - order) + loggamma(1 - 1j * k + order)
    return np.exp(logs - loggamma(1 - 1j * k) - loggamma(-1j * k))


def sech2_reflection(k, order=ORDER):
    return 1j * np.sin(np.pi * order) / np.sinh(np.pi * k) * sech2_transmission(k, order)


def test_scattering_data_of_sech2():
    data = kdvrh.scatter(sech2(3.2, 1.5))
    k = np.array([[1e-6, 0.3, -2, 7], [0.5 + 0.1j, 1 - 0.1j, -0.2 + 0.05j, 0.1j]])
    assert_close(data.radiation.reflection(k), sech2_reflection(k) * np.exp(-3j * k), 1e-12)
    assert_close(data.radiation.transmission(k), sech2_transmission(k), 1e-12)
    assert_close(data.solitons.kappa, [ORDER - 1, ORDER], 1e-14)


def test_the_sign_convention():
    rho = kdvrh.scatter(gaussian(1.2)).radiation.reflection(0.1)
    assert rho == pytest.approx(-0.9651837057640 + 0.0680187336119j, abs=1e-12)


@pytest.mark.parametrize(("height", "rho", "transmission"), [(3.2, -1, 0), (2, 0, -1)])
def test_the_limits_at_zero(height, rho, transmission):
    radiation = kdvrh.scatter(sech2(height)).radiation
    assert radiation.reflection(0) == pytest.approx(rho, abs=1e-12)
    assert radiation.transmission(0) == pytest.approx(transmission, abs=1e-12)


@pytest.mark.parametrize("centre", [0, 25])
def test_a_formula_gives_the_reference_values(centre):
    scattered, (x, t, expected, _) = reference("sech2")
    solitons = kdvrh.Solitons(scattered.solitons.kappa, scattered.solitons.position + centre)
    radiation = kdvrh.Radiation(lambda k: sech2_reflection(k) * np.exp(-2j * centre * k))
    q = kdvrh.Solution(radiation, solitons)
    assert_close(q(x + centre, t), expected, q.tol * q.amplitude)
    assert_close(q(centre - x[:12], -t[:12]), expected[:12], q.tol * q.amplitude)


def test_a_formula_has_the_transmission_of_its_profile():
    order = -0.3  # a trough, so that T has no poles
    radiation = kdvrh.Radiation(lambda k: sech2_reflection(k, order))
    k = np.array([1e-5, 0.4, -3, 1 + 2j, 0.7j, 1 - 0.05j])
    assert_close(radiation.transmission(k), sech2_transmission(k, order), 1e-12)


@pytest.mark.parametrize(
    "rho",
    [
        lambda k: 0.6 * np.exp(-k * k),
        lambda k: -cmath.exp(-k * k + 0.5j * k),
        lambda k: 0.5 * (np.exp(-4 * (k - 1.5) ** 2) + np.exp(-4 * (k + 1.5) ** 2)),
    ],
)
def test_a_formula_is_what_its_solution_scatters(rho):
    q = pickle.loads(pickle.dumps(kdvrh.Solution(kdvrh.Radiation(rho), tol=1e-9)))
    x = np.linspace(-60, 30, 1801)
    found = kdvrh.scatter(q(x, 0), x=x, tol=1e-9)
    k = [0.2, 0.9, 1.6]
    assert_close(found.radiation.reflection(k), [rho(each) for each in k], 1e-6)


def test_a_slowly_decaying_formula():
    q = kdvrh.Solution(kdvrh.Radiation(lambda k: 0.5 / (1 + k * k) ** 2), tol=1e-8)
    x = np.array([0.5, 2.0])
    step = 1e-3
    value, q_x, q_xxx = (q(x, 0.5, dx=dx) for dx in (0, 1, 3))
    q_t = (q(x, 0.5 + step) - q(x, 0.5 - step)) / (2 * step)
    assert np.abs(q_t).min() > 1e-3
    assert_close(q_t + 6 * value * q_x + q_xxx, 0, 1e-6)


def test_radiation_on_a_gap_is_refused_and_can_be_tapered():
    data, background = kdvrh.scatter(sech2(3.2)), kdvrh.Background(GAPS)
    with pytest.raises(ValueError, match=r"radiation\.taper\(2\.5\)"):
        kdvrh.Solution(data.radiation, data.solitons, background)
    tapered = data.radiation.taper(2.5)
    assert_close(tapered.reflection([0.1, 1.25]), sech2_reflection(np.array([0.1, 1.25])), 1e-13)
    assert_close(tapered.reflection([2.5, 3]), 0, 1e-15)

    q = kdvrh.Solution(tapered, data.solitons, background)
    x = np.linspace(-64, 64, 4096, endpoint=False)
    expected = oracles.step(q(x, 0.5) * np.exp(-((x / 52) ** 24)), 128, 0.005, 4e-6)
    assert_close(q(x[1800:2300], 0.505), expected[1800:2300], 1e-9)


def test_radiation_between_two_gaps():
    def rho(k):
        return 0.7 * (np.exp(-60 * (k - 3.25) ** 2) + np.exp(-60 * (k + 3.25) ** 2))

    q = kdvrh.Solution(kdvrh.Radiation(rho), background=kdvrh.Background(GAPS, [1, 2]))
    x = np.linspace(-64, 64, 4096, endpoint=False)
    expected = oracles.step(q(x - 120, 1) * np.exp(-((x / 52) ** 24)), 128, 0.005, 4e-6)
    assert_close(q(x[1800:2300] - 120, 1.005), expected[1800:2300], 1e-9)
