"""Far fields, wavenumbers, and the solitons' tracks."""

import numpy as np
import pytest

import kdvrh
from cases import assert_close, sech2, superposition

LATE = 40.0
REGIONS = {0: -6000.0, 1: 60.0, 2: 185.0, 3: 400.0}  # a place in each, at that time


@pytest.mark.parametrize(("region", "place"), [*REGIONS.items(), ("left", -7e3), ("right", 1e3)])
def test_q_is_its_far_field_in_each_region(region, place):
    q, x = superposition(), place + np.linspace(0, 3, 7)
    field = kdvrh.Solution(background=q.far_field(region))
    assert_close(q(x, LATE), field(x, LATE), q.tol * q.amplitude)


def test_the_far_fields_differ_by_their_phases():
    q = superposition()
    phases = np.array([q.far_field(region).phases for region in REGIONS])
    assert_close(phases[-1], q.background.phases, 1e-15)
    assert np.abs(np.diff(phases, axis=0)).min() > 0.01


@pytest.mark.parametrize("place", REGIONS.values())
def test_the_dft_peaks_lie_at_the_wavenumbers(place):
    q = superposition()
    x = place + np.arange(-512, 512) / 16
    spectrum = np.abs(np.fft.rfft(q(x, LATE) * np.hanning(len(x)), 1 << 16))
    wavenumbers = 2 * np.pi * np.fft.rfftfreq(1 << 16, 1 / 16)
    peaks = np.flatnonzero((spectrum[1:-1] > spectrum[:-2]) & (spectrum[1:-1] > spectrum[2:])) + 1
    highest = np.sort(wavenumbers[peaks[np.argsort(spectrum[peaks])[-2:]]])
    assert_close(highest, q.background.wavenumbers, 2e-3)


def test_a_background_moves_by_its_wavenumbers_and_frequencies():
    wave = kdvrh.Background([(0.4, 0.9), (1.3, 1.5)], [0.3, 1], level=0.7)
    x, t = 2.3, -0.8
    moved = kdvrh.Background(
        wave.gaps, wave.phases + wave.wavenumbers * x - wave.frequencies * t, 0.7
    )
    assert kdvrh.Solution(background=moved)(0, 0) == pytest.approx(
        kdvrh.Solution(background=wave)(x, t), abs=1e-10
    )


@pytest.mark.parametrize("t", [300.0, -300.0])
def test_tracks_include_the_shifts_from_solitons_and_radiation(t):
    q = kdvrh.solve(sech2(4.5))
    assert_close(q.soliton_speeds, 4 * q.solitons.kappa**2, 1e-14)
    for j, track in enumerate(q.soliton_tracks(t)):
        place, height = q.soliton_peak(j, t)
        assert place == pytest.approx(track, abs=1e-5)
        assert height == pytest.approx(2 * q.solitons.kappa[j] ** 2, abs=1e-9)


@pytest.mark.parametrize("sign", [1, -1])
def test_on_a_background_the_peak_swings_about_the_track(sign):
    wave = kdvrh.Background([(0.5, 0.9)], level=0.3)
    q = kdvrh.Solution(solitons=kdvrh.Solitons([0.85, 1.25], [4, -2]), background=wave)
    t = sign * np.linspace(40, 90, 600)
    tracks = q.soliton_tracks(t)
    assert tracks.shape == (2, 600)
    offsets = q.soliton_peak(-1, t)[0] - tracks[-1]
    assert abs(offsets.mean()) < 0.01 < offsets.std()
