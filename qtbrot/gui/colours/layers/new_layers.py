"""Layers that look well as soon as they are added, or given another colouring."""

from collections.abc import Sequence
from typing import Any

from qtbrot.scene.colouring_catalogue import ColouringEntry, colouring_with_text
from qtbrot.scene.layer import Layer
from qtbrot.scene.palette import Palette, builtin_palette

_FIRST_TEXT = "smooth(mean(sin(3 arg(z)), 16))"  # For a typed layer: short, and shows at any depth.

_GREYS = Palette("Greys", ((0.0, "#101010"), (0.5, "#808080"), (1.0, "#ffffff")))
_GLOWS = tuple(
    Palette(
        name,
        ((0.0, core), (0.4, middle), (1.0, edge)),
        opacities=((0.0, 1.0), (0.7, 0.95), (1.0, 0.0)),
    )
    for name, core, middle, edge in (
        ("Gold glow", "#fffbe8", "#f7b83c", "#5e1c08"),
        ("Rose glow", "#fff0f5", "#f0568e", "#3d0a36"),
        ("Jade glow", "#f0fff8", "#2fd0a4", "#06303a"),
    )
)
"""For traps: bright on the shape, and clear where it stops catching."""

_FOR_ITS_VALUES = "region", "low", "high", "repeats", "transfer"
"""The fields that make sense only for one colouring."""


def new_layer(entry: ColouringEntry, others: Sequence[Layer]) -> Layer:
    """The catalogue's own choices come first."""
    return entry.layer(**(_suited(entry, others) | dict(entry.settings)))


def new_typed_layer() -> Layer:
    return Layer(_FIRST_TEXT, _GREYS, "overlay", repeats=False, name="Typed")


def with_colouring(layer: Layer, entry: ColouringEntry) -> Layer:
    """The layer with another colouring. What the user has chosen stays, if it still applies."""
    old, fresh = colouring_with_text(layer.text), new_layer(entry, ())
    if old is entry:
        return layer
    is_still_a_trap = bool(old and old.trap and entry.trap)
    fields: dict[str, Any] = {"text": entry.text}
    if not is_still_a_trap:
        fields |= {name: getattr(fresh, name) for name in _FOR_ITS_VALUES}
        usual = new_layer(old, ()) if old else new_typed_layer()
        if layer.palette in (usual.palette, *_GLOWS):
            fields |= {"palette": fresh.palette, "blend": fresh.blend}
    if layer.name == (old.title if old else new_typed_layer().name):
        fields["name"] = entry.title
    of_mask = layer.mask_measure.parameters if layer.mask_measure else ()
    kept = (*of_mask, *(layer.measure.parameters if is_still_a_trap else ()))
    parameters = {each.name: each for each in (*fresh.parameters, *kept)}
    return layer.replace(parameters=tuple(parameters.values()), **fields)


def _suited(entry: ColouringEntry, others: Sequence[Layer]) -> dict[str, Any]:
    if "palette" in entry.settings:
        return {}
    if entry.trap:
        used = [layer.palette for layer in others]
        return {"palette": min(_GLOWS, key=used.count)}
    if entry.settings.get("region") == "inside":  # There are no colours there to blend with.
        return {"palette": builtin_palette("sunset")}
    if entry.group == "Averages":  # A texture, which leaves the hues beneath it alone.
        return {"palette": _GREYS, "blend": "overlay", "repeats": False}
    return {"palette": builtin_palette("ink"), "blend": "soft-light"}
