"""Problems built from a known solution, on every kind of contour."""

import warnings

import numpy as np
import pytest
from scipy.linalg import toeplitz
from scipy.special import iv, wofz

from kdvrh import AccuracyWarning, rhp


def stack(rows):
    entries = np.broadcast_arrays(*rows[0], *rows[1])
    return np.stack(entries, -1).reshape(*entries[0].shape, 2, 2).astype(complex)


def inner(z):
    return stack([[np.exp(z / 2), np.sin(z)], [0, 1]]) @ stack([[1, 0], [z**2 - 1j, 2]])


def outer(z, pole=0.1 + 0.05j):
    w = 0.3 / (z - pole)
    return stack([[1, w], [0, 1]]) @ stack([[1, 0], [2j * w + w**2, 1]])


def jump(z):
    return np.linalg.inv(outer(z)) @ inner(z)


def reverse_jump(z):
    return np.linalg.inv(jump(z))


def polygon(*corners):
    return [rhp.Segment(a, b, jump) for a, b in zip(corners, np.roll(corners, -1), strict=True)]


def on_ellipse(a, b, angle=0.0):
    return lambda t: np.exp(1j * angle) * (a * np.cos(t) + 1j * b * np.sin(t))


def unit(_):
    return np.eye(2)


def on_square(t):
    return np.exp(1j * t) / (np.abs(np.cos(t)) + np.abs(np.sin(t)))


def on_cap(t):
    z = np.exp(1j * t)
    return z / np.maximum(1, -2 * z.real)


CORNER = np.exp(2j * np.pi / 3)
CONTOURS = {
    "circle": ([rhp.Circle(0, 1, jump)], on_ellipse(1, 1)),
    "ellipse": ([rhp.Ellipse(0, 2, 0.7, jump, angle=0.4)], on_ellipse(2, 0.7, 0.4)),
    "tall ellipse": ([rhp.Ellipse(0, 0.6, 1.5, jump)], on_ellipse(0.6, 1.5)),
    "thin ellipse": ([rhp.Ellipse(0, 2, 0.2, jump)], on_ellipse(2, 0.2)),
    "whole arc": ([rhp.Arc(0, 1, 1, 1 + 2 * np.pi, jump)], on_ellipse(1, 1)),
    "square": (polygon(1, 1j, -1, -1j), on_square),
    "arc and chord": (
        [
            rhp.Arc(0, 1, -2 * np.pi / 3, 2 * np.pi / 3, jump),
            rhp.Segment(CORNER, CORNER.conjugate(), jump),
        ],
        on_cap,
    ),
    "crossed ellipse": (
        [rhp.Ellipse(0, 2, 0.7, jump, angle=0.4), rhp.Segment(-3j, 1 + 2j, unit)],
        on_ellipse(2, 0.7, 0.4),
    ),
}
# The multiples of π/12 include every corner and the points where panels meet.
ANGLES = np.concatenate([np.arange(24) * np.pi / 12, np.linspace(0.1, 6.2, 23)])


def worst_error(phi, boundary):
    z = boundary(ANGLES)
    plus, minus = phi.boundary_values(z)
    errors = [plus - inner(z), minus - outer(z)]
    errors += [phi(z * r) - inner(z * r) for r in (0, 0.5, 1 - 1e-4, 1 - 1e-12)]
    errors += [phi(z * r) - outer(z * r) for r in (1 + 1e-12, 1.01, 3, 1e8, 1e200)]
    return np.abs(errors).max(), np.abs(plus).max()


@pytest.mark.parametrize("tol", [1e-3, 1e-6, 1e-9, 1e-12])
@pytest.mark.parametrize("name", CONTOURS)
def test_the_error_is_below_its_estimate_and_that_below_tol(name, tol):
    contour, boundary = CONTOURS[name]
    phi = rhp.solve(contour, tol=tol)
    error, scale = worst_error(phi, boundary)
    assert error <= phi.error <= 1.1 * tol * scale


@pytest.mark.parametrize("name", CONTOURS)
def test_expansion_at_infinity(name):
    phi = rhp.solve(CONTOURS[name][0], tol=1e-12)
    z = np.exp(2j * np.pi * np.arange(64) / 64)
    for order in range(6):
        exact = np.mean(outer(z) * z[:, None, None] ** order, axis=0)
        error = np.abs(phi.coefficient(order) - exact).max()
        assert error <= phi.coefficient_error(order) + 1e-15 < 1e-9


