"""Names for numbered frames, such as frames/%05d.png."""

import os
import re
from pathlib import Path

from qtbrot.errors import InputError
from qtbrot.files.atomic import check_writable

_NUMBER = re.compile(r"%(?:0(\d{1,2}))?d")


class FramePattern:
    """A path whose last part has one %d or %05d. Any other percent sign is plain text."""

    def __init__(self, pattern: Path) -> None:
        self._pattern = pattern
        numbers = list(_NUMBER.finditer(pattern.name))
        if len(numbers) != 1:
            raise InputError(
                f"cannot write {pattern}: PNG frames need one number in their name,"
                " as in frames/%05d.png"
            )
        self._width = int(numbers[0][1] or 0)

    def path(self, index: int) -> Path:
        return self._pattern.with_name(_NUMBER.sub(f"{index:0{self._width}}", self._pattern.name))

    def check_writable(self) -> None:
        """Raise InputError unless the frames' folder can be written to, or made."""
        folder = self._pattern.parent
        check_writable(self.path(0) if os.path.lexists(folder) else folder)
