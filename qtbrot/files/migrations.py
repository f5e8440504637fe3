"""Bringing the JSON of an older file up to date, one version at a time."""

from collections.abc import Callable, Iterator
from typing import Any

Fields = dict[str, Any]


def _from_1(fields: Fields) -> None:
    for value in _objects(fields):
        if value.keys() >= {"low", "spread"}:
            value.setdefault("plateaus", [])
        elif value.keys() >= {"palette", "mode"}:
            value.setdefault("cycle_length", None)
        elif value.keys() >= {"lighting"}:
            value.setdefault("colour_by", "count")
        elif value.keys() >= {"power", "bailout"}:
            value |= {"steps": [], "start": "", "until": "", "parameters": [], "plane": ""} | value
        elif value.keys() >= {"time", "scene"}:
            value.setdefault("transition", "cut")


MIGRATIONS: dict[int, Callable[[Fields], None]] = {1: _from_1}
"""Each changes the fields of a version, in place, into those of the next.

It gives every new field the value that leaves the picture as it was, whatever the default is.
"""


def _objects(value: object) -> Iterator[Fields]:
    """Every JSON object in a value, itself included."""
    if isinstance(value, dict):
        yield value
        value = list(value.values())
    for part in value if isinstance(value, list) else ():
        yield from _objects(part)
