"""The continuous spectrum."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .._support.boundary import entry_point, warn
from .._support.checks import AccuracyWarning, complex_array, positive_number
from .._support.frozen import Recorded
from .._support.types import Complexes, Floats
from .solitons import log_blaschke
from .sources.interface import TINY, ReflectionSource

BATCH = 1 << 14  # values of k at a time, which bounds the temporary arrays
CONTINUED_TOLERANCE = 1e-10  # of ρ and T off the real axis


@entry_point
class Radiation(Recorded):
    """The dispersive part of a solution, given by its reflection coefficient ρ(k).

    `kdvrh.scatter` makes one from a profile. This constructor takes a formula.

    Parameters
    ----------
    reflection : callable
        ρ as a function of complex k. It must be analytic near the real axis, where it has
        ``ρ(-k) = conj ρ(k)``, ``|ρ| < 1`` away from zero, and decays. It is tabulated here and is
        not called again.
    """

    _source: ReflectionSource

    def __init__(self, reflection: Callable[[Complexes], ArrayLike]) -> None:
        if not callable(reflection):
            raise TypeError(
                f"reflection must be a function of k, not {type(reflection).__name__}; "
                "for samples of a profile, use kdvrh.scatter"
            )
        from .sources.formulas import tabulate  # on first use, for the sake of the import's time

        self._set(_source=tabulate(reflection))

    def reflection(self, k: ArrayLike) -> Complexes:
        """Return the reflection coefficient ρ(k).

        Parameters
        ----------
        k : array_like
            Real or complex.

        Returns
        -------
        ndarray of complex, with the shape of `k`

        Warns
        -----
        AccuracyWarning
            If k is so far from the real axis that ρ errs by 1e-10 of its size. Rounding in a
            profile's tails grows like ``exp(2 |Im k| · half-width)``.
        """
        source = self._source

        def moved(s: Complexes) -> Complexes:
            return np.exp(-2j * source.centre * source.wavenumbers(s)[1])

        def relative_error(s: Complexes, rho: Complexes) -> Floats:
            size = np.abs(moved(s))
            return (
                source.doubt(s)[0]
                * size
                / (np.maximum(np.abs(rho), source.envelope.bound[0] * size) + TINY)
            )

        return _elementwise("ρ", lambda s: source.reflection(s) * moved(s), relative_error, k)

    def transmission(self, k: ArrayLike) -> Complexes:
        """Return the transmission coefficient T(k).

        Parameters
        ----------
        k : array_like
            Real or complex. For a profile's radiation, tapered or not, T has poles at that
            profile's iκ.

        Returns
        -------
        ndarray of complex, with the shape of `k`

        Warns
        -----
        AccuracyWarning
            As for `reflection`, but only below the real axis.
        """
        source = self._source

        def anywhere(s: Complexes) -> Complexes:
            below = s.imag < 0
            upper = np.where(below, -s, s)
            left, right = source.wavenumbers(s)
            moved = 1j * source.centre * (left - right)
            values = np.exp(
                source.log_outer(upper) + log_blaschke(source.bound_states, upper) + moved
            )
            if below.any():
                values[below] = source.tau(s[below]) / values[below]  # τ = T(k) T(-k)
            return values

        return _elementwise("T", anywhere, lambda s, _: (s.imag < 0) * source.doubt(s)[1], k)

    def taper(self, cutoff: float, width: float | None = None) -> "Radiation":
        """Return this radiation without its wavenumbers above `cutoff`.

        ρ is multiplied by an entire function that is 1 up to ``cutoff - width`` and 0 from `cutoff`
        on, both to rounding. Use it to keep radiation clear of a background's gaps.

        Parameters
        ----------
        cutoff : float
            The k from which ρ vanishes.
        width : float, optional
            The length of the transition; half of `cutoff` by default. A narrower one spreads the
            radiation further in x, which costs time.

        Returns
        -------
        Radiation
        """
        cutoff = positive_number("cutoff", cutoff)
        width = cutoff / 2 if width is None else positive_number("width", width)
        if self._source.bloch_background is not None:
            raise ValueError("the radiation of a bump on a background cannot be tapered")
        if self._source.threshold:
            raise ValueError("the radiation of a step cannot be tapered")
        if width > cutoff:
            raise ValueError(f"width is {width:g}; it cannot exceed cutoff, which is {cutoff:g}")
        from .sources.formulas import tapered

        return radiation_from(tapered(self._source, cutoff, width))

    def __repr__(self) -> str:
        source = self._source
        k, bound, _ = source.envelope
        end = k[np.count_nonzero(bound[:-1] > 1e-6)]
        return (
            f"<Radiation about x = {source.centre:.6g}, of width {source.width:.3g}, "
            f"with |ρ| under 1e-6 beyond k = {end:.3g}>"
        )


def source_of(radiation: Radiation) -> ReflectionSource:
    """Return what computes ρ."""
    return radiation._source


def radiation_from(source: ReflectionSource) -> Radiation:
    """Undo `source_of`."""
    radiation = Radiation.__new__(Radiation)
    radiation._set(_source=source)
    return radiation


def _elementwise(
    name: str,
    function: Callable[[Complexes], Complexes],
    relative_error: Callable[[Complexes, Complexes], Floats],
    k: ArrayLike,
) -> Complexes:
    points = complex_array("k", k)
    finite = np.flatnonzero(np.isfinite(points))
    values = np.full(points.shape, complex(np.nan, np.nan))
    errors = np.zeros(points.shape)
    with np.errstate(all="ignore"):  # a pole gives infinity, as in NumPy's own functions
        for start in range(0, len(finite), BATCH):
            batch = finite[start : start + BATCH]
            values.flat[batch] = function(points.flat[batch])
            if (off := batch[points.flat[batch].imag != 0]).size:
                errors.flat[off] = relative_error(points.flat[off], values.flat[off])
    if not np.all(errors <= CONTINUED_TOLERANCE):
        at = int(np.argmax(errors))
        warn(
            f"the estimated relative error of {name} is {np.fmin(errors.flat[at], 1):.2g} at "
            f"k = {points.flat[at]:.6g}, where the rounding in the profile's tails has grown; "
            "stay closer to the real axis",
            AccuracyWarning,
        )
    return values[()]
