"""Dask and xarray arguments, in one process."""

import subprocess
import sys

import dask
import dask.array as da
import numpy as np
import pytest
import xarray as xr

import kdvrh
from kdvrh.evaluation.evaluator import Evaluator

SOLITON = kdvrh.Solution(solitons=kdvrh.Solitons([0.8], position=[1]))
WAVE = kdvrh.Solution(background=kdvrh.Background([(1, 1.2)]))
X, T = np.linspace(-5, 5, 11), np.linspace(0, 1, 4)


def exact(x, t):
    return 1.28 / np.cosh(0.8 * (x - 1 - 2.56 * t)) ** 2


def forbidden(*_, **__):
    raise AssertionError("something was computed")


@pytest.mark.parametrize(
    ("x", "t"),
    [
        (da.from_array(X, chunks=4), 0.5),
        (da.from_array(X, chunks=4), T[:, None]),
        (X.tolist(), da.from_array(T, chunks=3)[:, None]),
        (da.from_array(X, chunks=4), da.from_array(X / 9, chunks=3)),
        (da.arange(5, chunks=2)[None, :], da.from_array(T, chunks=1)[:, None]),
        (da.from_array(np.array(1.5)), 0),
        (da.from_array(X, chunks=4)[:0], 0),
        (da.from_array(X, chunks=4)[da.from_array(X, chunks=4) > 0], 1),
    ],
    ids=["row", "grid", "list", "unequal chunks", "integers", "scalar", "empty", "unknown size"],
)
def test_dask_arrays_broadcast_and_stay_lazy(x, t):
    with dask.config.set(scheduler=forbidden):
        lazy = SOLITON(x, t)
    expected = exact(np.asarray(x), np.asarray(t))
    assert isinstance(lazy, da.Array)
    assert lazy.dtype == np.float64
    assert lazy.shape == expected.shape or np.isnan(lazy.size)
    np.testing.assert_allclose(lazy.compute(), expected, atol=1e-13)


def test_q_and_its_error_share_one_solve_on_one_thread(monkeypatch):
    calls, fill = [], Evaluator.fill

    def counted(self, x, t, threads, *rest):
        calls.append(threads)
        return fill(self, x, t, threads, *rest)

    expected = SOLITON.evaluate(X, 0.3)
    monkeypatch.setattr(Evaluator, "fill", counted)
    found = dask.compute(*SOLITON.evaluate(da.from_array(X, chunks=4), 0.3))
    np.testing.assert_array_equal(found, expected)
    SOLITON(da.from_array(X), 0.3, threads=2).compute()
    assert calls == [1, 1, 1, 2]


def test_two_solutions_in_one_graph_stay_apart():
    x = da.from_array(X, chunks=4)
    np.testing.assert_array_equal(SOLITON(x, 1) - WAVE(x, 1), SOLITON(X, 1) - WAVE(X, 1))


@pytest.mark.parametrize(
    ("t", "options", "error", "message"),
    [
        (1j, {}, TypeError, "t is complex"),
        (T, {}, ValueError, "do not broadcast"),
        (0, {"threads": 0}, ValueError, "threads"),
        (0, {"progress": True}, ValueError, "progress"),
    ],
)
def test_bad_arguments_are_refused_at_the_call(t, options, error, message):
    with pytest.raises(error, match=message):
        SOLITON(da.from_array(X, chunks=4), t, **options)


@pytest.mark.parametrize("lazy", [False, True])
def test_xarray_broadcasts_by_name_and_keeps_its_labels(lazy):
    x = xr.DataArray(X, {"x": ("x", X, {"units": "m"})}, name="x", attrs={"units": "m"})
    t = xr.DataArray(T, {"time": T})
    if lazy:
        x = x.chunk(4)
    with dask.config.set(scheduler=forbidden):
        q, result = SOLITON(x, t), SOLITON.evaluate(x, t)
    assert (q.name, q.dims, q.attrs, q.x.attrs) == ("q", ("x", "time"), {}, {"units": "m"})
    assert (q.chunks is not None) == lazy
    assert x.attrs == {"units": "m"}
    np.testing.assert_allclose(q, exact(X[:, None], T), atol=1e-13)
    xr.testing.assert_identical(result.q, q)
    assert result.error.name == "error"
    np.testing.assert_array_equal(result.error, SOLITON.evaluate(X[:, None], T).error)


def test_xarray_takes_a_datasets_coordinates_and_refuses_unequal_labels():
    data = xr.Dataset(coords={"x": X, "t": T})
    assert abs(SOLITON(data.x, 0.2).sel(x=2) - exact(2, 0.2)) < 1e-13
    with pytest.raises(ValueError, match="align"):
        SOLITON(data.x, data.x[1:])


def test_a_missed_tolerance_warns_when_the_values_are_computed():
    with pytest.warns(kdvrh.AccuracyWarning) as caught:
        WAVE(xr.DataArray(X), 1e13)
    assert caught[0].filename == __file__
    lazy = WAVE(da.from_array(X, chunks=4), 1e13)
    with pytest.warns(kdvrh.AccuracyWarning):
        lazy.compute()


def test_neither_package_is_imported_for_ordinary_arguments():
    script = (
        "import sys, kdvrh; kdvrh.Solution(solitons=kdvrh.Solitons([1]))([0, 1], 0); "
        "sys.exit(any(name in sys.modules for name in ('dask', 'distributed', 'xarray')))"
    )
    assert subprocess.run([sys.executable, "-c", script], timeout=100).returncode == 0
