"""How a stack of layers changes between two keys."""

from collections.abc import Callable
from difflib import SequenceMatcher

from qtbrot.errors import InputError
from qtbrot.motion.mixing import switch
from qtbrot.scene.layer import Layer
from qtbrot.scene.measures import check_layers

Layers = tuple[Layer, ...]


def fade_layers(
    a: Layers, b: Layers, t: float, blend: Callable[[Layer, Layer, float], Layer]
) -> Layers:
    """Layers that differ only in their numbers and palettes are blended. Others fade out or in."""
    first, last = ([_as_shown(layer) for layer in layers] for layers in (a, b))
    matcher = SequenceMatcher(
        None, list(map(form_of, first)), list(map(form_of, last)), autojunk=False
    )
    mixed: list[Layer] = []
    for change, first_start, first_end, last_start, last_end in matcher.get_opcodes():
        leaving, arriving = first[first_start:first_end], last[last_start:last_end]
        if change == "equal":
            mixed += (blend(x, y, t) for x, y in zip(leaving, arriving, strict=True))
        else:
            mixed += (layer.replace(opacity=layer.opacity * (1 - t)) for layer in leaving)
            mixed += (layer.replace(opacity=layer.opacity * t) for layer in arriving)
    try:
        check_layers(tuple(mixed))
    except InputError:  # Both stacks together are past a limit.
        return switch(a, b, t)
    return tuple(mixed)


def _as_shown(layer: Layer) -> Layer:
    return layer if layer.visible else layer.replace(visible=True, opacity=0.0)


def form_of(layer: Layer) -> tuple[object, ...]:
    """All of it that has no values in between."""
    names = frozenset(each.name for each in layer.parameters)
    is_automatic = layer.low is None, layer.high is None
    choices = layer.blend, layer.transfer, layer.region, layer.repeats
    return layer.text, layer.mask, names, is_automatic, choices
