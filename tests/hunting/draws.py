"""Random parameters, short enough to be retyped."""

import numpy as np


def uniform(rng, lo, hi):
    return float(f"{rng.uniform(lo, hi):.3g}")


def log_uniform(rng, lo, hi):
    return float(f"{np.exp(rng.uniform(np.log(lo), np.log(hi))):.3g}")


def sign(rng):
    return int(rng.choice([-1, 1]))


def tolerance(rng):
    return rng.choice(["", "", ", tol=1e-4", ", tol=1e-7", ", tol=1e-8"])
