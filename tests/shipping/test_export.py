"""Exported plans, read back by the C++ reader."""

import struct
import zlib
from pathlib import Path

import numpy as np
import pytest

import kdvrh
import oracles
from cases import kept_plans, reference
from kdvrh import _core
from kdvrh.export import plans

SAMPLE = Path(__file__).parents[2] / "cpp/tests/data/version1"
RADIATION = kdvrh.Radiation(lambda k: -0.4 * np.exp(-8 * k**2))
SOLITONS = kdvrh.Solitons([0.6, 0.9], position=[1, -2])
BACKGROUND = kdvrh.Background([(1.8, 1.83), (2.2, 2.205)], phases=[0.3, 1], level=-0.4)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "q.plans"


def read(path, x, t):
    return np.array(_core.ExportedSolution(path.read_bytes()).evaluate(x, t, 2)).T


def points(x, t, count=100):
    """Random points of a box, and its corners."""
    inner = np.random.default_rng(0).uniform([x[0], t[0]], [x[1], t[1]], (count, 2)).T
    return np.hstack([inner, [[*x, *x], [*t, *t[::-1]]]])


def layers(path):
    return struct.unpack_from("<Q", path.read_bytes(), 8 * 14)[0]


@pytest.mark.parametrize(
    ("x", "t"),
    [
        ((-60, 30), (-0.3, 0.6)),
        ((-40, -40), (0.5, 20)),
        ((-400, 50), (10, 10)),
        ((3, 3), (0, 0)),
        ((-1e4, -9e3), (1000, 1010)),
    ],
    ids=["across t = 0", "one place", "one time", "one point", "late"],
)
def test_a_superposition_agrees_with_python(path, x, t):
    q = kdvrh.Solution(RADIATION, SOLITONS, BACKGROUND, tol=1e-8)
    kdvrh.export_plans(q, path, x=x, t=t)
    values, errors = read(path, *points(x, t))
    assert np.abs(values - q(*points(x, t))).max() < q.tol * q.amplitude
    assert errors.max() < q.tol * q.amplitude


@pytest.mark.parametrize("t", [(1.5, 2.5), (-2, -1.5)])
def test_tiles_that_last_for_different_times(path, t):
    """Those behind a deep trough are cut in time too."""
    q, x = kdvrh.solve(lambda x: -0.6 * np.exp(-((x / 4) ** 2)), tol=1e-6), (-20, 20)
    kdvrh.export_plans(q, path, x=x, t=t)
    values, _ = read(path, *points(x, t, 300))
    assert np.abs(values - q(*points(x, t, 300))).max() < q.tolerance()


def test_two_solitons_on_a_level_give_the_closed_form(path):
    solitons = kdvrh.Solitons([1, 2], log_c=np.log([6, 12]))
    q = kdvrh.Solution(solitons=solitons, background=kdvrh.Background([], level=0.7))
    kdvrh.export_plans(q, path, x=(-5, 9), t=(-0.2, 0.4))
    x, t = points((-5, 9), (-0.2, 0.4))
    y = x - 6 * 0.7 * t
    top = 3 + 4 * np.cosh(2 * y - 8 * t) + np.cosh(4 * y - 64 * t)
    exact = 0.7 + 12 * top / (3 * np.cosh(y - 28 * t) + np.cosh(3 * y - 36 * t)) ** 2
    assert np.abs(read(path, x, t)[0] - exact).max() < 1e-12


def test_a_background_agrees_with_dubrovins_equations(path):
    gaps = [(1, 1.3), (2, 2.1)]
    q = kdvrh.Solution(background=kdvrh.Background(gaps))
    kdvrh.export_plans(q, path, x=(0, 2), t=(0, 1))
    assert abs(read(path, [1.3], [0.1])[0, 0] - oracles.finite_gap(gaps, 1.3, 0.1)) < 1e-10


@pytest.mark.parametrize(
    ("solve", "x"),
    [
        (lambda: kdvrh.solve(lambda x: np.exp(-((x - 500) ** 2)), tol=1e-7), (490, 510)),
        (lambda: kdvrh.solve_periodic(np.cos, 2 * np.pi, tol=1e-7), (-9, 9)),
        (
            lambda: kdvrh.solve_perturbed(
                kdvrh.Background([(1, 1.2)]), lambda x: np.exp(-(x**2)) / 2, tol=1e-5
            ),
            (-60, -50),
        ),
        (kdvrh.Solution, (0, 1)),
    ],
    ids=["far from the origin", "periodic", "perturbed", "zero"],
)
def test_every_kind_of_solution_exports(path, solve, x):
    q, t = solve(), (2, 4)
    kdvrh.export_plans(q, path, x=x, t=t)
    assert np.abs(read(path, *points(x, t))[0] - q(*points(x, t))).max() <= q.tol * q.amplitude