@pytest.mark.parametrize(
    "piece",
    [
        rhp.Circle(0, 1, reverse_jump, clockwise=True),
        rhp.Ellipse(0, 1, 0.8, reverse_jump, clockwise=True),
        rhp.Arc(0, 1, 2 * np.pi, 0, reverse_jump),
    ],
)
def test_reversal_swaps_the_sides(piece):
    phi = rhp.solve(piece, tol=1e-12)
    plus, minus = phi.boundary_values(-1)
    np.testing.assert_allclose([plus, minus], [outer(-1), inner(-1)], atol=1e-11)
    np.testing.assert_allclose(phi(-1), plus, atol=0)
    np.testing.assert_allclose(phi.coefficient(1), [[0, 0.3], [0.6j, 0]], atol=1e-11)


@pytest.mark.parametrize("limit", [[1, 1], [[2, -1j]], [[1, 2], [3, 4e6]]])
def test_value_at_infinity(limit):
    phi = rhp.solve(polygon(1, 1j, -1, -1j), at_infinity=limit, tol=1e-12)
    np.testing.assert_allclose(phi(0.2j), limit @ inner(0.2j), rtol=1e-10)
    assert np.array_equal(phi(np.inf), limit)
    assert phi(np.full((3, 5), 2.0)).shape == (3, 5, *np.shape(limit))


@pytest.mark.parametrize(
    "other",
    [
        rhp.Circle(1.2, 0.8, unit),
        rhp.Ellipse(0.1j, 3, 0.5, unit, angle=1.0),
    ],
)
def test_crossing_curves_whose_jumps_do_not_commute(other):
    """Φ is the first curve's solution times a matrix that is constant inside the second."""
    factor = np.array([[1, 1], [-0.5, 2j]])
    a, b = (other.a, other.b) if isinstance(other, rhp.Ellipse) else (other.radius,) * 2

    def right(z):
        w = (z - other.center) * np.exp(-1j * getattr(other, "angle", 0))
        return np.where((np.hypot(w.real / a, w.imag / b) < 1)[..., None, None], factor, np.eye(2))

    second = rhp.Ellipse(other.center, a, b, factor, angle=getattr(other, "angle", 0))
    first = rhp.Ellipse(0, 1.3, 0.9, lambda z: np.linalg.inv(right(z)) @ jump(z) @ right(z))
    phi = rhp.solve([first, second], tol=1e-11)
    z = on_ellipse(1.3, 0.9)(ANGLES)
    np.testing.assert_allclose(phi(0.9 * z), inner(0.9 * z) @ right(0.9 * z), atol=1e-10)
    np.testing.assert_allclose(phi(1.1 * z), outer(1.1 * z) @ right(1.1 * z), atol=1e-10)


@pytest.mark.parametrize("contour", [polygon(1, 1j, -1, -1j), [rhp.Circle(0, 1, jump)]])
@pytest.mark.parametrize("constant", [[[0, 1], [1, 0]], [[-1, 0], [0, -1]], [[0, 1], [-1, 0]]])
def test_constant_jumps_far_from_the_identity(contour, constant):
    phi = rhp.solve([type(p)(**{**vars(p), "jump": constant}) for p in contour])
    np.testing.assert_allclose(phi([0.1, 2j]), [constant, np.eye(2)], atol=1e-10)


def gaussian(z):
    return [[1, np.exp(-(z**2))], [0, 1]]


@pytest.mark.parametrize(
    "line",
    [
        [rhp.Segment(-7, 7, gaussian)],
        [rhp.Segment(-900, 1100, gaussian)],
        [rhp.Ray(0, np.pi, gaussian, inward=True), rhp.Ray(0, 0, gaussian)],
        [rhp.Ray(-30, 0, gaussian)],
        [rhp.Ray(-7, 0, gaussian, length=14)],
    ],
)
def test_a_gaussian_on_the_line_gives_the_faddeeva_function(line):
    phi = rhp.solve(line, tol=1e-11)
    z = np.array([0, 0.3, 1 + 1e-9j, -2 + 1j, 6.5])
    np.testing.assert_allclose(phi(z)[:, 0, 1], wofz(z) / 2, atol=1e-11)
    plus, minus = phi.boundary_values(z.real)
    np.testing.assert_allclose((plus - minus)[:, 0, 1], np.exp(-(z.real**2)), atol=1e-11)


