"""Φ(k; x, t) against the Lax pair, the jump condition and a closed form."""

import numpy as np
import pytest

import kdvrh
from cases import GAPS, assert_close, lopsided

K = np.array([0.3, 0.7, 1, 2.52, 3, 0.3 + 0.05j, 1 + 0.2j, -1 + 0.1j, 0.5 - 0.02j, 2j, 3 + 2j])
STEPS = np.arange(-4, 5)
FIRST = np.array([3, -32, 168, -672, 0, 672, -168, 32, -3]) / 840
SECOND = np.array([-9, 128, -1008, 8064, -14350, 8064, -1008, 128, -9]) / 5040
SIGMA = np.array([1, -1])


@pytest.fixture(scope="module", params=["profile", "superposition", "bump"])
def q(request):
    if request.param == "profile":
        return kdvrh.solve(lopsided)
    if request.param == "bump":
        return kdvrh.solve_perturbed(kdvrh.Background([(0.6, 0.8)]), lopsided, tol=1e-9)
    radiation = kdvrh.Radiation(lambda k: -0.8 * np.exp(-5 * k * k))
    solitons = kdvrh.Solitons([0.85, 1.25], [4, -2])
    return kdvrh.Solution(radiation, solitons, kdvrh.Background(GAPS, [0.7, -1.9]))


@pytest.mark.parametrize(("x", "t"), [(-30, 3), (2, 0.5), (-1, 0), (20, -2)])
def test_both_equations_of_the_lax_pair(q, x, t):
    dx, dt, k = 0.01, 1e-4, K[:, None]
    along_x = q.eigenfunction(k, x + dx * STEPS, t)
    phi, phi_x, phi_xx = along_x[:, 4], FIRST @ along_x / dx, SECOND @ along_x / dx**2
    phi_t = FIRST @ q.eigenfunction(k, x, t + dt * STEPS) / dt
    u, u_x = q(x, t), FIRST @ q(x + dx * STEPS, t) / dx
    size = np.abs(phi).max(axis=1, keepdims=True)
    assert_close((-phi_xx + 2j * k * phi_x * SIGMA - u * phi) / size, 0, 1e-6)
    flow = (2 * u - 4 * k**2) * (phi_x - 1j * k * phi * SIGMA) - u_x * phi
    assert_close((-phi_t + 4j * k**3 * phi * SIGMA - flow) / size, 0, 1e-6)


@pytest.mark.parametrize(("x", "t"), [(-30, 3), (2, 0.5), (20, -2)])
def test_the_jump_on_the_real_axis(x, t):
    q, k = kdvrh.solve(lopsided), np.linspace(0.1, 2, 20)
    above, below = q.eigenfunction(k, x, t), q.eigenfunction(k - 1e-30j, x, t)
    r = q.radiation.reflection(k) * np.exp(2j * k * x + 8j * k**3 * t)
    assert_close(above[:, 0], (1 - np.abs(r) ** 2) * below[:, 0] + r * below[:, 1], 1e-9)
    assert_close(above[:, 1], -r.conj() * below[:, 0] + below[:, 1], 1e-9)


@pytest.mark.parametrize("x", [-30, -1, 6])
def test_one_soliton(x):
    q, slope = kdvrh.Solution(solitons=kdvrh.Solitons(1.2)), 1.2j * np.tanh(1.2 * x)
    expected = np.column_stack([(K - slope) / (K - 1.2j), (K + slope) / (K + 1.2j)])
    assert_close(q.eigenfunction(K, x, 0), expected, 1e-13)


def test_contours_are_symmetric_and_meet_at_the_stationary_point():
    contours = kdvrh.solve(lopsided).contours(-12e4, 1e4)
    points = np.concatenate([contour.points for contour in contours])
    assert_close(np.sort_complex(points), np.sort_complex(-points), 0)
    ends = [contour.points.real for contour in contours if contour.kind == "real segment"]
    assert any(start <= 1 <= end < start + 0.05 for start, end in ends)
