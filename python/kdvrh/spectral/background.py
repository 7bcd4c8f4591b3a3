"""The finite-genus background."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._checks import finite_array, finite_number, finite_vector
from .._frozen import Frozen, brief
from .._types import Floats
from .dispersion import Dispersion

HIGHEST_GENUS = 1000
EDGE_RANGE = (1e-50, 1e50)  # k⁶ must not leave the range of a double


class Uncertainty(NamedTuple):
    """The errors of a background that was computed from something else."""

    value: float  # of q, everywhere
    phases: Floats
    wavenumbers: Floats
    frequencies: Floats


class Background(Frozen):
    """A quasi-periodic wave train: a finite-genus solution with one phase for each gap.

    Parameters
    ----------
    gaps : array_like, shape (genus, 2)
        The gaps (b, a) on the positive k axis, ascending and disjoint. A narrow gap is a sine wave
        of wavenumber a + b and amplitude a² - b².
    phases : array_like, optional
        One angle for each gap. With zeros, the default, every crest is at x = t = 0.
    level : float, optional
        The Galilean shift: the whole solution becomes ``level + q(x - 6·level·t, t)``.

    Attributes
    ----------
    gaps, phases : ndarray
    level : float
    """

    gaps: Floats
    phases: Floats
    level: float
    _uncertainty: Uncertainty

    def __init__(
        self, gaps: ArrayLike, phases: ArrayLike | None = None, level: float = 0.0
    ) -> None:
        gaps = _checked(finite_array("gaps", gaps))
        zeros = np.zeros(len(gaps))
        phases = zeros if phases is None else finite_vector("phases", phases)
        if len(phases) != len(gaps):
            raise ValueError(
                f"phases has {len(phases)} entries for {len(gaps)} gaps; give one for each gap"
            )
        self._set(
            gaps=gaps,
            phases=phases,
            level=finite_number("level", level),
            _uncertainty=Uncertainty(0.0, zeros, zeros, zeros),
        )

    @cached_property
    def _dispersion(self) -> Dispersion:
        return Dispersion(self.gaps)

    def _shifted(self, shifts: Floats) -> "Background":
        """Return the same wave train with `shifts` added to its phases."""
        shifted = Background(self.gaps, np.angle(np.exp(1j * (self.phases + shifts))), self.level)
        shifted._set(_uncertainty=self._uncertainty, _dispersion=self._dispersion)
        return shifted

    @property
    def genus(self) -> int:
        """The number of gaps."""
        return len(self.gaps)

    @property
    def wavenumbers(self) -> Floats:
        """The wavenumber of each phase, which is ``phase + wavenumber·x - frequency·t``."""
        return 2 * self._dispersion.p_gaps

    @property
    def frequencies(self) -> Floats:
        """The angular frequency of each phase; it is negative for a wave that runs to the left."""
        return 6 * self.level * self.wavenumbers - 2 * self._dispersion.w_gaps

    def __repr__(self) -> str:
        return (
            f"Background(gaps={brief(self.gaps)}, phases={brief(self.phases)}, "
            f"level={self.level:.6g})"
        )


def _checked(gaps: Floats) -> Floats:
    if gaps.size == 0:
        return gaps.reshape(0, 2)
    if gaps.ndim != 2 or gaps.shape[1] != 2:
        raise ValueError(f"gaps has shape {gaps.shape}; give a list of pairs, as in [(2.5, 2.54)]")
    if len(gaps) > HIGHEST_GENUS:
        raise ValueError(f"gaps has {len(gaps)} rows; the limit is genus {HIGHEST_GENUS}")
    for j, (lower, upper) in enumerate(gaps.tolist()):
        if not 0 < lower < upper:
            raise ValueError(f"gaps[{j}] is ({lower}, {upper}); a gap (b, a) needs 0 < b < a")
        if j and lower <= gaps[j - 1, 1]:
            raise ValueError(
                f"gaps[{j}] overlaps, touches or lies below gaps[{j - 1}]; "
                "give disjoint gaps in ascending order"
            )
    if gaps[0, 0] < EDGE_RANGE[0] or gaps[-1, 1] > EDGE_RANGE[1]:
        raise ValueError(f"gaps must lie in {EDGE_RANGE}; change the units")
    return gaps
