"""Airy's function from the linearised KdV equation, and Painlevé II."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import airy

from kdvrh import AccuracyWarning, rhp
from rhp import painleve


def linear_problem(x, t):
    def jump(k):
        return [[1, 0], [np.exp(1j * k * x + 1j * k**3 * t), 1]]

    return [rhp.Ray(0, 5 * np.pi / 6, jump, inward=True), rhp.Ray(0, np.pi / 6, jump)]


@pytest.mark.parametrize(("x", "t"), [(0, 1), (-4, 1), (3, 0.2), (0.01, 1e-6), (-200, 1e6)])
def test_the_linear_problem_gives_airys_function(x, t):
    phi = rhp.solve(linear_problem(x, t), tol=1e-12)
    width = np.cbrt(3 * t)
    q = -2j * np.pi * phi.coefficient(1)[1, 0]
    assert abs(q * width / (2 * np.pi) - airy(x / width)[0]) < 1e-12


def test_cancellation_between_huge_jumps_is_reported():
    with pytest.warns(AccuracyWarning, match="ill-conditioned"):
        phi = rhp.solve(linear_problem(-20, 1 / 3))
    assert abs(-1j * phi.coefficient(1)[1, 0] - airy(-20)[0]) < phi.coefficient_error(1)


def test_hastings_mcleod_at_zero():
    u, phi = painleve.solve(painleve.HASTINGS_MCLEOD, 0)
    assert abs(abs(u) - painleve.HASTINGS_MCLEOD_AT_ZERO) < min(1e-12, 2 * phi.coefficient_error(1))
    assert phi.points <= 240


def test_hastings_mcleod_decays_like_airys_function():
    u, _ = painleve.solve(painleve.HASTINGS_MCLEOD, 7)
    assert abs(u - airy(7)[0]) < 1e-13


def test_six_rays_solve_the_differential_equation():
    s1, s2 = 0.4 - 0.3j, 0.7j
    stokes = (s1, s2, (s2 - s1) / (1 + s1 * s2))
    u, phi = painleve.solve(stokes, 0)
    slope = 2j * u * phi.coefficient(1)[1, 1] - 4j * phi.coefficient(2)[0, 1]
    path = solve_ivp(
        lambda x, y: [y[1], x * y[0] + 2 * y[0] ** 3],
        (0, -1),
        [u, slope],
        "DOP853",
        rtol=1e-13,
        atol=1e-14,
    )
    assert abs(painleve.solve(stokes, -1)[0] - path.y[0, -1]) < 1e-11


def test_the_junction_limits_obey_the_jump():
    _, phi = painleve.solve(painleve.HASTINGS_MCLEOD, 0.5)
    plus, minus = phi.boundary_values(0)
    np.testing.assert_allclose(plus, minus @ [[1, 0], [-1j, 1]], atol=1e-12)
    np.testing.assert_allclose([plus, minus], phi([1e-13j, 1e-13]), atol=2e-12)
