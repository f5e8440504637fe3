"""A layer spelled as one piece of text: `stripes @blend=overlay @memory=40`.

The language has no use for @, so it cannot be part of a colouring.
"""

from collections.abc import Callable
from typing import Any

from qtbrot.errors import InputError
from qtbrot.scene.colouring_catalogue import colouring_catalogue
from qtbrot.scene.layer import Layer
from qtbrot.scene.numbers import shorten
from qtbrot.scene.palette import Palette
from qtbrot.scene.setting import settings_of


def parse_layer(text: str, find_palette: Callable[[str], Palette]) -> Layer:
    """A name after an @ that is no field of a layer is one of its parameters."""
    colouring, *pairs = (part.strip() for part in text.split("@"))
    settings, fields, parameters = settings_of(Layer), dict[str, Any](), {}
    for pair in pairs:
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not equals:
            raise InputError(f"write a layer's setting as @opacity=0.5, not @{shorten(pair)}")
        if name in settings:
            fields[name] = settings[name].parse(value, f"a layer's {name}")
        elif name in ("palette", "mask", "name"):
            fields[name] = find_palette(value) if name == "palette" else value
        else:
            parameters[name] = value
    if entry := colouring_catalogue().get(colouring):
        layer = entry.layer(parameters, **fields)
    else:
        fields["parameters"] = parameters
        layer = Layer(colouring, **fields)
    measures = layer.measure, layer.mask_measure or layer.measure
    used = {each.name for measure in measures for each in measure.parameters}
    if unused := [name for name in parameters if name not in used]:
        known = ", ".join(["palette", "mask", *settings, *sorted(used)])
        raise InputError(f"this layer has no {shorten(unused[0])!r}; choose from {known}")
    return layer
