"""A scene as characters for a terminal."""

from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from rich.color import Color, ColorSystem

from qtbrot.colour.shader import Shader
from qtbrot.colour.spaces import Picture, from_srgb, to_oklab
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.engine.options import RenderOptions
from qtbrot.scene.field import Field
from qtbrot.scene.grid import Grid
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import for_oblong_pixels

RAMP = " .:-=+*#%@"
"""From dark to bright. The last is kept for the interior."""

_HALVES = " \N{LOWER HALF BLOCK}\N{UPPER HALF BLOCK}\N{FULL BLOCK}"
_RESET = "\x1b[0m"


class TextStyle(NamedTuple):
    """`aspect` is a character cell's width over its height in the plane.

    With `blocks` a cell is two pixels. With `few_colours`, only xterm's 256 are used.
    """

    columns: int
    rows: int
    aspect: float = 0.5
    blocks: bool = False
    invert: bool = False
    colour: bool = False
    few_colours: bool = False


def render_text(engine: Engine, scene: Scene, style: TextStyle, job: Job) -> str:
    """Lines of text, each with its newline. Blocks; call it from outside the engine's executor."""
    pixels_in_cell = 2 if style.blocks else 1
    options = RenderOptions.for_still(scene)
    # Resolved before it is stretched, it gets the limit and colours that a picture would.
    scene = engine.resolve(scene, job)
    scene = scene.replace(view=for_oblong_pixels(scene.view, style.aspect * pixels_in_cell))
    field = engine.compute(scene, Grid(style.columns, style.rows * pixels_in_cell), job, options)
    picture = Shader(scene).shade(field)
    levels = _by_count(scene, field) if scene.formula.escapes else _by_lightness(picture)
    if style.invert:
        levels = len(RAMP) - 1 - levels
    if style.blocks and style.colour:
        lines = _coloured_blocks(255 - picture if style.invert else picture, style)
    elif style.blocks:
        lit = levels >= len(RAMP) // 2
        lines = _spelled(_HALVES, 2 * lit[::2] + lit[1::2])
    else:
        lines = _spelled(RAMP, levels)
        if style.colour:
            lines = list(map(_painted, lines, _codes(picture, 38, style)))
    return "".join(f"{line}\n" for line in lines)


def _by_count(scene: Scene, field: Field) -> NDArray[np.intp]:
    """Each pixel's place on the ramp. Counts are spaced as on a palette, to suit any depth."""
    counts, levels, top = field.counts[0], scene.colouring.levels, len(RAMP) - 1
    assert levels is not None
    heights = np.arcsinh(np.maximum(counts - levels.low, 0) / levels.spread)
    steps = np.minimum(top * heights / (heights.max() or 1), top - 1)
    return np.where(counts < 0, top, steps).astype(np.intp)


def _by_lightness(picture: Picture) -> NDArray[np.intp]:
    """Places on the ramp for a picture whose regions differ by more than their counts."""
    lightness = to_oklab(from_srgb(picture))[..., 0]
    shares = (lightness - lightness.min()) / (np.ptp(lightness) or 1)
    return np.asarray(np.rint(shares * (len(RAMP) - 1)), np.intp)


def _spelled(characters: str, places: NDArray[np.integer]) -> list[str]:
    return ["".join(characters[place] for place in row) for row in places.tolist()]


def _coloured_blocks(picture: Picture, style: TextStyle) -> list[str]:
    """The upper pixel is the ink of a half block, and the lower is its background."""
    rows = zip(_codes(picture[::2], 38, style), _codes(picture[1::2], 48, style), strict=True)
    line = "\N{UPPER HALF BLOCK}" * picture.shape[1]
    return [_painted(line, list(map(str.__add__, upper, lower))) for upper, lower in rows]


def _codes(picture: Picture, layer: int, style: TextStyle) -> list[list[str]]:
    """The escape code of each pixel: layer 38 is the ink, and 48 the background."""

    def code(r: int, g: int, b: int) -> str:
        if style.few_colours:
            nearest = Color.from_rgb(r, g, b).downgrade(ColorSystem.EIGHT_BIT).number
            return f"\x1b[{layer};5;{nearest}m"
        return f"\x1b[{layer};2;{r};{g};{b}m"

    return [[code(*pixel) for pixel in row] for row in picture.tolist()]


def _painted(line: str, codes: list[str]) -> str:
    runs = groupby(zip(codes, line, strict=True), itemgetter(0))
    return "".join(code + "".join(cell for _, cell in run) for code, run in runs) + _RESET
