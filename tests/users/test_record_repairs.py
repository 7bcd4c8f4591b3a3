"""Windows, bad rows and drifts, in Python and on the command line."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import kdvrh
from kdvrh.cli import main

RECORDS = Path(__file__).parent / "records"
PULSE = [0, 0.01, 0.05, 0.2, 0.4, 0.2, 0.05, 0.01, 0]
T = 0.1 * np.arange(200)
SWELL = np.cos(2 * np.pi * T / 5 + 1)


@pytest.fixture
def read(tmp_path):
    def read(rows, *columns, **options):
        (tmp_path / "a.csv").write_text("\n".join(rows))
        return kdvrh.read_record(tmp_path / "a.csv", *columns, **options)

    return read


@pytest.fixture
def scatter(capsys, monkeypatch):
    monkeypatch.chdir(RECORDS)

    def scatter(arguments, status=0):
        assert main(["scatter", *arguments.split()]) == status
        return capsys.readouterr()

    return scatter


def lines(values=SWELL, separator=","):
    return [
        f"t{separator}eta",
        *(f"{t:.1f}{separator}{v:.9f}" for t, v in zip(T, values, strict=True)),
    ]


def test_a_window_of_a_ramp_is_one_mode(scatter):
    rows = scatter("ramp.csv --depth=0.8 --periodic --window=15:18").out.splitlines()
    modes = np.array([row.split()[1:3] for row in rows[2:-1]], float)
    assert modes[0] == pytest.approx([2 * np.pi / 3, 0.02], rel=2e-3)
    assert (modes[1:, 1] < 0.06 * 0.02).all()  # a cosine is not quite a cnoidal wave


def test_a_level_is_named_as_the_cause(scatter):
    assert "--remove-level" in scatter("level.csv --depth=0.8 --periodic").err
    assert "warning" not in scatter("level.csv --depth=0.8 --periodic --remove-level").err


@pytest.mark.parametrize(
    ("arguments", "step", "said"),
    [
        ("labview2.lvm --step=0.5 --columns=2", 0.5, ""),
        ("labview3.lvm --columns=WG1", 0.5, ""),
        ("split_date.txt", 60, "seconds from 2020-01-02 03:00:00"),
        ("hhmm.csv", 60, "seconds from 2020-01-22 03:00:00"),
        ("repeat.csv --drop-bad-rows", 1, "dropped line 3:"),
        ("cut_last.csv --drop-bad-rows", 1, "dropped line 11:"),
    ],
)
def test_files_that_hold_one_pulse(scatter, tmp_path, arguments, step, said):
    np.savetxt(tmp_path / "clean", PULSE)
    printed = scatter(f"{arguments} --depth=5")
    assert printed.out == scatter(f"{tmp_path / 'clean'} --step={step} --depth=5").out
    assert said in printed.err


@pytest.mark.parametrize(("name", "line"), [("gap", 9), ("repeat", 3), ("cut_last", 11)])
def test_a_bad_row_is_refused_or_named(scatter, name, line):
    refusal = scatter(f"{name}.csv --depth=5", 1).err
    assert f"line {line}," in refusal
    assert "--drop-bad-rows" in refusal
    assert f"dropped line {line}:" in scatter(f"{name}.csv --depth=5 --drop-bad-rows").err


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("ramp.csv --window=40:50", 1, "runs from 0 to 29.95"),
        ("ramp.csv --window=5:1", 2, "LO below HI"),
        ("ramp.csv", 1, "--detrend or --window"),
        ("ramp.csv --sheet=a", 1, "drop --sheet"),
        ("hhmm.csv --time-format=%Y", 1, "give --time-format a pattern"),
        ("hhmm.csv --time-format=%Y --step=1", 2, "cannot be used together"),
        ("hhmm.csv --columns=1,2", 1, "part of the time"),
        ("labview3.lvm", 1, "--columns"),
    ],
)
def test_refusals_name_an_option(scatter, arguments, status, message):
    assert message in scatter(arguments, status).err


def test_a_window_keeps_its_end_unless_it_is_a_period(read):
    assert len(read(lines(), window=(5, 10))) == 51
    record = read(lines(), window=(5, 10), periodic=True)
    assert (record.grid[0], len(record), record.period) == (5, 50, pytest.approx(5))


def test_faults_outside_the_window_do_no_harm(read):
    rows = lines()
    rows[5], rows[7], rows[150] = "0.4,NaN", "0.1,0", "14.9,1,2,3"
    np.testing.assert_allclose(read(rows, window=(5, 10)).values, SWELL[50:101], atol=1e-9)


@pytest.mark.parametrize("separator", [",", " "])
@pytest.mark.parametrize("window", [None, (5, 15)])
def test_short_dropouts_are_filled(read, separator, window):
    rows = lines(separator=separator)
    for i, bad in (51, "NaN"), (52, "-999"), (53, ""), (70, "ERR"):
        rows[i] = f"{T[i - 1]:.1f}{separator}{bad}"
    rows[100:103] = [rows[99]]
    record = read(rows, drop_bad_rows=True, window=window)
    wanted = slice(50, 151) if window else slice(None)
    np.testing.assert_allclose([record.grid, record.values], [T[wanted], SWELL[wanted]], atol=5e-4)
    assert [note.partition(":")[0] for note in record.notes] == [
        "dropped lines 52-54, 71",
        "dropped line 101",
        "filled 7 missing samples from a spline",
    ]


def test_a_dropped_value_keeps_its_place_in_a_bare_column(read):
    record = read(["0", "1", "NaN", "3", "4", "5"], step=2, drop_bad_rows=True)
    np.testing.assert_allclose(record.values, record.grid / 2)
    assert len(record) == 6


def test_a_long_gap_stays_open(read):
    rows = lines()
    record = read(rows[:50] + rows[70:], drop_bad_rows=True)
    assert len(record) == 180
    assert "from 4.8 to 6.9" in record.notes[0]
    with pytest.raises(ValueError, match=r"after 4\.8.*window="):
        _ = record.period


def test_a_last_number_that_lost_its_end(read):
    rows = lines()
    rows[-1] = rows[-1][:8]
    assert "line 201 may be cut off" in read(rows).notes[0]
    assert len(read(rows, drop_bad_rows=True)) == 199
    assert len(read(lines(), drop_bad_rows=True)) == 200


def test_the_filler_of_a_deep_sea_gauge(read):
    rows = lines(5800 + SWELL)
    rows[9] = "0.8,9999.000"
    with pytest.raises(ValueError, match=r"line 10.*marks a missing value"):
        read(rows)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["t;eta", "0;1,250", "1;2", "2;3", "3;4"], "--decimal"),
        (["t,eta", "0,1", "1,", "2,", "3,", "4,5"], "Most rows are bad"),
        (["t,eta", *(f"{i // 4},{i}" for i in range(12))], "too coarse"),
        (["t,eta", "0,1", "2,2", "1,3", "3,4"], "line 4.*out of order"),
    ],
)
def test_what_dropping_rows_must_not_hide(read, rows, message):
    with pytest.raises(ValueError, match=message):
        read(rows, drop_bad_rows=True)


@pytest.mark.parametrize(
    ("wave", "periodic"),
    [
        (np.exp(-((T - 6) ** 2)), False),
        (SWELL, True),
        (np.sin(2 * np.pi * T / 20) + 0.2 * np.sin(4 * np.pi * T / 20), True),
    ],
)
def test_a_drift_goes_and_the_wave_stays(read, wave, periodic):
    record = read(lines(wave + 3 + 0.05 * T), detrend=True, periodic=periodic)
    np.testing.assert_allclose(record.values, wave, atol=1e-8)


def test_gauges_that_are_named_after_places(read):
    record = read(["time,x1,x2,x3", "0,1,2,3", "5,4,5,6"], "x2")
    assert (record.grid.tolist(), record.values.tolist()) == ([0, 5], [2, 5])


def test_units_come_before_the_window(read):
    rows = ["t (min),eta (cm)", "0,1", "1,2", "2,3", "3,4"]
    assert read(rows, window=(60, 120), level=1).values.tolist() == [0.01, 0.02]
    assert read(rows, window=(1, 2), convert_units=False).values.tolist() == [2, 3]


@pytest.mark.parametrize(
    "options",
    [{"window": (2, 1)}, {"window": 3}, {"step": 0}, {"scale": np.nan}, {"time_format": 3}],
)
def test_bad_arguments(read, options):
    with pytest.raises((TypeError, ValueError), match=next(iter(options))):
        read(lines(), **options)


@pytest.mark.skipif(not Path("/dev/stdout").exists(), reason="there is no /dev/stdout")
def test_an_archive_on_standard_output_has_no_summary_in_it(tmp_path):
    command = [sys.executable, "-m", "kdvrh", "scatter", RECORDS / "hhmm.csv", "--depth=5"]
    done = subprocess.run([*command, "--out=/dev/stdout"], capture_output=True, check=True)
    assert b"soliton" in done.stderr
    assert b", tol " not in done.stdout
    (tmp_path / "saved").write_bytes(done.stdout)
    assert kdvrh.load(tmp_path / "saved").equation.depth == 5
