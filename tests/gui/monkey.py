"""A user who clicks, drags and types at random.

What it does is drawn from the seed and the number of the step, and never from the window's state.
So a seed replays the same input, however the work in the background is timed.
"""

import random
from itertools import cycle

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
    QMainWindow,
    QTabBar,
    QWidget,
)
from shiboken6 import isValid

_KEYS = "Left Right Up Down Home End PageUp PageDown Tab Backtab Return Escape Space Delete"
_TEXTS = "", "0", "1", "2", "7", "-3", "0,25", "48", "1e-9", "1e40", "nan", "auto", "AB", "<b>x"
_BUTTONS = LEFT, LEFT, LEFT, RIGHT, Qt.MouseButton.MiddleButton
_MODIFIERS = PLAIN, PLAIN, PLAIN, SHIFT, Qt.KeyboardModifier.ControlModifier
_MOVES = "click", "click", "drag", "wheel", "press", "type"


class Monkey(QObject):
    """It never quits the window, and in file dialogs it only picks files in `folder`.

    It knows the controls that exist when it is made. `journal` has a line for each step.
    """

    def __init__(self, user, seed, folder):
        super().__init__(user.window)
        self.journal = []
        self._user, self._window, self._seed, self._folder = user, user.window, seed, folder
        self._random = random.Random()
        self._controls = _controls(self._window)
        self._lasting = set(self._window.findChildren(QDialog))
        # In turn, since among so many actions pure chance would leave some out.
        titles = list(self._window.menus.actions)
        self._titles = cycle(random.Random(seed).sample(titles, len(titles)))
        self._window.installEventFilter(self)

    def eventFilter(self, _watched, event):  # noqa: N802
        closing = event.type() == QEvent.Type.Close
        if closing:
            event.ignore()
        return closing

    def act(self):
        """Do one thing, deal with whatever that pops up, and let the window answer."""
        self._random.seed(f"{self._seed}/{len(self.journal)}")
        if self._chance(0.25):
            title = next(self._titles)
            self.journal.append(title)
            self._window.menus.actions[title].trigger()
        else:
            widget = self._user.canvas if self._chance(0.3) else self._random.choice(self._controls)
            move = self._random.choice(_MOVES)
            widget = self._successor(widget)
            self.journal.append(f"{move} {type(widget).__name__} {widget.accessibleName()}")
            self._reveal(widget)
            self._do(move, widget)
        _let_window_answer()
        for _ in range(20):
            if top := self._popped_up():
                self._answer(top)
                _let_window_answer()

    def dialogs(self):
        return [dialog for dialog in self._window.findChildren(QDialog) if dialog.isVisible()]

    def _successor(self, widget):
        """A layer's parameters have new controls whenever another layer is selected."""
        if isValid(widget):
            return widget
        present = _controls(self._window.layers.panel.colouring)
        return present[len(self.journal) % len(present)]

    def _reveal(self, widget):
        pages = self._window.layers.panel.pages
        for page in map(pages.widget, range(pages.count())):
            if page.isAncestorOf(widget):
                pages.setCurrentWidget(page)
        for dialog in self._lasting:
            dialog.setVisible(dialog.isAncestorOf(widget))

    def _popped_up(self):
        passing = [dialog for dialog in self.dialogs() if dialog not in self._lasting]
        top = QApplication.activePopupWidget() or QApplication.activeModalWidget()
        return top or (passing[-1] if passing else None)

    def _answer(self, top):
        if self._chance(0.4):
            top.close()
        elif isinstance(top, QFileDialog):
            self._pick(top)
        else:
            self._do(self._random.choice(_MOVES), self._random.choice(_controls(top) or [top]))

    def _do(self, move, widget):
        if widget.isVisible() and not widget.rect().isEmpty():
            getattr(self, f"_{move}")(widget)

    def _pick(self, dialog):
        """A new name to save under, or any file to open, suitable or not."""
        if dialog.acceptMode() == QFileDialog.AcceptMode.AcceptSave:
            path = self._folder / f"saved-{self._random.getrandbits(32)}"
        else:  # Exports come and go in their own time.
            files = (path for path in self._folder.glob("*.*") if path.name.startswith("s"))
            path = self._random.choice(sorted(files))
        dialog.fileSelected.emit(str(path))
        dialog.close()

    def _chance(self, share):
        return self._random.random() < share

    def _place(self, widget):
        if isinstance(widget, QAbstractButton):
            return QPoint(8, widget.height() // 2)
        x, y = self._random.random(), self._random.random()
        return QPoint(int(x * widget.width()), int(y * widget.height()))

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
        giving_up = QTimer(self, interval=20)
        giving_up.timeout.connect(lambda: QDrag.cancel())
        giving_up.start()
        self._user.drag(widget, start, end, *self._held())
        giving_up.stop()
        giving_up.deleteLater()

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


def _controls(top):
    return [
        widget
        for widget in top.findChildren(QWidget)
        if (widget.focusPolicy() or widget.objectName() == "qt_scrollarea_viewport")
        and not isinstance(widget.parentWidget(), QMainWindow | QTabBar)  # Qt remakes these.
    ]


def _let_window_answer():
    QApplication.processEvents()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
