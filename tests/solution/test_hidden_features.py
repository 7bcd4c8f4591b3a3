"""Profiles with something that a survey of ρ or of the contour could step over."""

import numpy as np
import pytest
from scipy.integrate import quad

import kdvrh
from cases import assert_close, assert_honest, gaussian, sech, sech2
from kdvrh.scattering import envelope


def train(height, width, *wavenumbers):
    return lambda x: gaussian(height, width)(x) * sum(np.cos(k * x) for k in wavenumbers)


@pytest.mark.parametrize(
    ("q0", "tol"),
    [
        (train(0.1, 30, 12), 1e-10),
        (train(0.01, 20, 30), 1e-10),
        (train(0.00315, 181, 1.83), 1e-4),
        (train(0.05, 25, 5, 7.3), 1e-10),  # sums and differences of two carriers
    ],
)
def test_a_wave_train_keeps_its_harmonics(q0, tol):
    q, x = kdvrh.solve(q0, tol=tol), np.array([0, 3.7, 11.2])
    assert_close(q(x, 0), q0(x), tol * q.amplitude)


def test_harmonics_that_cannot_be_sampled_count_in_the_estimate(monkeypatch):
    monkeypatch.setattr(envelope, "MOST_WORK", 0)
    q0, x = train(0.1, 30, 12), np.array([0, 3.7])
    assert_honest(kdvrh.solve(q0), x, 0, q0(x))


@pytest.mark.parametrize("tol", [1e-4, 1e-7])
def test_a_faint_ripple_far_out(tol):
    def q0(x):
        return gaussian(-0.072, 4)(x) + gaussian(3.77e-6, 0.219, -11.2)(x) * np.cos(12.8 * x)

    x = np.append(np.linspace(-14, 5, 30), -8.597731821214142)
    assert_honest(kdvrh.solve(q0, tol=tol), x, 0, q0(x))


@pytest.mark.parametrize("tol", [3e-7, 1e-8])
def test_a_faint_train_beside_a_hump_at_a_late_time(tol):
    """Its waves start on the left and never meet the hump, so they are linear."""
    height, width, carrier, place, t = 1.5e-5, 30.0, 10.3, -90.0, 863.0
    q = kdvrh.solve(
        lambda x: gaussian(0.5, 1)(x) + train(height, width, carrier)(x - place), tol=tol
    )
    y = -3 * carrier**2 * t + np.array([-4.0, 17.0])
    k, step = np.linspace(carrier - 12 / width, carrier + 12 / width, 20_001, retstep=True)
    waves = np.exp(-(((k - carrier) * width / 2) ** 2)) * np.cos(np.outer(y, k) + k**3 * t)
    exact = height * width / (2 * np.sqrt(np.pi)) * step * waves.sum(axis=1)
    assert np.abs(exact).max() > 5e-7
    assert_honest(q, place + y, t, exact, 1e-9)


def test_narrow_humps_hundreds_of_widths_apart():
    def q0(x):
        return gaussian(1, 0.2, 30)(x) + gaussian(0.7, 0.2, -30)(x)

    x = np.array([-30.1, 0.0, 29.9])
    assert_close(kdvrh.solve(q0, tol=1e-8)(x, 0), q0(x), 1e-8)


def test_a_broad_trough_far_out_reflects_its_sums_of_frequencies():
    def q0(x):
        return 43 * sech((x + 26) / 0.314) ** 2 + gaussian(-0.0582, 4.93, 22.8)(x)

    x = np.array([-15.7526, -14.3244])
    assert_honest(kdvrh.solve(q0), x, 0, q0(x))


def test_the_short_waves_of_a_coarse_spline_count_in_the_estimate():
    def q0(x):
        return 1.14 * sech(x) ** 2 * np.cos(1.24 * x) + gaussian(0.18, 1, 3)(x)

    grid, x, t = np.linspace(-13.8, 13.8, 77), np.linspace(25, 60, 30), -0.076
    assert_honest(kdvrh.solve(q0(grid), x=grid), x, t, kdvrh.solve(q0)(x, t))


def test_a_faint_hump_far_out_is_not_aliased_unseen():
    def q0(x):
        return 0.0528 * sech((x - 49.7) / 0.604) ** 2 + gaussian(-2.86, 0.352, 11.7)(x)

    x = np.append(np.linspace(5, 12, 15), 7.5244)
    assert_honest(kdvrh.solve(q0, tol=1e-7), x, 0, q0(x))


