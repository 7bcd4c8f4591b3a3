"""Spikes, noise and ends that are off zero: the answer, its estimate and the table of solitons."""

import csv
import pickle
from pathlib import Path

import numpy as np
import pytest

import kdvrh
from kdvrh.cli import main

RECORDS = Path(__file__).parent / "records"
FLUME = kdvrh.ShallowWater(0.3)
T = np.arange(0, 30, 0.05)
HEIGHT = 0.04


def solitary(height, passage, t=T):
    """The equation's solitary wave at the gauge."""
    rate = np.sqrt(3 * height / (4 * FLUME.depth**3)) * FLUME.c
    return height / np.cosh(rate * (t - passage)) ** 2


def noise(seed, deviation=0.01 * HEIGHT):
    return deviation * np.random.default_rng(seed).normal(size=T.size)


@pytest.fixture
def run(capsys, monkeypatch):
    monkeypatch.chdir(RECORDS)

    def run(arguments, status=0):
        assert main(arguments.split()) == status
        return capsys.readouterr()

    return run


def value_and_error(printed):
    return map(float, printed.out.splitlines()[1].split(",")[2:])


@pytest.mark.parametrize(
    ("name", "said"), [("soliton_clean", ""), ("spike", "spike at 3:"), ("burst", "spike at 3.")]
)
def test_a_spike_leaves_the_soliton_alone_and_is_named(run, name, said):
    printed = run(f"scatter {name}.csv --depth=0.3")
    tallest, *others = printed.out.splitlines()[2:-1]
    height, _, _, passage, _ = map(float, tallest.split())
    assert (height, passage) == pytest.approx((HEIGHT, 20), rel=1e-4)
    assert all(float(row.split()[0]) < 1e-4 and "may be noise" in row for row in others)
    assert said in printed.err if said else not printed.err
    assert "warning" not in printed.err


def test_shaking_leaves_the_crest_alone(run):
    q, error = value_and_error(run("solve shaking.csv --depth=4000 --x=0 --t=6000"))
    assert abs(q - 0.8) < error < 0.8 / 100


def test_a_drift_costs_what_it_changes(run):
    printed = run("solve drift.csv --depth=0.3 --x=1 --t=5.55")
    q, error = value_and_error(printed)
    assert abs(q - 0.03971) < 1e-4 < error < 2e-3
    assert not printed.err


def test_a_record_that_ends_higher_is_an_undular_bore(run):
    printed = run("solve bore.csv --depth=0.3 --x=200 --t=112:132:201")
    assert "taken as a step from 0 m to 0.03 m" in printed.err
    q = np.array([float(row["q"]) for row in csv.DictReader(printed.out.splitlines())])
    crests = q[1:-1][(q[1:-1] > q[:-2]) & (q[1:-1] > q[2:]) & (q[1:-1] > 0.01)]
    assert abs(q[0]) < 1e-4
    assert 0.052 < crests[0] < 0.06
    assert crests[0] > crests[3] > 0.03


@pytest.mark.parametrize("rough", [slice(0, 100), slice(0, 330), slice(500, 600)])
def test_noise_in_one_place_does_not_flatten_a_wave_in_another(rough):
    record = solitary(HEIGHT, 20)
    record[rough] += noise(0, 0.05 * HEIGHT)[rough]
    table = FLUME.solve(record, t=T).soliton_table
    assert table.heights[-1] == pytest.approx(HEIGHT, rel=1e-3)
    assert table.doubtful.tolist() == [True] * (len(table.heights) - 1) + [False]


def test_a_tall_spike_leaves_the_gauge_its_own_record():
    record, later = solitary(HEIGHT, 20), np.linspace(10, 30, 41)
    record[60] += 2 * HEIGHT
    q, error = FLUME.solve(record, t=T).evaluate(0, later, threads=1)
    assert (np.abs(q - solitary(HEIGHT, 20, later)) < error).all()
    assert error.max() < HEIGHT / 100


def test_noise_between_crowded_samples_is_not_magnified():
    random = np.random.default_rng(0)
    t = np.sort(random.uniform(0, 30, 1500))
    wave = FLUME.solve(solitary(HEIGHT, 20, t) + random.normal(0, HEIGHT / 300, t.size), t=t)
    table = wave.soliton_table
    assert abs(table.heights[-1] - HEIGHT) < 4 * table.height_errors[-1] < HEIGHT / 50


