"""The command line's grammar."""

import argparse
import math
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NoReturn

import numpy as np

from .._support.types import Floats
from ..config import __version__
from ..gallery import FIGURES

MOST_POINTS = 50_000_000  # the four columns then take 1.6 GB
EXAMPLES = """examples:
  kdvrh solve profile.csv --x=-100:50:601 --t=5 --tol=1e-6 --out=q.csv
  kdvrh scatter gauges.csv --depth=0.1 --columns=time,gauge1 --remove-level
  kdvrh gallery --out=gallery"""


class UsageError(Exception):
    """The arguments do not make a command."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}; see {self.prog} --help")


def _number(text: str) -> float:
    try:
        value = float(text.replace("\u2212", "-"))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(f"{text!r} is not a finite number with a decimal point")
    return value


def _count(text: str) -> int:
    value = _number(text)
    if value < 0 or value % 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number")
    return int(value)


def _numbers(*counts: int) -> Callable[[str], list[float]]:
    def read(text: str) -> list[float]:
        values = [_number(part) for part in re.split("[,:]", text)]
        if counts and len(values) not in counts:
            wanted = " or ".join(map(str, counts))
            raise argparse.ArgumentTypeError(f"{text!r} must be {wanted} numbers")
        return values

    return read


def _points(text: str) -> Floats:
    parts = []
    for item in text.split(","):
        fields = item.split(":")
        if len(fields) == 1:
            parts.append(np.array([_number(item)]))
            continue
        if len(fields) != 3 or not fields[2].strip().isdecimal():
            raise argparse.ArgumentTypeError(f"{item!r} is not START:STOP:COUNT, as in -10:10:201")
        start, stop, count = _number(fields[0]), _number(fields[1]), int(fields[2])
        if not (1 if start == stop else 2) <= count <= MOST_POINTS:
            raise argparse.ArgumentTypeError(f"the count in {item!r} must be 2 to {MOST_POINTS}")
        if not math.isfinite(stop - start):
            raise argparse.ArgumentTypeError(f"{item!r} spans too wide a range")
        parts.append(np.linspace(start, stop, count))
    return np.concatenate(parts)


def _add_input(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a table or saved data; - is standard input")
    parser.add_argument(
        "--tol", type=_number, help="relative to the amplitude (default: what the samples support)"
    )
    add = parser.add_argument_group("reading a table").add_argument
    add("--columns", metavar="A,B", help="[the grid and] the values, by name or by number from 1")
    add("--step", type=_number, help="the spacing of the samples, if there is no grid column")
    add(
        "--time-format",
        metavar="FORMAT",
        help="a pattern such as '%%d/%%m/%%Y %%H:%%M', or unix, unix-ms, excel, matlab or seconds",
    )
    add("--window", type=_numbers(2), metavar="LO:HI", help="use only this stretch of the grid")
    add(
        "--drop-bad-rows",
        action="store_true",
        help="drop missing values, repeated times and a cut-off last line; fill short dropouts",
    )
    add("--detrend", action="store_true", help="subtract a steady drift, and the still level")
    add("--scale", type=_number, metavar="FACTOR", help="multiply the values, after the level")
    add("--level", type=_number, help="subtract this still level from the values")
    add("--remove-level", action="store_true", help="estimate the still level and subtract it")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, . or ,")
    add("--skip", type=_count, metavar="N", help="pass over the first N lines")
    add("--sheet", metavar="NAME", help="a workbook's sheet (default: the longest)")
    add("--support", type=_numbers(2), metavar="LO:HI", help="take the values as zero outside")
    add("--breakpoints", type=_numbers(), metavar="A,B,...", help="the places of jumps and kinks")

    add = parser.add_argument_group("units (default: q_t + 6 q q_x + q_xxx = 0)").add_argument
    add("--depth", type=_number, help="water depth in metres; FILE is then a gauge's time series")
    add("--gravity", type=_number, help="in m/s^2 (default: 9.80665)")
    add("--snapshot", action="store_true", help="with --depth: FILE is a surface profile in x")
    add("--gauge", type=_number, metavar="X", help="FILE is a time series taken at this x")
    add(
        "--coefficients",
        type=_numbers(3),
        metavar="C,A,B",
        help="solve u_t + C u_x + A u u_x + B u_xxx = 0",
    )

    add = parser.add_argument_group("periodic data, and a bump on swell").add_argument
    add("--period", type=_number, help="FILE is one period of this length or duration")
    add("--periodic", action="store_true", help="the same, with period = samples x spacing")
    add("--max-gaps", type=_count, metavar="N", help="the most modes to keep (default: enough)")
    add("--background", metavar="SAVED", help="FILE is a bump on these saved periodic data")
    add(
        "--cnoidal",
        type=_numbers(2, 3),
        metavar="HEIGHT,PERIOD[,PHASE]",
        help="FILE is a bump on this cnoidal wave",
    )


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="kdvrh",
        description="Solve the Korteweg-de Vries equation at any (x, t), with no time stepping.",
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"kdvrh {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    solve = command("solve", "Compute the solution at every pair of the given x and t.")
    add = solve.add_argument
    add("--x", type=_points, help="a number, START:STOP:COUNT, or a list of those with commas")
    add("--t", type=_points, help="likewise; the data's own coordinate defaults to their grid")
    add("--out", type=Path, help=".csv, .npz, .png, .pdf, .svg or .gif (default: print CSV)")
    add("--threads", type=_count, metavar="N", help="(default: one for each core)")
    add("--progress", action="store_true", help="show a progress bar even off a terminal")
    _add_input(solve)

    scatter = command("scatter", "Print the solitons and the modes, and save the spectral data.")
    scatter.add_argument(
        "--out",
        type=Path,
        help="a file for solve to read, a .csv of the table, or a .png, .pdf or .svg",
    )
    _add_input(scatter)

    gallery = command("gallery", "Draw the example figures, and print the numbers behind them.")
    gallery.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(FIGURES)}")
    gallery.add_argument(
        "--out", type=Path, default=Path("gallery"), metavar="DIR", help="(default: gallery)"
    )
    return parser


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    """Read the arguments; `--x -10:10:21` means `--x=-10:10:21`, which argparse alone refuses."""
    joined: list[str] = []
    for argument in arguments:
        if joined and re.fullmatch(r"--[a-z-]+", joined[-1]) and re.match(r"-\.?\d", argument):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return _parser().parse_args(joined)
