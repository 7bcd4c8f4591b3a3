"""Reflection coefficients from formulas: a user's own, and the taper of another."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike

from ..._numerics.callables import Given, Vectorized
from ..._support.checks import complex_array
from ..._support.types import Complexes
from .interface import ReflectionSource
from .tabulated import Tabulated
from .taylor_discs import Function, cover

NEGLIGIBLE = 1e-17  # k²|ρ| against its peak
DECAYED = 1e-3  # k|ρ| must have fallen this far by the end of the survey
ROUNDING = 4e-16
SYMMETRY = 1e-9
PHASE_STEP = 1e-9  # relative; for the derivative of ρ, which gives its place in x
TAPER_SHARPNESS = 11.8  # erfc of half of this is rounding
SOURCE_NOISE = 4e-15  # of ρ, against its peak, where a table is made from another radiation
SURVEY = 2.0 ** np.arange(-30, 30, 1 / 128)  # finds any feature wider than 1 % of its k


class _Formula(Vectorized):
    def _from_result(self, points: Complexes, result: Given) -> Complexes | None:
        with suppress(TypeError, ValueError):
            return np.array(np.broadcast_to(complex_array(self.name, result), points.shape))
        return None

    def _from_results(self, points: Complexes, results: list[Given]) -> Complexes:
        values = np.empty(points.shape, complex)
        values[:] = results
        return values


def _survey(rho: Function) -> Complexes:
    """Sample ρ along the axis, and check what a reflection coefficient must satisfy."""
    values, mirror = rho(SURVEY + 0j), rho(-SURVEY + 0j)
    finite = np.isfinite(values) & np.isfinite(mirror)
    count = len(SURVEY) if finite.all() else int(np.argmin(finite))
    sizes = np.abs(values[:count]) * SURVEY[:count]
    # A formula may overflow, as sinh/cosh does, once its value no longer matters.
    if count < len(SURVEY) and (count == 0 or sizes[-1] > NEGLIGIBLE * sizes.max()):
        raise ValueError(f"reflection is not finite at k = {SURVEY[count]:.6g}; check the formula")
    values[count:] = mirror[count:] = 0
    peak = np.abs(values).max()
    if peak > 1 + SYMMETRY:
        worst = SURVEY[np.argmax(np.abs(values))]
        raise ValueError(
            f"|reflection| is {peak:.6g} at k = {worst:.6g}; it must be below 1 away from k = 0"
        )
    if np.abs(mirror - values.conj()).max() > SYMMETRY * peak:
        raise ValueError("reflection must have ρ(-k) = conj ρ(k) for real k, or q is not real")
    if sizes[-1] > DECAYED * sizes.max():
        raise ValueError("reflection does not decay faster than 1/k; multiply it by a Gaussian")
    return values


def tabulate(function: Callable[[Complexes], ArrayLike]) -> Tabulated:
    """Check, locate and tabulate a user's ρ."""
    rho = _Formula(function, "the value of reflection").probe
    try:
        rho(np.array([0.7 + 0.01j, 1.3]))
    except (TypeError, ValueError) as error:
        raise TypeError(f"reflection must take a complex k and return a number: {error}") from None
    with np.errstate(all="ignore"):  # the survey goes far enough for most formulas to overflow
        return _tabulate(rho)


def _tabulate(rho: Function) -> Tabulated:
    values = _survey(rho)
    sizes = np.abs(values)
    weights = sizes**2 * SURVEY
    if not weights.any():
        return Tabulated(cover(np.zeros_like, None, 0.0, 1.0, 1.0, lambda _: 0.0), 0.0, 0.0)
    live = weights > 1e-6 * weights.max()
    k = SURVEY[live]
    places = -np.angle(rho(k * (1 + PHASE_STEP) + 0j) / values[live]) / (2 * PHASE_STEP * k)
    centre = float(np.average(places, weights=weights[live]))
    typical = float(np.average(k, weights=weights[live]))
    effects = sizes * SURVEY**2
    last = min(int(np.flatnonzero(effects > NEGLIGIBLE * effects.max())[-1]) + 2, len(SURVEY) - 1)
    envelope = np.maximum.accumulate(sizes[::-1])[::-1]

    def noise(k: float) -> float:  # the formula's own phase is rounded
        phase = 2 * abs(centre) * (k + typical)
        floor = NEGLIGIBLE * effects.max() / (k + typical) ** 2
        return ROUNDING * phase * float(np.interp(k / 2, SURVEY, envelope)) + floor

    def centred(k: Complexes) -> Complexes:
        return rho(k) * np.exp(2j * centre * k)

    discs = cover(centred, None, SURVEY[last], typical, envelope[0], noise)
    rest = effects[np.searchsorted(SURVEY, discs.centres[-1]) :]
    return Tabulated(discs, centre, 2 * float(np.max(rest, initial=effects[-1])))


def tapered(source: ReflectionSource, cutoff: float, width: float) -> Tabulated:
    """Tabulate ρ times an entire step that falls from 1 to 0 over [cutoff - width, cutoff]."""
    from scipy.special import erfc

    def argument(k: Complexes) -> Complexes:
        # Each half of the even window is flat to rounding where the other takes over.
        folded: Complexes = np.where(k.real < 0, -k, k)
        return (folded - (cutoff - width / 2)) * (TAPER_SHARPNESS / width)

    def covered(k: Complexes) -> bool:
        return bool(np.all(np.abs(k.imag) <= source.compiled.ceiling(np.abs(k.real))))

    def rho(k: Complexes) -> Complexes:
        window: Complexes = erfc(argument(k)) / 2
        return window * source.reflection(k) if covered(k) else np.full_like(k, np.nan)

    def tau(k: Complexes) -> Complexes:
        removed = erfc(-argument(k)) / 2 * (1 + erfc(argument(k)) / 2)  # 1 - window²
        return source.tau(k) * (1 - removed) + removed

    peak = float(source.envelope.bound[0])
    radius = min(cutoff, 1 / source.width)
    noise = SOURCE_NOISE * max(peak, min(1.0, source.amplitude * source.width**2))
    return Tabulated(
        cover(rho, tau, cutoff, radius, max(peak, noise), lambda _: noise),
        source.centre,
        source.worst_error,
        source.bound_states,
    )
