"""The families of inputs. Each draws one case, and runs the checks that suit it."""

import warnings

import mpmath as mp
import numpy as np
from scipy import special

import kdvrh
import oracles
from hunting.checks import (
    against_input,
    against_local_stepping,
    against_stepping,
    compare,
    decaying,
    stepped,
)
from hunting.draws import log_uniform, sign, tolerance, uniform
from hunting.trial import EPS, build


def packet(trial, rng):
    a, w, k = log_uniform(rng, 0.01, 3), log_uniform(rng, 0.5, 12), log_uniform(rng, 0.5, 8)
    envelope, reach = [(f"sech(x/{w})", 34), (f"exp(-(x/{w})**2)", 6)][rng.integers(2)]
    formula = f"{a}*{envelope}*cos({k}*x+{uniform(rng, 0, 6)})"
    decaying(trial, rng, formula, -reach * w, reach * w, k + 4 / w)


def train(trial, rng):
    """A packet of dozens of waves: ρ has narrow peaks at the carrier and at its harmonics."""
    k = log_uniform(rng, 1, 10)
    a, w = log_uniform(rng, 1e-4 * k * k, 0.03 * k * k), log_uniform(rng, 80 / k, 500 / k)
    formula = f"{a}*exp(-(x/{w})**2)*cos({k}*x)"
    trial.solve(f"solve(lambda x: {formula}{tolerance(rng)})")
    x = w * rng.uniform(-1, 1, 20)
    trial.check("input", x, 0.0, build(f"lambda x: {formula}")(x))


def humps(trial, rng):
    parts, places, widths = [], [], []
    for _ in range(rng.integers(2, 5)):
        w, c = log_uniform(rng, 0.15, 5), uniform(rng, -50, 50)
        a = sign(rng) * log_uniform(rng, 0.01 / w**2, 8 / w**2)
        parts.append(rng.choice([f"{a}*sech((x-{c})/{w})**2", f"{a}*exp(-((x-{c})/{w})**2)"]))
        places += [c - 17 * w, c + 17 * w]
        widths.append(w)
    decaying(trial, rng, "+".join(parts), min(places), max(places), 4 / min(widths))


def semiclassical(trial, rng):
    eps, a = log_uniform(rng, 0.02, 0.3), sign(rng)
    shape = rng.choice(["sech({0}*x)**2", "exp(-({0}*x)**2)", "tanh({0}*x)*sech({0}*x)**2"])
    decaying(trial, rng, f"{a}*" + shape.format(eps), -17 / eps, 17 / eps, 2.5)


def algebraic(trial, rng):
    a, power = sign(rng) * log_uniform(rng, 0.1, 5), rng.choice([1.5, 2, 3, 4])
    formula = f"{a}*{rng.choice(['1', 'x'])}/(1+x*x)**{power + 0.5}"
    decaying(trial, rng, formula, -40, 40, 5, smooth="but too long to step")


def plateau(trial, rng):
    a, half = sign(rng) * log_uniform(rng, 0.05, 1.5), log_uniform(rng, 3, 60)
    w = log_uniform(rng, 0.5, 4)
    formula = f"{a}*(tanh((x+{half})/{w})-tanh((x-{half})/{w}))/2"
    decaying(trial, rng, formula, -half - 17 * w, half + 17 * w, 3 / w + 2 * abs(a) ** 0.5)


def steps(trial, rng):
    """A step either way round, on any level, with a hump or a trough near it."""
    drop, w = sign(rng) * log_uniform(rng, 0.05, 3), log_uniform(rng, 0.3, 6)
    level, front, c = uniform(rng, -1, 1), uniform(rng, -5, 5), np.sqrt(abs(drop))
    shape = rng.choice(
        [f"tanh((x-{front})/{w})", f"(x-{front})/({w}**8+(x-{front})**8)**.125"], p=[0.85, 0.15]
    )
    place, width = front + uniform(rng, -5, 5) / c, log_uniform(rng, 0.5, 2) / c
    hump = f"{rng.choice([0, uniform(rng, -1, 4)]) * abs(drop)}*exp(-((x-{place})/{width})**2)"
    formula = f"{level}+{drop / 2}*{shape}+{hump}"
    f, reach = build(f"lambda x: {formula}"), 10 / c + 6 * w
    trial.solve(f"solve_step(lambda x: {formula}{tolerance(rng)})")
    x = front + reach * rng.uniform(-1, 1, 12)
    trial.check("input", x, 0.0, f(x), 8 * EPS * (1 + abs(drop)))
    # A slow step back to the other level, far away, makes the profile periodic.
    k, half = max(3 / w, 4 * c, 4 / width), 12 * reach + 60 * w
    # Its shortest waves must not have time to go all the way round.
    t = sign(rng) * min(log_uniform(rng, 5, 40) / k**3, half / (100 * k * k))
    if half * k < 2000 and "tanh" in shape:

        def closed(y):
            return (f(y) - level) * special.erfc((np.abs(y) / half - 0.75) * 26) / 2 + level

        x, truth, slack = stepped(closed, -half, half, t, 9 * k, 1000, periodic=True)
        near = rng.choice(np.flatnonzero(np.abs(x - front) < reach), 12)
        trial.check("stepping", x[near], t, truth[near], slack[near].max())
    other, t = (
        build(f"solve_step(lambda y: (lambda x: {formula})(-y))"),
        sign(rng) * log_uniform(rng, 1, 3e3) / c**3,
    )
    x = np.append((6 * level + abs(drop) * rng.uniform(-10, 3, 6)) * t, trial.q.soliton_tracks(t))
    truth, estimate = trial.values(other, -x, -t)
    trial.check("mirror", x, t, truth, 3 * estimate)


