"""Saved objects come back identical, and a file that is not sound is refused."""

import io
import json
import os
import pickle
import tracemalloc
import zipfile
import zlib
from pathlib import Path

import numpy as np
import pytest

import kdvrh
from kdvrh.spectral.sources import taylor_discs as discs
from kdvrh.storage.members import MOST_INFLATION
from kdvrh.storage.records import RECORDS

SAMPLES = Path(__file__).parent / "format-1"
X, T = np.array([-7.0, 0.3, 4.0]), np.array([[0.0], [1.5]])
GRID = np.linspace(-8, 8, 81)


def hump(x):
    return 1.2 * np.exp(-x * x)


# The files in format-1 were saved from these, and must stay readable as they are.
MAKERS = {
    "samples": lambda: kdvrh.solve(hump(GRID), GRID),
    "superposition": lambda: kdvrh.Solution(
        kdvrh.Radiation(lambda k: 0.3 * np.exp(-4 * k * k)),
        kdvrh.Solitons([0.8, 1.1], position=[3, -2]),
        kdvrh.Background([(3, 3.02)], phases=[0.4], level=0.1),
        tol=1e-8,
    ),
    "periodic": lambda: kdvrh.Equation(1, -2, 0.5).solve_periodic(np.cos, 2 * np.pi, tol=1e-8),
    "bump": lambda: (water := kdvrh.ShallowWater(1.0)).solve_perturbed(
        water.cnoidal(0.04, 8, gauge=1.0), lambda t: 0.05 * hump(t / 2), tol=1e-7
    ),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "data.kdvrh"


@pytest.mark.parametrize("name", MAKERS)
def test_results_and_errors_are_identical(name, path):
    original = MAKERS[name]()
    kdvrh.save(path, original)
    loaded = kdvrh.load(str(path))
    assert repr(loaded) == repr(original)
    np.testing.assert_array_equal(loaded.evaluate(X, T), original.evaluate(X, T))
    content = path.read_bytes()
    kdvrh.save(path, loaded)
    assert path.read_bytes() == content


@pytest.mark.parametrize("name", MAKERS)
def test_files_of_version_one_stay_readable(name):
    fresh, loaded = MAKERS[name](), kdvrh.load(SAMPLES / f"{name}.kdvrh")
    np.testing.assert_allclose(loaded(X, T), fresh(X, T), atol=2 * fresh.tol * fresh.amplitude)


# Likewise those in format-2, which has the types and fields that version 1 lacks.
LATER_MAKERS = {
    "step": lambda: kdvrh.solve_step(lambda x: hump(x + 1) - 0.3 * np.tanh(x), tol=1e-8),
    "noisy": lambda: kdvrh.solve(hump(GRID) + 0.002 * np.cos(1e3 * GRID**2), GRID),
}


@pytest.mark.parametrize("name", LATER_MAKERS)
def test_files_of_version_two_stay_readable(name):
    fresh, loaded = (
        LATER_MAKERS[name](),
        kdvrh.load(SAMPLES.with_name("format-2") / f"{name}.kdvrh"),
    )
    np.testing.assert_allclose(
        loaded.evaluate(X, T), fresh.evaluate(X, T), atol=fresh.tol * fresh.amplitude
    )


def test_parts(path):
    def again(obj):
        kdvrh.save(path, obj)
        loaded = kdvrh.load(path)
        assert type(loaded) is type(obj)
        return loaded

    data = kdvrh.scatter(hump(GRID), GRID + 1e6)
    loaded = again(data)
    assert loaded.tol == data.tol
    for solitons in loaded.solitons, again(data.solitons):
        np.testing.assert_equal(vars(solitons), vars(data.solitons))
    for radiation in data.radiation, kdvrh.Radiation(lambda k: 0.3 * np.exp(-k * k)).taper(3):
        assert again(radiation).reflection(0.7) == radiation.reflection(0.7)
    background = kdvrh.Background.cnoidal(30, 20)  # too thin a band for its edges to hold
    np.testing.assert_array_equal(again(background).frequencies, background.frequencies)
    assert again(kdvrh.Solution())(1, 2) == 0


def test_numpy_reads_the_arrays(path):
    kdvrh.save(path, kdvrh.Solitons([2, 1]))
    with np.load(path, allow_pickle=False) as arrays:
        assert arrays["object.kappa"].tolist() == [1, 2]


def test_the_page_lists_every_field():
    page = (Path(__file__).parents[2] / "docs" / "file-format.md").read_text("utf-8")
    for name, record in RECORDS.items():
        row = next(line for line in page.splitlines() if line.startswith(f"| `{name}` |"))
        assert [field for field in record.fields if f"`{field}`" not in row] == []


def test_a_failed_save_leaves_the_old_file(path, monkeypatch):
    kdvrh.save(path, kdvrh.Solitons([1]))

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"No space.*data\.kdvrh"):
        kdvrh.save(path, kdvrh.Solitons([2]))
    assert kdvrh.load(path).kappa.tolist() == [1]
    assert list(path.parent.iterdir()) == [path]


