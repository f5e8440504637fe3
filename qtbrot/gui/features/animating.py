"""Previewing and editing the timeline."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from qtbrot.gui.window.parts import Parts


class Animating:
    def __init__(self, parts: "Parts") -> None:
        self._parts = parts
