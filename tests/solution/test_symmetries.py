"""Properties that every solution has, on drawn data."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kdvrh
from cases import assert_close, gaussian, superposition

seeded = settings(derandomize=True, deadline=None, max_examples=12, database=None)
heights = st.floats(0.1, 3) | st.floats(-2, -0.1)
humps = st.lists(
    st.tuples(heights, st.floats(0.7, 2), st.floats(-3, 3)),
    min_size=1,
    max_size=3,
    unique_by=lambda hump: round(hump[1], 1),  # so that no two cancel
)
places, times = st.floats(-30, 10), st.floats(-3, 3)


def profile(humps):
    return lambda x: sum(gaussian(*hump)(x) for hump in humps)


def assert_same(q, found, expected):
    assert_close(found, expected, 2 * q.tol * q.amplitude)


@seeded
@given(humps, places, times, st.floats(-3, 3))
def test_scaling(humps, x, t, exponent):
    q0, s = profile(humps), 10**exponent
    q, scaled = kdvrh.solve(q0), kdvrh.solve(lambda y: s * s * q0(s * y))
    assert_same(q, scaled(x / s, t / s**3) / s**2, q(x, t))


@seeded
@given(humps, places, times, st.floats(-1e3, 1e3))
def test_translation(humps, x, t, shift):
    q0 = profile(humps)
    q, moved = (
        kdvrh.solve(q0),
        kdvrh.solve(lambda y: q0(y - shift), support=(shift - 30, shift + 30)),
    )
    assert_same(q, moved(x + shift, t), q(x, t))


@seeded
@given(humps, places, times)
def test_reflection(humps, x, t):
    q0 = profile(humps)
    q = kdvrh.solve(q0)
    assert_same(q, kdvrh.solve(lambda y: q0(-y), tol=3e-11)(-x, -t), q(x, t))


@seeded
@given(st.floats(-5, 5), places, times)
def test_galilean_shift(level, x, t):
    q = superposition()
    raised = kdvrh.Background(q.background.gaps, q.background.phases, level)
    shifted = kdvrh.Solution(q.radiation, q.solitons, raised)
    assert_same(q, shifted(x + 6 * level * t, t) - level, q(x, t))


@seeded
@given(humps)
def test_trace_formulas(humps):
    q0 = profile(humps)
    data = kdvrh.scatter(q0)
    nodes, weights = np.polynomial.legendre.leggauss(24)
    edges = np.append(2.0 ** np.arange(-44, -3), np.arange(1, 100) / 8)
    half = np.diff(edges)[:, None] / 2
    k, dk = (edges[:-1, None] + half * (nodes + 1)).ravel(), (half * weights).ravel()
    log_tau = 2 * np.log(np.abs(data.radiation.transmission(k)))
    x, dx = np.linspace(-20, 20, 1001, retstep=True)
    kappa = data.solitons.kappa
    mass = 4 * kappa.sum() + 2 / np.pi * log_tau @ dk
    momentum = 16 / 3 * (kappa**3).sum() - 8 / np.pi * (k * k * log_tau) @ dk
    assert mass == pytest.approx(q0(x).sum() * dx, abs=1e-8)
    assert momentum == pytest.approx((q0(x) ** 2).sum() * dx, abs=1e-8)


@seeded
@given(humps)
def test_scatter_and_rebuild(humps):
    q0, x = profile(humps), np.linspace(-7, 7, 9)
    data = kdvrh.scatter(q0)
    q = kdvrh.Solution(
        data.radiation, kdvrh.Solitons(data.solitons.kappa, log_c=data.solitons.log_c)
    )
    assert_same(q, q(x, 0), q0(x))


@seeded
@given(
    st.lists(
        st.tuples(st.integers(3, 12), st.floats(-3, 3)),
        min_size=1,
        max_size=4,
        unique_by=lambda each: each[0],
    )
)
def test_rebuild_and_scatter(drawn):
    kappa, position = np.array(drawn).T
    solitons = kdvrh.Solitons(kappa / 6, position)
    q = kdvrh.Solution(solitons=solitons, tol=1e-13)
    found = kdvrh.scatter(
        lambda x: q._evaluator.planner.evaluate(x.ravel(), 0 * x.ravel(), 0, 1)[0].reshape(x.shape),
        support=(-60, 45),
    )
    strong = found.solitons.kappa > 1e-6
    assert_close(found.solitons.kappa[strong], solitons.kappa, 1e-10)
    assert_close(found.solitons.position[strong], solitons.position, 1e-8)
