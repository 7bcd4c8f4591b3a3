"""Units are converted or refused, masks are refused, and the rounding of samples is kept."""

import subprocess
import sys

import numpy as np
import pytest

import kdvrh

da, xr = pytest.importorskip("dask.array"), pytest.importorskip("xarray")
WATER = kdvrh.ShallowWater(0.5)
SWELL = WATER.cnoidal(0.02, 6, gauge=1)
SOLITON = kdvrh.Solution(solitons=kdvrh.Solitons([1]))
GRID = np.linspace(-20, 20, 161)


def hump(s):
    return 0.02 * np.exp(-((s / 4) ** 2))


@pytest.fixture(scope="module", params=["pint", "astropy.units"])
def q(request):
    return pytest.importorskip(request.param).Quantity


def same(found, expected):
    np.testing.assert_allclose(found(3, [1, 2]), expected(3, [1, 2]), rtol=0, atol=1e-7)


def test_depth_and_gravity(q):
    water = kdvrh.ShallowWater(q(50, "cm"), q(981, "cm/s**2"))
    assert (water.depth, water.gravity) == pytest.approx((0.5, 9.81))


def test_samples_and_their_grid(q):
    found = WATER.solve(
        q(100 * hump(GRID), "cm"), t=q(GRID / 60, "min"), gauge=q(100, "cm"), tol=1e-6
    )
    same(found, WATER.solve(hump(GRID), t=GRID, gauge=1, tol=1e-6))


@pytest.mark.parametrize("number", [np.asarray, lambda x: np.array(x).item()])
def test_a_callable_and_its_marks(q, number):
    found = WATER.solve(
        lambda x: q(1e3 * hump(number(x)), "mm"),
        support=(q(-2000, "cm"), q(0.02, "km")),
        breakpoints=q([100], "cm"),
        tol=1e-6,
    )
    same(found, WATER.solve(hump, support=(-20, 20), tol=1e-6))


def test_swell_and_a_bump(q):
    same(WATER.cnoidal(q(2, "cm"), q(0.1, "min"), gauge=q(100, "cm"), mean=q(0, "mm")), SWELL)
    same(kdvrh.Wave(WATER, SWELL.solution, q(100, "cm")), SWELL)
    values = 0.01 * np.cos(2 * np.pi * np.arange(16) / 16)
    found = WATER.solve_periodic(q(100 * values, "cm"), q(2000, "cm"), start=q(300, "cm"))
    same(found, WATER.solve_periodic(values, 20, start=3))
    found = WATER.solve_perturbed(SWELL, q(100 * hump(GRID), "cm"), t=q(1e3 * GRID, "ms"), tol=1e-6)
    same(found, WATER.solve_perturbed(SWELL, hump(GRID), t=GRID, tol=1e-6))


HOLDERS = {
    "bare": lambda values: values,
    "list": list,
    "nested": lambda values: [tuple(values)],
    "dask": lambda values: da.from_array(values, chunks=1, asarray=False),
    "xarray": lambda values: xr.DataArray(values),
}


@pytest.mark.parametrize("holder", HOLDERS)
def test_the_points_of_a_call(q, holder):
    x = HOLDERS[holder](q([100.0, 250.0], "cm"))
    found = np.ravel(np.asarray(SWELL(x, q(500, "ms"))))
    np.testing.assert_allclose(found, SWELL([1, 2.5], 0.5), atol=1e-12)
    with pytest.raises(TypeError, match=r"x is in c.*pure number"):
        np.asarray(SOLITON(x, 0))
    with pytest.raises(TypeError, match=r"t is in c.*seconds"):
        np.asarray(SWELL(0, x))
    with pytest.raises(TypeError, match="q0 is in c"):
        kdvrh.solve(x, [0, 1])


def test_a_quantity_that_holds_a_dask_array_stays_lazy():
    x = pytest.importorskip("pint").Quantity(da.from_array([100.0, 250.0]), "cm")
    np.testing.assert_allclose(SWELL(x, 0.5).compute(), SWELL([1, 2.5], 0.5), atol=1e-12)


def test_plots(q):
    figure = pytest.importorskip("matplotlib.figure").Figure()
    ax = kdvrh.plot.profile(SWELL, q([100, 250], "cm"), q(500, "ms"), ax=figure.add_subplot())
    np.testing.assert_allclose(ax.lines[0].get_xdata(), [1, 2.5])


