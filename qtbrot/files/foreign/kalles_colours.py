"""How Kalles Fraktaler lays its palette: its colour methods, phase, waves and slopes.

A method turns a sample into a number, which divided by IterDiv is a slot of the palette.
"""

import math

from qtbrot.files.foreign.colours import Levels, check_count, colour, triples
from qtbrot.files.foreign.fields import Fields
from qtbrot.files.foreign.kalles_slopes import read_slopes
from qtbrot.files.foreign.kalles_waves import wave_layers
from qtbrot.files.foreign.layers import Numbers, PaletteRing, parameters_in
from qtbrot.files.foreign.places import Cycle
from qtbrot.scene.colouring import MAX_DENSITY, MIN_DENSITY, Colouring
from qtbrot.scene.layer import Layer
from qtbrot.scene.numbers import log2, parse_whole
from qtbrot.scene.palette import Palette
from qtbrot.scene.scene import Scene

SLOTS = 1024
"""In the ring of colours."""

_SHORTEST_SLOT = 1e-6  # Iterations to a slot of the palette. Fewer give no valid cycle length.
_LONGEST_SLOT = 9e6  # Nor do more.

_STANDARD = 0
_STRETCHED = 4
_BY_COUNT = {
    _STANDARD: ("Count", "t"),
    1: ("Square root", "sqrt(max(t, 0))"),
    2: ("Cube root", "max(t, 0)^(1/3)"),
    3: ("Logarithm", "log(max(t, 1))"),
    9: ("Double logarithm", "log(1 + log(1 + t))"),
    10: ("Arctangent", "arg((1, t))"),
    11: ("Fourth root", "sqrt(sqrt(max(t, 0)))"),
}
"""By its number: a method's name, and its value for the count t."""

_BY_DISTANCE = {
    5: ("Distance", "min(g, 1024)"),
    6: ("Distance and count", "min(sqrt(g), 1024) > slot ? count : min(sqrt(g), 1024)"),
    7: ("Logarithm of distance", "log(1 + g)"),
    8: ("Square root of distance", "min(sqrt(g), 1024)"),
}
"""The same for g, which is in inverse proportion to the distance from the set."""

_STEEPNESS = "g = gain * exp(min(log_height - log_distance, 60))"
# In a wider view all would be one colour, so there the scene's own colours show instead.
_NEAR_THE_SET = "(log_height + 4 - log_distance) / 3"
_ROWS = 360  # It scales distances to a picture 640 pixels wide, which is taken to be 16:9.
_ANALYTIC = 7
_TRADITIONAL = 0
_TRADITIONAL_GAIN = 3.6  # Its sum of four differences, beside the gradient, over all directions.
_DIFFERENCES_GAIN = 2 * math.sqrt(2)  # That of each other way to take differences.

_NEVER_KEPT = {"TextureEnabled": "texture", "UseOpenGL": "shader"}
_KEPT_WITH_A_PLACE = {
    "ColorMethod": "its colour method",
    "ColorPhaseStrength": "phase",
    "MultiColor": "colour waves",
    "Slopes": "slopes",
}


