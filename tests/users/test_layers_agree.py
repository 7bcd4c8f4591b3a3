"""A `Wave` and a `Solution` have the same members, each in its own units."""

import pickle

import numpy as np
import pytest

import kdvrh
from kdvrh import Background, Equation, Solitons, Solution, Wave

SOLITONS = Solitons([0.6, 0.9], position=[1, -2])
RADIATION = kdvrh.Radiation(lambda k: -0.4 * np.exp(-8 * k**2))
each_frame = pytest.mark.parametrize(
    ("equation", "gauge"),
    [
        (Equation(c, alpha, beta), gauge)
        for c, alpha, beta in [(9, 2, 3), (9, 2, -3), (-9, -2, 3), (-9, 2, -3)]
        for gauge in (None, 7.0)
    ],
    ids=repr,
)


def test_heights_and_widths_of_a_solution():
    q = kdvrh.solve(lambda x: 6 / np.cosh(x) ** 2)
    assert q.soliton_heights == pytest.approx([2, 8])
    assert q.soliton_widths == pytest.approx([1, 0.5])


@each_frame
def test_the_crests_lie_on_the_tracks(equation, gauge):
    u = Wave(equation, Solution(solitons=SOLITONS), gauge)
    apart = 20 if gauge is None else 20_000  # a time by which the solitons have parted
    t = np.array([[-apart, apart]])
    tracks = u.soliton_tracks(t)
    assert tracks.shape == (2, 1, 2)
    assert np.allclose(u(tracks, t), u.soliton_heights[:, None, None], rtol=1e-8, atol=0)
    assert np.array_equal(u.soliton_tracks(apart), tracks[:, 0, 1])


def test_a_gauges_tracks_do_not_depend_on_its_clock():
    late = Solitons(SOLITONS.kappa, SOLITONS.position + 1e4)
    first, second = (Wave(Equation(9, 2, 3), Solution(solitons=s), 0) for s in (SOLITONS, late))
    t = np.array([-2000, 2000])
    assert second.soliton_tracks(t + 1e4) == pytest.approx(first.soliton_tracks(t))


@each_frame
def test_a_wave_tends_to_its_far_fields(equation, gauge):
    q = Solution(RADIATION, SOLITONS, Background([(1.8, 1.9)], [0.3]), tol=1e-6)
    u = Wave(equation, q, gauge)
    t = 30 if gauge is None else 30_000
    small, tall = u.soliton_tracks(t)
    between = tall - small
    places = [small - 40 * between, small - between / 3, small + between / 2, tall + between]
    wavelength = 2 * np.pi / abs(u.modes.wavenumbers[0])

    def distance(region, place, t):
        x = place + np.linspace(0, wavelength, 7)
        return np.abs(u(x, t) - u.far_field(region)(x, t)).max() / u.amplitude

    for region, place in enumerate(places):
        assert distance(region, place, t) < 1e-5
        assert distance(region - 1, place, t) > 1e-3
    assert distance("left", -1000, 0) < 1e-5 < distance("right", -1000, 0)
    assert distance("right", 1000, 0) < 1e-5


def test_a_bad_region_is_refused():
    u = Wave(Equation(), Solution(solitons=SOLITONS))
    with pytest.raises(ValueError, match="only 4"):
        u.far_field(4)
    with pytest.raises(ValueError, match='give "left"'):
        u.far_field("behind")


def test_dark_solitons_have_the_same_names_and_unpack_as_before():
    q = kdvrh.solve_perturbed(Background([(1, 1.2)]), lambda x: np.exp(-(x**2)) / 2, tol=1e-5)
    standard = q.dark_solitons
    physical = pickle.loads(pickle.dumps(Wave(Equation(c=2), q).dark_solitons))
    k, gap, speed, width = standard
    modes, speeds, widths = physical
    assert len(k) == 1
    assert (modes, speeds, widths) == (gap, speed + 2, width)
    for dark, drift in (standard, 0), (physical, 2):
        assert (dark.k, dark.gap, dark.speed, dark.width) == (k, gap, speed + drift, width)
        assert (dark.modes, dark.speeds, dark.widths) == (gap, speed + drift, width)


@pytest.mark.parametrize("maker", [Background, Equation()], ids=["Background", "Equation"])
def test_cnoidal_takes_either_name(maker):
    for name in "wavelength", "period":
        crest, trough, next_crest = maker.cnoidal(0.5, **{name: 6})([0, 3, 6], 0)
        assert (crest - trough, next_crest) == pytest.approx((0.5, crest))
        with pytest.raises(ValueError, match=f"{name} must be positive"):
            maker.cnoidal(0.5, **{name: -6})
    with pytest.raises(TypeError, match="not both"):
        maker.cnoidal(0.5, wavelength=6, period=6)
    with pytest.raises(TypeError, match=r"give \w+ or \w+$"):
        maker.cnoidal(0.5)


def test_a_gauge_has_no_wavelength():
    with pytest.raises(TypeError, match="period in time"):
        kdvrh.ShallowWater(5).cnoidal(0.1, wavelength=80, gauge=0)


def test_a_surge_on_swell_at_a_gauge_leaves_its_far_fields():
    sea = kdvrh.ShallowWater(depth=8)
    swell = sea.cnoidal(height=0.6, period=14, gauge=0)
    u = sea.solve_perturbed(swell, lambda t: 0.7 * np.exp(-((t / 6) ** 2)), tol=1e-6)
    t = 3000
    x = u.soliton_tracks(t)[-1] + np.linspace(-20, 20, 5)
    assert u(x, t).max() > 0.6
    for region, places in ("left", x - 1e6), ("right", x + 1500), (3, x + 1500), (2, x - 1500):
        assert u.far_field(region)(places, t) == pytest.approx(u(places, t), abs=1e-5)
    assert u.far_field("right")(x, t) == pytest.approx(swell(x, t), abs=1e-9)
