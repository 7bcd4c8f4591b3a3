"""The reflection coefficient of a profile, evaluated from its Jost solutions."""

import numpy as np

from ..._support.frozen import cached_property
from ..._support.types import Complexes, Floats
from ...profiles.profile import Profile
from ...profiles.tails import Tail, taper, tapered
from ...scattering.envelope import Envelope
from ...scattering.jost_solutions import Jost
from ..solitons import Solitons, log_blaschke
from .interface import TINY, ReflectionSource, Side

JOST_NOISE = 1e-15  # relative to the size of the terms that make up a or b
CIRCLE_POINTS = 32  # a mean over a circle of a third of the distance to the axis is then exact
NEAR_POLE = 1e-2  # this close, relative to κ, a(k) and the Blaschke factor cancel too many digits
# Points of each cell at which |q| is weighed; the outer two stand for its ends.
CELL_FRACTIONS = np.array([1e-3, 0.25, 0.5, 0.75, 1 - 1e-3])
MOST_WEIGHTS = 512
HARMLESS_GROWTH = 100.0  # of b's error over that on the real axis
LOOK_BACK = 1.4  # a bound holds back to this fraction of its k, where the tail may be longer
CLEAR_OF_NOISE = 0.05  # a relative error under which a value of the jump is believed


class Scattered(ReflectionSource):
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
        self._set(jost=jost)
        # A slow tail has no second moment, and most k see little of it.
        core = (places < self._tails[1].ends[-1]) & (-places < self._tails[-1].ends[-1])
        self._set(
            scatterer=profile,
            poles=poles,
            centre=profile.centre,
            width=float(np.sqrt(np.average(places[core] ** 2, weights=masses[core]))),
            extent=float(np.abs(profile.edges).max()),
            amplitude=profile.amplitude,
            error=error,
            _places=places,
            _masses=masses,
        )

    @property
    def _tails(self) -> dict[int, Tail]:
        return self.jost.tails

    @cached_property
    def _tapered(self) -> dict[tuple[Side, int], Jost]:
        return {}

    def _coefficients(self, k: Complexes, side: Side) -> tuple[Complexes, Complexes, Floats]:
        """Return a, that side's b as it is read off at some distance, and the distance."""
        tail, column = self._tails[side], 1 if side is Side.RIGHT else 2
        whole, endings = self.jost.coefficients(k), tail.choose(k)
        a, b = whole[0], whole[column]
        for ending in np.unique(endings[endings > 0]).tolist():
            if (side, ending) not in self._tapered:
                profile = tapered(self.jost.profile, side, tail.ends[ending])
                self._tapered[side, ending] = Jost(profile)
            chosen = endings == ending
            shorter = self._tapered[side, ending].coefficients(k[chosen])
            b[chosen] = shorter[column] * shorter[0] / a[chosen]
        return a, b, tail.ends[endings]

    def _continued(self, k: Complexes, side: Side) -> tuple[Complexes, Complexes, Floats]:
        """Return a(k), b(±k), and the error that b gains by leaving the real axis."""
        a, b, end = self._coefficients(k, side)
        wavenumber = self._wavenumber(k)
        size = np.abs(k) + 1 / self.extent
        noise = self._noise * self._term_size(size) + self.scatterer.error / (4 * size**2)
        noise = noise * np.exp(self._log_relief(k, wavenumber, side))
        growth = np.maximum(np.exp(2 * wavenumber.imag * end) - HARMLESS_GROWTH, 0)
        return a, b * np.exp(-2j * wavenumber * end), noise * growth

    def reflection(self, k: Complexes) -> Complexes:  # noqa: D102
        below, zero = k.imag < 0, k == 0
        upper = np.where(zero, 1, np.where(below, -k, k))
        a, b, _ = self._continued(upper, Side.RIGHT)
        rho = b / a
        if below.any():  # a(k) a(-k) = 1 + b(k) b(-k)
            mirrored = self._continued(upper[below], Side.LEFT)[1]
            rho[below] = mirrored * a[below] / (1 + b[below] * mirrored)
        if zero.any():
            rho[zero] = self.jost.at_zero()[0]
        return rho

    def tau(self, k: Complexes) -> Complexes:  # noqa: D102
        upper = np.where(k.imag < 0, -k, k)
        right, left = (self._continued(upper, side)[1] for side in Side)
        return 1 / (1 + right * left)

    def doubt(self, k: Complexes) -> tuple[Floats, Floats]:  # noqa: D102
        upper = np.where(k.imag < 0, -k, k)
        (a, b, b_error), (_, mirrored, mirrored_error) = (self._continued(upper, s) for s in Side)
        inverse_tau = np.abs(1 + b * mirrored)
        of_tau = (np.abs(b) + b_error) * mirrored_error + np.abs(mirrored) * b_error
        of_tau /= inverse_tau
        below = np.abs(a) / inverse_tau * (mirrored_error + np.abs(mirrored) * of_tau)
        return np.where(k.imag < 0, below, b_error / np.abs(a)), of_tau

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
        a, b, end = self._coefficients(k, side)
        b = side * b + TINY
        wavenumber = self._wavenumber(k)
        turn = 2 * wavenumber * end
        value = np.log(b / a) - 1j * turn
        if side is Side.LEFT:
            value -= 2 * log_blaschke(self.poles.kappa, k)
        terms = self._term_size(np.abs(k)) * np.exp(self._log_relief(k, wavenumber, side))
        if len((tail := self._tails[side]).ends) > 1:  # its endings differ by what the fit leaves
            terms += (end < tail.ends[0]) * self.scatterer.error / (self._noise * np.abs(k) ** 2)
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
    def _growth(self) -> dict[tuple[Side, int], tuple[Floats, Floats]]:
        return {}

    def _shortfall(self, decay: Floats, side: Side, ending: int) -> Floats:
        """Return log(∫|q| exp(±2hy) dy / ∫|q| dy) at h = `decay`, less its final slope."""
        if (side, ending) not in self._growth:
            end = self._tails[side].ends[ending]
            shares = self._masses / self._masses.sum()
            if ending:
                shares = shares * taper(side * self._places, end)
            heights = np.append(
                0, 2.0 ** np.arange(-4, 12, 0.25) / (end if ending else self.extent)
            )
            depth = np.maximum(end - side * self._places, 0)
            weights = np.exp(np.maximum(-2 * heights[:, None] * depth, -600))
            self._growth[side, ending] = heights, np.log(weights @ shares)
        return np.interp(decay, *self._growth[side, ending])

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
        decay, tail = wavenumber.imag, self._tails[side]
        endings = tail.choose(position / LOOK_BACK + 1j * height)
        smooth = np.empty(point.shape)
        for ending in range(endings.min(), endings.max() + 1):
            smooth[endings == ending] = self._shortfall(decay[endings == ending], side, ending)
        # Rounding, and whatever is rough about the ends, comes from as far out as the profile goes.
        k = np.hypot(position, height) + 1 / self.extent
        rough = np.minimum(envelope, np.log(self._roughness[side] / (4 * k**2) + TINY))
        growth = 2 * decay * tail.ends[endings]
        noise = np.log(self._noise * self._term_size(k)) + self._log_relief(point, wavenumber, side)
        return np.maximum(envelope + smooth, rough) + growth, noise + growth

    def log_seen(self, k: Complexes, side: Side) -> Floats:  # noqa: D102
        # The bound takes every k to come from where |q| is large; a faint ripple far out does not.
        log_jump, noise = self.log_jump(k, side)
        if side is Side.LEFT:
            log_jump = log_jump + 2 * log_blaschke(self.poles.kappa, k)
        return np.where(noise < CLEAR_OF_NOISE, log_jump.real, -np.inf)

    @property
    def envelope(self) -> Envelope:  # noqa: D102
        return self.jost.envelope


def _weigh(profile: Profile) -> tuple[Floats, Floats]:
    """Return places and the mass of |q| about each."""
    widths = np.diff(profile.edges)[:, None]
    places = (profile.edges[:-1, None] + widths * CELL_FRACTIONS).ravel()
    masses = np.abs(profile(places)) * np.repeat(widths / len(CELL_FRACTIONS), len(CELL_FRACTIONS))
    starts = np.arange(0, len(places), 1 + len(places) // MOST_WEIGHTS)
    counts = np.diff(starts, append=len(places))
    return np.add.reduceat(places, starts) / counts, np.add.reduceat(masses, starts) + 1e-200
