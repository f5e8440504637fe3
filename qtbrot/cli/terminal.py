"""Standard output as a place for a picture, and standard error for lines to the user."""

import errno
import io
import os
import shutil
import sys
from contextlib import suppress

from qtbrot.errors import QtbrotError

PIPE_SIZE = 80, 24

_VIRTUAL_TERMINAL = 4


def say(message: str) -> None:
    """Print one plain line. Control characters, as a file's name may hold, are spelled out."""
    plain = "".join(each if each.isprintable() else repr(each)[1:-1] for each in message)
    print(f"qtbrot: {plain}", file=sys.stderr)


def free_size() -> tuple[int, int]:
    """The terminal's columns and rows, less a row for the prompt that follows."""
    columns, rows = shutil.get_terminal_size(PIPE_SIZE)
    return columns, max(rows - 1, 1)


def welcomes_colour() -> bool:
    """Whether the user's terminal may be given colour unasked."""
    return not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def has_few_colours() -> bool:
    """Whether the terminal is known to garble 24-bit colour, as Terminal.app does."""
    claims_more = os.environ.get("COLORTERM") in ("truecolor", "24bit")
    return os.environ.get("TERM_PROGRAM") == "Apple_Terminal" and not claims_more


def show(text: str) -> None:
    """Write it all. A reader that has seen enough, such as `head`, is no failure."""
    try:
        if sys.stdout.isatty():
            _allow_escape_codes()
        elif isinstance(sys.stdout, io.TextIOWrapper):  # Windows would use an old code page.
            sys.stdout.reconfigure(encoding="utf-8")
        sys.stdout.write(text)
        sys.stdout.flush()
    except UnicodeEncodeError:
        raise QtbrotError("half blocks need a UTF-8 terminal; use -o, or no --blocks") from None
    except OSError as error:
        with suppress(OSError):  # Python would try to flush what is left again at exit.
            sys.stdout.close()
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows gives the second.
            raise QtbrotError(f"could not write the output: {error.strerror}") from error


def _allow_escape_codes() -> None:
    """The older of Windows' consoles prints them unless it is asked not to."""
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        handle, mode = ctypes.c_void_p(msvcrt.get_osfhandle(1)), ctypes.c_ulong()
        if ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(mode)):
            ctypes.windll.kernel32.SetConsoleMode(handle, mode.value | _VIRTUAL_TERMINAL)
