"""Bound states: counted by Sturm's oscillation theorem, then refined one to a bracket."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._numerics.roots import find_roots
from .._support.constants import EPSILON, MOST_SOLITONS
from .._support.types import Floats, Indices
from .jost_solutions import Jost

COMPLEX_STEP = 2.0**-80  # relative; a(iκ + h) then holds a'(iκ) with no cancellation
SEPARATION = 8  # two κ closer than this many times their error cannot be told apart


@dataclass(frozen=True, eq=False)
class BoundStates:
    """The eigenvalues -κ² of a profile and its norming constants, in the centred coordinate.

    The errors are absolute. They cover rounding and `Profile.error`, but not the samples' own.
    """

    kappa: Floats
    log_c: Floats
    kappa_error: Floats
    log_c_error: Floats

    def __post_init__(self) -> None:
        for array in vars(self).values():
            array.flags.writeable = False

    def __reduce__(self) -> tuple[Any, ...]:
        return BoundStates, tuple(vars(self).values())


def _inseparable(kappa: float) -> ValueError:
    return ValueError(
        f"the profile has two solitons whose κ = {kappa:.15g} agree to rounding, as happens for "
        "equal humps far apart. Scatter the humps one at a time, or make them differ slightly"
    )


def _isolate(jost: Jost) -> tuple[Floats, Floats]:
    """Return a grid of κ with at most one state between neighbours, and `Jost.shoot` on it."""
    threshold = jost.threshold
    lowest = 0.0
    if threshold.resonant:  # start above a state that rounding alone may have bound
        lowest = 4 * threshold.noise / (abs(threshold.value) + 1 / abs(threshold.value))
    highest = 1.05 * np.sqrt(jost.peaks.max())  # κ² < max q, which the peaks can miss slightly
    kappa = np.linspace(lowest, highest, 17)
    shots = jost.shoot(kappa)
    if shots[2, 0] > MOST_SOLITONS:
        raise ValueError(
            f"the profile holds {shots[2, 0]:.0f} solitons, and the limit is {MOST_SOLITONS}. "
            "Check its units, or scatter a shorter part of it"
        )
    while True:
        (crowded,) = np.nonzero(shots[2, :-1] - shots[2, 1:] > 1)
        if not crowded.size:
            return kappa, shots
        lower, upper = kappa[crowded], kappa[crowded + 1]
        if (upper - lower <= 4 * EPSILON * upper).any():
            raise _inseparable(upper[np.argmin((upper - lower) / upper)])
        middle = (lower + upper) / 2
        kappa = np.insert(kappa, crowded + 1, middle)
        shots = np.insert(shots, crowded + 1, jost.shoot(middle), axis=1)


def _eigenvalues(jost: Jost) -> Floats:
    grid, (mantissa, exponent, count) = _isolate(jost)
    if (np.diff(count) > 0).any():
        raise _inseparable(grid[np.argmax(np.diff(count))])
    (lower,) = np.nonzero(np.diff(count))

    def rescaled(value: Floats, power: Floats, which: Indices) -> Floats:
        return value * 2 ** np.clip(power - exponent[lower[which]], -600, 600)

    def wronskian(kappa: Floats, which: Indices) -> Floats:
        value, power, _ = jost.shoot(kappa)
        return rescaled(value, power, which)

    upper = lower + 1
    at_upper = rescaled(mantissa[upper], exponent[upper], np.arange(len(lower)))
    # A grid point that is itself a root ends the bracket below it and must not end the one above.
    at_lower = np.where(mantissa[lower] == 0, -at_upper, mantissa[lower])
    return find_roots(wronskian, (grid[lower], grid[upper]), (at_lower, at_upper))


def _match(jost: Jost, kappa: Floats) -> tuple[Floats, Floats, Floats]:
    """Return log c, and the means of 1 and of |q| over the support with the weight ψ²/‖ψ‖².

    With ψ₋ = γψ₊, c = γ/(da/dκ). Each solution is right only until it should begin to decay,
    so γ is read where their product is largest.
    """
    step = COMPLEX_STEP * kappa
    k = step + 1j * kappa
    psi, beta, exponent = traces = jost.trace(k)
    excess = beta[0, :, -1] + beta[1, :, -1] * psi[0, :, -1]
    a = psi[0, :, -1] - excess / (2j * k)
    widths = np.diff(jost.edges)
    rows = np.arange(len(kappa))
    with np.errstate(divide="ignore"):
        log_derivative = np.log(np.abs(a.imag) / step)
    exponent[0] -= exponent[0, :, -1:].copy()  # to the scale of `a`
    log_size = jost.log_sizes(k, traces)
    log_product = log_size[0] + log_size[1]
    best = log_product.argmax(axis=1)
    log_ratio = log_size[0, rows, best] - log_size[1, rows, best]
    log_c = log_ratio - log_derivative + 2 * kappa * jost.edges[best] + jost.norming_shift(kappa)

    density = np.exp(np.minimum(log_product - log_derivative[:, None], 300))
    share = (density[:, 1:] + density[:, :-1]) / 2 * np.minimum(widths, 2 / kappa[:, None])
    inside = np.minimum(share.sum(axis=1), 1)
    return log_c, inside, share @ jost.peaks / np.maximum(share.sum(axis=1), 1)


def _match_in_batches(jost: Jost, kappa: Floats) -> Floats:
    return np.hstack([np.array(_match(jost, batch)) for batch in jost.batches(kappa)])


def find_bound_states(jost: Jost, error: float | None = None) -> BoundStates:
    """Find every bound state, in ascending order of κ; `error` replaces the profile's own."""
    kappa = _eigenvalues(jost) if jost.profile.amplitude else np.empty(0)
    if not kappa.size:
        return BoundStates(*np.empty((4, 0)))
    log_c, inside, mean_height = _match_in_batches(jost, kappa)

    # A change δq moves κ² by its mean with the weight ψ².
    rounding = EPSILON * (mean_height / kappa + kappa)
    error = jost.profile.error if error is None else error
    kappa_error = rounding + error * inside / (2 * kappa)
    gaps = np.diff(kappa)
    if (gaps < SEPARATION * rounding[1:]).any():
        raise _inseparable(kappa[np.argmin(gaps / rounding[1:])])

    # Rounding in κ puts c out of step with it, in inverse proportion to the next state's distance.
    # A change δq does not: all the data follow it together.
    nearest = np.minimum(np.append(gaps, np.inf), np.insert(gaps, 0, kappa[0]))
    shift = np.minimum(rounding, nearest / 4)
    moved = np.abs(_match_in_batches(jost, kappa + shift)[0] - log_c) * (rounding / shift)
    floor = 4 * EPSILON * (np.abs(log_c) + np.sqrt(len(jost.edges)))
    return BoundStates(
        kappa, log_c, kappa_error, moved + rounding / nearest + 2 * kappa_error / kappa + floor
    )
