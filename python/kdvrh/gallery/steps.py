"""Steps and a deep trough, which reflect some waves entirely."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from .. import plot
from ..steps import solve_step
from ..units import Equation
from .regions import listed

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TOLERANCE = 1e-5  # finer than a picture shows
EPSILON = 0.01  # Grava and Klein's dispersion


def bore(figure: "Figure") -> Iterator[str]:
    """Draw an undular bore, with the envelope of Gurevich and Pitaevskii."""
    from scipy.special import ellipe, ellipk

    q = solve_step(lambda x: (1 - np.tanh(x)) / 2, tol=TOLERANCE)
    m = np.linspace(0, 1, 201)[1:-1]
    speeds = 2 * (1 + m) - 4 * m * (1 - m) / (ellipe(m) / ellipk(m) - 1 + m)
    x = np.linspace(-160, 100, 2081)
    for ax, t in zip(figure.subplots(3, sharey=True), (0, 5, 20), strict=True):
        plot.profile(q, x, t, ax=ax, linewidth=1.1)
        if t:
            ax.plot(speeds * t, np.column_stack([1 - m, 1 + m]), "--", color="0.5", linewidth=0.8)
        ax.legend(loc="upper left")
    yield "(1 - tanh x)/2; the dashed envelope is Gurevich and Pitaevskii's"
    yield f"highest crest at t = {t}: {q(x, t).max():.2f}, which tends to 2"


def tunnelling(figure: "Figure") -> Iterator[str]:
    """Draw a soliton that runs up a rarefaction, and comes out lower."""
    q = solve_step(lambda x: (1 + np.tanh(x / 2)) / 4 + 2 / np.cosh(x + 12) ** 2, tol=TOLERANCE)
    x = np.linspace(-40, 90, 1301)
    for ax, t in zip(figure.subplots(3, sharey=True), (0, 6, 18), strict=True):
        plot.profile(q, x, t, ax=ax, linewidth=1.1).legend(loc="upper left")
    yield "a soliton of height 2 before a step up by 0.5"
    yield f"beyond the fan: height {listed(q.soliton_heights)}; speed {listed(q.soliton_speeds)}"


def grava_klein(figure: "Figure") -> Iterator[str]:
    """Draw a trough with small dispersion, before and after it breaks."""
    equation = Equation(alpha=6, beta=EPSILON**2)
    u = equation.solve(lambda x: -1 / np.cosh(x) ** 2, tol=TOLERANCE)
    waves = np.linspace(-3.6, -2.0, 2001)
    x = np.concatenate([np.linspace(-4, -3.7, 4), waves, np.linspace(-1.9, 2, 30)])
    whole, close = figure.subplots(2)
    whole.plot(x, -1 / np.cosh(x) ** 2, color="0.7", linewidth=0.8, label="t = 0")
    plot.profile(u, x, 0.4, ax=whole, linewidth=0.7).legend(loc="upper right")
    plot.profile(u, waves, 0.4, ax=close, linewidth=0.9)
    yield f"u_t + 6 u u_x + {EPSILON}^2 u_xxx = 0 from -sech^2 x, at t = 0.4"
    yield f"highest crest: {u(x, 0.4).max():.3f}"
