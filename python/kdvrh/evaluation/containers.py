"""Evaluation on Dask arrays, which is lazy, and on xarray's, which keeps their labels.

An argument can only be such an array if its package is loaded, so neither is imported before then.
"""

import pickle
import sys
import warnings
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from .._support.boundary import entry_point, warn
from .._support.checks import AccuracyWarning, real_array
from .._support.locks import ForkSafeLock
from .._support.types import Floats
from .._support.unwrap import is_instance, magnitude
from .evaluator import Evaluator
from .values import coordinates, thread_count

SOLUTIONS_PER_WORKER = 4  # each keeps its plans, in up to 128 MB
SCALARS = frozenset({float, int, np.float64, np.int64})

Array = Any  # of NumPy, Dask or xarray; naming their types would import them

_unpickling = ForkSafeLock()


def evaluate(
    evaluator: Evaluator,
    x: Array,
    t: Array,
    dx: int,
    dt: int,
    threads: int | None,
    progress: bool,
    count: int,
) -> Sequence[Array]:
    """Return the outputs of a solution's public method, and warn that method's caller."""
    if type(dx) is not int or type(dt) is not int or dx or dt:
        evaluator = evaluator.derivative(dx, dt)
    scalars = type(x) in SCALARS and type(t) in SCALARS
    if scalars and (threads is None or thread_count(threads)) and not progress:
        found = evaluator.point(float(x), float(t))
        if found is not None:
            return (np.float64(found[0]),) if count == 1 else tuple(np.array(found))
    return _evaluate(evaluator, x, t, threads, progress, count)


@entry_point
def _evaluate(
    evaluator: Evaluator, x: Array, t: Array, threads: int | None, progress: bool, count: int
) -> list[Array]:
    outputs, complaint = _in_kind(evaluator, x, t, threads, progress, count)
    if complaint:
        warn(complaint, AccuracyWarning)
    return outputs


def _in_kind(
    evaluator: Evaluator, x: Array, t: Array, threads: int | None, progress: bool, count: int
) -> tuple[list[Array], str]:
    """Return what ``evaluator.fill`` does, in arrays of the arguments' kind."""
    x, t = magnitude("x", x, evaluator.frame.units.x), magnitude("t", t, evaluator.frame.units.t)
    if any(is_instance(each, "xarray", "DataArray", "Variable") for each in (x, t)):
        return _labelled(evaluator, x, t, threads, progress, count)
    if any(is_instance(each, "dask.array", "Array") for each in (x, t)):
        if progress:
            raise ValueError("progress cannot follow a lazy array; use Dask's own progress bar")
        # Dask already runs a task on every core.
        return _lazy(evaluator, x, t, 1 if threads is None else thread_count(threads), count), ""
    return evaluator.fill(x, t, threads, progress, count)


def _labelled(
    evaluator: Evaluator, x: Array, t: Array, threads: int | None, progress: bool, count: int
) -> tuple[list[Array], str]:
    import xarray

    complaint = ""

    def on_data(x: Array, t: Array) -> Array:
        nonlocal complaint
        outputs, complaint = _in_kind(evaluator, x, t, threads, progress, count)
        return tuple(outputs) if count > 1 else outputs[0]

    # Keeping attributes keeps those of the coordinates; the units of x or t are not q's.
    found = xarray.apply_ufunc(
        on_data, x, t, output_core_dims=[()] * count, dask="allowed", keep_attrs="drop_conflicts"
    )
    outputs = list(found) if count > 1 else [found]
    for output, name in zip(outputs, (evaluator.orders.name, "error"), strict=False):
        output.attrs = {}
        if isinstance(output, xarray.DataArray):
            output.name = name
    return outputs, complaint


def _lazy(evaluator: Evaluator, x: Array, t: Array, threads: int, count: int) -> list[Array]:
    dask: Any = sys.modules["dask"]
    x, t = _checked("x", x, evaluator.frame.units.x), _checked("t", t, evaluator.frame.units.t)
    # Stand-ins without data raise now what a chunk would raise later. A length may be unknown.
    coordinates(
        *(
            np.broadcast_to(np.zeros((), each.dtype), [1 if np.isnan(n) else n for n in each.shape])
            for each in (x, t)
        )
    )
    x, t = dask.array.asarray(x), dask.array.asarray(t)
    axes = tuple(range(max(x.ndim, t.ndim)))
    parcel = _Parcel(pickle.dumps(evaluator), evaluator)
    # As a node of its own, the solution is sent to each worker once, not with every chunk.
    node = dask.delayed(parcel, name=f"kdvrh-solution-{parcel.digest}", traverse=False)
    stacked = dask.array.blockwise(
        _chunk,
        (len(axes), *axes),
        *(node, None, x, axes[len(axes) - x.ndim :], t, axes[len(axes) - t.ndim :]),
        new_axes={len(axes): count},
        token="kdvrh",
        meta=np.empty((0,) * (len(axes) + 1)),
        threads=threads,
        count=count,
    )
    return [stacked[index] for index in range(count)]


def _checked(name: str, value: Array, unit: str) -> Array:
    """Return plain numbers or else a Dask array, whose chunks are checked as they are computed."""
    if not is_instance(value, "dask.array", "Array"):
        return real_array(name, value, unit)
    magnitude(name, value._meta, unit)
    return value


class _Parcel:
    """Carries a solution to other processes, each of which unpacks it once and keeps its plans."""

    def __init__(self, contents: bytes, original: Evaluator | None = None) -> None:
        self._contents, self._original = contents, original

    def __reduce__(self) -> tuple[type, tuple[bytes]]:
        return _Parcel, (self._contents,)

    def __sizeof__(self) -> int:
        return len(self._contents)

    @property
    def digest(self) -> str:
        import hashlib  # slow to load, and only Dask needs it

        return hashlib.sha256(self._contents).hexdigest()[:32]

    def unpack(self) -> Evaluator:
        with _unpickling.lock:
            return self._original or _unpickled(self._contents)


@lru_cache(SOLUTIONS_PER_WORKER)
def _unpickled(contents: bytes) -> Evaluator:
    return pickle.loads(contents)


@entry_point
def _chunk(parcel: _Parcel, x: Floats, t: Floats, threads: int, count: int) -> Floats:
    outputs, complaint = parcel.unpack().fill(x, t, threads, False, count)
    if complaint:
        # On a worker this also warns the client; anywhere else it is the ordinary warning.
        report = getattr(sys.modules.get("distributed"), "warn", warnings.warn)
        report(str(complaint), AccuracyWarning)
    return np.stack(outputs)
