"""Flying, the autopilot and what is drawn over the picture."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from qtbrot.gui.window.parts import Parts


class Exploring:
    def __init__(self, parts: "Parts") -> None:
        self._parts = parts
