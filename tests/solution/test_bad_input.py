"""Each refusal names the argument, the cause and the way out."""

import numpy as np
import pytest

from cases import gaussian, superposition
from kdvrh import Background, Radiation, Solitons, Solution, scatter, solve, solve_perturbed

X = np.linspace(-9, 9, 50)
BUMP = gaussian(1)
WAVE = Background([(0.6, 0.8)])


@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (lambda: solve(np.where(X > 8, np.nan, BUMP(X)), x=X), ValueError, "q0.*nan"),
        (lambda: solve(BUMP(X) + 1j, x=X), TypeError, "q0 is complex"),
        (lambda: solve(BUMP(X), x=np.round(X)), ValueError, "x .*(repeat|twice)"),
        (lambda: solve(BUMP(X), x=X[1:]), ValueError, "50.*49"),
        (lambda: solve(BUMP(X)), TypeError, "x="),
        (lambda: solve(np.tanh), ValueError, "q0 does not decay"),
        (lambda: solve(gaussian(1, 1e-3, 12345.678)), ValueError, "support="),
        (lambda: solve(BUMP, tol=0), ValueError, "tol is 0"),
        (lambda: solve(BUMP, tol="tight"), TypeError, "tol must hold real"),
        (lambda: Solution(tol=np.nan), ValueError, "tol is nan"),
        (lambda: Solitons([1, 1]), ValueError, "kappa holds a repeated value"),
        (lambda: Solitons([1, 0]), ValueError, "must be positive"),
        (lambda: Solitons([1, np.inf]), ValueError, "kappa is inf at index 1"),
        (lambda: Solitons([1j]), TypeError, "kappa is complex"),
        (lambda: Solitons([[1, 2]]), ValueError, "one-dimensional"),
        (lambda: Solitons([1, 2], [0]), ValueError, "position has 1 entries and kappa has 2"),
        (lambda: Solitons([1], [0], log_c=[0]), TypeError, "not both"),
        (lambda: Solitons(np.arange(1, 3000)), ValueError, "limit is 2000"),
        (lambda: Solitons(1e200), ValueError, "change the units"),
        (lambda: Background([(1, 2), (1.5, 3)]), ValueError, r"gaps\[1\] overlaps"),
        (lambda: Background([(1, 2), (2, 3)]), ValueError, "touches"),
        (lambda: Background([(2, 1)]), ValueError, "0 < b < a"),
        (lambda: Background([(0, 1)]), ValueError, "0 < b < a"),
        (lambda: Background([1, 2, 3]), ValueError, "list of pairs"),
        (lambda: Background([(1, 2), (3,)]), ValueError, "ragged"),
        (lambda: Background([(1, 2)], [0, 1]), ValueError, "phases has 2 entries for 1 gaps"),
        (lambda: Background([(1, 2)], level=[0, 1]), TypeError, "level must be a single"),
        (lambda: Background(np.arange(1, 2003).reshape(-1, 2)), ValueError, "limit is genus 1000"),
        (lambda: Radiation([0.1, 0.2]), TypeError, "function of k"),
        (lambda: Radiation(lambda k: "small"), TypeError, "return a number"),
        (lambda: Radiation(lambda k: 1.2 * np.exp(-k * k)), ValueError, "must be below 1"),
        (lambda: Radiation(lambda k: k * k * np.exp(1 - k * k)), ValueError, "reaches 1"),
        (lambda: Radiation(lambda k: 0.5j * np.exp(-k * k)), ValueError, "conj"),
        (lambda: Radiation(lambda k: 0.5), ValueError, "does not decay"),
        (lambda: Radiation(lambda k: 0.5 * np.exp(-(np.abs(k) ** 2))), ValueError, "not analytic"),
        (lambda: Radiation(lambda k: k * np.nan), ValueError, "not finite"),
        (lambda: scatter(BUMP).radiation.taper(1, 2), ValueError, "cannot exceed cutoff"),
        (lambda: scatter(BUMP).radiation.taper(3).reflection(9j), ValueError, "too far"),
        (lambda: Solution(BUMP), TypeError, "radiation must be a kdvrh.Radiation"),
        (lambda: Solution(solitons=[1, 2]), TypeError, "solitons must be a kdvrh.Solitons"),
        (lambda: solve_perturbed([(1, 2)], BUMP), TypeError, "background must be"),
        (lambda: solve_perturbed(WAVE, np.cos), ValueError, "bump does not decay"),
        (lambda: Solution(solve_perturbed(WAVE, BUMP).radiation), ValueError, "background too"),
        (lambda: superposition()([1, 2], [1, 2, 3]), ValueError, "do not broadcast"),
        (lambda: superposition()(1j, 0), TypeError, "x is complex"),
        (lambda: superposition()(0, None), TypeError, "t must hold real"),
        (lambda: superposition()(0, 1e300), ValueError, "check the units"),
        (lambda: superposition()(0, 0, threads=0), ValueError, "threads is 0"),
        (lambda: superposition()(0, 0, threads=1.5), TypeError, "threads must be an integer"),
        (lambda: superposition().far_field("up"), ValueError, '"left", "right"'),
        (lambda: superposition().far_field(4), ValueError, "only 4"),
        (lambda: superposition().soliton_peak(2, 1), ValueError, "only 2"),
        (lambda: superposition().eigenfunction(0, 0, 0), ValueError, "k is 0"),
    ],
)
def test_refusal(make, error, message):
    with pytest.raises(error, match=message):
        make()


def test_too_many_unknowns_are_refused_before_they_are_allocated():
    edges = np.arange(1, 1001)
    with pytest.raises(ValueError, match="limit"):
        Solution(background=Background(np.column_stack([edges, edges + 1 - 1e-9])))(0, 0)
