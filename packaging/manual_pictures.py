"""Remakes the manual's sheets of labelled samples: `python packaging/manual_pictures.py`."""

import math
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

import qtbrot
from qtbrot.files.atomic import replacing
from qtbrot.scene.colouring import MODES
from qtbrot.scene.effects import TEXTURES
from qtbrot.scene.formula import FAMILIES
from qtbrot.scene.palette import builtin_palettes

_FOLDER = Path(__file__).parents[1] / "docs" / "images"
_WIDTH, _HEIGHT, _LABEL, _GAP, _COLUMNS = 200, 126, 22, 4, 4
_SPIRAL = {"re": "-0.74364", "im": "0.13183", "zoom": "3e3"}
_BULB = {"re": "-0.16", "im": "1.035", "zoom": "90"}
_EFFECTS = {"lighting": 1, "outline": 4, "interior_shading": 1}

_SHEETS: dict[str, dict[str, dict[str, object]]] = {
    "formulas": {name: {"formula": name} for name in FAMILIES},
    "colourings": {mode: {"colouring": mode, "zoom": "1.2"} for mode in MODES},
    "effects": {name.replace("_", "-"): {**_BULB, name: value} for name, value in _EFFECTS.items()}
    | {f"texture {name}": {**_BULB, "texture": name} for name in TEXTURES},
    "palettes": {name: {**_SPIRAL, "palette": name, "iter": 1000} for name in builtin_palettes()},
}


def _sheet(samples: dict[str, dict[str, object]]) -> Image.Image:
    across, down = _WIDTH + _GAP, _HEIGHT + _LABEL + _GAP
    size = min(len(samples), _COLUMNS) * across + _GAP, math.ceil(len(samples) / _COLUMNS) * down
    sheet, font = Image.new("RGB", size, "#22262e"), ImageFont.load_default(14)
    for index, (label, flags) in enumerate(samples.items()):
        left, top = index % _COLUMNS * across + _GAP, index // _COLUMNS * down + _GAP
        picture = qtbrot.render(qtbrot.make_scene(**flags), (_WIDTH, _HEIGHT), samples=16)
        sheet.paste(Image.fromarray(picture), (left, top))
        ImageDraw.Draw(sheet).text((left + 2, top + _HEIGHT + 2), label, "#e4e6eb", font)
    return sheet


if __name__ == "__main__":
    for name, samples in _SHEETS.items():
        with replacing(_FOLDER / f"{name}.jpg") as temporary:
            _sheet(samples).save(temporary, quality=85, subsampling=0, optimize=True)
