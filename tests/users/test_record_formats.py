"""One record in each format, written by that format's own library."""

import gzip
import pickle
import sys
from datetime import datetime, timedelta

import h5py
import netCDF4
import numpy as np
import openpyxl
import pytest
from scipy.io import savemat

import kdvrh

T = 0.5 * np.arange(6)
ETA = np.array([0, 0.01, 0.25, 0.5, -0.125, 0])
BOTH = np.column_stack([T, ETA])


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def check(*arguments, **options):
    record = kdvrh.read_record(*arguments, **options)
    np.testing.assert_allclose([record.grid, record.values], [T, ETA], rtol=0, atol=1e-15)
    return record


def labview(separator, mark, x_columns, segments, headings):
    def head(count):
        gap = [""] * (x_columns == "Multi")
        lines = [["Channels", "2"], ["Samples", count, *gap, count]]
        lines += [["Date", "2024/03/13", *gap, "2024/03/13"], ["Y_Unit_Label", "m", *gap, "cm"]]
        lines += [["X_Dimension", "Time", *gap, "Time"], ["X0", "0.0E+0", *gap, "0.0E+0"]]
        lines += [["Delta_X", "0.500000", *gap, "0.500000"], ["***End_of_Header***"]]
        return [[""], *lines, ["X_Value", "WG1", *["X_Value"] * len(gap), "WG2", "Comment"]]

    lines = [["LabVIEW Measurement", ""], ["Writer_Version", "2"]]
    lines += [["Separator", "Tab" if separator == "\t" else "Comma"], ["Decimal_Separator", "."]]
    lines += [["X_Columns", x_columns], ["***Start_Special***"], ["7", "7"], ["***End_Special***"]]
    lines += [["***End_of_Header***"]]
    for i, part in enumerate(np.split(BOTH, segments)):
        lines += head(len(part)) if headings or not i else []
        for t, eta in part:
            x = "" if x_columns == "No" else f"{t:.6f}"
            lines.append([x, f"{-eta:.6f}", *[x] * (x_columns == "Multi"), f"{100 * eta:.6f}"])
        lines[-1].append("wave 1" * (not i))
    return "".join(separator.join(map(str, line)) + "\r\n" for line in lines).replace(".", mark)


@pytest.mark.parametrize(("separator", "mark"), ["\t.", "\t,", ",."])
@pytest.mark.parametrize("x_columns", ["No", "One", "Multi"])
@pytest.mark.parametrize(("segments", "headings"), [(1, True), (2, True), (2, False)])
def test_labview(folder, separator, mark, x_columns, segments, headings):
    (folder / "a.lvm").write_bytes(labview(separator, mark, x_columns, segments, headings).encode())
    check("a.lvm", "WG2")
    check("a.lvm", 0, 1, scale=-1)
    with pytest.raises(ValueError, match=r"WG1.*WG2.*choose"):
        kdvrh.read_record("a.lvm")


def test_labview_channels_at_different_rates(folder):
    text = labview("\t", ".", "No", 1, True).replace("Delta_X\t0.500000", "Delta_X\t2")
    (folder / "a.lvm").write_text(text)
    check("a.lvm", "WG2")
    check("a.lvm", 0, 2)
    assert kdvrh.read_record("a.lvm", "WG1").grid[1] == 2


def test_a_campbell_logger(folder):
    head = '"TOA5","CR1000","1234"\n"TIMESTAMP","RECORD","Lvl"\n"TS","RN","cm"\n"","","Smp"\n'
    rows = (f'"2024-03-01 00:00:{t:04.1f}",{2 * t:.0f},{100 * eta}\n' for t, eta in BOTH)
    (folder / "a.dat").write_text(head + "".join(rows))
    check("a.dat", "Lvl")


def test_an_erddap_server(folder):
    head = "time,latitude,wind,sea_level\nUTC,degrees_north,m s-1,millimeters\n"
    rows = (f"2024-03-01T00:00:{t:04.1f}Z,50.1,7.5,{1000 * eta}\n" for t, eta in BOTH)
    (folder / "a.csv").write_text(head + "".join(rows))
    check("a.csv", "sea_level")


def test_numpy():
    for array in BOTH, BOTH.T, BOTH.astype("f4"), np.rec.fromarrays([ETA, T], names="eta,t"):
        np.save("a.npy", array)
        check("a.npy")
    np.save("a.npy", ETA)
    check("a.npy", step=0.5)
    moments = np.datetime64("2024-03-13T10:00") + (1000 * T).astype("timedelta64[ms]")
    np.savez("a.npz", depth=5, time=moments, gauge=np.stack([0 * ETA, ETA]), x=[1, 2])
    assert check("a.npz", "time", "gauge2").origin == datetime(2024, 3, 13, 10)
    with pytest.raises(ValueError, match="one length"):
        kdvrh.read_record("a.npz", "time", "x", drop_bad_rows=True)


