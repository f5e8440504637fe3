"""What iteration measures for effects and layers, and which channels of a Field that fills.

Each is a colouring, apart from the slope. None depends on the view, so the frames of a video can
share them. Nor does their order depend on that of the layers, so those can be moved freely.
"""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from qtbrot.errors import InputError
from qtbrot.scene.effects import Effects
from qtbrot.scene.layer import Layer, Measure

MAX_LAYERS = 32
"""In one scene. It is also the most different colourings and masks that they may have."""

MAX_SCENE_REDUCTIONS = 64
"""In all of those together. Their states must fit a thread's stack."""

SLOPE_CHANNELS = 3
"""log2 of the distance to the set, and x and y of the unit vector towards it. They are in the
plane as it is before the view's stretch."""

_KEPT = "15/16"  # The share of a texture's value that outlasts each iteration.
_TEXTURE_TERMS = {
    # cos(6 arg z), from cos(2 arg z).
    "stripes": "u = re({z}^2) / (norm({z}) + 1e-300); (4u^2 - 3) u",
    # Each trap is 1 on its shape, and a half at its radius. Escaping orbits pass 1 at every depth.
    "point": "1 / (norm({z} - 1) * (1 / 0.3^2) + 1)",
    # This is the smaller part, without a comparison, which would keep a series from going as far.
    "cross": "x = |re({z})|; y = |im({z})|; 1 / ((x + y - |x - y|)^2 * (1 / 0.12^2) + 1)",
    "ring": "1 / ((|{z}| - 1)^2 * (1 / 0.06^2) + 1)",
}

# Beyond a bailout of 12, the parts of the last z are scaled down to that, or they would be noise.
_LAST_Z = "w = bailout > 12 ? 12z / max(|z|, 12) : z; "
_SOURCE_TEXTS = {
    "angle": "arg(z) / (2pi)",
    "unsigned-angle": "|arg(z)| / pi",
    "decomposition": "(arg(z) < 0) / 2",
    "real": _LAST_Z + "re(w) > -1e6 ? min(re(w), 1e6) : -1e6",
    "imaginary": _LAST_Z + "im(w) > -1e6 ? min(im(w), 1e6) : -1e6",
}
"""In cycles of the palette; or for a part of z, in iterations."""

_LARGE_NAMES = {"n", "k", "period", "log_distance", "pixel", "c"}
"""A value made from one of these may vary little beside its size."""


class MeasuredChannel(NamedTuple):
    """Where a measure's values are, and for which samples they are computed."""

    channel: int
    has_remainder: bool
    """Whether the next channel has what single precision loses of each value."""
    sides: frozenset[bool]
    """False is for the samples that escape, and True for the interior."""


class Channels(NamedTuple):
    total: int
    slope: int | None
    """The first of the SLOPE_CHANNELS."""
    measures: Mapping[Measure, MeasuredChannel]


def effect_measures(effects: Effects, is_julia: bool) -> dict[str, Measure]:
    """By the name of the setting that needs each."""
    texts = {}
    if effects.has_texture:
        texts["texture"] = _texture_text(effects.texture, is_julia)
    if effects.interior_shading:
        # log2 of the least |z|. If 0 attracts, that depends only on when iteration stopped.
        least = "least(log(|z|))"
        in_julia_set = f"max(min({least}, log(|pixel|)) / log(2), -10)"
        texts["interior_shading"] = in_julia_set if is_julia else f"{least} / log(2)"
    if effects.colour_by != "count":
        texts["colour_by"] = _SOURCE_TEXTS[effects.colour_by]
    return {name: Measure(text) for name, text in texts.items()}


def _texture_text(texture: str, is_julia: bool) -> str:
    """Textures forget, since a mean over a whole deep orbit is the same for every sample in view.

    In a Julia set they begin with z_0, which a reduction leaves out.
    """

    def term(name: str, z: str) -> str:
        *before, value = _TEXTURE_TERMS[texture].format(z=z).split("; ")
        return "; ".join([*before, f"{name} = {value}; "])

    is_mean = texture == "stripes"
    value = f"{'fading' if is_mean else 'peak'}(t, {_KEPT})"
    if not is_julia:
        return f"{term('t', 'z')}smooth({value})"
    start = f"(n > 0 ? s ({_KEPT})^(n - 1) : 0)"
    value = f"{value} + {start} (1 - {_KEPT})" if is_mean else f"max({value}, {start})"
    return f"{term('t', 'z')}{term('s', 'pixel')}smooth({value})"