def trapped(trial, rng):
    """A hump on the low side of a step that it cannot climb, or a well between two troughs."""
    way, distance = sign(rng), log_uniform(rng, 8, 30)
    if rng.random() < 0.5:
        hump = f"{uniform(rng, 0.3, 1.8)}*exp(-(({way}*x+{distance})/{log_uniform(rng, 1, 3)})**2)"
        formula, solve = f"(1+tanh({way}*x/{log_uniform(rng, 1, 2)}))/2+{hump}", "solve_step"
    else:
        sizes = [(uniform(rng, 0.7, 1.5), uniform(rng, 3, 8)) for _ in range(2)]
        places = [0, -way * (distance + sizes[0][1] + sizes[1][1])]
        troughs = [f"-{a}*exp(-((x-{c})/{w})**2)" for (a, w), c in zip(sizes, places, strict=True)]
        formula, solve = "".join(troughs), "solve"
    f = build(f"lambda x: {formula}")
    trial.solve(f"{solve}(lambda x: {formula}{tolerance(rng)})")
    x = -way * distance * rng.uniform(-0.2, 2, 3)
    trial.check("input", x, 0.0, f(x), 16 * EPS)

    def closed(y):
        return f(y) * special.erfc((np.abs(y) / 400 - 0.75) * 26) / 2

    t = sign(rng) * log_uniform(rng, 0.1, 0.6)
    x, truth, slack = stepped(closed, -400, 400, t, 14, 600, periodic=True)
    near = rng.choice(np.flatnonzero(np.abs(x + way * distance) < 6), 4)
    trial.check("stepping", x[near], t, truth[near], slack[near].max())
    other, t = (
        build(f"{solve}(lambda y: (lambda x: {formula})(-y))"),
        sign(rng) * log_uniform(rng, 2, 2e3),
    )
    x = rng.uniform(-12, 6, 3) * t - way * distance
    truth, estimate = trial.values(other, -x, -t)
    trial.check("mirror", x, t, truth, 3 * estimate)


def rough(trial, rng):
    a, w = sign(rng) * log_uniform(rng, 0.1, 4), log_uniform(rng, 0.5, 8)
    shapes = ["(abs(x)<{0})", "maximum(1-abs(x)/{0},0)", "(abs(x)<{0})*(1+x/{0})/2"]
    formula = f"{a}*" + rng.choice(shapes).format(w)
    decaying(trial, rng, formula, -w, w, 2 / w + 2 * abs(a) ** 0.5, smooth=False)


def waves(rng, wavenumbers, a):
    return "+".join(
        f"{uniform(rng, 0.1 * a, a)}*cos({k}*x+{uniform(rng, 0, 6)})" for k in wavenumbers
    )


def field(trial, rng):
    w, a = log_uniform(rng, 4, 30), log_uniform(rng, 0.01, 0.5)
    sea = waves(rng, [uniform(rng, 0.1, 2.5) for _ in range(6)], a)
    decaying(trial, rng, f"({sea})*exp(-(x/{w})**4)", -2.5 * w, 2.5 * w, 3)


def ripple(trial, rng):
    """A faint narrow or fast feature on a broad hump, which a dense row might step over."""
    a, c, w = log_uniform(rng, 1e-9, 1e-3), uniform(rng, -15, 15), log_uniform(rng, 0.01, 1)
    faint = f"{a}*exp(-((x-{c})/{w})**2)*cos({uniform(rng, 0, 6 / w)}*x)"
    formula = f"{uniform(rng, -0.5, 0.5)}*exp(-(x/4)**2)+{faint}"
    f = build(f"lambda x: {formula}")
    trial.solve(f"solve(lambda x: {formula}{tolerance(rng)})")
    x = np.append(np.linspace(-24, 24, 1500), c + w * np.linspace(-2, 2, 9))
    trial.check("input", x, 0.0, f(x))


