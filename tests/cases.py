"""Profiles and solutions that several test files share."""

import json
import warnings
from functools import cache
from pathlib import Path

import numpy as np

import kdvrh

TABLES = Path(__file__).parent / "reference"
NAMES = sorted(path.stem for path in TABLES.glob("*.json"))
GAPS = [(2.5, 2.54), (4.0, 4.013)]


def sech(x):
    return 1 / np.cosh(np.clip(x, -300, 300))


def sech2(height, centre=0.0):
    return lambda x: height * sech(x - centre) ** 2


def gaussian(height, width=1.0, centre=0.0):
    return lambda x: height * np.exp(-(((x - centre) / width) ** 2))


def lopsided(x):
    return gaussian(1.5, 1.5, 1)(x) + gaussian(-0.7, 2, -2)(x)


def formula(text):
    names = {"exp": np.exp, "cos": np.cos, "sin": np.sin, "tanh": np.tanh, "sech": sech}
    return lambda x: eval(text, {**names, "x": x})


def reference(name, tol=1e-10):
    """Return a table's solution and its columns x, t, q and accuracy."""
    case = json.loads((TABLES / f"{name}.json").read_text())
    columns = np.array(case["points"]).T
    if "period" in case:
        return kdvrh.solve_periodic(formula(case["initial"]), case["period"], tol=tol), columns
    if "levels" in case:
        return kdvrh.solve_step(formula(case["initial"]), tol=tol), columns
    if "initial" in case:
        return kdvrh.solve(formula(case["initial"]), tol=tol), columns
    parts = {"background": kdvrh.Background(case["gaps"], case["phases"])}
    if "perturbation" in case:
        bump = formula(case["perturbation"])
        return kdvrh.solve_perturbed(parts["background"], bump, tol=tol), columns
    if "kappa" in case:
        parts["solitons"] = kdvrh.Solitons(case["kappa"], case["position"])
    if case.get("radiation_of"):
        parts["radiation"] = kdvrh.scatter(formula(case["radiation_of"])).radiation
    return kdvrh.Solution(**parts, tol=tol), columns


@cache
def superposition():
    return reference("superposition")[0]


def evaluate_noting_warning(q, x, t):
    """Return the values, the estimates, and whether the call warned."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", kdvrh.AccuracyWarning)
        return (*q.evaluate(x, t), bool(caught))


def assert_honest(q, x, t, exact, accuracy=0.0):
    """Check both promises: under the tolerance or warned, and under three times the estimate."""
    values, estimate, warned = evaluate_noting_warning(q, x, t)
    error = np.abs(values - exact)
    allowed = q.tol * max(q.amplitude, abs(q.background.level))
    assert np.all(error <= 3 * estimate + accuracy)
    assert warned == bool(np.any(estimate > allowed))
    assert warned or np.all(error <= allowed + accuracy)
    return estimate


def assert_close(found, expected, allowed):
    np.testing.assert_allclose(found, expected, rtol=0, atol=allowed)


def kept_plans(q):
    return q._evaluator.planner.engine.kept_plans()


def planned_nodes(q):
    return sum(plan.size for plan in kept_plans(q))
