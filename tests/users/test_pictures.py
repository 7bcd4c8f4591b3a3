"""The plots show the solution's own values, and the gallery's numbers bear its figures out."""

import contextlib
import io
import re
import subprocess
import sys

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from PIL import Image, ImageSequence

import kdvrh
from kdvrh import plot
from kdvrh.cli import main
from kdvrh.gallery import FIGURES
from oracles import step

matplotlib.use("agg")
X, T = np.linspace(-5, 9, 29), np.linspace(0, 1, 4)
SOLITON = kdvrh.Solution(solitons=kdvrh.Solitons([1]))
EXACT = 2 / np.cosh(X - 4 * T[:, None]) ** 2


@pytest.fixture
def ax():
    return Figure().add_subplot()


def labels(ax):
    return ax.get_xlabel(), ax.get_ylabel()


def test_profile(ax):
    assert plot.profile(SOLITON, X, T, ax=ax, color="k") is ax
    np.testing.assert_allclose([line.get_ydata() for line in ax.lines], EXACT, atol=1e-9)
    assert labels(ax) == ("x", "q")
    assert ax.lines[-1].get_label() == "t = 1"


def test_a_time_series_has_units_and_a_figure_of_its_own():
    ax = plot.profile(kdvrh.ShallowWater(1).cnoidal(0.1, 30), 5, T)
    assert labels(ax) == ("t (s)", "elevation (m)")
    assert ax.lines[0].get_label() == "x = 5 m"
    pyplot.close(ax.figure)


def test_spacetime(ax):
    plot.spacetime(SOLITON, X[::-1], T, ax=ax)
    np.testing.assert_allclose(ax.collections[0].get_array().reshape(4, -1), EXACT, atol=1e-9)
    assert labels(ax) == ("x", "t")


def test_spectrum(ax):
    radiation = kdvrh.Radiation(lambda k: 0.5 * np.exp(-4 * k * k))
    plot.spectrum(kdvrh.Solution(radiation, SOLITON.solitons, kdvrh.Background([(3, 4)])), ax=ax)
    k, modulus = ax.lines[0].get_data()
    np.testing.assert_allclose(modulus, 0.5 * np.exp(-4 * k * k), atol=1e-12)
    assert modulus[-1] < 1e-3
    assert ax.get_legend_handles_labels()[1] == ["radiation", "solitons", "gaps"]
    for data in radiation, SOLITON.solitons, kdvrh.Solution(), kdvrh.scatter([0, 0], [0, 1]):
        assert all(labels(plot.spectrum(data, ax=ax)))


def test_contours(ax):
    plot.contours(kdvrh.Equation(c=2).solve(lambda x: 3 / np.cosh(x) ** 2), -20, 1, ax=ax)
    drawn = {line.get_label(): line.get_xydata() for line in ax.lines}
    lower, upper = np.sort(np.abs(drawn["real segment"][:, 0]))[[0, 3]]
    assert lower < np.sqrt(22 / 12) < upper  # the stationary point
    assert np.nanmax(drawn["soliton"][:, 1]) == pytest.approx((np.sqrt(13) - 1) / 2)
    assert labels(ax) == ("Re k", "Im k")


def test_animation(tmp_path):
    plot.animate(SOLITON, X, T, tmp_path / "-50%.gif")
    with Image.open(tmp_path / "-50%.gif") as film:
        assert film.n_frames == len(T)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: plot.profile(EXACT, X, 0), "q must be"),
        (lambda: plot.profile(SOLITON, EXACT, 0), "one-dimensional"),
        (lambda: plot.profile(SOLITON, X, 0, ax=Figure()), "ax must be"),
        (lambda: plot.spacetime(SOLITON, X, 0), "t has 1 values"),
        (lambda: plot.spectrum(X), "data must be"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


def test_importing_kdvrh_leaves_matplotlib_alone():
    code = "import sys, kdvrh.cli; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.fixture
def gallery(tmp_path):
    def draw(*names):
        out, err = io.StringIO(), io.StringIO()
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            assert main(["gallery", *names, f"--out={tmp_path / 'new'}"]) == 0
        assert "100%" in err.getvalue()
        assert "warning" not in err.getvalue()
        assert {path.stem for path in tmp_path.glob("new/*")} == set(names or FIGURES)
        return out.getvalue()

    return draw


def test_one_figure(gallery):
    assert gallery("superposition").count("region") == 2 * 4


def test_the_whole_gallery(gallery, tmp_path):
    text = gallery()
    for path in tmp_path.glob("new/*.png"):
        with Image.open(path) as image:
            assert np.asarray(image.convert("L")).std() > 10

    rows = re.findall(r"wavenumbers (.*)|DFT peaks at (.*?);.*<= (.*)", text)
    for stated, peaks, distance in rows:
        if stated:
            wavenumbers = np.array(stated.split(","), float)
        else:
            np.testing.assert_allclose(np.array(peaks.split(","), float), wavenumbers, atol=0.02)
            assert float(distance) < 0.02
    assert sum(bool(peaks) for _, peaks, _ in rows) == 2 * (4 + 6 + 2)

    left, right = map(float, re.findall(r"max \|q2 - q1\| = (.*)", text))
    assert left > 0.1
    assert right < 1e-7

    time, share = map(float, re.search(r"recurrence at t = ([\d.]+),.* ([\d.]+)%", text).groups())
    start = np.cos(np.arange(256) * np.pi / 128)
    stepped = step(start / (6 * 0.022**2), 2, 0.022**2 * time, 2e-7) * 6 * 0.022**2
    assert 100 * (2 * np.abs(np.fft.rfft(stepped)[1]) / 256) ** 2 == pytest.approx(share, abs=0.1)


@pytest.mark.parametrize(
    ("style", "limits"),
    [({"clim": (0, 5)}, (0, 5)), ({"vmin": 1, "vmax": 3}, (1, 3)), ({"vmax": None}, (-2, 2))],
)
def test_colour_limits(ax, style, limits):
    (mesh,) = plot.spacetime(SOLITON, X, T, ax=ax, **style).collections
    assert mesh.get_clim() == pytest.approx(limits)


def test_a_nan_leaves_the_colours_alone(ax, monkeypatch):
    values = EXACT.copy()
    values[1, 1] = np.nan
    monkeypatch.setattr(kdvrh.Solution, "__call__", lambda *_, **__: values)
    (mesh,) = plot.spacetime(SOLITON, X, T, ax=ax).collections
    assert mesh.get_clim() == pytest.approx((-2, 2))


@pytest.mark.parametrize(("fps", "kept"), [(7, 12), (30, 12), (60, 8), (200, 3), (5000, 1)])
def test_a_gif_plays_at_its_speed(tmp_path, fps, kept):
    ax = Figure((2, 1.5)).add_subplot()
    plot.animate(SOLITON, X, np.linspace(0, 1, 12), tmp_path / "a.gif", fps=fps, ax=ax)
    with Image.open(tmp_path / "a.gif") as image:
        delays = [frame.info["duration"] for frame in ImageSequence.Iterator(image)]
    assert len(delays) == kept
    assert min(delays) >= 20  # viewers slow a shorter one down
    assert sum(delays) == pytest.approx(12_000 / fps, abs=10 if kept > 1 else 20)
