"""Declaring a setting once, for its flag, its keyword, its control and its animation.

A setting is a field of a Value whose annotation carries a declaration:

    glow: Annotated[float, NumberSetting(title="Glow", help="...", low=0, high=1)] = 0.0

The Value then checks the field. `files/setting_flags.py` makes its flag, which is also a keyword of
`make_scene` and a parameter of the server. `gui/widgets/setting_controls.py` makes its control, and
`motion/blend.py` animates it.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache
from typing import Any, NamedTuple, get_type_hints

from qtbrot.errors import InputError
from qtbrot.scene.kind import Kind
from qtbrot.scene.numbers import check_colour, check_range, parse_float, parse_switch, shorten


class Animation(Enum):
    """How a setting passes from one key's value to the next."""

    LINEAR = auto()  # By equal amounts in equal times.
    GEOMETRIC = auto()  # By equal factors in equal times, so its values must be positive.
    COLOUR = auto()  # Along a straight line in Oklab.
    SWITCH = auto()  # All at once, as the key's transition says.


class SliderScale(Enum):
    """How a slider's length is shared among its values."""

    LINEAR = auto()
    LOGARITHMIC = auto()
    PERIODIC = auto()  # Linear, and a value beyond the ends shows at its place within the period.


class SliderRange(NamedTuple):
    """The values at a slider's two ends. A typed number may lie beyond them."""

    low: float
    high: float
    scale: SliderScale = SliderScale.LINEAR


def _always(_owner: object) -> bool:
    return True


@dataclass(frozen=True, kw_only=True, eq=False)
class Setting:
    """What every kind of setting declares."""

    title: str
    """Its name in messages and in the undo history."""
    help: str
    """The help of its flag."""
    label: str = ""
    """A shorter name for its row in a panel, if the title is too long."""
    tip: str = ""
    """The tooltip of its control, if the help does not suit."""
    flag: str = ""
    """The name of its flag, if that is not the name of its field."""
    animation: Animation = Animation.SWITCH
    needs_escape: bool = False
    """Whether only formulas with escape counts can show it. The others refuse its flag."""
    suits_newton: bool = False
    """Whether Newton's fractal can show it all the same."""
    has_effect: Callable[[Any], bool] = _always
    """Given the Value that holds it, whether the other settings there let it show."""

    def suits(self, kind: Kind) -> bool:
        """Whether a kind of formula can show it."""
        is_excused = self.suits_newton and kind is Kind.NEWTON
        return kind is Kind.ESCAPE or is_excused or not self.needs_escape

    def check(self, value: Any) -> None:
        """Raise InputError for a value that the setting cannot have."""

    def parse(self, text: str, what: str) -> object:
        """The value that a user means by a text. `what` names the setting in an error."""
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True, eq=False)
class NumberSetting(Setting):
    """A number from `low` to `high`."""

    low: float
    high: float
    animation: Animation = Animation.LINEAR
    slider: SliderRange | None = None
    """Without one, the number can only be typed."""
    digits: int = 3
    """How many significant digits its control shows."""
    may_be_thousands: bool = False
    """Whether thousands are usual, so that the comma of a typed 1,500 is refused as ambiguous."""
    may_be_automatic: bool = False
    """Whether it may also be None, which is typed as auto or as nothing."""

    def check(self, value: float | None) -> None:
        if value is None:
            if not self.may_be_automatic:
                raise InputError(f"{self.title.lower()} must be a number")
        elif not self.low <= value <= self.high:  # Values are made often, so the words wait.
            check_range(value, self.low, self.high, self.title.lower())

    def parse(self, text: str, what: str) -> float | None:
        if self.may_be_automatic and text.strip().lower() in ("auto", ""):
            return None
        return parse_float(text, what, small=not self.may_be_thousands)


@dataclass(frozen=True, kw_only=True, eq=False)
class ChoiceSetting(Setting):
    """One of several names. `choices` gives each name's title."""

    choices: Mapping[str, str]
    refusal: str = ""
    """The words before a wrong name in an error, if "unknown" and the title do not read well."""

    def check(self, value: str) -> None:
        if value not in self.choices:
            refusal = self.refusal or f"unknown {self.title.lower()}"
            raise InputError(f"{refusal} {shorten(value)!r}; choose from {', '.join(self.choices)}")

    def parse(self, text: str, what: str) -> str:
        return text


@dataclass(frozen=True, kw_only=True, eq=False)
class SwitchSetting(Setting):
    """On or off."""

    def parse(self, text: str, what: str) -> bool:
        return parse_switch(text, what)


@dataclass(frozen=True, kw_only=True, eq=False)
class ColourSetting(Setting):
    """A colour, written as #rrggbb."""

    animation: Animation = Animation.COLOUR

    def check(self, value: str) -> None:
        check_colour(value)

    def parse(self, text: str, what: str) -> str:
        return "#" + text.strip().removeprefix("#")  # A shell takes # for the start of a comment.


@cache
def settings_of(owner: type) -> Mapping[str, Setting]:
    """The settings that a class declares, by the names of their fields and in their order."""
    return {
        name: mark
        for name, annotation in get_type_hints(owner, include_extras=True).items()
        for mark in getattr(annotation, "__metadata__", ())
        if isinstance(mark, Setting)
    }
