"""The picture of a periodic record's nonlinear spectrum."""

from typing import TYPE_CHECKING, Any

from ..periodic import PeriodicSpectrum

if TYPE_CHECKING:
    from matplotlib.axes import Axes

VISIBLE = 0.01  # of the largest amplitude; the picture ends soon after the last such mode
MARGIN = 1.25
FEW = 60  # modes, which are then marked one by one


def draw_modes(ax: "Axes", spectrum: PeriodicSpectrum) -> None:
    """Draw amplitudes against frequency beside the linear ones, and moduli on a second axis."""
    amplitudes = spectrum.amplitudes
    (large,) = (amplitudes > VISIBLE * amplitudes.max(initial=0)).nonzero()
    shown = slice(int(MARGIN * large.max(initial=0)) + 3)
    frequencies = spectrum.frequencies[shown]
    style: dict[str, Any] = {"linewidth": 0.8, "marker": "." if len(frequencies) <= FEW else ""}
    ax.plot(frequencies, amplitudes[shown], color="C0", label="nonlinear amplitude", **style)
    ax.plot(
        frequencies, spectrum.linear_amplitudes[shown], color="k", label="linear amplitude", **style
    )
    right = ax.twinx()
    right.plot(frequencies, spectrum.moduli[shown], ".", color="C3", markersize=2, label="modulus")
    right.set(ylabel="modulus", ylim=(0, 1.05))
    per = {"s": "frequency (Hz)", "m": "cycles per metre"}.get(
        spectrum.axis_unit, "cycles per unit"
    )
    unit = f" ({spectrum.value_unit})" if spectrum.value_unit else ""
    ax.set(xlabel=per, ylabel=f"amplitude{unit}", xlim=(0, None), ylim=(0, None))
    right.legend(handles=[*ax.lines[-2:], *right.lines], loc="upper right")
