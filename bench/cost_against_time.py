"""Draws what 2001 values of 3.2 sech²x cost at each t: python bench/cost_against_time.py OUT.png.

The values are to 1e-8 on [-20t - 40, 8t + 12], which holds the solitons and most of the tail. The
stepper gets the longest step on a ladder at which it agrees with kdvrh that well.
"""

import sys
import timeit
import warnings

import matplotlib.pyplot as plt
import numpy as np
from scipy.fft import next_fast_len
from stepper import Grid, Run, library

import kdvrh

STEPPED_TIMES = [0.01, 0.03, 0.1, 0.3, 1, 3]
TIMES = [*STEPPED_TIMES, 10, 30, 100, 1e3, 1e4, 1e5, 1e6]
SPACING = 0.13
SPONGE = 50  # the length that it takes, on the left


def profile(x):
    return 3.2 / np.cosh(np.clip(x, -300, 300)) ** 2


def places(t):
    return np.linspace(-20 * t - 40, 8 * t + 12, 2001)


def solved(t):
    return kdvrh.solve(profile, tol=2e-9)(places(t), t, threads=1)


def cheapest_grid(t):
    x, expected = places(t), solved(t)
    low, high = x[0] - SPONGE, x[-1] + 2
    points = 2 * next_fast_len(int((high - low) / SPACING / 2), real=True)
    for dt in 8e-4 / 1.25 ** np.arange(12):
        grid = Grid(low, high, points, dt)
        if np.abs(Run(profile, grid, t)(x) - expected).max() < 1.5e-8:
            return grid
    raise RuntimeError(f"the stepper does not reach 1e-8 at t = {t}")


def seconds(call, *arguments):
    return min(timeit.repeat(lambda: call(*arguments), number=1, repeat=3))


def main(path):
    warnings.simplefilter("ignore", kdvrh.AccuracyWarning)  # the rounding of a soliton's phase
    library()
    stepping = [seconds(Run, profile, cheapest_grid(t), t) for t in STEPPED_TIMES]
    own = [seconds(solved, t) for t in TIMES]
    figure, axes = plt.subplots(figsize=(6.4, 3.6), layout="constrained")
    axes.loglog(STEPPED_TIMES, stepping, "s-", label="Compiled time stepper")
    axes.loglog(TIMES, own, "o-", label="kdvrh, from the profile")
    axes.set(xlabel="t", ylabel="Seconds on one core")
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    figure.savefig(path, dpi=110)
    print(*(f"{t:g}: {a / b:.2g}" for t, a, b in zip(TIMES, stepping, own, strict=False)), sep="\n")


if __name__ == "__main__":
    main(sys.argv[1])
