"""Iterating a shallow view in plain doubles."""

from qtbrot.engine.method import NO_EFFECTS, InPlane, least_patience, rule_of
from qtbrot.kernels.direct import iterate_directly, new_pool
from qtbrot.kernels.memory import Bytes
from qtbrot.kernels.patch import Patch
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
        self.patience = least_patience(formula)
        self._rule = rule_of(formula, limit, effects)
        self._constant = complex(formula.julia) if formula.julia else 0j

    def fill(self, patch: Patch, stop: Bytes) -> None:
        iterate_directly(self._rule, self._constant, patch, new_pool(patch.counts.size), stop)
