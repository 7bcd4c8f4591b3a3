"""Bad input, inconsistent and singular problems, limits and interruption."""

import _thread
import threading

import numpy as np
import pytest

from kdvrh import AccuracyWarning, rhp
from rhp import painleve

SHEAR = [[1, 1], [0, 1]]


def bump(z):
    return [[1, np.exp(-(z**2))], [0, 1]]


@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (lambda: rhp.Segment(1, 1, SHEAR), ValueError, "same point"),
        (lambda: rhp.Segment(0, np.inf, SHEAR), ValueError, "end is .*Ray"),
        (lambda: rhp.Segment("0", 1, SHEAR), TypeError, "start must hold numbers"),
        (lambda: rhp.Segment([0, 1], 1, SHEAR), TypeError, "single complex number"),
        (lambda: rhp.Segment(1e9, 1e9 + 1e-3, SHEAR), ValueError, "too small"),
        (lambda: rhp.Segment(0, 1, np.eye(3)), ValueError, "2×2"),
        (lambda: rhp.Segment(0, 1, None), TypeError, "jump"),
        (lambda: rhp.Ray(0, 1j, SHEAR), TypeError, "angle is complex"),
        (lambda: rhp.Ray(0, 0, SHEAR, length=0), ValueError, "length must be positive"),
        (lambda: rhp.Arc(0, 1, 0, 90, SHEAR), ValueError, "radians"),
        (lambda: rhp.Circle(0, -1, SHEAR), ValueError, "radius must be positive"),
        (lambda: rhp.Circle(0, 1, SHEAR, clockwise="no"), TypeError, "True or False"),
        (lambda: rhp.Ellipse(0, 1, 0, SHEAR), ValueError, "b must be positive"),
        (lambda: rhp.Residue(0, [[0, np.nan], [0, 0]]), ValueError, "finite"),
        (lambda: rhp.solve([[rhp.Circle(0, 1, SHEAR)]]), TypeError, "flat list"),
        (lambda: rhp.solve([], at_infinity=[1, 2, 3]), ValueError, "at_infinity has shape"),
        (lambda: rhp.solve([], at_infinity=[0, 0]), ValueError, "row of zeros"),
        (lambda: rhp.solve([], at_infinity=[1, np.nan]), ValueError, "finite"),
        (lambda: rhp.solve([], tol=0), ValueError, "tol"),
        (lambda: rhp.solve([], max_unknowns=1e3), TypeError, "integer"),
        (lambda: rhp.solve([], max_unknowns=10**30), ValueError, "max_unknowns must be from"),
        (lambda: rhp.solve([])(np.nan), ValueError, "NaN"),
        (lambda: rhp.solve([]).boundary_values(1), ValueError, "not on the contour"),
        (lambda: rhp.solve([]).coefficient(-1), ValueError, "order"),
        (lambda: rhp.solve([]).coefficient(101), ValueError, "order"),
    ],
)
def test_bad_arguments(make, error, message):
    with pytest.raises(error, match=message):
        make()


@pytest.mark.parametrize(
    ("conditions", "message"),
    [
        (rhp.Segment(-2, 9, bump), r"by 0.018 at its free end -2\+0i"),
        (painleve.rays((1, 1, 1), 0), r"pieces 0, 1, 2, 3, 4, 5 are inconsistent at .* 0\+0i"),
        ([rhp.Ray(0, np.pi, bump), rhp.Ray(0, 0, bump)], "orientations"),
        ([rhp.Circle(0, 1, SHEAR), rhp.Circle(1, 1, [[1, 0], [1, 1]])], "inconsistent"),
        (rhp.Circle(0, 1, lambda z: [[1, np.sqrt(z)], [0, 1]]), r"discontinuous .* -1\+0i"),
        (rhp.Circle(0, 1, lambda z: [[1, z.real > 0.3], [0, 1]]), "discontinuous"),
        (rhp.Circle(0, 1, lambda z: [[1, 1 / (z - 0.6 - 0.8j)], [0, 1]]), r"near 0.6\+0.8i"),
        ([rhp.Segment(-9, 9, bump), rhp.Segment(8, -1, bump)], "overlap"),
        ([rhp.Circle(0, 1, SHEAR)] * 2, "overlap"),
        ([rhp.Circle(0, 1, SHEAR), rhp.Arc(0, 1, 0.1, 0.2, SHEAR)], "overlap"),
        ([rhp.Circle(0, 1, SHEAR), rhp.Circle(1.8 + 2.4j, 2, SHEAR)], "tangent"),
        ([rhp.Segment(-9, 8, bump), rhp.Ellipse(0.3 + 1j, 2, 1, SHEAR)], "tangent"),
        (rhp.Ray(0, 0, SHEAR), "has not decayed"),
        (rhp.Ray(0, np.pi / 2, bump), "has not decayed"),
        (rhp.Circle(0, 1, [[1, 1], [1, 1]]), "determinant zero"),
        (rhp.Circle(0, 40, bump), "not finite"),
        (rhp.Circle(0, 1, lambda z: z), r"piece 0 has shape \(\)"),
        (rhp.Residue(0, SHEAR), "square zero"),
        ([rhp.Residue(1j, [[0, 1], [0, 0]])] * 2, "twice"),
        ([rhp.Circle(0, 1, SHEAR), rhp.Residue(1j, [[0, 1], [0, 0]])], "lies on piece 0"),
        (rhp.Circle(0, 1, lambda z: [[1, np.cos(1e7 * z.real)], [0, 1]]), "max_unknowns = 3000"),
        ([rhp.Circle(3 * n, 1, SHEAR) for n in range(400)], "max_unknowns = 3000"),
    ],
)
def test_bad_problems(conditions, message):
    with pytest.raises(ValueError, match=message):
        rhp.solve(conditions)


