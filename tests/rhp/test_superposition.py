"""Radiation, solitons and gaps on the whole contour, against the folded solver."""

import numpy as np
import pytest

import kdvrh
from kdvrh import rhp
from rhp import unfolded

KAPPA, POSITION = [0.85, 1.25], [1.0, -0.5]
GAPS, PHASES = [(2.5, 2.54), (4.0, 4.013)], [0.7, -1.9]
REACH = 2.35  # the reflection coefficient has decayed by here, short of the first ellipse


@pytest.mark.parametrize("soliton", [unfolded.circles, unfolded.residues])
def test_the_unfolded_problem_agrees_with_solution(soliton):
    radiation = kdvrh.scatter(lambda x: -0.2 * np.exp(-((x / 4) ** 2))).radiation
    folded = kdvrh.Solution(
        radiation=radiation,
        solitons=kdvrh.Solitons(KAPPA, position=POSITION),
        background=kdvrh.Background(GAPS, phases=PHASES),
    )
    conditions = unfolded.line(radiation.reflection, REACH)
    for kappa, position in zip(KAPPA, POSITION, strict=True):
        conditions += soliton(kappa, position)
    for gap, phase in zip(GAPS, PHASES, strict=True):
        conditions += unfolded.ellipses(gap, phase)
    x, t = np.array([0.5, 2.0, 6.0]), np.array([0.0, 0.1, 0.2])
    q = rhp.dress(conditions, x, t, tol=1e-9)
    np.testing.assert_allclose(q, folded(x, t), rtol=0, atol=1e-9)
