"""Long waves on water of constant depth, and whether the equation is a fair model of them."""

import math

import numpy as np

from .._support.boundary import entry_point, warn
from .._support.checks import positive_number
from .._support.messages import Message
from .._support.unwrap import Units
from .energy import Spectra
from .equation import Equation

STANDARD_GRAVITY = 9.80665  # m/s²
HIGHEST = 0.3  # of the depth; the terms that the equation leaves out are this share of those kept
SHORTEST = 1.0  # wavenumber times depth; the equation's phase speed is 4.5 % too low there
SHORT_SHARE = 0.2  # of the energy; a paddle's square pulse, six depths long, has a tenth


class ValidityWarning(UserWarning):
    """The waves are too high or too short for the equation to describe them well."""


@entry_point
class ShallowWater(Equation):
    """The equation for the elevation of long waves that run towards larger x.

    Lengths are in metres and times in seconds. The coefficients are ``c = √(gravity·depth)``,
    ``alpha = 3c/(2·depth)`` and ``beta = c·depth²/6``, and the methods are those of `Equation`.
    Quantities of pint or astropy are converted, here and in its waves. Results, and the arguments
    that a callable receives, are plain numbers.

    Parameters
    ----------
    depth : float
        Of the still water.
    gravity : float, optional

    Attributes
    ----------
    depth, gravity : float

    Warns
    -----
    ValidityWarning
        From its methods, if a wave or a soliton is higher than 0.3 depths, or if over a fifth of
        the energy is in wavelengths under 2π depths.
    """

    depth: float
    gravity: float
    _units = Units(x="m", t="s", value="m")

    def __init__(self, depth: float, gravity: float = STANDARD_GRAVITY) -> None:
        depth = positive_number("depth", depth, "m")
        gravity = positive_number("gravity", gravity, "m/s**2")
        c = math.sqrt(gravity * depth)
        super().__init__(c, 1.5 * c / depth, c * depth * depth / 6)
        self._set(depth=depth, gravity=gravity)

    def _review(
        self,
        level: float,
        amplitude: float,
        energies: Spectra,
        gauge: float | None,
    ) -> None:
        height, complaints = amplitude + abs(level), list[str]()
        if height > HIGHEST * self.depth and abs(level) > amplitude:
            template = (
                "the waves are too high for the equation: their mean level is {level:.3g} m, which "
                "is {share:.2f} depths. If that is the still level, {remove_level}"
            )
            complaints.append(Message(template, level=level, share=abs(level) / self.depth))
        elif height > HIGHEST * self.depth:
            complaints.append(
                f"the waves are too high for the equation: they reach {height:.3g} m, which is "
                f"{height / self.depth:.2f} depths, and it holds up to about {HIGHEST}. Check that "
                "the elevation is in metres above still water"
            )
        limit = SHORTEST / self.depth * (1 if gauge is None else self.c)
        share = max(energy[k > limit].sum() / (energy.sum() or 1) for k, energy in energies)
        if share > SHORT_SHARE:
            complaints.append(
                f"the waves are too short for the equation: {share:.0%} of their energy is in "
                f"wavelengths under {2 * np.pi * self.depth / SHORTEST:.3g} m, or 2π depths, where "
                "it gets their speed wrong. Check the depth and the units, or filter the record"
            )
        for complaint in complaints:
            warn(complaint, ValidityWarning)

    def __repr__(self) -> str:
        return f"ShallowWater(depth={self.depth:.6g}, gravity={self.gravity:.6g})"
