"""Layers that look well as soon as they are added, or given another colouring.

Those of the catalogue bring their own palettes and settings.
"""

from typing import Any

from qtbrot.scene.colouring_catalogue import ColouringEntry, colouring_with_text
from qtbrot.scene.layer import Layer
from qtbrot.scene.palette import Palette

_FIRST_TEXT = "smooth(mean(sin(3 arg(z)), 16))"  # For a typed layer: short, and shows at any depth.
_GREYS = Palette("Greys", ((0.0, "#101010"), (0.5, "#808080"), (1.0, "#ffffff")))

_FOR_ITS_VALUES = "region", "low", "high", "repeats", "transfer"
"""The fields that make sense only for one kind of colouring."""
_OF_TASTE = "name", "palette", "blend", "opacity", "density", "offset"


def new_typed_layer() -> Layer:
    """As a texture, which leaves the hues beneath it alone whatever is typed."""
    return Layer(_FIRST_TEXT, _GREYS, "overlay", repeats=False, name="Typed")


def with_colouring(layer: Layer, entry: ColouringEntry) -> Layer:
    """The layer with another colouring. What the user has changed stays, if it still applies."""
    old = colouring_with_text(layer.text)
    if old is entry:
        return layer
    usual, fresh = old.layer() if old else new_typed_layer(), entry.layer()
    taken = [name for name in _OF_TASTE if getattr(layer, name) == getattr(usual, name)]
    kept = list(layer.mask_measure.parameters if layer.mask_measure else ())
    if old and old.trap and entry.trap:
        kept += (each for each in layer.measure.parameters if each not in usual.parameters)
    else:
        taken += _FOR_ITS_VALUES
    fields: dict[str, Any] = {name: getattr(fresh, name) for name in taken}
    parameters = {each.name: each for each in (*fresh.parameters, *kept)}
    return layer.replace(text=entry.text, parameters=tuple(parameters.values()), **fields)
