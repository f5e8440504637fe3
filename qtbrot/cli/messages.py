"""Lines for the user on standard error."""

import sys


def say(message: str) -> None:
    """Print one plain line. Control characters, as a file's name may hold, are spelled out."""
    plain = "".join(each if each.isprintable() else repr(each)[1:-1] for each in message)
    print(f"qtbrot: {plain}", file=sys.stderr)
