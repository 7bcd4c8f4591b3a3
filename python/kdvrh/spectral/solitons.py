"""The discrete spectrum."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._support.boundary import entry_point
from .._support.checks import finite_vector
from .._support.constants import MOST_SOLITONS
from .._support.frozen import Compared, brief
from .._support.types import Complexes, Floats

KAPPA_RANGE = (1e-50, 1e50)  # κ⁶ must not leave the range of a double


class Norming(NamedTuple):
    """c = 2κ exp(log_ratio + 2κ·origin), so a soliton far from zero loses no digits."""

    origin: Floats
    log_ratio: Floats
    kappa_error: Floats
    log_error: Floats


@entry_point
class Solitons(Compared):
    """Any number of solitons.

    Alone, each is ``2 κ² sech²(κ (x - position - 4 κ² t))``. Among others, or with radiation, each
    is displaced by whatever lies to its right.

    An index, a slice, a list of indices or a mask gives the `Solitons` that it picks, each with
    its own `position`; ``solitons[-1]`` is the tallest. Two are equal if `kappa` and `position`
    are.

    Parameters
    ----------
    kappa : array_like
        Distinct positive numbers; the eigenvalues are ``-κ²``. They are stored in ascending order.
    position : array_like, optional
        One for each κ; zero if neither this nor `log_c` is given.
    log_c : array_like, optional
        The logarithms of the norming constants, ``log 2κ + 2κ·position``, in place of `position`.

    Attributes
    ----------
    kappa : ndarray
    """

    kappa: Floats
    _norming: Norming

    def __init__(
        self, kappa: ArrayLike, position: ArrayLike | None = None, *, log_c: ArrayLike | None = None
    ) -> None:
        kappa = finite_vector("kappa", kappa)
        if position is not None and log_c is not None:
            raise TypeError("give position or log_c, not both; each determines the other")
        name, given = ("position", position) if log_c is None else ("log_c", log_c)
        zeros = np.zeros(len(kappa))
        values = zeros if given is None else finite_vector(name, given)
        if len(values) != len(kappa):
            raise ValueError(
                f"{name} has {len(values)} entries and kappa has {len(kappa)}; "
                "give one for each soliton"
            )
        order = np.argsort(kappa)
        kappa, values = _checked(kappa[order]), values[order]
        origin, ratio = (values, zeros) if log_c is None else (zeros, values - np.log(2 * kappa))
        self._set(kappa=kappa, _norming=Norming(origin, ratio, zeros, zeros))

    @property
    def position(self) -> Floats:
        """Where each soliton would be at t = 0 if it were alone."""
        return self._norming.origin + self._norming.log_ratio / (2 * self.kappa)

    @property
    def log_c(self) -> Floats:
        """The logarithms of the norming constants."""
        origin, log_ratio, _, _ = self._norming
        return np.log(2 * self.kappa) + log_ratio + 2 * self.kappa * origin

    def __len__(self) -> int:
        return len(self.kappa)

    def __getitem__(self, which: slice | ArrayLike) -> "Solitons":
        try:
            if isinstance(which, bool | np.bool_ | tuple | None):  # NumPy would add axes
                raise IndexError
            kept = np.unique(np.arange(len(self))[which])  # type: ignore[index]
        except IndexError:
            raise IndexError(
                f"{which!r} does not pick from {len(self)} solitons; give an index below that, a "
                "slice, a list of indices, or one Boolean for each"
            ) from None
        return solitons_from(self.kappa[kept], Norming(*(row[kept] for row in self._norming)))

    def __iter__(self) -> Iterator["Solitons"]:
        return (self[index] for index in range(len(self)))

    def __array__(self, dtype: object = None, copy: object = None) -> np.ndarray:
        # Each item is a sequence again, so NumPy would descend until it ran out of axes.
        whole = np.empty((), object)
        whole[()] = self
        return whole

    def _numbers(self) -> tuple[float, ...]:
        return (*self.kappa.tolist(), *self.position.tolist())

    def __repr__(self) -> str:
        return f"Solitons(kappa={brief(self.kappa)}, position={brief(self.position)})"


def norming_of(solitons: Solitons) -> Norming:
    """Return the norming constants in the form that keeps their digits, and their errors."""
    return solitons._norming


def solitons_from(kappa: Floats, norming: Norming) -> Solitons:
    """Build from ascending κ."""
    solitons = Solitons(kappa)
    solitons._set(_norming=norming)
    return solitons


def _checked(kappa: Floats) -> Floats:
    if len(kappa) > MOST_SOLITONS:
        raise ValueError(f"kappa has {len(kappa)} entries; the limit is {MOST_SOLITONS} solitons")
    if np.any(kappa <= 0):
        raise ValueError(f"kappa holds {kappa[0]:g}; every κ must be positive")
    if np.any((kappa < KAPPA_RANGE[0]) | (kappa > KAPPA_RANGE[1])):
        raise ValueError(f"kappa must lie in {KAPPA_RANGE}; change the units")
    repeats = kappa[1:][np.diff(kappa) == 0]
    if len(repeats):
        raise ValueError(f"kappa holds a repeated value, {repeats[0]:g}; the κ must be distinct")
    return kappa


def log_blaschke(kappa: Floats, k: Complexes) -> Complexes:
    """Return the logarithm of Π (k + iκ)/(k - iκ)."""
    if not len(kappa):
        return np.zeros_like(k)
    poles = 1j * kappa
    factors = (k[..., None] + poles) / (k[..., None] - poles)
    return np.log(np.abs(factors)).sum(axis=-1) + 1j * np.angle(factors).sum(axis=-1)
