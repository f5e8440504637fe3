"""Works a window as a person does, with mouse and key events, and looks at what it shows."""

import os

import numpy as np
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QImage, QKeySequence, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QMessageBox

PATIENCE_MS = 120_000  # The first picture may have to wait for the compiler.
LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
PLAIN, SHIFT = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier


def pixels(image):
    image = image.convertToFormat(QImage.Format.Format_RGBX8888)
    rows = np.array(image.constBits()).reshape(image.height(), image.width(), 4)
    return rows[..., :3].astype(int)


class User:
    def __init__(self, qtbot, window):
        self.qtbot, self.window = qtbot, window
        self.canvas, self.document = window.canvas, window.document

    @property
    def scene(self):
        return self.document.scene

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)

    def settle(self):
        """Wait for the finished picture, and return it."""
        self.wait(lambda: not self.window.renderer.busy)
        return self.look()

    def even_out_margins(self):
        """With an odd width beside the film's frame, the canvas's pixels lie between the film's."""
        holder = self.window.animating.holder

        def are_even():
            return (self.canvas.width() - holder.frame.width()) % 2 == 0

        if not are_even():
            self.window.resize(self.window.width() + 1, self.window.height())
            self.wait(are_even)
            self.settle()

    def look(self):
        """The canvas as it is painted now, without letting any event through."""
        return pixels(self.canvas.grab().toImage())

    def focus(self, widget):
        def holds():
            widget.activateWindow()
            widget.setFocus()
            if os.name == "nt":  # A dialog that has just come or gone can still take it away.
                self.qtbot.wait(30)
            return widget.hasFocus()

        self.qtbot.waitUntil(holds, timeout=10_000)

    def press(self, keys, widget=None):
        widget = widget or self.canvas
        self.focus(widget)
        QTest.keySequence(widget, QKeySequence(keys))

    def type(self, field, text, then="Return"):
        self.focus(field)
        field.selectAll()
        field.insert(text)  # QTest types only ASCII.
        self.press(then, field)

    def choose(self, box, title):
        """Pick from a drop-down list with the arrow keys."""
        row = box.findText(title, Qt.MatchFlag.MatchStartsWith)
        assert row >= 0
        while box.currentIndex() != row:
            self.press("Down" if box.currentIndex() < row else "Up", box)

    def click(self, widget, place=None):
        # A check box takes clicks only on its box and its text, at the left.
        QTest.mouseClick(widget, LEFT, PLAIN, place or QPoint(8, widget.height() // 2))

    def click_action(self, title, area):
        self.click(
            self.window.menus.toolbars[area].widgetForAction(self.window.menus.actions[title])
        )

    def click_bookmark(self, row):
        cards = self.window.bookmarks.panel.cards
        index = self.window.bookmarks.library.index(row)
        cards.scrollTo(index)
        self.click(cards.viewport(), cards.visualRect(index).center())

    def key_place(self, index):
        return (
            self.window.animating.panel.track.card(self.document.timeline.keys[index])
            .center()
            .toPoint()
        )

    def drag(self, widget, start, end, button=LEFT, modifiers=PLAIN):
        QTest.mousePress(widget, button, modifiers, start)
        for step in 1, 2, 3, 4:
            QTest.mouseMove(widget, start + (end - start) * (step / 4))
        QTest.mouseRelease(widget, button, modifiers, end)

    def wheel(self, place, notches, widget=None):
        place, turn = QPointF(place), QPoint(0, 120 if notches > 0 else -120)
        buttons, phase = Qt.MouseButton.NoButton, Qt.ScrollPhase.NoScrollPhase
        for _ in range(abs(notches)):
            event = QWheelEvent(place, place, QPoint(), turn, buttons, PLAIN, phase, False)
            QApplication.sendEvent(widget or self.canvas, event)

    def drop(self, widget, data: QMimeData, place=None):
        """Drop something, and say whether the widget took it."""
        place, copy = QPointF(place or widget.rect().center()), Qt.DropAction.CopyAction
        entering = QDragEnterEvent(place, copy, data, LEFT, PLAIN)
        QApplication.sendEvent(widget, entering)
        if entering.isAccepted():
            QApplication.sendEvent(widget, QDropEvent(place, copy, data, LEFT, PLAIN))
        return entering.isAccepted()

    def dialog(self, kind):
        def shown():
            return [dialog for dialog in self.window.findChildren(kind) if dialog.isVisible()]

        self.wait(shown)
        return shown()[-1]

    def answer(self, button):
        """Answer the message box, and return what it said."""
        box = self.dialog(QMessageBox)
        assert box.textFormat() == Qt.TextFormat.PlainText
        text = box.text()
        self.click(box.button(getattr(QMessageBox.StandardButton, button)))
        return text

    def pick_file(self, path):
        dialog = self.dialog(QFileDialog)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()

    def set_up_export(self, title, path, width, height, fps=None):
        self.press("Ctrl+Shift+E")
        dialog = self.window.exporting.dialog
        self.choose(dialog.form.format, title)
        self.type(dialog.form.across, str(width), "Tab")
        self.type(dialog.form.down, str(height), "Tab")
        if fps:
            self.type(dialog.form.fps, str(fps), "Tab")
        self.type(dialog.form.file, str(path), "Tab")
        return dialog

    def export(self, *choices, **more):
        """Export through the dialog, and return what it says at the end."""
        dialog = self.set_up_export(*choices, **more)
        self.click(dialog.start)
        self.wait(lambda: not self.window.exporting.exporter.running)
        message = dialog.message.text()
        dialog.close()
        return message
