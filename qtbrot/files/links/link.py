"""Taking a link apart into its named values."""

import re
from collections.abc import Collection, Iterator
from itertools import islice
from typing import NamedTuple
from urllib.parse import unquote

from qtbrot.files.foreign.fields import Fields
from qtbrot.scene.numbers import shorten

_LINK = re.compile(r"(?:https?://|\b(?:www\.|mandelbrot\.(?=site|page)))([^\s/?#]*+)([^\s<>]*+)")
_VALUE = re.compile(r"[?#&;/]([a-z][\w.-]*+)=([^&#;?]*+)")
_MOST_LINKS = 32  # That are tried in one text. It bounds the time.
_MOST_NAMED = 20  # Values that a notice names, so that it can be read.
_TRACKING = re.compile(r"utm_\w+|fbclid|gclid|ref")  # Other sites add these to any link.


class WebLink(NamedTuple):
    """All in lower case. `values` are those of both the query and the fragment."""

    host: str
    rest: str
    values: Fields

    def unused(self, used: Collection[str]) -> list[str]:
        """A notice that names the values which are not among those `used`, if there are any."""
        others = [
            shorten(f"{key}={value}")
            for key, value in self.values.items()
            if key not in used and not _TRACKING.fullmatch(key)
        ]
        if len(others) > _MOST_NAMED:
            others[_MOST_NAMED:] = [f"{len(others) - _MOST_NAMED} more"]
        return [f"ignored in the link: {', '.join(others)}"] if others else []


def links_in(text: str) -> Iterator[WebLink]:
    for found in islice(_LINK.finditer(text.lower()), _MOST_LINKS):
        # A sentence or some markup may close directly after the link.
        rest = unquote(found[2].replace("&amp;", "&").rstrip(".,;:!)]\"'`*"))
        host = found[0][: found.end(1) - found.start()].rpartition("/")[2].removeprefix("www.")
        yield WebLink(host, rest, Fields(_VALUE.findall(rest)))
