"""Everything that decides a picture, apart from its size."""

from collections.abc import Iterable
from typing import Any, Self

import msgspec

from qtbrot.scene.colouring import Colouring, Levels
from qtbrot.scene.effects import Effects
from qtbrot.scene.formula import Formula
from qtbrot.scene.layer import Layer
from qtbrot.scene.measures import Channels, as_measured, channels_of, layers_as_measured
from qtbrot.scene.numbers import check_range, format_decimal
from qtbrot.scene.palette import builtin_palettes
from qtbrot.scene.value import Value
from qtbrot.scene.view import View

MAX_ITERATIONS = 2_000_000_000  # A count must fit in a signed 32-bit integer.


class Scene(Value, frozen=True):
    """A bookmark, an undo step, a keyframe and a PNG's metadata are each one of these.

    With `iterations` None the limit follows the picture.
    """

    formula: Formula = Formula()
    view: View = View()
    iterations: int | None = None
    colouring: Colouring = msgspec.field(default_factory=Colouring)

    def __post_init__(self) -> None:
        if self.iterations is not None:
            check_range(self.iterations, 1, MAX_ITERATIONS, "the iteration limit")

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some fields changed. Levels for one view do not follow to another."""
        scene = super().replace(**changes)
        levels = scene.colouring.levels
        if not (levels and levels.for_this_view and levels == self.colouring.levels):
            return scene
        if (scene.view, scene.formula) == (self.view, self.formula):
            return scene
        return scene.for_any_view()

    def for_any_view(self) -> Self:
        """Without levels that are only for the present view."""
        return self.replace(colouring=self.colouring.for_any_view())

    @property
    def levels(self) -> Levels:
        """Those of a scene that has been resolved."""
        assert self.colouring.levels is not None
        return self.colouring.levels

    @property
    def effects(self) -> Effects:
        """Those of the colouring's effects that the formula can show."""
        return self.colouring.effects.for_kind(self.formula.kind)

    @property
    def channel_layout(self) -> Channels:
        """What the `extras` of its fields hold."""
        formula, layers = self.formula, layers_as_measured(self.colouring.layers)
        is_julia = formula.escapes and formula.julia is not None
        return channels_of(as_measured(self.effects), layers, formula.escapes, is_julia)

    @property
    def channels(self) -> int:
        """How many channels of `extras` its fields have."""
        return self.channel_layout.total

    @property
    def is_composited(self) -> bool:
        """Whether a sample's colour is more than one of the palette's, made lighter or darker."""
        colouring = self.colouring
        return (
            bool(colouring.layers)
            or colouring.may_be_transparent
            or self.effects.has_coloured_light
        )

    @property
    def precision_notice(self) -> str | None:
        """Words for the user, if the view is as deep as the formula can be computed, or deeper."""
        if self.view.zoom < self.formula.deepest_zoom or self.formula.goes_deep:
            return None
        deepest, reason = format_decimal(self.formula.deepest_zoom), self.formula.hindrance
        return f"This formula stops at double precision, near zoom {deepest}, since {reason}"

    def with_effects(self, effects: Effects) -> "Scene":
        return self.replace(colouring=self.colouring.replace(effects=effects))

    def with_layers(self, layers: Iterable[Layer]) -> "Scene":
        return self.replace(colouring=self.colouring.replace(layers=tuple(layers)))

    def unmeasured(self) -> "Scene":
        """Without the effects and the layers, so that it needs only counts."""
        return self.replace(colouring=self.colouring.replace(effects=Effects(), layers=()))

    def for_anywhere(self) -> "Scene":
        """Without what suits only its own place: a fixed limit, and colours tied to either."""
        colouring, palette = self.colouring.refitted(), self.colouring.palette
        if palette.ruler and palette not in builtin_palettes().values():
            colouring = colouring.replace(palette=palette.replace(ruler=None))
        return self.replace(iterations=None, colouring=colouring)

    def uncoloured(self) -> "Scene":
        """The scene with only as much of its colouring as decides its Field."""
        layers = layers_as_measured(self.colouring.layers)
        return self.replace(colouring=Colouring(effects=as_measured(self.effects), layers=layers))

    def same_counts(self, other: "Scene") -> bool:
        """Whether one Field serves both."""
        return self.uncoloured() == other.uncoloured()
