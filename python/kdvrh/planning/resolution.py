"""How many nodes each piece gets.

The jump alone, at the tile's corners, gives a first count and shows what can be cut off. Solves at
the probe points then have the last word: a piece whose density is not resolved gets more.
"""

from typing import NamedTuple

import numpy as np

from .. import _core
from .._numerics.chebyshev import coefficient_bounds, unit_nodes
from .._support.types import Complexes
from ..spectral.solitons import log_blaschke
from .contours import MOST_CONTOUR_NODES
from .gap_panels import gap_panels
from .lenses import SMALL_JUMP
from .pieces import PieceMaker
from .plan import Kind, Piece, Plan
from .tiles import Tile

SMALLEST_SAMPLE = 48
LARGEST_PIECE = 160
FEWEST_NODES = 6
PIECE_SHARE = 0.15  # of the accuracy, for one piece of an ordinary contour
CUT_SHARE = 0.02  # of the accuracy, for what is cut from one end of a piece
NODE_SHARE = 0.002  # of the accuracy, for a node that the core leaves out
ALIASING, UNRESOLVED, SLOW_DECAY = (
    12.0,
    40.0,
    2.0,
)  # the core's terms, against the first coefficient
DENSITY_MARGIN = 1.5  # the density's last coefficients over the jump's; less would cost a round
WEAK_NEIGHBOURS = 30.0  # other gaps alone are seldom as singular as the a priori bound assumes
POLE_REACH = 24.0  # the longest piece, over the distance from its start to a soliton
WORTH_CUTTING = 0.85  # a piece is sampled again if less than this share of it is kept
MOST_HALVINGS = 40
MOST_ROUNDS = 12
HOPELESS = 1e7  # |Ψ|² at which a smaller tile or another shape is the only cure


class Stretch(NamedTuple):
    """A piece's extent and number of nodes. For a gap, `start` is its index."""

    kind: Kind
    start: complex
    end: complex
    size: int


class Resolved(NamedTuple):
    """A plan, its compiled form, and the worst that the probes saw."""

    plan: Plan
    system: _core.Collocation
    maker: PieceMaker
    error: float
    floor: float
    amplification: float
    exhausted: bool


def _integrands(maker: PieceMaker, piece: Piece, tile: Tile) -> tuple[Complexes, float]:
    """Return the jump's part in q for each corner, per length of contour, and its noise."""
    sign = -2j if piece.kind is Kind.LEFT_LENS else 2j
    exponent = piece.log_jump + sign * (np.outer(tile.x, piece.p) + np.outer(tile.t, piece.w))
    if piece.kind is Kind.LEFT_LENS:  # flips make this jump larger, and the other smaller
        shown = maker.problem.solitons.kappa[maker.deformation.hidden :]
        k = piece.anchor + piece.start + (piece.end - piece.start) * unit_nodes(len(piece.p))
        exponent += 2 * log_blaschke(shown, k)
    exponent.real = np.clip(exponent.real, -300, 300)
    values = 4 / np.pi * (piece.p_common + piece.p) * np.exp(exponent)
    if piece.kind is Kind.REAL_SEGMENT:  # the density also holds the diagonal of the jump
        diagonal = np.reshape(piece.shape, (2, -1))
        values = values * (diagonal[0] + diagonal[1]) / (1 + diagonal.min())
    rounding = np.abs(tile.x).max() * np.abs(piece.p) + np.abs(tile.t).max() * np.abs(piece.w)
    return values, float((np.abs(values) * (piece.noise + 1e-15 * rounding)).max())


