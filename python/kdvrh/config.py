"""What was built, and what runs on this machine."""

import platform

import numpy as np

from . import _core
from .evaluation.values import thread_count

__version__ = "0.1.0"


def show_config() -> None:
    """Print the versions in use, the number of threads, and which compiled kernels run.

    The kernels are the fastest that the processor can run: ``avx512``, ``avx2`` or ``portable``.
    ``KDVRH_KERNELS`` in the environment can name a slower one.
    """
    import scipy

    rows = {
        "kdvrh": __version__,
        "kernels": _core.kernels(),
        "threads": thread_count(None),
        "eigen": _core.eigen_version(),
        "numpy": np.__version__,
        "scipy": scipy.__version__,
        "python": f"{platform.python_version()} on {platform.system()} {platform.machine()}",
    }
    print("\n".join(f"{name}: {value}" for name, value in rows.items()))
