"""Runs of linear maps from offsets and the pixel's offset to new offsets: x -> A x + B p."""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from qtbrot.engine.typed.rounding import Wide
from qtbrot.kernels.derived.wide import NOTHING

Array = NDArray[np.float64]


class Matrices(NamedTuple):
    """Real ones, each times 2^e."""

    mantissas: Array
    e: Array

    @classmethod
    def normal(cls, entries: Array, e: Array) -> Self:
        """`e` may have an exponent for each entry."""
        entries, shifts = np.frexp(np.nan_to_num(entries, posinf=0, neginf=0))
        shifts = np.where(entries == 0, NOTHING, shifts + (e if e.ndim > 1 else e[:, None, None]))
        top = shifts.max(axis=(1, 2))
        return cls(entries * np.exp2(np.maximum(shifts - top[:, None, None], -1100)), top)

    def times(self, other: "Matrices") -> "Matrices":
        return Matrices.normal(self.mantissas @ other.mantissas, self.e + other.e)

    def plus(self, other: "Matrices") -> "Matrices":
        e = np.maximum(self.e, other.e)
        first, second = (
            m * np.exp2(np.maximum(own - e, -1100))[:, None, None] for m, own in (self, other)
        )
        return Matrices.normal(first + second, e)

    def cut(self, which: Any) -> "Matrices":
        return Matrices(self.mantissas[which], self.e[which])

    def of_z(self) -> "Matrices":
        """The rows that give z."""
        return Matrices(self.mantissas[:, :2], self.e)

    def log_most(self) -> Array:
        """A bound on log2 of how much each stretches."""
        with np.errstate(divide="ignore"):
            return np.asarray(np.log2(np.square(self.mantissas).sum(axis=(1, 2))) / 2 + self.e)

    def log_least(self) -> Array:
        """About log2 of the lesser stretch, for matrices of two rows or two columns."""
        m = self.mantissas if self.mantissas.shape[1] == 2 else self.mantissas.swapaxes(1, 2)
        products = m[:, 0, :, None] * m[:, 1, None, :]
        areas = Matrices(products - products.swapaxes(1, 2), 2 * self.e - 0.5)
        with np.errstate(invalid="ignore"):
            return np.nan_to_num(areas.log_most() - self.log_most(), nan=-np.inf, neginf=-np.inf)


class Maps(NamedTuple):
    A: Matrices
    B: Matrices

    @classmethod
    def of_slopes(cls, slopes: Wide, variables: int) -> Self:
        """From a turn's `slopes` at some steps."""
        parts = slopes.reshape(len(slopes), -1, variables, 3).transpose(0, 2, 3, 1)
        entries = parts[:, :, :2].reshape(len(slopes), 2 * variables, -1)
        e = parts[:, :, 2].repeat(2, axis=1)
        return cls(
            *(Matrices.normal(entries[..., s], e[..., s]) for s in (slice(-2), slice(-2, None)))
        )

    @classmethod
    def joined(cls, runs: list["Maps"]) -> Self:
        return cls(
            *(
                Matrices(*map(np.concatenate, zip(*each, strict=True)))
                for each in zip(*runs, strict=True)
            )
        )

    def cut(self, which: Any) -> "Maps":
        return Maps(self.A.cut(which), self.B.cut(which))

    def then(self, later: "Maps") -> "Maps":
        return Maps(later.A.times(self.A), later.A.times(self.B).plus(later.B))

    def accumulated(self) -> "Maps":
        """Each after all those before it."""
        if (count := len(self.A.e)) < 2:
            return self
        odd = self.cut(slice(0, count - 1, 2)).then(self.cut(slice(1, None, 2))).accumulated()
        even = odd.cut(slice((count - 1) // 2)).then(self.cut(slice(2, None, 2)))
        order = np.argsort([0, *range(1, count, 2), *range(2, count, 2)])
        return Maps.joined([self.cut(slice(1)), odd, even]).cut(order)
