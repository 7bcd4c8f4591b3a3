"""Writes a GIF that plays at the speed asked for. Importing this imports Matplotlib."""

import io
from typing import Any

from matplotlib.animation import AbstractMovieWriter
from matplotlib.figure import Figure
from PIL import Image

TICKS_A_SECOND = 100  # a GIF's unit of time
SHORTEST_DELAY = 2  # ticks; viewers show a frame with a shorter delay for ten
LONGEST_DELAY = 0xFFFF


class GifWriter(AbstractMovieWriter):
    """Starts each frame in its own tick, and leaves out those that would follow too soon."""

    def __init__(self, fps: float) -> None:
        super().__init__()
        self._ticks_a_frame = TICKS_A_SECOND / fps
        if self._ticks_a_frame >= LONGEST_DELAY:
            raise ValueError(
                f"fps is {fps:g}, but a GIF shows a frame for at most "
                f"{LONGEST_DELAY // TICKS_A_SECOND} s; raise it"
            )
        self._count = 0
        self._frames: dict[int, Image.Image] = {}  # by the tick at which each starts

    def setup(self, fig: Figure, outfile: Any, dpi: float | None = None) -> None:  # noqa: ANN401, D102
        super().setup(fig, outfile, dpi)

    def _now(self) -> int:
        return int(self._count * self._ticks_a_frame)

    def grab_frame(self, **options: Any) -> None:  # noqa: ANN401, D102
        start = self._now()
        self._count += 1
        if self._frames and start < next(reversed(self._frames)) + SHORTEST_DELAY:
            return
        pixels = io.BytesIO()
        self.fig.savefig(pixels, **options | {"format": "rgba", "dpi": self.dpi})
        image = Image.frombytes("RGBA", self.frame_size, pixels.getvalue())
        # An opaque frame gets a better palette without its alpha channel.
        opaque = image.getchannel("A").getextrema() == (255, 255)
        self._frames[start] = image.convert("RGB") if opaque else image

    def finish(self) -> None:  # noqa: D102
        if not self._frames:  # drawing failed, and that error is the one to see
            return
        starts, (first, *rest) = list(self._frames), self._frames.values()
        last = max(self._now(), starts[-1] + SHORTEST_DELAY)
        delays = [
            (end - start) * 1000 // TICKS_A_SECOND
            for start, end in zip(starts, [*starts[1:], last], strict=True)
        ]
        duration = delays if rest else delays[0]
        first.save(self.outfile, save_all=True, append_images=rest, duration=duration, loop=0)
