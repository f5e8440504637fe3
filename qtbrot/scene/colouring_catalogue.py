"""The colourings that come with qtbrot, from resources/colourings.toml.

A layer stores its whole text, so a scene needs no catalogue. An entry is found again by that text,
to give its parameters their sliders.

In that file an entry has a `title`, a `group`, a `text` and its `parameters`. A new layer of it has
its `palette`, written as palette_from reads it, and the other fields in `layer`.
"""

import tomllib
from collections.abc import Mapping
from functools import cache
from itertools import product
from typing import Any, NamedTuple

from qtbrot.errors import InputError
from qtbrot.paths import resource
from qtbrot.scene.layer import Layer
from qtbrot.scene.numbers import shorten
from qtbrot.scene.palette import Palette, builtin_palette
from qtbrot.scene.parameter import Parameter


class ParameterRange(NamedTuple):
    """A parameter's first value, and the ends of its slider, or of each part's if it is complex."""

    default: Parameter
    low: float
    high: float
    is_whole: bool


class Trap(NamedTuple):
    """An orbit trap's shape, which of the caught iterates it picks, and what it tells of that."""

    shape: str = "point"
    pick: str = "closest"
    value: str = "distance"

    @property
    def name(self) -> str:
        """Its name in the catalogue, such as ring-trap or ring-trap-first-angle."""
        others = zip(self[1:], Trap()[1:], strict=True)
        return "-".join([self.shape, "trap", *(own for own, usual in others if own != usual)])


class ColouringEntry(NamedTuple):
    name: str
    title: str
    group: str
    text: str
    parameters: Mapping[str, ParameterRange]
    settings: Mapping[str, Any]
    """The fields that a new layer of it has, where those are not the usual ones."""
    trap: Trap | None = None

    def layer(self, parameters: Mapping[str, object] = {}, **settings: Any) -> Layer:
        """A new layer of it, with some other parameters and fields."""
        values: dict[str, object] = {
            name: each.default.value_text for name, each in self.parameters.items()
        }
        fields: dict[str, Any] = {"name": self.title, **self.settings, **settings}
        fields["parameters"] = values | dict(parameters)
        return Layer(self.text, **fields)


@cache
def colouring_catalogue() -> dict[str, ColouringEntry]:
    """By name, in the order in which they are offered. It has every combination of a trap."""
    table = tomllib.loads(resource("colourings.toml").read_text(encoding="utf-8"))
    entries = [_entry(name, row) for name, row in table["colourings"].items()]
    traps = table["traps"]
    combinations = product(traps["shapes"], traps["picks"], traps["values"])
    entries += (_trap_entry(Trap(*each), traps) for each in combinations)
    return {entry.name: entry for entry in entries}


def offered_colourings() -> list[ColouringEntry]:
    """The catalogue with only the usual pick and value of each trap."""
    entries = colouring_catalogue().values()
    return [each for each in entries if each.trap is None or each.trap[1:] == Trap()[1:]]


def colouring_named(name: str) -> ColouringEntry:
    """An entry, or an error that lists them."""
    if name not in colouring_catalogue():
        known = ", ".join(entry.name for entry in offered_colourings())
        raise InputError(f"unknown colouring {shorten(name)!r}; choose from {known}")
    return colouring_catalogue()[name]


def colouring_with_text(text: str) -> ColouringEntry | None:
    return next((each for each in colouring_catalogue().values() if each.text == text), None)


def palette_from(entry: str | list[str] | Mapping[str, Any], title: str) -> Palette:
    """From a built-in one's name, a list of evenly spaced colours, or a table of `stops`.

    A colour is #rrggbb, or #rrggbbaa with an opacity. A stop is a position and a colour.
    """
    if isinstance(entry, str):
        return builtin_palette(entry)
    if isinstance(entry, list):
        stops = [(k / len(entry), colour) for k, colour in enumerate(entry)]
    else:
        stops = [(float(place), colour) for place, colour in entry["stops"]]
    colours = tuple((place, colour[:7]) for place, colour in stops)
    if all(len(colour) == len("#rrggbb") for _, colour in stops):
        return Palette(title, colours)
    opacities = ((place, round(int(colour[7:] or "ff", 16) / 255, 2)) for place, colour in stops)
    return Palette(title, colours, opacities=tuple(opacities))


def _entry(name: str, row: Mapping[str, Any]) -> ColouringEntry:
    settings = row["layer"] | {"palette": palette_from(row["palette"], row["title"])}
    return ColouringEntry(name, row["title"], row["group"], row["text"], _parameters(row), settings)


def _trap_entry(trap: Trap, traps: Mapping[str, Any]) -> ColouringEntry:
    shape, value = traps["shapes"][trap.shape], traps["values"][trap.value]
    lines = (
        traps["frame"],
        f"d = {shape['distance']}",
        f"v = {value['text']}",
        traps["picks"][trap.pick],
    )
    parameters = {
        name: each | {"value": shape.get("parameters", {}).get(name, each["value"])}
        for name, each in traps["parameters"].items()
    }
    row = {
        "title": f"{trap.shape.capitalize()} trap",
        "group": "Orbit traps",
        "text": "\n".join(lines),
        "parameters": parameters,
        "layer": traps["layer"],
        "palette": value["palette"],
    }
    return _entry(trap.name, row)._replace(trap=trap)


def _parameters(row: Mapping[str, Any]) -> dict[str, ParameterRange]:
    return {
        name: ParameterRange(
            Parameter.parse(f"{name}={each['value']}"),
            low=each["slider"][0],
            high=each["slider"][1],
            is_whole=each.get("whole", False),
        )
        for name, each in row.get("parameters", {}).items()
    }
