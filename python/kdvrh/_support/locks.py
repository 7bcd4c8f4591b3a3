"""A lock that a forked child never inherits in the locked state."""

import os
import threading
from weakref import WeakSet


class ForkSafeLock:
    """Holds a `lock` that is renewed in a child, where the thread that held it does not exist.

    Enter `lock` itself: Ctrl-C could land inside a context manager written in Python.
    """

    def __init__(self) -> None:
        self.lock = threading.Lock()
        _LOCKS.add(self)


_LOCKS: WeakSet[ForkSafeLock] = WeakSet()


def _renew() -> None:
    for each in _LOCKS:
        each.lock = threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew)
