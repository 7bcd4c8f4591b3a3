"""The convex program for h, against its closed forms, and the deep troughs that need it."""

import numpy as np
import pytest
from scipy.optimize import lsq_linear

import kdvrh
from cases import assert_close, sech
from kdvrh._numerics.complementarity import solve_in_box
from kdvrh.planning.barrier import Barrier
from kdvrh.planning.opacity import Opacity
from kdvrh.planning.program import Program
from kdvrh.planning.splines import Splines
from kdvrh.solution import evaluator_of


def test_pivoting_minimizes_a_quadratic_in_a_box():
    rng = np.random.default_rng(0)
    root, target, bounds = rng.normal(size=(60, 30)), 9 * rng.normal(size=60), rng.random(30)
    found, _ = solve_in_box(root.T @ root, -root.T @ target, bounds, np.zeros(30, int))
    assert_close(found, lsq_linear(root, target, (0, bounds), "bvls").x, 1e-9)


def test_pivoting_refuses_a_singular_problem():
    with pytest.raises(np.linalg.LinAlgError):
        solve_in_box(np.ones((2, 2)), -np.ones(2), np.full(2, 9.0), np.zeros(2, int))


def test_splines_have_the_hilbert_transform_of_a_known_function():
    splines = Splines(np.sin(np.linspace(0, 1.2, 49)) / np.sin(1.2))
    k = np.array([0.1, 0.55, 0.999, 1.001, 3, 0.7j])
    exact = 1j * (k - np.sqrt(k - 1) * np.sqrt(k + 1)) ** 3  # sin 3θ on the axis
    values = (4 * splines.middles**2 - 1) * np.sqrt(1 - splines.middles**2)
    assert_close(splines(k) @ values, exact, 1e-6)


@pytest.mark.parametrize("t", [1e2, 1e5])
def test_h_in_a_rarefaction_is_that_of_lax_and_levermore(t):
    problem = evaluator_of(kdvrh.solve_step(lambda x: (np.tanh(x) - 1) / 2)).problem
    edge, k = 0.6, np.linspace(0.01, 0.99, 50)
    program = Program(Barrier(Opacity(problem)), (-6 * edge**2 * t, t))
    program.refine()
    assert_close(program.at(k)[0], 8 * t * np.maximum(edge**2 - k * k, 0) ** 1.5, 2.5)


def test_a_deep_trough_agrees_with_its_mirror_image_at_a_late_time():
    q, t = kdvrh.solve(lambda x: -np.exp(-((0.0339 * x) ** 2)), tol=1e-4), 4e4
    finer = kdvrh.solve(lambda x: -np.exp(-((0.0339 * x) ** 2)), tol=1e-8)
    x = t * np.array([-11.9, -9, -3, -0.5, -0.01])
    found = q.evaluate(x, t)
    assert np.all(np.abs(found.q - finer(-x, -t)) < found.error)


def test_a_trough_whose_transmission_underflows():
    def trough(x):
        return -(sech(x / 1000) ** 2)

    x = np.array([-3300.0, -700, 1000])
    assert_close(kdvrh.solve(trough, tol=1e-9)(x, 0), trough(x), 1e-10)
