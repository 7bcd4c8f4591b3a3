"""What it takes to put the three parts together."""

import numpy as np

from .._support.constants import EPSILON
from ..finite_genus.dispersion import thinness
from .background import Background, modes_of
from .solitons import Solitons
from .sources.interface import ReflectionSource

TOLERATED_OVERLAP = 1e-10  # a smaller effect of ρ on the gaps only counts in the error


def combine(
    source: ReflectionSource | None, solitons: Solitons, background: Background, tol: float
) -> tuple[float, float]:
    """Return the amplitude of the superposition, and the error that its data bring everywhere."""
    lower, upper = background.gaps.T
    modes = modes_of(background)
    amplitude = max(
        source.amplitude if source else 0.0,
        2 * float(solitons.kappa.max(initial=0)) ** 2,
        # The gaps add up to the height of all crests at once, which many modes never reach.
        min(float((upper - lower) @ (upper + lower)), modes.amplitude if modes else np.inf),
    )
    error = background._uncertainty.value + EPSILON * abs(background.level) / 2
    error += EPSILON * float((upper - lower) * (upper + lower) @ thinness(background.gaps) ** 2)
    if source is not None:
        error += source.error + source.error_on(background, max(tol, TOLERATED_OVERLAP) * amplitude)
    return amplitude, error
