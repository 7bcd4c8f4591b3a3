"""Linear complementarity in a box, by block pivoting."""

import numpy as np

from .._support.types import Floats, Indices

LOW, FREE, HIGH = range(3)
PATIENCE = 3  # steps without progress, after which only one unknown changes at a time
STEPS_PER_UNKNOWN = 4
SLACK = 1e-9  # relative; it keeps rounding from moving an unknown back and forth


def solve_in_box(
    matrix: Floats, rates: Floats, bounds: Floats, states: Indices
) -> tuple[Floats, Indices]:
    """Return v in [0, bounds] with r = matrix·v + rates ≥ 0 where v = 0, ≤ 0 at a bound, else 0.

    `states` is a guess at which of the three holds for each unknown, and is returned corrected.
    For a symmetric matrix, v minimizes ½ v·matrix·v + rates·v.
    """
    from scipy.linalg.lapack import dgesv  # NumPy's wrapper takes longer than so small a solve

    states = np.where((states == HIGH) & np.isinf(bounds), FREE, states)
    slack, fewest, patience = SLACK * (1 + np.abs(rates).max()), len(rates) + 1, PATIENCE
    ceilings = bounds + slack
    for _ in range(STEPS_PER_UNKNOWN * len(rates)):
        (free,) = (states == FREE).nonzero()
        v = np.where(states == HIGH, bounds, 0.0)
        if free.size:
            rows = matrix.take(free, 0)
            *_, v[free], singular = dgesv(rows.take(free, 1), -rates[free] - rows @ v)
            if singular:
                raise np.linalg.LinAlgError("the free unknowns of a box problem are not determined")
        pulled = (states - FREE) * (matrix @ v + rates) > slack  # away from its bound
        (wrong,) = (pulled | (v < -slack) | (v > ceilings)).nonzero()
        if not wrong.size:
            break
        fewest, patience = (len(wrong), PATIENCE) if len(wrong) < fewest else (fewest, patience - 1)
        changed = wrong if patience > 0 else wrong[-1:]
        states[changed] = np.where(pulled[changed], FREE, np.where(v[changed] < 0, LOW, HIGH))
    return np.clip(v, 0, bounds), states
