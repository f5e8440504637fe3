"""The drop-down list of palettes, each with a swatch."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Signal

from qtbrot.gui.widgets.choice import Choice
from qtbrot.gui.widgets.miniatures import SWATCH, swatch_icon
from qtbrot.scene.palette import Palette, builtin_palettes


class PalettePicker(Choice[Palette]):
    """Lists the built-in palettes, the saved ones, the last other one, and scientific maps."""

    opening = Signal()

    def __init__(self, on_choose: Callable[[Palette], None]) -> None:
        super().__init__("Palette", {}, on_choose)
        self._saved: Sequence[Palette] = ()
        self._maps: Sequence[Palette] = ()
        self._other: Palette | None = None
        self._listed: dict[Palette, str] = {}
        self.setIconSize(SWATCH)
        self.setMaxVisibleItems(24)
        # A long name must not widen the panel.
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self._fill()

    def show_saved(self, palettes: Sequence[Palette]) -> None:
        shown, self._saved = self.value if self.currentIndex() >= 0 else None, palettes
        self._fill()
        self.show_value(shown)

    def show_value(self, value: Palette | None) -> None:
        if value and value not in self._listed:
            self._other = value
            self._fill()
        super().show_value(value)

    def showPopup(self) -> None:
        self.opening.emit()
        if not self._maps:
            # Only now, so that the window does not wait for their library as it starts.
            from qtbrot.files.palettes.named import WELL_KNOWN, palette_named

            self._maps = [palette_named(name) for name in WELL_KNOWN]
            self.show_saved(self._saved)
        super().showPopup()

    def _fill(self) -> None:
        titles = {palette: _title(name) for name, palette in builtin_palettes().items()}
        titles |= {palette: palette.name for palette in self._saved}
        maps = {palette: _title(palette.name) for palette in self._maps}
        if self._other and self._other not in titles | maps:
            name = self._other.name
            edited = any(palette.name == name for palette in titles | maps)
            title = name[:1].upper() + name[1:]
            titles[self._other] = f"{title} (edited)" if edited else title
        self._listed = titles = titles | maps
        self.set_titles(titles)
        for row, palette in enumerate(titles):
            self.setItemIcon(row, swatch_icon(palette))


def _title(name: str) -> str:
    return "HSV" if name == "hsv" else name.capitalize()
