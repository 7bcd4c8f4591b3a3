"""Seas of hundreds of modes, against Hill's matrix and time stepping."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.polynomial import Chebyshev
from scipy import linalg, signal

import kdvrh
from kdvrh.cli import main
from kdvrh.scattering import monodromy
from oracles import step

RECORDS = Path(__file__).parents[1] / "users" / "records"


def sea(name, depth):
    """A record as values of q, and its period."""
    t, eta = np.loadtxt(RECORDS / f"{name}.csv", delimiter=",", skiprows=1).T
    return eta * 1.5 * 9.80665 / depth**2, len(t) * (t[1] - t[0])


def hill_edges(q, period, harmonics):
    """The ends of the gaps, from the periodic and the antiperiodic eigenvalues."""
    c = np.fft.rfft(q, norm="forward")
    c[-1] /= 2
    n = np.arange(-harmonics, harmonics + 1)
    potential = linalg.toeplitz(np.pad(c, (0, len(n) - len(c))))
    values = [
        linalg.eigvalsh(np.diag(((2 * n + shift) * np.pi / period) ** 2) - potential)
        for shift in (0, 1)
    ]
    return np.sort(np.concatenate(values))[1:-1].reshape(-1, 2)


@pytest.mark.parametrize(("depth", "long"), [(1.2, 0), (20, 0), (4, np.inf)])
def test_the_spectrum_is_that_of_hills_matrix(monkeypatch, depth, long):
    """With and without blocks. In the shallowest water the lowest bands underflow."""
    monkeypatch.setattr(monodromy, "LONG", long)
    q, period = sea("sea5min", depth)
    spectrum = kdvrh.periodic_spectrum(q, period, tol=1e-10)
    count, accuracy = len(q) // 2, 1e-8 * spectrum.amplitude
    edges = hill_edges(q, period, 2 * count)[:count]
    np.testing.assert_allclose(spectrum.edges[:count], edges, rtol=0, atol=accuracy)
    np.testing.assert_allclose(spectrum.amplitudes[:count], np.diff(edges)[:, 0], atol=accuracy)
    linear = 2 * np.abs(np.fft.rfft(q, norm="forward"))[1:count]
    np.testing.assert_allclose(spectrum.linear_amplitudes[: count - 1], linear, atol=accuracy)


@pytest.mark.parametrize(("depth", "t"), [(2.5, 1), (8, 5), (40, 10)])
def test_a_prediction_against_time_stepping(depth, t):
    """In the shallowest water the lowest bands are thinner than 1e-140."""
    q0, period = sea("sea5min", depth)
    q, x = kdvrh.solve_periodic(q0, period), np.arange(len(q0)) / 2
    left_out = kdvrh.periodic_spectrum(q0, period).left_out
    assert 0.009 < left_out / q0.std() <= 0.01
    assert np.std(q(x, 0, threads=1) - q0) == pytest.approx(left_out, rel=0.1)
    found, estimate = q.evaluate(x, t, threads=1)
    error = found - step(signal.resample(q0, 4 * len(q0)), period, t, t / 2000)[::4]
    assert error.std() < 1.1 * left_out
    assert np.abs(error).max() < estimate.min() < 5 * np.abs(error).max()
    assert q(x[77], t) == pytest.approx(found[77], abs=left_out / 10)


@pytest.mark.parametrize("depth", [2.5, 8])
def test_the_derivatives_of_a_long_sea(depth):
    """Against the samples' own to the estimate, and far more closely against q's interpolant."""
    q0, period = sea("sea5min", depth)
    q, x = kdvrh.solve_periodic(q0, period), np.arange(80) / 2
    rates = 2j * np.pi * np.fft.rfftfreq(len(q0), 0.5)
    curve = Chebyshev.interpolate(lambda x: q(x, 0, threads=1), 24, [9, 11])
    for dx in 1, 2, 3:
        found, estimate = q.evaluate(x, 0, dx=dx, threads=1)
        assert (np.abs(found - np.fft.irfft(np.fft.rfft(q0) * rates**dx)[:80]) < estimate).all()
        for value in found[20], q(10.0, 0.0, dx=dx):
            assert value == pytest.approx(curve.deriv(dx)(10), abs=1e-3 * np.abs(found).max())


def test_the_derivatives_on_bands_that_underflow():
    q, x = kdvrh.solve_periodic(lambda x: 1e4 * np.cos(x), 2 * np.pi, tol=1e-6), np.arange(7.0)
    found, estimate = q.evaluate(x, 0, dx=1)
    assert np.abs(found + 1e4 * np.sin(x)).max() < estimate.min() < 1


def test_a_steep_sine_wave_needs_gaps_beyond_its_harmonics():
    x = np.arange(6000) / 20
    q0 = 3.7 * np.cos(2 * np.pi * x / 2.97)
    assert np.std(kdvrh.solve_periodic(q0, 300)(x[300:700:5], 0, threads=1) - q0[300:700:5]) < 0.026


def test_a_long_sea_can_be_saved():
    q = kdvrh.solve_periodic(*sea("sea5min", 3))
    copy, x = pickle.loads(pickle.dumps(q)), np.linspace(0, 5, 9)
    np.testing.assert_array_equal(copy.evaluate(x, 1, threads=2), q.evaluate(x, 1, threads=1))
    assert copy.amplitude == q.amplitude


def test_too_few_modes_warn():
    with pytest.warns(kdvrh.AccuracyWarning, match=r"40 modes miss \d\d\.\d% of the record"):
        kdvrh.solve_periodic(*sea("sea5min", 20), max_gaps=40)


def test_the_estimate_is_like_the_spread_that_fresh_noise_gives():
    x = np.arange(256) * 2 * np.pi / 256
    clean, random = np.cos(x) + 0.5 * np.sin(2 * x), np.random.default_rng(0)
    solutions = [
        kdvrh.solve_periodic(clean + 0.013 * random.normal(size=256), 2 * np.pi) for _ in range(10)
    ]
    for t in 0.01, 1:
        q, error = np.array([each.evaluate(x[::8], t) for each in solutions]).swapaxes(0, 1)
        spread = q.std(axis=0, ddof=1).max()
        assert spread / 3 < error.min() <= error.max() < min(10 * spread, 0.13)


def test_a_jump_where_the_ends_meet_counts_until_it_disperses():
    x = np.arange(400) / 4
    q0 = 0.01 * np.cos(2 * np.pi * x * 5.3 / 100)
    q = kdvrh.solve_periodic(q0, 100)
    with pytest.warns(kdvrh.AccuracyWarning):
        found, estimate = q.evaluate(x[:20], 0)
    assert (np.abs(found - q0[:20]) < estimate).all()
    assert q.evaluate(0, 5).error < estimate.min() / 2


@pytest.mark.parametrize(
    ("name", "depth", "crest"),
    [("sea20min", 6, 0.85), ("sea5min", 8, 0.807), ("sea20min_low", 12, 0.25)],
)
def test_the_command_gives_the_modes_that_matter(capsys, name, depth, crest):
    assert main(["scatter", str(RECORDS / f"{name}.csv"), f"--depth={depth}", "--periodic"]) == 0
    printed = capsys.readouterr()
    _, _, *rows, ending = printed.out.splitlines()
    assert float(ending.split()[1]) == pytest.approx(crest, rel=0.02)
    assert "too high" not in printed.err
    assert "left out" in printed.err
    q, period = sea(name, depth)
    harmonics = np.rint(np.loadtxt(rows)[:, 0] * period / (2 * np.pi)).astype(int)
    rest = np.delete(np.fft.rfft(q, norm="forward"), [0, *harmonics[harmonics <= len(q) // 2]])
    assert np.sqrt(2) * np.linalg.norm(rest) < 0.0105 * q.std()


def test_the_picture_has_both_spectra_and_the_moduli():
    t = np.arange(0, 60, 0.25)
    spectrum = kdvrh.ShallowWater(4).periodic_spectrum(1e-3 * np.cos(np.pi * t / 6), 60, t=t)
    ax = kdvrh.plot.spectrum(spectrum, ax=Figure().add_subplot())
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("frequency (Hz)", "amplitude (m)")
    for line in ax.lines:
        np.testing.assert_allclose(line.get_xydata()[0], [1 / 12, 1e-3], rtol=1e-4)
    (moduli,) = ax.figure.axes[1].lines
    cnoidal = kdvrh.ShallowWater(4).cnoidal(2e-3, 12, gauge=0)
    assert moduli.get_ydata()[0] == pytest.approx(cnoidal.modes.moduli[0], rel=1e-3)


def test_a_constant_has_no_modes():
    spectrum = kdvrh.periodic_spectrum([2.0] * 8, 1)
    assert (spectrum.kept.size, spectrum.mean) == (0, pytest.approx(2))
