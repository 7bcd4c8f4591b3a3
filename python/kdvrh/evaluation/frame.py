"""The change of variables between u_t + c u_x + α u u_x + β u_xxx = 0 and the standard equation.

For a profile, u = (6β/α) q(x - ct, βt). For a gauge's record, x and t trade places: to the same
order of approximation, u_x + u_t/c - (α/c²) u u_t - (β/c⁴) u_ttt = 0.
"""

from typing import NamedTuple

import numpy as np

from .._support.types import Floats
from .._support.unwrap import PURE_NUMBERS, Units


class Frame(NamedTuple):
    """u = scale·q(along - drift·lapse, dispersion·lapse).

    `along` is the data's own coordinate, and `lapse` the other one, counted from the data.
    """

    scale: float
    drift: float
    dispersion: float
    gauge: float | None
    units: Units = PURE_NUMBERS

    @classmethod
    def of(cls, c: float, alpha: float, beta: float, gauge: float | None, units: Units) -> "Frame":
        """Return the frame of a profile, or of the record of a gauge at that x."""
        if gauge is not None:
            if c == 0:
                raise ValueError(
                    "c is 0, so no wave passes a gauge; give the speed c, or a profile in x"
                )
            c, alpha, beta = 1 / c, -alpha / c**2, -beta / c**4
        return cls(6 * beta / alpha, c, beta, gauge, units)

    @property
    def velocity(self) -> float:
        """The standard equation's x is `along` less this times its t."""
        return self.drift / self.dispersion

    @property
    def late_side(self) -> int:
        """The standard equation's side on which solitons end up, as the caller's time goes on."""
        return 1 if self.dispersion * (1.0 if self.gauge is None else self.drift) > 0 else -1

    def axes(self, x: Floats, t: Floats) -> tuple[Floats, Floats]:
        """Return `along`, and the standard equation's t."""
        along, lapse = (x, t) if self.gauge is None else (t, x - self.gauge)
        with np.errstate(over="ignore"):  # such points are NaN in the result
            return along, lapse if self.dispersion == 1 else self.dispersion * lapse

    def standard(self, x: Floats, t: Floats) -> tuple[Floats, Floats]:
        """Return the standard equation's x and t."""
        along, time = self.axes(x, t)
        return along - self.velocity * time, time

    def physical(self, along: float, time: float) -> tuple[float, float]:
        """Undo `axes`."""
        lapse = time / self.dispersion
        return (along, lapse) if self.gauge is None else (lapse + self.gauge, along)

    def speeds(self, standard: Floats) -> Floats:
        """Return dx/dt of what has these speeds in the standard equation."""
        rates = self.drift + self.dispersion * standard
        with np.errstate(divide="ignore"):
            return rates if self.gauge is None else 1 / rates

    def lengths(self, widths: Floats, speeds: Floats) -> Floats:
        """Return the extent in x of what has these standard widths, and these values of dx/dt."""
        return widths if self.gauge is None else widths * np.abs(speeds)

    def rates(self, wavenumbers: Floats, frequencies: Floats) -> tuple[Floats, Floats]:
        """Return the wavenumbers and angular frequencies of the standard equation's modes."""
        other = self.drift * wavenumbers + self.dispersion * frequencies
        return (wavenumbers, other) if self.gauge is None else (other, wavenumbers)


STANDARD_FRAME = Frame(1.0, 0.0, 1.0, None)
