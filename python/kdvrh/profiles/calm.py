"""Leaves out the stretches at the ends of a record that hold nothing but its noise."""

from dataclasses import replace

import numpy as np

from .._numerics.chebyshev import analyse, nodes
from .._support.types import Floats
from .piecewise import TERMS, peaks
from .profile import Profile
from .samples import CHANCE

MARGIN = 0.5  # of the length of what stands out, on each side, for its tails under the noise
MOST_POINTS = 1 << 20


def _calm_length(scores: Floats) -> int:
    """Return how many of the first scores cancel at every scale, as noise of unit size does."""
    totals, length, width = np.append(0, np.cumsum(scores)), len(scores), 1
    while width <= length:
        (loud,) = np.nonzero(np.abs(totals[width:] - totals[:-width]) > CHANCE * np.sqrt(width))
        length = min(length, loud[0] + width - 1) if loud.size else length
        width *= 2
    return length


def without_calm_ends(profile: Profile) -> Profile:
    """Return a noisy profile on the stretch where it has waves. Its `noise` stays whole."""
    assert profile.noise is not None
    edges, spacing = profile.edges, np.median(profile.noise.spacings)
    y = np.linspace(edges[0], edges[-1], min(2 + int(np.ptp(edges) / spacing), MOST_POINTS))
    scores = profile(y) / np.median(profile.noise.deviations)
    first, last = _calm_length(scores), len(y) - 1 - _calm_length(scores[::-1])
    if first >= last:
        return profile
    margin = MARGIN * (y[last] - y[first])
    edges = np.unique(np.clip(edges, y[first] - margin, y[last] + margin))
    places = edges[:-1, None] + np.outer(np.diff(edges) / 2, 1 + nodes(TERMS))
    series = analyse(profile(places))
    return replace(profile, edges=edges, series=series, peaks=peaks(series))