def first_stretches(maker: PieceMaker, tile: Tile, accuracy: float) -> tuple[list[Stretch], float]:
    """Return the radiation's pieces as its jump alone suggests, and the effect of what was cut."""
    pending = [(kind, *stroke, 0) for kind, stroke in reversed(maker.deformation.strokes)]
    accuracy /= max(1, len(pending) / 4, maker.deformation.nodes / 200)
    stretches: list[Stretch] = []
    truncation, total = 0.0, 0
    kappa = maker.problem.solitons.kappa[maker.deformation.hidden :]
    while pending:
        kind, start, end, nodes, depth = pending.pop()
        size = SMALLEST_SAMPLE + 16 * int(nodes // 24)
        middle = (start + end) / 2
        halves = [(kind, *ends, nodes / 2, depth + 1) for ends in ((middle, end), (start, middle))]
        # The density has the solitons' poles, which the jump alone need not show.
        pole = np.abs(start - 1j * kappa).min(initial=np.inf)
        if kind is not Kind.REAL_SEGMENT and abs(end - start) > POLE_REACH * pole:
            cut = start + (end - start) * min(0.5, 0.8 * POLE_REACH * pole / abs(end - start))
            share = abs((cut - start) / (end - start))
            pending.append((kind, cut, end, nodes * (1 - share), depth))
            pending.append((kind, start, cut, nodes * share, depth))
            continue
        if size > LARGEST_PIECE:
            pending += halves
            continue
        piece = maker.straight(kind, start, end, size)
        values, noise = _integrands(maker, piece, tile)
        length, places = abs(end - start), unit_nodes(size)
        sizes = np.abs(values).max(axis=0)
        effects = sizes * np.sqrt(places * (1 - places)) * (np.pi * length / size)
        from_start, from_end = np.cumsum(effects), np.cumsum(effects[::-1])
        first, last = (
            int(np.searchsorted(sums, CUT_SHARE * accuracy)) for sums in (from_start, from_end)
        )
        wavenumbers = np.abs(piece.p_common + piece.p)
        large = np.flatnonzero(sizes > 10 * SMALL_JUMP * wavenumbers)
        if len(large):
            first, last = min(first, int(large[0])), min(last, size - 1 - int(large[-1]))
        if first + last >= size or total > 2 * MOST_CONTOUR_NODES:
            truncation += from_start[-1]
            continue
        low, high = places[first - 1] if first else 0.0, places[-last] if last else 1.0
        if high - low < WORTH_CUTTING and depth < MOST_HALVINGS:
            truncation += (from_start[first - 1] if first else 0) + (
                from_end[last - 1] if last else 0
            )
            kept = (start + (end - start) * low, start + (end - start) * high if last else end)
            pending.append((kind, *kept, nodes * (high - low), depth + 1))
            continue
        # This mirrors the core's estimate, with the jump standing in for the density.
        bounds = coefficient_bounds(values)
        degrees = np.arange(size)
        cancellation = ALIASING / (degrees + 2) ** 2 + UNRESOLVED * bounds / bounds[0]
        earlier = np.maximum(np.minimum(4 * (degrees + 2) // 5, degrees - 1) - 2, 0)
        cancellation += SLOW_DECAY * (bounds / bounds[earlier]) ** 3
        # What the finer sample has not resolved either is aliased in full, and unseen by the core.
        aliased = length * bounds[np.minimum(3 * (degrees + 2) // 2, size - 4)] * (bounds > noise)
        errors = DENSITY_MARGIN * length * bounds * np.minimum(cancellation, 3) + aliased
        enough = (errors <= PIECE_SHARE * accuracy) | (bounds <= noise)
        if enough[-4] or depth >= MOST_HALVINGS:
            count = max(FEWEST_NODES, int(np.argmax(enough)) + 2) if enough[-4] else size
            stretches.append(Stretch(kind, start, end, count))
            total += count
            truncation += aliased[count - 2]
        else:
            pending += halves
    return stretches, truncation


def _gap_stretches(maker: PieceMaker, accuracy: float) -> list[Stretch]:
    gaps = maker.problem.background.gaps
    slack = WEAK_NEIGHBOURS if maker.problem.background_only else 0.1
    stretches = []
    for index, (lower, upper) in enumerate(gaps.tolist()):
        if panels := gap_panels(maker.problem, maker.deformation, index):
            size = FEWEST_NODES + int(0.4 * np.log(maker.problem.amplitude / accuracy))
            stretches += [Stretch(Kind.GAP_PANEL, *panel, size) for panel in panels]
            continue
        # The error is quadratic in what the basis leaves out.
        relative = np.sqrt(accuracy / len(gaps) / ((upper - lower) * (upper + lower)))
        size = 1 if relative > 10 else len(maker.gap_poles(index, slack * relative, 1)) + 1
        stretches.append(Stretch(Kind.GAP, index, index, size))
    return stretches


def _build(maker: PieceMaker, stretch: Stretch) -> Piece:
    if stretch.kind is Kind.GAP:
        return maker.gap(int(stretch.start.real), stretch.size)
    return maker.straight(*stretch)


def _finer(stretch: Stretch, excess: float) -> list[Stretch]:
    """Return what replaces a stretch whose error is `excess` times its share."""
    digits = np.log10(excess)
    if stretch.kind is Kind.GAP:
        return [stretch._replace(size=stretch.size + 1 + int(stretch.size * min(digits, 8) / 12))]
    size = stretch.size + 2 + int(stretch.size * min(digits, 8) / 10)
    # Slow convergence on a long piece means a singularity, which halving deals with sooner.
    if size <= (LARGEST_PIECE if digits < 2 else LARGEST_PIECE // 2):
        return [stretch._replace(size=size)]
    middle = (stretch.start + stretch.end) / 2
    half = stretch._replace(size=stretch.size * 2 // 3)
    return [half._replace(end=middle), half._replace(start=middle)]


def resolve(
    maker: PieceMaker,
    tile: Tile | None,
    probes: list[tuple[float, float]],
    accuracy: float,
    goal: float,
) -> Resolved:
    """Build a plan to `accuracy` where |Ψ| is 1, and refine it until the probes meet `goal`."""
    problem, deformation = maker.problem, maker.deformation
    stretches, truncation = first_stretches(maker, tile, accuracy) if tile else ([], 0.0)
    truncation += deformation.truncation
    goal = max(goal, truncation / 4)  # finer pieces would be wasted
    stretches += _gap_stretches(maker, goal)
    solitons = maker.solitons()
    built: dict[Stretch, Piece] = {}
    best: Resolved | None = None
    idle = 0  # rounds in a row that gained nothing
    for _ in range(MOST_ROUNDS):
        size = sum(stretch.size for stretch in stretches) + len(problem.solitons)
        if size > _core.MOST_NODES:
            if best:
                return best._replace(exhausted=True)
            raise ValueError(
                f"this solution needs {size} nodes, and the limit is {_core.MOST_NODES}; "
                "loosen tol, or use fewer gaps or solitons"
            )
        built = {each: built.get(each) or _build(maker, each) for each in stretches}
        pieces = [*built.values(), *solitons]
        plan = maker.plan(pieces, NODE_SHARE * accuracy, truncation)
        system = _core.Collocation(plan)
        errors, floors, amplifications, shares = zip(
            *(system.probe(*at) for at in probes), strict=True
        )
        found = Resolved(
            plan,
            system,
            maker,
            max(errors),
            max(floors),
            max(amplifications),
            deformation.exhausted,
        )
        worst = np.max(shares, axis=0)[: len(stretches)]
        # Where the two formulas for q differ by more than the pieces admit to, all are suspect.
        unexplained = found.error - found.floor - truncation * found.amplification - goal / 4
        worst *= max(1, unexplained / (worst.sum() + 1e-300))
        # Rounding in the jumps shows in the coefficients too, and no resolution removes it.
        allowed = max(0.7 * goal, found.floor / 2)
        idle = idle + 1 if best and found.error > 0.7 * best.error else 0
        stalled = idle > (0 if found.error < 1e3 * allowed else 1)
        if best is None or found.error < best.error:
            best = found
        if not worst.sum() > allowed or stalled or found.amplification > HOPELESS:
            break
        share = allowed / np.count_nonzero(worst > allowed / len(worst))
        share = min(share, worst.max()) / 2
        stretches = [
            finer
            for stretch, error in zip(stretches, worst, strict=True)
            for finer in (_finer(stretch, error / share) if error > share else [stretch])
        ]
    assert best is not None
    return best
