"""Figures, axes and files, for values that have been computed already."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .._support.files import replacing
from .._support.types import Floats
from ..solution import Solution
from ..units.water import ShallowWater
from ..units.wave import Wave

if TYPE_CHECKING:
    from matplotlib.animation import FuncAnimation
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from .gif import GifWriter

FIGURE_SIZE = (8.0, 3.6)  # inches
MOST_LEGEND_ENTRIES = 10
COLOUR_LIMITS = ("clim", "norm", "vmin", "vmax")  # Matplotlib's ways of giving them


def require_matplotlib() -> None:
    """Raise an ImportError that says what to install."""
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise ImportError(
            "pictures need Matplotlib, which is not installed; run `pip install matplotlib`"
        ) from None


def new_figure(width: float = FIGURE_SIZE[0], height: float = FIGURE_SIZE[1]) -> "Figure":
    """Return a figure that pyplot does not know of, so it needs no display and no closing."""
    require_matplotlib()
    from matplotlib.figure import Figure

    return Figure((width, height), layout="constrained")


def save_figure(figure: "Figure", path: Path, dpi: float = 150) -> None:
    """Write a figure, whole or not at all."""
    with replacing(path) as stream:
        figure.savefig(stream, format=path.suffix.lower()[1:], dpi=dpi)


def axes_or_new(ax: "Axes | None") -> "Axes":
    """Return `ax`, or the axes of a new pyplot figure."""
    require_matplotlib()
    if ax is None:
        from matplotlib import pyplot

        return pyplot.figure(figsize=FIGURE_SIZE, layout="constrained").add_subplot()
    from matplotlib.axes import Axes

    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be one Matplotlib Axes or None, not {type(ax).__name__}")
    return ax


def axis_labels(q: object) -> dict[str, str]:
    """Return what the axes for x, t and the value are called."""
    if not isinstance(q, Solution | Wave):
        raise TypeError(f"q must be a kdvrh.Solution or a kdvrh.Wave, not {type(q).__name__}")
    if isinstance(q, Wave) and isinstance(q.equation, ShallowWater):
        return {"x": "x (m)", "t": "t (s)", "value": "elevation (m)"}
    return {"x": "x", "t": "t", "value": "u" if isinstance(q, Wave) else "q"}


def caption(label: str, value: float) -> str:
    """Return a label with a value before its unit."""
    name, _, unit = label.partition(" ")
    return f"{name} = {value:.6g} {unit.strip('()')}".rstrip()


def curves(
    ax: "Axes", labels: dict[str, str], x: Floats, t: Floats, values: Floats, **style: object
) -> None:
    """Draw `values`, which has a row for each t, along whichever of x and t is longer."""
    along, across, names = (x, t, "xt") if len(x) >= len(t) else (t, x, "tx")
    for fixed, row in zip(across, values if names == "xt" else values.T, strict=True):
        options: dict[str, Any] = {"label": caption(labels[names[1]], fixed)} | style
        ax.plot(along, row, **options | ({"marker": "o"} if len(along) == 1 else {}))
    ax.set(xlabel=labels[names[0]], ylabel=labels["value"], xmargin=0)
    if len(across) <= MOST_LEGEND_ENTRIES and any(ax.get_legend_handles_labels()[1]):
        ax.legend(loc="best")


def colour_map(
    ax: "Axes", labels: dict[str, str], x: Floats, t: Floats, values: Floats, **style: object
) -> None:
    """Draw `values`, which has a row for each t, with a colour bar."""
    across, up = np.argsort(x), np.argsort(t)
    options: dict[str, Any] = {"cmap": "RdBu_r", "shading": "nearest", "rasterized": True}
    if not any(style.get(name) is not None for name in COLOUR_LIMITS):
        limit = float(np.abs(values[np.isfinite(values)]).max(initial=0)) or 1.0
        style |= {"vmin": -limit, "vmax": limit}
    mesh = ax.pcolormesh(x[across], t[up], values[np.ix_(up, across)], **options | style)
    ax.figure.colorbar(mesh, ax=ax, label=labels["value"])
    ax.set(xlabel=labels["x"], ylabel=labels["t"])


def film(
    ax: "Axes", labels: dict[str, str], x: Floats, t: Floats, values: Floats, fps: float
) -> "FuncAnimation":
    """Return an animation with a frame for each row of `values`."""
    from matplotlib.animation import FuncAnimation

    (line,) = ax.plot(x, values[0])
    if (finite := values[np.isfinite(values)]).size:
        ax.update_datalim([(x[0], finite.min()), (x[0], finite.max())])
    ax.set(xlabel=labels["x"], ylabel=labels["value"], xmargin=0)
    ax.autoscale_view()

    def show(frame: int) -> list[Any]:
        line.set_ydata(values[frame])
        return [line, ax.set_title(caption(labels["t"], t[frame]))]

    figure: Any = ax.figure.figure
    return FuncAnimation(figure, show, len(t), interval=1000 / fps)


def film_writer(path: Path, fps: float) -> "GifWriter | str":
    """Return what Matplotlib needs to write this animation, or its name."""
    from matplotlib.animation import writers

    from .gif import GifWriter

    if path.suffix.lower() == ".gif":
        return GifWriter(fps)
    if not writers.is_available("ffmpeg"):
        raise ValueError(f"{path.name} needs FFmpeg, which is not installed; save a .gif instead")
    return "ffmpeg"


def save_film(animation: "FuncAnimation", path: Path, fps: float) -> None:
    """Write under a name of our own, which FFmpeg cannot take for an option or a pattern."""
    from tempfile import TemporaryDirectory

    with TemporaryDirectory() as folder, replacing(path) as stream:
        draft = Path(folder, "animation" + path.suffix.lower())
        animation.save(draft, film_writer(path, fps))
        stream.write(draft.read_bytes())
