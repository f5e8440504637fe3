"""The minibrot finder's card: what was found, and how far to go towards it."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from qtbrot.gui.finder.finder import Finder
from qtbrot.gui.finder.search_card import SearchCard
from qtbrot.gui.model.document import Document
from qtbrot.gui.widgets.form import Form, TextButton, button_row
from qtbrot.gui.widgets.plain import Label
from qtbrot.gui.widgets.slider import Slider
from qtbrot.scene.minibrot import Minibrot
from qtbrot.scene.numbers import MAX_DIGITS, format_decimal

_HINT = "Click the middle of a pattern to find its minibrot. The ring shows how far it may be."
_STOPS = 3  # With a button each.
_STOP_NAMES = {2: "Doubled", 3: "Tripled", 4: "Fourfold", 8: "Eightfold"}


class FinderCard(SearchCard):
    def __init__(self, finder: Finder, document: Document, canvas: QWidget) -> None:
        super().__init__(finder, _HINT, canvas)
        self._finder, self._document = finder, document
        self._facts = QWidget()
        self._form = Form(self._facts)
        self._form.setContentsMargins(0, 0, 0, 0)
        self.period, self.re, self.im, self.extent = map(
            self._add_fact, ("Period", "Real", "Imaginary", "Size")
        )
        self.share = Slider("Share of the way to the minibrot", 0, 1, finder.go_part_way)
        self.percent = Label()
        self.percent.setFixedWidth(self.fontMetrics().horizontalAdvance("100% "))
        self.stops = [
            TextButton("Doubled", "Go to where this pattern repeats") for _ in range(_STOPS)
        ]
        for times, button in enumerate(self.stops, 1):
            button.clicked.connect(partial(finder.go_to_stop, times))
        self._ways = QWidget()
        ways = Form(self._ways)
        ways.setContentsMargins(0, 0, 0, 0)
        ways.add("Way there", self.share, self.percent)
        ways.addRow(button_row(*self.stops))
        self.there = TextButton("Go There", "Show the whole minibrot")
        self.there.clicked.connect(finder.go_there)
        self.upright = QCheckBox("Upright")
        self.upright.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.upright.setAccessibleName("Upright")
        self.upright.setToolTip(
            "Go There also turns the view, to lay the minibrot as the whole set"
        )
        self.upright.toggled.connect(self._set_upright)
        for place, part in enumerate((self._facts, self._ways)):
            self._rows.insertWidget(place, part)
        self._buttons.insertWidget(0, self.there)
        self._buttons.insertWidget(1, self.upright)
        document.scene_noted.connect(self._follow_view)

    def _add_fact(self, title: str) -> QLineEdit:
        field = QLineEdit(readOnly=True, maxLength=2 * MAX_DIGITS)
        field.setAccessibleName(f"Minibrot: {title}")
        self._form.add(title, field)
        return field

    def _set_upright(self, upright: bool) -> None:
        self._finder.upright = upright
        found = self._finder.search.found
        if found and found.is_large_in(self._document.scene.view):
            self._finder.go_there()

    def _show_search(self) -> None:
        found = self._finder.search.found
        for widget in self._facts, self._ways, self.there, self.upright:
            widget.setVisible(found is not None)
        if found:
            self._show_facts(found)
            self._follow_view()
        super()._show_search()

    def _follow_view(self) -> None:
        if found := self._finder.search.found:
            scene = self._document.scene
            share = found.share_of_way(self._finder.start, scene)
            self.share.show_value(share)
            self.percent.setText(f"{share:.0%}")

    def _show_facts(self, found: Minibrot) -> None:
        self.period.setText(str(found.period))
        numbers = {self.re: found.nucleus.re, self.im: found.nucleus.im, self.extent: found.size}
        for field, number in numbers.items():
            field.setText(format_decimal(number))
            field.setCursorPosition(0)
        for times, button in enumerate(self.stops, 1):
            copies = round(found.power) ** times
            button.setText(_STOP_NAMES.get(copies, f"{copies}-fold"))
            button.setAccessibleName(button.text())
            button.setToolTip(f"Go to where this pattern is seen {copies} times round the minibrot")
