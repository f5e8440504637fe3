"""Text that is shown over a video for a time."""

import unicodedata
from decimal import Decimal
from typing import NamedTuple

from qtbrot.errors import InputError
from qtbrot.motion.key import MAX_SECONDS
from qtbrot.scene.numbers import check_colour, check_range, digits, shorten
from qtbrot.scene.value import Value

COUNTER = "{zoom}"
MAX_LENGTH = 1000  # Characters: more than a frame can show legibly.
MIN_SIZE = 1  # Of type, in hundredths of the frame. Smaller could not be read.
MAX_SIZE = 50  # Two lines then fill the frame.

POSITIONS = {
    "top-left": (0.0, 0.0),
    "top": (0.5, 0.0),
    "top-right": (1.0, 0.0),
    "centre": (0.5, 0.5),
    "bottom-left": (0.0, 1.0),
    "bottom": (0.5, 1.0),
    "bottom-right": (1.0, 1.0),
}
"""How far across and down the frame each one is."""

NO_BACKING = "none"
SHADOW = "shadow"
OUTLINE = "outline"  # An edge round each letter, with a soft shadow.
BOX = "box"
BACKINGS = {NO_BACKING: "None", SHADOW: "Shadow", OUTLINE: "Outline", BOX: "Box"}

_LONGEST_FONT = 4096  # Characters: the longest path on any common system.


class SafeArea(NamedTuple):
    """Its edges, as shares of the frame's width from the left and of its height from the top."""

    left: float = 0.0
    top: float = 0.0
    right: float = 1.0
    bottom: float = 1.0


# Players of shorts put tabs along the top, buttons down the right, and a description below. The
# left is as narrow as the right, so that centred text stays in the middle of the picture.
_SHORTS_SAFE_AREA = SafeArea(left=0.12, top=0.14, right=0.88, bottom=0.75)


def safe_area(width: int, height: int) -> SafeArea:
    """The part of a frame that a player leaves clear. That is all of it unless it is vertical."""
    return _SHORTS_SAFE_AREA if height > width else SafeArea()


class Caption(Value, frozen=True):
    """It shows from `time` for `seconds`, or to the end if that is None.

    It takes `fade` seconds to come and as long to go. `size` is the height of its type, in
    hundredths of the frame's shorter side. `font` is a family's name or a font file's path, and is
    empty for qtbrot's own. The `backing` is black, or white behind a dark `colour`.
    """

    text: str
    time: float = 0.0
    seconds: float | None = None
    fade: float = 0.0
    position: str = "bottom"
    size: float = 6.0
    colour: str = "#ffffff"
    font: str = ""
    backing: str = OUTLINE
    in_safe_area: bool = False

    def __post_init__(self) -> None:
        check_range(len(self.text), 0, MAX_LENGTH, "a caption's length in characters")
        if any(unicodedata.category(letter) == "Cs" for letter in self.text):
            raise InputError(f"the caption {shorten(self.text)!a} is not Unicode")
        check_range(self.time, 0, MAX_SECONDS, "a caption's time in seconds")
        check_range(self.seconds or 0, 0, MAX_SECONDS, "a caption's length in seconds")
        check_range(self.fade, 0, MAX_SECONDS, "a caption's fade in seconds")
        check_range(self.size, MIN_SIZE, MAX_SIZE, "a caption's size")
        if self.position not in POSITIONS:
            got, known = shorten(self.position), ", ".join(POSITIONS)
            raise InputError(f"unknown position {got!r}; choose from {known}")
        check_colour(self.colour)
        check_range(len(self.font), 0, _LONGEST_FONT, "the length of a font's name")
        if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in self.font):
            raise InputError(f"{shorten(self.font)!a} cannot be the name of a font")
        if self.backing not in BACKINGS:
            got, known = shorten(self.backing), ", ".join(BACKINGS)
            raise InputError(f"unknown backing {got!r}; choose from {known}")

    def opacity(self, time: float) -> float:
        since = time - self.time
        margin = since if self.seconds is None else min(since, self.seconds - since)
        if margin < 0:
            return 0.0
        share = min(margin / self.fade, 1.0) if self.fade else 1.0
        return share * share * (3 - 2 * share)

    def words(self, zoom: Decimal) -> str:
        """Its text with the counter filled in. Nothing else in it has a special meaning."""
        return self.text.replace(COUNTER, _counted(zoom))


def _counted(zoom: Decimal) -> str:
    """Always three figures, so that the text does not jitter: 1.50, 2400 or 3.10e5000."""
    with digits(3):
        zoom = +zoom
    if -3 < zoom.adjusted() < 5:
        return f"{zoom:.{max(2 - zoom.adjusted(), 0)}f}"
    return f"{zoom:.2e}".replace("e+", "e")
