"""The commands, on records whose answers are known in closed form."""

import io
import subprocess
import sys
from importlib.metadata import entry_points
from pathlib import Path

import numpy as np
import pytest

import kdvrh
from kdvrh.cli import main

DEPTH, HEIGHT = 0.2, 0.02
SPEED = np.sqrt(9.80665 * DEPTH)
DURATION = np.sqrt(4 * DEPTH**3 / (3 * HEIGHT)) / SPEED
DELAY = (1 - HEIGHT / (2 * DEPTH)) / SPEED  # seconds a metre


def soliton(x, t=0):
    return 2 / np.cosh(x - 4 * t) ** 2


def solitary(t, x=0):
    return HEIGHT / np.cosh((t - 8 - DELAY * x) / DURATION) ** 2


def write(name, heading, *columns):
    np.savetxt(name, np.column_stack(columns), delimiter=",", header=heading, comments="")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    x, t = np.linspace(-15, 15, 301), np.arange(0, 16, 0.04)
    write("q.csv", "x,q", x, soliton(x))
    write("tank.csv", "Time (ms),near (cm),far (cm)", 1e3 * t, 20 + 100 * solitary(t), 0 * t)


@pytest.fixture
def run(capsys):
    def run(command, status=0):
        assert main(command.split()) == status
        return capsys.readouterr()

    return run


def table(text):
    assert text.startswith("x,t,q,error\n")
    return np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1, ndmin=2).T


def test_solve_writes_csv(run):
    assert run("solve q.csv --x=-10:30:41 --t=0,5 --tol=1e-6 --out=out.csv") == ("", "")
    x, t, q, error = table(Path("out.csv").read_text())
    assert t.tolist() == [0] * 41 + [5] * 41
    np.testing.assert_allclose(q, soliton(x, t), atol=2e-6)
    assert error.max() < 2e-6


def test_other_outputs(run):
    run("solve q.csv --x -10:10:21 --t -1:1:3 --tol 1e-6 --out OUT.NPZ")
    with np.load("OUT.NPZ") as saved:
        np.testing.assert_allclose(saved["q"], soliton(saved["x"], saved["t"][:, None]), atol=2e-6)
    for options, name, signature in [
        ("solve q.csv --t=1", "a.png", b"\x89PNG"),
        ("solve q.csv --t=0:1:12 --x=0:4:12", "b.pdf", b"%PDF"),
        ("solve q.csv --t=0:1:3", "c.gif", b"GIF8"),
        ("scatter q.csv", "d.png", b"\x89PNG"),
    ]:
        run(f"{options} --tol=1e-3 --out={name}")
        assert Path(name).read_bytes().startswith(signature)


def test_scatter_prints_and_saves(run):
    lines = run("scatter q.csv --tol=1e-6 --out=q.npz").out.splitlines()
    assert lines[1].split()[:6] == ["kappa", "height", "speed", "position", "log_c", "place"]
    tallest = np.array(lines[2].split(), float)
    np.testing.assert_allclose(tallest[:6], [1, 2, 4, 0, np.log(2), 0], atol=1e-6)
    assert run("solve q.npz --x=3,5 --t=1") == run("solve q.csv --x=3,5 --t=1 --tol=1e-6")
    assert "tol 0.001" in run("scatter q.npz --tol=1e-3").out


def test_parts_saved_in_python(run):
    kdvrh.save("part", kdvrh.Solitons([1]))
    assert table(run("solve part --x=4 --t=1").out)[2] == pytest.approx(2)
    kdvrh.save("data", kdvrh.scatter(soliton))
    assert table(run("solve data --x=4 --t=1").out)[2] == pytest.approx(2)


def test_a_gauge_record(run):
    options = f"tank.csv --depth={DEPTH} --columns=time,NEAR --remove-level --tol=1e-5"
    printed = run(f"scatter {options} --out=tank.kdvrh")
    assert "converted from cm to metres" in printed.err
    height, speed, *_ = map(float, printed.out.splitlines()[2].split())
    assert (height, speed) == pytest.approx((HEIGHT, 1 / DELAY), rel=1e-5)
    for command in f"solve {options} --x=10,20", "solve tank.kdvrh --x=10,20 --t=10:30:101":
        x, t, q, _ = table(run(command).out)
        assert x[0] == x[1]
        assert q[x == 20].max() > 0.9 * HEIGHT
        np.testing.assert_allclose(q, solitary(t, x), atol=1e-4 * HEIGHT)


def test_a_bare_column_with_a_step_a_level_and_a_scale(run):
    np.savetxt("volts.txt", 3 + 10 * solitary(np.arange(0, 16, 0.04)))
    command = f"solve volts.txt --step=0.04 --level=3 --scale=0.1 --depth={DEPTH} --gauge=2 --x=7"
    x, t, q, _ = table(run(command).out)
    np.testing.assert_allclose(q, solitary(t, x - 2), atol=1e-4 * HEIGHT)


def test_coefficients_and_snapshots(run):
    x, t, q, _ = table(run("solve q.csv --coefficients=1,-6,-1 --t=2 --tol=1e-6").out)
    np.testing.assert_allclose(q, soliton(x - t, -t), atol=2e-6)
    lines = run("scatter q.csv --depth=0.5 --snapshot --gravity=2 --scale=0.08333333333").out
    assert float(lines.splitlines()[2].split()[1]) == pytest.approx(1 + 1 / 6)


