"""The typed formulas and the plane mappings that come with qtbrot."""

import tomllib
from decimal import Decimal
from functools import cache
from typing import Any

import msgspec

from qtbrot.paths import resource
from qtbrot.scene.parameter import Parameter
from qtbrot.scene.value import Value
from qtbrot.scene.view import Point, View


class Entry(Value, frozen=True):
    """`home` is the centre's two parts and the zoom; `julia` is a constant's two parts."""

    title: str
    about: str
    steps: tuple[str, ...]
    home: tuple[Decimal, Decimal, Decimal]
    start: str = ""
    until: str = ""
    parameters: tuple[str, ...] = ()
    julia: tuple[Decimal, Decimal] | None = None
    bailout: float = 256.0
    inverted: bool = False

    @property
    def view(self) -> View:
        return View(Point(*self.home[:2]), self.home[2])

    @property
    def fields(self) -> dict[str, Any]:
        """Those of its Formula."""
        return {
            "steps": self.steps,
            "start": self.start,
            "until": self.until,
            "parameters": tuple(map(Parameter.parse, self.parameters)),
            "julia": self.julia and Point(*self.julia),
            "bailout": self.bailout,
        }


class Plane(Value, frozen=True):
    """`text` gives the formula's c from the picture's."""

    title: str
    text: str
    home: tuple[Decimal, Decimal, Decimal]

    @property
    def view(self) -> View:
        return View(Point(*self.home[:2]), self.home[2])


@cache
def catalogue() -> dict[str, Entry]:
    return _read("formulas.toml", dict[str, Entry])  # type: ignore[no-any-return]


@cache
def planes() -> dict[str, Plane]:
    return _read("planes.toml", dict[str, Plane])  # type: ignore[no-any-return]


def closest_entry(
    steps: tuple[str, ...], parameters: tuple[Parameter, ...], *, is_julia: bool
) -> Entry | None:
    """An entry with these steps: if possible in the same mode, then with parameters as real."""
    are_real = [each.im is None for each in parameters]

    def differences(entry: Entry) -> tuple[bool, bool]:
        theirs_are_real = [not text.endswith("i") for text in entry.parameters]
        return bool(entry.julia) != is_julia, theirs_are_real != are_real

    alike = [entry for entry in catalogue().values() if entry.steps == steps]
    return min(alike, key=differences, default=None)


def _read(name: str, kind: Any) -> Any:
    text = resource(name).read_text(encoding="utf-8")
    return msgspec.convert(tomllib.loads(text, parse_float=str), kind, strict=False)
