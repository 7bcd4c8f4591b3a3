from collections.abc import Callable, Sequence

from ._support.types import Complexes, Floats, Indices

def kernels() -> str: ...
def eigen_version() -> str: ...

class Gap:
    def __init__(self, lower: float, upper: float, poles: Sequence[float], /) -> None: ...
    @staticmethod
    def choose_poles(
        width: float, left: float, right: float, accuracy: float, fewest: int, /
    ) -> list[float]: ...
    def nodes(self) -> tuple[Floats, Complexes]: ...
    def dual_nodes(self) -> tuple[Floats, Complexes]: ...
    def weights(self) -> Floats: ...
    def rows(self, anchors: Floats, offsets: Complexes, /) -> Complexes: ...

class Steps:
    def __init__(self, series: Floats, terms: Indices, widths: Floats, /) -> None: ...
    def sweep(
        self, k: Complexes, starts: Complexes, scaled: bool, mirrored: bool, every_edge: bool, /
    ) -> Complexes: ...

class GapTransform:
    def __init__(self, gaps: Sequence[Gap], p: Floats, w: Floats, /) -> None: ...
    def __call__(self, anchor: float, offsets: Complexes, /) -> Complexes: ...

class Envelope:
    def __init__(self, k: Floats, bound: Floats, local: Floats, /) -> None: ...
    def log_bound(self, k: float, /) -> float: ...
    def truncation_error(self, k: float, /) -> float: ...
    def cutoff(self, error: float, /) -> float: ...

class Reflection:
    def log_outer(self, k: Complexes, /) -> Complexes: ...
    def log_jump(self, k: Complexes, side: int, /) -> tuple[Complexes, Complexes]: ...
    def ceiling(self, position: Floats, /) -> Floats: ...

class Scattered(Reflection):
    def __init__(self, profile: object, /) -> None: ...
    def read(
        self, k: Complexes, side: int, /
    ) -> tuple[Complexes, Complexes, Floats, Floats, Complexes, Floats]: ...
    def split(self, side: int, edge: int, place: float, /) -> list[Reflection]: ...
    def shortfall(self, decay: Floats, /) -> Floats: ...

class BlochScattered(Scattered):
    def __init__(
        self,
        profile: object,
        coefficients: Callable[[Complexes, int], Complexes],
        gaps: GapTransform,
        edges: Floats,
        gap_poles: Floats,
        lift: float,
        highest_integrated: float,
        steepest_read: float,
        /,
    ) -> None: ...

class StepScattered(Scattered):
    def __init__(self, profile: object, threshold: float, low_side: int, /) -> None: ...

class Continued(Reflection):
    def __init__(
        self, source: Reflection, left: Sequence[object], right: Sequence[object], /
    ) -> None: ...

class Tabulated(Reflection):
    def __init__(
        self, discs: object, stride: float, ceiling: float, near_zero: float, /
    ) -> None: ...
    def rho(self, k: Complexes, /) -> Complexes: ...
    def log_tau(self, k: Complexes, /) -> Complexes: ...

MOST_CONTOUR_NODES: float
NEGLIGIBLE_SHARE: float
HOPELESS: float
SLIDE_MEMBERS: int
ZOOMS: int

class Problem:
    def __init__(
        self,
        solitons: Floats,
        gaps: Floats,
        transform: GapTransform | None,
        p_residue: float,
        amplitude: float,
        radiation: object,
        /,
    ) -> None: ...
    def exponents(self, anchor: float, offsets: Complexes, /) -> Complexes: ...
    def slopes(self, k: float, /) -> list[float]: ...
    def front(self) -> list[float]: ...
    def stationary_point(self, x: float, t: float, /) -> float: ...
    def reach(self) -> float: ...
    def background_plan(self, accuracy: float, /) -> Plan: ...

class Corners:
    x: list[float]
    t: list[float]

class Cell:
    zoom: int
    end_time: float
    first_time: float
    last_time: float
    low: float
    high: float
    early: bool
    key: tuple[float, ...]
    def part(self, parts: float, share: float, /) -> Cell: ...

class Tiling:
    def __init__(self, problem: Problem, first_time: float, /) -> None: ...
    def corners(self, cell: Cell, /) -> Corners: ...

class Delta:
    def __init__(
        self,
        problem: Problem,
        inner: int,
        steps: Sequence[tuple[float, float, float]],
        anchors: Sequence[float],
        shield: object,
        accuracy: float,
        /,
    ) -> None: ...

class Lens:
    side: int
    strokes: list[list[complex]]
    nodes: float
    position: list[float]
    height: list[float]
    hidden: int
    exhausted: bool
    def __init__(
        self,
        problem: Problem,
        tile: Corners,
        side: int,
        accuracy: float,
        start: tuple[float, float],
        end: tuple[float, float],
        shielded: Delta | None,
        /,
    ) -> None: ...
    @staticmethod
    def through(side: int, corners: Complexes, density: float, /) -> Lens: ...

