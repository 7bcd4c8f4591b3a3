"""The tiles cover the plane, once."""

import numpy as np
import pytest

import kdvrh
from cases import lopsided, superposition


@pytest.fixture(scope="module", params=["lopsided", "superposition"])
def planner(request):
    q = kdvrh.solve(lopsided) if request.param == "lopsided" else superposition()
    return q._evaluator.planner


def scattered_points(count):
    rng = np.random.default_rng(0)
    t = rng.choice([-1, 1], count) * 10 ** rng.uniform(-6, 3, count)
    return np.maximum(np.abs(t), 1) * rng.uniform(-40, 40, count), t


def shares(planner, tile, x, t):
    """Return where a point lies between a tile's first and last time, and between its sides."""
    corners = planner.tiling.corners(tile)
    (a, b, c, d), (first, _, last, _) = corners.x, corners.t
    along = (t - first) / (last - first)
    sides = a + along * (d - a), b + along * (c - b)
    return along, (x - planner.problem.centre - sides[0]) / (sides[1] - sides[0])


def inner_point(planner, tile, along, across):
    corners = planner.tiling.corners(tile)
    weights = [(1 - along) * (1 - across), (1 - along) * across, along * across]
    weights.append(1 - sum(weights))
    return np.dot(weights, corners.x) + planner.problem.centre, np.dot(weights, corners.t)


@pytest.mark.parametrize("zoom", [0, 1, 2])
def test_every_point_is_inside_its_tile(planner, zoom):
    for x, t in zip(*scattered_points(150), strict=True):
        for share in shares(planner, planner.locate(x, t, zoom), x, t):
            assert -1e-9 <= share <= 1 + 1e-9


@pytest.mark.parametrize("zoom", [0, 1])
def test_tiles_do_not_overlap(planner, zoom):
    for x, t in zip(*scattered_points(60), strict=True):
        tile = planner.locate(x, t, zoom)
        for along, across in [(1e-4, 1e-4), (1e-4, 0.9999), (0.9999, 1e-4), (0.9999, 0.9999)]:
            assert planner.locate(*inner_point(planner, tile, along, across), zoom).key == tile.key


def test_a_finer_tile_lies_within_the_coarser(planner):
    for x, t in zip(*scattered_points(60), strict=True):
        coarse, fine = planner.locate(x, t), planner.locate(x, t, 1)
        assert coarse.low <= fine.low < fine.high <= coarse.high
        assert coarse.first_time <= fine.first_time < fine.last_time <= coarse.last_time


def test_the_contours_designed_grow_only_with_the_logarithm_of_time():
    def designs(t):
        q, designed = kdvrh.solve(lopsided, tol=1e-8), []
        planner = q._evaluator.planner
        design = planner.design
        planner.design = lambda tile: designed.append(tile) or design(tile)
        x = np.linspace(-20, -1, 300) * t
        q(x, t)
        assert len({planner.locate(place, t).key for place in x}) > 200
        return len(designed)

    assert designs(1e8) < 2 * designs(1e6) < 100
