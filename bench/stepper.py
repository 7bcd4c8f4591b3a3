"""The baseline: a compiled Fourier time stepper. It needs a C compiler and FFTW."""

import ctypes
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

DAMPING_PERIOD = 8  # steps
FLAGS = ["-O3", "-march=native", "-fcx-limited-range", "-shared", "-fPIC"]


class Grid(NamedTuple):
    """A periodic interval, with a sponge layer at its left end, and the time step."""

    low: float
    high: float
    points: int
    dt: float


@cache
def library():
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(__file__).with_suffix(".c"), Path(folder) / "stepper.so"
        subprocess.run(["cc", *FLAGS, source, "-o", target, "-lfftw3"], check=True)
        return ctypes.CDLL(str(target))


def step_weights(k, dt):
    """Return the factors of ETDRK4. Means over a circle avoid their cancellation at small k."""
    z = 1j * k**3 * dt
    r = z[:, None] + np.exp(2j * np.pi * (np.arange(16) + 0.5) / 16)
    e = np.exp(r)
    means = [(np.exp(r / 2) - 1) / r, (-4 - r + e * (4 - 3 * r + r * r)) / r**3]
    means += [(2 + r + e * (r - 2)) / r**3, (-4 - 3 * r - r * r + e * (4 - r)) / r**3]
    return np.array([np.exp(z), np.exp(z / 2), *(dt * each.mean(1) for each in means)])


class Run:
    """q0 advanced to t in equal frames. Calling it with x gives a row for each frame."""

    def __init__(self, q0, grid, t, frames=1):
        low, high, n, longest = self.grid = grid
        x = np.linspace(low, high, n, endpoint=False)
        steps = int(np.ceil(t / frames / longest))
        dt = t / frames / steps
        k = self.k = 2 * np.pi * np.fft.rfftfreq(n, (high - low) / n)
        sponge = 200 * np.exp(-(((x - low - 24) / 6) ** 2))
        self.modes = np.empty((frames, len(k)), complex)
        arrays = [step_weights(k, dt), -3 * k / n * (k < k[-1])]
        arrays += [np.exp(-dt * DAMPING_PERIOD * sponge), np.fft.rfft(q0(x)) / n]
        arrays += [np.empty((6, len(k)), complex), self.modes]
        pointers = [ctypes.c_void_p(each.ctypes.data) for each in arrays]
        library().advance(n, frames, steps, DAMPING_PERIOD, *pointers)

    def __call__(self, x):
        waves = np.exp(1j * np.outer(self.k[1:-1], np.ravel(x) - self.grid.low))
        return self.modes[:, :1].real + 2 * (self.modes[:, 1:-1] @ waves).real
