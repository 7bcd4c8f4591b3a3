"""The general solver on the Hastings-McLeod solution of Painlevé II."""

import pytest

from rhp import painleve


@pytest.mark.parametrize("tol", [1e-6, 1e-12])
def test_hastings_mcleod(benchmark, tol):
    u, phi = benchmark(painleve.solve, painleve.HASTINGS_MCLEOD, 0, tol)
    error = abs(abs(u) - painleve.HASTINGS_MCLEOD_AT_ZERO)
    benchmark.extra_info.update(points=phi.points, error=error)
    print(f"\ntol {tol:g}: {phi.points} points, error {error:.1e}")
    assert error < tol
