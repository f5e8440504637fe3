"""A formula's texts, the limits on them, and errors that point into them."""

from typing import NamedTuple

from qtbrot.errors import InputError

MAX_LENGTH = 20_000
"""Characters in all of a formula's texts together."""
MAX_NESTING = 100
MAX_STEPS = 32
MAX_VARIABLES = 200
MAX_PARAMETERS = 32
MAX_OPERATIONS = 4000
"""After functions are spelled out, and what is repeated is counted once."""

DEFAULT_UNTIL = "abs(z) > bailout"


class Source(NamedTuple):
    """All that decides what is compiled. Each parameter has a name, and whether it is real."""

    steps: tuple[str, ...]
    start: str = ""
    until: str = ""
    plane: str = ""
    parameters: tuple[tuple[str, bool], ...] = ()
    julia: bool = False


class Text(NamedTuple):
    """`part` is "start", "until", "plane", "step", or "step 2" and so on if there are several."""

    part: str
    text: str

    def error(self, start: int, end: int, reason: str) -> "FormulaError":
        return FormulaError(self, start, max(end, start + 1), reason)


class FormulaError(InputError):
    """`start` and `end` count characters into a text."""

    def __init__(self, text: Text, start: int, end: int, reason: str) -> None:
        super().__init__(text, start, end, reason)
        self.text, self.start, self.end, self.reason = text, start, end, reason

    def __str__(self) -> str:
        *above, line = self.text.text[: self.start].split("\n")
        row = f"line {len(above) + 1}, " * ("\n" in self.text.text.strip())
        return f"in the {self.text.part}, at {row}character {len(line) + 1}: {self.reason}"


class UnknownNameError(FormulaError):
    @property
    def name(self) -> str:
        return self.text.text[self.start : self.end]
