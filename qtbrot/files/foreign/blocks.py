"""The `Name { ... }` blocks of Fractint and Ultra Fractal."""

import re
from collections.abc import Iterator

from qtbrot.errors import InputError
from qtbrot.files.contents import check_entries
from qtbrot.scene.numbers import shorten

_COMMENT = re.compile(r'("[^"\n]*")|;.*')


def blocks(text: str) -> Iterator[tuple[str, str]]:
    """Each name and body, without comments, and with lines that end in a backslash joined."""
    text = re.sub(r"\\\n+", "", _COMMENT.sub(r"\1", text))
    check_entries(text.count("}"))
    *closed, rest = text.split("}")
    for block in closed:
        head, brace, body = block.partition("{")
        name = _last_line(head)
        if brace and name.lower() != "comment":
            yield name, body
    if "{" in rest:
        name = shorten(_last_line(rest.partition("{")[0]))
        raise InputError(f"it is cut short: the entry {name!r} has no closing brace")


def _last_line(text: str) -> str:
    return text.strip().rpartition("\n")[2]
