"""A user who clicks, drags and types at random."""

import random
from collections import Counter

from gui.user import LEFT, PLAIN, RIGHT, SHIFT
from PySide6.QtCore import QEvent, QObject, QPoint, Qt, QTimer
from PySide6.QtGui import QDrag
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QDialog,
    QFileDialog,
    QLineEdit,
    QWidget,
)

_KEYS = "Left Right Up Down Home End PageUp PageDown Tab Backtab Return Escape Space Delete"
_TEXTS = "", "0", "1", "2", "7", "-3", "0,25", "48", "1e-9", "1e40", "nan", "auto", "AB", "<b>x"
_BUTTONS = LEFT, LEFT, LEFT, RIGHT, Qt.MouseButton.MiddleButton
_MODIFIERS = PLAIN, PLAIN, PLAIN, SHIFT, Qt.KeyboardModifier.ControlModifier


class Monkey(QObject):
    """It never quits the window, and in file dialogs it only picks files in `folder`."""

    def __init__(self, user, seed, folder):
        super().__init__(user.window)
        self.triggered = Counter()
        self._folder = folder
        self._user, self._window, self._random = user, user.window, random.Random(seed)
        self._window.installEventFilter(self)

    def eventFilter(self, _watched, event):  # noqa: N802
        closing = event.type() == QEvent.Type.Close
        if closing:
            event.ignore()
        return closing

    def act(self):
        """Do one thing, and let the window answer."""
        dialogs = self.dialogs()
        top = QApplication.activePopupWidget() or QApplication.activeModalWidget()
        top = top or (dialogs[-1] if dialogs else self._window)
        if top is not self._window and self._chance(0.25):
            top.close()
        elif isinstance(top, QFileDialog):
            self._pick(top)
        elif top is self._window and self._chance(0.3):
            self._trigger()
        else:
            moves = self._click, self._click, self._drag, self._wheel, self._press, self._type
            self._random.choice(moves)(self._target(top))
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def dialogs(self):
        return [dialog for dialog in self._window.findChildren(QDialog) if dialog.isVisible()]

    def _trigger(self):
        """Run one of the enabled actions that have been run least."""
        actions = self._window.menus.actions
        enabled = [title for title, action in actions.items() if action.isEnabled()]
        title = min(enabled, key=lambda title: self.triggered[title] + 2 * self._random.random())
        self.triggered[title] += 1
        actions[title].trigger()

    def _pick(self, dialog):
        """A new name to save under, or any file to open, suitable or not."""
        if dialog.acceptMode() == QFileDialog.AcceptMode.AcceptSave:
            path = self._folder / f"saved-{self._random.getrandbits(32)}"
        else:
            path = self._random.choice(sorted(self._folder.glob("*.*")))
        dialog.fileSelected.emit(str(path))
        dialog.close()

    def _target(self, top):
        if top is self._window and self._chance(0.3):
            return self._user.canvas
        for widget in self._random.choices([top, *top.findChildren(QWidget)], k=50):
            takes_input = widget.focusPolicy() or widget.objectName() == "qt_scrollarea_viewport"
            if takes_input and widget.isVisible() and not widget.rect().isEmpty():
                return widget
        return top

    def _chance(self, share):
        return self._random.random() < share

    def _place(self, widget):
        if isinstance(widget, QAbstractButton):
            return QPoint(8, widget.height() // 2)
        return QPoint(*map(self._random.randrange, (widget.width(), widget.height())))

    def _held(self):
        return self._random.choice(_BUTTONS), self._random.choice(_MODIFIERS)

    def _click(self, widget):
        click = QTest.mouseDClick if self._chance(0.2) else QTest.mouseClick
        held, place = self._held(), self._place(widget)
        click(widget, *held, place)
        if click is QTest.mouseDClick:  # Which leaves the button down.
            QTest.mouseRelease(widget, *held, place)

    def _drag(self, widget):
        start = self._place(widget)
        end = start + QPoint(self._random.randint(-150, 150), self._random.randint(-80, 80))
        # Dragging a bookmark starts a loop of Qt's own, which waits for a real button.
        giving_up = QTimer(interval=20)
        giving_up.timeout.connect(lambda: QDrag.cancel())
        giving_up.start()
        self._user.drag(widget, start, end, *self._held())
        giving_up.stop()

    def _wheel(self, widget):
        self._user.wheel(self._place(widget), self._random.choice((-2, -1, 1, 3)), widget)

    def _press(self, widget):
        widget.setFocus()
        if self._chance(0.3):
            actions = self._window.menus.actions.values()
            keys = [keys for action in actions for keys in action.shortcuts()]
            QTest.keySequence(widget, self._random.choice(keys))
        else:
            key = getattr(Qt.Key, f"Key_{self._random.choice(_KEYS.split())}")
            QTest.keyClick(widget, key, self._random.choice(_MODIFIERS))

    def _type(self, widget):
        if isinstance(widget, QLineEdit):
            widget.selectAll()
            QTest.keyClicks(widget, self._random.choice(_TEXTS))
            QTest.keyClick(widget, Qt.Key.Key_Return)
        elif isinstance(widget, QComboBox):
            QTest.keyClick(widget, self._random.choice((Qt.Key.Key_Up, Qt.Key.Key_Down)))
        else:
            QTest.mouseMove(widget, self._place(widget))
