"""A strict NumPy error state changes nothing, and warnings point at the caller."""

import subprocess
import sys

import numpy as np
import pytest

import kdvrh
from kdvrh import rhp

X = np.linspace(-40, 40, 41)


def hump(x):
    return 1.2 * np.exp(-x * x)


def decaying():
    q = kdvrh.solve(hump, tol=1e-6)
    kdvrh.save("saved", q)
    kdvrh.export_plans(q, "plans", x=(0, 1), t=(1, 1.1))
    radiation = q.radiation.taper(3)
    return [
        *(q(X, 1), kdvrh.load("saved")(1e4, 1), q.eigenfunction(1 + 1j, 900, 1), repr(q)),
        *(q.soliton_peak(0, 900), q.contours(-9, 1)[0].points, q.far_field(0).gaps),
        *(radiation.reflection(X), radiation.transmission(X), repr(radiation)),
    ]


def parts():
    q = kdvrh.Solution(
        kdvrh.Radiation(lambda k: 0.3 * np.exp(-4 * k * k)),
        kdvrh.Solitons([1, 2], log_c=[-900, 900]),
        kdvrh.Background([(3, 3.02)]),
        tol=1e-6,
    )
    return [q(1, 1), q.soliton_speeds, q.soliton_tracks(1), kdvrh.Background.cnoidal(1, 90).moduli]


def periodic():
    swell = kdvrh.solve_periodic(np.cos, 2 * np.pi).background
    q = kdvrh.solve_perturbed(swell.select([0]), hump, tol=1e-5)
    return [swell.moduli, kdvrh.Solution(background=swell)(X, 1), q(0, 1), q.dark_solitons.k]


def water():
    wave = kdvrh.ShallowWater(1).solve(lambda t: 0.05 * hump(t / 3), gauge=0, tol=1e-6)
    return [wave(9, 30 * X), wave.soliton_widths]


def general():
    phi = rhp.solve([rhp.Segment(-30, 30, lambda z: [[1, np.exp(-z * z)], [0, 1]])])
    poles = [rhp.Residue(1j, [[0, 0], [2j, 0]]), rhp.Residue(-1j, [[0, -2j], [0, 0]])]
    return [phi(1j), rhp.dress(poles, [0, 400], 0)]


@pytest.mark.parametrize("results", [decaying, parts, periodic, water, general])
def test_a_strict_state_changes_nothing(results, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with np.errstate(all="raise"):
        strict = results()
        assert set(np.geterr().values()) == {"raise"}
    np.testing.assert_equal(strict, results())


def test_every_module_is_imported_in_a_strict_state():
    script = "import numpy; numpy.seterr(all='raise'); from kdvrh import *; import kdvrh.cli"
    subprocess.run([sys.executable, "-W", "error", "-c", script], check=True)


def test_every_public_function_is_shielded():
    entries = [getattr(home, name) for home in (kdvrh, kdvrh.plot, rhp) for name in home.__all__]
    functions = [each for each in entries if type(each) is type(hump)]
    bare = [each.__name__ for each in functions if not hasattr(each, "__wrapped__")]
    assert bare == ["show_config"]


def test_warnings_point_at_the_caller():
    with pytest.warns(kdvrh.ValidityWarning) as first:
        wave = kdvrh.ShallowWater(1).cnoidal(0.9, 30)
    with pytest.warns(kdvrh.AccuracyWarning) as second:
        wave(1e15, 0)
    assert {warning.filename for warning in [*first, *second]} == {__file__}
