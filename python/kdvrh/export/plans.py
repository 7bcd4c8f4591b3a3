"""Plans every tile of a box, checks each on a sample of points, and writes them to a file."""

import sys
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._numerics.galilean import frame_speed
from .._support.boundary import entry_point, warn
from .._support.checks import AccuracyWarning, finite_array
from .._support.files import PathLike, as_path, replacing
from .._support.progress import ProgressBar
from .._support.types import Floats
from ..evaluation.derivatives import bandwidth
from ..evaluation.values import thread_count
from ..planning import Planner
from ..planning.planner import ERROR, FLOOR
from ..solution import Solution, evaluator_of
from ..spectral.background import modes_of
from .cover import Key, Pair, Region, cover, in_rows
from .encoding import encode_file, encode_tile

MOST_TILES = 5000  # some minutes of planning, and a file of about 100 MB
POINTS_PER_TILE = 24
POINTS_WITHOUT_TILES = 256  # where there is no radiation, and one plan serves the whole box
SUSPECT_SHARE = 0.9  # of the tolerance; the rest is for the rounding of the level's drift
POINTS_AT_ONCE = 256  # Ctrl-C is heard between them
EVERYWHERE = (-sys.float_info.max, sys.float_info.max)
NOISE_PLACES, NOISE_TIMES = 512, 9  # the grid on which the effect of samples' noise is looked at
STEEPEST = 0.66  # widths from a soliton's crest, where an error in its place tells most
CHECKED_REACH = 30.0  # past the solitons, in units of the shortest 1/k: ten wavelengths


@entry_point
def export_plans(
    solution: Solution,
    path: PathLike,
    *,
    x: ArrayLike | None = None,
    t: ArrayLike | None = None,
    threads: int | None = None,
    progress: bool = False,
) -> None:
    """Write a file from which C++, C or Fortran evaluates q on a box, or everywhere.

    The file appears whole or not at all.

    Parameters
    ----------
    solution : Solution
    path : str or Path
    x, t : (float, float), optional
        The box, with its edges. A range may be a single point, such as ``x=(0, 0)``. If there is
        no radiation, a range may be left out, and is then the whole axis.
    threads : int, optional
        For the check of the file; by default, one for each core.
    progress : bool, optional
        Whether to show a progress bar on standard error.

    Raises
    ------
    ValueError
        If the box needs more than 5000 tiles, or the data alone miss the tolerance everywhere.

    Warns
    -----
    AccuracyWarning
        If the file misses the tolerance at any of the points that are checked in every tile.
    """
    if not isinstance(solution, Solution):
        raise TypeError(f"solution must be a kdvrh.Solution, not {type(solution).__name__}")
    path, threads = as_path("path", path), thread_count(threads)
    planner, level = evaluator_of(solution).planner, solution.background.level
    unbounded = x is None or t is None
    if unbounded and planner.tiling:
        raise TypeError(
            "radiation is planned tile by tile, so it needs a box; give x=(low, high) and "
            "t=(low, high)"
        )
    served = (*_range("x", x), *_range("t", t))
    # From here on, the box is the part that is checked.
    t = (0.0, 0.0) if t is None else served[2:]
    x = _around_solitons(solution, t) if x is None else served[:2]
    problem = planner.problem
    allowed = evaluator_of(solution).allowed_error
    _check_data(solution, allowed)
    first, last = (frame_speed(level) * time for time in t)
    box = Region(t, (x[0] - first, x[0] - last), (x[1] - first, x[1] - last))
    if not np.isfinite([*box.left, *box.right, x[1] - x[0], t[1] - t[0]]).all():
        raise ValueError("the box is too large for double precision; check the units of x and t")
    tiles = dict(islice(cover(planner, 0, box), MOST_TILES + 1))
    if len(tiles) > MOST_TILES:
        raise ValueError(
            f"the box x={x}, t={t} needs more than {MOST_TILES} tiles; export a smaller box, or "
            "several. Most tiles lie in the dispersive tail"
        )

    with replacing(path) as stream:  # opened first, so that a bad path costs no planning
        everywhere = problem.data_error + _largest_noise(solution, x, t)
        margin = SUSPECT_SHARE * allowed - everywhere
        layers, suspects = _plan_layers(planner, box, tiles, margin, unbounded, progress)
        header = [*served, level, everywhere, allowed, planner.retry_above]
        header += bandwidth(problem)
        contents = encode_file(header, layers)
        times = suspects[1].clip(*t)
        places = (suspects[0] + frame_speed(level) * times).clip(*x)
        errors = _errors_as_read(contents, places, times, threads)
        stream.write(contents)
    if np.any(errors > allowed):
        at = errors.argmax()
        warn(
            f"the exported plans miss tol·amplitude = {allowed:.2g} in part of the box: the "
            f"estimated error is {errors[at]:.2g} at x = {places[at]:.8g}, t = {times[at]:.8g}. "
            "C++ throws AccuracyError at such points; loosen tol, or export a smaller box",
            AccuracyWarning,
        )


