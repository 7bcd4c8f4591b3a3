"""What a column's name says: its unit, and whether it is a place or a time."""

import re

LENGTHS = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "km": 1e3, "ft": 0.3048, "in": 0.0254}
LENGTHS |= dict.fromkeys(["meter", "meters", "metre", "metres"], 1.0) | {"feet": 0.3048}
TIMES = {"s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 1e-3, "min": 60.0, "minutes": 60.0}
TIMES |= dict.fromkeys(["h", "hr", "hours"], 3600.0)
UNITS = LENGTHS | TIMES
PLACE_NAMES = {"x", "position", "distance"}
TIME_NAMES = {"t", "time", "timestamp", "datetime"}

BRACKETED = re.compile(r"(.*?)\s*[(\[]\s*([^()\[\]]*?)\s*[)\]]")
SUFFIXED = re.compile(r"(.+?)(?:\s+in\s+|\s*[_/ ]\s*)([A-Za-z]+)")


def stem_and_unit(name: str) -> tuple[str, str]:
    """Split "Eta (cm)", "eta [cm]" or "eta_cm" into "eta" and "cm"; the unit may be empty."""
    name = " ".join(name.casefold().split())
    if found := BRACKETED.fullmatch(name):
        return found[1], found[2]
    found = SUFFIXED.fullmatch(name)
    # "gauge_in" and "gauge h" are names, not inches and hours.
    if found and found[2] in UNITS and found[2] not in ("in", "h"):
        return found[1], found[2]
    return name, ""


def axis(name: str) -> str | None:
    """Return "x" or "t" if the name is plainly that of a place or of a time."""
    stem, unit = stem_and_unit(name)
    stem = stem.rstrip("0123456789_ ")
    if stem in TIME_NAMES or unit in TIMES:
        return "t"
    return "x" if stem in PLACE_NAMES else None
