"""Kalles Fraktaler's .kfr and .kfp: lines of `Key: value`."""

import math

from qtbrot.errors import InputError
from qtbrot.files.contents import Contents
from qtbrot.files.foreign.colours import check_count, even_palette, triples
from qtbrot.files.foreign.fields import Fields, split_pairs
from qtbrot.files.foreign.kalles_formula import read_formula
from qtbrot.files.foreign.kalles_view import read_view
from qtbrot.files.foreign.places import ignoring, lacking, place
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import parse_whole
from qtbrot.scene.palette import Palette

_EFFECTS = {
    "ColorMethod": "its colour method",
    "ColorOffset": "colour offset",
    "MultiColor": "colour waves",
    "Slopes": "slopes",
    "Flat": "flat bands",
    "TextureEnabled": "texture",
    "UseOpenGL": "shader",
}


def read(text: str, name: str) -> Contents:
    fields = _fields(text)
    if not fields.keys() & {"Re", "Im", "Zoom", "FractalType", "HybridFormula"}:
        if "Colors" not in fields:
            raise InputError("it has no Kalles Fraktaler place or colours")
        return read_palette(text, name)
    if fields.switch("ExponentialMap"):
        raise lacking("plane mapping", "exponential map")
    formula = read_formula(fields)
    square = fields.whole("BailoutNormPreset", 1) != 1
    return place(
        formula,
        read_view(fields, formula),
        fields.whole("Iterations") or None,
        radius=_radius(fields, formula),
        palette=_palette(fields, name),
        ignored=[*_ignored(fields), *["bailout shape"] * square],
    )


def read_palette(text: str, name: str) -> Contents:
    """A palette file has a place in it too, which Kalles Fraktaler also skips."""
    fields = _fields(text)
    if palette := _palette(fields, name):
        return Contents(None, palette, ignoring(_ignored(fields)))
    raise InputError("it has no Colors")


def _fields(text: str) -> Fields:
    # People who type a place by hand do not keep to the capitals.
    typed = {key.lower(): key for key in ("Re", "Im", "Zoom", "Iterations")}
    pairs = split_pairs(text.split("\n"), ":")
    return Fields((typed.get(key.lower(), key), value) for key, value in pairs)


def _radius(fields: Fields, formula: Formula) -> float | None:
    """The first preset only means "large, for smooth colours", as qtbrot's default does."""
    preset = fields.whole("BailoutRadiusPreset", fields.whole("SmoothMethod"))
    if preset == 3:
        return fields.number("BailoutRadiusCustom", 2)
    return {1: 2.0, 2: math.pow(2, 1 / (formula.power - 1))}.get(preset)


def _palette(fields: Fields, name: str) -> Palette | None:
    words = fields.text("Colors", "").replace(",", " ").split()
    if not words:
        return None
    check_count(len(words) // 3)
    colours = triples([parse_whole(word, "a colour's level") for word in words])
    return even_palette(name, [levels[::-1] for levels in colours])


def _ignored(fields: Fields) -> list[str]:
    effects = [title for key, title in _EFFECTS.items() if fields.get(key, "").strip("0.")]
    return ["cycle length"] * ("IterDiv" in fields) + effects
