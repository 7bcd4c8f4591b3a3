"""A progress bar on standard error."""

import sys
import time

BAR_WIDTH = 24
REDRAW_INTERVAL = 0.1  # seconds


class ProgressBar:
    """Shows how much of `total` is done. Off a terminal it prints a line for each quarter."""

    def __init__(self, total: int, label: str, shown: bool = True) -> None:
        self._total, self._label, self._shown = max(total, 1), label, shown
        self.done, self._drawn_at, self._quarter = 0, 0.0, 0
        self._redraws = sys.stderr is not None and (
            sys.stderr.isatty() or "ipykernel" in sys.modules
        )

    def __enter__(self) -> "ProgressBar":
        self.advance(0)
        return self

    def __exit__(self, *exception: object) -> None:
        if self._shown and self._redraws:
            print(file=sys.stderr)

    def advance(self, count: int = 1) -> None:
        """Record `count` more units of work."""
        self.done += count
        if not self._shown or (self.done and not count):
            return
        share = min(self.done / self._total, 1)
        line = f"{self._label} [{'#' * int(BAR_WIDTH * share):{BAR_WIDTH}}] {share:4.0%}"
        if not self._redraws:
            if int(4 * share) > self._quarter:
                self._quarter = int(4 * share)
                print(line, file=sys.stderr, flush=True)
        elif share == 1 or time.monotonic() > self._drawn_at + REDRAW_INTERVAL:
            self._drawn_at = time.monotonic()
            print("\r" + line, end="", file=sys.stderr, flush=True)
