"""The three commands."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from .. import gallery, plot
from .._support.files import replacing, require_writable
from .._support.types import Floats
from ..plot import drawing
from ..storage import save
from ..units import ShallowWater, Wave
from ..units.wave import frame_of
from .job import Job, is_timed, read_job
from .options import MOST_POINTS, UsageError
from .report import left_out, listings, note, spectrum_listing

PICTURES = (".png", ".pdf", ".svg")
RESULTS = (".csv", ".txt", ".dat", "", ".npz", *PICTURES, ".gif")
TABLES = (".tsv", ".txt", ".dat")
FRAMES_A_SECOND = 20
ROWS_AT_A_TIME = 1 << 14
WORTH_A_BAR = 5000  # points


def _check_out(options: Namespace) -> str:
    """Find what is wrong with --out before the work is done, and return its suffix."""
    out: Path | None = options.out
    if out is None:
        return ""
    if out.is_dir():
        raise UsageError(f"--out is the folder {out}; give a file's name")
    if not out.parent.is_dir():
        raise ValueError(f"the folder {out.parent} does not exist; make it, or change --out")
    for source in map(Path, filter(None, [options.file, options.background])):
        if out.is_file() and source.exists() and out.samefile(source):
            raise UsageError(f"--out would overwrite the input, {source}; choose another name")
    require_writable(out)
    suffix = out.suffix.lower()
    if suffix in (*PICTURES, ".gif"):
        drawing.require_matplotlib()
    return suffix


def _is_standard_output(out: Path | None) -> bool:
    try:
        return out is not None and os.path.samestat(out.stat(), os.fstat(sys.stdout.fileno()))
    except (OSError, ValueError):  # a new file, or a stream that is not a file
        return False


def _points(options: Namespace, job: Job) -> tuple[Floats, Floats]:
    """Return x and t as arrays that broadcast to a row for each t."""
    wave, x, t = job.wave, options.x, options.t
    along, across = ("x", "t") if wave.gauge is None else ("t", "x")
    if vars(options)[across] is None:
        raise UsageError(f"give --{across}, as in --{across}=5 or --{across}=0:10:11")
    if vars(options)[along] is None:
        if job.grid is None:
            raise UsageError(f"saved data have no grid; give --{along}, as in --{along}=-10:10:201")
        # The samples' own grid, carried along at the speed c as far as the points asked for.
        lapses = t if wave.gauge is None else x - wave.gauge
        grid = _spanning(np.sort(job.grid), frame_of(wave).drift * lapses, along)
        x, t = (grid, t) if wave.gauge is None else (x, grid)
    if len(x) * len(t) > MOST_POINTS:
        raise UsageError(f"--x and --t make {len(x) * len(t)} points; the limit is {MOST_POINTS}")
    return x, t


def _spanning(grid: Floats, shifts: Floats, name: str) -> Floats:
    """Return `grid` moved by the one shift, or an even grid as fine that covers all of them."""
    if not np.ptp(shifts):
        return grid + shifts[0]
    count = len(grid) + np.ptp(shifts) / np.ptp(grid) * (len(grid) - 1)
    if not count * len(shifts) <= MOST_POINTS:
        raise UsageError(f"the samples' own grid would need too many points; give --{name}")
    return np.linspace(grid[0] + shifts.min(), grid[-1] + shifts.max(), round(count))


def _csv(columns: dict[str, Floats]) -> Iterator[str]:
    yield ",".join(columns) + "\n"
    for start in range(0, columns["q"].size, ROWS_AT_A_TIME):
        parts = (array.flat[start : start + ROWS_AT_A_TIME].tolist() for array in columns.values())
        yield "".join(
            f"{x!r},{t!r},{q!r},{error:.3g}\n" for x, t, q, error in zip(*parts, strict=True)
        )


def _picture(out: Path, job: Job, x: Floats, t: Floats, q: Floats) -> None:
    figure, labels = drawing.new_figure(), drawing.axis_labels(job.result)
    ax = figure.add_subplot()
    if out.suffix.lower() == ".gif":
        drawing.save_film(drawing.film(ax, labels, x, t, q, FRAMES_A_SECOND), out, FRAMES_A_SECOND)
        return
    draw = drawing.colour_map if min(q.shape) > drawing.MOST_LEGEND_ENTRIES else drawing.curves
    draw(ax, labels, x, t, q)
    drawing.save_figure(figure, out)


def solve(options: Namespace) -> None:
    """Write q and its error at every pair of x and t."""
    suffix = _check_out(options)
    if suffix not in RESULTS:
        raise UsageError(f"--out ends in {suffix}; choose from {' '.join(filter(None, RESULTS))}")
    job = read_job(options)
    x, t = _points(options, job)
    progress = options.progress or (sys.stderr.isatty() and x.size * t.size >= WORTH_A_BAR)
    wave = job.wave
    q, error = wave.evaluate(x, t[:, None], threads=options.threads, progress=progress)
    if suffix in (*PICTURES, ".gif"):
        _picture(options.out, job, x, t, q)
        return
    if suffix == ".npz":
        with replacing(options.out) as stream:
            np.savez(stream, x=x, t=t, q=q, error=error)
        return
    arrays = [*np.broadcast_arrays(x, t[:, None]), q, error]
    if wave.gauge is not None:  # one place's time series after another
        arrays = [array.T for array in arrays]
    lines = _csv(dict(zip(("x", "t", "q", "error"), arrays, strict=True)))
    if options.out is None:
        sys.stdout.writelines(lines)
        return
    with replacing(options.out) as stream:
        stream.writelines(part.encode() for part in lines)


def scatter(options: Namespace) -> None:
    """Print the solitons and the modes, and save the data, their table or a picture of them."""
    suffix = _check_out(options)
    if suffix in (*TABLES, ".gif"):
        raise UsageError(f"--out ends in {suffix}; use .kdvrh for the data, or .csv for the table")
    stream = sys.stderr if _is_standard_output(options.out) else sys.stdout
    saving = options.out is not None and suffix not in (*PICTURES, ".csv")
    found = read_job(options, describe=True, solve=saving)
    if isinstance(found, Job):
        wave, spectrum = found.wave, found.spectrum
        tables = list(listings(wave, not isinstance(found.result, Wave)))
        unit = " m" if isinstance(wave.equation, ShallowWater) else ""
        ending = f"amplitude {wave.amplitude:.6g}{unit}, tol {wave.tol:.2g}"
        if saving:
            save(options.out, found.result)
    else:
        spectrum, tables = found, [spectrum_listing(found, is_timed(options))]
        ending = f"amplitude {found.amplitude:.6g} {found.value_unit}".rstrip()
    if spectrum and spectrum.kept.any():
        note(left_out(spectrum))
    if suffix in PICTURES:
        figure = drawing.new_figure()
        plot.spectrum(spectrum or wave, ax=figure.add_subplot())
        drawing.save_figure(figure, options.out)
    elif suffix == ".csv":
        with replacing(options.out) as file:
            file.writelines(f"{line}\n".encode() for line in tables[0].csv())
    print(*(line for table in tables for line in table.text()), ending, sep="\n", file=stream)


def draw(options: Namespace) -> None:
    """Draw the gallery, or some of it."""
    if unknown := [name for name in options.names if name not in gallery.FIGURES]:
        raise UsageError(
            f"there is no figure {unknown[0]!r}; choose from {', '.join(gallery.FIGURES)}"
        )
    gallery.draw(options.names or list(gallery.FIGURES), options.out)


COMMANDS = {"solve": solve, "scatter": scatter, "gallery": draw}
