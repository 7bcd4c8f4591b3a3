"""The process survives its own exit, signals, forks and old pickle protocols."""

import os
import pickle
import subprocess
import sys

import numpy as np
import pytest

from kdvrh import _core, rhp

posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and timers")


def run(*parts):
    script = "\n".join(["import os, signal, threading, time, numpy as np, kdvrh", *parts])
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120)
    assert (done.returncode, done.stderr.decode()) == (0, "")


WORK = {
    "one long call": """
q = kdvrh.Solution(solitons=kdvrh.Solitons(np.linspace(1, 2, 12)))
x = np.linspace(-5, 5, 200_000)
work = lambda: q(x, 0, threads=2)
""",
    "planning": "work = lambda: kdvrh.solve(lambda x: np.exp(-x * x), tol=1e-5)([-9, 0, 9], 1)",
    "rhp solve": """
def jump(z):
    time.sleep(0.001)
    return [[1, 1 / z], [0, 1]]
work = lambda: kdvrh.rhp.solve([kdvrh.rhp.Circle(0, 1, jump)])
""",
    "rhp values": """
phi = kdvrh.rhp.solve([kdvrh.rhp.Circle(0, 1, [[1, 1], [0, 1]])])
work = lambda: phi(np.linspace(2, 3, 5000))
""",
    "exported": """
q = kdvrh.Solution(solitons=kdvrh.Solitons([1, 2]))
kdvrh.export_plans(q, "plans", x=(-1, 1), t=(0, 1))
with open("plans", "rb") as file:
    plans = kdvrh._core.ExportedSolution(file.read())
work = lambda: plans.evaluate([0.0] * 5000, [0.5] * 5000, 1)
""",
}
AS_DAEMON = """
def forever():
    while True:
        work()

class Lingering:  # keeps the interpreter shutting down until the thread asks for the GIL
    def __del__(self, sleep=time.sleep):
        sleep(0.3)

import sys
sys.modules["lingering"] = Lingering()
work()
threading.Thread(target=forever, daemon=True).start()
time.sleep(0.1)
"""


@pytest.mark.parametrize("name", WORK)
def test_exit_while_a_daemon_thread_works(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run(WORK[name], AS_DAEMON)


@posix
def test_a_signal_during_a_probe_raises_its_own_exception():
    run("""
lower = np.arange(1, 61)  # so many gaps are solved by iteration, which falls back on factoring
q = kdvrh.Solution(background=kdvrh.Background(np.column_stack([lower, lower + 0.3])))
plan = q._evaluator.planner.plan_at(0, 0)
signal.signal(signal.SIGALRM, signal.default_int_handler)
for delay in 0.001, 0.01, 0.03, 0.1:
    try:
        signal.setitimer(signal.ITIMER_REAL, delay)
        while True:
            plan.solve(np.ones(1), np.zeros(1))
    except KeyboardInterrupt:
        pass
""")


@posix
def test_a_child_inherits_no_held_lock():
    run("""
import pickle, warnings
from kdvrh.evaluation import containers, evaluator
warnings.simplefilter("ignore", DeprecationWarning)  # of forking with threads
first, second = (kdvrh.Solution(solitons=kdvrh.Solitons([1])) for _ in range(2))
inside, planner = threading.Event(), evaluator.Planner

def stuck(problem):
    inside.set()
    threading.Event().wait()

def hold():
    with containers._unpickling.lock:
        evaluator.Planner = stuck
        second(0, 0)

threading.Thread(target=hold, daemon=True).start()
inside.wait()
evaluator.Planner = planner
if not os.fork():
    signal.alarm(60)
    third = containers._Parcel(pickle.dumps(first)).unpack()
    os._exit(not np.allclose([q(0, 0) for q in (first, second, third)], 2))
assert os.wait()[1] == 0
""")


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_an_rhp_solution_is_pickled_with_any_protocol(protocol):
    phi = rhp.solve([rhp.Circle(0, 1, [[1, 1], [0, 1]])])
    copy = pickle.loads(pickle.dumps(phi, protocol))
    np.testing.assert_array_equal(copy([0, 2]), phi([0, 2]))


@pytest.mark.parametrize("protocol", [0, 1, 2])
def test_the_other_compiled_classes_refuse_to_be_pickled(protocol):
    classes = [each for each in vars(_core).values() if isinstance(each, type)]
    classes.remove(_core.RhpSolution)
    assert classes
    for each in classes:
        with pytest.raises(TypeError, match="cannot pickle"):
            pickle.dumps(each.__new__(each), protocol)