def test_finer_tiles_take_over_where_a_plan_falls_short(path):
    q = kdvrh.Solution(RADIATION, tol=1e-9)
    planner, loose = q._evaluator.planner, kdvrh.Solution(RADIATION, tol=1e-4)._evaluator.planner
    resolved = planner.plan
    planner.plan = lambda tile: (resolved if tile.zoom else loose.plan)(tile)
    kdvrh.export_plans(q, path, x=(-60, 5), t=(3, 4))
    x, t = points((-60, 5), (3, 4))
    assert layers(path) > 1
    values, errors = read(path, x, t)
    assert errors.max() < q.tol * q.amplitude
    assert np.abs(values - kdvrh.Solution(RADIATION, tol=1e-11)(x, t)).max() < q.tol * q.amplitude


def test_a_missed_tolerance_warns_and_is_reported_by_the_reader(path):
    q = kdvrh.Solution(background=BACKGROUND)
    with pytest.warns(kdvrh.AccuracyWarning, match="AccuracyError"):
        kdvrh.export_plans(q, path, x=(0, 1), t=(0, 1e12))
    near, far = read(path, [0, 0], [0, 1e12])[1]
    assert near < q.tol * q.amplitude < far


def test_a_background_with_thin_bands_is_refused(path):
    q = kdvrh.solve_periodic(lambda x: 30 * np.cos(x), 2 * np.pi)
    with pytest.raises(ValueError, match="edges of the gaps"):
        kdvrh.export_plans(q, path, x=(0, 1), t=(0, 1))


def test_an_absurd_box_is_refused_before_any_planning(path, monkeypatch):
    monkeypatch.setattr(plans, "MOST_TILES", 300)
    q = kdvrh.Solution(RADIATION)
    with pytest.raises(ValueError, match="more than 300 tiles"):
        kdvrh.export_plans(q, path, x=(-1e12, 0), t=(1e10, 1e11))
    assert not kept_plans(q)
    assert not path.exists()


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"solution": SOLITONS}, TypeError, "solution must be"),
        ({"path": 3}, TypeError, "path must be"),
        ({"x": 1}, ValueError, "x has shape"),
        ({"t": (1, 0)}, ValueError, "lower end first"),
        ({"t": (0, np.inf)}, ValueError, "finite"),
        ({"x": (-1e308, 1e308)}, ValueError, "too large"),
        ({"threads": 0}, ValueError, "threads"),
    ],
)
def test_bad_arguments(path, change, error, message):
    good = {"solution": kdvrh.Solution(solitons=SOLITONS), "path": path, "x": (0, 1), "t": (0, 1)}
    with pytest.raises(error, match=message):
        kdvrh.export_plans(**good | change)


def test_an_interrupted_export_leaves_the_old_file(path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    path.write_bytes(b"old")
    monkeypatch.setattr(plans, "encode_file", interrupt)
    with pytest.raises(KeyboardInterrupt):
        kdvrh.export_plans(kdvrh.Solution(solitons=SOLITONS), path, x=(0, 1), t=(0, 1))
    assert [each.read_bytes() for each in path.parent.iterdir()] == [b"old"]


def test_the_frame_is_as_documented(path):
    kdvrh.export_plans(kdvrh.Solution(background=BACKGROUND), path, x=(1, 2), t=(3, 4))
    contents = path.read_bytes()
    head = struct.unpack_from("<8s2Q5d", contents)
    assert head == (b"KDVRHPLN", 3, len(contents), 1, 2, 3, 4, -0.4)
    assert int.from_bytes(contents[-8:], "little") == zlib.crc32(contents[:-8])


def test_the_sample_of_version_1_still_gives_its_values():
    x, t, expected = np.loadtxt(SAMPLE / "superposition.txt").T
    assert np.abs(read(SAMPLE / "superposition.plans", x, t)[0] - expected).max() < 1e-10


@pytest.mark.parametrize("version", [1, 2, 3])
def test_every_version_of_a_gap_in_panels_agrees_with_time_stepping(version):
    x, t, expected, _ = reference("bump-on-cnoidal")[1]
    sample = SAMPLE.parent / f"version{version}/bump-on-swell.plans"
    (value,), (error,) = read(sample, [-15.0], [2.0])
    assert abs(value - expected[(x == -15) & (t == 2)].item()) < 1e-10
    assert error < 1e-9
