"""`qtbrot ascii`: a picture in the terminal."""

import sys
import time
from decimal import Decimal
from typing import Annotated

from cyclopts import Parameter

from qtbrot.cli import terminal
from qtbrot.cli.options import (
    NO_FLAGS,
    OUTPUT,
    File,
    Flags,
    OptionalOutput,
    OptionalText,
    Switch,
    read_project,
    say_notices,
)
from qtbrot.files.atomic import check_writable, replacing
from qtbrot.files.flags import SceneFlags, parse_size
from qtbrot.scene.numbers import check_range
from qtbrot.scene.scene import Scene
from qtbrot.scene.view import Point, View

MAX_CELLS_ACROSS = 2000

_CELL_ASPECT = 0.5
_CLASSIC_VIEW = View(Point(Decimal("-0.5"), Decimal(0)), zoom=Decimal(2))
_CLASSIC_SHAPE = 3 / 2
_CLASSIC_LIMIT = 250
_QUIET_SECONDS = 1.5


def ascii(
    file: File = None,
    /,
    *,
    output: OptionalOutput = None,
    size: OptionalText = None,
    color: Annotated[bool | None, Parameter(group=OUTPUT, alias="--colour")] = None,
    invert: Switch = False,
    blocks: Switch = False,
    flags: Flags = NO_FLAGS,
) -> None:
    """Draw in the terminal, with characters. Flags override what FILE says.

    ```
    qtbrot ascii --color
    qtbrot ascii --blocks --palette ember --re -0.7436 --im 0.1318 --zoom 3000
    ```

    Args:
        output: A text file to write instead.
        size: Columns and rows, such as 100x40. By default the terminal's, or else 80x24.
        color: Colour, even in a pipe or a file: a hue for each count, or the palette.
        invert: Reverse the ramp of characters, as for a light background.
        blocks: Draw pixels with half blocks, two to a character.
    """
    scene = read_project(file, flags).scene
    on_terminal = output is None and sys.stdout.isatty()
    columns, rows = _size(size, on_terminal)
    aspect = _CELL_ASPECT
    if file is None and _is_unplaced(scene, flags):
        limit = _CLASSIC_LIMIT if flags.iter is None else scene.iterations
        scene = scene.replace(view=_CLASSIC_VIEW, iterations=limit)
        aspect = _CLASSIC_SHAPE * rows / columns
    if file is None and flags.palette is None and scene.formula.escapes:
        scene = SceneFlags(palette="hsv").apply(scene)
    if color is None:
        color = (blocks or bool(flags.palette)) and on_terminal and terminal.welcomes_colour()
    few_colours = on_terminal and terminal.has_few_colours()
    if output:
        check_writable(output)
    say_notices(scene)

    # Imported late, so that help and refusals do not wait for numba.
    from qtbrot.cli.running import rendering
    from qtbrot.export.terminal import TextStyle, render_text

    style = TextStyle(columns, rows, aspect, blocks, invert, color, few_colours)
    with rendering(None) as (engine, job):
        # A bar is only clutter above a picture that comes at once.
        speak_at = time.monotonic() + _QUIET_SECONDS
        quiet = job.part(lambda now: job.report(*now) if time.monotonic() > speak_at else None)
        text = render_text(engine, scene, style, quiet)
    if output:
        with replacing(output, precious=True) as temporary:
            temporary.write_text(text, encoding="utf-8")
    else:
        terminal.show(text)


def _size(text: str | None, on_terminal: bool) -> tuple[int, int]:
    if text is None:
        return terminal.free_size() if on_terminal else terminal.PIPE_SIZE
    columns, rows = parse_size(text)
    check_range(columns, 1, MAX_CELLS_ACROSS, "the number of columns")
    check_range(rows, 1, MAX_CELLS_ACROSS, "the number of rows")
    return columns, rows


def _is_unplaced(scene: Scene, flags: SceneFlags) -> bool:
    """Whether the flags ask for the Mandelbrot set and say nothing of where to look."""
    return flags == flags.without_camera() and scene.view == View()
