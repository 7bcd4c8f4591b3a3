"""Times everything on one BLAS thread, and prints the ratios of docs/performance.md."""

import pytest
from threadpoolctl import threadpool_limits

TIMES = {}  # the best time of each benchmark, in seconds for each unit of its work

# What is divided by what.
RATIOS = [
    ("2001 x at t = 5, stepper over kdvrh", "stepping[t5]", "cold[t5]"),
    ("2001 x at t = 1, stepper over kdvrh", "stepping[t1]", "cold[t1]"),
    ("2000 t at one x, stepper over kdvrh", "stepping[gauge]", "cold[gauge]"),
    ("500 x by 500 t, stepper over kdvrh", "stepping[film]", "cold[film]"),
    ("  one thread over two", "cold[film]", "film_on_two_threads"),
    ("1000 x at t = 1e6, LU", "late", "lu"),
    ("superposition, an isolated point, LU", "isolated_point", "lu"),
    ("  on a new Solution", "fresh_point", "lu"),
    ("  in a Python loop", "loop", "lu"),
    ("  in a dense row", "dispersive_tail", "lu"),
    ("  there with every t different", "scattered_times", "lu"),
    ("two solitons in a Python loop, LU", "loop_on_two_solitons", "lu"),
    ("t = 1e6 over t = 3", "warm_points[1000000.0]", "warm_points[3.0]"),
    ("genus two, LU a point", "genus_two", "lu"),
    ("ten solitons, LU a point", "ten_solitons", "lu"),
    ("scatter, LU", "scatter", "lu"),
    ("import, LU", "import", "lu"),
    ("1000 by 200 picture, LU a point", "picture", "lu"),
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
    for label, above, below in RATIOS:
        if above in TIMES and below in TIMES:
            terminalreporter.line(f"{label:42}{TIMES[above] / TIMES[below]:12.3g}")
