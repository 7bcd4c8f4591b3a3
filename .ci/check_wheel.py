"""Checks that a wheel holds the package with its types, and nothing else."""

import sys
from pathlib import PurePosixPath
from zipfile import ZipFile

NEEDED = {"kdvrh/py.typed", "kdvrh/_core.pyi", "kdvrh/scattering/_series.pyi"}
BUILD_SUFFIXES = {".a", ".cmake", ".cpp", ".f90", ".h", ".hpp", ".lib", ".pyc", ".pyx"}

with ZipFile(sys.argv[1]) as wheel:
    names = set(wheel.namelist())
faults = [f"{name} is missing" for name in NEEDED - names]
for name in names:
    if not name.startswith("kdvrh") or PurePosixPath(name).suffix in BUILD_SUFFIXES:
        faults.append(f"{name} does not belong in the wheel")
sys.exit("\n".join(sorted(faults)) or 0)