@pytest.mark.parametrize(
    "q0",
    [
        lambda x: -1.0 * (np.abs(x) < 1),
        lambda x: -np.maximum(1 - np.abs(x), 0),
        lambda x: -np.exp(-np.abs(x)),
    ],
)
def test_a_rough_trough_keeps_its_outer_lens(q0):
    q = kdvrh.solve(q0, tol=1e-6)
    assert "right lens" in {contour.kind for contour in q.contours(-1e6, 1e7)}
    # One wavelength has Zakharov and Manakov's amplitude.
    k = np.sqrt(1 / 120)
    values = q(-1e6 + np.arange(8) * np.pi / (8 * k), 1e7)
    log_tau = np.log(np.abs(q.radiation.transmission(k)) ** 2)
    assert np.sqrt(2 * np.var(values)) == pytest.approx(
        np.sqrt(-2 * log_tau * k / (3 * np.pi * 1e7)), 2e-2
    )


@pytest.mark.parametrize(
    "q0",
    [lambda x: 1 / (1 + x * x) ** 2, lambda x: x / (1 + x * x) ** 2, lambda x: -2 / (1 + x**6)],
)
def test_algebraic_tails(q0):
    q, x = kdvrh.solve(q0), np.array([-30, -2.5, 0, 0.7, 11])
    assert_close(q(x, 0), q0(x), q.tol * q.amplitude)
    mirrored = kdvrh.solve(lambda y: q0(-y))
    for t in (0.05, 20, 1e5):
        places = x - 3 * t * np.array([2, 1, 0.1, 0, 0])
        assert_close(q(places, t), mirrored(-places, -t), 2 * q.tol * q.amplitude)


def test_an_algebraic_tail_is_continued_off_the_axis():
    height, k = 1e-18, np.array([0.3 + 0.02j, 2 + 0.1j, -1 + 0.05j])  # weak, so Born's is exact
    folded = np.where(k.real < 0, -k, k)
    born = 1j * height / (2 * k) * np.pi / 2 * (1 + 2 * folded) * np.exp(-2 * folded)
    radiation = kdvrh.scatter(lambda x: height / (1 + x * x) ** 2).radiation
    assert_close(radiation.reflection(k) / born, 1, 1e-9)


def test_the_mass_beyond_a_slow_tail_counts():
    def q0(x):
        return (1 + x * x) ** -1.15

    q = kdvrh.solve(q0, tol=1e-8)
    end = q.radiation._source.extent
    lost = 2 * quad(lambda s: q0(end / s) * end / s**2, 0, 1)[0]
    assert lost / 2 < q.evaluate(0.5, 0).error < q.tol


def test_solitons_are_counted_before_they_are_found():
    with pytest.raises(ValueError, match="5000 solitons, and the limit is 2000"):
        kdvrh.scatter(lambda x: 4999.5 * 5000.5 * sech(x) ** 2)


def test_far_from_the_axis_rho_and_t_warn():
    radiation = kdvrh.scatter(sech2(3.2)).radiation
    for k in (0.5 + 1j, 0.5 - 1j, 2 + 0.6j):
        with pytest.warns(kdvrh.AccuracyWarning, match="error of ρ") as caught:
            radiation.reflection([0.3, k])
        assert caught[0].filename == __file__
    with pytest.warns(kdvrh.AccuracyWarning, match="error of T"):
        radiation.transmission(0.5 - 1j)


def test_a_box_has_no_tails_to_spoil_its_rho():
    k = np.array([0.5 + 3j, 2 - 4j])
    m = np.sqrt(k * k + 1.5)
    a = np.exp(2j * k) * (np.cos(2 * m) - 1j * (k * k + m * m) / (2 * k * m) * np.sin(2 * m))
    exact = 1.5j * np.sin(2 * m) / (2 * k * m) / a
    rho = kdvrh.scatter(lambda x: 1.5, support=(-1, 1)).radiation.reflection(k)
    assert_close(rho / exact, 1, 1e-10)


def test_a_taper_beyond_the_spectrum_leaves_t_as_it_was(tmp_path):
    radiation = kdvrh.scatter(sech2(3.2)).radiation
    kdvrh.save(tmp_path / "tapered", radiation.taper(40))
    k = np.array([0.5, -0.5, 0.5 - 0.02j, 3, 2j, 1 + 1j])
    assert_close(kdvrh.load(tmp_path / "tapered").transmission(k), radiation.transmission(k), 1e-11)
