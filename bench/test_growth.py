"""How the cost grows with the points, the samples, the solitons, the genus and the time."""

import subprocess
import sys

import numpy as np
import pytest

import kdvrh
from cases import assert_close, gaussian, reference, sech2

ORDER = (np.sqrt(13.8) - 1) / 2  # the larger κ of 3.2 sech²x


@pytest.mark.parametrize("count", [1000, 10_000])
def test_points(timed, count):
    q = kdvrh.solve(sech2(3.2), tol=1e-8)
    x, t = np.random.default_rng(0).uniform([[-60], [4]], [[-30], [5]], (2, count))
    x[0], t[0] = -60, 5
    q(x[:200], t[:200])
    values = timed(lambda: q(x, t, threads=1), rounds=2, units=count)
    assert values[0] == pytest.approx(-0.01612131455538657, abs=4e-8)


@pytest.mark.parametrize("noise", [0, 1e-4])
@pytest.mark.parametrize("count", [1000, 10_000, 100_000])
def test_samples(timed, count, noise):
    x = np.linspace(-20, 20, count)
    samples = sech2(3.2)(x) + noise * np.random.default_rng(0).normal(size=count)
    data = timed(lambda: kdvrh.scatter(samples, x=x), rounds=3)
    assert data.solitons.kappa[-1] == pytest.approx(ORDER, abs=1e-9 + noise)


@pytest.mark.parametrize("count", [10, 100, 1000])
def test_solitons(timed, count):
    # A gas of constant density, with its fastest soliton alone in front.
    rng = np.random.default_rng(0)
    kappa, places = np.append(rng.uniform(0.5, 2, count - 1), 2.5), rng.uniform(-count, 0, count)
    places[-1] = 60
    q = kdvrh.Solution(solitons=kdvrh.Solitons(kappa, places), tol=1e-8)
    x, t = np.append(60, rng.uniform(-count, 0, 49)), np.append(0, rng.uniform(0, 1, 49))
    assert timed(lambda: q(x, t, threads=1), rounds=3, units=50)[0] == pytest.approx(12.5)


@pytest.mark.parametrize("genus", [10, 100, 1000])
def test_genus(timed, genus):
    j = np.arange(1, genus + 1)
    q = kdvrh.Solution(background=kdvrh.Background(np.column_stack([j / 2, j / 2 + 0.2 / j**2])))
    x = np.append(0, np.random.default_rng(0).uniform(-9, 9, 19))
    crest = np.diff(q.background.gaps**2).sum()
    q(0, 0)
    assert timed(lambda: q(x, 0, threads=1), rounds=3, units=20)[0] == pytest.approx(crest, 1e-10)


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory in Linux's units")
def test_ten_million_points(timed):
    code = (
        "import numpy as np, kdvrh\n"
        "q = kdvrh.solve(lambda x: 3.2 / np.cosh(x) ** 2)\n"
        "values = q(np.linspace(-60, 40, 10**7), 5, threads=1)\n"
        "peak = [line for line in open('/proc/self/status') if line.startswith('VmHWM')]\n"
        "print(values[0], peak[0].split()[1])"
    )
    output = timed(lambda: subprocess.check_output([sys.executable, "-c", code]), 1, 1e7)
    first, kilobytes = map(float, output.split())
    print(f"\nten million points: {kilobytes / 1e3 - 160:.0f} MB beside the arrays")
    assert first == pytest.approx(-0.01612131455538657, abs=4e-10)
    assert kilobytes / 1e3 < 160 + 500


def sea(modes):
    rng = np.random.default_rng(0)
    n, phases = np.arange(1, modes + 1), rng.uniform(0, 2 * np.pi, modes)
    return lambda x: np.cos(np.multiply.outer(x, n) + phases) @ np.full(modes, 0.5)


@pytest.mark.parametrize("modes", [2, 10, 50])
def test_periodic_set_up(timed, modes):
    q0 = sea(modes)
    value = timed(lambda: kdvrh.solve_periodic(q0, 2 * np.pi)(0.3, 0), rounds=2)
    print(f"\n{modes} modes: genus {kdvrh.solve_periodic(q0, 2 * np.pi).background.genus}")
    assert value == pytest.approx(q0(0.3), abs=1e-8)


@pytest.mark.parametrize(("modes", "t"), [(2, 1), (2, 100), (10, 1), (50, 1)])
def test_periodic_point(timed, modes, t):
    q = kdvrh.solve_periodic(sea(modes), 2 * np.pi, tol=1e-8)
    x, times = np.random.default_rng(0).uniform([[0], [0]], [[6], [t]], (2, 100))
    times[0] = 0
    q(x, times)
    values = timed(lambda: q(x, times, threads=1), rounds=3, units=100)
    assert values[0] == pytest.approx(sea(modes)(x[0]), abs=1e-8 * q.amplitude)


def swell(genus):
    j = np.arange(1, genus + 1)
    return kdvrh.Background(np.column_stack([0.6 * j, 0.6 * j + 0.2 / j**2]))


@pytest.mark.parametrize("genus", [1, 3, 10])
def test_perturbed_set_up(timed, genus):
    bump = gaussian(0.9, 1.5)
    q = timed(lambda: kdvrh.solve_perturbed(swell(genus), bump), rounds=2)
    expected = kdvrh.Solution(background=swell(genus))(1, 0) + bump(1)
    assert q(1, 0) == pytest.approx(expected, abs=2e-10)


@pytest.mark.parametrize(("genus", "t"), [(1, 2), (1, 100), (1, 1e4), (3, 2), (10, 2)])
def test_perturbed_point(timed, genus, t):
    q = kdvrh.solve_perturbed(swell(genus), gaussian(0.9, 1.5), tol=1e-8)
    x = np.linspace(-20, 0, 21) * t  # through the gap and the tail; each has a plan of its own
    q(x, t)
    values = timed(lambda: q(x, t, threads=1), rounds=3, units=len(x))
    if (genus, t) == (1, 2):
        places, times, expected, _ = reference("bump-on-cnoidal")[1]
        assert_close(values[0], expected[(places == -40) & (times == 2)], 1e-8)
    finer = kdvrh.solve_perturbed(swell(genus), gaussian(0.9, 1.5), tol=2e-9)
    assert_close(values[::5], finer(x[::5], t), 2e-8)
