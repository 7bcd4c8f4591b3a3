"""Pictures of solutions. They need Matplotlib, which is imported only when one is drawn.

Each function takes a `Solution` or a `Wave`, draws on `ax` or else in a new pyplot figure, and
returns the axes.
"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ._boundary import entry_point
from ._checks import finite_number, finite_vector, positive_number
from ._files import PathLike, as_path, replacing
from ._types import Floats
from .solution import Solution
from .spectral import Background, Radiation, ScatteringData, Solitons
from .units import ShallowWater, Wave

if TYPE_CHECKING:
    from matplotlib.animation import FuncAnimation
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from ._gif import GifWriter

__all__ = ["animate", "contours", "profile", "spacetime", "spectrum"]

FIGURE_SIZE = (8.0, 3.6)  # inches
MOST_LEGEND_ENTRIES = 10
COLOUR_LIMITS = ("clim", "norm", "vmin", "vmax")  # Matplotlib's ways of giving them
SPECTRUM_POINTS = 800
VISIBLE_REFLECTION = 1e-3  # the spectrum is drawn as far as |ρ| is above this
CONTOUR_STYLES: dict[str, dict[str, Any]] = {
    "right lens": {"color": "C0"},
    "left lens": {"color": "C2"},
    "real segment": {"color": "C1"},
    "gap": {
        "color": "C3",
        "linewidth": 7,
        "marker": "|",
        "markersize": 9,
        "solid_capstyle": "butt",
    },
    "soliton": {"color": "C4", "marker": "o", "linestyle": ""},
}


def _require_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise ImportError(
            "pictures need Matplotlib, which is not installed; run `pip install matplotlib`"
        ) from None


def _figure(width: float = FIGURE_SIZE[0], height: float = FIGURE_SIZE[1]) -> "Figure":
    """Return a figure that pyplot does not know of, so it needs no display and no closing."""
    _require_matplotlib()
    from matplotlib.figure import Figure

    return Figure((width, height), layout="constrained")


def _write(figure: "Figure", path: Path, dpi: float = 150) -> None:
    with replacing(path) as stream:
        figure.savefig(stream, format=path.suffix.lower()[1:], dpi=dpi)


def _axes(ax: "Axes | None") -> "Axes":
    _require_matplotlib()
    if ax is None:
        from matplotlib import pyplot

        return pyplot.figure(figsize=FIGURE_SIZE, layout="constrained").add_subplot()
    from matplotlib.axes import Axes

    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be one Matplotlib Axes or None, not {type(ax).__name__}")
    return ax


def _labels(q: object) -> dict[str, str]:
    """Return what the axes for x, t and the value are called."""
    if not isinstance(q, Solution | Wave):
        raise TypeError(f"q must be a kdvrh.Solution or a kdvrh.Wave, not {type(q).__name__}")
    if isinstance(q, Wave) and isinstance(q.equation, ShallowWater):
        return {"x": "x (m)", "t": "t (s)", "value": "elevation (m)"}
    return {"x": "x", "t": "t", "value": "u" if isinstance(q, Wave) else "q"}


def _vectors(
    q: Solution | Wave, x: ArrayLike, t: ArrayLike, fewest: int = 1
) -> tuple[Floats, Floats]:
    vectors = finite_vector("x", x, q._units.x), finite_vector("t", t, q._units.t)
    for name, vector in zip("xt", vectors, strict=True):
        if len(vector) < fewest:
            raise ValueError(f"{name} has {len(vector)} values; this plot needs {fewest} or more")
    return vectors


def _caption(label: str, value: float) -> str:
    name, _, unit = label.partition(" ")
    return f"{name} = {value:.6g} {unit.strip('()')}".rstrip()


def _curves(
    ax: "Axes", labels: dict[str, str], x: Floats, t: Floats, values: Floats, **style: object
) -> None:
    """Draw `values`, which has a row for each t, along whichever of x and t is longer."""
    along, across, names = (x, t, "xt") if len(x) >= len(t) else (t, x, "tx")
    for fixed, row in zip(across, values if names == "xt" else values.T, strict=True):
        options: dict[str, Any] = {"label": _caption(labels[names[1]], fixed)} | style
        ax.plot(along, row, **options | ({"marker": "o"} if len(along) == 1 else {}))
    ax.set(xlabel=labels[names[0]], ylabel=labels["value"], xmargin=0)
    if len(across) <= MOST_LEGEND_ENTRIES and any(ax.get_legend_handles_labels()[1]):
        ax.legend(loc="best")


def _map(
    ax: "Axes", labels: dict[str, str], x: Floats, t: Floats, values: Floats, **style: object
) -> None:
    across, up = np.argsort(x), np.argsort(t)
    options: dict[str, Any] = {"cmap": "RdBu_r", "shading": "nearest", "rasterized": True}
    if not any(style.get(name) is not None for name in COLOUR_LIMITS):
        limit = float(np.abs(values[np.isfinite(values)]).max(initial=0)) or 1.0
        style |= {"vmin": -limit, "vmax": limit}
    mesh = ax.pcolormesh(x[across], t[up], values[np.ix_(up, across)], **options | style)
    ax.figure.colorbar(mesh, ax=ax, label=labels["value"])
    ax.set(xlabel=labels["x"], ylabel=labels["t"])


def _animation(
    ax: "Axes", labels: dict[str, str], x: Floats, t: Floats, values: Floats, fps: float
) -> "FuncAnimation":
    from matplotlib.animation import FuncAnimation

    (line,) = ax.plot(x, values[0])
    if (finite := values[np.isfinite(values)]).size:
        ax.update_datalim([(x[0], finite.min()), (x[0], finite.max())])
    ax.set(xlabel=labels["x"], ylabel=labels["value"], xmargin=0)
    ax.autoscale_view()

    def show(frame: int) -> list[Any]:
        line.set_ydata(values[frame])
        return [line, ax.set_title(_caption(labels["t"], t[frame]))]

    figure: Any = ax.figure.figure
    return FuncAnimation(figure, show, len(t), interval=1000 / fps)


def _writer(path: Path, fps: float) -> "GifWriter | str":
    """Return what Matplotlib needs to write this animation, or its name."""
    from matplotlib.animation import writers

    from ._gif import GifWriter

    if path.suffix.lower() == ".gif":
        return GifWriter(fps)
    if not writers.is_available("ffmpeg"):
        raise ValueError(f"{path.name} needs FFmpeg, which is not installed; save a .gif instead")
    return "ffmpeg"


def _save(animation: "FuncAnimation", path: Path, fps: float) -> None:
    """Write under a name of our own, which FFmpeg cannot take for an option or a pattern."""
    from tempfile import TemporaryDirectory

    with TemporaryDirectory() as folder, replacing(path) as stream:
        draft = Path(folder, "animation" + path.suffix.lower())
        animation.save(draft, _writer(path, fps))
        stream.write(draft.read_bytes())


@entry_point
def profile(
    q: Solution | Wave, x: ArrayLike, t: ArrayLike, *, ax: "Axes | None" = None, **style: object
) -> "Axes":
    """Plot q against x at each t or, if there are more times than places, against t at each x.

    Parameters
    ----------
    q : Solution or Wave
    x, t : float or one-dimensional array_like
    ax : Axes, optional
    **style
        Passed to `Axes.plot`.
    """
    labels, (x, t) = _labels(q), _vectors(q, x, t)
    ax = _axes(ax)
    _curves(ax, labels, x, t, q(x, t[:, None]), **style)
    return ax


@entry_point
def spacetime(
    q: Solution | Wave,
    x: ArrayLike,
    t: ArrayLike,
    *,
    ax: "Axes | None" = None,
    progress: bool = False,
    **style: object,
) -> "Axes":
    """Map q in colour over the x-t plane, with a colour bar.

    Parameters
    ----------
    q : Solution or Wave
    x, t : one-dimensional array_like
    ax : Axes, optional
    progress : bool, optional
        Whether to show a progress bar.
    **style
        Passed to `Axes.pcolormesh`.
    """
    labels, (x, t) = _labels(q), _vectors(q, x, t, 2)
    ax = _axes(ax)
    _map(ax, labels, x, t, q(x, t[:, None], progress=progress), **style)
    return ax


@entry_point
def animate(
    q: Solution | Wave,
    x: ArrayLike,
    t: ArrayLike,
    path: PathLike | None = None,
    *,
    fps: float = 20,
    ax: "Axes | None" = None,
    progress: bool = False,
) -> "FuncAnimation":
    """Animate the profile, with one frame for each t.

    Parameters
    ----------
    q : Solution or Wave
    x, t : one-dimensional array_like
    path : str or Path, optional
        Where to save it. ``.gif`` needs nothing more, and video formats need FFmpeg.
    fps : float, optional
        Frames a second. A GIF holds at most 50, so a faster one keeps its speed by skipping frames.
    ax : Axes, optional
    progress : bool, optional

    Returns
    -------
    matplotlib.animation.FuncAnimation
        Keep a reference to it for as long as it is on the screen.
    """
    labels, (x, t), fps = _labels(q), _vectors(q, x, t, 2), positive_number("fps", fps)
    target = None if path is None else as_path("path", path)
    ax = _figure().add_subplot() if ax is None and target else _axes(ax)
    if target:
        _writer(target, fps)
    animation = _animation(ax, labels, x, t, q(x, t[:, None], progress=progress), fps)
    if target:
        _save(animation, target, fps)
    return animation


@entry_point
def spectrum(
    data: Solution | Wave | ScatteringData | Radiation | Solitons | Background,
    *,
    ax: "Axes | None" = None,
) -> "Axes":
    """Plot |ρ(k)| and the gaps to the right of zero, and each soliton at -κ to the left of it.

    Parameters
    ----------
    data : Solution, Wave, ScatteringData, Radiation, Solitons or Background
        For a `Wave`, k is per unit of the data's own coordinate.
    ax : Axes, optional
    """
    data = data.solution if isinstance(data, Wave) else data
    if not isinstance(data, Solution | ScatteringData | Radiation | Solitons | Background):
        raise TypeError(f"data must be a solution or spectral data, not {type(data).__name__}")
    radiation, solitons, background = (
        data if isinstance(data, kind) else getattr(data, kind.__name__.lower(), None)
        for kind in (Radiation, Solitons, Background)
    )
    ax = _axes(ax)
    if isinstance(radiation, Radiation):
        k, bound, _ = radiation._source.envelope
        visible = np.count_nonzero(bound[:-1] > VISIBLE_REFLECTION * min(bound[0], 1))
        k = np.linspace(0, k[visible] or 1.0, SPECTRUM_POINTS + 1)[1:]
        ax.plot(k, np.abs(radiation.reflection(k)), label="radiation")
    if isinstance(solitons, Solitons) and len(solitons):
        ax.vlines(-solitons.kappa, 0, 1, color="C4")
        ax.plot(
            -solitons.kappa, np.ones(len(solitons)), label="solitons", **CONTOUR_STYLES["soliton"]
        )
    if isinstance(background, Background):
        for j, (lower, upper) in enumerate(background.gaps):
            ax.axvspan(lower, upper, color="C3", alpha=0.6, label=None if j else "gaps")
    ax.axvline(0, color="0.7", linewidth=0.8, zorder=0)
    ax.set(xlabel="k, or -κ for a soliton", ylabel="|ρ(k)|", ylim=(0, 1.08))
    if ax.get_legend_handles_labels()[1]:
        ax.legend(loc="upper right")
    return ax


@entry_point
def contours(q: Solution | Wave, x: float, t: float, *, ax: "Axes | None" = None) -> "Axes":
    """Draw the jump contour in the k plane on which q(x, t) is computed.

    Parameters
    ----------
    q : Solution or Wave
    x, t : float
    ax : Axes, optional
    """
    labels = _labels(q)
    x, t = finite_number("x", x, q._units.x), finite_number("t", t, q._units.t)
    if isinstance(q, Wave):
        parts = q.solution.contours(*map(float, q._frame.standard(np.array(x), np.array(t))))
    else:
        parts = q.contours(x, t)
    ax = _axes(ax)
    for draw in ax.axhline, ax.axvline:
        draw(0, color="0.85", linewidth=0.8, zorder=0)
    for kind in dict.fromkeys(part.kind for part in parts):
        points = np.concatenate(
            [np.append(part.points, np.nan) for part in parts if part.kind == kind]
        )
        ax.plot(points.real, points.imag, label=kind, **CONTOUR_STYLES.get(kind, {}))
    title = f"{_caption(labels['x'], x)}, {_caption(labels['t'], t)}"
    ax.set(xlabel="Re k", ylabel="Im k", title=title)
    if parts:
        ax.legend(loc="upper right", fontsize="small")
    return ax
