"""The Methods that work in plain doubles: for shallow views, Newton and Lyapunov.

While a pixel is much wider than the rounding of a double, each sample can be iterated by itself and
needs no reference orbit. These classes only prepare the arguments of the kernels that do so.
See "Shallow views" in docs/theory.md.
"""

import copy
from collections.abc import Callable
from typing import Self

import numpy as np

from qtbrot.engine.job import Job
from qtbrot.engine.method import NO_NEEDS, InPlane, Method, Needs, least_patience, rule_of
from qtbrot.kernels.iteration.direct import can_search, iterate_directly, new_pool
from qtbrot.kernels.iteration.lyapunov import find_exponents
from qtbrot.kernels.iteration.newton import RootSearch, find_roots
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.vector.memory import Bytes
from qtbrot.scene.formula import Formula, Kind
from qtbrot.scene.polynomial import roots, terms
from qtbrot.scene.view import View

_FAR = 1e8  # times the furthest root
_FURTHEST = 1e18  # Any further, the highest power could overflow.
_SETTLING_SHARE = 0.25


class WithRule(InPlane):
    """The base of the EscapeMethods that need no reference orbit."""

    channels = 0

    def __init__(self, formula: Formula, view: View, limit: int, needs: Needs) -> None:
        super().__init__(view)
        self.limit, self.patience = limit, least_patience(formula)
        self._rule = rule_of(formula, limit, needs)

    def raised(self, limit: int, job: Job) -> Self:
        twin = copy.copy(self)
        twin.limit, twin._rule = limit, self._rule._replace(limit=limit)
        return twin

    def work_to_raise(self, limit: int) -> int:
        return 0


class Direct(WithRule):
    """If it `searches`, it seeks cycles by Newton's method, and so sees the interior early."""

    def __init__(
        self,
        formula: Formula,
        view: View,
        limit: int,
        needs: Needs = NO_NEEDS,
        searches: bool = False,
    ) -> None:
        super().__init__(formula, view, limit, needs)
        self.searches = searches and can_search(self._rule)
        self._constant = complex(formula.julia) if formula.julia else 0j

    def fill(self, patch: Patch, stop: Bytes) -> int:
        pool = new_pool(patch.chosen.size or patch.counts.size)
        return iterate_directly(self._rule, self._constant, self.searches, patch, pool, stop)


class _WithRegions(InPlane):
    """Its one channel holds each sample's region. It does not count its work."""

    channels = 1
    patience = 1 << 14


class Newton(_WithRegions):
    def __init__(self, formula: Formula, view: View, limit: int) -> None:
        super().__init__(view)
        found, numbers = np.array(roots(formula.polynomial)), np.array(terms(formula.polynomial))
        reach = float(abs(found).max()) or 1.0
        self._search = RootSearch(
            terms=numbers,
            moduli=abs(numbers),
            roots=found,
            centroid=complex(found.mean()),
            far=min(_FAR * reach, _FURTHEST),
            unit=min(reach, 1.0),
            relaxation=complex(*formula.relaxation),
            limit=int(limit),
        )

    def fill(self, patch: Patch, stop: Bytes) -> int:
        find_roots(self._search, patch, stop)
        return 0


class Lyapunov(_WithRegions):
    def __init__(self, formula: Formula, view: View, limit: int) -> None:
        super().__init__(view)
        self._turns = np.array([letter == "B" for letter in formula.sequence], np.uint8)
        # Whole rounds of the sequence, so that no letter weighs more than it should.
        length = len(formula.sequence)
        self._steps = int(max(limit // length, 1) * length)
        self._settle = int(limit * _SETTLING_SHARE) // length * length

    def fill(self, patch: Patch, stop: Bytes) -> int:
        find_exponents(self._turns, self._settle, self._steps, patch, stop)
        return 0


METHODS: dict[Kind, Callable[[Formula, View, int], Method]] = {
    Kind.NEWTON: Newton,
    Kind.LYAPUNOV: Lyapunov,
}
