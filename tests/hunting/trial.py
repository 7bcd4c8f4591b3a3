"""One case of the hunt: it builds a solution from source text, and judges its values."""

import warnings

import numpy as np

import kdvrh
from cases import evaluate_noting_warning, sech

EPS = np.finfo(float).eps
NAMES = {
    **{
        name: getattr(np, name)
        for name in ("exp", "cos", "tanh", "abs", "maximum", "linspace", "pi")
    },
    **{name: getattr(kdvrh, name) for name in kdvrh.__all__},
    "np": np,
    "sech": sech,
}


def build(source):
    return eval(source, NAMES)


class Trial:
    """`faults` gathers the broken promises, each with the source that repeats it."""

    def __init__(self):
        self.faults, self.points = [], 0

    def solve(self, source):
        self.source, self.q = source, build(source)
        return self.q

    def values(self, q, x, t):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", kdvrh.AccuracyWarning)
            return q.evaluate(x, t)

    def check(self, what, x, t, truth, slack=0.0):
        """Only what exceeds `slack`, the uncertainty of `truth`, counts as an error."""
        q = self.q
        value, estimate, _ = evaluate_noting_warning(q, x, t)
        scale = max(q.amplitude, abs(q.background.level))
        error = np.nan_to_num(np.abs(value - truth), nan=np.inf) - slack - 8 * EPS * scale
        silent = (error > q.tol * scale) & (estimate <= q.tol * scale)
        self.points += len(x)
        for at in np.flatnonzero(silent | (error > 3 * estimate))[:1]:
            self.faults.append(
                f"{what}: error {error[at]:.1e} and estimate {estimate[at]:.1e} at "
                f"x = {x[at]!r}, t = {t!r} of {self.source}"
            )
