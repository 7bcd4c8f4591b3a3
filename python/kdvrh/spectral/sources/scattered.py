"""The reflection coefficient of a profile, evaluated from its Jost solutions."""

from typing import NamedTuple

import numpy as np

from ... import _core
from ..._support.frozen import cached_property
from ..._support.types import Complexes, Floats
from ...profiles.profile import Profile
from ...profiles.tails import Tail, taper, tapered
from ...scattering.envelope import Envelope
from ...scattering.jost_solutions import Jost
from ...scattering.sensitivity import Sensitivity, sensitivity
from ..solitons import Solitons
from .interface import TINY, ReflectionSource, Side

JOST_NOISE = 1e-15  # relative to the size of the terms that make up a or b
# Points of each cell at which |q| is weighed; the outer two stand for its ends.
CELL_FRACTIONS = np.array([1e-3, 0.25, 0.5, 0.75, 1 - 1e-3])
MOST_WEIGHTS = 512
HARMLESS_GROWTH = 100.0  # of b's error over that on the real axis


class Ending(NamedTuple):
    """One way to end a side of a profile; cpp/src/planning/scattered.hpp defines the fields."""

    wavenumber: float
    end: float
    steps: _core.Steps
    masses: Floats


class Weighed(NamedTuple):
    """A profile as the compiled source needs it; the same header defines the fields."""

    kappa: Floats
    places: Floats
    extent: float
    mass: float
    noise: float
    error: float
    roughness: list[float]
    endings: tuple[list[Ending], list[Ending]]


