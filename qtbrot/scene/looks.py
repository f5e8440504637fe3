"""A look is all of a scene's colouring that suits any place: its palette, effects and layers.

The built-in ones are in resources/looks.toml. There a palette is written as palette_from reads it.
A layer names a `colouring` of the catalogue, and starts from that entry's settings, or has a `text`
of its own. Every other field is as in a Colouring or a Layer.
"""

import tomllib
from collections.abc import Mapping
from functools import cache
from typing import Any, Self

from qtbrot.errors import InputError
from qtbrot.paths import resource
from qtbrot.scene.colouring import Colouring
from qtbrot.scene.colouring_catalogue import colouring_named, palette_from
from qtbrot.scene.effects import Effects
from qtbrot.scene.layer import Layer
from qtbrot.scene.scene import Scene
from qtbrot.scene.value import Value

_LONGEST_TITLE = 200  # Characters.


class Look(Value, frozen=True):
    title: str
    colouring: Colouring

    def __post_init__(self) -> None:
        if not 0 < len(self.title.strip()) <= _LONGEST_TITLE:
            raise InputError(f"a look's name must have from 1 to {_LONGEST_TITLE} characters")

    @classmethod
    def of(cls, scene: Scene, title: str) -> Self:
        """That of a scene, without the levels that were fitted to its place."""
        return cls(title, scene.colouring.replace(levels=None))

    def applied_to(self, scene: Scene) -> Scene:
        return scene.replace(colouring=self.colouring)


def look_names() -> list[str]:
    """Those of the built-in looks, in the order in which they are offered."""
    return list(_table())


@cache
def builtin_look(name: str) -> Look:
    """`name` is one of look_names. Each is made when it is wanted, since its texts must be read."""
    fields = dict(_table()[name])
    title = fields.pop("title")
    fields["effects"] = Effects(**fields.get("effects", {}))
    fields["layers"] = tuple(_layer(row, title) for row in fields.get("layers", ()))
    return Look(title, Colouring(**_with_palette(fields, title)))


@cache
def _table() -> dict[str, Any]:
    return tomllib.loads(resource("looks.toml").read_text(encoding="utf-8"))


def _layer(row: Mapping[str, Any], title: str) -> Layer:
    fields = _with_palette(row, title)
    if "colouring" in fields:
        return colouring_named(fields.pop("colouring")).layer(**fields)
    return Layer(**fields)


def _with_palette(row: Mapping[str, Any], title: str) -> dict[str, Any]:
    if "palette" not in row:
        return dict(row)
    return dict(row) | {"palette": palette_from(row["palette"], title)}