def test_a_fault_in_a_jump_reaches_the_caller():
    with pytest.raises(KeyError, match="missing"):
        rhp.solve(rhp.Circle(0, 1, lambda z: {}["missing"]))


@pytest.mark.parametrize(
    ("conditions", "message"),
    [
        (rhp.Circle(0, 1, lambda z: [[z, 0], [0, 1]]), "winding number 1"),
        (rhp.Circle(0, 1, lambda z: [[z, 0], [0, 1]], clockwise=True), "winding number -1"),
        (rhp.Arc(0, 1, 0, 2 * np.pi, lambda z: [[z**-2, 1], [0, 1]]), "winding number -2"),
        (rhp.Circle(0, 1, lambda z: [[z, 0], [0, 1 / z]]), "singular"),
        (rhp.Arc(0, 1, 0, 2 * np.pi, lambda z: [[z, 0], [0, 1 / z]]), "singular"),
        (rhp.Ellipse(0.2, 2, 1, lambda z: [[z, 0], [1, 1 / z]]), "singular"),
        ([rhp.Residue(1, [[0, 0], [2, 0]]), rhp.Residue(-1, [[0, -2], [0, 0]])], "singular"),
    ],
)
@pytest.mark.parametrize("at_infinity", [[1, 0], np.eye(2)])
def test_singular_problems_warn(conditions, message, at_infinity):
    with pytest.warns(AccuracyWarning, match=message):
        phi = rhp.solve(conditions, at_infinity=at_infinity)
    assert phi.error == np.inf


def test_a_ray_cut_a_little_short_warns():
    with pytest.warns(AccuracyWarning, match="free end 4"):
        phi = rhp.solve(rhp.Segment(-9, 4, bump))
    assert 1e-10 < abs(phi(4)[0, 1] - rhp.solve(rhp.Segment(-9, 9, bump))(4)[0, 1]) < phi.error


@pytest.mark.parametrize(
    ("options", "message"),
    [({"max_unknowns": 150}, "max_unknowns = 150 was reached"), ({"tol": 1e-15}, "rounding")],
)
def test_a_missed_tolerance_warns_with_an_honest_estimate(options, message):
    with pytest.warns(AccuracyWarning, match=message):
        phi = rhp.solve(painleve.rays(painleve.HASTINGS_MCLEOD, 0), **options)
    assert abs(phi.coefficient(1)[0, 1] - painleve.HASTINGS_MCLEOD_AT_ZERO / 2) < phi.error < 1e-6


def test_a_noisy_jump_warns():
    def noisy(z):
        return [[1, np.exp(-(z**2)) * (1 + 1e-7 * np.sin(1e9 * z.real))], [0, 1]]

    with pytest.warns(AccuracyWarning, match="smooth and accurate"):
        phi = rhp.solve(rhp.Segment(-7, 7, noisy), max_unknowns=1000)
    assert abs(phi(0)[0, 1] - 0.5) < phi.error < 1e-4


def test_ctrl_c_stops_the_compiled_solver():
    """With poles alone, no Python code runs that could notice the signal first."""
    poles = np.arange(2900.0) + 1j
    matrices = np.tile([[0, 0], [1, 0]], (len(poles), 1, 1))
    finished = []
    timer = threading.Timer(0.05, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        finished.extend(
            map(rhp.solver.solve_rhp, [[]], [print], [poles], [matrices], [[1, 1]], [1e-9], [3000])
        )
    assert not finished


def test_a_slightly_inconsistent_junction_warns():
    arcs = [
        rhp.Arc(0, 1, 0, 2, [[2, 1], [1, 1]]),
        rhp.Arc(0, 1, 2, 2 * np.pi, [[2, 1 + 1e-8], [1, 1]]),
    ]
    with pytest.warns(AccuracyWarning, match="pieces 0, 1 are inconsistent"):
        phi = rhp.solve(arcs)
    assert np.abs(phi([0, 1 - 1e-9]) - [[2, 1], [1, 1]]).max() < phi.error < 1e-5
    assert phi.points < 200
