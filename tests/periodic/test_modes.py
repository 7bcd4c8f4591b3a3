"""The Abel map, cnoidal waves and subsets of modes, against the planner and closed forms."""

import mpmath as mp
import numpy as np
import pytest

import kdvrh
from kdvrh import Background, Solution
from kdvrh.finite_genus.curve import Curve
from kdvrh.finite_genus.modes import Modes, WaveFamily
from kdvrh.finite_genus.thin_bands import ThinBandSolver
from kdvrh.spectral.background import computed_background
from oracles import finite_gap, step

WIDE = np.array([[0.3, 0.9], [1.0, 1.5], [1.6, 1.7]])


def computed(gaps, phases):
    modes = Modes.of(WaveFamily(Curve.from_gaps(np.array(gaps)).lengths), 0.0)
    return computed_background(modes, np.array(phases, float), 0.0)


def on_torus(background, x, t):
    """Return q from the torus itself; a Solution uses plans wherever they are good enough."""
    moved = np.outer(x, background.wavenumbers) - t * background.frequencies
    return ThinBandSolver(background._family.curve)(background.phases + moved)


@pytest.mark.parametrize(
    "gaps", [WIDE, [[2.5, 2.54], [4, 4.013]], [[1e-3, 0.9], [0.901, 1.5], [1.6, 1.61]]]
)
def test_against_dubrovins_equations(gaps):
    q = Solution(background=computed(gaps, np.zeros(len(gaps))))
    for x, t in (0.3, 0), (-2, 0.1), (5, -0.05):
        exact = pytest.approx(finite_gap(gaps, x, t), abs=1e-11)
        assert q(x, t) == exact
        assert on_torus(q.background, [x], t)[0] == exact


def test_both_evaluators_mean_the_same_by_a_phase():
    phases = [0.7, -2.0, 2.9]
    planned, direct = Background(WIDE, phases), computed(WIDE, phases)
    np.testing.assert_allclose(direct.wavenumbers, planned.wavenumbers, rtol=1e-13)
    np.testing.assert_allclose(direct.frequencies, planned.frequencies, rtol=1e-13)
    x = np.linspace(-5, 5, 30)
    expected, error = Solution(background=planned, tol=1e-7).evaluate(x, 0.4)
    assert np.all(np.abs(Solution(background=direct)(x, 0.4) - expected) <= 3 * error + 1e-13)
    assert np.all(np.abs(on_torus(direct, x, 0.4) - expected) <= 3 * error + 1e-13)


@pytest.mark.parametrize("genus", [1, 3, 150])
def test_dirichlet_data_give_the_trace_formulas(genus):
    random = np.random.default_rng(genus)
    lower = np.arange(1, genus + 1) / 2
    upper = lower + np.maximum(0.3 * 0.8 ** np.arange(genus), 1e-12)
    points = lower + random.random(genus) * (upper - lower)
    directions = random.choice([-1, 1], genus)
    gaps = np.column_stack([lower, upper])
    background = Background.from_dirichlet(gaps, points, directions)

    mu, above, below = (
        points**2,
        (points - lower) * (points + lower),
        (upper - points) * (upper + points),
    )
    others = (
        (mu[:, None] - lower**2)
        * (mu[:, None] - upper**2)
        / ((mu[:, None] - mu) ** 2 + np.eye(genus))
    )
    np.fill_diagonal(others, above * below)
    slope = 4 * directions @ np.sqrt(mu * others.prod(axis=1))
    h = 1e-3
    q = Solution(background=computed(gaps, background.phases))(h * np.arange(-2, 3), 0)
    assert q[2] == pytest.approx(np.sum(above - below), abs=1e-12)
    assert q @ [1, -8, 0, 8, -1] / (12 * h) == pytest.approx(slope, rel=1e-6)


def test_points_on_the_edges_give_phases_of_zero_and_pi():
    phases = Background.from_dirichlet(WIDE, [0.9, 1.0, 1.7], [1, 1, -1]).phases
    np.testing.assert_allclose(np.abs(phases), [0, np.pi, 0], atol=1e-14)


@pytest.mark.parametrize("complement", ["0.999999", "0.5", "1e-3", "1e-10", "1e-40"])
def test_cnoidal_wave(complement):
    x, t = np.linspace(-3, 3, 9), 0.3
    with mp.workdps(60):
        m = 1 - mp.mpf(complement)
        quarter = mp.ellipk(m)
        trough = 0.25 - 2 * (mp.ellipe(m) / quarter - 1 + m)
        speed = 4 * (2 * m - 1) + 6 * trough
        exact = [
            trough + 2 * m * mp.ellipfun("cn", y - speed * t + quarter * 0.1 / mp.pi, m) ** 2
            for y in x
        ]
    wave = Background.cnoidal(float(2 * m), float(2 * quarter), mean=0.25, phase=0.1)
    assert wave.moduli == pytest.approx([float(m)], rel=1e-13)
    assert wave.mean == pytest.approx(0.25, abs=1e-15)
    found, error = Solution(background=wave, tol=3e-12).evaluate(x, t)
    assert np.all(np.abs(found - np.array(exact, float)) <= error)
    assert error.max() < 1e-11


@pytest.fixture(scope="module")
def swell():
    return kdvrh.solve_periodic(lambda x: 0.1 + np.cos(0.022 * np.pi * x) / 6, 2 / 0.022).background


@pytest.mark.parametrize("modes", [[0, 1, 2, 3], [1, 5, 12], list(range(0, 18, 2)), [-1]])
def test_selected_modes_keep_their_description(swell, modes):
    part = swell.select(modes)
    for name in "wavenumbers", "amplitudes", "phases":
        np.testing.assert_array_equal(getattr(part, name), getattr(swell, name)[modes])
    assert part.mean == pytest.approx(0.1, abs=1e-14)


def test_selected_modes_still_solve_the_equation(swell):
    q = Solution(background=swell.select(swell.moduli < 0.99))
    x = np.arange(256) / 256 * 2 / 0.022
    np.testing.assert_allclose(q(x, 3), step(q(x, 0), 2 / 0.022, 3, 2e-3), rtol=0, atol=1e-11)


def test_one_mode_is_a_cnoidal_wave(swell):
    wave = Background.cnoidal(2 * swell.amplitudes[2], 2 * np.pi / swell.wavenumbers[2], mean=0.1)
    np.testing.assert_allclose(swell.select([2]).gaps, wave.gaps, rtol=1e-11)


def test_all_modes_or_none(swell):
    assert swell.select(range(swell.genus)) is swell
    assert swell.select([]).genus == 0
    assert swell.select([]).level == swell.mean


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: Background.cnoidal(-1, 1), ValueError, "height must be positive"),
        (lambda: Background.cnoidal(1, 1e4), ValueError, "solitons"),
        (lambda: Background.from_dirichlet(WIDE, [0.5], [1]), ValueError, "one of each"),
        (lambda: Background.from_dirichlet([(1, 2)], [3], [1]), ValueError, "outside its gap"),
        (lambda: Background.from_dirichlet([(1, 2)], [1.5], [0]), ValueError, r"\+1 or -1"),
        (lambda: Background(WIDE).select([3]), ValueError, "genus 3"),
        (lambda: Background(WIDE).select([True]), ValueError, "genus 3"),
        (lambda: Background(WIDE).select([0.5]), TypeError, "indices"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()
