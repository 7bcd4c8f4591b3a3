"""The list of figures, and the loop that draws them."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from .._support.boundary import entry_point
from .._support.progress import ProgressBar
from ..plot import drawing
from . import steps, superpositions, swell

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DPI = 110
WIDTH = 11  # inches

# Each function draws on the figure, which has the height given here, and yields lines to print.
FIGURES: dict[str, tuple[Callable[["Figure"], Iterator[str]], float]] = {
    "contours": (superpositions.contours, 6.0),
    "parts": (superpositions.parts, 6.5),
    "superposition": (superpositions.superposition, 6.5),
    "four-solitons": (superpositions.four_solitons, 6.5),
    "nonlocality": (superpositions.nonlocality, 8.5),
    "peak": (superpositions.peak, 4.0),
    "bump-on-swell": (swell.bump_on_swell, 7.0),
    "recurrence": (swell.recurrence, 5.0),
    "bore": (steps.bore, 6.5),
    "tunnelling": (steps.tunnelling, 6.0),
    "grava-klein": (steps.grava_klein, 6.0),
}


@entry_point
def draw(names: Sequence[str], folder: Path) -> None:
    """Write NAME.png in `folder` for each name, and print its numbers."""
    drawing.require_matplotlib()
    folder.mkdir(parents=True, exist_ok=True)
    lines = []
    with ProgressBar(len(names), "gallery") as bar:
        for name in names:
            function, height = FIGURES[name]
            figure, path = drawing.new_figure(WIDTH, height), folder / f"{name}.png"
            lines += [str(path), *(f"  {line}" for line in function(figure))]
            drawing.save_figure(figure, path, DPI)
            bar.advance()
    print("\n".join(lines))
