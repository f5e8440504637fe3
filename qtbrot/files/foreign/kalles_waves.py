"""Kalles Fraktaler's colour waves: hue, saturation and brightness are each a mean of sines.

A pure hue with white and then black laid over it is that colour, so three layers give it.
"""

from colorsys import hsv_to_rgb

from qtbrot.files.foreign.colours import colour
from qtbrot.files.foreign.fields import Fields
from qtbrot.files.foreign.layers import Numbers, PaletteRing
from qtbrot.scene.layer import Layer
from qtbrot.scene.numbers import check_range, parse_whole
from qtbrot.scene.palette import Palette

_MAX_WAVES = 30  # As in that program.
_MAX_PERIOD = 2**31
_HUE_STOPS = 96  # Enough for qtbrot's curves to follow the straight lines between pure hues.


def wave_layers(fields: Fields, start: str, numbers: Numbers) -> list[Layer]:
    """`start` is a colouring's first lines, which set v to the slot of the palette."""
    hues = ((k / _HUE_STOPS, colour(hsv_to_rgb(k / _HUE_STOPS, 1, 255))) for k in range(_HUE_STOPS))
    palettes = {
        "Hue": Palette("hues", tuple(hues)),
        "Saturation": _fading("white", "#ffffff"),
        "Brightness": _fading("black", "#000000"),
    }
    waves, layers = _waves(fields), []
    for kind, (name, palette) in enumerate(palettes.items()):
        terms = [_wave(period) for period, its_kind in waves if its_kind == kind and period]
        mean = f"({' + '.join(terms)}) / {len(terms)}" if terms else "0"
        layer = PaletteRing(palette, 0, 1).layer(f"{name} waves", start + mean, numbers)
        layers.append(layer.replace(repeats=name == "Hue"))
    return layers


def _waves(fields: Fields) -> list[tuple[int, int]]:
    """Each one's period and kind. Between those it has a number that is not used."""
    rows = [row.split() for row in fields.text("MultiColors", "").split(",") if row.strip()]
    check_range(len(rows), 0, _MAX_WAVES, "the number of colour waves")
    waves = [(parse_whole(row[0], "a wave"), parse_whole(row[-1], "a wave")) for row in rows]
    for period, _ in waves:
        check_range(period, -_MAX_PERIOD, _MAX_PERIOD, "a wave's period")
    return waves


def _wave(period: int) -> str:
    """A negative period stands for a constant, in hundredths."""
    return f"{-period}/100" if period < 0 else f"(1 + sin(pi * v / {period})) / 2"


def _fading(name: str, level: str) -> Palette:
    return Palette(name, ((0.0, level),), opacities=((0.0, 1.0), (1.0, 0.0)))