def test_exact_samples_that_crowd_on_a_narrow_peak_are_all_kept():
    x = np.union1d(np.linspace(-20, 20, 81), 5.2 + np.linspace(-0.1, 0.1, 15))
    peak = np.exp(-(((x - 5.2) / 0.03) ** 2))
    assert kdvrh.solve(0.1 * np.exp(-(x**2) / 9) + peak, x, tol=1e-3).amplitude > 0.99


def test_a_soliton_keeps_its_uncertainty_without_its_radiation():
    x = np.linspace(-15, 15, 600)
    found = [kdvrh.scatter(2 / np.cosh(x) ** 2 + noise(seed, 0.02), x) for seed in range(12)]
    q, error = np.transpose(
        [kdvrh.Solution(solitons=data.solitons[-1], tol=0.5).evaluate(12.7, 3) for data in found]
    )
    # On its own, the errors of its speed and of its place are added at their worst.
    assert 2 * q.std() < error.min() <= error.max() < 20 * q.std()


def test_noise_alone_is_not_called_a_spike(tmp_path):
    for seed in range(10):
        np.savetxt(tmp_path / "a.txt", np.column_stack([T, solitary(HEIGHT, 20) + noise(seed)]))
        assert not kdvrh.read_record(tmp_path / "a.txt").notes


@pytest.mark.parametrize("offset", [0, 0.03])
def test_the_estimate_is_like_the_spread_that_fresh_noise_gives(offset):
    clean = HEIGHT * (np.exp(-(((T - 8) / 1.1) ** 2)) + offset * (T / 15 - 1))
    waves = [FLUME.solve(clean + noise(seed), t=T) for seed in range(12)]
    for x in 2, 10, 40:
        later = np.linspace(5, 14, 46) + x / 1.75
        q, error = np.array([wave.evaluate(x, later, threads=1) for wave in waves]).swapaxes(0, 1)
        spread = q.std(axis=0, ddof=1)
        assert error.max() < HEIGHT / 10
        assert (error > spread / 3).all()
        assert error.max() < 10 * spread.max()
        assert np.median(error / spread) < 10
        assert np.mean(np.abs(q - FLUME.solve(clean, t=T)(x, later, threads=1)) < error) > 0.9


@pytest.mark.parametrize(("dx", "dt"), [(0, 1), (1, 0), (1, 1)])
def test_a_derivative_of_a_noisy_record_is_within_its_estimate(dx, dt):
    wave, later = FLUME.solve(solitary(HEIGHT, 15) + noise(5), t=T), np.linspace(10, 32, 89)
    exact = FLUME.solve(lambda t: solitary(HEIGHT, 15, t), gauge=0)(10, later, dx=dx, dt=dt)
    found, error = wave.evaluate(10, later, dx=dx, dt=dt, threads=1)
    ratios = np.abs(found - exact) / error  # the estimate is 2.5 standard deviations
    assert np.mean(ratios < 1) > 0.95
    assert ratios.max() < 1.6
    if not dx:
        assert error.max() < np.abs(exact).max() / 2


def test_the_estimate_for_a_noisy_bump_on_swell():
    swell, later = FLUME.cnoidal(0.03, 2.7, gauge=0), np.linspace(18, 24, 13)
    waves = [FLUME.solve_perturbed(swell, solitary(HEIGHT, 15) + noise(s), t=T) for s in range(5)]
    q, error = np.array([wave.evaluate(10, later, threads=1) for wave in waves]).swapaxes(0, 1)
    spread = q.std(axis=0, ddof=1).max()
    assert spread / 3 < error.min() <= error.max() < min(10 * spread, HEIGHT / 10)


def test_a_faint_wave_under_the_noise_is_kept_on_swell():
    swell, faint = (
        FLUME.cnoidal(0.03, 2.7, gauge=0),
        0.02 * HEIGHT * np.exp(-(((T - 9) / 1.5) ** 2)),
    )
    wave = FLUME.solve_perturbed(swell, solitary(HEIGHT, 15) + faint + noise(0), t=T)
    lift = wave(0, T[160:200], threads=1) - swell(0, T[160:200])
    assert lift.mean() == pytest.approx(faint[160:200].mean(), rel=0.3)


