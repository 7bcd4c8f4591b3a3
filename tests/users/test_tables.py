"""Files as people save them give the clean file's numbers, or a message that names the line."""

import pickle

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import kdvrh

T = [0.0, 0.25, 0.5, 0.75, 1.0]
ETA = [0.001, -0.0025, 1.5, 12.0, -0.125]
CLEAN = "time,eta\n" + "".join(f"{t},{eta}\n" for t, eta in zip(T, ETA, strict=True))
BARE = CLEAN.partition("\n")[2]


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "record.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return kdvrh.read_table(path, **options)

    return read


def with_commas(separator):
    return CLEAN.replace(",", separator).replace(".", ",")


def quoted(text, separator):
    rows = (line.split(separator) for line in text.splitlines())
    return "\n".join(",".join(f'"{cell}"' for cell in row) for row in rows)


NAMED = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "aligning tabs": CLEAN.replace(",", "\t").replace("0.5\t", "0.5\t\t"),
    "spaces": "  " + CLEAN.replace(",", "   ").replace("\n", " \n  "),
    "comma and space": CLEAN.replace(",", ", "),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": with_commas(";"),
    "decimal commas and tabs": with_commas("\t"),
    "decimal commas and spaces": with_commas(" "),
    "quoted decimal commas": quoted(with_commas(";"), ";"),
    "stated separator": "sep=;\n" + with_commas(";"),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "windows": CLEAN.replace("\n", "\r\n") + "\x1a",
    "old mac": CLEAN.replace("\n", "\r"),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "latin-1": ("Meßreihe bei 20 °C\n" + CLEAN).encode("latin-1"),
    "titles": "2024 tank tests, run 3\nDepth,0.1\n\n" + CLEAN,
    "titles and spaces": "Run 3 of 12\n5 2\n" + CLEAN.replace(",", " "),
    "settings": "depth,rate\n0.1,20\n\n" + CLEAN,
    "blank rows": CLEAN.replace("\n", "\n\n,\n"),
    "comments": "# made today\n# " + CLEAN.replace("1.5\n", "1.5  # crest\n% pause\n"),
    "rules and footer": CLEAN.replace("eta\n", "eta\n----,----\n") + "=====\nEnd of record\n",
    "setting after the heading": "# time eta\n# depth 0.1\n" + BARE,
    "capitals": CLEAN.upper(),
    "units": CLEAN.replace("time,eta", "Time (s),Eta [m]"),
    "units and spaces": CLEAN.replace("time,eta", "time (s),eta (m)").replace(",", " "),
    "row of units": CLEAN.replace("eta\n", "eta\ns,mm\n"),
    "fortran": CLEAN.replace("0.001", "1.0D-03").replace("12.0", "0.12d+2"),
    "fortran without a letter": CLEAN.replace("12.0", "1.2+001"),
    "typeset": CLEAN.replace("-", "\u2212").replace(",", ",\xa0"),
    "notes": CLEAN.replace("\n", ",ok\n").replace("0.001,ok", '0.001,"two\nlines, here"'),
    "row numbers": "".join(f"{i or ''},{row}\n" for i, row in enumerate(CLEAN.splitlines())),
}


@pytest.mark.parametrize("content", NAMED.values(), ids=NAMED)
def test_spellings_of_one_table(read, content):
    np.testing.assert_array_equal(read(content).columns("time", "eta"), [T, ETA])


@pytest.mark.parametrize("title", ["", "Tank run 7\n", "depth = 0.1 m\n", "# depth 0.1\n"])
@pytest.mark.parametrize("separator", [",", " ", "\t", ";"])
def test_without_a_heading(read, title, separator):
    table = read(title + BARE.replace(",", separator))
    np.testing.assert_array_equal(table.columns(0, -1), [T, ETA])


