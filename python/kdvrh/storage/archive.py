"""The container: a ZIP archive of one JSON manifest and the NumPy arrays that it names."""

import io
import json
import zipfile
import zlib
from typing import Any, get_args

import numpy as np

from .._support.boundary import entry_point
from .._support.files import PathLike, as_path, replacing
from ..config import __version__
from .codec import decode, encode
from .members import Members
from .records import VERSION, Storable

FORMAT = "kdvrh"
MANIFEST = "kdvrh.json"
ZIP_SIGNATURE = b"PK\x03\x04"
# What zipfile, zlib, json and NumPy raise on bytes that are not what they should be.
DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ArithmeticError,
    EOFError,
    LookupError,
    OSError,
    RuntimeError,
    TypeError,
    ValueError,
)


@entry_point
def save(path: PathLike, obj: Storable) -> None:
    """Write a solution or spectral data to a file, from which `load` gives identical results.

    The file is replaced in one step, so a failure leaves the old one as it was.

    Parameters
    ----------
    path : str or Path
        Used as it is; no suffix is added. The usual one is ``.kdvrh``.
    obj : Solution, Wave, ScatteringData, Radiation, Solitons or Background

    Raises
    ------
    PermissionError
        If `path` is a read-only file.
    """
    if isinstance(path, Storable):
        raise TypeError("the path comes first: save(path, obj)")
    target = as_path("path", path)
    if not isinstance(obj, Storable):
        names = ", ".join(kind.__name__ for kind in get_args(Storable))
        raise TypeError(f"obj must be one of {names}; it is a {type(obj).__name__}")
    arrays: dict[str, np.ndarray] = {}
    manifest = {
        "format": FORMAT,
        "version": VERSION,
        "writer": f"kdvrh {__version__}",
        "object": encode(obj, "object", arrays),
    }
    # ZipInfo's default date keeps the file the same from one run to the next.
    with replacing(target) as stream, zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(zipfile.ZipInfo(MANIFEST), json.dumps(manifest, indent=1, allow_nan=False))
        for name, array in arrays.items():
            content = io.BytesIO()
            np.lib.format.write_array(content, array, version=(1, 0), allow_pickle=False)
            archive.writestr(zipfile.ZipInfo(name), content.getvalue(), zipfile.ZIP_DEFLATED)


@entry_point
def load(path: PathLike) -> Any:  # noqa: ANN401
    """Read a file that `save` wrote. Nothing in it is executed.

    Parameters
    ----------
    path : str or Path

    Returns
    -------
    Solution, Wave, ScatteringData, Radiation, Solitons or Background
        Whichever was saved.

    Raises
    ------
    ValueError
        If the file is of another kind, damaged, or in a newer version of the format.
    """
    source = as_path("path", path)
    return unpack(source.read_bytes(), str(source))


def unpack(content: bytes, name: str) -> Storable:
    """Return the object in the bytes of the file called `name`."""
    complaint = "is not a kdvrh file; those are written by kdvrh.save and by `kdvrh scatter --out`"
    try:
        if content.startswith(ZIP_SIGNATURE):
            archive = Members(content)
            manifest = json.loads(archive.text(MANIFEST)) if MANIFEST in archive else {}
            if isinstance(manifest, dict) and manifest.get("format") == FORMAT:
                if manifest["version"] in range(1, VERSION + 1):
                    return decode(manifest["object"], Storable, "object", archive)
                complaint = (
                    f"is in version {manifest['version']!r} of the format, and kdvrh {__version__} "
                    f"reads up to version {VERSION}; upgrade kdvrh"
                )
    except DAMAGE as error:
        cause = f"{error.args[0]!s} is missing" if isinstance(error, KeyError) else error
        complaint = f"is damaged or incomplete ({cause}); copy or save it again"
    raise ValueError(f"{name} {complaint}")
