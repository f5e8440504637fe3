"""A field for a text of the formula language, which colours its words and marks an error."""

import re
from collections.abc import Iterable

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import (
    QColor,
    QFontDatabase,
    QKeyEvent,
    QKeySequence,
    QResizeEvent,
    QSyntaxHighlighter,
    QTextCharFormat,
    QTextCursor,
)
from PySide6.QtWidgets import QPlainTextEdit, QSizePolicy, QTextEdit

from qtbrot.gui import theme
from qtbrot.gui.widgets.keyboard import hand_back
from qtbrot.language.functions import FUNCTIONS, KEYWORDS

_MOST_LINES = 12  # The field grows to this height, and then scrolls.
_PADDING = 2  # Pixels that are added to its height.
_WORD = re.compile(r"(?P<comment>#.*)|(?P<number>[\d.]+(e[-+]?\d+)?i?)|[^\W\d]\w*")


class CodeEdit(QPlainTextEdit):
    """It grows with its text. Tab moves on, and Esc gives the keys back to the picture."""

    def __init__(self, name: str, tip: str, placeholder: str = "") -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setToolTip(tip)
        self.setPlaceholderText(placeholder)
        self.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.setTabChangesFocus(True)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._colouring = _Highlighter(self.document())
        self.textChanged.connect(self._fit)
        self._fit()

    def know_functions(self, names: Iterable[str]) -> None:
        """Colour these too as functions, from the next change of the text."""
        self._colouring.more_functions = frozenset(names)

    def show_text(self, text: str) -> None:
        """Show a text that was not typed here. Undo is then the document's, until typing resumes.

        The caret goes to the end of what has changed.
        """
        before = self.toPlainText()
        if text != before:
            self.setPlainText(text)
            cursor = self.textCursor()
            cursor.setPosition(_position(text, _end_of_change(before, text)))
            self.setTextCursor(cursor)
        self.document().clearUndoRedoStacks()

    def mark(self, span: tuple[int, int] | None, is_error: bool = True) -> None:
        """Underline some characters, or none. A place past the end marks the last."""
        marks, text = [], self.toPlainText()
        if span:
            cursor, ends = self.textCursor(), (max(min(span[0], len(text) - 1), 0), span[1])
            start, end = (_position(text, at) for at in ends)
            cursor.setPosition(start)
            cursor.setPosition(end, QTextCursor.MoveMode.KeepAnchor)
            colour = theme.ERROR if is_error else theme.ACCENT
            look, wash = QTextCharFormat(), QColor(colour)
            wash.setAlphaF(0.3)
            look.setBackground(wash)
            look.setUnderlineColor(QColor(colour))
            look.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
            marks.append(mark := QTextEdit.ExtraSelection())
            mark.cursor, mark.format = cursor, look
        self.setExtraSelections(marks)

    def event(self, event: QEvent) -> bool:
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.ShortcutOverride
            and self._is_for_the_document(event)
        ):
            return False
        return super().event(event)

    def _is_for_the_document(self, keys: QKeyEvent) -> bool:
        """Undo and redo are, when there is no typing for them to act on."""
        if keys.matches(QKeySequence.StandardKey.Undo):
            return not self.document().isUndoAvailable()
        return keys.matches(QKeySequence.StandardKey.Redo) and not self.document().isRedoAvailable()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            hand_back(self)
        else:
            super().keyPressEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and not self.document().isEmpty():
            self._colouring.rehighlight()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        text, line = self.document(), self.fontMetrics().lineSpacing()
        blocks = map(text.findBlockByNumber, range(min(text.blockCount(), _MOST_LINES)))
        lines = sum(max(self.blockBoundingRect(block).height() // line, 1) for block in blocks)
        frame = 2 * (self.frameWidth() + round(text.documentMargin()))
        self.setFixedHeight(min(round(lines), _MOST_LINES) * (line + 1) + frame + _PADDING)


def _end_of_change(before: str, after: str) -> int:
    """How many characters of `after` come before the ending that it shares with `before`."""
    end = len(after)
    for old, new in zip(reversed(before), reversed(after), strict=False):
        if old != new:
            break
        end -= 1
    return end


def _position(text: str, characters: int) -> int:
    """Qt counts in UTF-16, where some characters take two places."""
    return len(text[:characters].encode("utf-16-le")) // 2


class _Highlighter(QSyntaxHighlighter):
    more_functions = frozenset[str]()

    def highlightBlock(self, text: str) -> None:
        for word in _WORD.finditer(text):
            if word.lastgroup == "comment":
                colour = theme.MUTED
            elif word["number"] or word[0] in ("i", "pi"):
                colour = theme.ACCENT
            elif word[0] in FUNCTIONS or word[0] in KEYWORDS or word[0] in self.more_functions:
                colour = theme.FUNCTION
            else:
                continue
            self.setFormat(word.start(), len(word[0]), QColor(colour))
