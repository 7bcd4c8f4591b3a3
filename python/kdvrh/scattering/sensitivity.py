"""How the noise in a profile's samples moves its eigenvalues, to first order."""

from typing import NamedTuple

import numpy as np

from .._support.types import Complexes, Floats
from ..profiles.noise import Noise
from ..profiles.piecewise import TERMS
from .jost_solutions import Jost

STEP_PHASE = 0.3  # width·√|q| of a step, for the trapezoidal rule to follow ψ² to a few percent
# Noisy samples leave much more open than longer steps and shorter series do.
NOISY_PHASE, NOISY_TERMS = 0.6, 6


class Sensitivity(NamedTuple):
    """The mean place of each state in the centred coordinate, and the standard deviation of κ."""

    places: Floats
    deviations: Floats


def _densities(jost: Jost, kappa: Floats, slopes: Complexes) -> Floats:
    """Return ψ² at the edges, up to a factor: the product of the two Jost solutions."""
    psi, _, exponent = jost.trace(1j * kappa, slopes).real
    powers = exponent[0] + exponent[1]
    return np.abs(psi[0] * psi[1]) * 2 ** (powers - powers.max(axis=1, keepdims=True))


def sensitivity(jost: Jost, kappa: Floats, noise: Noise | None, noisy: bool) -> Sensitivity:
    """Carry `noise` to the states κ. A change δq moves κ² by its mean with the weight ψ²."""
    if not kappa.size:
        return Sensitivity(kappa, kappa)
    size = jost.profile.amplitude
    phase, terms = (NOISY_PHASE, NOISY_TERMS) if noisy else (STEP_PHASE, TERMS)
    fine = Jost(jost.profile, phase / np.sqrt(size), terms)
    edges = fine.edges
    bounds = np.concatenate([edges[:1], (edges[1:] + edges[:-1]) / 2, edges[-1:]])
    powers = np.zeros(len(edges))
    if noise:
        powers = np.diff(noise.integral((noise.deviations / size) ** 2 * noise.spacings, bounds))
    parts = []
    for batch in fine.batches(kappa):
        density = _densities(fine, batch, jost.entry_slopes(1j * batch))
        weights = density * np.diff(bounds)
        weights[:, [0, -1]] += density[:, [0, -1]] / (2 * batch[:, None])  # the tails outside
        norms = weights.sum(axis=1)
        deviations = size * np.sqrt(density**2 @ powers) / (2 * batch * norms)
        parts.append([weights @ edges / norms, deviations])
    return Sensitivity(*np.hstack(parts))
