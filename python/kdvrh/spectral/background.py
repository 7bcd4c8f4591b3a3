"""The finite-genus background."""

from collections.abc import Callable
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._numerics.galilean import frame_speed
from .._support.boundary import entry_point, shielded_within
from .._support.checks import either, finite_array, finite_number, finite_vector, positive_number
from .._support.frozen import Compared, brief, cached_property
from .._support.types import Floats
from .._support.unwrap import unwrapped
from ..finite_genus.abel import abel_map
from ..finite_genus.curve import Curve
from ..finite_genus.dispersion import Dispersion
from ..finite_genus.lengths import close_gaps, cnoidal_lengths, match_wavenumbers
from ..finite_genus.modes import Modes, WaveFamily

HIGHEST_GENUS = 1000
EDGE_RANGE = (1e-50, 1e50)  # k⁶ must not leave the range of a double


class Uncertainty(NamedTuple):
    """The errors of a background that was computed from something else."""

    value: float  # of q, everywhere
    phases: Floats
    wavenumbers: Floats
    frequencies: Floats


@entry_point
class Background(Compared):
    """A quasi-periodic wave train: a finite-genus solution with one phase for each gap.

    Call it as ``background(x, t)``. Two are equal if their gaps, phases and levels are. A computed
    one also keeps the widths of its bands to more digits, and those must agree too.

    Parameters
    ----------
    gaps : array_like, shape (genus, 2)
        The gaps (b, a) on the positive k axis, ascending and disjoint. A narrow gap is a sine wave
        of wavenumber a + b and amplitude a² - b².
    phases : array_like, optional
        One angle for each gap. With zeros, the default, every crest is at x = t = 0.
    level : float, optional
        The Galilean shift: the whole solution becomes ``level + q(x - 6·level·t, t)``.

    Attributes
    ----------
    gaps, phases : ndarray
    level : float
    """

    gaps: Floats
    phases: Floats
    level: float
    _uncertainty: Uncertainty  # of `gaps` and `phases`, for the planner
    _modes: Modes | None  # if the background was computed; on its own it is evaluated from these
    _solve: ClassVar[Callable[["Background"], Callable[..., Floats]]]  # see `evaluate_by`

    def __init__(
        self, gaps: ArrayLike, phases: ArrayLike | None = None, level: float = 0.0
    ) -> None:
        gaps = _checked(finite_array("gaps", gaps))
        zeros = np.zeros(len(gaps))
        phases = zeros if phases is None else finite_vector("phases", phases)
        if len(phases) != len(gaps):
            raise ValueError(
                f"phases has {len(phases)} entries for {len(gaps)} gaps; give one for each gap"
            )
        self._set(
            gaps=gaps,
            phases=phases,
            level=finite_number("level", level),
            _uncertainty=Uncertainty(0.0, zeros, zeros, zeros),
            _modes=None,
        )

    @classmethod
    def cnoidal(
        cls,
        height: float,
        wavelength: float | None = None,
        *,
        period: float | None = None,
        mean: float = 0.0,
        phase: float = 0.0,
    ) -> "Background":
        """Return a cnoidal wave.

        Parameters
        ----------
        height : float
            From trough to crest.
        wavelength, period : float
            Two names for the period in x; give one.
        mean : float, optional
            The mean of q over a wavelength.
        phase : float, optional
            At t = 0 there is a crest at ``x = -wavelength·phase/2π``.
        """
        height = positive_number("height", height)
        wavelength = positive_number(*either(wavelength=wavelength, period=period))
        mean, phases = finite_number("mean", mean), np.array([finite_number("phase", phase)])
        family = WaveFamily(cnoidal_lengths(height, wavelength))
        _checked(family.curve.gaps())
        level = mean - family.rates.mean
        modes = Modes.of(family, level)._replace(wavenumbers=np.array([2 * np.pi / wavelength]))
        return computed_background(modes, phases, level)

    @classmethod
    def from_dirichlet(
        cls, gaps: ArrayLike, points: ArrayLike, directions: ArrayLike, level: float = 0.0
    ) -> "Background":
        """Return the background with given Dirichlet data at x = t = 0.

        Parameters
        ----------
        gaps : array_like, shape (genus, 2)
        points : array_like
            One k in each gap, edges included. Its square is the Dirichlet eigenvalue μ, and
            ``q = level + Σ(2μ - a² - b²)``.
        directions : array_like
            +1 where the point rises as x increases, and -1 where it falls.
        level : float, optional
        """
        gaps = _checked(finite_array("gaps", gaps))
        points, directions = (
            finite_vector("points", points),
            finite_vector("directions", directions),
        )
        if not len(points) == len(directions) == len(gaps):
            raise ValueError(
                f"points and directions have {len(points)} and {len(directions)} entries for "
                f"{len(gaps)} gaps; give one of each for each gap"
            )
        lower, upper = gaps.T
        if (outside := (points < lower) | (points > upper)).any():
            j = int(np.argmax(outside))
            raise ValueError(
                f"points[{j}] is {points[j]}, outside its gap ({lower[j]}, {upper[j]}); "
                "give k, the square root of the eigenvalue"
            )
        if (np.abs(directions) != 1).any():
            raise ValueError(f"directions is {brief(directions)}; each must be +1 or -1")
        curve = Curve.from_gaps(gaps)
        angles = curve.gap_angles(
            (points - lower) * (points + lower), (upper - points) * (upper + points)
        )
        return cls(gaps, abel_map(curve, -directions * angles)[0], level)

    @shielded_within
    def __call__(
        self,
        x: ArrayLike,
        t: ArrayLike,
        *,
        dx: int = 0,
        dt: int = 0,
        threads: int | None = None,
        progress: bool = False,
    ) -> Floats:
        """Return the wave train at the points (x, t); the arguments are those of a `Solution`.

        This is ``Solution(background=background)(x, t)``, which also offers `tol` and `evaluate`.
        """
        return self._alone(x, t, dx=dx, dt=dt, threads=threads, progress=progress)

    def select(self, modes: ArrayLike) -> "Background":
        """Return the wave train that has only some of these modes.

        They keep their wavenumbers, amplitudes and phases, and q keeps its mean, so a periodic
        background stays periodic. Their frequencies and moduli change, as their interactions do.

        Parameters
        ----------
        modes : array_like
            The indices of the modes to keep, or a Boolean for each mode.
        """
        chosen = np.atleast_1d(unwrapped("modes", modes))
        if chosen.size and chosen.dtype.kind not in "biu":
            raise TypeError(f"modes must hold indices or Booleans, not {chosen.dtype}")
        try:
            kept = np.unique(np.arange(self.genus)[chosen if chosen.size else []])
        except IndexError:
            raise ValueError(
                f"modes does not fit a background of genus {self.genus}; give indices below that, "
                "or one Boolean for each mode"
            ) from None
        if len(kept) == self.genus:
            return self
        if not kept.size:
            return Background([], level=self.mean)
        if self._family.curve.thinning.any():
            raise ValueError(
                "this wave train is too long to select from; filter its record instead"
            )
        wavenumbers = self.wavenumbers[kept]
        family = WaveFamily(
            match_wavenumbers(close_gaps(self._family.curve.lengths, kept), wavenumbers)
        )
        level = self.mean - family.rates.mean
        selected = Modes.of(family, level)._replace(wavenumbers=wavenumbers)
        return computed_background(selected, self.phases[kept], level)

    @cached_property
    def _alone(self) -> Callable[..., Floats]:
        # Of a copy, since a cycle would keep the plans until the garbage is collected.
        return Background._solve(_with_phases(self, self.phases))

    @cached_property
    def _family(self) -> WaveFamily:
        return self._modes.family if self._modes else WaveFamily(Curve.from_gaps(self.gaps).lengths)

    @cached_property
    def _dispersion(self) -> Dispersion:
        return Dispersion(self.gaps)

    @property
    def genus(self) -> int:
        """The number of gaps."""
        return len(self.gaps)

    @property
    def wavenumbers(self) -> Floats:
        """The wavenumber of each phase, which is ``phase + wavenumber·x - frequency·t``."""
        return self._modes.wavenumbers.copy() if self._modes else 2 * self._dispersion.p_gaps

    @property
    def frequencies(self) -> Floats:
        """The angular frequency of each phase; it is negative for a wave that runs to the left."""
        if self._modes:
            return self._modes.frequencies.copy()
        return frame_speed(self.level) * self.wavenumbers - 2 * self._dispersion.w_gaps

    @property
    def amplitudes(self) -> Floats:
        """The amplitude a² - b² of each mode: half its height, if it were alone."""
        return self._family.curve.lengths[1::2].copy()

    @property
    def moduli(self) -> Floats:
        """The elliptic parameter m of each mode: near 0 for a sine wave, near 1 for solitons.

        It is the gap's share, in k², of itself and the band below it.
        """
        return self.amplitudes / (self.amplitudes + self._family.curve.lengths[::2])

    @property
    def mean(self) -> float:
        """The mean of q over x, which does not change with t."""
        return self.level + self._family.rates.mean

    def _numbers(self) -> tuple[float, ...]:
        lengths = self._modes.family.curve.lengths.tolist() if self._modes else []
        return (self.genus, self.level, *self.gaps.flat, *self.phases.flat, *lengths)

    def __repr__(self) -> str:
        return (
            f"Background(gaps={brief(self.gaps)}, phases={brief(self.phases)}, "
            f"level={self.level:.6g})"
        )


