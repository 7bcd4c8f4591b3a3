"""Files of named arrays: NumPy's, MATLAB's and NetCDF. Each vector becomes a column."""

import io
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from .contents import Contents
from .libraries import require
from .names import TIMES, axis, with_unit
from .times import rounded_seconds

Named = Iterator[tuple[str, np.ndarray, str]]  # a name, the array and its unit
MOST_CHANNELS = 256  # a wider matrix is a field or a set of spectra, not gauges side by side


def read_numpy(content: bytes, source: str) -> Contents:
    """Read a .npy or .npz file, without running any pickle in it."""
    loaded = np.load(io.BytesIO(content), allow_pickle=False)
    arrays = {"": loaded} if isinstance(loaded, np.ndarray) else loaded
    return _columns((each for name in arrays for each in _leaves(name, arrays[name])), source)


def read_matlab(content: bytes, source: str) -> Contents:
    """Read a .mat file up to version 7."""
    from scipy.io import loadmat

    stream: Any = io.BytesIO(content)  # the stubs allow only a path with this option
    variables = loadmat(stream, simplify_cells=True)
    return _columns(_leaves("", dict(variables)), source)


def read_matlab_hdf5(content: bytes, source: str) -> Contents:
    """Read a .mat file of version 7.3."""
    h5py = require("h5py", "hdf5", source)
    arrays = {}

    def collect(name: str, item: Any) -> None:  # noqa: ANN401
        is_text = item.attrs.get("MATLAB_class") in (b"char", "char")
        if isinstance(item, h5py.Dataset) and not name.startswith("#") and not is_text:
            arrays[name.replace("/", ".")] = np.transpose(item[()])

    with h5py.File(io.BytesIO(content)) as file:
        file.visititems(collect)
    return _columns(_leaves("", arrays), source)


def read_netcdf(content: bytes, source: str) -> Contents:
    """Read a NetCDF file, with its scale factors, fill values and units."""
    netcdf = require("netCDF4", "netcdf", source)
    notes = []

    def variables(group: Any, prefix: str) -> Named:  # noqa: ANN401
        for name, variable in group.variables.items():
            array, unit = variable[...], str(getattr(variable, "units", ""))
            if np.size(array) < 2 or array.dtype.kind not in "iuf":
                continue
            array = np.ma.filled(array if array.dtype.kind == "f" else array.astype(float), np.nan)
            since = re.match(r"(\w+) since ", unit.lower())
            if since and since[1] in TIMES and np.isfinite(array).any():
                first = array[np.isfinite(array)][0]
                origin = netcdf.num2date(first, unit, getattr(variable, "calendar", "standard"))
                notes.append(f"{name!r} is counted in seconds from {origin}")
                array, unit = rounded_seconds(array, TIMES[since[1]]), "s"
            yield prefix + name, array, unit
        for name, inner in group.groups.items():
            yield from variables(inner, f"{prefix}{name}.")

    # The name is only a label, and the library would open one that looks like an address.
    with netcdf.Dataset("record", memory=content) as file:
        contents = _columns(variables(file, ""), source)
    contents.notes += notes
    return contents


def _leaves(name: str, value: object) -> Named:
    """Take structures apart, and name their fields as in `run.time`."""
    if isinstance(value, np.ndarray) and value.dtype.names:
        value = {field: value[field] for field in value.dtype.names}
    if isinstance(value, dict):
        for field, inner in value.items():
            yield from _leaves(f"{name}.{field}" if name else field, inner)
    elif isinstance(value, np.ndarray) and value.dtype.kind == "m":
        yield name, value / np.timedelta64(1, "s"), "s"
    elif isinstance(value, np.ndarray) and value.dtype.kind == "M":
        yield name, value.astype("datetime64[us]"), ""
    elif isinstance(value, np.ndarray) and value.dtype.kind in "iuf":
        yield name, value, ""


def _columns(named: Named, source: str) -> Contents:
    arrays = [(name, np.squeeze(array), unit) for name, array, unit in named if array.size > 1]
    lengths = {len(a) for name, a, unit in arrays if a.ndim == 1 and axis(with_unit(name, unit))}
    names: list[str] = []
    columns: list[list[str] | np.ndarray] = []
    for name, array, unit in arrays:
        if array.ndim == 1:
            names.append(with_unit(name, unit))
            columns.append(array)
        elif array.ndim == 2:
            # Samples run along the side that is as long as a grid, or else along the longer one.
            down, across = ((size in lengths, size) for size in array.shape)
            channels = array.T if down >= across else array
            if len(channels) <= MOST_CHANNELS:
                names += [name and with_unit(f"{name}{k + 1}", unit) for k in range(len(channels))]
                columns += list(channels)
    if not columns:
        raise LookupError(f"{source} holds no vector of real numbers; save the record as one")
    return Contents(source, names, columns, list(range(len(columns))), line_word="row")
