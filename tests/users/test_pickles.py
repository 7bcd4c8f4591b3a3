"""Pickles of release 0.1 load, and today's name nothing that could move."""

import io
import pickle
from pathlib import Path

import numpy as np
import pytest

import kdvrh
from cases import assert_close

SAMPLES = Path(__file__).parent / "pickles-1"
RECORDED = ("data", "solution", "bump", "wave", "rough", "formula", "periodic")
RECORDED += ("equation", "solitons", "background")

pytestmark = pytest.mark.skipif(
    np.lib.NumpyVersion(np.__version__) < "1.26.1", reason="the samples hold NumPy 2's arrays"
)


def sample(name):
    return pickle.loads((SAMPLES / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize("name", ["objects", "oldest-protocol"])
def test_solutions_give_the_values_that_they_gave(name):
    stored = sample(name)
    assert stored["values"]
    for key, values in stored["values"].items():
        q = stored["objects"][key]
        assert_close(q(stored["x"], stored["t"]), values, q.tol * q.amplitude)
    assert stored["objects"]["table"].columns("height")[0].tolist() == [0.5, 0.75]


def test_the_other_objects_load_whole():
    old = sample("objects")["objects"]
    fresh = kdvrh.scatter(lambda x: 1.2 * np.exp(-x * x))
    assert_close(old["data"].radiation.reflection(0.4), fresh.radiation.reflection(0.4), 1e-14)
    assert_close(old["solitons"].log_c, fresh.solitons.log_c, 1e-13)
    assert old["background"].level == 0.1
    assert old["periodic"].background.wavenumbers.tolist() == [2 * np.pi / 6]
    assert old["equation"] == old["wave"].equation == kdvrh.ShallowWater(2.0)
    assert type(old["evaluation"]) is kdvrh.Evaluation
    assert type(old["contour"]) is kdvrh.Contour
    assert type(old["warning"]) is kdvrh.AccuracyWarning
    assert_close(old["dark"].k, old["bump"].dark_solitons.k, 1e-12)
    assert old["dark_table"].speeds.size == old["modes"].moduli.size == 0
    assert old["functions"][:3] == [kdvrh.solve, kdvrh.scatter, kdvrh.solve_periodic]
    assert old["method"](0.5, 1.5).q == old["solution"](0.5, 1.5)
    assert old["conditions"][2].pole == 1j


def test_an_rhp_solution_loads():
    assert_close(sample("rhp")([0, 2]), [[[1, 1], [0, 1]], np.eye(2)], 1e-13)


@pytest.mark.parametrize("name", RECORDED)
def test_a_pickle_names_one_function_and_keeps_the_saved_record(name, tmp_path):
    named = set()

    class Watching(pickle.Unpickler):
        def find_class(self, module, name):
            named.add(f"{module}.{name}")
            return super().find_class(module, name)

    original = sample("objects")["objects"][name]
    copy = Watching(io.BytesIO(pickle.dumps(original))).load()
    assert {each for each in named if "kdvrh" in each} == {"kdvrh.storage.pickles.restore"}
    if name == "equation":
        assert copy == original
        return
    for obj, path in ((original, "first"), (copy, "second")):
        kdvrh.save(tmp_path / path, obj)
    assert (tmp_path / "first").read_bytes() == (tmp_path / "second").read_bytes()


def test_a_subclass_keeps_its_type_and_its_attributes(monkeypatch):
    class Named(kdvrh.Solitons):
        __module__, __qualname__ = "kdvrh", "Named"

        def __init__(self, name):
            super().__init__([1.5], [2.0])
            vars(self)["name"] = name

    monkeypatch.setattr(kdvrh, "Named", Named, raising=False)
    copy = pickle.loads(pickle.dumps(Named("first")))
    assert (type(copy), copy.name, copy.position.tolist()) == (Named, "first", [2.0])
