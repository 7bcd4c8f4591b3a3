"""At which wavenumbers the parts of a solution have their energy."""

from collections.abc import Iterable

import numpy as np

from .._support.types import Floats
from ..profiles.profile import Profile
from ..solution import Solution
from ..spectral.radiation import source_of
from ..spectral.sources.scattered import Scattered

SPECTRUM_POINTS = (1 << 12, 1 << 20)  # the fewest and the most
POINTS_PER_CELL = 16

Spectra = Iterable[tuple[Floats, Floats]]  # wavenumbers, and the energy at each


def _spectrum(profile: Profile) -> tuple[Floats, Floats]:
    """Return wavenumbers, and the profile's energy at each."""
    count = int(np.clip(POINTS_PER_CELL * len(profile.peaks), *SPECTRUM_POINTS))
    y, step = np.linspace(profile.edges[0], profile.edges[-1], count, retstep=True)
    padded = 4 * count  # so that the sum follows the integral over k
    values = profile(y) / (profile.amplitude or 1)
    k = 2 * np.pi * np.abs(np.fft.fftfreq(padded, float(step)))
    return k, np.abs(np.fft.fft(values, padded)) ** 2


def energy_spectra(solution: Solution) -> Spectra:
    """Yield wavenumbers and energies, for the background and for the profile that was scattered."""
    yield solution.background.wavenumbers, solution.background.amplitudes**2
    if solution.radiation and isinstance(source := source_of(solution.radiation), Scattered):
        yield _spectrum(source.scatterer)
