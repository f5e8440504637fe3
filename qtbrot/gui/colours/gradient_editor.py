"""The gradient editor. It works on a palette in the scene, so the picture follows each change."""

from collections.abc import Callable
from functools import partial
from random import Random

from PySide6.QtCore import QMimeData, QPoint
from PySide6.QtGui import QAction, QDragEnterEvent, QDropEvent, QGuiApplication, QKeySequence
from PySide6.QtWidgets import QDialog, QLineEdit, QVBoxLayout, QWidget

from qtbrot.colour import stops
from qtbrot.colour.harmony import random_palette
from qtbrot.errors import InputError
from qtbrot.gui.colours import opacity_stops
from qtbrot.gui.colours.edited_palette import EditedPalette
from qtbrot.gui.colours.gradient_bar import GradientBar
from qtbrot.gui.colours.opacity_bar import OpacityBar
from qtbrot.gui.colours.saved_palettes import SavedPalettes
from qtbrot.gui.model.document import Document
from qtbrot.gui.model.history import Gesture
from qtbrot.gui.widgets.colour_button import choose_colour
from qtbrot.gui.widgets.dropped import can_be_opened, dropped_colours
from qtbrot.gui.widgets.form import Form, TextButton, button_row
from qtbrot.gui.widgets.plain import Label, Tone, confirm, warn
from qtbrot.gui.widgets.text_entry import TextEntry
from qtbrot.gui.wording import sentence
from qtbrot.scene.numbers import parse_small
from qtbrot.scene.palette import MAX_STOPS, Palette

_LONGEST_NAME = 80  # Characters, so that it fits in a list.
_INSET = QPoint(12, -40)  # Pixels from the window's bottom left corner, to clear the status bar.
_NEW = Palette("new", ((0.0, "#000000"), (0.5, "#ffffff")))
_PASTE_TIP = (
    "Take the palette on the clipboard: a list or table of colours, a CSS gradient, a Coolors "
    "link, a name such as viridis, a file or a photograph"
)


