"""The independent answers that a trial is held against."""

import numpy as np
from scipy import fft, special

import oracles
from hunting.draws import log_uniform, sign, tolerance
from hunting.trial import EPS, build


def bandwidth(f, lo, hi, level):
    """Return the wavenumber beyond which the spectrum of f is under `level` of its peak."""
    spectrum = np.abs(fft.rfft(f(np.linspace(lo, hi, 1 << 16, endpoint=False))))
    return 2 * np.pi / (hi - lo) * (np.flatnonzero(spectrum > level * spectrum.max())[-1] + 1)


def stepped(f, lo, hi, t, k_max, steps, periodic=False):
    """Return x, q(x, t) and its uncertainty, from runs with different dt, dx and domain."""
    n = 2 * fft.next_fast_len(int((hi - lo) * k_max * 0.75 / np.pi) + 8, real=True)
    runs = []
    for length, size, count in ((1, n, steps), (1, 2 * n, 2 * steps)):
        if not periodic and count > steps:
            length, size = 2, 3 * n
        span = length * (hi - lo)
        x = hi - span + span * np.arange(size) / size
        if t > 0:
            v = oracles.step(f(x), span, t, t / count)
        else:  # q(-x, -t) is a solution too
            v = oracles.step(f(x)[::-1], span, -t, -t / count)[::-1]
        v = fft.irfft(fft.rfft(v), 2 * n * length) * (2 * n * length / size)
        runs.append(v[-2 * n :])
    x = lo + (hi - lo) * np.arange(2 * n) / (2 * n)
    return x, runs[1], np.abs(runs[1] - runs[0]) + 1e-13 * np.abs(runs[1]).max()


def compare(trial, rng, what, x, t, truth, slack):
    """Check a run of neighbours, which is interpolated, and scattered points, which are not."""
    first = rng.integers(max(1, len(x) - 300))
    pick = np.union1d(np.arange(len(x))[first : first + 300], rng.choice(len(x), 60))
    trial.check(what, x[pick], t, truth[pick], slack.max())


def against_input(trial, rng, f, lo, hi):
    x = np.append(np.linspace(lo, hi, 301), rng.uniform(lo, hi, 20))
    trial.check("input", x, 0.0, f(x), 4 * np.abs(f(x * (1 + 2 * EPS)) - f(x)))


def against_stepping(trial, rng, f, lo, hi):
    height = np.abs(f(np.linspace(lo, hi, 20001))).max()
    k_max = max(bandwidth(f, lo, hi, 1e-13), 24 * np.sqrt(height))
    k_main = max(bandwidth(f, lo, hi, 1e-3), 4 * np.sqrt(height))
    t = sign(rng) * log_uniform(rng, 3, 60) / k_main**3
    reach = 3 * bandwidth(f, lo, hi, 1e-12) ** 2 * abs(t) + 40 * np.cbrt(abs(t))
    if (hi - lo + 2 * reach) * k_max < 12000:
        x, truth, slack = stepped(f, lo - reach, hi + reach, t, k_max, 400)
        near = (x > lo - reach / 3) & (x < hi + reach / 3)
        compare(trial, rng, "stepping", x[near], t, truth[near], slack[near])


def against_mirror(trial, rng, mirror, lo, hi, k):
    """q0(-x) has other scattering data, and at (-x, -t) the lenses are exchanged."""
    other = build(mirror)
    for t in (log_uniform(rng, 0.1, 100) / k**3, log_uniform(rng, 100, 1e6) / k**3):
        t *= sign(rng)
        tail = -3 * k * k * t * rng.uniform(0, 1.3, 12) ** 2 + rng.uniform(lo, hi, 12)
        crests = trial.q.soliton_tracks(t) + 0.5 / trial.q.solitons.kappa
        x = np.concatenate([tail, rng.uniform(lo, hi, 4), rng.permutation(crests)[:4]])
        truth, estimate = trial.values(other, -x, -t)
        trial.check("mirror", x, t, truth, 3 * estimate)


def against_local_stepping(trial, rng, centre, t, k):
    """Step a tapered stretch of q(., t) a little way, and compare where the taper is not felt."""
    dt = log_uniform(rng, 0.5, 1.5) / k**3  # the taper's harmonics travel 3 (6k)² dt at most
    dt = (t + dt) - t
    half = 250 / k
    n = 1200
    x = centre + half * (2 * np.arange(n) / n - 1)
    value, estimate = trial.values(trial.q, x, t)
    series = fft.rfft(value * special.erfc((np.abs(x - centre) / half - 0.8) * 30) / 2)

    def f(y):
        return fft.irfft(series, len(y)) * len(y) / n

    y, truth, slack = stepped(f, centre - half, centre + half, dt, 7 * k, 300, periodic=True)
    unresolved = np.abs(series[-n // 8 :]).sum() / n
    near = np.abs(y - centre) < 0.2 * half
    slack = slack[near] + 3 * estimate.max() + 10 * unresolved + EPS * abs(centre) * k**3
    compare(trial, rng, "local stepping", y[near], t + dt, truth[near], slack)


def decaying(trial, rng, formula, lo, hi, k, smooth=True):
    """Run the checks for a profile that is negligible off (lo, hi), with wavenumbers up to k."""
    f, tol = build(f"lambda x: {formula}"), tolerance(rng)
    trial.solve(f"solve(lambda x: {formula}{tol})")
    if smooth is not False:
        against_input(trial, rng, f, lo, hi)
    if smooth is True:
        against_stepping(trial, rng, f, lo, hi)
    against_mirror(trial, rng, f"solve(lambda y: (lambda x: {formula})(-y))", lo, hi, k)
