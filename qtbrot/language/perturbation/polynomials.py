"""Offsets as polynomials, whose coefficients depend only on the reference.

If the rules for offsets were applied one by one in doubles, they would cancel at a critical point:
the offset of z (1 - z) is (1 - z) dz - z dz - dz^2, and at z = 1/2 the first two terms leave only
their rounding. So an offset is kept as a polynomial, and like terms are collected, which here gives
(1 - 2z) dz - dz^2. The coefficient 1 - 2z is computed precisely and only then rounded. See
"Offsets" in docs/theory.md, "Perturbing a typed formula".

The unknowns are called *atoms*. An atom is any node that a sample computes for itself: the offset
of a variable or the pixel, or something made from those that is not expanded, such as a remainder.
"""

from collections import Counter
from typing import Self

from qtbrot.language.perturbation.terms import Graph, Term

Monomial = tuple[Term, ...]
"""A product of atoms, sorted, with each repeated as often as its power."""

# Expanding everything would make the code for a step grow exponentially with its length.
_MOST_PAIRS_EXPANDED = 8
"""A product is multiplied out only if it has at most this many pairs of terms."""
_HIGHEST_DEGREE_EXPANDED = 6
"""A product of higher degree is not multiplied out either."""
_MOST_TERMS = 16
"""A sum with more terms has those of high degree merged into one atom."""
_TERMS_KEPT_APART = 8
"""So many terms stay out of that atom: those of lowest degree, where cancelling matters most."""


class Polynomial:
    """`terms` gives the coefficient of each monomial. With no terms, it is the polynomial 0."""

    def __init__(self, graph: Graph, terms: dict[Monomial, Term] | None = None) -> None:
        self._graph = graph
        self.terms = {
            monomial: coefficient
            for monomial, coefficient in (terms or {}).items()
            if coefficient.integer != 0
        }

    @classmethod
    def of_atoms(cls, *atoms: Term) -> Self:
        """The polynomial whose only term is the product of these nodes, each taken as an atom."""
        graph = atoms[0].graph
        is_zero = any(atom.integer == 0 for atom in atoms)
        return cls(graph, {tuple(sorted(atoms)): graph.term(0 if is_zero else 1)})

    def __add__(self, other: "Polynomial") -> "Polynomial":
        """The sum, with like terms collected by adding their coefficients."""
        terms = dict(self.terms)
        for monomial, coefficient in other.terms.items():
            terms[monomial] = terms[monomial] + coefficient if monomial in terms else coefficient
        return Polynomial(self._graph, terms)._with_few_terms()

    def scaled(self, factor: Term | float) -> "Polynomial":
        """The product with a factor that depends only on the reference."""
        terms = {monomial: coefficient * factor for monomial, coefficient in self.terms.items()}
        return Polynomial(self._graph, terms)

    def __mul__(self, other: "Polynomial") -> "Polynomial":
        """The product, multiplied out if that is short, and otherwise as a product of two atoms."""
        too_many_pairs = len(self.terms) * len(other.terms) > _MOST_PAIRS_EXPANDED
        too_high_degree = self._degree + other._degree > _HIGHEST_DEGREE_EXPANDED
        if too_many_pairs or too_high_degree:
            return Polynomial.of_atoms(self.evaluated(), other.evaluated())
        product = Polynomial(self._graph)
        for monomial, coefficient in self.terms.items():
            product += other._times_monomial(monomial).scaled(coefficient)
        return product

    def conjugate(self) -> "Polynomial":
        """The complex conjugate, in which each atom's conjugate is an atom of its own."""
        terms = {
            tuple(sorted(atom.conj for atom in monomial)): coefficient.conj
            for monomial, coefficient in self.terms.items()
        }
        return Polynomial(self._graph, terms)

    def evaluated(self) -> Term:
        """The node that computes the polynomial's value, by Horner's rule for several unknowns.

        It is written as x q + r, where x is the commonest atom and r has the terms without x. Then
        q and r are treated in the same way.
        """
        uses = Counter(atom for monomial in self.terms for atom in monomial)
        if not uses:
            return self._graph.total(self.terms.values())  # At most a constant term is left.
        commonest, _ = uses.most_common(1)[0]
        quotient, remainder = self._divided_by(commonest)
        quotient_value = quotient.evaluated()
        remainder_value = remainder.evaluated()
        return commonest * quotient_value + remainder_value

    @property
    def _degree(self) -> int:
        return max(map(len, self.terms), default=0)

    def _times_monomial(self, factor: Monomial) -> "Polynomial":
        terms = {
            tuple(sorted(factor + monomial)): coefficient
            for monomial, coefficient in self.terms.items()
        }
        return Polynomial(self._graph, terms)

    def _divided_by(self, atom: Term) -> tuple["Polynomial", "Polynomial"]:
        """The q and r for which this is atom q + r, and no term of r has the atom."""
        quotient, remainder = dict[Monomial, Term](), dict[Monomial, Term]()
        for monomial, coefficient in self.terms.items():
            if atom in monomial:
                position = monomial.index(atom)
                quotient[monomial[:position] + monomial[position + 1 :]] = coefficient
            else:
                remainder[monomial] = coefficient
        return Polynomial(self._graph, quotient), Polynomial(self._graph, remainder)

    def _with_few_terms(self) -> "Polynomial":
        """An equal polynomial. If there are too many terms, the sum of the highest is one atom."""
        if len(self.terms) <= _MOST_TERMS:
            return self
        by_degree = sorted(self.terms.items(), key=lambda term: len(term[0]))
        low_terms = dict(by_degree[:_TERMS_KEPT_APART])
        high_terms = dict(by_degree[_TERMS_KEPT_APART:])
        merged = Polynomial(self._graph, high_terms).evaluated()
        return Polynomial(self._graph, low_terms | {(merged,): self._graph.term(1)})
