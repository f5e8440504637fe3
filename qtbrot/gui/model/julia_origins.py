"""The places from which Julia sets were entered, kept from one start to the next.

A Julia constant says where its place is, but not how deep, so the way back has to be remembered.
"""

import math
from contextlib import suppress
from functools import cached_property

import msgspec

from qtbrot.errors import QtbrotError
from qtbrot.gui.model.fractal_identity import are_same_fractal
from qtbrot.gui.model.preferences import Preferences
from qtbrot.scene.formula import Formula
from qtbrot.scene.value import Value
from qtbrot.scene.view import View

_MAX_ORIGINS = 50  # Enough for the Julia sets among someone's recent bookmarks and files.
_NEAR_HEIGHTS = 4  # Of the view. A constant that has moved further has left its place behind.


class JuliaOrigin(Value, frozen=True):
    """A Julia set's formula, and the view and iteration limit from which it was entered."""

    formula: Formula
    view: View
    iterations: int | None


class JuliaOrigins:
    def __init__(self, preferences: Preferences) -> None:
        self._preferences = preferences

    def add(self, origin: JuliaOrigin) -> None:
        """It is written at once, so that it outlasts a crash. Other windows' origins are kept."""
        others = (each for each in self._read() if each.formula != origin.formula)
        self._origins = [origin, *others][:_MAX_ORIGINS]
        texts = [msgspec.json.encode(each).decode() for each in self._origins]
        self._preferences.set("julia_origins", texts)

    def of(self, formula: Formula) -> JuliaOrigin | None:
        """That of this very constant, or else the latest whose view is near the constant."""
        constant = formula.julia
        if constant is None:
            return None
        alike = [each for each in self._origins if are_same_fractal(each.formula, formula)]
        exact = [each for each in alike if each.formula.julia == constant]
        near = (each for each in alike if math.hypot(*each.view.locate(constant)) < _NEAR_HEIGHTS)
        return exact[0] if exact else next(near, None)

    @cached_property
    def _origins(self) -> list[JuliaOrigin]:
        """Newest first. They are not read at the start, since a typed formula takes time."""
        return self._read()

    def _read(self) -> list[JuliaOrigin]:
        origins = []
        for text in self._preferences.texts("julia_origins"):
            with suppress(msgspec.DecodeError, QtbrotError):  # A damaged one is left out.
                origins.append(msgspec.json.decode(text, type=JuliaOrigin))
        return origins
