"""The nonlinear Fourier spectrum of periodic data, which needs no inverse problem."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._support.boundary import entry_point
from .._support.types import Floats, Mask
from ..profiles.one_period import MAX_HARMONIC
from .arguments import checked_limit, checked_period
from .selection import select_gaps


@dataclass(frozen=True, eq=False, repr=False)
class PeriodicSpectrum:
    """The nonlinear Fourier modes of periodic data, with one entry for each harmonic.

    Attributes
    ----------
    frequencies : ndarray
        In cycles per unit of the data's own coordinate, so in hertz for a gauge.
    amplitudes, moduli : ndarray
        Those of a `Background`, with no gap closed.
    linear_amplitudes : ndarray
        Those of the ordinary Fourier series.
    kept : ndarray of bool
        The modes that matter, which `solve_periodic` keeps.
    edges : ndarray, shape (n, 2)
        The ends of each gap, as eigenvalues of ``-d²/dx² - q`` for the standard equation.
    mean, amplitude, rms : float
        The data's mean, their highest crest above it, and their root mean square about it.
    left_out, noise : float
        The root mean squares of the modes that are not kept, and of the samples' white noise.
    axis_unit, value_unit : str
        Empty unless the data have units.
    """

    frequencies: Floats
    amplitudes: Floats
    moduli: Floats
    linear_amplitudes: Floats
    kept: Mask
    edges: Floats
    mean: float
    amplitude: float
    rms: float
    left_out: float
    noise: float
    axis_unit: str = ""
    value_unit: str = ""

    def __repr__(self) -> str:
        return (
            f"<PeriodicSpectrum: {self.kept.sum()} of {len(self.kept)} modes kept, "
            f"amplitude {self.amplitude:.4g}, {self.left_out / (self.rms or 1):.2%} rms left out>"
        )


@entry_point
def periodic_spectrum(
    q0: Callable[..., Any] | ArrayLike,
    period: float,
    *,
    x: ArrayLike | None = None,
    start: float = 0.0,
    breakpoints: ArrayLike | None = None,
    tol: float | None = None,
    max_gaps: int | None = None,
) -> PeriodicSpectrum:
    """Find the nonlinear Fourier spectrum of a periodic profile, without solving for q.

    Parameters
    ----------
    q0, period, x, start, breakpoints, tol, max_gaps
        As for `solve_periodic`.

    Returns
    -------
    PeriodicSpectrum

    Examples
    --------
    >>> periodic_spectrum(lambda x: 0.01 * np.cos(x), 2 * np.pi).amplitudes[:1].round(5)
    array([0.01])
    """
    max_gaps = checked_limit(max_gaps, MAX_HARMONIC)
    one, tol = checked_period(q0, period, x, start, breakpoints, tol)
    amplitude = one.amplitude
    if one.profile.amplitude <= one.profile.error:
        none = np.empty(0)
        arrays = none, none, none, none, none > 0, none.reshape(0, 2)
        return PeriodicSpectrum(*arrays, one.mean, amplitude, 0.0, 0.0, one.noise)
    selection = select_gaps(one, tol, max_gaps, MAX_HARMONIC)
    found = selection.spectrum
    index = np.arange(len(found.gaps))
    tops = found.bottom - one.mean + np.cumsum(found.bands + found.gaps)
    return PeriodicSpectrum(
        frequencies=(index + 1) / one.period,
        amplitudes=found.gaps,
        moduli=found.gaps / (found.gaps + found.bands),
        linear_amplitudes=np.pad(one.harmonics, (0, len(index)))[index],
        kept=np.isin(index, selection.kept),
        edges=np.column_stack([tops - found.gaps, tops]),
        mean=one.mean,
        amplitude=amplitude,
        rms=selection.size,
        left_out=selection.left_out,
        noise=one.noise,
    )
