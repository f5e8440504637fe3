"""The entry point: it picks the window or a subcommand, and turns errors into exit statuses."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from qtbrot.cli.terminal import say
from qtbrot.errors import CancelledError, InputError, QtbrotError

COMMANDS = ("render", "video", "minibrot", "ascii", "maker", "serve")
"""Each is the function of that name in the module of that name."""

# Exit statuses.
FAILED = 1
BAD_INPUT = 2  # As is usual for a mistake in a command line.
INTERRUPTED = 130  # As a shell reports Ctrl-C: 128 plus the number of SIGINT.


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line and return its exit status. Call it from the main thread."""
    _spare_the_collector()
    try:
        return _dispatch(list(sys.argv[1:] if arguments is None else arguments))
    except QtbrotError as error:
        say(str(error))
        return BAD_INPUT if isinstance(error, InputError) else FAILED
    except MemoryError:
        say("there is not enough memory for this; try a smaller size")
        return FAILED
    except (CancelledError, KeyboardInterrupt):
        say("cancelled")
        return INTERRUPTED


def window() -> int:
    """`qtbrot-window [FILE]`, for shortcuts and file types. On Windows it has no console."""
    from qtbrot.gui.app import run

    _spare_the_collector()
    try:
        return run(Path(sys.argv[1]) if sys.argv[1:] else None, console=False)
    except QtbrotError as error:
        say(str(error))
        return FAILED


def _spare_the_collector() -> None:
    # numba and Qt make a million lasting objects. Collecting among them as they load, and again
    # at exit, would take a third of the start-up time.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def _dispatch(arguments: list[str]) -> int:
    # The window is started without the parser, whose imports would delay the first picture.
    if not arguments:
        return _open_window(None)
    first = arguments[0]
    if first in COMMANDS or first.startswith("-"):
        from qtbrot.cli.parser import run_command

        # Each command has imports of its own, so only the one that is named is loaded.
        run_command([first] if first in COMMANDS else COMMANDS, arguments)
        return 0
    if not os.path.lexists(first) and not os.path.lexists(first.rpartition("#")[0]):
        raise InputError(f"{first} is not a file or a command ({', '.join(COMMANDS)})")
    if len(arguments) > 1:
        raise InputError("the window takes one file and no flags; see qtbrot --help")
    return _open_window(Path(first))


def _open_window(file: Path | None) -> int:
    from qtbrot.gui.app import run

    return run(file)
