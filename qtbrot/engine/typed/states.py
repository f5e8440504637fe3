"""A run of a typed formula's states, in doubles and in full precision."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from qtbrot.engine.typed.precise import State


class States(NamedTuple):
    """`rounded` is indexed by [state, variable]. `precise` gives one state by its index.

    Few are ever wanted in full precision, so those may be converted only when they are.
    """

    rounded: NDArray[np.complex128]
    precise: Callable[[int], State]

    @classmethod
    def of(cls, states: Sequence[State]) -> Self:
        return cls(np.array([list(map(complex, state)) for state in states]), states.__getitem__)

    @property
    def length(self) -> int:
        return len(self.rounded)

    def every(self, stride: int, first: int) -> "States":
        """Those at which one turn of a hybrid begins."""
        return States(self.rounded[first::stride], lambda k: self.precise(first + k * stride))

    def before(self, end: int) -> "States":
        return self._replace(rounded=self.rounded[:end])