def samples(trial, rng):
    """Without tol, the estimate is to cover what the samples leave open."""
    a, k = sign(rng) * log_uniform(rng, 0.1, 4), uniform(rng, 0, 2)
    formula = f"{a}*sech(x)**2*cos({k}*x)+{uniform(rng, -1, 1)}*exp(-(x-3)**2)"
    n, half = int(log_uniform(rng, 60, 1500)), uniform(rng, 8, 18)
    grid = f"linspace(-{half},{half},{n})"
    jitter = f"{grid}+np.random.default_rng(0).uniform(-.8,.8,{n})*{half}/{n}"
    grid = rng.choice([grid, jitter, f"{half}*np.sinh(linspace(-2,2,{n}))/np.sinh(2)"])
    f = build(f"lambda x: {formula}")
    trial.solve(f"solve((lambda x: {formula})(g := {grid}), x=g)")
    against_input(trial, rng, f, -half, half)
    against_stepping(trial, rng, f, -18, 18)
    exact, t = kdvrh.solve(f), log_uniform(rng, 1, 1e4)
    x = np.append(-12 * t * rng.uniform(0, 2, 15), exact.soliton_tracks(t) + 0.5)
    truth, estimate = trial.values(exact, x, t)
    trial.check("callable", x, t, truth, 3 * estimate)


def linear(trial, rng):
    """A Gaussian packet so weak that Airy's function is exact, at any time."""
    a, w, k = 1e-22, log_uniform(rng, 0.3, 10), rng.choice([0, uniform(rng, 0, 6)])
    trial.solve(f"solve(lambda x: {a}*exp(-(x/{w})**2)*cos({k}*x){tolerance(rng)})")

    def airy(x, t):
        with mp.workdps(80):
            x, t, s = mp.mpf(x) * mp.sign(t), mp.mpf(abs(t)), mp.mpf(w) ** 2 / 4
            z, r = x - 2j * s * k, mp.cbrt(3 * t)
            growth = mp.exp(s * z / (3 * t) + 2 * s**3 / (27 * t * t) - s * mp.mpf(k) ** 2)
            return float(
                a * w * mp.sqrt(mp.pi) / r * (growth * mp.airyai(z / r + s * s / r**4)).real
            )

    for t in (log_uniform(rng, 1e-3, 10), log_uniform(rng, 10, 1e4), log_uniform(rng, 1e4, 1e8)):
        t *= sign(rng)
        x = -3 * t * (k + rng.uniform(-5, 5, 20) / w) ** 2 + rng.normal(size=20) * (w + np.cbrt(t))
        trial.check("Airy", x, t, np.array([airy(v, t) for v in x]))


def random_gaps(rng, genus, lowest):
    sizes = [log_uniform(rng, 0.01, 0.5) for _ in range(2 * genus)]
    return np.round(lowest + np.cumsum(sizes), 4).reshape(-1, 2).tolist()


def random_background(rng, genus, lowest):
    gaps = random_gaps(rng, genus, lowest)
    return f"Background({gaps}, {[uniform(rng, -3, 3) for _ in gaps]})", gaps[-1][1]


def solitons(trial, rng):
    kappa = sorted({log_uniform(rng, 0.02, 4) for _ in range(rng.integers(2, 24))})
    log_c = [uniform(rng, -30, 30) for _ in kappa]
    trial.solve(f"Solution(solitons=Solitons({kappa}, log_c={log_c}){tolerance(rng)})")
    t, x = uniform(rng, -2, 2), np.sort(rng.uniform(-40, 40, 6))
    digits = 200 + int(80 * kappa[-1] + 8 * kappa[-1] ** 3 * abs(t))
    truth = [oracles.solitons(kappa, np.exp(log_c), v, t, digits) for v in x]
    trial.check("determinant", x, t, np.array(truth), 4 * EPS * trial.q.amplitude)


def gaps(trial, rng):
    edges = random_gaps(rng, rng.integers(1, 6), uniform(rng, 0, 1))
    trial.solve(f"Solution(background=Background({edges}){tolerance(rng)})")
    t, x = uniform(rng, -0.5, 0.5), rng.uniform(-5, 5, 3)
    truth = np.array([oracles.finite_gap(edges, v, t) for v in x])
    trial.check("Dubrovin", x, t, truth, 2e-11 * trial.q.amplitude)


