"""Choosing where a typed formula's references lie, and keeping recent ones."""

import math
import threading
from decimal import ROUND_FLOOR, Decimal

from qtbrot.caches import SizedCache
from qtbrot.engine.job import Job
from qtbrot.engine.typed.references import References, Site
from qtbrot.engine.typed.tracing import Extent
from qtbrot.engine.waiting import locked
from qtbrot.scene.formula import Formula
from qtbrot.scene.numbers import digits, log2
from qtbrot.scene.view import Point, View

_LEVELS_IN_A_TIER = 3
_IN_THE_CELL = Decimal("0.4142135623730951"), Decimal("0.6180339887498949")
_MOST_SITES, _MOST_BYTES = 32, 500_000_000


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
    return Site(formula, Point(re, im), Extent(least, level + 1), log_stretch)


class Sites:
    """What it gives does not depend on what was asked for before. Any thread may call it."""

    def __init__(self) -> None:
        self._kept, self._lock = SizedCache[_Kept](1, _MOST_SITES, _MOST_BYTES), threading.Lock()

    def references(self, site: Site, limit: int, job: Job) -> References:
        with self._lock:
            kept = self._kept.keep(site, self._kept.get(site) or _Kept())
        limit = 1 << limit.bit_length()
        with locked(kept.lock, job):
            for its_limit, found in kept.by_limit.items():
                if its_limit == limit or found.longest < min(its_limit, limit):
                    return found
            found = References(site, limit, job)
            others = kept.by_limit if kept.bytes + found.bytes <= _MOST_BYTES else {}
            kept.by_limit = others | {limit: found}
        with self._lock:
            self._kept.keep(site, kept)  # It has grown, so others may have to go.
        return found


class _Kept:
    def __init__(self) -> None:
        self.lock, self.by_limit = threading.Lock(), dict[int, References]()

    @property
    def bytes(self) -> int:
        return sum(each.bytes for each in self.by_limit.values())