def evaluate_by(solve: Callable[[Background], Callable[..., Floats]]) -> None:
    """Say what turns a background into a function of (x, t).

    The solver is built on the spectral data, so it hands itself in rather than being imported.
    """
    Background._solve = solve


def background_from(
    gaps: Floats, phases: Floats, level: float, uncertainty: Uncertainty, modes: Modes | None
) -> Background:
    """Build from fields that are known to be sound."""
    background = Background.__new__(Background)
    background._set(gaps=gaps, phases=phases, level=level, _uncertainty=uncertainty, _modes=modes)
    return background


def computed_background(modes: Modes, phases: Floats, level: float) -> Background:
    """Build from modes, and count what the rounded edges of the gaps miss of them."""
    family = modes.family
    gaps, lengths = family.curve.gaps(), family.curve.lengths
    # Rounding moves the logarithm of a thin band, and with it the crests of its soliton.
    rounded = Curve.from_gaps(gaps).lengths
    thin = (np.abs(np.log(rounded / lengths))[::2] + family.curve.thinning).max(initial=0)
    own = Modes.of(family, level)
    uncertainty = Uncertainty(
        float(
            modes.error
            + modes.focus
            + np.sum((thin * lengths + 2 * np.abs(rounded - lengths))[1::2])
        ),
        np.zeros(len(gaps)),
        modes.wavenumber_errors
        + np.abs(modes.wavenumbers - own.wavenumbers)
        + thin * own.wavenumbers,
        modes.frequency_errors
        + np.abs(modes.frequencies - own.frequencies)
        + thin * np.abs(family.rates.frequencies),
    )
    return background_from(gaps, phases, level, uncertainty, modes)


