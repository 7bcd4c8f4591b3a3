"""The errors that samples bring to their solitons.

Solitons carry them, so that they count wherever the solitons go. Beside their own noisy radiation
they are taken off again, since the estimate for that follows each soliton more closely.
"""

import numpy as np

from .._support.types import Floats
from .solitons import Norming, Solitons, norming_of, solitons_from
from .sources.interface import ReflectionSource
from .sources.scattered import Scattered

DEVIATIONS = 2.5  # an estimate from noise is this many standard deviations


def blurred(solitons: Solitons, drift: Floats) -> Solitons:
    """Return solitons whose κ are less certain by `drift`."""
    kappa, norming = solitons.kappa, norming_of(solitons)
    # log c holds 2κ times the soliton's distance from the centre, and a slowly varying rest.
    log_error = norming.log_error + (np.abs(norming.log_ratio) + 2) * drift / kappa
    return solitons_from(
        kappa, norming._replace(kappa_error=norming.kappa_error + drift, log_error=log_error)
    )


def with_noise(source: Scattered) -> Solitons:
    """Return a profile's solitons, with what its noise leaves open about them."""
    if not source.noisy:
        return source.poles
    return blurred(source.poles, DEVIATIONS * source.sensitivity.deviations)


def without_noise(source: ReflectionSource | None, solitons: Solitons) -> Solitons:
    """Undo `with_noise` for those of the solitons that came with this radiation."""
    if not (isinstance(source, Scattered) and source.noisy):
        return solitons
    _, given, own = np.intersect1d(solitons.kappa, source.poles.kappa, return_indices=True)
    rows, exact = np.array(norming_of(solitons)), np.array(norming_of(source.poles))
    rows[2:, given] = exact[2:, own]
    return solitons_from(solitons.kappa, Norming(*rows))
