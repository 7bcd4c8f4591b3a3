"""Arrays, threads, interruption, memory and immutability."""

import os
import pickle
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import kdvrh
from cases import assert_close, gaussian, kept_plans, reference, superposition
from kdvrh.planning import planner


def test_broadcasting():
    q = superposition()
    x, t = np.array([-3.0, 1, 4]), np.array([0, 0.5])
    grid = q(x, t[:, None])
    assert grid.shape == (2, 3)
    assert isinstance(q(1, 0.5), np.float64)
    assert q(1, 0.5) == grid[1, 1]
    assert np.array_equal(q(x[:, None], t), grid.T)
    assert np.array_equal(q(x.astype(np.float32)[::-1], 0), grid[0, ::-1])


def test_nan_and_infinity_give_nan_there():
    values, error = superposition().evaluate([np.nan, 1, 2, np.inf], [0, 0, np.nan, 1])
    assert np.isnan(values).tolist() == np.isnan(error).tolist() == [True, False, True, True]


def test_empty_arrays():
    q = superposition()
    assert q([], 1).shape == (0,)
    assert q.evaluate(np.zeros((0, 3)), [1, 2, 3]).error.shape == (0, 3)
    assert q.eigenfunction([], 0, 0).shape == (0, 2)


def test_threads_never_change_a_bit():
    rng = np.random.default_rng(0)
    x = np.append(np.linspace(-30, 0, 900), rng.uniform(-30, 10, 60))
    t = np.append(np.full(900, 2.0), rng.uniform(1, 3, 60))
    one = reference("superposition")[0].evaluate(x, t, threads=1)
    for threads in (2, 7):
        assert np.array_equal(superposition().evaluate(x, t, threads=threads), one)


def test_one_solution_serves_several_threads():
    q, (x, t, _, _) = reference("gaussian")
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda shift: q(np.roll(x, shift), np.roll(t, shift)), range(4)))
    alone = reference("gaussian")[0](x, t)
    for shift, result in enumerate(results):
        assert np.array_equal(np.roll(result, -shift), alone)


def test_the_cache_is_bounded(monkeypatch):
    q, (x, t, expected, _) = reference("gaussian")
    monkeypatch.setattr(planner, "CACHE_BYTES", 1 << 20)
    assert_close(q(x, t), expected, 1e-10)
    assert 0 < sum(32 * plan.size**2 for plan in kept_plans(q)) <= 1 << 20


def test_plans_are_shared_across_time():
    q, rng = kdvrh.solve(gaussian(1.2), tol=1e-6), np.random.default_rng(0)
    q(rng.uniform(-40, 20, 1500), rng.uniform(1, 5, 1500))
    assert len(kept_plans(q)) < 30


def run(code, **options):
    return subprocess.Popen(
        [sys.executable, "-c", code], stdout=subprocess.PIPE, text=True, **options
    )


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX signal")
def test_ctrl_c_stops_a_call_that_would_take_minutes():
    with run(
        "import signal, numpy as np, kdvrh\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "q = kdvrh.Solution(solitons=kdvrh.Solitons(np.linspace(1, 2, 400)))\n"
        "try:\n"
        "    print('ready', flush=True)\n"
        "    q(-50.0, np.linspace(0, 1, 250_000))\n"
        "except KeyboardInterrupt:\n"
        "    print('stopped')\n"
    ) as child:
        try:
            assert child.stdout.readline() == "ready\n"
            time.sleep(0.5)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=30)[0] == "stopped\n"
        finally:
            child.kill()


def test_the_portable_kernels_can_be_chosen_and_agree():
    code = (
        "import numpy as np, kdvrh\n"
        "kdvrh.show_config()\n"
        "print(float(kdvrh.solve(lambda x: 1.2 * np.exp(-x * x))(-15.0, 5.0)))"
    )
    with run(code, env={**os.environ, "KDVRH_KERNELS": "portable"}) as child:
        lines = child.communicate()[0].splitlines()
    assert "kernels: portable" in lines
    assert float(lines[-1]) == pytest.approx(-0.045820689819225234, abs=1e-10)


def test_importing_needs_no_scipy_and_no_extras():
    with run("import sys, kdvrh; print(*sys.modules)") as child:
        loaded = set(child.communicate()[0].split())
    assert "kdvrh._core" in loaded
    assert not loaded & {"scipy", "matplotlib", "dask", "xarray"}


def test_every_public_name_loads():
    assert all(getattr(kdvrh, name) for name in dir(kdvrh))
    with pytest.raises(AttributeError, match="nothing"):
        _ = kdvrh.nothing


def test_objects_are_immutable_and_can_be_pickled():
    q = superposition()
    value = q(-10.0, 5.0)
    copy = pickle.loads(pickle.dumps(q))
    assert copy(-10.0, 5.0) == value
    for thing in (copy, copy.radiation, copy.solitons, copy.background):
        with pytest.raises(AttributeError, match="immutable"):
            thing.tol = 1
    for array in (copy.solitons.kappa, copy.background.gaps, q.background.phases):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1


def test_inputs_are_copied():
    kappa = np.array([1.0, 2.0])
    solitons = kdvrh.Solitons(kappa)
    kappa[0] = 5
    assert solitons.kappa.tolist() == [1, 2]


def test_repr_names_the_parts():
    text = repr(superposition())
    assert "kappa=[0.85, 1.25], position=[4, -2]" in text
    assert "gaps=[[2.5, 2.54], [4, 4.013]]" in text
    assert "Radiation about x = 0" in text


def test_progress_goes_to_standard_error(capsys):
    q = kdvrh.Solution(solitons=kdvrh.Solitons(1))
    x = np.linspace(-5, 5, 2000)
    assert np.array_equal(q(x, 0, progress=True), q(x, 0))
    shown = capsys.readouterr()
    assert shown.out == ""
    assert "100%" in shown.err
