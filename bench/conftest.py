"""Times everything on one BLAS thread, and prints the ratios that the targets are stated in."""

import pytest
from threadpoolctl import threadpool_limits

TIMES = {}  # the best time of each benchmark, in seconds for each unit of its work

# What is divided by what, and the target.
RATIOS = [
    ("time stepping over kdvrh", "time_stepping", "whole_profile", "at least 30"),
    ("superposition, LU a point", "dispersive_tail", "lu", "at most 0.5"),
    ("  with every t different", "scattered_times", "lu", ""),
    ("one point on a fresh Solution, LU", "fresh_point", "lu", "at most 40"),
    ("t = 1e6 over t = 3", "warm_points[1000000.0]", "warm_points[3.0]", "at most 2"),
    ("genus two, LU a point", "genus_two", "lu", "at most 0.02"),
    ("ten solitons, LU a point", "ten_solitons", "lu", "at most 0.02"),
    ("scatter, LU", "scatter", "lu", "at most 27"),
    ("one thread over two", "threads[1]", "threads[2]", "at least 1.7"),
    ("import, LU", "import", "lu", "at most 100"),
    ("1000 by 200 picture, LU a point", "picture", "lu", ""),
]


@pytest.fixture(autouse=True)
def one_blas_thread():
    with threadpool_limits(1):
        yield


@pytest.fixture
def timed(benchmark, request):
    """Time a call, and record it per `units`. `measured` replaces the clock with the result."""

    def run(call, rounds=7, units=1, measured=False):
        results = []

        def keep():
            results[:] = [*results, call()] if measured else [call()]

        benchmark.pedantic(keep, rounds=rounds)
        if benchmark.stats:
            best = min(results) if measured else benchmark.stats.stats.min
            TIMES[request.node.name.removeprefix("test_")] = best / units
        return results[-1]

    return run


def pytest_terminal_summary(terminalreporter):
    if not TIMES:
        return
    terminalreporter.section("best time for each unit of work")
    for name, seconds in TIMES.items():
        terminalreporter.line(f"{name:42}{1e3 * seconds:12.4g} ms")
    terminalreporter.section("ratios")
    for label, above, below, target in RATIOS:
        if above in TIMES and below in TIMES:
            terminalreporter.line(f"{label:42}{TIMES[above] / TIMES[below]:12.3g}   {target}")