def test_saving_keeps_a_link_and_the_permissions(path):
    path.touch(0o600)
    link = path.with_name("link")
    link.symlink_to(path)
    kdvrh.save(link, kdvrh.Solitons([2]))
    assert link.is_symlink()
    assert path.stat().st_mode & 0o777 == 0o600


def test_any_damage_is_found_or_harmless(path):
    content = (SAMPLES / "periodic.kdvrh").read_bytes()
    expected = kdvrh.load(SAMPLES / "periodic.kdvrh").modes
    for at in range(0, len(content), 13):
        path.write_bytes(content[:at])
        with pytest.raises(ValueError, match=r"damaged|not a kdvrh file"):
            kdvrh.load(path)
        path.write_bytes(content[:at] + bytes([content[at] ^ 0x55]) + content[at + 1 :])
        try:
            np.testing.assert_array_equal(kdvrh.load(path).modes, expected)
        except ValueError as error:
            assert str(error).startswith(str(path))


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


PROFILE = "object.radiation.source.profile"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda top, _: top.update(version=3), "version 3.*upgrade"),
        (lambda top, _: top.update(format="other"), "not a kdvrh file"),
        (lambda top, _: top["object"].pop("tol"), r"object\.tol is missing"),
        (lambda top, _: top["object"].update(tol="small"), "wrong type"),
        (lambda top, _: top["object"].update(tol=-1), "tol is -1"),
        (lambda top, _: top["object"].update(type="os.system"), "unknown type"),
        (lambda top, _: top["object"].update(solitons=None), "wrong type"),
        (lambda _, files: files.pop(f"{PROFILE}.edges.npy"), "edges.npy is missing"),
        (lambda _, files: files.update({f"{PROFILE}.edges.npy": npy([0.0, 1])}), "does not fit"),
        (lambda _, files: files.update({f"{PROFILE}.series.npy": npy(np.eye(3))}), "wrong shape"),
        (lambda _, files: files.update({"object.solitons.kappa.npy": npy([{}])}), "or type"),
        (lambda _, files: files.update({"object.solitons.origin.npy": npy([np.nan])}), "finite"),
    ],
)
def test_altered_files(path, change, message):
    with zipfile.ZipFile(SAMPLES / "samples.kdvrh") as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(files["kdvrh.json"])
    change(manifest, files)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (files | {"kdvrh.json": json.dumps(manifest)}).items():
            archive.writestr(name, content)
    with pytest.raises(ValueError, match=message):
        kdvrh.load(path)


def test_foreign_files_and_objects(path):
    arrays = io.BytesIO()
    np.savez(arrays, x=GRID)
    for content in b"", b"x,q\n", pickle.dumps(kdvrh.Solitons([1])), arrays.getvalue():
        path.write_bytes(content)
        with pytest.raises(ValueError, match="not a kdvrh file"):
            kdvrh.load(path)
    with pytest.raises(TypeError, match="obj must be one of"):
        kdvrh.save(path, GRID)
    with pytest.raises(TypeError, match="path comes first"):
        kdvrh.save(kdvrh.Solitons([1]), path)
    with pytest.raises(FileNotFoundError, match=r"nowhere.data'"):
        kdvrh.save(path.with_name("nowhere") / "data", kdvrh.Solitons([1]))


