"""The panel for the stack of layers, and the settings of the selected one."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QIcon, QResizeEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QMenu,
    QSizePolicy,
    QTabWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from qtbrot.gui import theme
from qtbrot.gui.colours.layers.colouring_page import ColouringPage, colourings_by_group
from qtbrot.gui.colours.layers.new_layers import new_typed_layer
from qtbrot.gui.colours.layers.parameter_rows import PAD_HEIGHT
from qtbrot.gui.colours.layers.selection import LayerSelection
from qtbrot.gui.colours.layers.stack_list import LayerList
from qtbrot.gui.colours.layers.text_page import LayerMaskPage, LayerTextPage
from qtbrot.gui.colours.layers.thumbnails import LayerThumbnails
from qtbrot.gui.model.document import Document
from qtbrot.gui.widgets.form import Form, TextButton, button_row
from qtbrot.gui.widgets.palette_picker import PalettePicker
from qtbrot.gui.widgets.panels import ScenePanel
from qtbrot.gui.widgets.plain import Label, Tone
from qtbrot.gui.widgets.setting_controls import SettingControls
from qtbrot.scene.colouring_catalogue import ColouringEntry
from qtbrot.scene.layer import Layer
from qtbrot.scene.palette import Palette
from qtbrot.scene.scene import Scene

_INVITATION = (
    "A layer lays stripes, traps or other patterns over the base colours. Add one, or start from "
    "a look."
)
_SPACING = 5  # Pixels between rows.
# Rows of controls beside the list, apart from a pad, with a trap selected. A trap has the most.
_CONTROL_ROWS = 10
_NOT_IN_USE = "What is typed here has a mistake, so the picture does not show it"


class LayersPanel(ScenePanel):
    gradient_wanted = Signal()

    def __init__(
        self, document: Document, selection: LayerSelection, thumbnails: LayerThumbnails
    ) -> None:
        super().__init__(document)
        self._selection = selection
        self.add = self._tool("plus", "Add Layer", "Add a layer above this one", self._offer)
        self.add.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.duplicate = self._tool("content-copy", "Duplicate", "Duplicate the layer", self._copy)
        self.rename = self._tool("pencil-outline", "Rename", "Rename the layer", self._rename)
        self.remove = self._tool(
            "trash-can-outline", "Remove", "Remove the layer", selection.remove
        )
        self.list = LayerList(selection, thumbnails)
        self.menu = self._make_menu()
        self.problem = Label(tone=Tone.ERROR)
        self.looks = TextButton("Browse Looks", "Try whole sets of layers on this place")
        self.base = TextButton("Base Colours", "Show the settings of the colours beneath")
        self.settings = SettingControls(Layer, selection.change, self._shorten)
        self.palettes = PalettePicker(self._set_palette)
        self.edit = TextButton("Edit…", "Edit this layer's gradient and its opacity")
        self.colouring = ColouringPage(selection, self._shorten)
        self.mask_page = LayerMaskPage(document, selection, self._shorten)
        self.text_page = LayerTextPage(selection)
        self.pages, self._details, self._invitation = QTabWidget(), QWidget(), QWidget()
        self._arrange()
        self.edit.clicked.connect(self.gradient_wanted)
        for page in self.mask_page, self.text_page:
            page.text.checked.connect(partial(self._flag_tab, page))
        selection.changed.connect(self._follow_selection)
        selection.refused.connect(self._show_refusal)
        self.show_scene(document.scene)

    def show_scene(self, scene: Scene) -> None:
        layer = self._selection.layer
        self.list.show_layers()
        self.problem.hide()
        (self._invitation if layer else self._details).hide()
        (self._details if layer else self._invitation).show()
        for button in self.duplicate, self.rename, self.remove:
            button.setEnabled(layer is not None)
        if layer:
            self.settings.show_value(layer, scene.formula)
            self.palettes.show_value(layer.palette)
            for page in self.colouring, self.mask_page, self.text_page:
                page.show_layer(layer)

    def sizeHint(self) -> QSize:
        """With the list at its least height, since it takes up whatever room it is given."""
        return super().sizeHint() - QSize(0, self.list.height() - self.list.least_height)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The list's height follows the panel's alone, so no control moves with the selection."""
        row_height = self.settings.entries["opacity"].sizeHint().height() + _SPACING
        margins = self._form.contentsMargins()
        controls = _CONTROL_ROWS * row_height + PAD_HEIGHT + margins.top() + margins.bottom()
        self.list.fit_into(self.height() - controls)
        super().resizeEvent(event)

    def _follow_selection(self) -> None:
        """In motion the panels are shown the scene only now and then, but each row must exist."""
        selection = self._selection
        rows = len(selection.layers) + 1, len(selection.layers) - 1 - selection.index
        if rows != (self.list.count(), self.list.currentRow()) or not self._document.in_motion:
            self.show_scene(self._document.scene)

    def _arrange(self) -> None:
        tools = QHBoxLayout()
        tools.setSpacing(2)
        tools.addWidget(self.add)
        tools.addStretch()
        for button in self.duplicate, self.rename, self.remove:
            tools.addWidget(button)
        words, invitation = Label(_INVITATION, Tone.MUTED), Form(self._invitation)
        invitation.addRow(words)
        invitation.addRow(button_row(self.looks, self.base))
        details = Form(self._details)
        self.settings.add_row(details, "blend")
        self.settings.add_row(details, "opacity")
        details.addRow(self.pages)
        self.pages.setDocumentMode(True)
        pages = self.colouring, self._make_palette_page(), self.mask_page, self.text_page
        for title, page in zip(("Colouring", "Palette", "Mask", "Text"), pages, strict=True):
            page.findChild(Form).setContentsMargins(0, 6, 0, 0)  # type: ignore[union-attr]
            self.pages.addTab(page, title)
        for form in invitation, details:
            form.setContentsMargins(0, 0, 0, 0)
        for label in words, self.problem:
            label.setWordWrap(True)
        column = QVBoxLayout()
        column.setSpacing(_SPACING)
        column.addLayout(tools)
        for part in self.list, self._invitation, self._details, self.problem:
            column.addWidget(part)
        column.addStretch()
        self._form.addRow(column)

    def _make_palette_page(self) -> QWidget:
        page = QWidget()
        form = Form(page)
        self.palettes.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        form.add("Palette", self.palettes, self._shorten(self.edit))
        for name in "density", "offset":
            self.settings.add_row(form, name)
        self.settings.add_row(form, "transfer", label="Curve")
        self.settings.add_row(form, "low", "high", label="Range")
        self.settings.add_row(form, "region", "repeats")
        return page

    def _tool(self, icon: str, name: str, tip: str, run: Callable[[], None]) -> QToolButton:
        button = QToolButton(autoRaise=True)
        button.setIcon(theme.icon(icon))
        button.setText(name)
        button.setAccessibleName(name)
        button.setToolTip(tip)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.clicked.connect(run)
        return button

    def _make_menu(self) -> QMenu:
        menu = QMenu(self)
        for group, entries in colourings_by_group().items():
            submenu = QMenu(group, menu)
            menu.addMenu(submenu)
            for entry in entries:
                submenu.addAction(entry.title, partial(self._add, entry))
        menu.addSeparator()
        menu.addAction("Typed Colouring", self._add_typed)
        return menu

    def _offer(self) -> None:
        self.menu.popup(self.add.mapToGlobal(self.add.rect().bottomLeft()))

    def _add(self, entry: ColouringEntry) -> None:
        with self._selection.reporting():
            self._selection.add(entry.layer())
            self.pages.setCurrentWidget(self.colouring)

    def _add_typed(self) -> None:
        with self._selection.reporting():
            self._selection.add(new_typed_layer())
            self.pages.setCurrentWidget(self.text_page)
            self.text_page.text.field.setFocus()
            self.text_page.text.field.selectAll()

    def _copy(self) -> None:
        self.list.duplicate()

    def _rename(self) -> None:
        self.list.rename()

    def _set_palette(self, palette: Palette) -> None:
        self._selection.change("Change Layer Palette", palette=palette)

    def _flag_tab(self, page: QWidget, has_mistake: bool) -> None:
        """From the other tabs, nothing else says that the picture is not of what was typed."""
        index = self.pages.indexOf(page)
        self.pages.setTabIcon(index, theme.icon("alert") if has_mistake else QIcon())
        self.pages.setTabToolTip(index, _NOT_IN_USE if has_mistake else "")

    def _show_refusal(self, reason: str) -> None:
        self.show_scene(self._document.scene)
        self.problem.setText(reason)
        self.problem.show()
