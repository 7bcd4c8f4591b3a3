"""Runs a command, and turns its warnings and errors into single lines."""

import io
import os
import sys
import warnings
from collections.abc import Sequence

from .._support.boundary import entry_point
from .._support.messages import message_of
from .commands import COMMANDS
from .options import UsageError, parse
from .report import note
from .terms import reworded

FAILED, MISUSED, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141  # the last two as a shell has them


def _say(kind: str, problem: object) -> None:
    message = reworded(message_of(problem))
    note(f"{kind}: {' '.join(message.splitlines())}")


@entry_point
def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.simplefilter("default", UserWarning)
        warnings.showwarning = lambda message, *_, **__: _say("warning", message)
        try:
            options = parse(sys.argv[1:] if arguments is None else arguments)
            COMMANDS[options.command](options)
            sys.stdout.flush()
        except UsageError as error:
            _say("error", error)
            return MISUSED
        except BrokenPipeError:
            # Python flushes once more on its way out.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return PIPE_CLOSED
        except KeyboardInterrupt:
            return INTERRUPTED
        except OSError as error:
            _say("error", f"{error.filename}: {error.strerror}" if error.filename else error)
        except MemoryError:
            _say("error", "out of memory; ask for fewer points")
        except (ArithmeticError, ImportError, RuntimeError, TypeError, ValueError) as error:
            _say("error", error)
        else:
            return 0
    return FAILED
