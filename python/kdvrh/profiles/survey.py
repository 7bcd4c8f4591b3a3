"""Call a user's function safely, and find where on the line it is not negligible."""

from functools import cache
from typing import NamedTuple

import numpy as np

from .._numerics.callables import Given, Vectorized
from .._support.checks import real_array
from .._support.messages import Message
from .._support.types import Floats
from .._support.unwrap import unwrapped
from .piecewise import NEGLIGIBLE

OCTAVES = (-30, 36)  # the search covers 1e-9 < |x| < 7e10
PER_OCTAVE = 48  # probes 1.5 % apart; the tails of a hump show from much further than its width
EVEN_PROBES = 2048  # across a given support, and again across the one that was found
IRRATIONAL = 0.381966011250105  # keeps probes off the round numbers where formulas have 0/0
ZOOMS, ZOOM_PROBES, MAX_SUSPECTS = 4, 32, 256  # the closer look at a faint, isolated maximum
# A tail that takes this many times further to fall to rounding than to its square root is no
# faster than about 1/x², for which the scattering problem is not defined.
SLOWEST_DECAY = 3000
UNDECAYED = (
    "{data} does not decay, or no faster than 1/{axis}²: it is {height:.3g} at "
    "{axis} = {place:.3g}. {subtract_level}, {use_step}, {use_periodic} for periodic data, "
    "or {pass_support} to cut it off"
)


class Function(Vectorized):
    """A user's profile as a map from arrays to arrays, with NaN where it overflows."""

    def __call__(self, x: Floats) -> Floats:
        """Return the values at `x`, which must be finite."""
        values = self.probe(x)
        self.require_finite(x, values)
        return values

    def require_finite(self, x: Floats, values: Floats) -> None:
        """Refuse NaN and infinity."""
        if not np.isfinite(values).all():
            (bad,) = np.nonzero(~np.isfinite(values.ravel()))
            i = bad[np.argmin(np.abs(x.flat[bad]))]
            raise ValueError(
                Message(
                    "{data} is {height} at {axis} = {place:g}; make it finite there, "
                    "or {pass_support} to say where it applies",
                    data=self.name,
                    height=values.flat[i],
                    place=x.flat[i],
                )
            )

    def _from_result(self, points: Floats, result: Given) -> Floats | None:
        result = unwrapped(f"{self.name}(x)", result)
        return self._checked(points, result) if np.ndim(result) else None

    def _from_results(self, points: Floats, results: list[Given]) -> Floats:
        def plain(value: Given) -> Given:  # mpmath, decimal and fractions have their own types
            value = unwrapped(f"{self.name}(x)", value)
            foreign = np.asarray(value).dtype == object and hasattr(value, "__float__")
            return float(value) if foreign else value

        return self._checked(points, list(map(plain, results)))

    def _checked(self, points: Floats, result: Given) -> Floats:
        values = real_array(f"{self.name}(x)", result)
        if values.shape != points.shape:
            raise ValueError(
                Message(
                    "{data} returned shape {shape} for {count} points; it must return one number "
                    "for each {axis}",
                    data=self.name,
                    shape=values.shape,
                    count=points.size,
                )
            )
        return values


class Survey(NamedTuple):
    """An interval outside which a function is negligible, and its values at points inside."""

    lo: float
    hi: float
    x: Floats
    values: Floats


def spread(lo: float, hi: float, count: int) -> Floats:
    """Return evenly spaced points strictly inside an interval."""
    return lo + (hi - lo) / count * (np.arange(count, dtype=float) + IRRATIONAL)


@cache
def geometric_probes() -> Floats:
    """Return the points at which the whole line is first searched."""
    outward = 2 ** spread(*OCTAVES, PER_OCTAVE * (OCTAVES[1] - OCTAVES[0]))
    return np.concatenate([-outward[::-1], outward])


def _with(function: Function, x: Floats, values: Floats, more: Floats) -> tuple[Floats, Floats]:
    x, first = np.unique(np.concatenate([x, more.ravel()]), return_index=True)
    return x, np.concatenate([values, function.probe(more).ravel()])[first]


def _size(values: Floats) -> Floats:
    return np.where(np.isfinite(values), np.abs(values), 0)


def _zoom(function: Function, x: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Look closer at maxima that tower over a neighbour: they may be the foot of a narrow hump."""
    for _ in range(ZOOMS):
        size = _size(values)
        middle, before, after = size[1:-1], size[:-2], size[2:]
        (suspects,) = np.nonzero(
            (middle > before) & (middle >= after) & (middle / 8 > np.minimum(before, after))
        )
        if not suspects.size:
            break
        suspects = suspects[np.argsort(-middle[suspects])[:MAX_SUSPECTS]]
        more = x[suspects, None] + np.outer(
            x[suspects + 2] - x[suspects], spread(0, 1, ZOOM_PROBES)
        )
        x, values = _with(function, x, values, more)
    return x, values


def _extent(values: Floats, level: float) -> tuple[int, int]:
    """Return the first and last index where the values exceed `level` times their largest."""
    size = _size(values)
    (large,) = np.nonzero(size > level * size.max())
    return int(large[0]), int(large[-1])


def _require_decay(complaint: str, name: str, x: Floats, values: Floats) -> None:
    first, last = _extent(values, NEGLIGIBLE)
    inner_first, inner_last = _extent(values, np.sqrt(NEGLIGIBLE))
    inner = x[min(inner_last + 1, len(x) - 1)] - x[max(inner_first - 1, 0)]
    if first == 0 or last == len(x) - 1 or x[last] - x[first] > SLOWEST_DECAY * inner:
        far = first if -x[first] > x[last] else last
        raise ValueError(
            Message(
                complaint,
                data=name,
                height=values[far],
                place=x[far],
            )
        )


def survey(
    function: Function,
    support: tuple[float, float] | None,
    breaks: Floats,
    complaint: str = UNDECAYED,
) -> Survey | None:
    """Locate a function; None means that it is zero at every point tried."""
    x = geometric_probes()
    marks = breaks
    if support is not None:
        x = np.concatenate([x[(x > support[0]) & (x < support[1])], spread(*support, EVEN_PROBES)])
        marks = np.concatenate([support[:1], breaks, support[1:]])
    between = marks[:-1, None] + np.outer(np.diff(marks), spread(0, 1, 4))
    x = np.unique(np.concatenate([x, between.ravel()]))
    x, values = _zoom(function, x, function.probe(x))
    if not _size(values).any():
        function.require_finite(x, values)
        return None
    if support is None:
        _require_decay(complaint, function.name, x, values)

    def bounds() -> tuple[float, float]:
        first, last = _extent(values, NEGLIGIBLE)
        lo, hi = support or (x[0], x[-1])
        return x[first - 1] if first else lo, x[last + 1] if last + 1 < len(x) else hi

    x, values = _with(function, x, values, spread(*bounds(), EVEN_PROBES))
    lo, hi = bounds()
    inside = (x >= lo) & (x <= hi)
    # Beyond this, a formula such as sinh/cosh² may overflow harmlessly.
    function.require_finite(x[inside], values[inside])
    return Survey(float(lo), float(hi), x[inside], values[inside])
