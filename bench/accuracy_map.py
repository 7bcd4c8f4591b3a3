"""Prints the table of docs/accuracy.md and draws its map: python bench/accuracy_map.py MAP.png."""

import sys
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import kdvrh

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from cases import NAMES, reference, sech2


def table():
    for tol in (1e-3, 1e-6, 1e-8, 1e-10, 1e-12):
        rows = []
        for name in NAMES:
            q, (x, t, expected, accuracy) = reference(name, tol)
            values, estimate = q.evaluate(x, t)
            error = np.maximum(np.abs(values - expected) - accuracy, 0)
            rows.append(np.array([error, estimate]) / max(q.amplitude, abs(q.background.level)))
        error, estimate = np.hstack(rows)
        warned = estimate > tol
        print(
            f"| {tol:g} | {error[~warned].max():.0e} | {(error / estimate).max():.2f} "
            f"| {warned.sum()} of {len(warned)} |"
        )


def draw(path):
    t = np.logspace(-9, 8, 69)[:, None]
    reach = np.linspace(-4.5, 2, 79)
    x = np.sign(reach) * (10 ** np.abs(reach) - 1) * np.maximum(np.cbrt(t), 1)
    q = kdvrh.solve(sech2(3.2))
    values, estimate = q.evaluate(x, t)
    finer = kdvrh.solve(sech2(3.2), tol=1e-13)(-x, -t)
    figure, axes = plt.subplots(1, 2, figsize=(10, 3.8), sharey=True, layout="constrained")
    fields = {"Difference from a finer solution": np.abs(values - finer), "Estimate": estimate}
    for ax, (title, field) in zip(axes, fields.items(), strict=True):
        print(f"{title}: at most {field.max() / q.amplitude:.1e}")
        digits = np.log10(np.maximum(field / q.amplitude, 1e-16))
        mesh = ax.pcolormesh(reach, t[:, 0], digits, vmin=-16, vmax=-10, shading="nearest")
        ax.set(yscale="log", title=title, xlabel="x / max(1, t^⅓)")
        ax.set_xticks([-4, -3, -2, -1, 0, 1, 2], ["-1e4", "-1e3", "-100", "-10", "0", "10", "100"])
    axes[0].set_ylabel("t")
    figure.colorbar(mesh, label="log10 of error / amplitude")
    figure.savefig(path, dpi=80)


if __name__ == "__main__":
    warnings.simplefilter("ignore", kdvrh.AccuracyWarning)
    table()
    draw(sys.argv[1])
