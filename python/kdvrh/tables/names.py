"""What a column's name says: its unit, and whether it is a place or a time."""

import re

LENGTHS = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "km": 1e3, "ft": 0.3048, "in": 0.0254}
LENGTHS |= {"feet": 0.3048, "inches": 0.0254} | {
    prefix + word: size
    for prefix, size in (("", 1.0), ("centi", 1e-2), ("milli", 1e-3), ("kilo", 1e3))
    for word in ("meter", "meters", "metre", "metres")
}
TIMES = {"s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 1e-3, "min": 60.0, "minutes": 60.0}
TIMES |= dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], 3600.0)
TIMES |= dict.fromkeys(["d", "day", "days"], 86400.0) | {"minute": 60.0, "second": 1.0, "secs": 1.0}
TIMES |= {"msec": 1e-3, "milliseconds": 1e-3, "microseconds": 1e-6, "nanoseconds": 1e-9}
UNITS = LENGTHS | TIMES
PLACE_NAMES = {"x", "position", "distance"}
TIME_NAMES = {"t", "time", "timestamp", "datetime", "epoch", "unixtime", "unix time", "unix_time"}
DATE_NAME = re.compile(r"(?:(?<![a-z])date(?:time|num)?|^datum|^fecha)(?![a-z])")

BRACKETED = re.compile(r"(.*?)\s*[(\[]\s*([^()\[\]]*?)\s*[)\]]")
SUFFIXED = re.compile(r"(.+?)(?:\s+in\s+|\s*[_/ ]\s*)([A-Za-z]+)")


def stem_and_unit(name: str) -> tuple[str, str]:
    """Split "Eta (cm)", "eta [cm]" or "eta_cm" into "eta" and "cm"; the unit may be empty."""
    name = " ".join(name.casefold().split())
    if found := BRACKETED.fullmatch(name):
        return found[1], found[2].partition(" since ")[0]
    found = SUFFIXED.fullmatch(name)
    # "gauge_in" and "gauge h" are names, not inches and hours; nor is "gauge d" in days.
    if found and found[2] in UNITS and found[2] not in ("in", "h", "d"):
        return found[1], found[2]
    return name, ""


def axis(name: str) -> str | None:
    """Return "x" or "t" if the name is plainly that of a place or of a time."""
    stem, unit = stem_and_unit(name)
    stem = stem.rstrip("0123456789_ ").rpartition(".")[2] or stem  # "run.time" is a field
    if stem in TIME_NAMES or unit in TIMES:
        return "t"
    return "x" if stem in PLACE_NAMES else None


def is_date(name: str) -> bool:
    """Tell whether a heading announces dates."""
    return bool(DATE_NAME.search(name.casefold()))


def with_unit(name: str = "", unit: str = "") -> str:
    """Join a heading and the unit that is stated apart from it."""
    unit = unit.strip("([])")
    return f"{name} ({unit})" if unit.strip("-") and not stem_and_unit(name)[1] else name
