"""Letting the samples of one scene serve others that differ from it only in their layers.

A still picture measures each colouring on both sides of the set's edge, so that a change of region
needs no iteration. And samples serve any scene that needs only some of their channels, so that
removing a layer needs none either. Any thread may call these.
"""

from functools import lru_cache

from qtbrot.scene.field import Field
from qtbrot.scene.layer import Layer
from qtbrot.scene.measures import SLOPE_CHANNELS, Channels
from qtbrot.scene.scene import Scene


def on_both_sides(scene: Scene) -> Scene:
    """The uncoloured scene, with each layer's colouring measured both outside and inside."""
    return in_both_regions(scene.uncoloured())


def in_both_regions(scene: Scene) -> Scene:
    """The scene with each of its layers covering the outside and the inside."""
    layers = scene.colouring.layers
    return scene.with_layers(_in_both_regions(layers)) if layers else scene


def bare(scene: Scene) -> Scene:
    """The scene with nothing at all of its colouring."""
    return scene.unmeasured().uncoloured()


def has_channels_for(measured: Scene, wanted: Scene) -> bool:
    """Whether one scene's fields have every value that another's need, if their places agree."""
    have, need = measured.channel_layout, wanted.channel_layout
    if need.slope is not None and have.slope is None:
        return False
    return all(
        (own := have.measures.get(measure)) is not None
        and needed.sides <= own.sides
        and needed.has_remainder <= own.has_remainder
        for measure, needed in need.measures.items()
    )


def narrowed(field: Field, have: Channels, need: Channels) -> Field:
    """A field with only the channels that are needed, in their order."""
    sources = list(range(need.total))  # A formula's own channel comes first in any layout.
    for measure, needed in need.measures.items():
        for part in range(2 if needed.has_remainder else 1):
            sources[needed.channel + part] = have.measures[measure].channel + part
    if need.slope is not None and have.slope is not None:
        for part in range(SLOPE_CHANNELS):
            sources[need.slope + part] = have.slope + part
    if sources == list(range(have.total)):
        return field
    return field._replace(extras=field.extras[:, sources])


@lru_cache(maxsize=64)
def _in_both_regions(layers: tuple[Layer, ...]) -> tuple[Layer, ...]:
    return tuple(layer.replace(region="both") for layer in layers)