def shifted(background: Background, shifts: Floats) -> Background:
    """Return the same wave train with `shifts` added to its phases."""
    phases = background.phases + shifts
    wrapped = np.where(np.abs(phases) <= np.pi, phases, np.angle(np.exp(1j * phases)))
    return _with_phases(background, wrapped)


def _with_phases(background: Background, phases: Floats) -> Background:
    result = Background.__new__(Background)
    result._set(**vars(background) | {"phases": phases})
    vars(result).pop("_alone", None)  # the other caches do not depend on the phases
    return result


def dispersion_of(background: Background) -> Dispersion:
    """Return p and w, which are computed at their first use."""
    return background._dispersion


def uncertainty_of(background: Background) -> Uncertainty:
    """Return what the rounded gaps and phases miss."""
    return background._uncertainty


def modes_of(background: Background) -> Modes | None:
    """Return the modes of a background that was computed, and None if its gaps were given."""
    return background._modes


def _checked(gaps: Floats) -> Floats:
    if gaps.size == 0:
        return gaps.reshape(0, 2)
    if gaps.ndim != 2 or gaps.shape[1] != 2:
        raise ValueError(f"gaps has shape {gaps.shape}; give a list of pairs, as in [(2.5, 2.54)]")
    if len(gaps) > HIGHEST_GENUS:
        raise ValueError(f"gaps has {len(gaps)} rows; the limit is genus {HIGHEST_GENUS}")
    for j, (lower, upper) in enumerate(gaps.tolist()):
        if not 0 < lower < upper:
            raise ValueError(f"gaps[{j}] is ({lower}, {upper}); a gap (b, a) needs 0 < b < a")
        if j and lower <= gaps[j - 1, 1]:
            raise ValueError(
                f"gaps[{j}] overlaps, touches or lies below gaps[{j - 1}]; "
                "give disjoint gaps in ascending order"
            )
    if gaps[0, 0] < EDGE_RANGE[0] or gaps[-1, 1] > EDGE_RANGE[1]:
        raise ValueError(f"gaps must lie in {EDGE_RANGE}; change the units")
    return gaps
