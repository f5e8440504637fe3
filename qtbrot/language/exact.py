"""Exact algebra on real polynomials, in which an unknown may be the absolute value of another.

Two texts that give equal polynomials compute the same function, however they are spelled.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, Self

# A short text can expand to a huge polynomial, so beyond any of these limits the algebra gives up.
_MOST_PRODUCTS = 4000
"""Pairs of terms in one multiplication."""
_MOST_BITS = 4000
"""Bits in a coefficient's numerator and denominator together."""
_HIGHEST_DEGREE = 64
"""Factors in one term."""


class TooLargeError(Exception):
    """A polynomial would take long to write out."""


class Unknown(NamedTuple):
    """One with a `name`, or else the absolute value of the polynomial with the terms `inside`."""

    name: str = ""
    inside: tuple["Term", ...] = ()


Monomial = tuple[Unknown, ...]
"""A product, in order."""

Term = tuple[Monomial, Fraction]


@dataclass(frozen=True)
class Exact:
    """Its `terms` are in order, none is 0, and none has the square of an absolute value."""

    terms: tuple[Term, ...] = ()

    @classmethod
    def number(cls, value: Fraction | int) -> Self:
        return cls.sum_of([((), Fraction(value))])

    @classmethod
    def unknown(cls, name: str) -> Self:
        return cls.sum_of([((Unknown(name),), Fraction(1))])

    @classmethod
    def sum_of(cls, terms: Iterable[Term]) -> Self:
        totals: dict[Monomial, Fraction] = {}
        for monomial, factor in terms:
            bits = factor.numerator.bit_length() + factor.denominator.bit_length()
            if bits > _MOST_BITS or len(monomial) > _HIGHEST_DEGREE:
                raise TooLargeError
            totals[monomial] = totals.get(monomial, 0) + factor
        return cls(tuple(sorted(term for term in totals.items() if term[1])))

    @property
    def constant(self) -> Fraction | None:
        """Its value, if it has no unknowns."""
        if any(monomial for monomial, _ in self.terms):
            return None
        return self.terms[0][1] if self.terms else Fraction(0)

    def __add__(self, other: "Exact") -> "Exact":
        return Exact.sum_of([*self.terms, *other.terms])

    def __neg__(self) -> "Exact":
        return Exact(tuple((monomial, -factor) for monomial, factor in self.terms))

    def __sub__(self, other: "Exact") -> "Exact":
        return self + -other

    def __mul__(self, other: "Exact") -> "Exact":
        if len(self.terms) * len(other.terms) > _MOST_PRODUCTS:
            raise TooLargeError
        return Exact.sum_of(
            term
            for first, a in self.terms
            for second, b in other.terms
            for term in _without_squared_moduli(first + second, a * b)
        )

    def __abs__(self) -> "Exact":
        """Factors that all terms share are taken out, so that |2xy| is 2|x||y|."""
        if not self.terms:
            return self
        shared = Counter(self.terms[0][0])
        for monomial, _ in self.terms:
            shared &= Counter(monomial)
        rest = Exact.sum_of(
            (tuple(sorted((Counter(monomial) - shared).elements())), factor)
            for monomial, factor in self.terms
        )
        leading = rest.terms[0][1]
        moduli = [_modulus(each) for each in shared.elements()]
        if rest.constant is None:
            moduli.append(Unknown(inside=(rest * Exact.number(1 / leading)).terms))
        return Exact.sum_of(_without_squared_moduli(tuple(moduli), abs(leading)))


def _modulus(unknown: Unknown) -> Unknown:
    return unknown if unknown.inside else Unknown(inside=(((unknown,), Fraction(1)),))


def _without_squared_moduli(unknowns: Monomial, factor: Fraction) -> tuple[Term, ...]:
    """A product's terms, once each |p|^2 in it is p^2."""
    ordered = tuple(sorted(unknowns))
    for at in range(len(ordered) - 1):
        if ordered[at].inside and ordered[at] == ordered[at + 1]:
            inside, others = Exact(ordered[at].inside), ordered[:at] + ordered[at + 2 :]
            return (inside * inside * Exact(_without_squared_moduli(others, factor))).terms
    return ((ordered, factor),)


@dataclass(frozen=True)
class ExactComplex:
    re: Exact
    im: Exact = Exact()

    def __add__(self, other: "ExactComplex") -> "ExactComplex":
        return ExactComplex(self.re + other.re, self.im + other.im)

    def __neg__(self) -> "ExactComplex":
        return ExactComplex(-self.re, -self.im)

    def __sub__(self, other: "ExactComplex") -> "ExactComplex":
        return self + -other

    def __mul__(self, other: "ExactComplex") -> "ExactComplex":
        return ExactComplex(
            self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re
        )

    def __pow__(self, power: int) -> "ExactComplex":
        """For a power of at least 1."""
        if power == 1:
            return self
        half = self ** (power // 2)
        return half * half * self if power % 2 else half * half

    def conjugate(self) -> "ExactComplex":
        return ExactComplex(self.re, -self.im)

    def norm(self) -> Exact:
        return self.re * self.re + self.im * self.im
