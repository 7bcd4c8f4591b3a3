"""The reflection coefficient of a profile, evaluated from its Jost solutions."""

import numpy as np

from .._frozen import cached_property
from .._types import Complexes, Floats
from ..scattering import Jost, Profile
from .reflection import TINY, Reflection, Side
from .solitons import Solitons, log_blaschke

JOST_NOISE = 1e-15  # relative to the size of the terms that make up a or b
CIRCLE_POINTS = 32  # a mean over a circle of a third of the distance to the axis is then exact
NEAR_POLE = 1e-2  # this close, relative to κ, a(k) and the Blaschke factor cancel too many digits
# Points of each cell at which |q| is weighed; the outer two stand for its ends.
CELL_FRACTIONS = np.array([1e-3, 0.25, 0.5, 0.75, 1 - 1e-3])
MOST_WEIGHTS = 512


class Scattered(Reflection):
    """ρ of `jost`'s profile, whose bound states are `poles`.

    `scatterer` is the part of that profile which reflects, if it is not the whole.
    """

    jost: Jost
    scatterer: Profile
    _noise: float = JOST_NOISE
    _places: Floats
    _masses: Floats

    def __init__(
        self, jost: Jost, poles: Solitons, error: float, scatterer: Profile | None = None
    ) -> None:
        profile = scatterer or jost.profile
        places, masses = _weigh(profile)
        self._set(
            jost=jost,
            scatterer=profile,
            poles=poles,
            centre=profile.centre,
            width=float(np.sqrt(masses @ places**2 / masses.sum())),
            extent=float(np.abs(profile.edges).max()),
            amplitude=profile.amplitude,
            error=error,
            _places=places,
            _masses=masses,
        )

    def _end(self, side: Side) -> float:
        """Return how far the profile reaches to that side of the centre."""
        edges = self.jost.profile.edges
        return float(edges[-1] if side is Side.RIGHT else -edges[0])

    def reflection(self, k: Complexes) -> Complexes:  # noqa: D102
        below, zero = k.imag < 0, k == 0
        upper = np.where(zero, 1, np.where(below, -k, k))
        a, right, left = self.jost.coefficients(upper)
        b = right * np.exp(-2j * upper * self._end(Side.RIGHT))
        rho = b / a
        if below.any():  # a(k) a(-k) = 1 + b(k) b(-k)
            mirrored = left * np.exp(-2j * upper * self._end(Side.LEFT))
            rho = np.where(below, mirrored * a / (1 + b * mirrored), rho)
        if zero.any():
            rho[zero] = self.jost.at_zero()[0]
        return rho

    def tau(self, k: Complexes) -> Complexes:  # noqa: D102
        upper = np.where(k.imag < 0, -k, k)
        _, right, left = self.jost.coefficients(upper)
        span = self._end(Side.RIGHT) + self._end(Side.LEFT)
        return 1 / (1 + right * left * np.exp(-2j * upper * span))

    def log_outer(self, k: Complexes) -> Complexes:  # noqa: D102
        kappa = self.poles.kappa
        near = (np.abs(k[:, None] - 1j * kappa) < NEAR_POLE * kappa).any(axis=1)
        zero = k == 0
        if not (near.any() or zero.any()):
            return self._plain_outer(k)
        result = np.empty_like(k)
        result[~(near | zero)] = self._plain_outer(k[~(near | zero)])
        if zero.any():
            result[zero] = np.log(self.jost.at_zero()[1] * (-1) ** len(kappa) + TINY + 0j)
        angles = 2 * np.pi * (np.arange(CIRCLE_POINTS) + 0.5) / CIRCLE_POINTS
        circles = k[near, None] + k[near, None].imag / 3 * np.exp(1j * angles)
        values = self._plain_outer(circles.ravel()).reshape(circles.shape)
        result[near] = values.real.mean(axis=1) + 1j * np.unwrap(values.imag).mean(axis=1)
        return result

    def _plain_outer(self, k: Complexes) -> Complexes:
        return -np.log(self.jost.coefficients(k)[0]) - log_blaschke(self.poles.kappa, k)

    def log_jump(self, k: Complexes, side: Side) -> tuple[Complexes, Floats]:  # noqa: D102
        a, right, left = self.jost.coefficients(k)
        b = (right if side is Side.RIGHT else -left) + TINY
        wavenumber = self._wavenumber(k)
        turn = 2 * wavenumber * self._end(side)
        value = np.log(b / a) - 1j * turn
        if side is Side.LEFT:
            value -= 2 * log_blaschke(self.poles.kappa, k)
        terms = self._term_size(np.abs(k)) * np.exp(self._log_relief(k, wavenumber, side))
        near_pole = np.minimum(terms + 1, 4) / np.abs(a)
        return value, self._noise * (1 + np.abs(turn) / 8 + terms / np.abs(b) + near_pole)

    def _wavenumber(self, k: Complexes) -> Complexes:
        """Return the wavenumber in x of the waves that are scattered."""
        return k

    def _log_relief(self, k: Complexes, wavenumber: Complexes, side: Side) -> Floats:
        """Return the logarithm of b's noise over that of a value read off at the profile's end."""
        return np.zeros(k.shape)

    def _term_size(self, k: Floats) -> Floats:
        return self._masses.sum() / (2 * k)

    @cached_property
    def _growth(self) -> tuple[Floats, dict[Side, Floats]]:
        """Tabulate log(∫|q| exp(±2hy) dy / ∫|q| dy), less its final slope, against h."""
        heights = np.append(0, 2.0 ** np.arange(-4, 12, 0.25) / self.extent)
        shares = self._masses / self._masses.sum()
        tables = {}
        for side in Side:
            depth = self._end(side) - side * self._places
            tables[side] = np.log(np.exp(np.maximum(-2 * heights[:, None] * depth, -600)) @ shares)
        return heights, tables

    def _shortfall(self, decay: Floats, side: Side) -> Floats:
        heights, tables = self._growth
        return np.interp(decay, heights, tables[side])

    @cached_property
    def _roughness(self) -> dict[Side, float]:
        profile = self.scatterer
        inside = profile(profile.edges[[-1, 0]] * (1 - 1e-9))
        floor = profile.error + profile.sample_error
        return {side: abs(float(end)) + floor for side, end in zip(Side, inside, strict=True)}

    def log_bound(self, position: Floats, height: Floats, side: Side) -> tuple[Floats, Floats]:  # noqa: D102
        envelope = self.log_envelope(position)
        point = position + 1j * height
        wavenumber = self._wavenumber(point)
        decay = wavenumber.imag
        smooth = envelope + self._shortfall(decay, side)
        # Rounding, and whatever is rough about the ends, comes from as far out as the profile goes.
        k = np.hypot(position, height) + 1 / self.extent
        rough = np.minimum(envelope, np.log(self._roughness[side] / (4 * k**2) + TINY))
        growth = 2 * decay * self._end(side)
        noise = np.log(self._noise * self._term_size(k)) + self._log_relief(point, wavenumber, side)
        return np.maximum(smooth, rough) + growth, noise + growth

    def sample_envelope(self) -> tuple[Floats, Floats]:  # noqa: D102
        return self.jost.envelope()


def _weigh(profile: Profile) -> tuple[Floats, Floats]:
    """Return places and the mass of |q| about each."""
    widths = np.diff(profile.edges)[:, None]
    places = (profile.edges[:-1, None] + widths * CELL_FRACTIONS).ravel()
    masses = np.abs(profile(places)) * np.repeat(widths / len(CELL_FRACTIONS), len(CELL_FRACTIONS))
    starts = np.arange(0, len(places), 1 + len(places) // MOST_WEIGHTS)
    counts = np.diff(starts, append=len(places))
    return np.add.reduceat(places, starts) / counts, np.add.reduceat(masses, starts) + 1e-200
