"""Offsets as polynomials, whose coefficients the reference knows exactly.

The unknowns are *atoms*: a sample's own offsets, and whatever is computed from them that is not a
polynomial. Terms that cancel at a critical point then do so in the coefficients, before rounding.
"""

from collections import Counter
from typing import Self

from qtbrot.language.perturbation.terms import Graph, Term

_MOST_PRODUCTS, _HIGHEST_DEGREE, _MOST_TERMS = 8, 6, 16


class Polynomial:
    """`terms` gives the coefficient of each product of atoms."""

    def __init__(self, graph: Graph, terms: dict[tuple[Term, ...], Term] | None = None) -> None:
        self._graph = graph
        self.terms = {atoms: k for atoms, k in (terms or {}).items() if k.whole != 0}

    @classmethod
    def of(cls, *atoms: Term) -> Self:
        """Their product."""
        graph = atoms[0].graph
        return cls(graph, {tuple(sorted(atoms)): graph.term(all(a.whole != 0 for a in atoms))})

    def __add__(self, other: "Polynomial") -> "Polynomial":
        terms = dict(self.terms)
        for atoms, coefficient in other.terms.items():
            terms[atoms] = terms[atoms] + coefficient if atoms in terms else coefficient
        return Polynomial(self._graph, terms)._shortened()

    def scaled(self, factor: Term | float) -> "Polynomial":
        return Polynomial(self._graph, {atoms: k * factor for atoms, k in self.terms.items()})

    def __mul__(self, other: "Polynomial") -> "Polynomial":
        many = len(self.terms) * len(other.terms) > _MOST_PRODUCTS
        if many or self._degree + other._degree > _HIGHEST_DEGREE:
            return Polynomial.of(self.summed(), other.summed())
        total = Polynomial(self._graph)
        for atoms, coefficient in self.terms.items():
            raised = {tuple(sorted(atoms + theirs)): k for theirs, k in other.terms.items()}
            total += Polynomial(self._graph, raised).scaled(coefficient)
        return total

    def conjugate(self) -> "Polynomial":
        terms = {tuple(sorted(a.conj for a in atoms)): k.conj for atoms, k in self.terms.items()}
        return Polynomial(self._graph, terms)

    def summed(self) -> Term:
        """By Horner's rule, taking out the commonest atom first."""
        uses = Counter(atom for atoms in self.terms for atom in atoms)
        if not uses:
            return self._graph.total(self.terms.values())
        (factor, _), inner, rest = uses.most_common(1)[0], {}, {}
        for atoms, coefficient in self.terms.items():
            if factor in atoms:
                at = atoms.index(factor)
                inner[atoms[:at] + atoms[at + 1 :]] = coefficient
            else:
                rest[atoms] = coefficient
        first, second = (Polynomial(self._graph, each).summed() for each in (inner, rest))
        return factor * first + second

    @property
    def _degree(self) -> int:
        return max(map(len, self.terms), default=0)

    def _shortened(self) -> "Polynomial":
        """With the highest terms as one atom, if there are too many."""
        if len(self.terms) <= _MOST_TERMS:
            return self
        ranked, kept = sorted(self.terms.items(), key=lambda term: len(term[0])), _MOST_TERMS // 2
        rest = Polynomial(self._graph, dict(ranked[kept:])).summed()
        return Polynomial(self._graph, dict(ranked[:kept]) | {(rest,): self._graph.term(1)})
