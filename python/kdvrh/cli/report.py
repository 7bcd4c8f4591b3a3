"""What the commands print."""

import math
import sys
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from .._support.types import Floats
from ..periodic import PeriodicSpectrum
from ..units import ShallowWater, Wave
from ..units.wave import frame_of

COLUMN_WIDTH = 17  # fits ten digits with a sign and an exponent
MOST_DIGITS = 10
MODE_DIGITS = 4  # more than a long record determines
PLACED = 0.01  # of the narrowest soliton's width


class Listing(NamedTuple):
    """A table of `what`, as text under its headings, and the rows that noise could have made."""

    what: str
    columns: dict[str, list[str]]
    doubtful: list[bool] | None = None

    def text(self) -> Iterator[str]:
        """Yield aligned lines."""
        rows = list(zip(*self.columns.values(), strict=True))
        yield f"{len(rows)} {self.what}{'' if len(rows) == 1 else 's'}"
        if rows:
            yield " ".join(name.rjust(COLUMN_WIDTH) for name in self.columns)
        for j, row in enumerate(rows):
            mark = "  # may be noise" if self.doubtful and self.doubtful[j] else ""
            yield " ".join(cell.rjust(COLUMN_WIDTH) for cell in row) + mark

    def csv(self) -> Iterator[str]:
        """Yield lines of comma-separated values."""
        columns = dict(self.columns)
        if self.doubtful is not None:
            columns["doubtful"] = [str(int(each)) for each in self.doubtful]
        for row in (columns, *zip(*columns.values(), strict=True)):
            yield ",".join(row)


def note(message: str) -> None:
    """Print a line on standard error, which keeps standard output for results."""
    print(f"kdvrh: {message}", file=sys.stderr)


def levels_note(wave: Wave) -> str:
    """Say that a record is taken as a step."""
    unit = " m" if isinstance(wave.equation, ShallowWater) else ""
    first, last = (
        frame_of(wave).scale * wave.solution.far_field(region).level + 0.0 for region in (0, -1)
    )
    return (
        f"the record ends at different levels, so it is taken as a step from {first:.4g}{unit} to "
        f"{last:.4g}{unit}; pass --support=LO:HI if it drops to zero outside"
    )


def _plain(values: Iterable[float], digits: int = MOST_DIGITS) -> list[str]:
    return [f"{value:.{digits}g}" for value in values]


def _rounded(values: Floats, errors: Floats) -> list[str]:
    """Write each value as far as the first digit of its error."""

    def written(value: float, error: float) -> str:
        if not (math.isfinite(value) and 0 < error < math.inf):
            return f"{value:.{MOST_DIGITS}g}"
        last = math.floor(math.log10(error))
        digits = math.floor(math.log10(abs(value) or error)) - last + 1
        if digits >= MOST_DIGITS:
            return f"{value:.{MOST_DIGITS}g}"
        if digits < 1 or 1e-5 <= abs(value) < 10**MOST_DIGITS:
            last = max(last, -MOST_DIGITS) if digits < 1 else last
            return f"{round(value, -last) + 0.0:.{max(-last, 0)}f}"
        return f"{value:.{digits - 1}e}"

    return list(map(written, values.tolist(), errors.tolist()))


def _named(name: str, unit: str, water: bool) -> str:
    return f"{name} ({unit})" if water else name


def _solitons(wave: Wave, standard: bool) -> Listing:
    table, solitons = wave.soliton_table, wave.solution.solitons
    water = isinstance(wave.equation, ShallowWater)
    share = table.height_errors / np.abs(table.heights)
    shift = share / (2 * solitons.kappa)
    share = np.minimum(share, 1)  # a size keeps one digit, however uncertain it is
    columns = {"kappa": _rounded(solitons.kappa, share / 2 * solitons.kappa)} if standard else {}
    columns[_named("height", "m", water)] = _rounded(table.heights, share * np.abs(table.heights))
    excess = np.abs(table.speeds - wave.equation.c)
    columns[_named("speed", "m/s", water)] = _rounded(table.speeds, share * excess)
    if standard:
        columns["position"] = _rounded(solitons.position, shift)
        columns["log_c"] = _rounded(solitons.log_c, share * (1 + np.abs(solitons.log_c) / 2))
    else:
        columns[_named("width", "m", water)] = _rounded(table.widths, share / 2 * table.widths)
    where = _named("place", "m", water) if wave.gauge is None else _named("passes at", "s", water)
    # However exact the data, the middle of a soliton is found only to a small part of its width.
    columns[where] = _rounded(
        table.passages, np.maximum(shift, PLACED / solitons.kappa.max(initial=0))
    )
    columns[_named("height error", "m", water)] = _plain(table.height_errors, 1)
    tallest_first = {name: cells[::-1] for name, cells in columns.items()}
    return Listing("soliton", tallest_first, table.doubtful[::-1].tolist())


def listings(wave: Wave, standard: bool) -> Iterator[Listing]:
    """Describe the solitons, the tallest first, and the background's modes."""
    solution, water = wave.solution, isinstance(wave.equation, ShallowWater)
    if solution.radiation or len(solution.solitons) or not solution.background.genus:
        yield _solitons(wave, standard)
    if len((dark := wave.dark_solitons).modes):
        headings = ["mode", _named("speed", "m/s", water), _named("width", "m", water)]
        cells = map(_plain, (dark.modes + 1.0, dark.speeds, dark.widths))
        yield Listing("dark soliton", dict(zip(headings, cells, strict=True)))
    if solution.background.genus:
        labels = ("wavenumber", "1/m"), ("frequency", "rad/s"), ("amplitude", "m")
        headings = [*(_named(*label, water) for label in labels), "modulus"]
        yield Listing("mode", dict(zip(headings, map(_plain, wave.modes), strict=True)))


def spectrum_listing(spectrum: PeriodicSpectrum, timed: bool) -> Listing:
    """Describe the modes that are kept, without the rate that needs the inverse problem."""
    water, kept = bool(spectrum.value_unit), spectrum.kept
    rate = _named(*(("frequency", "rad/s") if timed else ("wavenumber", "1/m")), water)
    columns = {
        rate: _plain(2 * np.pi * spectrum.frequencies[kept]),
        _named("amplitude", "m", water): _plain(spectrum.amplitudes[kept], MODE_DIGITS),
        "modulus": _plain(spectrum.moduli[kept], MODE_DIGITS),
    }
    return Listing("mode", columns)


def left_out(spectrum: PeriodicSpectrum) -> str:
    """Say what the kept modes miss."""
    unit = f" {spectrum.value_unit}".rstrip()
    share = spectrum.left_out / (spectrum.rms or 1)
    return (
        f"the modes that are left out hold {spectrum.left_out:.2g}{unit} rms, or "
        f"{100 * share:.2g}% of the record; its noise is about {spectrum.noise:.1g}{unit}"
    )
