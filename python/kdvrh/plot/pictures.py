"""The public pictures."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._support.boundary import entry_point
from .._support.checks import finite_number, finite_vector, positive_number
from .._support.files import PathLike, as_path
from .._support.types import Floats
from ..periodic import PeriodicSpectrum
from ..solution import Solution
from ..spectral.background import Background
from ..spectral.data import ScatteringData
from ..spectral.radiation import Radiation, source_of
from ..spectral.solitons import Solitons
from ..units.wave import Wave, frame_of
from . import drawing
from .modes import draw_modes

if TYPE_CHECKING:
    from matplotlib.animation import FuncAnimation
    from matplotlib.axes import Axes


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


def _vectors(
    q: Solution | Wave, x: ArrayLike, t: ArrayLike, fewest: int = 1
) -> tuple[Floats, Floats]:
    vectors = finite_vector("x", x, frame_of(q).units.x), finite_vector("t", t, frame_of(q).units.t)
    for name, vector in zip("xt", vectors, strict=True):
        if len(vector) < fewest:
            raise ValueError(f"{name} has {len(vector)} values; this plot needs {fewest} or more")
    return vectors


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
    labels, (x, t) = drawing.axis_labels(q), _vectors(q, x, t)
    ax = drawing.axes_or_new(ax)
    drawing.curves(ax, labels, x, t, q(x, t[:, None]), **style)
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
    labels, (x, t) = drawing.axis_labels(q), _vectors(q, x, t, 2)
    ax = drawing.axes_or_new(ax)
    drawing.colour_map(ax, labels, x, t, q(x, t[:, None], progress=progress), **style)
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
    labels, (x, t), fps = drawing.axis_labels(q), _vectors(q, x, t, 2), positive_number("fps", fps)
    target = None if path is None else as_path("path", path)
    ax = drawing.new_figure().add_subplot() if ax is None and target else drawing.axes_or_new(ax)
    if target:
        drawing.film_writer(target, fps)
    animation = drawing.film(ax, labels, x, t, q(x, t[:, None], progress=progress), fps)
    if target:
        drawing.save_film(animation, target, fps)
    return animation


@entry_point
def spectrum(
    data: Solution | Wave | ScatteringData | Radiation | Solitons | Background | PeriodicSpectrum,
    *,
    ax: "Axes | None" = None,
) -> "Axes":
    """Plot |ρ(k)| and the gaps to the right of zero, and each soliton at -κ to the left of it.

    For a `PeriodicSpectrum`, plot amplitudes, moduli and the linear spectrum against frequency.

    Parameters
    ----------
    data : Solution, Wave, ScatteringData, Radiation, Solitons, Background or PeriodicSpectrum
        For a `Wave`, k is per unit of the data's own coordinate.
    ax : Axes, optional
    """
    if isinstance(data, PeriodicSpectrum):
        draw_modes(ax := drawing.axes_or_new(ax), data)
        return ax
    data = data.solution if isinstance(data, Wave) else data
    if not isinstance(data, Solution | ScatteringData | Radiation | Solitons | Background):
        raise TypeError(f"data must be a solution or spectral data, not {type(data).__name__}")
    radiation, solitons, background = (
        data if isinstance(data, kind) else getattr(data, kind.__name__.lower(), None)
        for kind in (Radiation, Solitons, Background)
    )
    ax = drawing.axes_or_new(ax)
    if isinstance(radiation, Radiation):
        k, bound, _ = source_of(radiation).envelope
        visible = np.count_nonzero(bound[:-1] > VISIBLE_REFLECTION * min(bound[0], 1))
        k = np.linspace(0, k[visible] or 1.0, SPECTRUM_POINTS + 1)[1:]
        size = np.where(k > source_of(radiation).threshold, np.abs(radiation.reflection(k)), 1)
        ax.plot(k, size, label="radiation")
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
    labels = drawing.axis_labels(q)
    x, t = finite_number("x", x, frame_of(q).units.x), finite_number("t", t, frame_of(q).units.t)
    if isinstance(q, Wave):
        parts = q.solution.contours(*map(float, frame_of(q).standard(np.array(x), np.array(t))))
    else:
        parts = q.contours(x, t)
    ax = drawing.axes_or_new(ax)
    for draw in ax.axhline, ax.axvline:
        draw(0, color="0.85", linewidth=0.8, zorder=0)
    for kind in dict.fromkeys(part.kind for part in parts):
        points = np.concatenate(
            [np.append(part.points, np.nan) for part in parts if part.kind == kind]
        )
        ax.plot(points.real, points.imag, label=kind, **CONTOUR_STYLES.get(kind, {}))
    title = f"{drawing.caption(labels['x'], x)}, {drawing.caption(labels['t'], t)}"
    ax.set(xlabel="Re k", ylabel="Im k", title=title)
    if parts:
        ax.legend(loc="upper right", fontsize="small")
    return ax
