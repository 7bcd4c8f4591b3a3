"""The dressing method against closed forms, and its symmetry checks."""

import numpy as np
import pytest
from scipy.special import ellipj, ellipk

from kdvrh import AccuracyWarning, rhp
from rhp import unfolded


def soliton(kappa, position, x, t):
    return 2 * kappa**2 / np.cosh(kappa * (x - position - 4 * kappa**2 * t)) ** 2


@pytest.mark.parametrize("conditions", [unfolded.residues, unfolded.circles])
def test_one_soliton(conditions):
    x, t = np.linspace(-1.5, 5, 6)[:, None], np.array([-0.1, 0.2])
    q = rhp.dress(conditions(1.1, 0.4), x, t)
    np.testing.assert_allclose(q, soliton(1.1, 0.4, x, t), rtol=0, atol=1e-10)


@pytest.mark.parametrize("conditions", [unfolded.residues, unfolded.circles])
@pytest.mark.parametrize("x", [0, 1e-12, 1e-7, 1e-3])
def test_the_crest_where_the_vector_problem_is_singular(conditions, x):
    assert abs(rhp.dress(conditions(1.0, 0.0), x, 0) - soliton(1, 0, x, 0)) < 2e-10


def test_two_solitons():
    x, t = np.array([-800, -3, -0.5, 0, 1, 4, 900]), 0.1
    q = rhp.dress(unfolded.residues(1, np.log(3) / 2) + unfolded.residues(2, np.log(3) / 4), x, t)
    x = x.clip(-50, 50)
    top = 3 + 4 * np.cosh(2 * x - 8 * t) + np.cosh(4 * x - 64 * t)
    exact = 12 * top / (3 * np.cosh(x - 28 * t) + np.cosh(3 * x - 36 * t)) ** 2
    np.testing.assert_allclose(q, exact, rtol=0, atol=1e-10)


@pytest.mark.parametrize("phase", [0.0, 1.3])
def test_ellipses_give_a_cnoidal_wave(phase):
    b, a, t = 0.8, 1.1, 0.15
    m = 1 - (b / a) ** 2
    x = np.array([-1.5, 0, 0.7])
    cn = ellipj(a * (x + 2 * (a * a + b * b) * t) + ellipk(m) * phase / np.pi, m)[1]
    q = rhp.dress(unfolded.ellipses((b, a), phase, margin=0.2), x, t)
    np.testing.assert_allclose(q, m * a * a * (2 * cn**2 - 1), rtol=0, atol=1e-10)


def test_rays_give_a_solution_of_kdv():
    """A constant V on rays has no closed form, so the equation is checked by differences."""
    lower, upper = [[1, 0], [0.4, 1]], [[1, -0.4], [0, 1]]
    contour = [
        rhp.Ray(0.5j * side, side * angle, jump, inward=angle > 2)
        for side, jump in [(1, lower), (-1, upper)]
        for angle in (np.pi / 6, 5 * np.pi / 6)
    ]
    steps, h = np.arange(-4, 5), 0.05
    along_x = np.polyfit(h * steps, rhp.dress(contour, 0.3 + h * steps, 1), 8)[::-1]
    along_t = np.polyfit(h * steps, rhp.dress(contour, 0.3, 1 + h * steps), 8)[::-1]
    nonlinear = 6 * along_x[0] * along_x[1]
    assert abs(along_t[1] + nonlinear + 6 * along_x[3]) < 1e-5 * abs(nonlinear)


def test_orientation_is_free():
    upper, lower = unfolded.circles(1.0, 0.0)
    turned = rhp.Circle(-1j, 0.1, lambda k: np.linalg.inv(lower.jump(k)))
    assert abs(rhp.dress([upper, turned], 0.5, 0) - soliton(1, 0, 0.5, 0)) < 1e-10


UPPER, LOWER = unfolded.circles(1.0, 0.0)


@pytest.mark.parametrize(
    ("conditions", "message"),
    [
        ([UPPER], r"k -> conj\(k\).*does not pass there"),
        ([UPPER, rhp.Circle(-1j, 0.1, LOWER.jump)], r"k -> conj\(k\).*V must be"),
        ([UPPER, unfolded.circles(1.0, 1e-5)[1]], r"k -> conj\(k\)"),
        (unfolded.ellipses((1, 1.1), 0)[0], r"k -> -conj\(k\).*does not pass there"),
        (unfolded.line(lambda k: 0.5j * np.exp(-(k**2)), 7), r"k -> -conj\(k\).*V must be"),
        (rhp.Circle(0, 1, [[2, 0], [0, 2]]), "det V is 4"),
        (unfolded.residues(1, 0)[0], "needs a pole at"),
        ([rhp.Residue(1j, [[0, 0], [2, 0]]), rhp.Residue(-1j, [[0, 2], [0, 0]])], r"-conj\(k\)"),
        (rhp.Residue(1j, [[1, 1], [-1, -1]]), "must be"),
        (unfolded.line(lambda k: 0.5 * np.exp(-(k**2)), 2), "at x = 1, t = 0, .*free end"),
    ],
)
def test_broken_conditions_are_named(conditions, message):
    with pytest.raises(ValueError, match=message):
        rhp.dress(conditions, 1, 0)


def test_bad_points():
    with pytest.raises(ValueError, match="broadcast"):
        rhp.dress([], [1, 2], [1, 2, 3])
    with pytest.raises(ValueError, match="t is nan"):
        rhp.dress([], 0, np.nan)


def test_a_contour_that_does_not_suit_the_point_warns():
    with pytest.warns(AccuracyWarning, match="1 of 2 points.*x = -12"):
        rhp.dress([UPPER, LOWER], [-12, 1], 0)


def test_a_true_pole_of_q_is_not_averaged_away():
    singular = [rhp.Residue(1j, [[0, 0], [-2j, 0]]), rhp.Residue(-1j, [[0, 2j], [0, 0]])]
    assert abs(rhp.dress(singular, 1, 0) + 2 / np.sinh(1) ** 2) < 1e-10
    with pytest.warns(AccuracyWarning):
        rhp.dress(singular, 0, 0)
