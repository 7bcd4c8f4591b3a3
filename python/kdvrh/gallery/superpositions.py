"""The experiments of Trogdon and Deconinck (arXiv:1305.5816), with parameters chosen here."""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from .. import plot
from .._support.types import Floats
from ..solution import Solution
from ..spectral import Background, Radiation, Solitons, scatter
from .regions import LINE_WIDTH, listed, with_insets

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TOLERANCE = 1e-7  # far finer than a picture, so that the printed differences mean something
SPACING = 0.04  # twenty points on the shortest wave
TROUGH = "-exp(-(x/4)^2)"
TAILS = {0: (-22.0, 10.0), 2: (-48.0, 10.0), 5: (-92.0, 10.0)}  # where it is seen at each t
PEAK_INTERVAL = 0.8


@cache
def _radiation() -> Radiation:
    return scatter(lambda x: -np.exp(-((x / 4) ** 2))).radiation


def _two_on_genus_two() -> Solution:
    return Solution(
        _radiation(),
        Solitons([0.85, 1.25], position=[29, 50]),
        Background([(2.5, 2.54), (4, 4.013)], phases=[0.7, -1.9]),
        tol=TOLERANCE,
    )


def _described(q: Solution) -> Iterator[str]:
    if q.radiation:
        yield f"radiation of {TROUGH}"
    if len(q.solitons):
        yield f"solitons: kappa {listed(q.solitons.kappa)}; positions {listed(q.solitons.position)}"
    gaps = ", ".join(f"({listed(gap)})" for gap in q.background.gaps)
    yield (
        f"background: gaps {gaps}; phases {listed(q.background.phases)}; "
        f"wavenumbers {listed(q.background.wavenumbers)}"
    )


def contours(figure: "Figure") -> Iterator[str]:
    """Draw the contours in use in the tail, at its front, at a soliton and at the start."""
    q = _two_on_genus_two()
    yield from _described(q)
    axes = figure.subplots(2, 2, sharex=True, sharey=True).ravel()
    for ax, (x, t) in zip(axes, [(-60, 5), (-1, 5), (43, 5), (-3, 0)], strict=True):
        plot.contours(q, x, t, ax=ax)
        counts = Counter(part.kind for part in q.contours(x, t))
        yield f"x = {x}, t = {t}: " + ", ".join(f"{kind} {n}" for kind, n in counts.items())


def parts(figure: "Figure") -> Iterator[str]:
    """Draw the decaying part and the background of the main picture, each alone."""
    q = _two_on_genus_two()
    yield from _described(q)
    decaying = Solution(q.radiation, q.solitons, tol=TOLERANCE)
    x, axes = np.arange(-115, 105, SPACING), figure.subplots(3)
    for ax, t in zip(axes, (0, 5), strict=False):
        plot.profile(decaying, x, t, ax=ax, linewidth=1)
        ax.set_title("dispersion and two solitons", loc="left")
    swell = Solution(background=q.background, tol=TOLERANCE)
    plot.profile(swell, x[np.abs(x) < 25], 0, ax=axes[2], linewidth=1, label=None)
    axes[2].set_title("the genus-two background at t = 0", loc="left")
    heights = np.array([decaying.soliton_peak(j, 5)[1] for j in range(2)])
    yield f"peaks at t = 5: {listed(heights, 7)}; 2 kappa^2: {listed(2 * q.solitons.kappa**2, 7)}"


def superposition(figure: "Figure") -> Iterator[str]:
    """Draw two solitons and a dispersive tail on a genus-two background."""
    q = _two_on_genus_two()
    yield from _described(q)
    for ax, t in zip(figure.subplots(2), (0, 5), strict=True):
        yield from with_insets(ax, q, np.arange(-115, 105, SPACING), t, TAILS[t])
    yield f"soliton speeds {listed(q.soliton_speeds)}; 4 kappa^2: {listed(4 * q.solitons.kappa**2)}"