class GradientEditor(QDialog):
    def __init__(
        self, document: Document, edited: EditedPalette, saved: SavedPalettes, parent: QWidget
    ) -> None:
        super().__init__(parent)
        self._document, self._edited, self._saved = document, edited, saved
        self.setWindowTitle(edited.title)
        self.bar = GradientBar(edited.palette, self._set)
        self.opacity_bar = OpacityBar(edited.palette, self._set)
        self.opacity = TextEntry("The point's opacity, from 0 (clear) to 1", self._type_opacity)
        self.remove_point = self._button(
            "Remove Point", "Remove this point of the opacity", self.opacity_bar.remove_point
        )
        self.opaque = self._tool(
            "Opaque", "Remove all points of the opacity", opacity_stops.cleared
        )
        self.count = Label(tone=Tone.MUTED)
        self.position = TextEntry("The stop's position, from 0 to 1", self._type_position)
        self.colour = TextEntry("The stop's colour, as #rrggbb", self._type_colour)
        self.choose = self._button("Choose…", "Choose the stop's colour", self._choose_colour)
        self.add = self._button("Add", "Add a stop after this one", self.bar.add_stop)
        self.remove = self._button("Remove", "Remove this stop", self.bar.remove_stop)
        self.reverse = self._tool("Reverse", "Run the colours the other way", stops.flipped)
        self.mirror = self._tool(
            "Mirror", "Run the colours there and back, so that the ends meet", stops.mirrored
        )
        self.even = self._tool("Even Out", "Space the stops evenly", stops.evened)
        self.simplify = self._tool("Simplify", "Keep only the stops that matter", stops.simplified)
        self.random = self._tool("Random", "Make up a palette", _randomised)
        self.new = self._tool("New", "Start again, from black and white", lambda _: _NEW)
        self.paste = self._button("Paste", _PASTE_TIP, self._paste)
        self.notice = Label(tone=Tone.ACCENT)
        self.notice.setWordWrap(True)
        self.name = QLineEdit(self.bar.gradient.name, maxLength=_LONGEST_NAME)
        self.name.setAccessibleName("Palette name")
        self.name.setToolTip("The name to save the palette under")
        self.save = self._button("Save", "Keep this palette in the list", self._save)
        self.delete = self._button("Delete", "Delete the saved palette of this name", self._delete)
        self.setAcceptDrops(True)
        self._arrange()
        self._connect()
        self._show_stop()
        self._show_point()
        # In the middle, where dialogs go, it would hide the picture that is being coloured.
        self.adjustSize()
        self.move(parent.geometry().bottomLeft() - self.rect().bottomLeft() + _INSET)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(can_be_opened(event.mimeData()))

    def dropEvent(self, event: QDropEvent) -> None:
        event.accept()
        self._take(event.mimeData())

    def _arrange(self) -> None:
        form = Form()
        form.add("Position", self.position, self.add, self.remove)
        form.add("Colour", self.colour, self.choose)
        form.addRow(self.opacity_bar)
        form.addRow(Label("Click this strip to add a point. The lower, the clearer.", Tone.MUTED))
        form.add("Opacity", self.opacity, self.remove_point, self.opaque)
        form.addRow(button_row(self.reverse, self.mirror, self.even, self.simplify))
        form.addRow(button_row(self.new, self.paste, self.random))
        form.add("Name", self.name, self.save, self.delete)
        layout = QVBoxLayout(self)
        layout.addWidget(self.bar, stretch=1)
        layout.addWidget(self.count)
        layout.addLayout(form)
        layout.addWidget(self.notice)
        self.notice.hide()

    def _connect(self) -> None:
        self.bar.selected.connect(self._show_stop)
        self.bar.colour_wanted.connect(self._choose_colour)
        self.name.textChanged.connect(self._show_saving)
        self.name.returnPressed.connect(self.save.click)
        self._saved.changed.connect(self._show_saving)
        self.opacity_bar.selected.connect(self._show_point)
        self._edited.changed.connect(self._show_palette)
        # The main window's shortcuts do not reach a dialog.
        history, keys = self._document.history, QKeySequence.StandardKey
        shortcuts = {keys.Undo: history.undo, keys.Redo: history.redo, keys.Paste: self._paste}
        for key, run in shortcuts.items():
            action = QAction(self)
            action.setShortcuts(key)
            action.triggered.connect(run)
            self.addAction(action)

    def _button(self, text: str, tip: str, run: Callable[[], None]) -> TextButton:
        button = TextButton(text, tip)
        button.clicked.connect(run)
        return button

    def _tool(self, text: str, tip: str, change: Callable[[Palette], Palette]) -> TextButton:
        return self._button(
            text, tip, lambda: self._set(change(self.bar.gradient), f"{text} Palette")
        )

    def _show_palette(self) -> None:
        palette = self._edited.palette
        self.setWindowTitle(self._edited.title)
        if palette.name != self.bar.gradient.name:
            self.name.setText(palette.name)
        if palette is not self.bar.gradient:
            self.notice.hide()
            self.bar.show_gradient(palette)
            self.opacity_bar.show_gradient(palette)

    def _show_point(self) -> None:
        self.opacity.show_value(f"{self.opacity_bar.point[1]:.3g}")
        for button in self.remove_point, self.opaque:
            button.setEnabled(bool(self.opacity_bar.gradient.opacities))

    def _type_opacity(self, text: str) -> None:
        self.opacity_bar.move_point(self.opacity_bar.point[0], parse_small(text, "an opacity"))

    def _show_stop(self) -> None:
        count = len(self.bar.gradient.stops)
        position, colour = self.bar.gradient.stops[self.bar.index]
        crowded = count > 2 * stops.SIMPLE_STOPS
        hint = "Simplify makes them easier to edit" if crowded else "Click the gradient to add one"
        self.count.setText(f"Stop {self.bar.index + 1} of {count}. {hint}.")
        self.position.show_value(f"{position:.4g}")
        self.colour.show_value(colour)
        self.add.setEnabled(count < MAX_STOPS)
        self.remove.setEnabled(count > 1)
        self.mirror.setEnabled(2 * max(count, len(self.bar.gradient.opacities) + 1) <= MAX_STOPS)
        self._show_saving()

    def _show_saving(self) -> None:
        name = self.name.text().strip()
        self.save.setEnabled(bool(name))
        self.delete.setEnabled(self._saved.has(name))

    def _type_position(self, text: str) -> None:
        self.bar.move_stop(parse_small(text, "a colour's position"))

    def _type_colour(self, text: str) -> None:
        self._recolour(f"#{text.strip().removeprefix('#').lower()}")

    def _choose_colour(self) -> None:
        choose_colour(self, self.bar.gradient.stops[self.bar.index][1], self._recolour)

    def _recolour(self, colour: str, gesture: Gesture | None = None) -> None:
        palette = stops.recoloured(self.bar.gradient, self.bar.index, colour)
        self._set(palette, "Change Colour", gesture)

    def _paste(self) -> None:
        self._take(QGuiApplication.clipboard().mimeData() or QMimeData())

    def _take(self, data: QMimeData) -> None:
        """Only the colours, even of a file that holds a place too."""
        try:
            palette, notices = dropped_colours(data)
        except InputError as error:
            warn(self, str(error))
            return
        self._set(palette, "Paste Palette")
        self.notice.setText(" ".join(map(sentence, notices)))
        self.notice.setVisible(bool(notices))

    def _save(self) -> None:
        palette = self.bar.gradient.replace(name=self.name.text().strip())

        def save() -> None:
            self._saved.put(palette.name, palette)
            self._set(palette, "Name Palette")

        self._saved.refresh()
        if self._saved.has(palette.name):
            confirm(self, f"There is a saved palette called {palette.name}. Replace it?", save)
        else:
            save()

    def _delete(self) -> None:
        name = self.name.text().strip()
        confirm(self, f"Delete the saved palette {name}?", partial(self._saved.put, name, None))

    def _set(self, palette: Palette, title: str, gesture: Gesture | None = None) -> None:
        self._edited.set(palette, title, gesture)


def _randomised(palette: Palette) -> Palette:
    return random_palette(Random()).replace(opacities=palette.opacities)
