"""Every region of the (x, t) plane, in any units."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.special import airy

import kdvrh
from cases import assert_close, gaussian, lopsided, planned_nodes, reference, sech2, superposition

TIMES = [1e-9, 1e-5, 0.01, 1, 30, 1e4, 1e8]


@pytest.fixture(scope="module")
def q():
    return kdvrh.solve(sech2(3.2))


def spreading_gaussian(x, t):
    """The solution of q_t + q_xxx = 0 from exp(-x²), for t > 0."""
    scale = np.cbrt(3 * t)
    z = x / scale + 1 / (16 * scale**4)
    return np.sqrt(np.pi) / scale * np.exp(x / (12 * t) + 1 / (864 * t**2)) * airy(z)[0]


@pytest.mark.parametrize("t", [0.05, 1, 30, 1e4, 1e8])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_weak_profile_follows_the_linear_equation(t, sign):
    x = np.concatenate([np.cbrt(t) * np.linspace(-30, 5, 15), -12 * min(t, 1e4) * np.arange(1, 4)])
    height = 1e-14
    weak = kdvrh.solve(gaussian(height))
    assert_close(weak(sign * x, sign * t) / height, spreading_gaussian(x, t), 1e-10)


@pytest.mark.parametrize("t", [1e-9, -1e-9, 1e-7])
def test_the_first_instants_follow_the_equation(q, t):
    x = np.linspace(-6, 6, 25)
    s, h = 1 / np.cosh(x) ** 2, np.tanh(x)
    rate = 12 * 3.2**2 * s * s * h - 3.2 * 8 * s * h * (3 * s - 1)  # -6 q q_x - q_xxx
    assert_close(q(x, t), 3.2 * s + t * rate, 2e-10)


@pytest.mark.parametrize("t", [1e6, -1e8])
@pytest.mark.parametrize("saddle", [0.2, 0.8])
def test_the_tail_has_the_zakharov_manakov_amplitude(q, t, saddle):
    tau = np.abs(q.radiation.transmission(saddle)) ** 2
    x = -12 * t * saddle**2 + np.arange(8) * np.pi / (8 * saddle)  # one wavelength
    amplitude = np.sqrt(2 * np.var(q(x, t)))
    assert amplitude == pytest.approx(
        np.sqrt(-2 * np.log(tau) * saddle / (3 * np.pi * abs(t))), 2e-3
    )


@pytest.mark.parametrize("t", TIMES)
def test_backwards_is_forwards_for_the_mirrored_profile(t):
    x = np.concatenate([np.cbrt(t) * np.linspace(-40, 6, 9), [-3 * t, -4, 1]])
    backwards = kdvrh.solve(lambda y: lopsided(-y), tol=3e-11)
    assert_close(kdvrh.solve(lopsided)(x, t), backwards(-x, -t), 2e-10)


@pytest.mark.parametrize("t", [0, 0.02, 3, -40, 1e6])
def test_no_seam_between_tiles(q, t):
    planner = q._evaluator.planner
    x = np.sign(t or 1) * np.linspace(-60, 30, 4000) * max(1, np.cbrt(abs(t)))
    keys = [planner.locate(place, t).key for place in x]
    assert len(set(keys)) > 4
    # The last point of each tile, solved with its own plan and with its neighbour's.
    for i in np.flatnonzero([a != b for a, b in pairwise(keys)]):
        own, other = (
            planner.plan_at(place, t).solve(x[[i]], np.full(1, t)) for place in x[i : i + 2]
        )
        assert abs(own[0, 0] - other[0, 0]) < q.tol * q.amplitude


def test_every_shape_of_contour_is_used(q):
    def kinds(x, t):
        return {contour.kind for contour in q.contours(x, t)} - {"soliton"}

    assert kinds(3, 1) == kinds(-2, 1) == {"right lens"}
    assert kinds(-60, 5) == kinds(60, -5) == {"left lens", "real segment", "right lens"}
    assert kinds(-3, 0) == {"left lens"}


@pytest.mark.parametrize("s", [1e-3, 0.37, 1e3])
def test_any_units(s):
    unit, (x, t, expected, _) = reference("sech2")
    unit(x, t)
    scaled = kdvrh.solve(lambda y: s**2 * sech2(3.2)(s * y))
    assert_close(scaled(x / s, t / s**3) / s**2, expected, unit.tol * unit.amplitude)
    assert planned_nodes(scaled) == pytest.approx(planned_nodes(unit), rel=0.15)


@pytest.mark.parametrize("centre", [-400.0, 2.0**20])
def test_far_from_zero(centre):
    unit, (x, t, _, _) = reference("gaussian")
    expected = unit(x, t)
    moved = kdvrh.solve(gaussian(1.2, 1, centre), support=(centre - 30, centre + 30))
    assert_close(moved(x + centre, t), expected, 1e-10)
    assert planned_nodes(moved) == pytest.approx(planned_nodes(unit), rel=0.15)


def test_the_work_does_not_grow_with_time():
    def size(t):
        return superposition()._evaluator.planner.plan_at(-6 * t, t).size

    assert size(1e8) < 1.3 * size(10.0)