def four_solitons(figure: "Figure") -> Iterator[str]:
    """Draw four solitons and a tail on a background that is too small to see."""
    q = Solution(
        _radiation(),
        Solitons([0.7, 0.95, 1.2, 1.45], position=[32, 57, 80, 100]),
        Background([(2.5, 2.505), (4, 4.002)]),
        tol=TOLERANCE,
    )
    yield from _described(q)
    for ax, t in zip(figure.subplots(2), (0, 5), strict=True):
        yield from with_insets(ax, q, np.arange(-135, 165, SPACING), t, TAILS[t])


def nonlocality(figure: "Figure") -> Iterator[str]:
    """Draw dispersion on a cnoidal wave, and the trace that it leaves all the way to the left."""
    background = Background([(2.5, 2.54)])
    q2 = Solution(_radiation(), background=background, tol=TOLERANCE)
    q1 = Solution(background=background, tol=TOLERANCE)
    yield from _described(q2)
    x, axes = np.arange(-80, 40, SPACING), figure.subplots(3)
    for ax, t in zip(axes, (0, 2), strict=False):
        yield from with_insets(ax, q2, x, t, TAILS[t])
    axes[2].plot(x, q2(x, 2) - q1(x, 2), linewidth=LINE_WIDTH)
    axes[2].set(xlabel="x", ylabel="$q_2 - q_1$", xmargin=0)
    axes[2].set_title("t = 2, less the undisturbed cnoidal wave", loc="left")
    shifted = Solution(background=q2.far_field("left"), tol=TOLERANCE)
    for centre in -1000, 1000:
        far = centre + np.arange(-2, 2, SPACING)
        yield f"t = 2, x near {centre}: max |q2 - q1| = {np.abs(q2(far, 2) - q1(far, 2)).max():.3g}"
        if centre < 0:
            yield (
                f"  with q1's phase moved by {listed(shifted.background.phases)}: "
                f"{np.abs(q2(far, 2) - shifted(far, 2)).max():.1e}"
            )


def peak(figure: "Figure") -> Iterator[str]:
    """Draw the fastest soliton's peak between the bounds that linear superposition would give."""
    whole = _two_on_genus_two()
    q = Solution(solitons=whole.solitons, background=whole.background, tol=TOLERANCE)
    yield from _described(q)
    t = np.linspace(5, 6, 2001)
    _, heights = q.soliton_peak(-1, t, PEAK_INTERVAL)
    x = q.soliton_tracks(t)[-1][:, None] + PEAK_INTERVAL * np.linspace(-0.5, 0.5, 81)
    alone, swing = 2 * q.solitons.kappa[-1] ** 2, q.background.amplitudes.sum()
    yield f"t from 5 to 6: peak from {heights.min():.4f} to {heights.max():.4f}; alone {alone:.4f}"
    yield f"2 kappa^2 -+ the background's amplitude: {alone - swing:.4f} and {alone + swing:.4f}"

    def bounds(background: Background) -> tuple[Floats, Floats]:
        linear = alone + Solution(background=background, tol=TOLERANCE)(x, t[:, None])
        return linear.max(axis=1), linear.min(axis=1)

    upper, lower = bounds(q.background)
    ax = figure.add_subplot()
    ax.plot(t, heights, label="peak of the fastest soliton")
    ax.plot(t, upper, "--", linewidth=0.9, label="2κ² + highest background")
    ax.plot(t, lower, "--", linewidth=0.9, label="2κ² + lowest background")
    ax.set(xlabel="t", ylabel="q", xlim=(5, 5.25))
    figure.legend(loc="outside upper center", ncols=3)
    yield from _excursions(heights, upper, lower)
    shifts = np.angle(np.exp(1j * (q.far_field(-2).phases - q.background.phases)))
    yield f"with half of the soliton's own phase shifts, {listed(shifts)}, in the bounds:"
    halfway = Background(q.background.gaps, q.background.phases + shifts / 2)
    yield from (f"  {line}" for line in _excursions(heights, *bounds(halfway)))


def _excursions(heights: Floats, upper: Floats, lower: Floats) -> Iterator[str]:
    for name, excess in ("above the upper", heights - upper), ("below the lower", lower - heights):
        size = "by at most" if excess.max() > 0 else "staying clear by"
        yield f"{name} bound {np.mean(excess > 0):.1%} of the time, {size} {abs(excess.max()):.4f}"
