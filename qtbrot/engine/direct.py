"""Iterating a shallow view in plain doubles."""

import copy
from typing import Self

from qtbrot.engine.job import Job
from qtbrot.engine.method import NO_EFFECTS, InPlane, least_patience, rule_of
from qtbrot.kernels.iteration.direct import iterate_directly, new_pool
from qtbrot.kernels.iteration.patch import Patch
from qtbrot.kernels.vector.memory import Bytes
from qtbrot.scene.effects import Effects
from qtbrot.scene.formula import Formula
from qtbrot.scene.view import View


class Direct(InPlane):
    """A Method that needs no reference orbit."""

    channels = 0

    def __init__(
        self, formula: Formula, view: View, limit: int, effects: Effects = NO_EFFECTS
    ) -> None:
        super().__init__(view)
        self.limit, self.patience = limit, least_patience(formula)
        self._rule = rule_of(formula, limit, effects)
        self._constant = complex(formula.julia) if formula.julia else 0j

    def fill(self, patch: Patch, stop: Bytes) -> int:
        pool = new_pool(patch.chosen.size or patch.counts.size)
        return iterate_directly(self._rule, self._constant, patch, pool, stop)

    def raised(self, limit: int, job: Job) -> Self:
        twin = copy.copy(self)
        twin.limit, twin._rule = limit, self._rule._replace(limit=limit)
        return twin

    def work_to_raise(self, limit: int) -> int:
        return 0
