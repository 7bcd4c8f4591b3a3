"""The calls that users make, against a compiled time stepper and against an LU."""

import numpy as np
import pytest
from stepper import Grid, Run, library

import kdvrh
import oracles
from cases import GAPS, assert_close, reference, sech2

PROFILE = sech2(3.2)
TOL = 2e-9  # of an amplitude near 4; the stepper's grids are about the cheapest that reach 1e-8
STEPPED = {  # x, t and the stepper's grid
    "t5": (np.linspace(-100, 50, 2001), np.array([5.0]), Grid(-150, 52, 1536, 2e-4)),
    "t1": (np.linspace(-60, 20, 2001), np.array([1.0]), Grid(-110, 22, 1024, 3e-4)),
    "gauge": (np.array([-20.0]), np.linspace(0.005, 10, 2000), Grid(-80, 88, 1280, 4.6e-4)),
    "film": (np.linspace(-100, 50, 500), np.linspace(0.01, 5, 500), Grid(-150, 52, 1536, 2e-4)),
}


def cold(x, t, threads=1):
    return kdvrh.solve(PROFILE, tol=TOL)(x, t, threads=threads)


def assert_as_alone(values, x, t, allowed):
    """Compare some values with a finer solution's, which solves each point on its own."""
    finer, (x, t) = kdvrh.solve(PROFILE, tol=1e-10), np.broadcast_arrays(x, t)
    for i in np.random.default_rng(0).choice(x.size, 12):
        assert abs(values.flat[i] - finer.evaluate(x.flat[i], t.flat[i]).q) < allowed


@pytest.mark.parametrize("name", STEPPED)
def test_stepping(timed, name):
    x, t, grid = STEPPED[name]
    library()
    run = timed(lambda: Run(PROFILE, grid, t[-1], len(t)), rounds=5)
    assert_close(run(x), cold(x, t[:, None]), 5e-8)


@pytest.mark.parametrize("name", STEPPED)
def test_cold(timed, name):
    x, t, _ = STEPPED[name]
    assert_as_alone(timed(lambda: cold(x, t[:, None]), rounds=5), x, t[:, None], 1e-8)


def test_film_on_two_threads(timed):
    x, t, _ = STEPPED["film"]
    values = timed(lambda: cold(x, t[:, None], threads=2), rounds=5)
    assert np.array_equal(values, cold(x, t[:, None]))


@pytest.mark.filterwarnings("ignore::kdvrh.AccuracyWarning")  # the rounding of a soliton's phase
def test_late(timed):
    x = np.linspace(-6e7, 1e7, 1000)
    assert_as_alone(timed(lambda: cold(x, 1e6), rounds=5), x, 1e6, 1e-8)


def superposition():
    """Return it, with one of its table's points and the value there."""
    q, (x, t, values, _) = reference("superposition")
    return q, (-60.0, 5.0), values[(x == -60) & (t == 5)][0]


def test_isolated_point(timed):
    q, known, expected = superposition()
    t = np.geomspace(0.5, 50, 400)
    x = t * np.random.default_rng(0).uniform(-14, 7, len(t))
    x[0], t[0] = known
    q(x, t)
    assert_close(timed(lambda: q(x, t, threads=1), units=len(x))[0], expected, 3e-10)


def test_fresh_point(timed):
    q, known, expected = superposition()

    def fresh():
        background = kdvrh.Background(GAPS, q.background.phases)
        return kdvrh.Solution(q.radiation, q.solitons, background)(*known, threads=1)

    assert_close(timed(fresh, rounds=15), expected, 3e-10)


def in_a_loop(timed, q, first):
    points = [first, *np.random.default_rng(0).uniform([-40, 2], [10, 5], (299, 2)).tolist()]
    q(*np.transpose(points))
    return timed(lambda: [q(x, t) for x, t in points], units=len(points))[0]


def test_loop(timed):
    q, known, expected = superposition()
    assert_close(in_a_loop(timed, q, known), expected, 3e-10)


def test_loop_on_two_solitons(timed):
    solitons = kdvrh.Solitons([1, 2], position=[0, 1])
    exact = oracles.solitons(solitons.kappa, np.exp(solitons.log_c), 1.5, 0.1)
    assert_close(in_a_loop(timed, kdvrh.Solution(solitons=solitons), (1.5, 0.1)), exact, 1e-10)


@pytest.mark.parametrize("name", ["bore", "rarefaction", "grava-klein-0.01"])
def test_total_reflection(timed, name):
    """A table's points, each on a tile of its own, from the profile."""
    x, t, expected, accuracy = reference(name)[1]
    values = timed(lambda: reference(name)[0](x, t, threads=1), units=len(x), rounds=3)
    assert np.all(np.abs(values - expected) < 1e-9 + accuracy)


@pytest.mark.parametrize("t", [30.0, 1e4])
def test_inside_a_bore(timed, t):
    x = t * np.linspace(-5, 3.5, 8)

    def bore(sign):
        return kdvrh.solve_step(lambda y: (1 - np.tanh(sign * y)) / 2, tol=1e-8)

    values = timed(lambda: bore(1)(x, t, threads=1), units=len(x), rounds=3)
    assert_close(values, bore(-1)(-x, -t), 2e-8)
