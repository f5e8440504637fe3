"""The sections of an Ultra Fractal entry, and the settings in them."""

import re
from collections.abc import Iterable

from qtbrot.files.foreign.fields import Fields

_SECTION = re.compile(r"^[ \t]*+(\w++):", re.MULTILINE)
_SETTING = re.compile(r'(?<![\w.])([\w.]++)=(?:"([^"]*+)"|(\S*+))')
_KEY_TIME = "@#"  # An animated value is a list of keys: each is a value, this, and a time.


def sections_of(body: str) -> list[tuple[str, str]]:
    """Each one's name and text. What comes before the first has the name ""."""
    before, *parts = _SECTION.split(body)
    return [("", before), *zip(map(str.lower, parts[::2]), parts[1::2], strict=True)]


def settings_of(sections: Iterable[tuple[str, str]]) -> Fields:
    """Values under `section.key`, with the parts of a complex one, each at its first key."""
    fields = Fields()
    for name, text in sections:
        for key, quoted, bare in _SETTING.findall(text):
            value = (quoted or bare).partition(_KEY_TIME)[0]
            fields.add(f"{name}.{key.lower()}".lstrip("."), value, value.split("/")[:2])
    return fields


def is_animated(section: str) -> bool:
    return _KEY_TIME in section


def at_first_key(section: str) -> str:
    """Its text, with each animated value as it is at first."""
    return re.sub(rf'"([^"@\n]*+){_KEY_TIME}[^"]*+"', r"\1", section)
