"""Initial-value problems that start from swell."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from .. import plot
from ..perturbed import solve_perturbed
from ..plot import drawing
from ..solution import Solution
from ..spectral import Background
from ..units import Equation
from .regions import listed

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TOLERANCE = 1e-5  # finer than a picture shows
DELTA = 0.022  # Zabusky and Kruskal's dispersion
BREAKING_TIME = 1 / np.pi  # of their cosine, if there were no dispersion


def bump_on_swell(figure: "Figure") -> Iterator[str]:
    """Draw a hump on a cnoidal wave as it parts into a bright soliton, a dark one and a tail."""
    background = Background([(0.6, 0.8)])
    q = solve_perturbed(background, lambda x: 0.9 * np.exp(-((x / 1.5) ** 2)), tol=TOLERANCE)
    swell, dark = Solution(background=background, tol=TOLERANCE), q.dark_solitons
    x = np.linspace(-130, 70, 1601)
    for ax, t in zip(figure.subplots(3, sharey=True), (0, 5, 15), strict=True):
        ax.plot(x, swell(x, t), color="0.7", linewidth=0.8, label="undisturbed")
        plot.profile(q, x, t, ax=ax, linewidth=1.1).legend(loc="upper left")
    for name, place in ("bright", q.soliton_tracks(t)[0]), ("dark", dark.speed[0] * t):
        arrow = {"arrowstyle": "->", "color": "C3"}
        ax.annotate(f"{name} soliton", (place, 0.4), (place + 6, 0.9), arrowprops=arrow, color="C3")
    yield "0.9 exp(-(x/1.5)^2) on the cnoidal wave with the gap (0.6, 0.8)"
    yield f"bright solitons: kappa {listed(q.solitons.kappa)}; speeds {listed(q.soliton_speeds)}"
    yield f"dark solitons: k {listed(dark.k)}; speeds {listed(dark.speed)}"
    left, right = (listed(q.far_field(side).phases) for side in ("left", "right"))
    yield f"far field's phase: {left} on the left, {right} on the right"


def recurrence(figure: "Figure") -> Iterator[str]:
    """Draw Zabusky and Kruskal's cosine as it breaks into solitons and nearly returns."""
    equation = Equation(alpha=1, beta=DELTA**2)
    u = equation.solve_periodic(lambda x: np.cos(np.pi * x), 2, tol=TOLERANCE)
    x, t = np.linspace(0, 2, 200, endpoint=False), BREAKING_TIME * np.arange(0, 33.01, 0.1)
    values = u(x, t[:, None])
    # The cosine comes back displaced, so the measure is the share of the energy in its wavenumber.
    share = np.abs(np.fft.rfft(values)[:, 1] * 2 / len(x)) ** 2
    best = len(t) // 2 + int(np.argmax(share[len(t) // 2 :]))
    axes = figure.subplot_mosaic("ac;bc")
    plot.profile(
        u, np.linspace(0, 2, 401), np.round([0, 3.6 * BREAKING_TIME, t[best]], 2), ax=axes["a"]
    )
    axes["a"].set_ylim(top=3)
    axes["a"].legend(loc="upper right", fontsize="small", ncols=3)
    axes["b"].plot(t, share)
    axes["b"].set(xlabel="t", ylabel="energy in the first harmonic", xmargin=0, ylim=(0, 1.05))
    drawing.colour_map(axes["c"], drawing.axis_labels(u), x, t, values)
    yield f"u_t + u u_x + {DELTA}^2 u_xxx = 0 from cos(pi x); {u.solution.background.genus} gaps"
    yield f"modes with a modulus above 0.99: {np.count_nonzero(u.modes.moduli > 0.99)}"
    yield (
        f"recurrence at t = {t[best]:.2f}, or {t[best] / BREAKING_TIME:.1f} breaking times, with "
        f"{share[best]:.1%} of the energy back in the first harmonic"
    )
