"""Reading a query string."""

import re
from collections.abc import Collection
from urllib.parse import parse_qsl

from qtbrot.errors import InputError
from qtbrot.scene.numbers import shorten

_LOST_PLUS = re.compile(r"(?<=\d[eE]) (?=\d)")


def parse_query(query: str, known: Collection[str], longest: int) -> dict[str, str]:
    """The text of each parameter, or InputError if one is unknown, repeated or too long."""
    texts: dict[str, str] = {}
    for name, text in parse_qsl(query, keep_blank_values=True):
        if name not in known:
            raise InputError(f"unknown parameter {shorten(name)!r}; choose from {', '.join(known)}")
        if name in texts:
            raise InputError(f"{name} is given twice")
        if len(text) > longest:
            raise InputError(f"{name} must be at most {longest} characters long")
        # People paste 1e+06 into an address, where a plus means a space.
        texts[name] = _LOST_PLUS.sub("+", text)
    return texts
