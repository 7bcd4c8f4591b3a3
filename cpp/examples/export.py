"""Writes what simulation.cpp and the examples in c/ and fortran/ read: python export.py FOLDER."""

import sys
from pathlib import Path

import numpy as np

import kdvrh

folder = Path(sys.argv[1])
q = kdvrh.Solution(
    radiation=kdvrh.Radiation(lambda k: -0.4 * np.exp(-8 * k**2)),
    solitons=kdvrh.Solitons([0.6, 0.9], position=[1, -2]),
    background=kdvrh.Background([(1.6, 1.63), (2.0, 2.005)], phases=[0.3, 1], level=0.1),
    tol=1e-8,
)
kdvrh.export_plans(q, folder / "superposition.plans", x=(-20, 20), t=(0, 0.1))

x, t = np.random.default_rng(0).uniform([-20, 0], [20, 0.1], (40, 2)).T
np.savetxt(folder / "superposition.txt", np.column_stack([x, t, q(x, t)]), fmt="%.17g")

# 6 sech²x at t = 0. Without radiation there is no need for a box.
pair = kdvrh.Solution(solitons=kdvrh.Solitons([1, 2], log_c=np.log([6, 12])))
kdvrh.export_plans(pair, folder / "two-solitons.plans")
