"""Bound states against closed forms."""

import mpmath as mp
import numpy as np
import pytest

from kdvrh.profiles import make_profile
from kdvrh.scattering import Jost, find_bound_states


def states(q0, **options):
    profile = make_profile(q0, **options)
    found = find_bound_states(Jost(profile))
    return found, found.log_c + 2 * found.kappa * profile.centre


def well(x):
    return 2 / np.cosh(x) ** 2


@pytest.mark.parametrize("height", [1e-8, 1.999, 2, 2 + 1e-9, 2.001, 3.2, 6, 420, 40200])
def test_sech2(height):
    found, log_c = states(lambda x: height / np.cosh(x) ** 2)
    with mp.workdps(40):
        s = mp.sqrt(mp.mpf(height) + 0.25) - 0.5
        kappa = [s - n for n in range(int(mp.ceil(s)))][::-1]
        exact = [
            mp.log(k * mp.gamma(s + k + 1) / mp.gamma(s - k + 1) / mp.gamma(1 + k) ** 2)
            for k in kappa
        ]
    assert len(found.kappa) == len(kappa)
    assert np.all(np.abs(found.kappa - np.array(kappa, float)) <= found.kappa_error)
    assert np.all(np.abs(log_c - np.array(exact, float)) <= found.log_c_error)
    assert found.kappa[-1] == pytest.approx(float(s), rel=1e-15, abs=0)
    assert found.kappa_error.max() < 1e-13 * max(height, 1)
    assert found.log_c_error[-1] < 1e-11


def test_troughs_and_nothing_hold_no_state():
    assert states(lambda x: -well(x))[0].kappa.size == 0
    assert states(lambda x: 0 * x, support=(0, 1))[0].kappa.size == 0


def test_double_well():
    found, _ = states(lambda x: well(x - 6) + well(x + 6))
    np.testing.assert_allclose(found.kappa[-2:], [0.9999877131, 1.0000122899], rtol=0, atol=1e-10)


@pytest.mark.parametrize("distance", [3, 10, 20, 28])
def test_two_boxes_have_honest_errors(distance):
    edges = np.array([-1, -1, 1, 1]) * distance / 2 + [-1, 0, 0, 1]
    found, log_c = states(
        lambda x: 3.0 * (np.abs(np.abs(x) - distance / 2 - 0.5) < 0.5), breakpoints=edges
    )
    with mp.workdps(50):
        for i, (inner, outer) in enumerate([(mp.sinh, mp.cosh), (mp.cosh, mp.sinh)]):

            def inside(k, x, inner=inner, outer=outer):
                p, d = mp.sqrt(3 - k * k), mp.mpf(distance) / 2
                slope = k * outer(k * d) / inner(k * d)
                return mp.cos(p * x) + slope * mp.sin(p * x) / p

            k = mp.findroot(
                lambda k: mp.diff(lambda x: inside(k, x), 1) + k * inside(k, 1), found.kappa[i]
            )
            d = mp.mpf(distance) / 2
            middle = (mp.sinh(2 * k * d) / (4 * k) + (i - 0.5) * d) / inner(k * d) ** 2
            norm = middle + mp.quad(lambda x, k=k: inside(k, x) ** 2, [0, 1])
            norm += inside(k, 1) ** 2 / (2 * k)
            exact = 2 * k * (d + 1) + mp.log(inside(k, 1) ** 2 / (2 * norm))
            assert abs(found.kappa[i] - k) <= found.kappa_error[i] < 2e-15
            assert abs(log_c[i] - exact) <= found.log_c_error[i]


@pytest.mark.parametrize("distance", [40, 100, 2000])
def test_equal_wells_far_apart_are_refused(distance):
    with pytest.raises(ValueError, match="agree to rounding"):
        states(lambda x: well(x) + well(x - distance))


def test_unequal_wells_far_apart():
    found, log_c = states(lambda x: well(x) + 4 * well(2 * (x - 2000)))
    np.testing.assert_allclose(found.kappa[-2:], [1, 2], rtol=1e-15)
    error = np.abs(log_c[-2:] - [np.log(2 * 9), np.log(4) + 8000])
    assert np.all(error <= found.log_c_error[-2:])
    assert np.all(found.log_c_error[-2:] < 1e-10)


@pytest.mark.parametrize("centre", [400, 1e6])
def test_far_from_the_origin(centre):
    found, log_c = states(lambda x: well(x - centre), support=(centre - 30, centre + 30))
    np.testing.assert_allclose(found.kappa, [1], rtol=5e-16)
    np.testing.assert_allclose(log_c, [np.log(2) + 2 * centre], rtol=1e-15)


@pytest.mark.parametrize("s", [1e-6, 1e-3, 7.3, 1e3, 1e6])
def test_any_units(s):
    found, log_c = states(lambda x: 3 * s * s * well(s * x))
    np.testing.assert_allclose(found.kappa, [s, 2 * s], rtol=2e-15)
    np.testing.assert_allclose(log_c, np.log([6 * s, 12 * s]), rtol=0, atol=2e-14)