def tile_probes(tile: Corners, centre: float, /) -> list[list[float]]: ...

class PieceMaker:
    def __init__(
        self,
        problem: Problem,
        delta: Delta,
        lenses: Sequence[Lens],
        segments: Sequence[tuple[float, float, float]],
        gap_cuts: Sequence[Sequence[float]],
        truncation: float,
        /,
    ) -> None: ...
    def log_scalar(self, k: Complexes, /) -> Complexes: ...
    def slow_jump(self, side: int, k: Complexes, /) -> Complexes: ...
    def chi(self, k: float, /) -> float: ...
    def resolve(
        self,
        tile: Corners | None,
        probes: Sequence[Sequence[float]],
        accuracy: float,
        goal: float,
        rival: float,
        /,
    ) -> Resolved: ...

class Resolved:
    prepared: Plan
    error: float
    floor: float
    amplification: float
    def refined(self, extra: int, /) -> Plan: ...

class Slide:
    @staticmethod
    def make(
        problem: Problem,
        tiling: Tiling,
        cell: Cell,
        model: Resolved,
        own: Cell,
        truncation: float,
        /,
    ) -> Slide | None: ...
    def prepare(self, tile: Cell, /) -> Plan: ...

class Plan:
    size: int
    truncation: float
    exhausted: bool
    ill_conditioned: bool
    def pieces(self) -> list[tuple[int, float, int, Complexes]]: ...
    def solve(self, x: Floats, t: Floats, /) -> Floats: ...
    def field(
        self, x: float, t: float, anchor: float, offsets: Complexes, /
    ) -> tuple[Complexes, Complexes, list[bool], float]: ...
    def encode(self) -> bytes: ...

class Derivative:
    def __init__(
        self, dx: int, dt: int, band: tuple[float, float, float], speed: float, /
    ) -> None: ...
    @property
    def depth(self) -> int: ...
    @property
    def wavenumber(self) -> float: ...
    @property
    def scale(self) -> float: ...
    def from_series(self, rows: Floats, /) -> Floats: ...

class Engine:
    def __init__(
        self,
        tiling: Tiling | None,
        cache_bytes: int,
        level: float,
        data_error: float,
        retry_above: float,
        /,
    ) -> None: ...
    def evaluate(
        self,
        planner: object,
        x: Floats,
        t: Floats,
        velocity: float,
        threads: int,
        report: Callable[[int], None] | None,
        derivative: Derivative,
        /,
    ) -> tuple[Floats, Floats]: ...
    def derivative_at(
        self, x: float, t: float, velocity: float, derivative: Derivative, /
    ) -> tuple[float, float] | None: ...
    def point(self, x: float, t: float, velocity: float, /) -> tuple[float, float] | None: ...
    def locate(self, planner: object, x: float, t: float, zoom: int, /) -> Cell: ...
    def plan_at(self, planner: object, x: float, t: float, zoom: int, /) -> Plan: ...
    def kept_plans(self) -> list[Plan]: ...

class ExportedSolution:
    def __init__(self, contents: bytes, /) -> None: ...
    def derivative(self, dx: int, dt: int, /) -> ExportedSolution: ...
    def tolerance(self) -> float: ...
    def evaluate(
        self, x: Sequence[float], t: Sequence[float], threads: int, /
    ) -> list[tuple[float, float]]: ...

class Curve:
    @staticmethod
    def segment(start: complex, end: complex, /) -> Curve: ...
    @staticmethod
    def ray(start: complex, angle: float, length: float, /) -> Curve: ...
    @staticmethod
    def arc(center: complex, radius: float, start: float, end: float, /) -> Curve: ...
    @staticmethod
    def ellipse(center: complex, a: float, b: float, angle: float, /) -> Curve: ...
    def reversed(self) -> Curve: ...
    def trace(self, fractions: Sequence[float], /) -> tuple[Complexes, Complexes]: ...
    def project(self, z: Complexes, /) -> tuple[Complexes, Complexes]: ...

class RhpSolution:
    def evaluate(self, z: Complexes, both_sides: bool, /) -> Complexes: ...
    def coefficient(self, order: int, /) -> Complexes: ...
    def coefficient_error(self, order: int, /) -> float: ...
    def error(self) -> float: ...
    def status(self) -> int: ...
    def warning(self) -> str: ...
    def points(self) -> int: ...

def solve_rhp(
    curves: Sequence[Curve],
    sample: Callable[[int, Complexes], Complexes],
    poles: Complexes,
    matrices: Complexes,
    at_infinity: Complexes,
    tol: float,
    max_unknowns: int,
    /,
) -> RhpSolution: ...
