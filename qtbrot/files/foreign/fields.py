"""Named values in a file, read as numbers with errors that name them."""

import math
import tomllib
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import count, takewhile
from typing import Any

from qtbrot.errors import InputError
from qtbrot.files.text import MAX_NESTING, check_nesting
from qtbrot.scene.numbers import parse_decimal, parse_float, parse_whole, shorten
from qtbrot.scene.view import Point

_SWITCHES = {"1": True, "true": True, "0": False, "false": False}


class Fields(dict[str, str]):
    """A value that is missing or empty takes the default, or is refused if there is none.

    It records which settings are read, so that the rest can be named in a notice. Looking at one
    as in any dict, with `in` or `get`, does not count as reading it.
    """

    def __init__(self, pairs: Iterable[tuple[str, str]] = ()) -> None:
        super().__init__(pairs)
        self._used: set[str] = set()
        self._prefix = ""
        self._whole_of_part: dict[str, str] = {}

    def add(self, key: str, value: str, parts: Iterable[str] = ()) -> None:
        """A setting, and each of its parts under the key and the part's number, as in `view 1`."""
        for number in takewhile(lambda k: f"{key} {k}" in self._whole_of_part, count(1)):
            del self[f"{key} {number}"], self._whole_of_part[f"{key} {number}"]
        self[key] = value
        for number, part in enumerate(parts, 1):
            self[f"{key} {number}"] = part
            self._whole_of_part[f"{key} {number}"] = key

    def section(self, prefix: str) -> "Fields":
        """The settings that have a prefix, without it. What is read there counts as read here."""
        keys = {key: key.removeprefix(prefix) for key in self if key.startswith(prefix)}
        section = Fields((short, self[key]) for key, short in keys.items())
        section._used, section._prefix = self._used, self._prefix + prefix
        section._whole_of_part = {
            keys[part]: keys[whole] for part, whole in self._whole_of_part.items() if whole in keys
        }
        return section

    def mark_used(self, *keys: str) -> None:
        """For settings that are read in another way, or that another notice names."""
        self._used.update(self._prefix + self._whole_of_part.get(key, key) for key in keys)

    def unused(self) -> list[str]:
        settings = (key for key in self if key not in self._whole_of_part)
        return [key for key in settings if self._prefix + key not in self._used]

    def text(self, key: str, default: object = None) -> str:
        self.mark_used(key)
        if not self.get(key) and default is None:
            raise InputError(f"it has no {key}")
        return self.get(key) or str(default)

    def decimal(self, key: str, default: object = None) -> Decimal:
        return parse_decimal(self.text(key, default), key)

    def number(self, key: str, default: float | None = 0) -> float:
        return parse_float(self.text(key, default), key)

    def whole(self, key: str, default: int | None = 0) -> int:
        return parse_whole(self.text(key, default), key)

    def switch(self, key: str) -> bool:
        text = self.text(key, 0)
        if text.lower() not in _SWITCHES:
            raise InputError(f"{key} must be true or false, not {shorten(text)!r}")
        return _SWITCHES[text.lower()]

    def point(self, re: str, im: str, default: object = None) -> Point:
        return Point(*(parse_decimal(self.text(key, default), key, small=True) for key in (re, im)))

    def check_both(self, re: str, im: str) -> None:
        """A place with one coordinate has lost the other."""
        for given, other in (re, im), (im, re):
            if self.get(given) and not self.get(other):
                raise InputError(f"it has {given}, but no {other}")

    def radius(self, key: str) -> float | None:
        """The escape radius, from a value that is its square."""
        return math.sqrt(max(self.number(key), 0)) or None


def split_pairs(lines: Iterable[str], separator: str) -> Iterator[tuple[str, str]]:
    """The key and value of each line that has them."""
    for line in lines:
        key, found, value = line.partition(separator)
        if found:
            yield key.strip(), value.strip()
        elif line[:1].isdigit():  # Skipping it could silently cut a coordinate short.
            raise InputError(f"the line {shorten(line)!r} has no key; join it to the one above")


def parse_toml(text: str) -> dict[str, Any]:
    """Floats are left as text, so that they keep every digit."""
    check_nesting(text)
    if any(line.partition("=")[0].count(".") > MAX_NESTING for line in text.split("\n")):
        raise InputError(f"it is nested too deeply, beyond {MAX_NESTING} levels")
    try:
        return tomllib.loads(text, parse_float=lambda number: number.replace("_", ""))
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid TOML: {shorten(str(error), 120)}") from None


def flattened(table: dict[str, Any], prefix: str = "") -> Fields:
    """A TOML table's values under dotted keys. A list is only noted as being there."""
    fields = Fields()
    for key, value in table.items():
        if isinstance(value, dict):
            fields |= flattened(value, f"{prefix}{key}.")
        elif isinstance(value, int) and value.bit_length() > 64:
            raise InputError(f"{shorten(key)} is too large")
        elif isinstance(value, list):
            fields[prefix + key] = "[...]"
        else:
            fields[prefix + key] = str(value)
    return fields
