"""Linear maps from offsets x and the pixel's offset p to new offsets: x -> A x + B p.

A step's derivatives are such a map. The matrices are real, since a formula need not be analytic, so
a variable takes two rows or columns. Each class holds many, one for each step of an orbit.
"""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from qtbrot.engine.typed.rounding import Wide
from qtbrot.kernels.derived import matrices
from qtbrot.kernels.derived.wide import NOTHING

Array = NDArray[np.float64]


class Matrices(NamedTuple):
    """`mantissas` is indexed by [matrix, row, column], and each matrix is that times 2^e."""

    mantissas: Array
    e: Array

    @classmethod
    def identity(cls, size: int) -> Self:
        return cls(np.eye(size)[None], np.zeros(1))

    @classmethod
    def zero(cls, rows: int, columns: int) -> Self:
        return cls(np.zeros((1, rows, columns)), np.full(1, NOTHING))

    def cut(self, which: Any) -> "Matrices":
        """Some of them, by a slice or a list of indices."""
        return Matrices(self.mantissas[which], self.e[which])

    def of_z(self) -> "Matrices":
        """The rows that give z."""
        return Matrices(self.mantissas[:, :2], self.e)

    def log_most(self) -> Array:
        """A bound on log2 of how much each stretches."""
        squares = np.einsum("nij,nij->n", self.mantissas, self.mantissas)
        with np.errstate(divide="ignore"):
            return np.asarray(np.log2(squares) / 2 + self.e)

    def log_least(self) -> Array:
        """About log2 of the smaller singular value, for matrices of two rows or two columns.

        The two singular values multiply to the factor by which a matrix changes areas, so this
        divides that factor by the larger one. The factor is the root of the summed squares of the
        2x2 minors. `log_most` computes such a root, so the minors are handed to it as one row.
        """
        m = self.mantissas if self.mantissas.shape[1] == 2 else self.mantissas.swapaxes(1, 2)
        first, second = np.triu_indices(m.shape[2], 1)
        minors = m[:, 0, first] * m[:, 1, second] - m[:, 0, second] * m[:, 1, first]
        areas = Matrices(minors[:, None], 2 * self.e)
        # A zero matrix gives -inf minus -inf, which is NaN. Its answer should be -inf.
        with np.errstate(invalid="ignore"):
            return np.nan_to_num(areas.log_most() - self.log_most(), nan=-np.inf, neginf=-np.inf)


class Maps(NamedTuple):
    A: Matrices
    B: Matrices

    @classmethod
    def of_slopes(cls, slopes: Wide, variables: int) -> Self:
        """From a turn's `slopes` at some steps."""
        result = cls._empty(len(slopes), 2 * variables)
        matrices.from_slopes(np.ascontiguousarray(slopes), result._arrays())
        return result

    @classmethod
    def _empty(cls, count: int, size: int) -> Self:
        return cls(*(Matrices(np.empty((count, size, n)), np.empty(count)) for n in (size, 2)))

    @classmethod
    def joined(cls, runs: list["Maps"]) -> Self:
        """Several runs of maps, one after another."""

        def join(parts: list[Matrices]) -> Matrices:
            return Matrices(*map(np.concatenate, zip(*parts, strict=True)))

        return cls(join([run.A for run in runs]), join([run.B for run in runs]))

    def cut(self, which: Any) -> "Maps":
        return Maps(self.A.cut(which), self.B.cut(which))

    def then(self, later: "Maps") -> "Maps":
        """Each of these followed by the later map with the same index."""
        result = Maps._empty(*self.A.mantissas.shape[:2])
        matrices.compose_each(self._arrays(), later._arrays(), result._arrays())
        return result

    def accumulated(self) -> "Maps":
        """Each after all those before it."""
        result = Maps.joined([self])
        matrices.accumulate(self._arrays(), result._arrays())
        return result

    def _arrays(self) -> matrices.MapArrays:
        """They are copies only where the maps were cut with a stride."""
        return matrices.MapArrays(*map(np.ascontiguousarray, (*self.A, *self.B)))
