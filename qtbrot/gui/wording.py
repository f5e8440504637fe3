"""Numbers and messages as the window writes them."""

import sys
from decimal import Decimal

from qtbrot.scene.numbers import digits
from qtbrot.scene.view import Point, View

CTRL = "Cmd" if sys.platform == "darwin" else "Ctrl"
"""What the key that Qt calls Ctrl has on it."""
DELETE_KEYS = "Backspace Del" if sys.platform == "darwin" else "Del"

_POINTER_PLACES = 4  # Below the view's height: enough to tell neighbouring pixels apart.
_HEAD = 10  # Characters kept from the start of a long number, which say roughly where it is.
_TAIL = 8  # Characters kept from its end, which change as the pointer moves.


def zoom_text(zoom: Decimal) -> str:
    """A zoom to three figures, at any depth: 1.5, 2400 or 3.17e5000."""
    with digits(3):
        zoom = zoom.normalize()
    return f"{zoom:f}" if -3 < zoom.adjusted() < 5 else f"{zoom:e}".replace("e+", "e")


def point_text(point: Point, view: View) -> str:
    """A point, as exactly as the view can show it. Long numbers keep their two ends."""
    places = max(view.zoom.adjusted(), 0) + _POINTER_PLACES
    re, im = (f"{part.copy_abs():.{places}f}" for part in (point.re, point.im))
    minus = "\N{MINUS SIGN}"
    re_sign = minus if point.re < 0 else ""
    im_sign = minus if point.im < 0 else "+"
    return f"{re_sign}{_ends(re)} {im_sign} {_ends(im)}i"


def number_text(value: float) -> str:
    return f"{value:.10g}".replace("e+", "e")


def speed_text(speed: float) -> str:
    """A speed of zoom to three figures, with no exponent."""
    return number_text(float(f"{speed:.3g}"))


def clock_text(seconds: float, places: int = 0) -> str:
    """A time as minutes and seconds, such as 1:05 or 1:05.25."""
    minutes, rest = divmod(round(seconds, places), 60)
    width = places + 3 if places else 2
    return f"{minutes:.0f}:{rest:0{width}.{places}f}"


def counted(count: int, noun: str) -> str:
    ending = "" if count == 1 else "s"
    return f"{count:,} {noun}{ending}"


def listed(words: list[str]) -> str:
    """Such as "camera, colour and formula"."""
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def sentence(message: str) -> str:
    """An error's text, which is written to follow a colon, made to stand alone."""
    return f"{message[:1].upper()}{message[1:].rstrip('.')}."


def _ends(number: str) -> str:
    return number if len(number) <= _HEAD + _TAIL + 1 else f"{number[:_HEAD]}…{number[-_TAIL:]}"