def test_periodic_data_and_a_bump_on_them(run):
    grid = np.arange(32) * np.pi / 8
    swell = kdvrh.Solution(background=kdvrh.Background.cnoidal(0.5, 4 * np.pi))
    write("swell.csv", "x,q", grid, swell(grid, 0))
    x, t, q, _ = table(run("solve swell.csv --periodic --t=30 --tol=1e-6").out)
    np.testing.assert_allclose(q, swell(x, t), atol=1e-5)
    assert "1 mode\n" in run(f"scatter swell.csv --period={4 * np.pi} --tol=1e-6 --out=swell").out
    results = [
        table(run(f"solve q.csv {option} --scale=0.1 --x=-3:3:7 --t=0,1 --tol=1e-5").out)
        for option in ("--background=swell", f"--cnoidal=0.5,{4 * np.pi}")
    ]
    x, _, q, _ = results[0][:, :7]
    np.testing.assert_allclose(q, swell(x, 0) + soliton(x) / 10, atol=1e-5)
    np.testing.assert_allclose(results[0][2], results[1][2], atol=1e-5)
    assert "dark soliton" in run("scatter q.csv --background=swell --scale=0.1").out
    assert "same --depth" in run("scatter q.csv --background=swell --coefficients=0,1,1", 1).err


def test_columns_are_found_by_their_names(run):
    x = np.linspace(-15, 15, 301)
    write("turned.csv", ",Q,error,X", np.arange(301), soliton(x), 0 * x, x)
    assert run("scatter turned.csv") == run("scatter q.csv")


def test_a_warning_is_one_line(run):
    (line,) = run("scatter q.csv --depth=3 --snapshot --scale=0.01").err.splitlines()
    assert line.startswith("kdvrh: warning: the waves are too short")


@pytest.mark.parametrize(
    ("command", "status", "message"),
    [
        ("", 2, "COMMAND"),
        ("solve q.csv", 2, "give --t"),
        ("solve q.csv --t=1 --x=0:1", 2, "START:STOP:COUNT"),
        ("solve q.csv --t=1 --x=0:1:0.1", 2, "START:STOP:COUNT"),
        ("solve q.csv --t=nan", 2, "not a finite number"),
        ("solve q.csv --t=0:1:99999 --x=0:1:99999", 2, "the limit"),
        ("solve q.csv --t=1 --tol=2", 1, "tol is 2"),
        ("solve q.csv --t=1 --threads=0", 1, "threads is 0"),
        ("solve q.csv --t=1 --out=q.csv", 2, "overwrite the input"),
        ("solve q.csv --t=1 --out=q.xlsx", 2, "ends in .xlsx"),
        ("solve q.csv --t=1 --out=no/q.csv", 1, "folder no does not exist"),
        ("solve q.csv --t=1 --out=.", 2, "is the folder"),
        ("solve saved --t=1", 2, "give --x"),
        ("scatter saved --depth=1", 2, "--depth cannot change"),
        ("scatter cut", 1, "damaged"),
        ("scatter absent.csv", 1, "absent.csv: No such file"),
        ("scatter q.csv --out=data.txt", 2, "use .kdvrh"),
        ("scatter q.csv --depth=1", 1, "add --snapshot"),
        ("scatter q.csv --depth=0", 1, "depth must be positive"),
        ("scatter q.csv --gauge=0", 2, "--gauge needs"),
        ("scatter q.csv --period=3 --cnoidal=1,2", 2, "cannot be used together"),
        ("scatter q.csv --columns=0,1", 2, "counts from 1"),
        ("scatter q.csv --columns=q,x", 1, "line 153, column 2"),
        ("scatter tank.csv", 1, "choose 2 with --columns"),
        ("scatter tank.csv --columns=1,middle", 1, "no column named 'middle'"),
        ("scatter tank.csv --columns=1,2", 1, "--remove-level"),
        ("scatter gap.csv", 1, "gap.csv, line 3, column 2 ('q'): the value is missing"),
        ("gallery nothing", 2, "no figure 'nothing'"),
        ("gallery peak --out=q.csv", 1, "q.csv"),
    ],
)
def test_an_error_is_one_line(run, command, status, message):
    kdvrh.save("saved", kdvrh.Solitons([1]))
    Path("cut").write_bytes(Path("saved").read_bytes()[:200])
    Path("gap.csv").write_text("x,q\n0,0\n1,\n2,1\n3,0\n")
    out, err = run(command, status)
    (line,) = err.splitlines()
    assert not out
    assert line.startswith("kdvrh: error: ")
    assert message in line


def test_without_matplotlib(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    for command in "gallery", "solve q.csv --t=1 --out=q.png":
        assert "pip install matplotlib" in run(command, 1).err
    run("solve q.csv --t=1 --x=0")


def test_as_a_process_in_a_pipeline():
    command = [sys.executable, "-m", "kdvrh", "solve", "-", "--t=1", "--x=4:9:20000", "--tol=1e-6"]
    pipe = subprocess.PIPE
    with (
        open("q.csv") as record,
        subprocess.Popen(command, stdin=record, stdout=pipe, stderr=pipe, text=True) as process,
    ):
        head = process.stdout.readline() + process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == ""
    assert table(head)[2] == pytest.approx(2)


def test_the_installed_command():
    commands = entry_points(group="console_scripts", name="kdvrh")
    if not commands:
        pytest.skip("kdvrh is not installed")
    assert [command.load() for command in commands] == [main]
