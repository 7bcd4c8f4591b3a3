"""A cluster of two worker processes on loopback.

Functions that run on the workers are local ones, which are pickled by value.
"""

import os
import time
import warnings

import dask.array as da
import numpy as np
import pytest
from distributed import Client, LocalCluster

import kdvrh

X, T = np.linspace(-30, 10, 64), np.array([[1.0], [1.1]])
PATIENCE = 100  # seconds


@pytest.fixture(scope="module")
def client():
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        Client(cluster, set_as_default=False, timeout=PATIENCE) as client,
    ):
        yield client


@pytest.fixture(scope="module")
def q():
    radiation = kdvrh.Radiation(lambda k: -0.4 * np.exp(-8 * k**2))
    return kdvrh.Solution(radiation, kdvrh.Solitons([0.7]), kdvrh.Background([(2, 2.02)]))


def test_each_worker_plans_a_tile_once_and_uses_one_thread(client, q):
    def watch():
        from kdvrh.planning import Planner

        made, threads = Planner.watched = [], set()
        plan, evaluate = Planner.plan, Planner.evaluate
        Planner.plan = lambda self, tile: made.append(tuple(tile.key)) or plan(self, tile)

        def counting(self, x, t, velocity, count, *rest):
            threads.add(count)
            return evaluate(self, x, t, velocity, count, *rest)

        Planner.evaluate = counting

    client.run(watch)
    for chunks in (4, 7):
        values = client.compute(q(da.from_array(X, chunks=chunks), T)).result(PATIENCE)
        assert np.abs(values - q(X, T)).max() < q.tol * q.amplitude
    reports = client.run(lambda: kdvrh.planning.Planner.watched).values()
    assert all(len(made) == len(set(made)) for made, _ in reports)
    assert set().union(*(threads for _, threads in reports)) == {1}


def test_a_missed_tolerance_warns_the_client(client):
    wave = kdvrh.Solution(background=kdvrh.Background([(1, 1.2)]))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        client.compute(wave(da.from_array(X), 1e13)).result(PATIENCE)
        deadline = time.monotonic() + PATIENCE  # the warning travels apart from the result
        while time.monotonic() < deadline and not any(
            each.category is kdvrh.AccuracyWarning for each in caught
        ):
            time.sleep(0.01)
    assert any("estimated error is above" in str(each.message) for each in caught)


def test_the_result_survives_the_death_of_a_worker(client, q, tmp_path):
    marker = tmp_path / "died"

    def die_once(values, block_id):
        if block_id == (0, 5) and not marker.exists():
            marker.touch()
            os._exit(1)
        return values

    lazy = q(da.from_array(X, chunks=8), T).map_blocks(die_once, meta=np.empty((0, 0)))
    values = client.compute(lazy).result(PATIENCE)
    assert marker.exists()
    assert np.abs(values - q(X, T)).max() < q.tol * q.amplitude
    client.wait_for_workers(2, PATIENCE)