def read_colours(fields: Fields, key: str) -> list[Levels]:
    words = fields.text(key, "").replace(",", " ").split()
    if words:
        check_count(len(words) // 3)
    return [bgr[::-1] for bgr in triples([parse_whole(word, "a colour's level") for word in words])]


def all_but_the_palette(fields: Fields) -> list[str]:
    """The names of a file's other colour settings that are in use."""
    return _in_use(fields, _KEPT_WITH_A_PLACE | _NEVER_KEPT)


def read_colouring(fields: Fields, palette: Palette, scene: Scene) -> tuple[Colouring, list[str]]:
    """With the names of what is left out."""
    interior, *_ = *read_colours(fields, "InteriorColor"), (0, 0, 0)
    colouring, ignored = Colouring(interior=colour(interior)), _in_use(fields, _NEVER_KEPT)
    method, additions = fields.whole("ColorMethod"), _additions(fields)
    slot = fields.number("IterDiv", 1 if method or additions else 0)
    is_known = method in (*_BY_COUNT, *_BY_DISTANCE, _STRETCHED)
    if not (is_known and _SHORTEST_SLOT <= slot <= _LONGEST_SLOT):
        ignored += _in_use(fields, {"ColorMethod": "its colour method"}) + additions
        ignored += _in_use(fields, {"IterDiv": "cycle length"})
    elif method == _STRETCHED:
        colouring = colouring.replace(layers=(_stretched(fields, palette, slot),))
        ignored += additions
    elif method == _STANDARD and not additions:
        smooth = bool(fields.whole("Smooth", 1) and not fields.whole("Flat"))
        shift = fields.number("ColorOffset") * slot
        colouring = Cycle(SLOTS * slot, shift, smooth, colouring.interior).colouring()
    else:
        colouring = colouring.replace(layers=_layers(fields, palette, slot, scene))
    return colouring.replace(effects=read_slopes(fields)), ignored


def colours_by_distance(fields: Fields) -> bool:
    return fields.whole("ColorMethod") in _BY_DISTANCE


def _in_use(fields: Fields, titles: dict[str, str]) -> list[str]:
    return [title for key, title in titles.items() if fields.text(key, "").strip("0.")]


def _additions(fields: Fields) -> list[str]:
    keys = "ColorPhaseStrength", "MultiColor"
    return _in_use(fields, {key: _KEPT_WITH_A_PLACE[key] for key in keys})


def _stretched(fields: Fields, palette: Palette, slot: float) -> Layer:
    """Over the picture's range of counts. A bare `count` would follow the scene's own colours."""
    return Layer(
        "n" if fields.whole("Flat") else "n + fraction",
        palette.replace(pace=1.0),
        density=min(max(1 / slot, MIN_DENSITY), MAX_DENSITY),
        offset=fields.number("ColorOffset") / SLOTS % 1,
        name="Stretched count",
    )


def _layers(fields: Fields, palette: Palette, slot: float, scene: Scene) -> tuple[Layer, ...]:
    numbers = _numbers(fields, slot, scene)
    if colours_by_distance(fields):
        (name, value), first = _BY_DISTANCE[fields.whole("ColorMethod")], _STEEPNESS
    else:
        name, value = _BY_COUNT[fields.whole("ColorMethod")]
        first = "t = n" if fields.whole("Flat") else "t = count"
    start = f"{first}\nv = ({value}) / slot + shift\n"
    stepped = "{}" if fields.whole("Smooth", 1) else "floor({})"
    place = "v + phase * mod(arg(z) / (2pi), 1)" if numbers["phase"] else "v"
    layers = [PaletteRing(palette, 0, SLOTS).layer(name, start + stepped.format(place), numbers)]
    if fields.whole("MultiColor"):
        waves = wave_layers(fields, f"{start}v = {stepped.format('v')}\n", numbers)
        layers = [*waves, layers[0].replace(opacity=0.5)] if fields.whole("BlendMC") else waves
    if colours_by_distance(fields):
        layers = [_fading_in_wider_views(layer, numbers) for layer in layers]
    return tuple(layers)


def _numbers(fields: Fields, slot: float, scene: Scene) -> Numbers:
    differences, gain = fields.whole("Differences", _TRADITIONAL), 1.0
    if differences != _ANALYTIC:
        gain = _TRADITIONAL_GAIN if differences == _TRADITIONAL else _DIFFERENCES_GAIN
        gain /= math.log(scene.formula.degree)  # From the distance to the count's gradient.
    return {
        "slot": slot,
        "shift": fields.number("ColorOffset"),
        "phase": fields.number("ColorPhaseStrength") / 100 * SLOTS,
        "gain": round(gain / _ROWS, 7),
        "log_height": round(log2(scene.view.height) * math.log(2), 4),
    }


def _fading_in_wider_views(layer: Layer, numbers: Numbers) -> Layer:
    return layer.replace(
        mask=_NEAR_THE_SET, parameters=parameters_in(f"{layer.text} {_NEAR_THE_SET}", numbers)
    )