def test_a_pickle_in_an_array_is_not_run():
    np.save("a.npy", np.array([{}, {}]))
    with pytest.raises(ValueError, match=r"a\.npy cannot be read.*allow_pickle"):
        kdvrh.read_table("a.npy")


def test_matlab(folder):
    savemat("a.mat", {"title": "run 7", "run": {"eta": ETA[:, None], "time": T, "depth": 5}})
    check("a.mat")
    check("a.mat", "run.time", "run.eta")
    with h5py.File("b.mat", "w", userblock_size=512) as file:
        file["data"], file["title"] = BOTH.T, np.arange(65, 71, dtype="u2")
        file["title"].attrs["MATLAB_class"] = np.bytes_("char")
    with open("b.mat", "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")
    check("b.mat")


def write_netcdf(form="NETCDF4", masked=()):
    with netCDF4.Dataset("a.nc", "w", format=form) as file:
        file.createDimension("time", None)
        file.createDimension("station", 1)
        time = file.createVariable("time", "f8", ["time"])
        time.units, time[:] = "days since 1950-01-01", 27100 + T / 86400
        height = file.createVariable("zeta", "i2", ["time", "station"], fill_value=-77)
        height.units, height.scale_factor = "cm", 0.5
        height[:] = np.ma.array(100 * ETA, mask=np.isin(range(6), masked))[:, None]


@pytest.mark.parametrize("form", ["NETCDF3_CLASSIC", "NETCDF4"])
def test_netcdf(form):
    write_netcdf(form)
    assert "seconds from 2024-03-13 00:00:00" in check("a.nc").notes[0]
    write_netcdf(form, masked=[2])
    with pytest.raises(ValueError, match=r"a\.nc, row 3, column 2.*missing"):
        kdvrh.read_record("a.nc")


def write_workbook():
    book, start = openpyxl.Workbook(), datetime(2024, 3, 13, 23, 59, 59)
    book.active.append(["depth", 5])
    joined, apart = book.create_sheet("joined"), book.create_sheet("apart")
    for row in ["Run 7"], [], ["time", "eta (cm)"]:
        joined.append(row)
    apart.append(["date", "time", "eta"])
    for t, eta in BOTH:
        moment = start + timedelta(seconds=t)
        joined.append([moment, 100 * eta])
        apart.append([moment.date(), moment.time(), eta])
    book.save("a.xlsx")


def test_workbooks():
    write_workbook()
    assert "'joined' is read" in check("a.xlsx").notes[0]
    check("a.xlsx", sheet="apart")
    with pytest.raises(ValueError, match=r"no sheet 'other'.*apart"):
        kdvrh.read_table("a.xlsx", sheet="other")


def test_gzip(folder):
    np.savetxt("a.txt", BOTH)
    (folder / "a.gz").write_bytes(gzip.compress((folder / "a.txt").read_bytes()))
    check("a.gz")


@pytest.mark.parametrize("name", ["a.npy", "a.npz", "a.mat", "a.nc", "a.xlsx"])
def test_a_damaged_file_is_named(folder, name):
    np.save("a.npy", BOTH)
    np.savez("a.npz", BOTH)
    savemat("a.mat", {"a": BOTH})
    write_netcdf()
    write_workbook()
    (folder / name).write_bytes((folder / name).read_bytes()[:-50])
    with pytest.raises(ValueError, match=f"{name} cannot be read as"):
        kdvrh.read_table(name)


@pytest.mark.parametrize(
    ("name", "module", "extra"), [("a.nc", "netCDF4", "netcdf"), ("a.xlsx", "openpyxl", "excel")]
)
def test_a_missing_library_names_its_extra(monkeypatch, name, module, extra):
    write_netcdf()
    write_workbook()
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match=rf"kdvrh\[{extra}\]"):
        kdvrh.read_table(name)


@pytest.mark.parametrize("name", ["a.txt", "a.npy", "a.xlsx"])
def test_pickles_name_no_internal_class(folder, name):
    np.savetxt("a.txt", BOTH)
    np.save("a.npy", BOTH)
    write_workbook()
    named = set()

    class Watching(pickle.Unpickler):
        def find_class(self, module, name):
            named.update([name] if "kdvrh" in module else [])
            return super().find_class(module, name)

    table, record = kdvrh.read_table(name), kdvrh.read_record(name)
    (folder / "pickle").write_bytes(pickle.dumps([table, record]))
    with open("pickle", "rb") as file:
        table_copy, record_copy = Watching(file).load()
    assert named == {"Table", "Record"}
    np.testing.assert_array_equal(table_copy.columns(0, 1), table.columns(0, 1))
    assert (record_copy.values.tolist(), record_copy.notes) == (ETA.tolist(), record.notes)
