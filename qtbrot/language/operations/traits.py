"""What is known of each operation without computing it."""

from enum import Enum, auto
from typing import NamedTuple

from qtbrot.language.program import Op


class ResultType(Enum):
    REAL = auto()
    COMPLEX = auto()  # It may be complex even if its arguments are real.
    LIKE_ARGUMENTS = auto()  # It is real if all its arguments are.
    TRUTH = auto()


class OpTraits(NamedTuple):
    arguments: int
    result: ResultType
    analytic: bool
    """Whether it has a complex derivative, away from any pole or cut."""
    instructions: int = 2
    """About how many kernels/typed/operations.py emits for it. Most need one for each part."""


TRAITS = {
    Op.NUMBER: OpTraits(0, ResultType.REAL, analytic=True),
    Op.I: OpTraits(0, ResultType.COMPLEX, analytic=True),
    Op.PI: OpTraits(0, ResultType.REAL, analytic=True),
    Op.INPUT: OpTraits(0, ResultType.COMPLEX, analytic=True),
    Op.VARIABLE: OpTraits(0, ResultType.COMPLEX, analytic=True),
    Op.SLOT: OpTraits(0, ResultType.COMPLEX, analytic=True),
    Op.ADD: OpTraits(2, ResultType.LIKE_ARGUMENTS, analytic=True),
    Op.SUBTRACT: OpTraits(2, ResultType.LIKE_ARGUMENTS, analytic=True),
    Op.MULTIPLY: OpTraits(2, ResultType.LIKE_ARGUMENTS, analytic=True, instructions=5),
    Op.DIVIDE: OpTraits(2, ResultType.LIKE_ARGUMENTS, analytic=True, instructions=24),
    Op.NEGATE: OpTraits(1, ResultType.LIKE_ARGUMENTS, analytic=True),
    Op.SQUARE: OpTraits(1, ResultType.LIKE_ARGUMENTS, analytic=True, instructions=5),
    Op.POWER: OpTraits(2, ResultType.COMPLEX, analytic=True, instructions=66),
    Op.PAIR: OpTraits(2, ResultType.COMPLEX, analytic=False),
    Op.RE: OpTraits(1, ResultType.REAL, analytic=False),
    Op.IM: OpTraits(1, ResultType.REAL, analytic=False),
    Op.CONJ: OpTraits(1, ResultType.LIKE_ARGUMENTS, analytic=False),
    Op.ABS: OpTraits(1, ResultType.REAL, analytic=False, instructions=18),
    Op.NORM: OpTraits(1, ResultType.REAL, analytic=False),
    Op.ARG: OpTraits(1, ResultType.REAL, analytic=False, instructions=10),
    Op.FLOOR: OpTraits(1, ResultType.LIKE_ARGUMENTS, analytic=False),
    Op.SQRT: OpTraits(1, ResultType.COMPLEX, analytic=True, instructions=36),
    Op.EXP: OpTraits(1, ResultType.LIKE_ARGUMENTS, analytic=True, instructions=16),
    Op.LOG: OpTraits(1, ResultType.COMPLEX, analytic=True, instructions=34),
    Op.SIN: OpTraits(1, ResultType.LIKE_ARGUMENTS, analytic=True, instructions=18),
    Op.COS: OpTraits(1, ResultType.LIKE_ARGUMENTS, analytic=True, instructions=18),
    Op.TAN: OpTraits(1, ResultType.LIKE_ARGUMENTS, analytic=True, instructions=28),
    Op.WHERE: OpTraits(3, ResultType.LIKE_ARGUMENTS, analytic=False),
    Op.LESS: OpTraits(2, ResultType.TRUTH, analytic=False),
    Op.AT_MOST: OpTraits(2, ResultType.TRUTH, analytic=False),
    Op.EQUAL: OpTraits(2, ResultType.TRUTH, analytic=False),
    Op.NOT: OpTraits(1, ResultType.TRUTH, analytic=False),
    Op.AND: OpTraits(2, ResultType.TRUTH, analytic=False),
    Op.OR: OpTraits(2, ResultType.TRUTH, analytic=False),
}
