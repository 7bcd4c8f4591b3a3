"""Many bracketed roots at once, by Chandrupatla's blend of bisection and inverse interpolation."""

from collections.abc import Callable

import numpy as np

from .._support.types import Floats, Indices
from . import _brackets

MAX_ITERATIONS = 200  # bisection alone would need about 60 for each bracket met here


def find_roots(
    function: Callable[[Floats, Indices], Floats],
    ends: tuple[Floats, Floats],
    values: tuple[Floats, Floats],
    resolution: float = 0.0,
) -> Floats:
    """Return a root in each bracket, to the last bit or to within `resolution`.

    `function(x, which)` evaluates the brackets numbered `which`; `values` are those at the `ends`.
    """
    a, b = ends
    brackets = np.array([a, b, *values, a + (b - a) / 2], float)
    roots, which, count = np.empty(len(a)), np.arange(len(a)), len(a)
    with np.errstate(all="ignore"):  # a value that is not finite falls back on bisection
        for _ in range(MAX_ITERATIONS):
            if not count:
                break
            found = function(brackets[-1, :count], which[:count])
            count = _brackets.narrow(brackets, which, found, roots, resolution)
    return roots
