"""What someone who knows NumPy and SciPy expects to work without reading the manual."""

import copy
import pickle

import numpy as np
import pytest
import xarray

import kdvrh
import oracles
from kdvrh import Background, Solitons, Solution

GAPS = [(1, 1.3), (2, 2.1)]
THREE = Solitons([0.5, 1, 2], position=[3, -1, 40])


def test_a_background_is_a_function():
    assert abs(Background(GAPS)(1.3, 0.1) - oracles.finite_gap(GAPS, 1.3, 0.1)) < 1e-10
    assert Background([], level=0.3)([0, 1], [[2], [3]]).tolist() == [[0.3, 0.3]] * 2
    crest, trough = Background.cnoidal(0.5, 6)([0, 3], 0)
    assert crest - trough == pytest.approx(0.5, abs=1e-10)


def test_a_background_keeps_labels_and_warns_at_the_callers_line():
    background = Background(GAPS)
    assert background(xarray.DataArray([0.0, 1.0], dims="x"), 0).dims == ("x",)
    with pytest.warns(kdvrh.AccuracyWarning) as caught:
        background(0, 1e12)
    assert caught[0].filename == __file__


def test_far_fields_do_not_inherit_the_values_of_a_background_that_was_called():
    background = Background(GAPS, [0.3, -1])
    ahead = background(-60, 0)
    q = Solution(solitons=Solitons(0.8), background=background)
    assert q.far_field("left")(-60, 0) == pytest.approx(q(-60, 0), abs=1e-9)
    assert abs(q(-60, 0) - ahead) > 0.01
    assert q.far_field("right") == background
    assert pickle.loads(pickle.dumps(background))(-60, 0) == ahead


def test_a_solution_takes_what_scatter_returns():
    x = np.linspace(-20, 20, 201)
    data = kdvrh.scatter(3.2 / np.cosh(x) ** 2, x)
    q = Solution(data)
    assert q.tol == data.tol > 1e-10
    assert q(0.3, 0) == pytest.approx(3.2 / np.cosh(0.3) ** 2, abs=q.tol * q.amplitude)
    assert Solution(data, tol=1e-2).tol == 1e-2
    with pytest.raises(TypeError, match=r"data\.radiation"):
        Solution(data, THREE)


@pytest.mark.parametrize(
    ("which", "kept"),
    [
        (0, [0]),
        (np.int64(-1), [2]),
        (slice(1, None), [1, 2]),
        (slice(None, None, -1), [0, 1, 2]),
        (slice(0), []),
        ([], []),
        ([2, 0], [0, 2]),
        (THREE.kappa > 0.7, [1, 2]),
    ],
)
def test_solitons_can_be_picked(which, kept):
    assert THREE[which] == Solitons(THREE.kappa[kept], THREE.position[kept])


@pytest.mark.parametrize("which", [3, -4, 0.5, "kappa", True, None, (0, 1), [True, False]])
def test_a_bad_pick_is_refused(which):
    with pytest.raises(IndexError, match="does not pick from 3 solitons"):
        THREE[which]


def test_a_picked_soliton_has_its_closed_form_and_keeps_its_errors():
    x = np.linspace(38, 42, 9)
    assert Solution(solitons=THREE[-1])(x, 0) == pytest.approx(8 / np.cosh(2 * (x - 40)) ** 2)
    assert [each.kappa[0] for each in THREE] == [0.5, 1, 2]
    grid = np.linspace(-20, 20, 101)
    measured = kdvrh.scatter(2 / np.cosh(grid) ** 2, grid).solitons[-1]
    place = measured.position[0] + 4 * measured.kappa[0] ** 2 + 0.5
    value, error = Solution(solitons=measured, tol=0.5).evaluate(place, 1)
    assert 1e-10 < abs(value - 2 / np.cosh(place - 4) ** 2) < error


def test_numpy_still_takes_solitons_for_one_object():
    assert np.asarray(THREE).item() is THREE
    assert np.array([THREE, THREE[0]]).tolist() == [THREE, THREE[0]]
    with pytest.raises(TypeError, match="not Solitons"):
        Solitons(THREE)


@pytest.mark.parametrize(
    ("first", "same", "others"),
    [
        (
            Solitons([1, 2], [0, 3]),
            Solitons([2, 1], [3, -0.0]),
            [Solitons([1, 2]), Solitons([1, 3], [0, 3]), Solitons(1)],
        ),
        (Solitons(1), Solitons(1, log_c=np.log(2)), [Solitons(1, log_c=0)]),
        (Solitons([]), THREE[:0], [Background([])]),
        (
            Background(GAPS),
            Background(np.array(GAPS), [0, 0], level=0),
            [Background(GAPS, [0, 1]), Background(GAPS, level=1), Background(GAPS[:1])],
        ),
        (Background.cnoidal(1, 6), Background.cnoidal(1, period=6), [Background.cnoidal(1, 7)]),
    ],
)
def test_equal_data_compare_and_hash_alike(first, same, others, tmp_path):
    kdvrh.save(tmp_path / "saved", first)
    assert len({first, same, copy.deepcopy(first), kdvrh.load(tmp_path / "saved")}) == 1
    assert all(first != other for other in [*others, None, 0])


def test_a_background_differs_from_one_that_has_lost_its_thin_bands():
    whole = kdvrh.solve_periodic(lambda x: 30 * np.cos(x), 2 * np.pi).background
    assert whole != Background(whole.gaps, whole.phases, whole.level)


def test_a_table_gives_a_column_by_its_heading(tmp_path):
    (tmp_path / "gauge.csv").write_text("t,Eta (m)\n0,0.5\n1,0.25\n2,0.125\n")
    table = kdvrh.read_table(tmp_path / "gauge.csv")
    assert table["eta"].tolist() == table[1].tolist() == [0.5, 0.25, 0.125]
    assert list(table) == ["t", "Eta (m)"]
    with pytest.raises(ValueError, match="no column named 'depth'"):
        table["depth"]
