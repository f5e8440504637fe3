"""Choosing where a typed formula's references lie, and keeping recent ones."""

import math
import threading
from collections.abc import Sequence
from decimal import ROUND_FLOOR, Decimal

from qtbrot.caches import SizedCache
from qtbrot.engine.job import Job
from qtbrot.engine.typed.references import References, Site
from qtbrot.engine.typed.steps import Extent
from qtbrot.engine.typed.tracing import Chunks
from qtbrot.engine.waiting import locked
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import digits, log2
from qtbrot.scene.view import Point, View

_LEVELS_IN_A_TIER = 3
_IN_THE_CELL = Decimal("0.4142135623730951"), Decimal("0.6180339887498949")
_LOG_NEAR = -2  # of a site's furthest offset. Its own point can be as far from a view's centre.
_MOST_POINTS = 32
_MOST_SITES = 32  # for one point
_MOST_BYTES = 500_000_000  # or one site's references, however large


def site_for(formula: Formula, view: View) -> Site:
    """It is in a fixed cell of the plane, from 2 to 16 views high, so that many views share it.

    A view's centre would not do. People aim at poles, and nothing can be told from beside one.
    """
    log_stretch = math.ceil(abs(math.log2(view.stretch)))
    level = _LEVELS_IN_A_TIER * math.ceil((log2(view.height) + log_stretch + 1) / _LEVELS_IN_A_TIER)
    with digits(40 + math.ceil(max(-level, 0) * math.log10(2))):
        side = Decimal(2) ** level
        cells = (
            (x / side).to_integral_value(ROUND_FLOOR) for x in (view.centre.re, view.centre.im)
        )
        re, im = ((cell + share) * side for cell, share in zip(cells, _IN_THE_CELL, strict=True))
    least = level - _LEVELS_IN_A_TIER - 1 - 2 * log_stretch
    return Site(formula, Point(re, im), Extent(least, level + 1), log_stretch, least)


def shared_site(own: Site, view: View, anchors: Sequence[View]) -> Site | None:
    """A view's own site, moved to the point of the first deeper anchor that is as near."""
    for anchor in anchors:
        theirs = site_for(own.formula, anchor)
        with digits(30):
            distance = Decimal(abs(view.offset_of(theirs.point))) * view.height
        is_near = not distance or log2(distance) < own.extent.log_furthest + _LOG_NEAR
        if is_near and theirs.log_finest < own.log_finest:
            return own._replace(point=theirs.point, log_finest=theirs.log_finest)
    return None


class Sites:
    """What it gives does not depend on what was asked for before. Any thread may call it."""

    def __init__(self) -> None:
        self._kept, self._lock = SizedCache[_Kept](1, _MOST_POINTS, _MOST_BYTES), threading.Lock()

    def references(self, site: Site, limit: int, job: Job) -> References:
        key, limit = (site.formula, site.point), 1 << limit.bit_length()
        with self._lock:
            kept = self._kept.keep(key, self._kept.get(key) or _Kept())
        try:
            with locked(kept.lock, job):
                return kept.references(site, limit, job)
        finally:
            with self._lock:
                self._kept.keep(key, kept)  # It may have grown, so that others have to go.


class _Kept:
    """What has been computed for one point. Only `bytes` may be read without the `lock`."""

    def __init__(self) -> None:
        self.lock, self._chunks = threading.Lock(), Chunks()
        self._made: dict[tuple[Site, int], References] = {}

    @property
    def bytes(self) -> int:
        return self._chunks.bytes + sum(each.bytes for each in self._made.values())

    def references(self, site: Site, limit: int, job: Job) -> References:
        for (its_site, its_limit), found in self._made.items():
            serves = its_limit == limit or found.longest < min(its_limit, limit)
            if its_site == site and serves:
                return found
        try:
            found = References(site, limit, self._chunks, job)
            self._made = self._made | {(site, limit): found}
            return found
        finally:
            self._trim()

    def _trim(self) -> None:
        """The oldest references go first, since the chunks make them again quickly."""
        while len(self._made) > _MOST_SITES or (len(self._made) > 1 and self.bytes > _MOST_BYTES):
            self._made = dict(list(self._made.items())[1:])
        if self.bytes > _MOST_BYTES:
            self._chunks = Chunks()
