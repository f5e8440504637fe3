"""A named number in a typed formula."""

from decimal import Decimal
from typing import Self

from qtbrot.errors import InputError
from qtbrot.scene.numbers import check_decimal, format_decimal, shorten
from qtbrot.scene.polynomial import parse_complex
from qtbrot.scene.value import Value

_LARGEST = Decimal("1e300")  # Either part must fit in a double.


class Parameter(Value, frozen=True):
    """With `im` None it is real, and stays so while it is moved."""

    name: str
    re: Decimal
    im: Decimal | None = None

    def __post_init__(self) -> None:
        for part in self.re, self.im or Decimal(0):
            check_decimal(part, f"the parameter {shorten(self.name)}")
            if part.copy_abs() > _LARGEST:
                raise InputError(f"the parameter {shorten(self.name)} must be less than 1e300")

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read NAME=VALUE."""
        name, equals, value = (part.strip() for part in text.partition("="))
        if not equals:
            raise InputError(f"write a parameter as p=0.5 or p=1-2i, not {shorten(text)!r}")
        return cls(name, *parse_complex(value, f"the parameter {shorten(name)}"))

    @property
    def value_text(self) -> str:
        if self.im is None:
            return format_decimal(self.re)
        plus = "" if self.im.is_signed() else "+"
        return f"{format_decimal(self.re)}{plus}{format_decimal(self.im)}i"

    def __complex__(self) -> complex:
        return complex(float(self.re), float(self.im or 0))
