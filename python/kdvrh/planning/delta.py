"""The scalar δ = exp C[χ log τ], which lets the left lens open.

Where χ is 1 the integral is not taken along the real axis. Since τ(k) = T(k) T(-k), it equals one
of log T along an arch from the imaginary axis down to the step of χ. The arch avoids the logarithm
at zero and every oscillation of τ. Under it, δ gains the factor T.
"""

from functools import lru_cache

import numpy as np
from numpy.polynomial import Chebyshev

from .._numerics.panels import Panel, odd_transform, resolve
from .._support.constants import EPSILON
from .._support.types import Complexes, Floats, Mask
from ..spectral.sources.interface import Side
from .contours import Deformation
from .problem import RHProblem

SHARPNESS = 0.8  # e-folds of flatness at the ends of χ, for each one of accuracy; measured
ARCH_SLOPE = 2.0137  # well above the inner lens, and unlikely to end exactly on a soliton
ACCURACY_SHARE = 1e-3  # δ is cheap, and its error enters every jump


@lru_cache(maxsize=32)
def _step(sharpness: int) -> Chebyshev:
    """Return the integral of Kaiser's window, from 1 at -1 to 0 at 1.

    Of all steps whose ends are flat to exp(-sharpness), it has about the lowest degree.
    """
    window = Chebyshev.interpolate(lambda s: np.i0(sharpness * np.sqrt(1 - s * s)), 2 * sharpness)
    integral = window.integ(lbnd=1)
    return integral / integral(-1)


class Delta:
    """log δ for one deformation, less the log T that belongs to everything on the left side."""

    def __init__(self, problem: RHProblem, deformation: Deformation, accuracy: float) -> None:
        self._deformation = deformation
        self._panels: list[Panel] = []
        self.error = 0.0
        if deformation.step is None:
            return
        source = problem.source
        first, last = deformation.step[:2]
        relative = accuracy / source.amplitude
        self._anchor = anchor = (first + last) / 2
        self._step = _step(int(np.clip(SHARPNESS * -np.log(relative), 4, 32)))

        def on_arch(offsets: Complexes) -> Complexes:
            values = source.log_outer(anchor + offsets)
            turns = np.cumsum(np.round(np.diff(values.imag, prepend=0) / (2 * np.pi)))
            return values - 2j * np.pi * turns

        def on_step(offsets: Complexes) -> Complexes:  # half of log τ, since both halves count
            return self._inner_share(offsets.real) * source.log_outer(anchor + offsets).real + 0j

        ends = [1j * ARCH_SLOPE * first - anchor, first - anchor, last - anchor]
        # Close to an edge or a pole, the rounding of k itself shows in T.
        noise = 16 * EPSILON * last / deformation.step.scale if problem.through_gaps else 0.0
        wanted = max(ACCURACY_SHARE * relative, noise)
        arch, arch_error = resolve(on_arch, ends[:2], wanted)
        step, step_error = resolve(on_step, ends[1:], wanted)
        self.error = arch_error + step_error
        previous = 0.0  # T is positive on the imaginary axis
        for start, end, values in arch:
            values = values - 2j * np.pi * np.round((values[0].imag - previous) / (2 * np.pi))
            self._panels.append(Panel(start, end, values))
            previous = values[-1].imag
        self._panels += step

    def _inner_share(self, offsets: Floats) -> Floats:
        assert self._deformation.step is not None
        first, last = (end - self._anchor for end in self._deformation.step[:2])
        return self._step((2 * offsets - first - last) / (last - first))

    def chi(self, anchor: float, offsets: Floats) -> Floats:
        """Return χ on the real segment."""
        share = self._inner_share((anchor - self._anchor) + offsets)
        return share if self._deformation.inner is Side.LEFT else 1 - share

    def on_left(self, k: Complexes) -> Mask:
        """Return whether δ holds the factor T at k, in the closed first quadrant."""
        step = self._deformation.step
        under = k.real + k.imag / ARCH_SLOPE < step[0] if step else np.ones(k.shape, bool)
        return under if self._deformation.inner is Side.LEFT else ~under

    def __call__(self, anchor: float, offsets: Complexes) -> Complexes:
        """Return the logarithm at k = anchor + offsets; on the real segment, its mean."""
        if not self._panels:
            return np.zeros_like(offsets)
        return -self._deformation.inner * odd_transform(self._panels, self._anchor, anchor, offsets)
