"""Draws the pictures of the method page: python docs/figures.py docs/images."""

import sys
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import kdvrh
from kdvrh.export.cover import Region, cover
from kdvrh.solution import evaluator_of

DPI = 110
HUMP = kdvrh.solve(lambda x: 3.2 / np.cosh(x) ** 2, tol=1e-8)
# One point for each shape of contour; both pictures mark them with these letters.
POINTS = {
    "A": (28.0, 6.5, "ahead of the tail"),
    "B": (-5.0, 6.5, "at its front"),
    "C": (-95.0, 6.5, "in the tail"),
    "D": (-15.0, 0.0, "at the start"),
}
X_RANGE, T_RANGE = (-200.0, 60.0), (0.0, 8.0)


def contours() -> Figure:
    """Return the four shapes of contour, with the stationary points."""
    figure = Figure(figsize=(9, 6), layout="constrained")
    legend = {}
    for ax, (letter, (x, t, where)) in zip(figure.subplots(2, 2).flat, POINTS.items(), strict=True):
        kdvrh.plot.contours(HUMP, x, t, ax=ax)
        if x < 0 < t:
            k0 = np.sqrt(-x / (12 * t))
            ax.plot([-k0, k0], [0, 0], "k+", markersize=9, label="stationary points $\\pm k_0$")
        ax.set_title(f"{letter}, {where}: x = {x:g}, t = {t:g}", fontsize="medium")
        ax.get_legend().remove()
        legend |= {label: line for line, label in zip(*ax.get_legend_handles_labels(), strict=True)}
    figure.legend(legend.values(), legend, loc="outside lower center", ncols=len(legend))
    return figure


def outline_tiles(ax: Axes) -> None:
    """Draw the edges of the tiles that meet the picture."""
    window = Region(T_RANGE, (X_RANGE[0],) * 2, (X_RANGE[1],) * 2)
    for _, tile in cover(evaluator_of(HUMP).planner, 0, window):
        x, t = [*tile.left, *tile.right[::-1]], [*tile.t, *tile.t[::-1]]
        ax.fill(x, t, fill=False, edgecolor="0.2", linewidth=0.5)


def tiles() -> Figure:
    """Return the tiles of the (x, t) plane, over the solution."""
    figure = Figure(figsize=(9, 4.5), layout="constrained")
    ax = figure.add_subplot()
    x, t = np.linspace(*X_RANGE, 1300), np.linspace(*T_RANGE, 400)
    kdvrh.plot.spacetime(HUMP, x, t, ax=ax, clim=(-0.1, 0.1))
    outline_tiles(ax)
    for letter, (place, time, _) in POINTS.items():
        disc = {"boxstyle": "circle", "facecolor": "white"}
        ax.text(place, time, letter, ha="center", va="center", bbox=disc)
    ax.set(xlim=X_RANGE, ylim=T_RANGE)
    return figure


if __name__ == "__main__":
    for draw in contours, tiles:
        draw().savefig(Path(sys.argv[1], f"method-{draw.__name__}.png"), dpi=DPI)