@pytest.mark.parametrize("distance", [1.0, 1e-2, 1e-4])
@pytest.mark.parametrize("curve", [rhp.Circle, lambda c, r, g: rhp.Ellipse(c, r, r / 2, g)])
def test_a_pole_close_to_the_contour(curve, distance):
    """Φ is 1 + N/(z - pole), times a constant inside the curve."""
    pole, constant = 1 + distance, np.array([[2, 1], [1j, 1]])
    nilpotent = distance * np.array([[2, -4], [1, -2]])
    phi = rhp.solve([curve(0, 1, constant), rhp.Residue(pole, nilpotent)], tol=1e-9)
    for z, factor in [(1 - distance / 2, constant), (0.2j, constant), (3, np.eye(2))]:
        exact = (np.eye(2) + nilpotent / (z - pole)) @ factor
        assert np.abs(phi(z) - exact).max() <= phi.error < 1e-7
    np.testing.assert_allclose(phi.coefficient(2), pole * nilpotent, atol=1e-9)
    assert np.isinf(phi(pole)).all()


def test_a_jump_with_square_roots_at_its_ends():
    phi = rhp.solve(rhp.Segment(-1, 1, lambda z: [[1, np.sqrt(1 - z * z)], [0, 1]]), tol=1e-5)
    z = np.array([0.5j, 1.001, -1 + 1e-3j, 1])
    exact = (np.sqrt(z - 1) * np.sqrt(z + 1) - z) / 2j
    assert np.abs(phi(z)[:, 0, 1] - exact).max() <= phi.error


@pytest.mark.parametrize(("center", "size"), [(0, 1e-20), (0, 1e20), (1000j, 1), (1, 1e-3)])
def test_units_do_not_matter(center, size):
    corners = center + size * np.array([1, 1j, -1, -1j, 1])
    sides = [
        rhp.Segment(*corners[i : i + 2], lambda z: jump((z - center) / size)) for i in range(4)
    ]
    phi = rhp.solve(sides, tol=1e-9)
    np.testing.assert_allclose(phi(center + 2 * size), outer(2), atol=1e-9)


@pytest.mark.parametrize("nearness", [1e-2, 1e-5, 1e-8, 1e-11])
@pytest.mark.parametrize("tol", [1e-5, 1e-10])
def test_the_estimate_follows_the_conditioning(nearness, tol):
    """At nearness 0 the partial indices are 1 and -1, and there is no solution."""
    sides = [
        rhp.Segment(p.start, p.end, lambda z: [[z, nearness], [0, 1 / z]])
        for p in polygon(1, 1j, -1, -1j)
    ]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AccuracyWarning)
        phi = rhp.solve(sides, tol=tol)
    error = np.abs(phi(2) - [[1, 0], [-1 / (2 * nearness), 1]]).max()
    assert error <= phi.error
    assert caught or error <= 100 * tol
    assert not caught or nearness < 1e-2


@pytest.mark.parametrize("degree", [1, 12])
@pytest.mark.parametrize("curve", [rhp.Circle, lambda c, r, g: rhp.Arc(c, r, 0, 2 * np.pi, g)])
def test_orthogonal_polynomials_on_the_circle(curve, degree):
    """Collocation at the nodes alone is singular for this well-posed problem."""
    phi = rhp.solve(curve(0, 1, lambda z: [[z**degree, np.exp(z + 1 / z)], [0, z**-degree]]))
    moments = iv(np.arange(degree + 1), 2)
    monic = [1, *np.linalg.solve(toeplitz(moments[:-1]), -moments[1:])]
    z = np.array([0, 0.5j, -0.9])
    np.testing.assert_allclose(phi(z)[:, 0, 0], np.polyval(monic, z), atol=1e-10)


@pytest.mark.parametrize("seed", range(20))
def test_random_polygons_with_jumps_that_have_any_eigenvalues(seed):
    """Several of these are unstable unless the densities are made to balance at the corners."""
    rng = np.random.default_rng(seed)
    factor = rng.normal(size=(2, 2)) + 1j * rng.normal(size=(2, 2))
    turns = (np.arange(5) + rng.uniform(-0.3, 0.3, 5)) / 5
    corners = rng.uniform(0.7, 1.6, 5) * np.exp(2j * np.pi * turns)
    sides = [
        rhp.Segment(side.start, side.end, lambda z: np.linalg.inv(outer(z)) @ factor @ inner(z))
        for side in polygon(*corners)
    ]
    phi = rhp.solve(sides, tol=1e-8)
    plus, minus = phi.boundary_values(corners)
    assert np.abs([plus - factor @ inner(corners), minus - outer(corners)]).max() <= phi.error
    assert phi.points < 300
