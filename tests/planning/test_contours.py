"""Lenses, δ and the refinement, on 3.2 sech²x, whose ρ and τ have closed forms."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import loggamma

import kdvrh
from cases import reference, sech2
from kdvrh import _core
from kdvrh.planning.planner import ERROR, Q

ORDER = (np.sqrt(13.8) - 1) / 2
TAIL = [(-60.0, 5.0), (60.0, -5.0), (-1.2e7, 1e6)]
PLACES = [*TAIL, (3.0, 1.0), (-2.0, 1.0), (-3.0, 0.0), (4.0, 1e-3), (-30.0, 0.1)]


@pytest.fixture(scope="module")
def planner():
    return kdvrh.solve(sech2(3.2))._evaluator.planner


def log_transmission(k):
    logs = loggamma(-1j * k - ORDER) + loggamma(1 - 1j * k + ORDER)
    return logs - loggamma(1 - 1j * k) - loggamma(-1j * k)


def log_reflection(k):
    return np.log(1j * np.sin(np.pi * ORDER) / np.sinh(np.pi * k)) + log_transmission(k)


def log_tau(k):
    return 2 * log_transmission(k).real


@pytest.mark.parametrize(("x", "t"), PLACES)
def test_a_lens_keeps_the_jump_bounded_over_its_tile(planner, x, t):
    tile = planner.locate(x, t)
    lenses, corners = planner.design(tile).deformation.lenses, planner.tiling.corners(tile)
    assert any(lens.strokes for lens in lenses)
    for lens in lenses:
        k = np.concatenate([np.linspace(*stroke, 200) for stroke in lens.strokes])
        assert (k.imag >= 0).all()
        for place, time in zip(corners.x, corners.t, strict=True):
            growth = (lens.side * 2j * (k * place + 4 * k**3 * time)).real
            assert (log_reflection(k).real + growth).max() < 4


@pytest.mark.parametrize(("x", "t"), TAIL)
def test_delta_has_its_jump(planner, x, t):
    """With the symmetry, δ⁺/δ⁻ = |δ⁺|², and that must be τ to the power χ."""
    deformation, maker, _ = planner.design(planner.locate(x, t))
    first, last = deformation.step.first, deformation.step.last
    k = np.array([first / 2, *np.linspace(first, last, 9)[1:-1], 1.5 * last])
    chi = np.array([maker.chi(each) for each in k])
    assert list(chi[[0, -1]]) == ([1, 0] if t > 0 else [0, 1])
    assert np.all(np.sign(t) * np.diff(chi) < 0)
    found = 2 * maker.log_scalar(k + 1e-13j).real
    np.testing.assert_allclose(found, chi * log_tau(k), atol=1e-9)


def test_delta_is_the_cauchy_transform_of_its_jump(planner):
    deformation, maker, _ = planner.design(planner.locate(-60.0, 5.0))
    edges, k = [0, deformation.step.first, deformation.step.last], 2.5 + 0.4j

    def integrand(s):
        return maker.chi(s) * log_tau(s) * k / (s * s - k * k) / (1j * np.pi)

    expected = sum(quad(integrand, *ends, complex_func=True)[0] for ends in pairwise(edges))
    assert maker.log_scalar(np.array([k]))[0] == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("x", [-60.0, 0.0])
def test_the_resolution_converges_on_one_contour(planner, x):
    places, times, values, _ = reference("sech2")[1]
    (row,) = np.flatnonzero((places == x) & (times == 5))
    tile = planner.locate(x, 5.0)
    maker, corners = planner.design(tile).maker, planner.tiling.corners(tile)
    probes, sizes = _core.tile_probes(corners, planner.problem.centre), []
    for goal in (1e-4, 1e-7, 1e-9):
        plan = maker.resolve(corners, probes, goal, goal, np.inf).prepared
        result = plan.solve(places[[row]], times[[row]])[0]
        assert abs(result[Q] - values[row]) < result[ERROR] + 1e-11 < 2 * goal
        sizes.append(plan.size)
    assert sizes == sorted(set(sizes))


def test_refinement_adds_what_the_first_sampling_missed(planner):
    tile = planner.locate(-60.0, 5.0)
    maker, corners = planner.design(tile).maker, planner.tiling.corners(tile)
    own = _core.tile_probes(corners, planner.problem.centre)
    x, t = np.array([min(corners.x) - 15]), np.array([max(corners.t)])  # the sampling never saw it
    first, refined = (
        maker.resolve(corners, probes, 1e-9, 1e-9, np.inf).prepared
        for probes in (own, [(x[0], t[0])])
    )
    expected = planner.evaluate(x, t, 0, 1)[0][0]
    assert refined.size > first.size
    errors = [abs(plan.solve(x, t)[0, Q] - expected) for plan in (first, refined)]
    assert errors[1] < errors[0] / 10
