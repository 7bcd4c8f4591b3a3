"""Solitons and backgrounds, exported without a box."""

import sys

import numpy as np
import pytest

import kdvrh
import oracles
from kdvrh import Background, Solitons, Solution, _core

GAPS = [(1, 1.3), (2, 2.1)]
LARGEST = sys.float_info.max


@pytest.fixture
def exported(tmp_path):
    def export(q, **box):
        kdvrh.export_plans(q, tmp_path / "q.plans", **box)
        reader = _core.ExportedSolution((tmp_path / "q.plans").read_bytes())
        return lambda x, t: np.array(reader.evaluate(*np.broadcast_arrays(x, t), 1)).T

    return export


@pytest.mark.parametrize("t", [-1000, 0, 0.3, 1000])
def test_a_soliton_on_a_level_has_its_closed_form_at_any_time(exported, t):
    read = exported(Solution(solitons=Solitons(1, 5), background=Background([], level=0.5)))
    offsets = np.array([-1e30, -9, -1, 0, 0.5, 4, 1e200])
    values, errors = read(5 + 7 * t + offsets, t)
    assert np.abs(values - 0.5 - 2 / np.cosh(offsets.clip(-99, 99)) ** 2).max() < 2e-10
    assert errors.max() < 2e-10


def test_a_background_agrees_with_dubrovins_equations(exported):
    values, _ = exported(Solution(background=Background(GAPS)))([1.3], 0.1)
    assert abs(values[0] - oracles.finite_gap(GAPS, 1.3, 0.1)) < 1e-10


@pytest.mark.parametrize(
    "parts",
    [
        {},
        {"solitons": Solitons([0.6, 0.9], [40, -2]), "background": Background(GAPS, [1, 2], -0.4)},
    ],
    ids=["zero", "solitons on a background"],
)
def test_the_file_agrees_with_python_far_from_where_it_was_checked(exported, parts):
    q = Solution(**parts, tol=1e-8)
    x, t = np.random.default_rng(0).uniform(-1000, 1000, (2, 200))
    values, errors = exported(q)(x, t)
    assert np.abs(values - q(x, t)).max() <= q.tol * q.amplitude
    assert errors.max() <= q.tol * q.amplitude


@pytest.mark.parametrize("level", [0, 0.5])
def test_where_no_digit_is_left_the_error_says_so(exported, level):
    read = exported(Solution(solitons=Solitons(1), background=Background(GAPS, level=level)))
    _, errors = read([LARGEST, -LARGEST, 0, 1e20], [LARGEST, LARGEST, -LARGEST, 0])
    assert np.all(errors > 0.1)


def test_one_range_may_be_given(exported):
    q = Solution(solitons=Solitons(1))
    read = exported(q, t=(0, 1))
    assert read([4, -1e9], 1)[0] == pytest.approx([2, 0])
    with pytest.raises(IndexError, match="outside"):
        read([0], 2)
    assert exported(q, x=(400, 400))([400], 100)[0] == pytest.approx([2])


def test_a_tolerance_that_is_missed_near_the_solitons_warns(exported):
    with pytest.warns(kdvrh.AccuracyWarning, match="exported plans miss"):
        exported(Solution(solitons=Solitons(1, 1e12), background=Background(GAPS)))


@pytest.mark.parametrize("box", [{}, {"x": (0, 1)}, {"t": (0, 1)}])
def test_radiation_needs_a_box(exported, box):
    with pytest.raises(TypeError, match="needs a box"):
        exported(Solution(kdvrh.Radiation(lambda k: -0.4 * np.exp(-8 * k**2))), **box)
