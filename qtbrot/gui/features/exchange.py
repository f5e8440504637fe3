"""Bringing places in and sending them out."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from qtbrot.gui.window.parts import Parts


class Exchange:
    def __init__(self, parts: "Parts") -> None:
        self._parts = parts