def superposition(trial, rng):
    background, top = random_background(rng, rng.integers(1, 4), 2.0)
    kappa = sorted({uniform(rng, 0.2, 1.5) for _ in range(rng.integers(1, 5))})
    train = f"Solitons({kappa}, {[uniform(rng, -8, 8) for _ in kappa]})"
    bump = f"{uniform(rng, -0.6, 0.6)}*exp(-(x/{uniform(rng, 1, 4)})**2)"
    radiation = f"scatter(lambda x: {bump}).radiation.taper(2)"
    q = trial.solve(f"Solution({radiation}, {train}, {background}{tolerance(rng)})")
    t = sign(rng) * log_uniform(rng, 0.01, 1e3)
    for centre in (-t * rng.uniform(0, 8), rng.choice(q.soliton_tracks(t))):
        against_local_stepping(trial, rng, round(centre), t, 3 * top)
    for j in range(1, len(kappa) + 2):
        t, speeds = 3e3, np.concatenate([[0], q.soliton_speeds, [q.soliton_speeds[-1] + 1]])
        if j > 1 and (speeds[j] - speeds[j - 1]) * t * kappa[0] > 200:
            x = (speeds[j] + speeds[j - 1]) / 2 * t + np.linspace(0, 3, 5)
            behind = kdvrh.Solution(background=q.far_field(j))
            truth, estimate = trial.values(behind, x, t)
            trial.check(f"far_field({j})", x, t, truth, 3 * estimate)


def periodic(trial, rng):
    period, a = log_uniform(rng, 3, 80), log_uniform(rng, 0.003, 0.6)
    harmonics = np.sort(rng.choice(np.arange(1, 13), rng.integers(1, 7), replace=False))
    formula = waves(rng, [f"{j}*2*pi/{period}" for j in harmonics], a) + f"+{uniform(rng, -a, a)}"
    f = build(f"lambda x: {formula}")
    trial.solve(f"solve_periodic(lambda x: {formula}, {period}{tolerance(rng)})")
    against_input(trial, rng, f, 0, period)
    k = max(2 * np.pi * harmonics[-1] / period, 3 * np.sqrt(a * len(harmonics)))
    t = sign(rng) * log_uniform(rng, 2, 20) / k**3
    x, truth, slack = stepped(f, 0, period, t, 14 * k, 2000, periodic=True)
    compare(trial, rng, "stepping", x, t, truth, slack)
    shift, t = uniform(rng, 0, period), log_uniform(rng, 10, 1e6) / k**3
    other = kdvrh.solve_periodic(lambda x: f(-x), period, start=shift)
    x = rng.uniform(0, period, 30)
    truth, estimate = trial.values(other, -x, -t)
    trial.check("mirror", x, t, truth, 3 * estimate)


def perturbed(trial, rng):
    background, top = random_background(rng, rng.integers(1, 4), uniform(rng, 0.1, 0.8))
    w, c = log_uniform(rng, 0.7, 4), uniform(rng, -5, 5)
    shape = rng.choice([f"exp(-((x-{c})/{w})**2)", f"sech((x-{c})/{w})**2"])
    bump = f"{sign(rng) * log_uniform(rng, 0.02, 2)}*{shape}"
    swell, g = kdvrh.Solution(background=build(background), tol=1e-13), build(f"lambda x: {bump}")
    q = trial.solve(f"solve_perturbed({background}, lambda x: {bump}{tolerance(rng)})")
    x = np.linspace(c - 20, c + 20, 81)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        truth, estimate = swell.evaluate(x, 0.0, threads=1)
        trial.check("input", x, 0.0, truth + g(x), 3 * estimate)
        k = max(3 * top, 4 / w, 3 * np.sqrt(q.amplitude))
        t = sign(rng) * log_uniform(rng, 3, 30) / k**3
        half = 600 / k + 5 * (6 * k) ** 2 * abs(t)  # out of reach of the taper's harmonics

        def f(y):
            return (
                (swell(y, 0.0, threads=1) + g(y)) * special.erfc((np.abs(y) / half - 0.8) * 30) / 2
            )

        x, truth, slack = stepped(f, -half, half, t, 9 * k, 500, periodic=True)
    near = np.abs(x - c) < 25
    compare(trial, rng, "stepping", x[near][::4], t, truth[near][::4], slack[near] + 1e-12)
    flipped = f"Background((b := {background}).gaps, -b.phases)"
    mirror = f"solve_perturbed({flipped}, lambda y: (lambda x: {bump})(-y))"
    other = build(mirror)
    t = sign(rng) * log_uniform(rng, 1, 1e3)
    x = np.append(-12 * t * top**2 * rng.uniform(-0.1, 1.3, 5), q.dark_solitons.speed * t)
    truth, estimate = trial.values(other, -x, -t)
    trial.check("mirror", x, t, truth, 3 * estimate)


FAMILIES = [packet, train, humps, semiclassical, algebraic, plateau, rough, field, ripple, samples]
FAMILIES += [linear, solitons, gaps, superposition, periodic, perturbed, steps, trapped]