@pytest.mark.parametrize("line", [2, 3, 4, 6])
@pytest.mark.parametrize("column", [0, 1])
@pytest.mark.parametrize("separator", [",", "\t", " "])
@pytest.mark.parametrize(
    "cell", ["", "NaN", "n/a", "#N/A", "-", "inf", "-9999", "1.O", "oops", "1e999", "*****"]
)
def test_a_faulty_value_is_named(read, line, column, separator, cell):
    rows = [row.split(",") for row in CLEAN.splitlines()]
    rows[line - 1][column] = cell
    with pytest.raises(ValueError, match=rf"record\.csv, line {line}\b"):
        read("\n".join(map(separator.join, rows))).columns(0, 1)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no rows of numbers"),
        ("time,eta\n", "no rows of numbers"),
        (b"PK\x03\x04...", "workbook"),
        (bytes(range(256)), "not a text file"),
        (CLEAN.encode("utf-16")[:-1], "line 6.*not valid utf-16"),
        (CLEAN.replace(".", ","), "line 2.*decimal comma needs quotes"),
        (CLEAN.replace("1.5", "1,5"), "line 4.*3 of 2 cells"),
        (CLEAN.replace(",", ";").replace("1.5", "1,5"), "line 4.*decimal point"),
        (CLEAN.replace(",", ";").replace("1.5", "1,500"), "line 4.*thousands"),
        (CLEAN + CLEAN, "line 7.*'time' is not a number"),
        (CLEAN.replace("0.001\n", "0.001\npause\n"), "line 3"),
        (BARE.replace("0.0,", "about 0.0,"), "line 1.*not a number"),
        ("01/02/2024 10:00,1\n01/02/2024 10:01,2\n", "line 1.*is not a time like"),
    ],
)
def test_refusals(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content).columns(0, 1)


def test_a_comma_that_may_be_either(read):
    content = "1;1,250\n2;3,500\n"
    with pytest.raises(ValueError, match=r"line 1.*--decimal"):
        read(content).columns(1)
    assert read(content, decimal=",").columns(1)[0].tolist() == [1.25, 3.5]
    assert read(content, decimal=".").columns(1)[0].tolist() == [1250, 3500]
    assert read("1;1.234,5\n2;0,5\n").columns(1)[0].tolist() == [1234.5, 0.5]


@pytest.mark.parametrize("padding", [",,", ""])
def test_gauges_of_different_lengths(read, padding):
    table = read(f"t1,a,t2,b\n0,1,0,5\n1,2,2,6\n2,3,4,7\n3,4{padding}\n4,5{padding}\n")
    np.testing.assert_array_equal(table.columns("T2", "B"), [[0, 2, 4], [5, 6, 7]])
    assert len(table.columns("t1", "a")[0]) == 5
    with pytest.raises(ValueError, match=r"line 5, column 4 \('b'\): the value is missing"):
        table.columns("t1", "b")


def test_a_gap_in_another_gauge_does_no_harm(read):
    table = read("t,1,2\n0,,5\n1,NaN,6\n2,3,7\n3,4,8\n")
    np.testing.assert_array_equal(table.columns("t", "2"), [[0, 1, 2, 3], [5, 6, 7, 8]])


@pytest.mark.parametrize("separator", [",", " "])
@pytest.mark.parametrize(
    "times",
    [
        ["2024-02-29 23:59:59.75", "2024-03-01 00:00:00", "2024-03-01 00:01:00.25"],
        ["2024-03-01T01:59:59.75+01:00", "2024-03-01T03:00:00+02:00", "2024-03-01T01:01:00.25Z"],
        ["9:59:59.75", "10:00:00", "10:01:00.25"],
    ],
)
def test_clock_times(read, times, separator):
    table = read("".join(f"{time}{separator}1.5\n" for time in times))
    assert table.columns(0)[0].tolist() == [0, 0.25, 60.5]


def test_choosing_columns(read):
    table = read("t,Eta (m),eta (cm)\n0,1,100\n1,2,200\n")
    assert table.columns("ETA (CM)")[0].tolist() == [100, 200]
    assert pickle.loads(pickle.dumps(table)).names == ("t", "Eta (m)", "eta (cm)")
    assert "2 rows" in repr(table)
    for key, message in ("eta", "several columns"), ("x", r"no column.*'t'"), (3, "only 3"):
        with pytest.raises(ValueError, match=message):
            table.columns(key)


def test_one_column_with_decimal_commas(read):
    assert read("0,5\n1,25\n", decimal=",").columns(0)[0].tolist() == [0.5, 1.25]


def test_skip(read):
    with pytest.raises(ValueError, match=r"line 1.*--skip"):
        read("5\n" + BARE)
    assert len(read("1,2\n3,4\n" + CLEAN, skip=2)) == 5


@settings(
    max_examples=300, deadline=None, suppress_health_check=list(HealthCheck), derandomize=True
)
@given(st.lists(st.sampled_from([*'\n\n\n\t ,,;."#-', "1", "2.5", "1e3", "x", "(m)", "1:00:00"])))
def test_any_text_gives_numbers_or_a_message(read, pieces):
    try:
        (column,) = read("".join(pieces)).columns(0)
    except ValueError as error:
        assert "record.csv" in str(error)
    else:
        assert np.isfinite(column).all()