def _range(name: str, value: ArrayLike | None) -> Pair:
    if value is None:
        return EVERYWHERE
    ends = finite_array(name, value)
    if ends.shape != (2,):
        raise ValueError(f"{name} has shape {ends.shape}; give its range as (low, high)")
    low, high = ends.tolist()
    if low > high:
        raise ValueError(f"{name} runs from {low:g} down to {high:g}; give the lower end first")
    return low, high


def _around_solitons(solution: Solution, t: Pair) -> Pair:
    """Return a range of x that holds every soliton at those times, and some of the background."""
    tracks = solution.soliton_tracks(t) if len(solution.solitons) else np.zeros(1)
    k = max(solution.solitons.kappa.max(initial=0), solution.background.gaps.max(initial=0))
    reach = CHECKED_REACH / k if k else 0.0
    return float(tracks.min() - reach), float(tracks.max() + reach)


def _largest_noise(solution: Solution, x: Pair, t: Pair) -> float:
    """Return the most that noisy samples add to the error in a box; a file holds one number."""
    estimate = evaluator_of(solution).sample_error
    if estimate is None:
        return 0.0
    times = np.linspace(*t, NOISE_TIMES)
    flanks = solution.soliton_tracks(times) + STEEPEST * solution.soliton_widths[:, None]
    grid = np.linspace(*x, NOISE_PLACES)[:, None] + 0 * times
    places, times = np.broadcast_arrays(np.vstack([grid, flanks.clip(*x)]), times)
    # An infinite q lets each soliton count by its own shape.
    return float(estimate(places.ravel(), times.ravel(), np.full(places.size, np.inf)).max())


def _check_data(solution: Solution, allowed: float) -> None:
    error = evaluator_of(solution).planner.problem.data_error
    if error <= allowed:
        return
    cause = "the spectral data"
    if modes_of(solution.background):
        cause = "the edges of the gaps, which are all that a plan knows of a computed background,"
    needed = 4 * solution.tol * error / allowed if allowed else np.inf
    advice = f"Build the Solution with tol={needed:.0e} or looser"
    raise ValueError(
        f"{cause} bring an error of {error:.2g} to every point, above tol·amplitude = "
        f"{allowed:.2g}. {advice if needed < 0.5 else 'Only Python can evaluate this solution'}"
    )


def _plan_layers(
    planner: Planner,
    box: Region,
    tiles: dict[Key, Region],
    margin: float,
    unbounded: bool,
    progress: bool,
) -> tuple[list[list[bytes]], Floats]:
    """Return each zoom's tile records, and rows of x and t where an error was above `margin`."""
    plane = Region(EVERYWHERE, (EVERYWHERE[0],) * 2, (EVERYWHERE[1],) * 2)
    count = POINTS_PER_TILE if planner.tiling else POINTS_WITHOUT_TILES
    layers: list[list[bytes]] = []
    suspects = [np.empty((2, 0))]
    room = MOST_TILES - len(tiles)
    while tiles:
        regions, plans = sorted(tiles.values()), []
        finer: dict[Key, Region] = {}
        zoom = len(layers)
        with ProgressBar(len(tiles), "finer plans" if zoom else "plans", progress) as bar:
            for tile in regions:
                plan = planner.plan_at(*tile.middle, zoom)
                plans.append(plan.encode())
                x, t = tile.sample(box, count)
                results = plan.solve(x, t)
                errors = results[:, ERROR]
                suspects.append(np.array([x, t])[:, errors > margin])
                curable = (errors > 2 * results[:, FLOOR]) | plan.ill_conditioned
                wanted = bool(np.any(curable & (errors > planner.problem.target)))
                # No sample stands for the whole plane, so gaps get their finer plans in any case.
                wanted |= unbounded and planner.problem.background.genus > 0
                if wanted and not plan.exhausted and zoom + 1 < _core.ZOOMS and len(finer) < room:
                    finer |= _finer_tiles(planner, zoom + 1, tile, box)
                bar.advance()
        rows = (
            in_rows(regions, box.t) if planner.tiling else [(plane if unbounded else regions[0], 0)]
        )
        layers.append([encode_tile(region, plans[index]) for region, index in rows])
        tiles, room = finer, room - len(finer)
    return layers, np.hstack(suspects)


def _finer_tiles(planner: Planner, zoom: int, tile: Region, box: Region) -> dict[Key, Region]:
    found = cover(planner, zoom, tile.shrunk() if planner.tiling else tile)
    return {key: each for key, each in found if each.shared_times(box) is not None}


def _errors_as_read(contents: bytes, x: Floats, t: Floats, threads: int) -> Floats:
    """Return the errors that the C++ reader reports, which takes the best of the layers."""
    reader = _core.ExportedSolution(contents)
    errors: list[float] = []
    for start in range(0, len(x), POINTS_AT_ONCE):
        part = slice(start, start + POINTS_AT_ONCE)
        values = reader.evaluate(x[part].tolist(), t[part].tolist(), threads)
        errors += [error for _, error in values]
    return np.array(errors)
