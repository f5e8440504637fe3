"""The Looks panel, and what its cards and buttons do."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QInputDialog

from qtbrot.errors import QtbrotError
from qtbrot.files.look_store import LOOK_SUFFIX, LookStore, read_look, save_look
from qtbrot.gui.colours.looks.panel import ListedLook, LooksPanel
from qtbrot.gui.colours.looks.previews import LookPreviews
from qtbrot.gui.model.document import Document
from qtbrot.gui.widgets.action import MAIN, Action, Feature, MenuTable
from qtbrot.gui.widgets.file_dialogs import ProjectDialogs, file_dialog
from qtbrot.gui.widgets.plain import confirm, warn
from qtbrot.gui.work.renderer import Renderer
from qtbrot.gui.work.workers import Workers
from qtbrot.scene.looks import Look, builtin_look, look_names

_LONGEST_NAME = 80  # Characters, so that it fits in a list.
_UNNAMED = "My look"


class LookBrowsing(Feature):
    """Nothing is read or drawn unless the panel is in sight."""

    def __init__(
        self, document: Document, workers: Workers, renderer: Renderer, dialogs: ProjectDialogs
    ) -> None:
        super().__init__(dialogs.window)
        self._document, self._dialogs, self._window = document, dialogs, dialogs.window
        self._store, self._is_in_sight = LookStore(), False
        self._reported: set[str] = set()
        self.panel = panel = LooksPanel()
        self.previews = LookPreviews(workers, panel.by_urgency, self)
        self.previews.ready.connect(panel.show_picture)
        panel.chosen.connect(self.apply)
        panel.save.clicked.connect(self.save)
        panel.delete.clicked.connect(self._ask_to_delete)
        panel.read.clicked.connect(self.choose_file)
        panel.write.clicked.connect(self.export)
        document.scene_changed.connect(self._follow_scene)
        renderer.drawn.connect(self._draw_previews)

    def menus(self) -> MenuTable:
        # fmt: off
        return {"&Colour": [[
            Action("&Looks", self.browse, "Shift+L", "palette-swatch-outline", MAIN, labelled=True,
                   tip="Try ready-made colours and layers on this place"),
            Action("&Save Look…", self.save),
            Action("&Import Look…", self.choose_file),
            Action("&Export Look…", self.export),
        ]]}
        # fmt: on

    def browse(self) -> None:
        self.wanted.emit(self.panel)
        self._draw_previews()  # Esc may have stopped them.

    def set_in_sight(self, is_in_sight: bool) -> None:
        was_in_sight, self._is_in_sight = self._is_in_sight, is_in_sight
        if not is_in_sight:
            self.previews.stop()
        elif not was_in_sight:
            self._list_looks()

    def apply(self, look: Look) -> None:
        self._document.set_scene(look.applied_to(self._document.scene), "Apply Look")

    def save(self) -> None:
        asking = QInputDialog(self._window)
        asking.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        asking.setWindowTitle("Save Look")
        asking.setLabelText("A name for this look:")
        asking.setTextValue(self._present_title())
        asking.textValueSelected.connect(self._save_as)
        asking.open()

    def choose_file(self) -> None:
        dialog = file_dialog(self._window, "Import Look", "", "qtbrot look", [LOOK_SUFFIX])
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.fileSelected.connect(lambda name: self.import_file(Path(name)))
        dialog.open()

    def import_file(self, path: Path) -> None:
        """Apply the look in a file, and keep it among the saved ones."""
        try:
            look = read_look(path)
        except QtbrotError as error:
            warn(self._window, str(error))
        except OSError as error:
            warn(self._window, f"cannot open {path}: {error.strerror}")
        else:
            self.apply(look)
            self._keep(look)

    def export(self) -> None:
        scene, title = self._document.scene, self._present_title()

        def write(path: Path) -> None:
            name = title if title != _UNNAMED else path.stem.strip()[:_LONGEST_NAME] or title
            save_look(Look.of(scene, name), path)

        def saved(path: Path) -> None:
            self.told.emit(f"Saved {path.name}.")

        stem = "".join(each if each.isalnum() else "-" for each in title.lower())
        self._dialogs.save("Export Look", "qtbrot look", stem + LOOK_SUFFIX, write, saved)

    def _present_title(self) -> str:
        colouring = Look.of(self._document.scene, _UNNAMED).colouring
        titles = (look.title for look, _ in self.panel.listed if look.colouring == colouring)
        return next(titles, _UNNAMED)

    def _save_as(self, text: str) -> None:
        title = " ".join(text.split())[:_LONGEST_NAME] or _UNNAMED
        self._keep(Look.of(self._document.scene, title))

    def _keep(self, look: Look) -> None:
        if self._store.has(look.title) and look not in self._store.load()[0]:
            question = f"There is a saved look called {look.title}. Replace it?"
            confirm(self._window, question, partial(self._write, look))
        else:
            self._write(look)

    def _write(self, look: Look) -> None:
        try:
            self._store.save(look)
        except QtbrotError as error:
            warn(self._window, str(error))
        else:
            self.told.emit(f"Saved {look.title} among the looks.")
            self.wanted.emit(self.panel)
            self._list_looks()

    def _ask_to_delete(self) -> None:
        if selected := self.panel.selected:
            title = selected.look.title
            confirm(self._window, f"Delete the saved look {title}?", partial(self._delete, title))

    def _delete(self, title: str) -> None:
        try:
            self._store.delete(title)
        except QtbrotError as error:
            warn(self._window, str(error))
        self._list_looks()

    def _list_looks(self) -> None:
        """The user's own come first. Each problem with their files is reported once."""
        saved, problems = self._store.load()
        listed = [ListedLook(look, is_saved=True) for look in saved]
        listed += [ListedLook(builtin_look(name), is_saved=False) for name in look_names()]
        if listed != self.panel.listed:
            self.panel.show_looks(listed)
            for colouring, image in self.previews.images.items():
                self.panel.show_picture(colouring, image)
        self._follow_scene()
        self._draw_previews()
        if news := [problem for problem in problems if problem not in self._reported]:
            self._reported.update(news)
            warn(self._window, "\n".join(news))

    def _follow_scene(self) -> None:
        if self._is_in_sight:
            scene = self._document.scene
            self.panel.highlight(scene.colouring.replace(levels=None))
            if self.previews.move_to(scene):
                self.panel.fade_pictures()

    def _draw_previews(self) -> None:
        if self._is_in_sight and not self._document.in_motion:
            self.previews.start()
