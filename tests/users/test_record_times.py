"""Every way of writing a time gives the same seconds, or a message that names the way out."""

from datetime import datetime, timedelta

import pytest

import kdvrh

START = datetime(2024, 3, 13, 23, 57)
ETA = [0.0, 0.01, 0.2, 0.4, 0.2, 0.01, 0.0]
SECONDS = [60.0 * i for i in range(len(ETA))]


@pytest.fixture
def read(tmp_path):
    def read(text, *columns, **options):
        (tmp_path / "record.txt").write_text(text)
        return kdvrh.read_record(tmp_path / "record.txt", *columns, **options)

    return read


def dated(heading, pattern, start=START):
    moments = (start + timedelta(seconds=s) for s in SECONDS)
    return heading + "".join(f"{t:{pattern}}{eta}\n" for t, eta in zip(moments, ETA, strict=True))


def counted(heading, first, step, decimals):
    return heading + "".join(f"{first + i * step:.{decimals}f},{e}\n" for i, e in enumerate(ETA))


DART = "#YY  MM DD hh mm ss T   HEIGHT\n#yr  mo dy hr mn  s -      m\n"


@pytest.mark.parametrize(
    ("heading", "pattern"),
    [
        ("date,time,eta\n", "%Y-%m-%d,%H:%M:%S,"),
        ("Datum;Zeit;Pegel\n", "%d.%m.%Y;%H:%M;"),
        ("date,time,eta\n", "%m/%d/%Y,%I:%M:%S %p,"),
        ("date time eta\n", "%m/%d/%Y %I:%M %p "),
        ("date time eta\n", "%Y-%m-%d %H:%M "),
        ("time eta\n", "%d.%m.%Y %H:%M:%S "),
        ("Date Time,eta\n", "%m/%d/%y %H:%M,"),
        ("when,eta\n", "%d-%b-%Y %H:%M:%S,"),
        ("when\teta\n", "%B %d, %Y %I:%M %p\t"),
        ("when,eta\n", '"%a, %d %b %Y %H:%M:%S GMT",'),
        ("when,eta\n", "%b %d, %Y %H:%M,"),
        ("date time eta\n", "%d %b %Y %H:%M "),
        ("", "%d %B %Y %H:%M "),
        ("", "%d/%m/%Y %H:%M:%S "),
        ("date,eta\n", "%Y%m%d%H%M,"),
        ("time,eta\n", "%Y%m%dT%H%M%SZ,"),
        (DART, "%Y %m %d %H %M %S 2 "),
        ("YY MM DD hh mm level\n", "%y %m %d %H %M "),
        ("day,month,year,hour,minute,second,eta\n", "%d,%m,%Y,%H,%M,%S.000,"),
        ("", "%Y %m %d %H %M %S "),
        ("year,month,day,time,eta\n", "%Y,%m,%d,%H:%M,"),
        ("day,month,year,time,eta\n", "%d,%b,%Y,%H:%M,"),
    ],
)
def test_dates_through_midnight(read, heading, pattern):
    record = read(dated(heading, pattern))
    assert (record.grid.tolist(), record.values.tolist(), record.origin) == (SECONDS, ETA, START)
    if heading.endswith("eta\n"):
        assert read(dated(heading, pattern), "eta").grid.tolist() == SECONDS


@pytest.mark.parametrize("pattern", ["%H:%M,", "%H:%M:%S,", "%I:%M %p,", "%I:%M:%S%p,"])
@pytest.mark.parametrize("hour", [11, 12, 23])
def test_clocks_through_noon_and_midnight(read, pattern, hour):
    record = read(dated("time,eta\n", pattern, START.replace(hour=hour)))
    assert record.grid.tolist() == SECONDS
    assert any("hours:minutes" in note for note in record.notes) == (pattern == "%H:%M,")


def test_minutes_and_seconds(read):
    assert read("59:59.5,1\n00:00.0,2\n00:00.5,3\n").grid.tolist() == [0, 0.5, 1]
    assert read("t (mm:ss),eta\n00:59,1\n01:00,2\n").grid.tolist() == [0, 1]
    assert read("59:59,1\n00:00,2\n00:01,3\n", time_format="%M:%S").grid.tolist() == [0, 1, 2]


def test_the_newest_row_first(read):
    record = read("00:01,3\n00:00,2\n23:59,1\n")
    assert (record.grid.tolist(), record.values.tolist()) == ([-120, -60, 0], [1, 2, 3])


