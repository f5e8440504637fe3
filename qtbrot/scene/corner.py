"""A view described the way a pixel loop sees it."""

from decimal import Decimal

from qtbrot.errors import InputError
from qtbrot.scene.grid import Grid
from qtbrot.scene.numbers import MAX_DIGITS, digits, shorten
from qtbrot.scene.view import HEIGHT_AT_ZOOM_1, Point, View


def view_from_corner(corner: Point, step: Decimal, grid: Grid) -> View:
    """The upright view whose top left pixel is `corner`, with `step` from one pixel to the next."""
    if step <= 0:
        raise InputError(f"the step must be more than 0, not {shorten(str(step))}")
    with digits(30):
        zoom = HEIGHT_AT_ZOOM_1 / (step * grid.height)
    with digits(MAX_DIGITS):
        across, down = step * (grid.width - 1) / 2, step * (grid.height - 1) / 2
        return View(Point(corner.re + across, corner.im - down), zoom)
