"""The ways of writing a jump, and the solution as an object."""

import cmath
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from kdvrh import rhp


def arrays_only(z):
    values = np.zeros((len(z), 2, 2), complex)
    values[:] = [[1, 0], [0, 1]]
    values[:, 0, 1] = np.exp(z)
    return values


def spoils_its_argument(z):
    z *= 2
    return [[1, np.exp(z / 2)], [0, 1]]


@pytest.mark.parametrize(
    "jump",
    [
        lambda z: [[1, np.exp(z)], [0, 1]],
        lambda z: ((1, cmath.exp(z)), (0, 1)),
        lambda z: np.array([[1, np.exp(z)], [0, 1]]),
        lambda z: np.array([[z**0, np.exp(z)], [0 * z, z**0]]),
        lambda z: np.array([[z**0, 0 * z], [np.exp(z), z**0]]).T,
        lambda z: [[1, np.exp(z) if z.real < 5 else 0], [0, 1]],
        lambda z: [[1, np.sum(np.exp(z) * np.array([1.0]))], [0, 1]],  # wrong on an array
        arrays_only,
        spoils_its_argument,
    ],
)
def test_ways_to_write_a_jump(jump):
    phi = rhp.solve(rhp.Circle(0, 1, jump))
    np.testing.assert_allclose(phi([0.5, 2]), [[[1, np.exp(0.5)], [0, 1]], np.eye(2)], atol=1e-10)


def test_a_vectorised_jump_is_called_on_arrays():
    calls = []
    phi = rhp.solve(
        rhp.Circle(0, 1, lambda z: calls.append(z) or [[1, np.exp(20 * z - 20)], [0, 1]])
    )
    assert len(calls) < 20 < phi.points


def test_no_conditions():
    phi = rhp.solve([], at_infinity=[1, 2])
    assert phi(0).tolist() == [1, 2]
    assert phi([]).shape == (0, 2)
    assert phi.points == 0


def mixed_problem():
    return [
        rhp.Ellipse(3j, 1, 0.5, arrays_only),
        rhp.Arc(-3j, 1, 0, 2 * np.pi, [[1, 0], [2, 1]]),
        rhp.Ray(-8, 0, gaussian),
        rhp.Residue(1j, [[0, 0], [1, 0]]),
    ]


def gaussian(z):
    return [[1, 0], [np.exp(-(z**2)), 1]]


def test_objects_are_immutable_and_can_be_pickled():
    conditions = mixed_problem()
    assert pickle.loads(pickle.dumps(conditions)) == conditions
    phi = rhp.solve(conditions)
    copy = pickle.loads(pickle.dumps(phi))
    z = [0, 2 + 1j, 3j, 50]
    assert np.array_equal(copy(z), phi(z))
    assert np.array_equal(copy.boundary_values(50), phi.boundary_values(50))
    assert copy.coefficient_error(2) == phi.coefficient_error(2)
    assert repr(copy) == repr(phi)
    assert f"{phi.points} points" in repr(phi)
    for target, name in [(phi, "error"), (conditions[0], "a")]:
        with pytest.raises(AttributeError):
            setattr(target, name, 0)


def test_threads_get_the_same_answer():
    with ThreadPoolExecutor(3) as pool:
        values = list(pool.map(lambda _: rhp.solve(mixed_problem())(0.5j), range(3)))
    assert all(np.array_equal(value, values[0]) for value in values)