@pytest.mark.parametrize(
    "call",
    [
        lambda length: kdvrh.Equation(c=length),
        lambda length: kdvrh.Equation().solve(lambda x: hump(x) * length),
        lambda length: kdvrh.Equation().cnoidal(1, 3)(length, 0),
        lambda length: kdvrh.ShallowWater(1, gravity=length),
        lambda length: WATER.cnoidal(0.01, length, gauge=0),
        lambda length: kdvrh.solve(lambda x: hump(x) * length),
        lambda length: kdvrh.solve(lambda x: length),
        lambda length: kdvrh.solve(hump, support=(-length, length)),
        lambda length: kdvrh.solve_periodic(np.cos, length),
        lambda length: kdvrh.Solitons([1], position=[length]),
        lambda length: kdvrh.Background([(length, 2 * length)]),
        lambda length: kdvrh.rhp.Circle(0, length, np.eye(2)),
        lambda length: SOLITON(da.zeros(2), length),
    ],
)
def test_elsewhere_a_unit_is_refused(q, call):
    with pytest.raises(TypeError, match=r"is in (cm|centimeter)"):
        call(q(3.0, "cm"))


def test_a_ratio_is_a_pure_number(q):
    assert SOLITON(q(50, "cm") / q(1, "m"), 0) == pytest.approx(SOLITON(0.5, 0))
    with pytest.raises(TypeError, match=r"depth has no dimension.*metres"):
        kdvrh.ShallowWater(q(1.0, ""))


def test_the_units_of_other_packages_are_refused():
    class Measured(np.ndarray):
        units = "cm"

    with pytest.raises(TypeError, match=r"depth is in cm.*in metres"):
        kdvrh.ShallowWater(np.array(50.0).view(Measured))


def test_no_package_of_units_is_imported():
    script = """
import sys, kdvrh
kdvrh.ShallowWater(1).cnoidal(0.1, 30)([0, 1], 0)
assert not {"pint", "astropy"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("holder", [name for name in HOLDERS if name != "xarray"])
def test_masks_are_refused(holder):
    hold, masked = HOLDERS[holder], np.ma.array([0.0, 1, 0], mask=[0, 1, 0])
    for call in (
        lambda: SOLITON(hold(masked), 0),
        lambda: SOLITON([hold(masked)] * 2, 0),
        lambda: SWELL(da.zeros(3), hold(masked)),
        lambda: kdvrh.solve(hold(masked), [0, 1, 2]),
        lambda: WATER.solve([0, 0.01, 0], hold(masked)),
    ):
        with pytest.raises(ValueError, match="masked entries"):
            np.asarray(call())
    whole = np.ma.array([0.0, 1], mask=False)
    np.testing.assert_allclose(np.ravel(np.asarray(SOLITON(hold(whole), 0))), SOLITON([0, 1], 0))


def test_masks_inside_quantities_are_refused():
    pint, table = pytest.importorskip("pint"), pytest.importorskip("astropy.table")
    masked = np.ma.array([0.0, 1], mask=[0, 1])
    for x in pint.Quantity(masked, "cm"), table.MaskedColumn(masked, unit="cm"):
        with pytest.raises(ValueError, match="masked entries"):
            SWELL(x, 0)


@pytest.mark.parametrize(("kind", "height"), [(np.float16, 1), (np.float32, 1), (np.int16, 900)])
@pytest.mark.parametrize("alpha", [-6, 0.02])
def test_an_equation_keeps_the_rounding_of_samples(kind, height, alpha):
    x = np.linspace(-0.6, 0.6, 2001)
    samples = (height * np.exp(-100 * x * x)).astype(kind)
    half_step = 0.5 if kind is np.int16 else float(np.finfo(kind).eps) / 2
    wave = kdvrh.Equation(alpha=alpha).solve(samples, x)
    error = wave.solution.radiation._source.jost.profile.sample_error * 6 / abs(alpha)
    plain = kdvrh.solve(samples, x).radiation._source.jost.profile.sample_error
    assert error >= half_step * (1 - 1e-12)
    assert error == pytest.approx(plain, rel=1e-6)


def test_a_quantity_keeps_the_rounding_of_samples(q):
    samples = (100 * hump(GRID)).astype(np.float32)
    tols = [WATER.solve(each, GRID).tol for each in (q(samples, "cm"), samples / 128)]
    assert tols[0] == pytest.approx(tols[1], rel=1e-6)
    assert tols[0] >= 50 * np.finfo(np.float32).eps * (1 - 1e-12)
