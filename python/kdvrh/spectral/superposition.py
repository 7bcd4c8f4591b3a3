"""What it takes to put the three parts together."""

import numpy as np

from .._numerics.chebyshev import unit_nodes
from .._support.constants import EPSILON
from ..finite_genus.dispersion import thinness
from .background import Background
from .solitons import Solitons
from .sources.interface import ReflectionSource

POINTS_ON_GAP = 32
TOLERATED_OVERLAP = 1e-10  # a smaller effect of ρ on the gaps only counts in the error
PARTS = ("gaps", "phases", "level")


def combine(
    source: ReflectionSource | None, solitons: Solitons, background: Background, tol: float
) -> tuple[float, float]:
    """Return the amplitude of the superposition, and the error that its data bring everywhere."""
    lower, upper = background.gaps.T
    amplitude = max(
        source.amplitude if source else 0.0,
        2 * float(solitons.kappa.max(initial=0)) ** 2,
        float((upper - lower) @ (upper + lower)),
    )
    error = background._uncertainty.value + EPSILON * abs(background.level) / 2
    error += EPSILON * float((upper - lower) * (upper + lower) @ thinness(background.gaps) ** 2)
    if source is not None:
        error += source.error + _overlap(
            source, background, max(tol, TOLERATED_OVERLAP) * amplitude
        )
    return amplitude, error


def _overlap(source: ReflectionSource, background: Background, allowed: float) -> float:
    """Return the effect on q of the radiation that lies on the gaps, if it is small enough."""
    if source.bloch_background is not None:
        own = source.bloch_background
        if not all(np.array_equal(getattr(own, name), getattr(background, name)) for name in PARTS):
            raise ValueError(
                "radiation came from a bump on a background, and means nothing without it; "
                "pass that solution's background too"
            )
        return 0.0
    if not background.genus:
        return 0.0
    lower, upper = background.gaps.T
    k = lower[:, None] + (upper - lower)[:, None] * unit_nodes(POINTS_ON_GAP)
    sizes = np.abs(source.reflection(k.ravel() + 0j)).reshape(k.shape).max(axis=1)
    effects = 4 * sizes * upper * (upper - lower)
    if effects.sum() > allowed / 2:
        first = int(np.argmax(effects > allowed / (2 * len(effects))))
        raise ValueError(
            f"radiation has |ρ| = {sizes[first]:.2g} on the gap ({lower[first]:g}, "
            f"{upper[first]:g}), which is above the tolerance. Cut it off there with "
            f"radiation.taper({lower[first]:g}), or give the profile to solve_perturbed"
        )
    return float(effects.sum())
