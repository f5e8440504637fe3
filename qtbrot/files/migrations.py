"""Bringing the JSON of an older file up to date, one version at a time.

A migration follows the known way from the top of a file to each value that it changes. It passes
over any part that is missing or of the wrong type: decoding then gives the part its default, or
refuses it and says where it is.
"""

from collections.abc import Callable, Iterator
from typing import Any

import msgspec

Fields = dict[str, Any]

_ZERO = msgspec.Raw("0.0")  # Numbers with a point are kept as they were written.

_EACH = "*"
"""In a path of fields' names, it stands for every item of a list."""

_TIMELINE_PATHS = {
    "qtbrot project": ("timeline",),
    "qtbrot draft": ("project", "timeline"),
    "qtbrot export": ("timeline",),
    "qtbrot keys": (),
}
"""For each kind of file that holds a timeline, the fields that lead to it."""

_SCENE_PATHS = {
    "qtbrot project": ("scene",),
    "qtbrot draft": ("project", "scene"),
    "qtbrot bookmark": ("scene",),
    "qtbrot bookmarks": ("bookmarks", _EACH, "scene"),
}
"""For each kind of file that holds scenes outside a timeline, the fields that lead to them."""


def _from_1(file: Fields) -> None:
    for key in _keys(file):
        _add(key, transition="cut")
    for scene in _scenes(file):
        for formula in _objects_at(scene, "formula"):
            _add(formula, steps=[], start="", until="", parameters=[], plane="")
        for colouring in _objects_at(scene, "colouring"):
            _add(colouring, cycle_length=None)
        for levels in _objects_at(scene, "colouring", "levels"):
            _add(levels, plateaus=[])
        for effects in _objects_at(scene, "colouring", "effects"):
            _add(effects, colour_by="count")


def _from_2(file: Fields) -> None:
    for timeline in _timelines(file):
        # Without keys there is no film to keep as it was, so the newer defaults apply.
        if timeline.get("keys"):
            _add(timeline, flow=0.0, fixed_colours=False, steady_camera=False)
    for key in _keys(file):
        _add(key, follows_dive=False)
    # Newton's fractal ignored lighting. In a film it may take that from another key than its own.
    formulas = (formula for scene in _scenes(file) for formula in _objects_at(scene, "formula"))
    if any(formula.get("name") == "newton" for formula in formulas):
        for scene in _scenes(file):
            for effects in _objects_at(scene, "colouring", "effects"):
                if effects.get("lighting") not in (None, 0, _ZERO):
                    _add(effects, lights_newton=False)


MIGRATIONS: dict[int, Callable[[Fields], None]] = {1: _from_1, 2: _from_2}
"""Each changes the fields of a version, in place, into those of the next.

It gives every new field the value that leaves the picture as it was, whatever the default is.
"""


def _add(fields: Fields, **added: object) -> None:
    for name, value in added.items():
        fields.setdefault(name, value)


def _timelines(file: Fields) -> Iterator[Fields]:
    if file["format"] in _TIMELINE_PATHS:
        yield from _objects_at(file, *_TIMELINE_PATHS[file["format"]])


def _keys(file: Fields) -> Iterator[Fields]:
    for timeline in _timelines(file):
        yield from _objects_at(timeline, "keys", _EACH)


def _scenes(file: Fields) -> Iterator[Fields]:
    if file["format"] in _SCENE_PATHS:
        yield from _objects_at(file, *_SCENE_PATHS[file["format"]])
    for key in _keys(file):
        yield from _objects_at(key, "scene")


def _objects_at(value: object, *path: str) -> Iterator[Fields]:
    """The JSON objects that a path leads to from a value."""
    if not path:
        if isinstance(value, dict):
            yield value
    elif path[0] == _EACH:
        if isinstance(value, list):
            for item in value:
                yield from _objects_at(item, *path[1:])
    elif isinstance(value, dict):
        yield from _objects_at(value.get(path[0]), *path[1:])