def test_ends_cost_their_offset_beyond_them_and_less_inside():
    whole = np.arange(-60, 90, 0.05)
    truth = solitary(HEIGHT, 15, whole) - 0.03 * HEIGHT * np.exp(-(((whole - 30) / 6) ** 2))
    wave, later = FLUME.solve(np.interp(T, whole, truth), t=T), np.linspace(10, 40, 61)
    q, error = wave.evaluate(2, later, threads=1)
    assert (np.abs(q - FLUME.solve(truth, t=whole)(2, later, threads=1)) < 1.1 * error).all()
    assert error[later < 20].max() < error[-1] / 2


def test_a_record_that_is_mostly_noise_warns():
    with pytest.warns(kdvrh.AccuracyWarning, match="cannot support a useful answer"):
        FLUME.solve(solitary(HEIGHT, 15) + noise(1, 0.15 * HEIGHT), t=T)


def test_a_distant_gauge_warns_once_the_soliton_is_lost():
    wave = FLUME.solve(solitary(HEIGHT, 15) + noise(2), t=T)
    with pytest.warns(kdvrh.AccuracyWarning):
        wave(5000, 15 + 5000 / wave.soliton_speeds[-1])


def test_an_exported_file_counts_the_noise(tmp_path):
    x = np.linspace(-15, 15, 600)
    q = kdvrh.solve(2 / np.cosh(x) ** 2 + noise(0, 0.01), x)
    kdvrh.export_plans(q, tmp_path / "a.plans", x=(0, 12), t=(1, 2))
    reader, x = kdvrh._core.ExportedSolution((tmp_path / "a.plans").read_bytes()), x[300:540]
    values, error = np.transpose(reader.evaluate(x, [2] * len(x), 1))
    assert (np.abs(values - 2 / np.cosh(x - 8) ** 2) < error).all()
    assert error.max() == pytest.approx(q.evaluate(x, 2).error.max(), rel=0.3)


def test_the_estimate_survives_saving():
    wave = FLUME.solve(solitary(HEIGHT, 15) + noise(3), t=T)
    copy = pickle.loads(pickle.dumps(wave))
    assert copy.evaluate(10.0, 20.3) == wave.evaluate(10.0, 20.3)
    assert wave.evaluate(10.0, 20.3).error > 0.002 * HEIGHT
    np.testing.assert_array_equal(copy.soliton_table, wave.soliton_table)


@pytest.mark.parametrize("tol", [None, 1e-4])
def test_the_table_against_fresh_noise(tol):
    clean = solitary(HEIGHT, 8) + solitary(HEIGHT / 2, 21)
    tables = [FLUME.solve(clean + noise(seed), t=T, tol=tol).soliton_table for seed in range(30)]
    heights, passages, errors = (
        np.array([getattr(table, name)[-2:] for table in tables])
        for name in ("heights", "passages", "height_errors")
    )
    np.testing.assert_allclose(passages, np.tile([21, 8], (30, 1)), atol=0.03)
    np.testing.assert_allclose(heights.mean(axis=0), [HEIGHT / 2, HEIGHT], atol=errors.min())
    np.testing.assert_allclose(errors.mean(axis=0), heights.std(axis=0), rtol=0.4)
    assert all(table.doubtful[:-2].all() and not table.doubtful[-2:].any() for table in tables)


def test_the_table_of_exact_data():
    table = kdvrh.Equation().solve(lambda x: 2 / np.cosh(x - 3) ** 2).soliton_table
    assert table.passages == pytest.approx([3], abs=1e-3)
    assert abs(table.heights[0] - 2) < 10 * table.height_errors[0] < 1e-12
    given = kdvrh.Wave(kdvrh.Equation(), kdvrh.Solution(solitons=kdvrh.Solitons([1], [5])))
    assert given.soliton_table.passages == pytest.approx([5])


def test_the_table_as_csv_has_only_digits_that_mean_something(run, tmp_path):
    np.savetxt(tmp_path / "a.txt", np.column_stack([T, solitary(HEIGHT, 20) + noise(4)]))
    printed = run(f"scatter {tmp_path / 'a.txt'} --depth=0.3 --out={tmp_path / 'a.csv'}")
    tallest, *_ = csv.DictReader((tmp_path / "a.csv").read_text().splitlines())
    error = float(tallest["height error (m)"])
    assert error / 10 <= 10.0 ** (2 - len(tallest["height (m)"])) <= error
    assert float(tallest["height (m)"]) == pytest.approx(HEIGHT, abs=4 * error)
    assert float(tallest["passes at (s)"]) == pytest.approx(20, abs=0.02)
    assert list(tallest.values()) == [*printed.out.splitlines()[2].split(), "0"]
