"""A text that is being checked, and the warnings that point into it."""

from typing import NamedTuple

from qtbrot.language.building import Reading
from qtbrot.language.source import Source, Text
from qtbrot.language.syntax import parse

_LONGEST_QUOTED = 40
"""Characters of a formula in a warning, so that the warning stays short."""


class FormulaWarning(NamedTuple):
    """`start` and `end` count characters into a text. `corrected` is what was probably meant."""

    text: Text
    start: int
    end: int
    reason: str
    corrected: Source | None
    action: str = "Correct It"
    """The words on a button that makes the correction."""

    def __str__(self) -> str:
        return f"{self.text.place(self.start)}: {self.reason}"


class CheckedText:
    """One of a formula's texts, both as it was `typed` and in the `plain` language.

    Checks look at the plain text and its `tree`, but a warning must point into the typed text.
    """

    def __init__(self, source: Source, reading: Reading, typed: Text, plain: Text) -> None:
        self.source, self.reading, self.typed = source, reading, typed
        self.plain, self.tree = plain.text, parse(plain)

    def typed_span(self, start: int, end: int) -> tuple[int, int]:
        """Where some plain characters were typed."""
        respelled = self.reading.respelled.get(self.typed.part)
        return respelled.typed_span(start, end) if respelled else (start, end)

    def trimmed(self, start: int, end: int) -> tuple[int, int]:
        """Where some plain characters were typed, without the blanks around them."""
        part = self.plain[start:end]
        return self.typed_span(end - len(part.lstrip()), start + len(part.rstrip()))

    def as_typed(self, start: int, end: int) -> str:
        """What was typed for some plain characters."""
        return self.typed.text[slice(*self.trimmed(start, end))]

    def replacing(self, start: int, end: int, reason: str, better: str) -> FormulaWarning:
        """A warning whose correction replaces some typed characters with `better`."""
        text = self.typed.text
        corrected = self.with_text(text[:start] + better + text[end:])
        return FormulaWarning(self.typed, start, end, reason, corrected)

    def with_text(self, text: str) -> Source:
        """The formula, with another text in place of this one."""
        source, part = self.source, self.typed.part
        if part in ("start", "until", "plane"):
            return source._replace(**{part: text})  # type: ignore[arg-type]
        steps = (text if step == self.typed else step.text for step in source.texts().steps)
        return source._replace(steps=tuple(steps))


def shortened(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST_QUOTED else f"{text[:_LONGEST_QUOTED]}..."
