"""Requested against achieved error."""

import numpy as np
import pytest

import kdvrh
from cases import (
    NAMES,
    assert_honest,
    evaluate_noting_warning,
    gaussian,
    planned_nodes,
    reference,
    superposition,
)

TOLERANCES = [1e-3, 1e-6, 1e-8, 1e-10, 1e-12]


@pytest.mark.parametrize("tol", TOLERANCES)
@pytest.mark.parametrize("name", NAMES)
def test_reference_tables(name, tol):
    q, (x, t, expected, accuracy) = reference(name, tol)
    estimate = assert_honest(q, x, t, expected, accuracy)
    if tol >= 1e-10:  # only the rounding of a phase may stand in the way
        assert np.all(estimate[t <= 1e3] <= tol * max(q.amplitude, abs(q.background.level)))


def random_points(rng, count):
    t = 10 ** rng.uniform(-4, 3, count) * rng.choice([-1, 1], count)
    return rng.normal(0, 5, count) - 12 * t * rng.uniform(-0.3, 1.5, count), t


@pytest.mark.parametrize("seed", range(4))
def test_random_profiles(seed):
    rng = np.random.default_rng(seed)
    humps = [gaussian(*hump) for hump in rng.uniform([-2, 0.7, -3], [3, 2, 3], (3, 3))]

    def q0(x):
        return sum(hump(x) for hump in humps)

    x, t = random_points(rng, 10)
    # The mirrored problem, at a tolerance that gives it other tiles and contours.
    expected, accuracy, _ = evaluate_noting_warning(
        kdvrh.solve(lambda y: q0(-y), tol=1e-13), -x, -t
    )
    x, t = np.append(x, [-2, 0.5]), np.append(t, [0, 0])
    expected, accuracy = np.append(expected, q0(x[-2:])), np.append(accuracy, [0, 0])
    for tol in TOLERANCES:
        assert_honest(kdvrh.solve(q0, tol=tol), x, t, expected, accuracy)


def test_a_looser_tolerance_needs_fewer_nodes():
    sizes = []
    for tol in TOLERANCES:
        q = reference("sech2", tol)[0]
        q(-60.0, 5.0)
        sizes.append(planned_nodes(q))
    assert sizes == sorted(set(sizes))


def test_the_warning_says_where_and_points_at_the_caller():
    with pytest.warns(kdvrh.AccuracyWarning, match=r"1 of 2 points.*t = 1e\+08") as caught:
        superposition()([0, 0], [1, 1e8])
    assert caught[0].filename == __file__


def test_a_tolerance_below_rounding_warns():
    with pytest.warns(kdvrh.AccuracyWarning):
        value = kdvrh.solve(gaussian(1.2), tol=1e-15)(0.0, 0.0)
    assert value == pytest.approx(1.2, abs=1e-13)


def test_the_estimate_includes_the_forward_transform():
    x = np.linspace(-15, 15, 61)
    q = kdvrh.solve(gaussian(1.2)(x), x=x)
    between = x[20:40] + 0.25
    values, estimate = q.evaluate(between, 0)
    error = np.abs(values - gaussian(1.2)(between))
    assert error.max() > 1e-5
    assert np.all(error <= 3 * estimate)


@pytest.mark.parametrize("tol", [1e-4, 1e-10])
def test_interpolated_rows_agree_with_single_points(tol):
    q = reference("superposition", tol)[0]
    x = np.random.default_rng(0).uniform(-45, 35, 6000)
    values, estimate = q.evaluate(x, 5.0)
    assert estimate.max() <= tol * q.amplitude
    some = slice(0, None, 300)
    alone = np.array([superposition()(each, 5.0) for each in x[some]])
    assert np.all(np.abs(values[some] - alone) <= estimate[some] + 3e-11)
