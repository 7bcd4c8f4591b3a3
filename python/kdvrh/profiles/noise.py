"""What samples leave open about a profile, place by place."""

from typing import NamedTuple

import numpy as np

from .._support.types import Floats
from .splines import Spline

MOST_STRETCHES = 1024
END_SAMPLES = 8  # their mean tells an offset from noise


class Noise(NamedTuple):
    """The noise on a row of stretches, and how far the two ends of the record are from zero."""

    edges: Floats
    deviations: Floats
    spacings: Floats
    first_offset: float
    last_offset: float

    @property
    def offset(self) -> float:
        """The larger of the two offsets."""
        return max(self.first_offset, self.last_offset)

    def integral(self, densities: Floats, places: Floats) -> Floats:
        """Integrate up to `places` a function that has a value on each stretch."""
        totals = np.append(0, np.cumsum(densities * np.diff(self.edges)))
        return np.interp(places, self.edges, totals)


def end_offset(values: Floats) -> float:
    """Return how far from zero a record is that begins with `values`."""
    return float(min(abs(values[0]), abs(values[:END_SAMPLES].mean())))


def measure_noise(
    splines: list[Spline], marks: Floats, limits: tuple[float, float], offsets: list[float]
) -> Noise:
    """Gather the splines' deviations, held within `limits`, on a few stretches."""
    x = np.concatenate([spline.x for spline in splines])
    deviations = np.clip(np.concatenate([spline.noise.all for spline in splines]), *limits)
    starts = np.arange(0, len(x), 1 + len(x) // MOST_STRETCHES)
    counts = np.diff(starts, append=len(x))
    inner = np.clip((x[starts[1:]] + x[starts[1:] - 1]) / 2, marks[0], marks[-1])
    edges = np.concatenate([marks[:1], inner, marks[-1:]])
    means = np.hypot.reduceat(deviations, starts) / np.sqrt(counts)
    kept = np.diff(edges) > 0
    spacings = np.diff(edges) / counts
    return Noise(np.append(edges[:-1][kept], edges[-1]), means[kept], spacings[kept], *offsets)
