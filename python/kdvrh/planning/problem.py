"""The Riemann-Hilbert problem of one solution: its data, and the exponent Θ."""

from typing import NamedTuple, TypeVar

import numpy as np

from .. import _core
from .._numerics.galilean import frame_speed
from .._support.frozen import cached_property
from .._support.types import Floats
from ..finite_genus.dispersion import Dispersion, clearances
from ..spectral import Background, Solitons
from ..spectral.background import dispersion_of, uncertainty_of
from ..spectral.solitons import norming_of
from ..spectral.sources.interface import ReflectionSource

TARGET_SHARE = 0.35  # of the tolerance, for plans; points between their probes may do worse
LOOSEST_TARGET = 1e-3  # of the amplitude; a coarser plan is no cheaper, and its estimate is poor
PATIENCE = 2.5  # a contour may have this many times the usual nodes, if they meet the tolerance
FAINT_SHARE = 0.01  # of κ²
FINEST_GOAL = 1e-14  # of the amplitude
CUTOFF_SHARE = 0.05  # of the target, for the ρ that lies beyond the last contour

Coordinate = TypeVar("Coordinate", float, Floats)


class RadiationData(NamedTuple):
    """The radiation as the compiled loops need it; cpp/src/planning/problem.hpp has the fields."""

    source: _core.Reflection
    envelope: _core.Envelope
    centre: float
    width: float
    extent: float
    amplitude: float
    uncentred: float
    poles: Floats
    obstacles: list[float]
    passable: int
    branches_at_zero: bool
    threshold: float
    low_side: int
    most_nodes: float


def _radiation_data(
    source: ReflectionSource, solitons: Solitons, most_nodes: float
) -> RadiationData:
    # A lens may pass above a soliton that is also a pole of ρ with the same residue: the two cancel
    # under it. It must pass below all others.
    poles, given = (
        np.array([each.kappa, *norming_of(each)[:2]]).T.tolist()
        for each in (source.poles, solitons)
    )
    same = [first == second for first, second in zip(poles, given, strict=False)]
    obstacles = sorted({kappa for kappa, _, _ in poles + given})
    return RadiationData(
        *(source.compiled, source.bounds, source.centre, source.width, source.extent),
        *(source.amplitude, source.uncentred, source.poles.kappa, obstacles),
        *([*same, False].index(False), source.branches_at_zero, source.threshold, source.low_side),
        most_nodes,
    )


def _gap_data(background: Background) -> tuple[Floats, float]:
    """Return the fields of the compiled GapData in rows, and p's residue."""
    if not background.genus:
        return np.empty((10, 0)), 0.0
    known, dispersion = uncertainty_of(background), dispersion_of(background)
    rows = [*background.gaps.T, background.phases, *clearances(background.gaps).T]
    rows += [dispersion.p_gaps, dispersion.w_gaps, known.phases]
    rows += [known.wavenumbers + 2 * dispersion.p_error, known.frequencies + 2 * dispersion.w_error]
    return np.array(rows), dispersion.p_residue


def background_plan(background: Background, accuracy: float) -> _core.Plan:
    """Return a plan that gives the waves of a background, less its level, to that accuracy."""
    gaps, residue = _gap_data(background)
    return _core.Problem(np.empty((5, 0)), gaps, None, residue, 0.0, None).background_plan(accuracy)


class RHProblem:
    """The three parts of a solution, and `target`, the absolute error to plan for."""

    def __init__(
        self,
        radiation: ReflectionSource | None,
        solitons: Solitons,
        background: Background,
        tol: float,
        amplitude: float,
        data_error: float,
    ) -> None:
        self.radiation = radiation if radiation and radiation.amplitude else None
        self.solitons, self.background = solitons, background
        self.amplitude, self.data_error = amplitude, data_error
        self.target = TARGET_SHARE * min(tol, LOOSEST_TARGET) * amplitude
        # A plan is finer than a loose tolerance needs, and is not worth seconds.
        self.most_nodes = _core.MOST_CONTOUR_NODES * (1 if tol > LOOSEST_TARGET else PATIENCE)
        self.background_only = self.radiation is None and not len(solitons)
        self.centre = radiation.centre if radiation else 0.0

    @property
    def dispersion(self) -> Dispersion:
        """The background's p and w; a computed background on its own never needs them."""
        return dispersion_of(self.background)

    @property
    def source(self) -> ReflectionSource:
        """The radiation, for code that runs only where there is some."""
        assert self.radiation is not None
        return self.radiation

    @cached_property
    def goal(self) -> float:
        """The accuracy of plans: the target, unless an added soliton is fainter than that.

        Such a soliton makes the system nearly singular, and it can change q by far more than its
        own height. A plan that does not resolve it misses that, and so does the plan's estimate.
        """
        own = self.source.poles.kappa.tolist() if self.radiation else []
        added = sorted(set(self.solitons.kappa.tolist()).difference(own))
        if not added or not (self.radiation or self.background.genus):
            return self.target
        return min(self.target, max(FAINT_SHARE * added[0] ** 2, FINEST_GOAL * self.amplitude))

    @cached_property
    def compiled(self) -> _core.Problem:
        """The same data for the compiled loops."""
        gaps, residue = _gap_data(self.background)
        displaced = self.background.genus and not self.background_only
        return _core.Problem(
            np.array([self.solitons.kappa, *norming_of(self.solitons)]),
            *(gaps, self.dispersion.transform if displaced else None, residue, self.amplitude),
            _radiation_data(self.radiation, self.solitons, self.most_nodes)
            if self.radiation
            else None,
        )

    @cached_property
    def front(self) -> list[float]:
        """The start and the speed of the x - centre at which the stationary point reaches zero."""
        return self.compiled.front()

    def cutoff(self, accuracy: float) -> float:
        """Return the k beyond which ρ does not matter."""
        return self.source.bounds.cutoff(CUTOFF_SHARE * accuracy)

    def moving(self, x: Coordinate, t: Coordinate) -> Coordinate:
        """Return x in the frame that moves with the level, which is that of the plans."""
        return x - frame_speed(self.background.level) * t
