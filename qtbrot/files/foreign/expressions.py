"""Writing expressions in qtbrot's language, with only the brackets that they need."""

from collections.abc import Sequence
from enum import IntEnum, auto
from typing import Any, NamedTuple


class Precedence(IntEnum):
    """How tightly an expression holds together, from the loosest to the tightest."""

    LOGIC = auto()
    COMPARISON = auto()
    SUM = auto()
    PRODUCT = auto()
    SIGNED = auto()
    POWER = auto()
    ATOM = auto()


class Written(NamedTuple):
    text: str
    rank: Precedence = Precedence.ATOM

    def within(self, rank: Precedence) -> str:
        return self.text if self.rank >= rank else f"({self.text})"


def chain(parts: Sequence[Any], rank: Precedence) -> Written:
    """A sum or a product from operands with a sign between each two, taken from the left."""
    first, *rest = parts
    space, tighter = " " if rank is Precedence.SUM else "", Precedence(rank + 1)
    steps = zip(rest[::2], rest[1::2], strict=True)
    others = "".join(f"{space}{sign}{space}{operand.within(tighter)}" for sign, operand in steps)
    return Written(first.within(rank) + others, rank)
