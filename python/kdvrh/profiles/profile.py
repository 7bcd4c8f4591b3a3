"""A profile as a compactly supported piecewise polynomial, from a callable or from samples."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._numerics.chebyshev import nodes, synthesis
from .._support.checks import finite_vector, real_array, tolerance
from .._support.messages import Message
from .._support.types import Floats
from . import _sums
from .functions import fit_located
from .noise import Noise
from .piecewise import NEGLIGIBLE, NODES, TERMS, Piecewise, peaks
from .samples import Samples, fit_samples, read_samples
from .survey import Function, survey

MAX_BREAKPOINTS = 10_000


@dataclass(frozen=True, eq=False, repr=False)
class Profile:
    """A piecewise polynomial in y = x - centre that is zero outside its edges.

    Attributes
    ----------
    centre : float
        About the median of √|q|, where tunnelling from the left and from the right balance.
    edges : ndarray
        The cells' edges, relative to `centre`.
    series : ndarray
        One row of Chebyshev coefficients for each cell.
    peaks : ndarray
        The largest |q| on each cell.
    error : float
        The largest distance from the callable, or from the spline through the samples.
    sample_error : float
        How well the samples determine the profile, at worst; zero for a callable.
    noise : Noise or None
        The same place by place, relative to `centre`, for samples of a decaying profile.
    """

    centre: float
    edges: Floats
    series: Floats
    peaks: Floats
    error: float
    sample_error: float
    noise: Noise | None = None

    def __post_init__(self) -> None:
        for array in (self.edges, self.series, self.peaks):
            array.flags.writeable = False

    def __reduce__(self) -> tuple[Any, ...]:
        return Profile, tuple(vars(self).values())

    @property
    def amplitude(self) -> float:
        """The largest |q|."""
        return float(self.peaks.max())

    def __call__(self, y: ArrayLike) -> Floats:
        """Return q at `centre + y`."""
        y = real_array("y", y)
        return _sums.evaluate(self.edges, self.series, y.ravel()).reshape(y.shape)

    def __repr__(self) -> str:
        lo, hi = self.centre + self.edges[[0, -1]]
        return (
            f"<Profile on [{lo:g}, {hi:g}]: {len(self.peaks)} cells, "
            f"amplitude {self.amplitude:g}, error {self.error + self.sample_error:.1e}>"
        )


def _balance_point(cells: Piecewise, heights: Floats) -> float:
    """Return the median of √|q|, rounded so that moving the edges there is usually exact."""
    widths = np.diff(cells.edges)
    points = nodes(NODES)
    weights = np.sqrt(1 - points**2) * (np.pi / (2 * NODES))
    if len(widths) < 1 << 16:
        heights = np.abs(cells.series @ synthesis(NODES)[:TERMS])
        mass = np.sqrt(heights) @ weights * widths
    else:
        mass = np.sqrt(heights) * widths
    total = np.concatenate([[0], np.cumsum(mass)])
    # Between two equal humps every point is a median; take the middle one.
    median = np.interp(total[-1] * np.array([0.499, 0.501]), total, cells.edges).mean()
    unit = 2.0 ** np.floor(np.log2(total[-1] / np.sqrt(heights.max()) / 64))
    return float(np.round(median / unit) * unit) + 0.0


def centred(
    cells: Piecewise,
    origin: float,
    sample_error: float,
    noise: Noise | None = None,
    centre: float | None = None,
) -> Profile:
    """Return cells that are measured from `origin` as a profile about some centre."""
    heights = peaks(cells.series)
    if not heights.any():
        return _zero()
    centre = origin + (_balance_point(cells, heights) if centre is None else centre)
    edges = cells.edges - (centre - origin)
    kept = np.diff(edges) > 0  # a sliver next to 0 can vanish in the shift
    edges = np.append(edges[:-1][kept], edges[-1])
    error = float(max(cells.errors.max(), NEGLIGIBLE * heights.max()))
    noise = noise and noise._replace(edges=noise.edges - (centre - origin))
    return Profile(centre, edges, cells.series[kept], heights[kept], error, sample_error, noise)


def _zero() -> Profile:
    return Profile(0.0, np.array([-1.0, 1.0]), np.zeros((1, TERMS)), np.zeros(1), 0.0, 0.0)


def read_breakpoints(breakpoints: ArrayLike | None) -> Floats:
    """Return the breakpoints in order, without repeats."""
    breaks = np.unique(finite_vector("breakpoints", () if breakpoints is None else breakpoints))
    if len(breaks) > MAX_BREAKPOINTS:
        raise ValueError(
            Message(
                "breakpoints has {count} entries, above the limit of {limit}; "
                "pass samples with {axis}= instead",
                count=len(breaks),
                limit=MAX_BREAKPOINTS,
            )
        )
    return breaks


def read_support(support: ArrayLike | None) -> tuple[float, float] | None:
    """Check a user's support."""
    if support is None:
        return None
    ends = finite_vector("support", support)
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise ValueError(f"support must be a pair (lo, hi) with lo < hi, but is {support}")
    return float(ends[0]), float(ends[1])


def read_data(
    q0: Callable[..., Any] | ArrayLike, x: ArrayLike | None, name: str
) -> Function | Samples:
    """Return a user's function, or samples with their grid."""
    if callable(q0):
        if x is not None:
            raise TypeError(
                f"x is the grid of samples, but {name} is callable; omit x, or pass {name}(x)"
            )
        return Function(q0, name)
    if x is None:
        raise TypeError(
            Message(
                "{data} is not callable, so it is taken as samples; pass their grid as {axis}=",
                data=name,
            )
        )
    return read_samples(q0, x, name)


def make_profile(
    q0: Callable[..., Any] | ArrayLike,
    x: ArrayLike | None = None,
    *,
    support: ArrayLike | None = None,
    breakpoints: ArrayLike | None = None,
    tol: float | None = None,
    name: str = "q0",
) -> Profile:
    """Represent a decaying profile by polynomials on cells.

    Parameters
    ----------
    q0 : callable or array_like
        A function of x, or its samples.
    x : array_like, optional
        The grid of the samples, ascending or descending.
    support : (float, float), optional
        An interval outside which the profile is taken to be zero.
    breakpoints : array_like, optional
        The positions of jumps and kinks.
    tol : float, optional
        The relative accuracy that is wanted from samples; by default, what they can support.
        A callable is always resolved to rounding.
    name : str
        What error messages call `q0`.
    """
    interval, breaks = read_support(support), read_breakpoints(breakpoints)
    tol = None if tol is None else tolerance(tol)
    function = read_data(q0, x, name)
    if isinstance(function, Samples):
        return centred(*fit_samples(function, interval, breaks, tol, name))
    if interval is not None:
        breaks = breaks[(breaks > interval[0]) & (breaks < interval[1])]
    found = survey(function, interval, breaks)
    if found is not None:
        return centred(fit_located(function, found, interval, breaks), 0.0, 0.0)
    if interval is None:
        raise ValueError(
            Message(
                "{data} could not be located: it is zero at every point tried. Pass "
                "support=(lo, hi) around it, or any support if it really is zero",
                data=name,
            )
        )
    return _zero()