def test_an_order_that_the_file_leaves_open(read):
    text = "date,eta\n01/02/2024,1\n01/03/2024,2\n01/04/2024,3\n"
    with pytest.raises(ValueError, match=r"line 2.*order of day and month.*time_format"):
        read(text)
    assert (read(text, time_format="%m/%d/%Y").grid / 86400).tolist() == [0, 1, 2]
    assert (read(text, time_format="%d/%m/%Y").grid / 86400).tolist() == [0, 29, 60]
    with pytest.raises(ValueError, match="does not fit '%Y-%j'"):
        read(text, time_format="%Y-%j")


@pytest.mark.parametrize("pattern", ["%d/%m/%Y,%H:%M,", "%m/%d/%Y,%H:%M,", "%y/%m/%d,%H:%M,"])
def test_midnight_settles_the_order(read, pattern):
    record = read(dated("", pattern, START.replace(day=4)))
    assert (record.grid.tolist(), record.origin) == (SECONDS, START.replace(day=4))


def test_a_date_column_that_never_changes_has_no_say(read):
    record = read(dated("", "%d/%m/%Y,%H:%M:%S,", datetime(2024, 2, 1)))
    assert (record.grid.tolist(), record.origin) == (SECONDS, None)


@pytest.mark.parametrize(
    ("heading", "pattern"),
    [("year,doy,hhmm,eta\n", "%Y,%j,%H%M,"), ("date,time,eta\n", "%Y%m%d,%H%M%S,")],
)
def test_a_pattern_over_several_columns(read, heading, pattern):
    record = read(dated(heading, pattern), time_format=pattern.replace(",", " ").strip())
    assert (record.grid.tolist(), record.origin) == (SECONDS, START)


def test_compact_dates_are_not_read_as_seconds(read):
    record = read(dated("date,time,eta\n", "%Y%m%d,%H%M%S,"))
    assert (record.grid.tolist(), record.origin) == (SECONDS, START)


SERIAL, UNIX = 45364 + 1437 / 1440, 1710374220


@pytest.mark.parametrize(
    ("text", "time_format"),
    [
        (counted("Date,eta\n", SERIAL, 1 / 1440, 5), None),
        (counted("date_time,eta\n", SERIAL, 1 / 1440, 11), None),
        (counted("datenum,eta\n", SERIAL + 693960, 1 / 1440, 8), None),
        (counted("timestamp,eta\n", SERIAL, 1 / 1440, 8), None),
        (counted("", SERIAL, 1 / 1440, 6), "excel"),
        (counted("timestamp,eta\n", 1000 * UNIX, 60000, 0), None),
        (counted("time,eta\n", UNIX, 60, 0), "unix"),
    ],
)
def test_counts(read, text, time_format):
    record = read(text, time_format=time_format)
    assert record.grid.tolist() == SECONDS
    assert abs(record.origin - START) < timedelta(seconds=1)


def test_unix_times_keep_their_decimals(read):
    record = read(counted("time,eta\n", UNIX, 0.05, 2), time_format="unix")
    assert record.grid.tolist() == [0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3]


def test_days_and_their_fraction_in_two_columns(read):
    text = "date,time,eta\n45364,0.5,1\n45364,0.75,2\n45365,0,3\n"
    assert read(text).grid.tolist() == [0, 21600, 43200]


@pytest.mark.parametrize(
    ("first", "step", "kind"), [(UNIX, 60, "unix"), (45000, 0.25, "excel"), (45000, 0.01, "excel")]
)
def test_numbers_that_may_be_seconds_stay_with_a_note(read, first, step, kind):
    text = counted("time,eta\n", first, step, 2)
    record = read(text)
    assert record.grid[:2].tolist() == [first, first + step]
    assert f" {kind} gives seconds" in record.notes[0]
    assert read(text.replace("time", "date"), time_format="seconds").grid[0] == first


def test_a_bad_time_is_named_or_dropped(read):
    text = dated("time,eta\n", "%d.%m.%Y %H:%M,").replace("14.03.2024 00:00", "31.02.2024 00:00")
    with pytest.raises(ValueError, match=r"line 5.*drop_bad_rows"):
        read(text)
    assert read(text, drop_bad_rows=True).grid.tolist() == SECONDS


def test_a_table_joins_the_date_to_the_time_and_leaves_numbers_alone(tmp_path):
    (tmp_path / "a").write_text(dated("date,time,day,eta\n", "%d.%m.%Y,%H:%M,%d,"))
    time, day = kdvrh.read_table(tmp_path / "a").columns("time", "day")
    assert (time.tolist(), day.tolist()) == (SECONDS, [13] * 3 + [14] * 4)


def test_a_pattern_that_reaches_past_the_clock_on_both_sides(read):
    record = read(dated("", "%a %b %d %H:%M:%S %Y "), time_format="%a %b %d %H:%M:%S %Y")
    assert (record.grid.tolist(), record.values.tolist()) == (SECONDS, ETA)