def layer_measures(layers: tuple[Layer, ...]) -> dict[Measure, frozenset[bool]]:
    """Each different colouring and mask, in a fixed order, with the sides on which it is needed."""
    sides: dict[Measure, frozenset[bool]] = {}
    for layer in layers:
        for measure in _measures_of(layer):
            sides[measure] = sides.get(measure, frozenset()).union(layer.sides)
    return {measure: sides[measure] for measure in sorted(sides, key=_order)}


def _measures_of(layer: Layer) -> Iterator[Measure]:
    if not layer.shows_count:
        yield layer.measure
    if mask := layer.mask_measure:
        yield mask


def _order(measure: Measure) -> tuple[str, list[tuple[str, float, float]]]:
    return measure.text, [(name, value.real, value.imag) for name, value in measure.given]


def check_layers(layers: tuple[Layer, ...]) -> None:
    """Refuse a stack that is past a limit."""
    if not all(isinstance(layer, Layer) for layer in layers):
        raise InputError("each of a scene's layers must be a Layer")
    if len(layers) > MAX_LAYERS:
        raise InputError(f"a scene can have {MAX_LAYERS} layers at most")
    measures = layer_measures(layers)
    if len(measures) > MAX_LAYERS:
        raise InputError(f"a scene's layers can have {MAX_LAYERS} colourings and masks at most")
    if sum(len(measure.read().reductions) for measure in measures) > MAX_SCENE_REDUCTIONS:
        raise InputError(f"a scene's layers can have {MAX_SCENE_REDUCTIONS} reductions at most")


@lru_cache(maxsize=64)
def channels_of(
    effects: Effects, layers: tuple[Layer, ...], escapes: bool, is_julia: bool
) -> Channels:
    """A formula that does not escape has its regions in channel 0, before any of these."""
    total, slope, measured = (0 if escapes else 1), None, {}
    wanted = {
        measure: frozenset([name == "interior_shading"])
        for name, measure in effect_measures(effects, is_julia).items()
    }
    of_layers = layer_measures(layers)
    for measure, sides in of_layers.items():
        wanted[measure] = sides | wanted.get(measure, sides)
    for measure, sides in wanted.items():
        has_remainder = measure in of_layers and _varies_little(measure)
        measured[measure] = MeasuredChannel(total, has_remainder, sides)
        total += 2 if has_remainder else 1
    if effects.lighting or effects.outline or any(map(reads_slope, of_layers)):
        slope, total = total, total + SLOPE_CHANNELS
    return Channels(total, slope, measured)


def reads_slope(measure: Measure) -> bool:
    return not measure.read().names.isdisjoint({"log_distance", "slope"})


def _varies_little(measure: Measure) -> bool:
    """At depth, so does any reduction over the whole orbit."""
    read = measure.read()
    return bool(read.names & _LARGE_NAMES) or any(not each.window for each in read.reductions)


@lru_cache(maxsize=64)
def as_measured(effects: Effects) -> Effects:
    """The one value that stands for all effects that need the same Field."""
    return Effects(
        lighting=1.0 if effects.lighting or effects.outline else 0.0,
        texture=effects.texture if effects.has_texture else "none",
        interior_shading=1.0 if effects.interior_shading else 0.0,
        colour_by=effects.colour_by,
    )


@lru_cache(maxsize=64)
def layers_as_measured(layers: tuple[Layer, ...]) -> tuple[Layer, ...]:
    """The one stack that stands for all that need the same Field."""
    regions = {(False,): "outside", (True,): "inside", (False, True): "both"}
    # A mask may be the count, which as a layer's own colouring would take no channel.
    return tuple(
        Layer(text, mask=text, parameters=parameters, region=regions[tuple(sorted(sides))])
        for (text, parameters), sides in layer_measures(layers).items()
    )
