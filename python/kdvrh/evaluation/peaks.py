"""The largest value of q on short intervals."""

from collections.abc import Callable

import numpy as np

from .._support.types import Floats

SAMPLES_PER_RADIAN = 4  # of the shortest wave, in the first scan
FEWEST_SAMPLES = 33
ZOOM_SAMPLES = 9  # each round narrows the search four times
ZOOM_ROUNDS = 10  # then q is at rounding, being flat at its peak


def find_peaks(
    q: Callable[[Floats, Floats], Floats],
    centres: Floats,
    t: Floats,
    width: float,
    wavenumber: float,
) -> tuple[Floats, Floats]:
    """Return the place and the height of the maximum within width/2 of each centre."""
    low, high = centres[..., None] - width / 2, centres[..., None] + width / 2
    count = max(FEWEST_SAMPLES, int(SAMPLES_PER_RADIAN * wavenumber * width))
    best, half = centres[..., None], width / 2
    for _ in range(1 + ZOOM_ROUNDS):
        x = np.clip(best + half * np.linspace(-1, 1, count), low, high)
        values = q(x, t[..., None])
        best = np.take_along_axis(x, np.argmax(values, axis=-1, keepdims=True), axis=-1)
        half, count = 2 * half / (count - 1), ZOOM_SAMPLES
    return best[..., 0][()], values.max(axis=-1)[()]
