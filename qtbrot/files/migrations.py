"""Bringing the JSON of an older file up to date, one version at a time."""

from collections.abc import Callable, Iterator
from typing import Any

Fields = dict[str, Any]

_TIMELINE_PLACES = {
    "qtbrot project": ("timeline",),
    "qtbrot draft": ("project", "timeline"),
    "qtbrot export": ("timeline",),
    "qtbrot keys": (),
}
"""For each kind of file that holds a timeline, the fields that lead to it."""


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


def _from_2(fields: Fields) -> None:
    timeline = _timeline_in(fields)
    keys = timeline.get("keys")
    if not keys or not isinstance(keys, list):
        return  # There is no film to keep as it was, so the new defaults apply.
    timeline.setdefault("flow", 0.0)
    timeline.setdefault("fixed_colours", False)
    timeline.setdefault("steady_camera", False)
    for key in keys:
        if isinstance(key, dict):
            key.setdefault("follows_dive", False)


MIGRATIONS: dict[int, Callable[[Fields], None]] = {1: _from_1, 2: _from_2}
"""Each changes the fields of a version, in place, into those of the next.

It gives every new field the value that leaves the picture as it was, whatever the default is.
"""


def _timeline_in(fields: Fields) -> Fields:
    """A file's timeline. It is empty if there is none, or if decoding is about to refuse it."""
    if fields["format"] not in _TIMELINE_PLACES:
        return {}
    for name in _TIMELINE_PLACES[fields["format"]]:
        part = fields.get(name)
        if not isinstance(part, dict):
            return {}
        fields = part
    return fields


def _objects(value: object) -> Iterator[Fields]:
    """Every JSON object in a value, itself included."""
    if isinstance(value, dict):
        yield value
        value = list(value.values())
    for part in value if isinstance(value, list) else ():
        yield from _objects(part)
