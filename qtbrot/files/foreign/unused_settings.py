"""The notice of the settings that a reader did not use.

`Fields` records each setting that is read. Whatever is left over is named, unless
resources/harmless_settings.toml lists it. So a setting that no one has thought of gets a notice.
"""

import re
import tomllib
from functools import cache

import msgspec

from qtbrot.files.contents import Contents
from qtbrot.files.foreign.fields import Fields
from qtbrot.paths import resource
from qtbrot.scene.numbers import shorten

_MOST_NAMED = 40  # Settings in one notice. A real file has fewer, and a damaged one thousands.
_LONGEST_VALUE = 20  # Characters of a value that are shown.


class HarmlessSettings(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """Those of one program. `at_values` has a pattern for each setting's harmless values."""

    always: frozenset[str]
    at_values: dict[str, str]

    def include(self, key: str, value: str) -> bool:
        if key in self.at_values:
            return bool(re.fullmatch(self.at_values[key], value, re.IGNORECASE))
        return key in self.always


def naming_unused(contents: Contents, fields: Fields, program: str) -> Contents:
    """With that notice. Call it last, when everything has been read."""
    harmless = _harmless_settings()[program]
    unused = [key for key in fields.unused() if not harmless.include(key, fields[key])]
    if not unused:
        return contents
    listed = ", ".join(_as_written(key, fields[key]) for key in unused[:_MOST_NAMED])
    if len(unused) > _MOST_NAMED:
        listed += f" and {len(unused) - _MOST_NAMED} more"
    return contents._replace(notices=(*contents.notices, f"ignored settings: {listed}"))


def _as_written(key: str, value: str) -> str:
    value = shorten(" ".join(value.split()), _LONGEST_VALUE)
    return f"{shorten(key, 60)}={value}" if value else shorten(key, 60)


@cache
def _harmless_settings() -> dict[str, HarmlessSettings]:
    text = resource("harmless_settings.toml").read_text(encoding="utf-8")
    return msgspec.convert(tomllib.loads(text), dict[str, HarmlessSettings])
