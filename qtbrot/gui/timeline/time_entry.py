"""A field for a time, written as on a clock or in seconds."""

from collections.abc import Callable

from PySide6.QtCore import Qt

from qtbrot.errors import InputError
from qtbrot.gui.widgets.text_entry import TextEntry
from qtbrot.gui.wording import clock_text
from qtbrot.motion.key import MAX_SECONDS
from qtbrot.scene.numbers import check_range, parse_small, shorten

_MOST_PARTS = 3  # Hours, minutes and seconds.


def parse_time(text: str) -> float:
    """Seconds from 65.5, 1:05.5 or 0:01:05.5, which may be negative. Raises InputError."""
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    mistake = InputError(f"write a time as 65.5 or 1:05.5, not {shorten(text)!r}")
    try:
        parts = [parse_small(part, "a time") for part in text.removeprefix("-").split(":")]
    except InputError:
        raise mistake from None
    if len(parts) > _MOST_PARTS or min(parts) < 0:
        raise mistake
    seconds = sum(part * 60.0**place for place, part in enumerate(reversed(parts)))
    return -seconds if text.startswith("-") else seconds


class TimeEntry(TextEntry):
    """For a time in the film. It is as wide as an hour's clock needs."""

    def __init__(self, name: str, commit: Callable[[float], None]) -> None:
        def commit_text(text: str) -> None:
            seconds = parse_time(text)
            check_range(seconds, 0, MAX_SECONDS, "a time in seconds")
            commit(seconds)

        super().__init__(name, commit_text)
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("000:00.00"))

    def show_time(self, seconds: float) -> None:
        self.show_value(clock_text(seconds, 2))
