"""Morph mode's work, for job threads. The engine is imported there, so that the window need not."""

from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtGui import QImage

from qtbrot.engine.job import Job
from qtbrot.errors import QtbrotError
from qtbrot.gui.images import to_image
from qtbrot.gui.work.whole_image import render_image
from qtbrot.scene.grid import Grid
from qtbrot.scene.morph import Morph, MorphStack
from qtbrot.scene.scene import Scene

if TYPE_CHECKING:
    from qtbrot.engine.engine import Engine
    from qtbrot.export.morph_preview import Sheets

QUICK_S = 1.5
"""A real place that takes no longer than this is shown in place of a preview."""


class Prospect(NamedTuple):
    """What a click at a screen position would give: a morph, or else the reason for none."""

    position: complex
    morph: Morph | None = None
    log10_zoom: float = 0.0
    seconds: float = 0.0
    image: QImage | None = None
    error: str | None = None


def surveyed(scene: Scene, engine: "Engine", job: Job) -> tuple[Scene, bool]:
    """The scene as a base, and whether previews can be drawn from it."""
    from qtbrot.engine.morphs import shows_interior

    base = engine.resolve(scene, job)
    return base, base.view.stretch == 1 and not shows_interior(engine, base, job)


def aimed(stack: MorphStack, position: complex, engine: "Engine", job: Job) -> tuple[Morph, float]:
    """The morph of a click, and the seconds that the stack will take with it."""
    from qtbrot.engine.morphs import morph_near, rough_seconds

    morph = morph_near(engine, stack, position, job)
    return morph, rough_seconds(stack.pushed(morph))


def solved(before: Scene, morph: Morph, engine: "Engine", job: Job) -> Scene:
    from qtbrot.engine.morphs import real_place

    return real_place(engine, before, morph, job)


def previewed(stack: MorphStack, sheets: "Sheets", grid: Grid, *_: object) -> QImage:
    from qtbrot.export.morph_preview import draw_preview

    return to_image(draw_preview(stack, sheets, grid))


def prospect(
    stack: MorphStack,
    sheets: "Sheets",
    position: complex,
    grid: Grid | None,
    engine: "Engine",
    job: Job,
) -> Prospect:
    """With a grid it has a picture: the real one if that is quick, or there are no sheets."""
    try:
        morph, seconds = aimed(stack, position, engine, job)
        after, image = stack.pushed(morph), None
        if grid and sheets and (stack.morphs or seconds > QUICK_S):
            image = previewed(after, sheets, grid)
        elif grid and not stack.morphs:
            image = render_image(solved(stack.base, morph, engine, job), grid, engine, job)
    except QtbrotError as error:
        return Prospect(position, error=str(error))
    return Prospect(position, morph, after.log10_zoom, seconds, image)