def repack(path, changes, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(SAMPLES / "samples.kdvrh") as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", method) as archive:
        for name, content in (files | changes).items():
            archive.writestr(name, content)


def header(text):
    return b"\x93NUMPY\x01\x00" + len(text).to_bytes(2, "little") + text.encode()


def zeros(count, claimed):
    fields = {"descr": "<f8", "fortran_order": False, "shape": (claimed,)}
    return header(str(fields)) + bytes(8 * count)


KAPPA = "object.solitons.kappa.npy"
SOLITON_ARRAYS = [f"object.solitons.{name}.npy" for name in RECORDS["Solitons"].fields]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (lambda: {"kdvrh.json": b" " * (1 << 24)}, "above the limit"),
        (lambda: {KAPPA: bytes(1 << 24)}, "malformed header"),
        (lambda: {KAPPA: zeros(1 << 21, 1)}, "not of the size"),
        (lambda: {KAPPA: zeros(1, 1 << 40)}, "not of the size"),
        (lambda: {KAPPA: zeros(1 << 21, 1 << 21)}, "wrong shape"),
        (lambda: dict.fromkeys(SOLITON_ARRAYS, zeros(1 << 21, 1 << 21)), "too many"),
    ],
)
def test_a_file_is_refused_before_it_is_inflated(path, changes, message):
    repack(path, changes())
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=message):
            kdvrh.load(path)
        assert tracemalloc.get_traced_memory()[1] < 1 << 21
    finally:
        tracemalloc.stop()


def test_a_method_that_inflates_without_bound_is_refused(path):
    repack(path, {}, zipfile.ZIP_BZIP2)
    with pytest.raises(ValueError, match="neither stored nor deflated"):
        kdvrh.load(path)


def test_the_most_compressible_profile_is_within_the_limit():
    cells = 1 << 17
    arrays = np.arange(cells + 1.0), np.zeros((cells, 17)), np.zeros(cells)
    packed = sum(len(zlib.compress(array.tobytes())) for array in arrays)
    assert sum(array.nbytes for array in arrays) < MOST_INFLATION * packed


@pytest.mark.parametrize(
    "text",
    [
        "",
        "{'descr': '<f8', 'fortran_order': False, 'shape': (1,",
        "{'descr': '<f8', 'fortran_order': False, 'shape': (-1,)}",
        "{'descr': '<f8', 'fortran_order': False, 'shape': (1L,)}",
        "{'descr': ',', 'fortran_order': False, 'shape': (1,)}",
        "{'descr': (), 'fortran_order': False, 'shape': (1,)}",
        "{'descr': '\\d', 'fortran_order': False, 'shape': (1,)}",
        "  1\n 2\n",
        "'''",
        pytest.param("-" * 9000 + "1", id="deep"),
    ],
)
def test_a_malformed_array_header(path, text):
    repack(path, {KAPPA: header(text) + bytes(8)})
    with pytest.raises(ValueError, match=r"damaged.*kappa"):
        kdvrh.load(path)


def test_discs_mean_what_the_manual_says(path):
    def rho(k):
        return -np.exp(-k * k / 4) * np.cos(3 * k)

    def tau(k):
        return 1 - rho(k) ** 2

    kdvrh.save(path, kdvrh.Radiation(rho))
    with np.load(path) as file:
        assert json.loads(file["kdvrh.json"])["object"]["source"]["discs"]["vanishes"]
        centres, radii, series = (
            file[f"object.source.discs.{name}"] for name in ("centres", "radii", "log_tau")
        )
    near = centres < 3 * radii
    assert 1 < near.sum() < len(near)
    k = centres + radii / 8
    stored = np.polynomial.polynomial.polyval(1 / 8, series.T)
    np.testing.assert_allclose(stored, np.log(tau(k) / np.where(near, k * k, 1)), atol=1e-11)
    found = kdvrh.load(path).transmission(k)
    np.testing.assert_allclose(np.abs(found) ** 2, tau(k), atol=1e-11)
    assert (discs.NEAR_ZERO, discs.STRIDE, discs.TERMS) == (3, 0.5, 64), "version 1 fixes these"