class Scattered(ReflectionSource):
    """ρ of `jost`'s profile, whose bound states are `poles`.

    `scatterer` is the part of that profile which reflects, if it is not the whole. If it is
    `noisy`, the samples' error is not in `error`, and is estimated at each point instead.
    """

    jost: Jost
    scatterer: Profile
    noisy: bool
    _places: Floats
    _masses: Floats

    def __init__(
        self,
        jost: Jost,
        poles: Solitons,
        error: float,
        scatterer: Profile | None = None,
        noisy: bool = False,
    ) -> None:
        profile = scatterer or jost.profile
        self._set(jost=jost, noisy=noisy, scatterer=profile)
        places, masses = self._weigh()
        # A slow tail has no second moment, and most k see little of it.
        core = (places <= self._tails[1].ends[-1]) & (-places <= self._tails[-1].ends[-1])
        self._set(
            poles=poles,
            centre=profile.centre,
            width=float(np.sqrt(masses[core] @ places[core] ** 2 / masses[core].sum())),
            extent=float(np.abs(profile.edges).max()),
            amplitude=profile.amplitude,
            error=error,
            _places=places,
            _masses=masses,
        )

    @property
    def worst_error(self) -> float:  # noqa: D102
        return self.error + self.noisy * self.scatterer.sample_error

    @cached_property
    def sensitivity(self) -> Sensitivity:
        """Where the `poles` lie in the profile, and how its samples' noise moves them."""
        return sensitivity(self.jost, self.poles.kappa, self.scatterer.noise, self.noisy)

    @property
    def _tails(self) -> dict[int, Tail]:
        return self.jost.tails

    def _excess(self, y: Floats) -> Floats:
        """Return the part of the profile that decays."""
        return self.scatterer(y)

    def _weigh(self) -> tuple[Floats, Floats]:
        """Return places and the mass of that part about each."""
        edges, count = self.scatterer.edges, len(CELL_FRACTIONS)
        widths = np.diff(edges)[:, None]
        places = (edges[:-1, None] + widths * CELL_FRACTIONS).ravel()
        masses = np.abs(self._excess(places)) * np.repeat(widths / count, count)
        starts = np.arange(0, len(places), 1 + len(places) // MOST_WEIGHTS)
        counts = np.diff(starts, append=len(places))
        return np.add.reduceat(places, starts) / counts, np.add.reduceat(masses, starts) + 1e-200

    def _endings(self, tail: Tail) -> list[Ending]:
        shares = self._masses / self._masses.sum()
        endings = [Ending(0.0, tail.ends[0], self.jost.steps, shares)]
        for k, end in zip(tail.wavenumbers[1:], tail.ends[1:], strict=True):
            steps = Jost(tapered(self.jost.profile, tail.sign, end)).steps
            endings.append(Ending(k, end, steps, shares * taper(tail.sign * self._places, end)))
        return endings

    def _weighed(self, mass: float, noise: float) -> Weighed:
        profile = self.scatterer
        inside = self._excess(profile.edges[[0, -1]] * (1 - 1e-9))
        roughness = np.abs(inside) + profile.error + profile.sample_error
        endings = self._endings(self._tails[-1]), self._endings(self._tails[1])
        sizes = self.extent, mass, noise, profile.error
        return Weighed(self.poles.kappa, self._places, *sizes, roughness.tolist(), endings)

    @cached_property
    def compiled(self) -> _core.Scattered:  # noqa: D102
        return _core.Scattered(self._weighed(float(self._masses.sum()), JOST_NOISE))

    @property
    def envelope(self) -> Envelope:  # noqa: D102
        return self.jost.envelope

    @property
    def branches_at_zero(self) -> bool:  # noqa: D102
        return any(len(tail.ends) > 1 for tail in self._tails.values())

    def _continued(self, k: Complexes, side: Side) -> tuple[Complexes, Complexes, Floats, Floats]:
        """Return a(k), b(±k), the error that b gains off the axis, and what all are divided by."""
        a, b, log_scale, end, wavenumber, log_noise = self.compiled.read(k, side)
        noise = np.exp(log_noise) + self.scatterer.error / (4 * (np.abs(k) + 1 / self.extent) ** 2)
        growth = np.maximum(np.exp(2 * wavenumber.imag * end) - HARMLESS_GROWTH, 0)
        error = noise * growth * np.exp(-log_scale)
        return a, b * np.exp(-2j * wavenumber * end), error, log_scale

    def _inverse_tau(self, k: Complexes) -> tuple[Complexes, Complexes, Floats, Floats, Floats]:
        """Return b(-k) a(k) and 1 + b(k) b(-k), the errors of both, and the log of their scale."""
        (a, b, b_error, first), (_, mirrored, mirrored_error, second) = (
            self._continued(k, side) for side in Side
        )
        error = (np.abs(b) + b_error) * mirrored_error + np.abs(mirrored) * b_error
        scale = first + second
        return mirrored * a, np.exp(-scale) + b * mirrored, np.abs(a) * mirrored_error, error, scale

    def reflection(self, k: Complexes) -> Complexes:  # noqa: D102
        below, zero = k.imag < 0, k == 0
        a, b, _, _ = self._continued(np.where(zero, 1, np.where(below, -k, k)), Side.RIGHT)
        rho = b / a
        if below.any():  # a(k) a(-k) = 1 + b(k) b(-k)
            rho[below] = np.divide(*self._inverse_tau(-k[below])[:2])
        if zero.any():
            rho[zero] = self.jost.at_zero()[0]
        return rho

    def tau(self, k: Complexes) -> Complexes:  # noqa: D102
        _, inverse, _, _, scale = self._inverse_tau(np.where(k.imag < 0, -k, k))
        return np.exp(-scale) / inverse

    def doubt(self, k: Complexes) -> tuple[Floats, Floats]:  # noqa: D102
        upper = np.where(k.imag < 0, -k, k)
        a, _, b_error, _ = self._continued(upper, Side.RIGHT)
        product, inverse, product_error, error, _ = self._inverse_tau(upper)
        of_tau = error / np.abs(inverse)
        below = (product_error + np.abs(product) * of_tau) / np.abs(inverse)
        return np.where(k.imag < 0, below, b_error / np.abs(a)), of_tau

    def log_outer(self, k: Complexes) -> Complexes:  # noqa: D102
        zero = k == 0
        values = self.compiled.log_outer(np.where(zero, 1, k))
        if zero.any():
            values[zero] = np.log(self.jost.at_zero()[1] * (-1) ** len(self.poles) + TINY + 0j)
        return values
