"""Choosing the point round which a typed formula's view is perturbed.

The view's centre would not do. People aim at poles, and beside a pole offsets are no guide to
their neighbours. So the plane is cut into fixed cells, from 2 to 16 views high, and the point is
at an irrational place in the view's cell. Pans and the frames of a dive then share it. See "The
references' point" in docs/theory.md.
"""

import math
from collections.abc import Sequence
from decimal import ROUND_FLOOR, Decimal
from typing import NamedTuple

from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import digits, log2
from qtbrot.scene.view import Point, View

_DOUBLINGS_BETWEEN_SIZES = 3
"""Cells come in sizes so many doublings apart."""

_PLACE_IN_CELL = Decimal("0.4142135623730951"), Decimal("0.6180339887498949")
"""As shares of its side. They are far from simple fractions, where special points tend to lie."""

_LOG_NEAR_SHARE = -2
"""log2 of the share of the furthest offset that a plan's own point can be from a view's centre.
Another point that is as near serves as well."""


class ViewRange(NamedTuple):
    """The views that some references must serve."""

    log_least_height: float
    log_furthest_offset: float
    """log2 of the furthest that any of their samples is from the references' point."""


class Crossing(NamedTuple):
    """Where a reference must begin for the far side of a discontinuity.

    That is the state at one row of the references before it, nudged across.
    """

    row: int
    nudge: tuple[float, ...]
    """A wide number for each variable."""


class ReferencePlan(NamedTuple):
    """All that decides some references, apart from the iteration limit."""

    formula: Formula
    point: Point
    views: ViewRange
    log_stretch: int
    log_finest_height: float
    """Of any view that shares the point, such as the end of a dive. It decides the precision."""
    crossings: tuple[Crossing, ...] = ()
    follows_point: bool = False
    """Whether the orbits go on long after the view has spread, for samples nearest the point."""
    extra_bits_for_colourings: int = 0
    """By how many bits BLA steps are stricter than counts alone need."""


def plan_for(formula: Formula, view: View) -> ReferencePlan:
    log_stretch = math.ceil(abs(math.log2(view.stretch)))
    log_least_side = log2(view.height) + log_stretch + 1
    log_side = _DOUBLINGS_BETWEEN_SIZES * math.ceil(log_least_side / _DOUBLINGS_BETWEEN_SIZES)
    with digits(40 + math.ceil(max(-log_side, 0) * math.log10(2))):
        side = Decimal(2) ** log_side
        re, im = (
            ((x / side).to_integral_value(ROUND_FLOOR) + share) * side
            for x, share in zip((view.centre.re, view.centre.im), _PLACE_IN_CELL, strict=True)
        )
    log_least_height = log_side - _DOUBLINGS_BETWEEN_SIZES - 1 - 2 * log_stretch
    views = ViewRange(log_least_height, log_furthest_offset=log_side + 1)
    return ReferencePlan(formula, Point(re, im), views, log_stretch, log_least_height)


def shared_plan(own: ReferencePlan, view: View, anchors: Sequence[View]) -> ReferencePlan | None:
    """A view's own plan, moved to the point of the first deeper anchor that is near enough."""
    for anchor in anchors:
        theirs = plan_for(own.formula, anchor)
        with digits(30):
            distance = Decimal(abs(view.offset_of(theirs.point))) * view.height
        is_near = not distance or log2(distance) < own.views.log_furthest_offset + _LOG_NEAR_SHARE
        if is_near and theirs.log_finest_height < own.log_finest_height:
            return own._replace(point=theirs.point, log_finest_height=theirs.log_finest_height)
    return None
