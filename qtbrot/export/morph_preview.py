"""Drawing a stack of morphs from pictures of its base, without iterating at the real place.

A morph magnifies what lies near its minibrot and draws in what lay far outside the picture. So one
picture of the base is not enough. It is rendered as sheets at many scales, and each pixel of a
preview is read from the finest sheet that holds it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.colour.spaces import Picture
from qtbrot.engine.engine import Engine
from qtbrot.engine.job import Job
from qtbrot.engine.options import RenderOptions
from qtbrot.export.picture import render_resolved
from qtbrot.scene.grid import Grid
from qtbrot.scene.morph import SHAPE_RADIUS, Morph, MorphStack
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import MIN_ZOOM

_SCALE_STEP = 4  # From one sheet to the next about the same point.
_MAIN_SIDE = 2 * SHAPE_RADIUS  # Of the sheet that holds the base's shape, in the base's heights.
_MAIN_PIXELS = 768  # Along its side.
_OTHER_PIXELS = 384  # Along the side of any other sheet, each of which fills less of a preview.
_MOST_OUTER_SHEETS = 24  # Beyond the widest of them, its edge is drawn out.
_INNER_SHEETS = 3  # About each morph's middle.
_FINEST_SIDE = 1e-9  # In the base's heights. Positions are doubles, which resolve little more.
_FURTHEST = _MAIN_SIDE * _SCALE_STEP**_MOST_OUTER_SHEETS  # In the base's heights.
_CORNER = 1.0  # In picture heights. It is about the distance to a wide picture's corner.


class SheetPlace(NamedTuple):
    """A square of the base's screen."""

    middle: complex
    side: float


Sheets = dict[SheetPlace, Picture]


def sheets_for(stack: MorphStack) -> list[SheetPlace]:
    """Those that the previews of a stack and of its next morph draw on, the most useful first."""
    places, reach = [SheetPlace(0j, _MAIN_SIDE)], _CORNER
    for morph in reversed(stack.pushed(Morph(SHAPE_RADIUS)).morphs):
        reach = min(abs(morph.position) + abs(morph.factor) * reach**morph.power, _FURTHEST)
    while places[-1].side < 2 * reach and len(places) <= _MOST_OUTER_SHEETS:
        places.append(SheetPlace(0j, places[-1].side * _SCALE_STEP))
    for level, morph in enumerate(stack.morphs):
        before = stack._replace(morphs=stack.morphs[:level])
        middle = before.source(morph.position)
        side = min(abs(before.source(morph.position + 0.01) - middle) * 100, 1) * _MAIN_SIDE
        sides = (side / _SCALE_STEP**k for k in range(1, _INNER_SHEETS + 1))
        places += [SheetPlace(middle, each) for each in sides if each > _FINEST_SIDE]
    widest = stack.base.view.zoom / MIN_ZOOM
    return [place for place in dict.fromkeys(places) if place.side <= widest]


def render_sheet(engine: Engine, resolved: Scene, place: SheetPlace, job: Job) -> Picture:
    """Part of a resolved base, in the base's colours."""
    view = resolved.view.panned(place.middle.real, place.middle.imag).zoomed(1 / place.side)
    pixels = _MAIN_PIXELS if place == (0j, _MAIN_SIDE) else _OTHER_PIXELS
    colouring = resolved.colouring.replace(levels=resolved.levels.locked())
    scene = resolved.replace(view=view, colouring=colouring)
    return render_resolved(engine, scene, Grid(pixels, pixels), RenderOptions.for_frame(), job)


def draw_preview(stack: MorphStack, sheets: Sheets, grid: Grid) -> NDArray[np.uint8]:
    """The stack's last level. There must be at least one sheet."""
    columns, rows = np.meshgrid(np.arange(grid.width), np.arange(grid.height))
    total = np.zeros((grid.height * grid.width, 3), np.uint16)
    for across, down in grid.sample_places():
        x = (columns + across - grid.width / 2) / grid.height
        y = (grid.height / 2 - rows - down) / grid.height
        with np.errstate(all="ignore"):  # The corners of a tall stack reach beyond any double.
            total += _colours_at(np.nan_to_num(stack.source((x + 1j * y).ravel())), sheets)
    return (total // grid.samples).astype(np.uint8).reshape(grid.height, grid.width, 3)


def _colours_at(positions: NDArray[np.complex128], sheets: Sheets) -> NDArray[np.uint8]:
    colours, unread = np.empty((positions.size, 3), np.uint8), np.arange(positions.size)
    finest_first = sorted(sheets, key=lambda place: place.side / len(sheets[place]))
    widest = max(sheets, key=lambda place: place.side)
    for place in finest_first:
        offsets = (positions[unread] - place.middle) / place.side
        is_held = (abs(offsets.real) < 0.5) & (abs(offsets.imag) < 0.5)
        colours[unread[is_held]] = _read(sheets[place], offsets[is_held])
        unread = unread[~is_held]
    colours[unread] = _read(sheets[widest], (positions[unread] - widest.middle) / widest.side)
    return colours


def _read(sheet: Picture, offsets: NDArray[np.complex128]) -> NDArray[np.uint8]:
    """Offsets are from the sheet's middle, in its sides. Any beyond it read its edge."""
    last = len(sheet) - 1
    rows = np.clip((0.5 - offsets.imag) * len(sheet), 0, last).astype(np.intp)
    columns = np.clip((0.5 + offsets.real) * len(sheet), 0, last).astype(np.intp)
    return np.asarray(sheet[rows, columns], np.uint8)
