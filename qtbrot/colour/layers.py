"""Adding a scene's layers and its transparency to its ramp."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from qtbrot.colour.gradient import colours_at, opacities_at
from qtbrot.colour.layer_ranges import range_of
from qtbrot.colour.ramps import ramp_of
from qtbrot.colour.spaces import to_hex, to_srgb
from qtbrot.kernels.picture import stacks
from qtbrot.kernels.picture.blending import BLEND_FORMULAS, Tints, tints_of
from qtbrot.kernels.picture.slots import Ramp
from qtbrot.kernels.picture.stacks import LAYER_RECORD, LAYER_SLOTS, LayerStack, Transfer
from qtbrot.scene.layer import Layer
from qtbrot.scene.palette import Palette
from qtbrot.scene.scene import Scene

_GREY_STOPS = 256  # For a palette whose greys stand for another's opacities.


def with_layers(ramp: Ramp, scene: Scene, is_matte: bool) -> Ramp:
    """For a resolved scene, whose ramp has its effects already."""
    shown = [layer for layer in scene.colouring.layers if layer.visible and layer.opacity]
    own = to_srgb(ramp.colours[:, :3].astype(np.float64), 16)
    tints = [tints_of(own, _own_opacities(ramp, scene))]
    records = np.zeros(len(shown), LAYER_RECORD)
    for record, layer in zip(records, shown, strict=True):
        record["first_slot"] = sum(map(len, tints))
        _describe(record, layer, scene)
        tints.append(_tints_of(layer.palette, layer.repeats))
    stack = LayerStack(np.concatenate(tints), records, is_matte)
    return ramp._replace(stack=stack, shading=ramp.shading._replace(on=True))


def _describe(record: np.void, layer: Layer, scene: Scene) -> None:
    measures = scene.channel_layout.measures
    if not layer.shows_count:
        record["channel"], record["has_remainder"], _ = measures[layer.measure]
    else:
        is_automatic = layer.low is None and layer.high is None
        record["channel"] = stacks.CYCLES if is_automatic else stacks.SMOOTH_COUNT
    mask = layer.mask_measure
    record["mask_channel"] = measures[mask].channel if mask else stacks.NO_CHANNEL
    record["blend"] = list(BLEND_FORMULAS).index(layer.blend)
    record["transfer"], record["repeats"] = Transfer[layer.transfer.upper()], layer.repeats
    record["density"], record["offset"] = layer.density * layer.palette.pace, layer.offset
    for inside in layer.sides:
        side, (low, high) = "inside" if inside else "outside", range_of(layer, inside, scene)
        record[f"{side}_low"], record[f"{side}_scale"] = low, 1 / ((high - low) or 1)
        record[f"{side}_opacity"] = 0 if inside and layer.shows_count else layer.opacity


@lru_cache(maxsize=64)
def _tints_of(palette: Palette, repeats: bool) -> Tints:
    """One that does not repeat runs from its first stop to its last, and not back round."""
    if repeats:
        places = np.arange(LAYER_SLOTS) / LAYER_SLOTS
    else:
        positions = [position for position, _ in (*palette.stops, *palette.opacities)]
        places = np.linspace(min(positions), min(max(positions), 1 - 1e-9), LAYER_SLOTS)
    return tints_of(to_srgb(colours_at(palette, places), 16), opacities_at(palette, places))


def _own_opacities(ramp: Ramp, scene: Scene) -> NDArray[np.float64]:
    """For each row of a ramp's colours."""
    colouring = scene.colouring
    opacities = np.full(len(ramp.colours), float(colouring.opacity))
    if colouring.palette.opacities and scene.formula.escapes:
        # However the ramp lays its palette, it lays these greys in the same way.
        greys = scene.replace(colouring=colouring.replace(palette=_as_greys(colouring.palette)))
        opacities[: ramp.length] *= ramp_of(greys, scene.levels).colours[: ramp.length, 1]
    inside = ramp.length if scene.formula.escapes else -1
    opacities[inside:] = colouring.interior_opacity
    return opacities


@lru_cache(maxsize=4)
def _as_greys(palette: Palette) -> Palette:
    """The light of each grey is the palette's opacity there."""
    places = np.arange(_GREY_STOPS) / _GREY_STOPS
    greys = (to_hex(np.full(3, opacity)) for opacity in opacities_at(palette, places))
    return palette.replace(stops=tuple(zip(places.tolist(), greys, strict=True)), opacities=())
