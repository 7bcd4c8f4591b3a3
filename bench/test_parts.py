"""The unit of time, and what each part of a solution costs in it, on one thread."""

import subprocess
import sys

import numpy as np
import pytest
from scipy.linalg.lapack import dgetrf
from scipy.special import loggamma

import kdvrh
import oracles
from cases import GAPS, assert_close, reference, sech2

PROFILE = sech2(3.2)


def table(name, t):
    """Return the x and the q of a reference table at one time."""
    x, times, q, _ = reference(name)[1]
    return x[times == t], q[times == t]


def with_table(x, name, t):
    """Put the table's points in the stretch of x first, so that the run can be checked."""
    places, values = table(name, t)
    inside = (places >= x.min()) & (places <= x.max())
    assert inside.any()
    return np.append(places[inside], x[inside.sum() :]), values[inside]


def test_lu(timed):
    matrix = np.asfortranarray(np.random.default_rng(0).normal(size=(256, 256)))
    factors, _, _ = timed(lambda: dgetrf(matrix), rounds=300)
    assert np.log(np.abs(np.diag(factors))).sum() == pytest.approx(np.linalg.slogdet(matrix)[1])


def tail():
    x = np.random.default_rng(0).uniform(-75, -45, 2000)
    return reference("superposition")[0], *with_table(x, "superposition", 5)


def test_dispersive_tail(timed):
    q, x, expected = tail()
    q(x, 5)
    assert_close(timed(lambda: q(x, 5, threads=1), units=len(x))[:1], expected, 3e-10)


def test_scattered_times(timed):
    q, x, expected = tail()
    t = np.append(5, np.random.default_rng(1).uniform(4.9, 5.1, 499))
    q(x[:500], t)
    assert_close(timed(lambda: q(x[:500], t, threads=1), units=500)[:1], expected, 3e-10)


@pytest.mark.parametrize("t", [3.0, 1e6])
def test_warm_points(timed, t):
    q = kdvrh.solve(PROFILE)
    x = -12 * t + np.random.default_rng(0).uniform(-15, 15, 2000)  # about k₀ = 1
    q(x, t)
    values = timed(lambda: q(x, t, threads=1), units=len(x))
    assert_close(values[:5], kdvrh.solve(PROFILE, tol=3e-12)(x[:5], t), 4e-10)


def test_genus_two(timed):
    q = kdvrh.Solution(background=kdvrh.Background(GAPS))
    x, t = np.random.default_rng(0).uniform([[-5], [0]], [[5], [0.1]], (2, 20_000))
    values = timed(lambda: q(x, t, threads=1), units=len(x))
    assert values[0] == pytest.approx(oracles.finite_gap(GAPS, x[0], t[0]), abs=1e-10)


def test_ten_solitons(timed):
    solitons = kdvrh.Solitons(np.linspace(0.5, 2, 10), np.linspace(3, -3, 10))
    q = kdvrh.Solution(solitons=solitons)
    x, t = np.random.default_rng(0).uniform([[-15], [0]], [[5], [0.5]], (2, 20_000))
    values = timed(lambda: q(x, t, threads=1), units=len(x))
    exact = oracles.solitons(solitons.kappa, np.exp(solitons.log_c), x[0], t[0])
    assert values[0] == pytest.approx(exact, abs=1e-10)


def test_scatter(timed):
    k = np.linspace(-8, 8, 1000)

    def run():
        data = kdvrh.scatter(PROFILE)
        return data.solitons.kappa, data.radiation.reflection(k)

    kappa, rho = timed(run, rounds=30)
    order = (np.sqrt(13.8) - 1) / 2
    logs = loggamma(-1j * k - order) + loggamma(1 - 1j * k + order)
    transmission = np.exp(logs - loggamma(1 - 1j * k) - loggamma(-1j * k))
    assert_close(rho, 1j * np.sin(np.pi * order) / np.sinh(np.pi * k) * transmission, 1e-10)
    assert_close(kappa, [order - 1, order], 1e-10)


def test_import(timed):
    code = (
        "import time, numpy; start = time.perf_counter(); import kdvrh;"
        "print(time.perf_counter() - start, kdvrh.Solution(solitons=kdvrh.Solitons(1))(0, 0))"
    )

    def run():
        seconds, peak = map(float, subprocess.check_output([sys.executable, "-c", code]).split())
        assert peak == pytest.approx(2)
        return seconds

    timed(run, measured=True)


def test_picture(timed):
    x, t = np.linspace(-60, 40, 1001)[:-1], np.linspace(0.025, 5, 200)[:, None]
    values = timed(lambda: kdvrh.solve(PROFILE, tol=1e-8)(x, t, threads=1), rounds=1, units=2e5)
    assert_close(values[-1, [0, 450, 600]], table("sech2", 5)[1][:3], 4e-8)
