"""A formula's texts, the limits on them, and errors that point into them."""

from typing import NamedTuple

from qtbrot.errors import InputError

MAX_LENGTH = 20_000
"""Characters in all of a formula's texts together."""
MAX_NESTING = 100
"""Levels of a syntax tree. It is walked by recursion, which must fit Python's stack."""
MAX_STEPS = 32
"""Steps of a hybrid. Each is compiled separately."""
MAX_VARIABLES = 200
"""Names that a formula assigns to. Each branch copies them all."""
MAX_PARAMETERS = 32
"""Parameters of a formula. Each has a control in the window."""
MAX_OPERATIONS = 4000
"""Nodes of a program, after functions are spelled out. What is repeated is counted once."""

DEFAULT_UNTIL = "abs(z) > bailout"
TOO_DEEP = f"it is nested more than {MAX_NESTING} deep; give a part of it a name"


class Source(NamedTuple):
    """All that decides what is compiled. Each parameter has a name, and whether it is real."""

    steps: tuple[str, ...]
    start: str = ""
    until: str = ""
    plane: str = ""
    parameters: tuple[tuple[str, bool], ...] = ()
    julia: bool = False

    def texts(self) -> "Texts":
        several = len(self.steps) > 1
        steps = (Text(f"step {k}" if several else "step", s) for k, s in enumerate(self.steps, 1))
        until = Text("until", self.until if self.until.strip() else DEFAULT_UNTIL)
        return Texts(Text("start", self.start), tuple(steps), until, Text("plane", self.plane))


class Text(NamedTuple):
    """`part` is "start", "until", "plane", "step", or "step 2" and so on if there are several."""

    part: str
    text: str

    def error(self, start: int, end: int, reason: str) -> "FormulaError":
        return FormulaError(self, start, max(end, start + 1), reason)

    def place(self, at: int) -> str:
        """Words that say where a character is."""
        *above, line = self.text[:at].split("\n")
        has_several_lines = "\n" in self.text.strip()
        row = f"line {len(above) + 1}, " if has_several_lines else ""
        return f"in the {self.part}, at {row}character {len(line) + 1}"


class Texts(NamedTuple):
    start: Text
    steps: tuple[Text, ...]
    until: Text
    plane: Text

    def in_order(self) -> list[Text]:
        return [self.start, *self.steps, self.until, self.plane]


class FormulaError(InputError):
    """`start` and `end` count characters into a text."""

    def __init__(self, text: Text, start: int, end: int, reason: str) -> None:
        super().__init__(text, start, end, reason)
        self.text, self.start, self.end, self.reason = text, start, end, reason

    def __str__(self) -> str:
        return f"{self.text.place(self.start)}: {self.reason}"


class UnknownNameError(FormulaError):
    """A parameter called `name` would give it a meaning."""

    def __init__(self, text: Text, start: int, end: int, reason: str, name: str) -> None:
        super().__init__(text, start, end, reason)
        self.args, self.name = (*self.args, name), name
